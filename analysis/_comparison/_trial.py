"""One run of a comparison, as a worker does it."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from swarmgraph._base import Packed, check_integer, describe
from swarmgraph._core import Swarm, latest_state
from swarmgraph._run import State
from swarmgraph._version import __version__
from swarmgraph.analysis import _metrics
from swarmgraph.analysis._comparison._configurations import Configuration
from swarmgraph.analysis._comparison._measures import Measures
from swarmgraph.analysis._comparison._plan import Task
from swarmgraph.analysis._comparison._sampler import Sampler
from swarmgraph.analysis._comparison._samples import Samples, sampled_generations
from swarmgraph.problems import PackedProblem, PartNoise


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


@dataclass(frozen=True)
class TrialResult:
    """What a run measured, or why it failed."""

    number: int
    samples: Samples | None = None
    error: str = ""
    warnings: list[str] = field(default_factory=list)


def perform(trial: Trial) -> TrialResult:
    """Do one run. Whatever the user's code raises is returned, so that other runs go on."""
    try:
        if trial.version != __version__:
            raise RuntimeError(f"a worker has swarmgraph {__version__}, not {trial.version}")
        with caught_warnings() as caught:
            samples = PartNoise(trial.seed).run(lambda noise: _attempt(trial, noise))
    except (Exception, SystemExit) as error:
        return TrialResult(trial.number, error=describe(error))
    messages = list(dict.fromkeys(str(warning.message) for warning in caught))
    return TrialResult(trial.number, samples, warnings=messages)


def _attempt(trial: Trial, noise: PartNoise) -> Samples:
    task = replace(trial.task.open(), problem=trial.problem.open())
    configuration = trial.configuration.open()
    noise.seed(configuration.parts)
    return sample(task, configuration, trial.measures.open(), trial.seed, noise)


def sample(
    task: Task,
    configuration: Configuration,
    measures: Measures,
    seed: int,
    noise: PartNoise | None = None,
) -> Samples:
    """Run a swarm, and measure it in its sampled generations and where it stops."""
    swarm = Swarm(
        task.problem,
        algorithm=configuration.algorithm,
        size=configuration.size,
        seed=seed,
        grid=configuration.grid,
        positions=task.positions.get(configuration.size),
        record_every=int(measures.need_every_generation),
        **configuration.parts._asdict(),
        **configuration.options,
    )
    last = configuration.generations
    if task.positions and configuration.budget:
        # A warm start may have more points than particles, and all of them count.
        budget = check_integer("evaluations", configuration.budget, swarm.evaluations)
        last = (budget - swarm.evaluations) // swarm.size
    wanted = set(sampled_generations(last, bool(task.stopping)))
    sampler = Sampler(swarm.problem, measures.graph)
    states: list[State] = []
    keep_states = bool(measures.extra) and not measures.need_every_generation

    def look(swarm: Swarm, stopped: bool = False) -> None:
        if noise is not None:
            noise.after_generation(swarm.generation)
        if (state := latest_state(swarm)).generation in wanted or stopped:
            sampler.add(state)
            if keep_states:
                states.append(state)

    look(swarm)
    run = swarm.run(last, callback=look, **task.stopping)
    if sampler.generations[-1] != run.generations:
        look(swarm, stopped=True)
    columns = sampler.columns(run.signs)
    if measures.extra:
        history = run.with_states(states) if states else run
        table = _metrics.metrics(
            history, measures.extra, generations=sampler.generations, extra=measures.functions
        )
        columns |= {name: table[name].to_numpy(float) for name in measures.extra}
    return Samples(
        generation=np.array(sampler.generations),
        columns=columns,
        costs=np.concatenate(sampler.fronts),
        front_size=np.array([len(front) for front in sampler.fronts]),
        signs=run.signs,
        invalid_evaluations=run.invalid_evaluations,
        evaluations=run.evaluations,
        calls=run.calls,
        stop_reason=str(run.stop_reason),
        version=__version__,
    )


@contextmanager
def caught_warnings() -> Iterator[list[Any]]:
    """The warnings given inside the block, which are not shown."""
    if threading.current_thread() is not threading.main_thread():
        yield []  # catching is not safe in threads; a Dask worker logs its warnings
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        yield caught
