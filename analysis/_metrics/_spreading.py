"""How quickly a message crosses the changing graph."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from swarmgraph._base import Floats, Ints, Network
from swarmgraph._run import GraphHistory, has
from swarmgraph.analysis._metrics._inputs import Options, note_unknown_edits, unbroken_span
from swarmgraph.analysis._metrics._paths import SAMPLED_SOURCES, packed, spread, unpacked
from swarmgraph.analysis._metrics._sources import checked_history

ALL_SENDERS = 10_000  # nodes; among more, the mean is taken over a sample
_WORDS = 1 << 22  # held at once


def spreading_time(run: Any, *, start: int = 0) -> pd.Series:
    """How many generations a message from each particle takes to reach all the others.

    In each generation, whoever has the message tells all who hear it, over the edges that the
    swarm moves by, which in a weighted run are those of a weight above 0. On a fixed graph this is
    the particle's eccentricity. Where nodes come and go, the message must reach those that are
    present in generation `start`, and any node may carry it.

    Parameters
    ----------
    run : Run or list of networkx.Graph
        Whatever `metrics` takes. A run must hold every generation from `start` on.
    start : int
        The generation whose graph carries the first hop.

    Returns
    -------
    pandas.Series
        By particle, or by the graphs' own nodes. NaN where the recording ended before the message
        had reached everyone, and for a node that is absent in generation `start`.

    Examples
    --------
    >>> analysis.spreading_time([nx.path_graph(3)] * 5).tolist()
    [2.0, 1.0, 2.0]
    """
    history = checked_history(run)
    start = unbroken_span(history, start, -1, "spreading time")[0]
    senders, times = _present(history, start), np.full(history.size, np.nan)
    times[senders] = _times(history, start, senders, Options())
    index = pd.Index(history.nodes, name="particle", tupleize_cols=False)
    return pd.Series(times, index, name="spreading_time")


def sampled_times(history: GraphHistory, start: int, options: Options) -> tuple[Floats, float]:
    """The times of all messages, or of a sample if there are many, and their mean's error."""
    senders = _present(history, start)
    count = len(senders)
    if count <= ALL_SENDERS or options.exact:
        return _times(history, start, senders, options), 0.0
    sample = np.random.default_rng(options.seed).choice(senders, SAMPLED_SOURCES, replace=False)
    times = _times(history, start, sample, options)
    return times, float(times.std(ddof=1)) * math.sqrt(1 / len(sample) - 1 / count)


def _present(history: GraphHistory, generation: int) -> Ints:
    present = history.state(generation).present
    return np.arange(history.size) if present is None else np.flatnonzero(present)


def _graphs(history: GraphHistory, start: int, options: Options) -> Iterator[Network]:
    """The graphs from `start` on; of a run, those moved on until the recording ends or skips.

    The move before a skip was not recorded, and is taken to be on the graph that the rule left.
    """
    if not has(history, "particles"):
        yield from map(options.network, history.states[bisect_left(history.recorded, start) :])
        return
    recorded, state = set(history.recorded), history.state(start)
    for generation in range(start + 1, history.generations + 1):
        before = state
        if generation in recorded:
            state = history.state(generation)
        network = options.network(before if state is before else state.moved_on(before))
        if network.weights is not None and not network.weights.all():
            network = network.only(network.weights > 0)
        yield network
        if generation not in recorded:
            return


def _times(history: GraphHistory, start: int, senders: Ints, options: Options) -> Floats:
    if has(history, "particles"):
        note_unknown_edits(history, start)
    receivers, times = _present(history, start), np.full(len(senders), np.nan)
    width = 64 * max(1, _WORDS // max(history.size, 1))
    for first in range(0, len(senders), width):
        block, found = senders[first : first + width], times[first : first + width]
        heard = packed(history.size, block, np.arange(len(block)), len(block))
        for hops, network in enumerate(_graphs(history, start, options), 1):
            heard = spread(heard, network)
            arrived = unpacked(np.bitwise_and.reduce(heard[:, receivers], axis=1)).ravel()
            found[np.isnan(found) & (arrived[: len(block)] > 0)] = hops
            if not np.isnan(found).any():
                break
    return times
