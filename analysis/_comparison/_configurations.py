"""The settings of the swarm that a comparison tries, read from its arguments. Nothing is run."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from itertools import product
from math import prod
from typing import Any

import networkx as nx
import numpy as np

from swarmgraph import motions, topologies
from swarmgraph._base import (
    InputError,
    Part,
    check_choice,
    check_flag,
    check_integer,
    notice,
    unknown,
)
from swarmgraph._core import MAX_SIZE, Parts, assemble
from swarmgraph.analysis._comparison._findings import RESERVED

_DEFAULT_EVALUATIONS = 25_000
_SWARM_OPTIONS = ("boundary", "directed", "weighted")
_MAX_RUNS = 20_000  # their fronts are held in memory, at about 0.1 MB a run

Labelled = tuple[str | None, Any]  # a user's label, if they gave one, and the thing


@dataclass(frozen=True, eq=False)
class Configuration:
    """One setting of the swarm, to be run on every problem and seed."""

    label: str
    algorithm: str
    parts: Parts
    size: int
    grid: int
    generations: int
    budget: int | None  # of evaluations, if that is what set `generations`
    options: dict[str, Any]  # those of _SWARM_OPTIONS that were given
    varied: dict[str, Any]  # its values of the parameters that are being varied

    def columns(self) -> dict[str, Any]:
        """The settings, as columns of the table of runs."""
        return {
            "algorithm": self.algorithm,
            **{kind: str(part) for kind, part in self.parts._asdict().items()},
            "size": self.size,
            "grid": self.grid,
            "generations": self.generations,
            "evaluations": self.size * (self.generations + 1),
            **self.options,
            **self.varied,
        }


def configurations(
    choices: Mapping[str, Any],
    parameters: Any,
    size: int | None,
    generations: int | None,
    evaluations: int | None,
    options: Mapping[str, Any],
) -> list[Configuration]:
    """Every combination of `choices` (algorithms, topologies, motions, archives) and values."""
    if generations is not None and evaluations is not None:
        raise InputError("give generations or evaluations, not both")
    values = _values(parameters)
    for name in values.keys() & {*options, *([] if size is None else ["size"])}:
        raise InputError(f"{name} is both fixed and varied; give one of the two")
    directions = values.get("directed", [options.get("directed", False)])
    bases = _bases(choices, any(check_flag("directed", each) for each in directions))
    check_count(len(bases) * prod(map(len, values.values())))
    known = dict.fromkeys(name for _, _, parts in bases for name in _owners(parts))
    for name in values:
        if name not in known:
            raise unknown("parameter", name, known)

    common = _common_size(parts for _, _, parts in bases) if size is None else size
    found = []
    for label, algorithm, parts in bases:
        kinds = _owners(parts)
        names = [name for name in values if name in kinds]
        for chosen in product(*(values[name] for name in names)):
            varied = dict(zip(names, chosen, strict=True))
            own = _with_values(parts, varied)
            count = varied.get("size", common)
            count = check_integer(
                "size", _graph_size(own) or 100 if count is None else count, 2, MAX_SIZE
            )
            own.topology.check_size(count)
            swarm = {k: v for k, v in varied.items() if k in _SWARM_OPTIONS and not kinds[k]}
            swarm = _checked({**options, **swarm})
            own = assemble(algorithm, *own, directed=swarm.get("directed"))
            varied = {name: _cell(value) for name, value in varied.items()}
            text = " ".join([label, *(f"{name}={value}" for name, value in varied.items())])
            grid = check_integer("grid", varied.get("grid", 10), 1, 10_000)
            length = _length(count, generations, evaluations)
            found.append(Configuration(text, algorithm, own, count, grid, *length, swarm, varied))
    labels = distinct_labels(configuration.label for configuration in found)
    return [replace(c, label=label) for c, label in zip(found, labels, strict=True)]


def _bases(choices: Mapping[str, Any], directed: bool) -> list[tuple[str, str, Parts]]:
    """The label, algorithm and parts of each combination, before any parameter is varied."""
    axes = [[(None, None)] if given is None else labelled(k, given) for k, given in choices.items()]
    check_count(prod(map(len, axes)))
    timed = (not label and isinstance(t, nx.Graph) and "time" in t.graph for label, t in axes[1])
    if len(axes[1]) > 1 and all(timed):
        notice(
            f"these {len(axes[1])} graphs are compared with each other, as fixed topologies; "
            "for one network that changes on a schedule, give topologies=[graphs]"
        )
    # Once each, so that a graph file is read, and a script is run, once.
    axes[1] = [(label, t if t is None else topologies.resolve(t, directed)) for label, t in axes[1]]
    axes[2] = [(label, m if m is None else motions.resolve(m)) for label, m in axes[2]]
    # A part that all share stays out of the labels, unless there is nothing else to say.
    telling = [len(axis) > 1 or axis[0][0] is not None for axis in axes]
    if not any(telling):
        telling = [axis[0][1] is not None for axis in axes]
    bases = []
    for combination in product(*axes):
        algorithm, *given = (item for _, item in combination)
        algorithm = "dmpso-sw" if algorithm is None else str(algorithm).lower().replace("_", "-")
        parts = assemble(algorithm, given[0], given[1], given[2], directed or None)
        words = [
            label or str(part)
            for (label, _), part, told in zip(
                combination, (algorithm, *parts), telling, strict=True
            )
            if told
        ]
        bases.append((" + ".join(words) or algorithm, algorithm, parts))
    return bases


def _values(parameters: Any) -> dict[str, Sequence[Any]]:
    if not isinstance(parameters, Mapping | None):
        raise InputError(f"parameters must be like {{'k': [2, 4]}}, got {parameters!r:.60}")
    return {
        str(name).replace("-", "_"): [
            value.item() if isinstance(value, np.generic) else value
            for _, value in labelled(f"the values of {name}", given)
        ]
        for name, given in (parameters or {}).items()
    }


def _cell(value: Any) -> Any:
    return value if isinstance(value, int | float) else str(value)


def _graph_size(parts: Parts) -> int | None:
    given = parts.topology.starting_graph()
    return given.network.size if given else None


def _common_size(every: Iterable[Parts]) -> int | None:
    """Named topologies take the size of the user's graphs, if those agree."""
    sizes = set(map(_graph_size, every)) - {None}
    return sizes.pop() if len(sizes) == 1 else None


