"""The runs of a comparison and what is measured in them, each with a key for the user's choices."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from swarmgraph._base import (
    Floats,
    InputError,
    check_flag,
    check_integer,
    check_number,
    fingerprint,
    is_script,
    load_object,
    unknown,
)
from swarmgraph._core import known_positions
from swarmgraph.analysis import _metrics
from swarmgraph.analysis._comparison._configurations import (
    Configuration,
    distinct_labels,
    labelled,
)
from swarmgraph.analysis._comparison._findings import (
    METRICS,
    OF_GRAPH,
    RESERVED,
    TO_TARGET,
    defined_column,
)
from swarmgraph.problems import Problem, resolve

_TAKEN = RESERVED | {"generation", "stop_reason", "calls", "target", "patience", TO_TARGET}


@dataclass(frozen=True, eq=False)
class Task:
    """A problem, with where its runs start and when they stop early."""

    label: str
    problem: Problem
    positions: dict[int, Floats]  # the warm start for each size of swarm; empty if there is none
    stopping: dict[str, Any]  # `target` and `patience`, where given

    @property
    def built_in(self) -> str | None:
        """The text that names the problem, if it is one of ours."""
        return self.problem.spec

    def columns(self) -> dict[str, Any]:
        """The stopping rules, as columns of the table of runs."""
        return {
            name: " ".join(map(str, value)) if isinstance(value, list) else value
            for name, value in self.stopping.items()
        }


@dataclass(frozen=True)
class Measures:
    """The usual figures of the graph, more columns of `metrics`, and a user's own functions."""

    graph: bool = True
    columns: tuple[str, ...] = ()
    functions: Mapping[str, Callable[..., Any]] = field(default_factory=dict)

    @property
    def extra(self) -> tuple[str, ...]:
        return (*self.columns, *self.functions)

    @property
    def built_in(self) -> tuple[str, ...]:
        """The columns of `metrics` that are averaged over a run."""
        return (*(OF_GRAPH if self.graph else ()), "diversity", *self.columns)

    @property
    def need_recording(self) -> bool:
        """Columns such as the lineage's follow the swarm from one generation to the next."""
        return any(_metrics.COLUMNS[name].reads_others for name in self.columns)

    def digests(self) -> set[str]:
        """A text for each measure, which changes if a function's code does."""
        own = (f"{name} {fingerprint(function)}" for name, function in self.functions.items())
        return {*(["graph"] if self.graph else []), *(f"column {c}" for c in self.columns), *own}


class PlannedRun(NamedTuple):
    """One row of the table of runs."""

    task: Task
    configuration: Configuration
    seed: int


@dataclass(frozen=True)
class Plan:
    """Every configuration on every task, with every seed."""

    tasks: list[Task]
    configurations: list[Configuration]
    seeds: list[int]
    measures: Measures

    @cached_property
    def runs(self) -> list[PlannedRun]:
        return [PlannedRun(*run) for run in product(self.tasks, self.configurations, self.seeds)]

    @property
    def built_in(self) -> bool:
        """Whether the runs call none of the user's code."""
        parts = (part for each in self.configurations for part in each.parts)
        own = any(part.user_function is not None for part in parts)
        return all(task.built_in for task in self.tasks) and not (own or self.measures.functions)

    def keys(self) -> dict[PlannedRun, str]:
        """A digest of each run. Labels have no part in it, so renaming runs nothing again."""
        tasks = _numbered(
            (t.built_in or t.problem, t.stopping, t.problem.lower, t.problem.upper)
            for t in self.tasks
        )
        configurations = _numbered(
            (
                c.algorithm,
                *c.parts,
                c.parts.topology.starting_graph(),
                c.size,
                c.grid,
                c.generations,
                sorted(c.options.items()),
            )
            for c in self.configurations
        )
        digests = dict(
            zip([*self.tasks, *self.configurations], [*tasks, *configurations], strict=True)
        )
        keys: dict[PlannedRun, str] = {}
        for task, swarm in product(self.tasks, self.configurations):
            start = (task.positions[swarm.size], swarm.budget) if task.positions else None
            both = fingerprint((digests[task], digests[swarm], start))
            keys |= {PlannedRun(task, swarm, s): fingerprint(f"{both} {s}") for s in self.seeds}
        return keys


def tasks(problems: Any, sizes: set[int], positions: Any, target: Any, patience: Any) -> list[Task]:
    """The problems by label. The last three arguments may be mappings from those labels."""
    named = [(label, resolve(problem)) for label, problem in labelled("problems", problems)]
    labels = distinct_labels(label or problem.spec or problem.name for label, problem in named)
    starts = _for_each("positions", positions, labels)
    targets, waits = _for_each("target", target, labels), _for_each("patience", patience, labels)
    found = []
    for label, (_, problem) in zip(labels, named, strict=True):
        if problem.external:
            raise InputError(f"{label} has no function, and compare cannot wait for tell")
        stopping: dict[str, Any] = {}
        if targets[label] is not None:
            stopping["target"] = _target(targets[label])
        if waits[label] is not None:
            stopping["patience"] = check_integer("patience", waits[label], 1)
        warm = () if starts[label] is None else sizes
        points = {size: known_positions(starts[label], problem, size) for size in warm}
        found.append(Task(label, problem, points, stopping))
    return found


def _target(given: Any) -> float | list[float]:
    values = [check_number("target", value, -math.inf) for value in np.ravel(given).tolist()]
    return values[0] if len(values) == 1 else values


def _for_each(what: str, given: Any, labels: list[str]) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        return dict.fromkeys(labels, given)
    for label in given:
        if label not in labels:
            raise unknown(f"problem in {what}:", str(label), labels)
    return {label: given.get(label) for label in labels}


def _numbered(values: Iterable[Any]) -> Iterator[str]:
    """Numbered fingerprints: two things that differ in a way we cannot see never share a run."""
    seen: Counter[str] = Counter()
    for digest in map(fingerprint, values):
        seen[digest] += 1
        yield f"{digest}-{seen[digest]}"


def measures(extra: Any, graph: bool, varied: Iterable[str]) -> Measures:
    """Read `extra`: a mapping from names to functions, a column's name, or a list of these."""
    check_flag("graph_metrics", graph)
    columns, functions = [], {}
    items = extra if isinstance(extra, list | tuple) else [extra]
    for item in () if extra is None else items:
        if isinstance(item, str) and not is_script(item):
            if item not in METRICS and item not in _metrics.COLUMNS.keys() - _TAKEN:
                raise unknown("metric", item, _metrics.COLUMNS.keys() - _TAKEN)
            columns += [] if item in METRICS else [item]
            continue
        for name, function in _functions(item).items():
            if name in functions:
                raise InputError(f"extra has two metrics called {name}")
            functions[name] = load_object(function) if isinstance(function, str) else function
    found = Measures(graph, tuple(dict.fromkeys(columns)), _metrics.checked_extra(functions))
    shares = map(defined_column, (*METRICS, *found.extra))
    for name in {*_TAKEN, *varied, *shares}.intersection(found.extra):
        raise InputError(f"the table of runs already has a column {name}; rename your metric")
    return found


def _functions(item: Any) -> Mapping[str, Any]:
    if isinstance(item, str):
        return {item.rpartition(":")[2]: item}
    if not isinstance(item, Mapping):
        raise InputError(
            f"extra must be like {{'hubs': function}} or ['modularity'], got {item!r:.60}"
        )
    return item
