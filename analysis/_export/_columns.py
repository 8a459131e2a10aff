"""Attributes of any type as columns of one scalar type each, under names that do not collide."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from numbers import Integral, Real
from typing import Any

import numpy as np

from swarmgraph._base import notice

Scalar = bool | int | float | str
# Past this, JavaScript and spreadsheets would round a whole number.
_EXACT = 2**53

# What every format uses for a node's or an edge's identity and place.
NODE_FIELDS = ("id", "label", "x", "y", "source", "target", "parent", "graphics", "timeset")
EDGE_FIELDS = ("id", "source", "target", "type", "key", "kind", "graphics", "timeset")
# Gephi and Cytoscape turn these into appearance or selection, and the numbers would vanish.
_TAKEN_AS_STYLE = ("z", "xpos", "ypos", "size", "r", "g", "b", "color", "name", "value", "selected")
# By format, the node and the edge attributes that Gephi's importer (for GEXF, NetworkX's) takes for
# something else, so that their values do not arrive as a column.
RESERVED = {
    "graphml": (
        ("nodelabel", "d3", "z", "xpos", "ypos", "zpos", "size", "r", "g", "b", "color"),
        ("edgelabel", "d7", "edge weight", "r", "g", "b", "color"),
    ),
    "gml": (("z", "w", "h", "d", "fill"), ("value", "directed", "fill")),
    "gexf": (("viz", "spells"), ("networkx_key", "spells")),
}
SCALAR_STATE = ("crowding", "target_degree", "violation")


@dataclass(frozen=True)
class Column:
    """One value for each node or edge; None where it is missing, NaN or infinite."""

    name: str
    kind: type
    values: list[Any]
    role: str = "user"  # what goes in front of the name if that is taken


def column(name: str, values: Sequence[Any], role: str = "user") -> Column:
    """A column of the narrowest type that holds all of `values`."""
    if set(map(type, values)) == {float} and math.isfinite(sum(values)):
        return Column(name, float, list(values), role)
    scalars = [_scalar(value) for value in values]
    kind = common_kind({type(value) for value in scalars if value is not None})
    return Column(name, kind, [None if value is None else kind(value) for value in scalars], role)


def common_kind(kinds: set[type]) -> type:
    """The narrowest of bool, int, float and str that holds values of all these types."""
    return float if kinds in (set(), {int, float}) else str if len(kinds) > 1 else next(iter(kinds))


def flattened(name: Any, values: Sequence[Any]) -> list[Column]:
    """A user's attribute as one column or, if it holds vectors, as NAME1, NAME2 and so on."""
    parts = {f"{name}{k}": part for k, part in enumerate(components(values) or (), 1)}
    parts = parts or {str(name): list(values)}
    if any(_is_infinite(value) for part in parts.values() for value in part):
        notice(f"the infinite values of {name!r} were left blank: most tools cannot read them")
    return [column(title, part) for title, part in parts.items()]


def components(values: Sequence[Any]) -> list[list[Any]] | None:
    """The columns of numeric vectors of one length, some perhaps missing; else None."""
    present = [value for value in values if value is not None]
    if not present or not all(map(_is_vector, present)) or len(set(map(len, present))) > 1:
        return None
    if all(isinstance(value, np.ndarray) and value.dtype == float for value in values):
        return np.array(values).T.tolist()
    blank = [None] * len(present[0])
    rows = (blank if value is None else _plain(value) for value in values)
    return [list(part) for part in zip(*rows, strict=True)]


def filled(columns: Sequence[Column], row: int) -> dict[str, Any]:
    """The values that one node or edge has, by column name."""
    return {c.name: c.values[row] for c in columns if c.values[row] is not None}


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float | np.floating) and math.isinf(value)


def _is_vector(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1 and value.size > 0 and value.dtype.kind in "iuf"
    numbers = isinstance(value, list | tuple) and all(isinstance(item, Real) for item in value)
    return numbers and len(value) > 0


def _scalar(value: Any) -> Scalar | None:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    value = _plain(value)
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) <= _EXACT else str(value)
    if isinstance(value, Real):
        return _scalar(float(value))
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)


def _plain(value: Any) -> Any:
    """Built-in containers and numbers, in an order that does not depend on hashing."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_plain, value), key=str)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


class Names:
    """Hands out distinct names. Letter case makes no difference, as in Gephi and Cytoscape."""

    def __init__(self, taken: Iterable[str], fold: Callable[[str], str] = str.casefold) -> None:
        self._fold = fold
        self._taken = {fold(name) for name in taken}
        self._renamed: list[str] = []

    def claim(self, name: str, prefix: str, avoid: Sequence[str] = (), quiet: bool = False) -> str:
        """`name` if it is free and not in `avoid`; else ``prefix_name``, numbered if need be."""
        given, numbers = name, count(2)
        if not name or self._fold(name) in self._taken or self._fold(name) in avoid:
            given = f"{prefix}_{name}"
            while self._fold(given) in self._taken:
                given = f"{prefix}_{name}_{next(numbers)}"
            if not quiet:
                self._renamed.append(f"{name!r} as {given!r}")
        self._taken.add(self._fold(given))
        return given

    def announce(self) -> None:
        """Say which names had to change."""
        if self._renamed:
            notice(f"some column names are taken, so the export has {', '.join(self._renamed)}")


def state_names(
    names: Names, objectives: Sequence[str], variables: Sequence[str]
) -> dict[str, list[str]]:
    """The columns of each node attribute of a swarm, in the order in which they are written."""
    scalars = {name: [names.claim(name, "particle")] for name in SCALAR_STATE}
    avoid = (*_TAKEN_AS_STYLE, "degree")
    return {
        "objectives": [names.claim(name, "objective", avoid) for name in objectives],
        "position": [names.claim(name, "position", avoid) for name in variables],
        "velocity": [names.claim(f"velocity_{name}", "particle") for name in variables],
        "best_objectives": [names.claim(f"best_{name}", "objective") for name in objectives],
        "best_position": [names.claim(f"best_{name}", "position") for name in variables],
        **scalars,
    }