def _length(size: int, generations: int | None, evaluations: int | None) -> tuple[int, int | None]:
    if generations is not None:
        return check_integer("generations", generations, 0), None
    if isinstance(evaluations, float) and evaluations.is_integer():
        evaluations = int(evaluations)  # such as 2.5e4
    budget = _DEFAULT_EVALUATIONS if evaluations is None else evaluations
    return check_integer("evaluations", budget, size) // size - 1, int(budget)


def _checked(options: dict[str, Any]) -> dict[str, Any]:
    check_flag("weighted", options.get("weighted", False))
    if "boundary" in options:
        check_choice("boundary", options["boundary"], motions.BOUNDARIES)
    return options


def _owners(parts: Parts) -> dict[str, list[str]]:
    """Each name that can be varied, bare or as ``topology.k``, and the parts that have it.

    A setting of the swarm itself has none.
    """
    found: dict[str, list[str]] = {name: [] for name in ("size", "grid", *_SWARM_OPTIONS)}
    for kind, part in parts._asdict().items():
        for name in dict.fromkeys([*_own(part), *_keywords(part)]):
            found[f"{kind}.{name}"] = [kind]
            if name not in RESERVED:
                found.setdefault(name, []).append(kind)
    return found


def _with_values(parts: Parts, varied: Mapping[str, Any]) -> Parts:
    """The parts with these values of their parameters."""
    kinds = _owners(parts)
    changes: dict[str, dict[str, Any]] = {}
    for name, value in varied.items():
        if len(kinds[name]) > 1:
            full = " or ".join(f"{kind}.{name}" for kind in kinds[name])
            raise InputError(f"the parameter {name} is ambiguous; write {full}")
        for kind in kinds[name]:
            if (key := name.rpartition(".")[2]) in changes.setdefault(kind, {}):
                raise InputError(f"the parameter {kind}.{key} is varied twice")
            changes[kind][key] = value
    return parts._replace(**{k: _changed(getattr(parts, k), new) for k, new in changes.items()})


def _own(part: Part) -> list[str]:
    if part.name == "graph":
        return []
    return [f.name for f in fields(part) if f.name not in (_function_field(part), "graphs")]


def _function_field(part: Part) -> str | None:
    """The field that holds a user's function, in a part that has one."""
    return next((f.name for f in fields(part) if callable(getattr(part, f.name))), None)


def _keywords(part: Part) -> list[str]:
    if part.user_function is None:
        return []
    rest = list(inspect.signature(part.user_function).parameters.values())[1:]
    # The second argument is the generator, unless it has a default of the user's own.
    if rest and rest[0].kind != rest[0].KEYWORD_ONLY:
        default = rest[0].default
        rest = rest[1:] if default is None or default is rest[0].empty else rest
    return [p.name for p in rest if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD)]


def _changed(part: Any, values: dict[str, Any]) -> Any:
    if keywords := {name: values.pop(name) for name in _keywords(part) if name in values}:
        function = part.user_function
        bound: Any = partial(function, **keywords)
        bound.__name__ = getattr(function, "__name__", type(function).__name__)
        values[str(_function_field(part))] = bound
    return replace(part, **values)


def check_count(runs: int) -> None:
    """Refuse a comparison that is past the limit."""
    if runs > _MAX_RUNS:
        raise InputError(
            f"this comparison has {runs:,} runs or more, and the limit is {_MAX_RUNS:,}; "
            "use fewer seeds or parameter values"
        )


def listed_seeds(seeds: Any) -> list[int]:
    """Seeds 1 to n for a number n, or the seeds that are listed."""
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return list(range(1, check_integer("seeds", seeds, 1, _MAX_RUNS) + 1))
    if isinstance(seeds, range):
        check_count(len(seeds[: _MAX_RUNS + 1]))
    return [check_integer("a seed", seed, 0, 2**63 - 1) for _, seed in labelled("seeds", seeds)]


def labelled(what: str, given: Any) -> list[Labelled]:
    """The items of a mapping from labels, of a collection, or the one thing given."""
    named: list[Labelled]
    if isinstance(given, Mapping):
        named = [(str(label), item) for label, item in given.items()]
    elif isinstance(given, str | bytes | nx.Graph) or not isinstance(given, Iterable):
        named = [(None, given)]
    else:
        # A set's order differs from one process to the next.
        items = sorted(given, key=str) if isinstance(given, set | frozenset) else given
        named = [(None, item) for item in items]
    if not named:
        raise InputError(f"{what} is empty")
    seen = Counter(item for _, item in named if isinstance(item, str | int | float | np.number))
    if repeated := [item for item, count in seen.items() if count > 1]:
        raise InputError(f"{what} must be distinct, but {repeated[0]} is listed twice")
    return named


def distinct_labels(labels: Iterable[str]) -> list[str]:
    """The labels, with a number after each one that has been used already."""
    taken: dict[str, None] = {}
    for label in labels:
        free, number = label, 1
        while free in taken:
            number += 1
            free = f"{label} ({number})"
        taken[free] = None
    return list(taken)
