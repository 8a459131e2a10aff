"""One run of a comparison, as a worker does it, and what is kept of it.

Curves are kept at a sample of the generations. Means are over every generation of the second half.
"""

from __future__ import annotations

import math
import random
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from swarmgraph._base import Floats, Ints, Packed, check_integer, describe
from swarmgraph._core import Swarm, latest_state
from swarmgraph._run import Run, State
from swarmgraph._version import __version__
from swarmgraph.analysis._comparison._configurations import Configuration
from swarmgraph.analysis._comparison._plan import Measures, Task
from swarmgraph.analysis._metrics import BATCH_LOAD, Fronts, Meter, Options, feasible_front, load
from swarmgraph.problems import PackedProblem, PartNoise

_CURVE_POINTS = 50
_GROWTH = 1.15
_AXES = ("generation", "evaluations")
_OPTIONS = Options()
_SLOWEST = "slowest message"


@dataclass(frozen=True)
class Trial:
    """All that a worker needs for one run."""

    number: int
    problem: PackedProblem
    task: Packed  # without its problem
    configuration: Packed
    measures: Packed
    seed: int
    version: str = __version__


class Mean(NamedTuple):
    """A metric's mean over the second half of a run."""

    value: float
    defined: float  # the share of those generations in which the metric had a value


@dataclass(frozen=True)
class Measurements:
    """A finished run. Its curves have S points, of which the last is where it stopped."""

    axes: dict[str, Ints]  # (S,) each: the generation, and what had been spent by then
    curves: dict[str, Floats]  # (S,) each
    fronts: Fronts
    means: dict[str, Mean]
    signs: Floats  # (m,)
    invalid_evaluations: int
    calls: int
    stop_reason: str
    version: str

    @property
    def generation(self) -> Ints:
        return self.axes["generation"]


@dataclass(frozen=True)
class TrialResult:
    """What a run measured, or why it failed."""

    number: int
    measurements: Measurements | None = None
    error: str = ""
    warnings: list[str] = field(default_factory=list)


def perform(trial: Trial) -> TrialResult:
    """Do one run. Whatever the user's code raises is returned, so that other runs go on."""
    try:
        if trial.version != __version__:
            raise RuntimeError(f"a worker has swarmgraph {__version__}, not {trial.version}")
        with caught_warnings() as caught:
            noise = PartNoise(trial.seed)
            found = noise.run(partial(_attempt, trial))
            found = replace(found, calls=found.calls + noise.discarded_calls)
    except (Exception, SystemExit) as error:
        return TrialResult(trial.number, error=describe(error))
    messages = list(dict.fromkeys(str(warning.message) for warning in caught))
    return TrialResult(trial.number, found, warnings=messages)


def _attempt(trial: Trial, noise: PartNoise) -> Measurements:
    task = replace(trial.task.open(), problem=trial.problem.open())
    configuration = trial.configuration.open()
    noise.seed(configuration.parts)
    return measured_run(task, configuration, trial.measures.open(), trial.seed, noise)


def measured_run(
    task: Task,
    configuration: Configuration,
    measures: Measures,
    seed: int,
    noise: PartNoise | None = None,
) -> Measurements:
    """Run a swarm and measure it. It is recorded only if a metric needs that."""
    swarm = Swarm(
        task.problem,
        algorithm=configuration.algorithm,
        size=configuration.size,
        seed=seed,
        grid=configuration.grid,
        positions=task.positions.get(configuration.size),
        record_every=int(measures.need_recording),
        **configuration.parts._asdict(),
        **configuration.options,
    )
    last = configuration.generations
    if task.positions and configuration.budget:
        # A warm start may have more points than particles, and all of them count.
        budget = check_integer("evaluations", configuration.budget, swarm.evaluations)
        last = (budget - swarm.evaluations) // swarm.size
    observer = _Observer(swarm, measures, last, may_stop=bool(task.stopping))
    as_it_runs = not measures.need_recording

    def look(swarm: Swarm) -> None:
        state = latest_state(swarm)
        if noise is not None:
            noise.after_generation(state.generation, lambda: swarm.recording.calls)
        if as_it_runs:
            observer.add(state)

    look(swarm)
    return observer.finish(swarm.run(last, callback=look, **task.stopping))


@contextmanager
def caught_warnings() -> Iterator[list[Any]]:
    """The warnings given inside the block, which are not shown."""
    if threading.current_thread() is not threading.main_thread():
        yield []  # catching is not safe in threads; a Dask worker logs its warnings
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        yield caught


