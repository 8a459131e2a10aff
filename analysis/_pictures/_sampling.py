"""Choosing which generations of a run to show."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from numbers import Integral

import numpy as np

from swarmgraph._errors import InputError, whole
from swarmgraph._recording import Run

SAMPLES = 36


def sample(generations: Sequence[int], count: int) -> list[int]:
    """At most `count` of `generations`: all the early ones, then ever wider steps to the last.

    Steps are odd, because the paper's rule alternates between a dense and a sparse graph and an
    even step would show only one of the two.
    """
    last = len(generations) - 1
    if last < count:
        return list(generations)
    if count == 1:
        return [generations[-1]]
    early = count // 2
    goals = early - 1 + np.geomspace(early, last + 1, count - early + 1)[1:-1] - early
    picks = list(range(early))
    for goal in goals:
        step = max(1, int(goal) - picks[-1])
        picks.append(picks[-1] + step - (1 - step % 2))
    return [generations[i] for i in sorted({*picks, last})]


def choose(
    runs: Sequence[Run], generations: int | Iterable[int] | None, samples: int | None, usual: int
) -> list[int]:
    """The generations on the clock that `runs` share. A run that has ended waits on its last."""
    longest = max(runs, key=lambda run: run.generations)
    if generations is None or isinstance(generations, Integral):
        end = longest._frame(-1 if generations is None else int(generations)).generation
        shared = [g for g in longest.recorded if g <= end]
        for run in runs:
            recorded = set(run.recorded)
            shared = [g for g in shared if g in recorded or g > run.generations]
        if not shared:
            raise InputError(f"these runs have no recorded generation in common up to {end}")
        samples = usual if samples is None else samples
    elif isinstance(generations, Iterable) and not isinstance(generations, str):
        shared = sorted({longest._frame(g).generation for g in generations})
        if not shared:
            raise InputError("generations is empty: there is nothing to show")
    else:
        raise InputError(
            f"generations must be the last one to show, or a list or range, got {generations!r}"
        )
    return shared if samples is None else sample(shared, whole("samples", samples, 1))