class _Observer:
    """Takes each state of a run in turn, and keeps only what is measured in them.

    `last` is the generation at which the run is to end, and `may_stop` says that it can end sooner.
    """

    def __init__(self, swarm: Swarm, measures: Measures, last: int, may_stop: bool) -> None:
        self._swarm = swarm
        self._measures = measures
        self._meter: Meter | None = None  # made late, since a short run needs only the final one
        self._names = [*_AXES, *measures.built_in]
        if "spreading_time" in self._names:
            self._names.append(_SLOWEST)
        self._sampled = _sampled_generations(last, may_stop)
        self._earliest_end = 0 if may_stop else last
        # Where the end is open, states wait longer, since many then prove to be in the first half.
        self._most_load = BATCH_LOAD * (5 if may_stop else 1)
        self._waiting: list[State] = []
        self._load = 0
        self._parts: list[Floats] = []  # each with a row for each name and function
        self._fronts: list[Floats] = []

    def add(self, state: State) -> None:
        if self._is_needed(state):
            if self._load > self._most_load:
                self._meter = self._meter or Meter(self._swarm.recording, _OPTIONS)
                with _draws_undone() if self._measures.functions else nullcontext():
                    self._measure(self._meter)
            self._waiting.append(state)
            self._load += load(state)

    def finish(self, run: Run) -> Measurements:
        """The measurements of `run`, whose states were either all added or all recorded."""
        self._meter = meter = Meter(run, _OPTIONS)
        self._sampled |= {run.generations}
        self._earliest_end = run.generations
        for state in run.states if self._measures.need_recording else ():
            self.add(state)
        self._measure(meter)
        names = [*self._names, *self._measures.functions]
        table = np.concatenate(self._parts, axis=1)
        generation, averaged = table[0], slice(len(_AXES), None)
        means = second_half_means(generation, names[averaged], table[averaged])
        if len(self._fronts) < len(generation):
            table = table[:, [number in self._sampled for number in generation.tolist()]]
        curves, fronts = dict(zip(names, table, strict=True)), Fronts.of(self._fronts)
        axes = {name: curves.pop(name).astype(np.int64) for name in _AXES}
        curves.pop(_SLOWEST, None)
        if meter.scorer.truth is not None:
            curves["igd_plus"] = meter.scorer.igd_plus(fronts)
            if len(run.signs) == 1:  # Like the best value, it is then the worst there is.
                curves["igd_plus"][fronts.sizes == 0] = np.inf
        return Measurements(
            axes,
            curves,
            fronts,
            means,
            run.signs,
            run.invalid_evaluations,
            run.calls,
            str(run.stop_reason),
            __version__,
        )

    def _is_needed(self, state: State) -> bool:
        return state.generation in self._sampled or 2 * state.generation >= self._earliest_end

    def _measure(self, meter: Meter) -> None:
        self._earliest_end = max(self._earliest_end, self._waiting[-1].generation)
        states = list(filter(self._is_needed, self._waiting))
        self._waiting, self._load = [], 0
        found = meter.measure(states, self._names, self._measures.functions)
        self._parts.append(np.array(list(found.values()), dtype=float))
        self._fronts += [feasible_front(s) for s in states if s.generation in self._sampled]


@contextmanager
def _draws_undone() -> Iterator[None]:
    """A user's metric must not change the run by drawing from a generator that their rule uses."""
    states = random.getstate(), np.random.get_state()  # noqa: NPY002
    yield
    random.setstate(states[0])
    np.random.set_state(states[1])  # noqa: NPY002


@lru_cache(maxsize=64)
def _sampled_generations(last: int, may_stop: bool) -> frozenset[int]:
    """The points of a curve. Their steps are uneven, because a rule may have a rhythm.

    A run that may stop early also gets steps that grow from 1, so that it has a curve wherever it
    stops.
    """
    if last <= 2 * _CURVE_POINTS:
        return frozenset(range(last + 1))
    slots = np.arange(_CURVE_POINTS)
    chosen = (slots + slots**2 * np.sqrt(2) % 1) * last / _CURVE_POINTS
    if may_stop:
        end = last / _CURVE_POINTS / (_GROWTH - 1)
        chosen = np.append(chosen, _GROWTH ** np.arange(np.log(end) / np.log(_GROWTH)))
    return frozenset({*chosen.astype(int).tolist(), last})


def second_half_means(generation: Ints, names: Sequence[str], table: Floats) -> dict[str, Mean]:
    """Each row's mean over those of the second half's generations in which it has a value.

    That of ``spreading_time`` counts the others too.
    """
    late = table[:, generation.searchsorted(generation[-1] / 2) :]
    defined = ~np.isnan(late)
    counts = defined.sum(axis=1)
    with np.errstate(invalid="ignore"):
        values = np.where(defined, late, 0).sum(axis=1) / counts
    found = map(Mean, values.tolist(), (counts / late.shape[1]).tolist())
    means = dict(zip(names, found, strict=True))
    if means.pop(_SLOWEST, None):
        times, slowest = (late[names.index(name)] for name in ("spreading_time", _SLOWEST))
        share = means["spreading_time"].defined
        means["spreading_time"] = Mean(_censored_mean(times, slowest), share)
    return means


def _censored_mean(times: Floats, slowest: Floats) -> float:
    """The mean spreading time of the generations up to a run's last, by Kaplan and Meier's weights.

    Both arrays are NaN where a message was still under way at the end. All that is known of such a
    generation is that its slowest message takes longer than the time that was left. It counts as
    the mean of the generations that are known to take longer than that too (Efron's redistribution
    to the right). If there is none, nothing bounds its time, and the mean is infinite.
    """
    # The last generation had no time at all, and so says nothing.
    times, slowest, left = times[:-1].copy(), slowest[:-1], np.arange(len(times) - 1, 0, -1)
    at_least = np.where(np.isnan(slowest), left, slowest)
    for place in np.flatnonzero(np.isnan(times)):
        longer = times[at_least > left[place]]
        if not len(longer):
            return math.inf
        times[place] = longer.mean()
    return float(times.mean()) if len(times) else math.nan
