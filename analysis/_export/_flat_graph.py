"""A graph flattened into the columns that every format is written from.

Attributes of any type become columns of one scalar type each, under names that do not collide.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from swarmgraph._base import Ints, Network, notice
from swarmgraph._version import __version__

CREATOR = f"swarmgraph {__version__}"
# GraphML allows little more in an id.
_TOKEN = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.:-]*|-[0-9]+")
# The side of the square that a node has to itself, in Gephi's and Cytoscape's units.
_SPACING = 90.0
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
# A user may well mean these as Gephi does, so they stay, beside a copy that is a column.
_APPEARANCE = ("color", "size")
SCALAR_STATE = ("crowding", "target_degree", "violation")

Scalar = bool | int | float | str
ByName = dict[Any, list[Any]]  # for each attribute, the value of each node or edge
Measured = Mapping[str, Mapping[Any, Any]]  # by name, then by node or by pair of nodes


@dataclass(frozen=True)
class Column:
    """One value for each node or edge; None where it is missing, NaN or infinite."""

    name: str
    kind: type
    values: list[Any]
    role: str = "user"  # what goes in front of the name if that is taken


@dataclass(frozen=True)
class FlatGraph:
    """Nodes in the graph's order, and edges as sorted pairs of places in that order."""

    ids: list[str]
    labels: list[str]
    layout: list[list[float]]
    node_columns: list[Column]
    pairs: Ints  # (E, 2)
    edge_columns: list[Column]
    settings: list[Column]  # one value each
    directed: bool
    multigraph: bool

    @property
    def edges(self) -> Iterator[tuple[int, int]]:
        """The places of the ends of each edge."""
        return zip(*self.pairs.T.tolist(), strict=True)

    def ends(self) -> Iterator[tuple[str, str]]:
        """The ids at the ends of each edge."""
        return ((self.ids[i], self.ids[j]) for i, j in self.edges)

    def axes(self) -> list[Column]:
        """The layout as the columns x and y."""
        return [Column(axis, float, [p[k] for p in self.layout]) for k, axis in enumerate("xy")]

    def suited_to(self, format: str) -> FlatGraph:
        """The graph with other names for the columns whose names readers of `format` reserve."""
        on_nodes, on_edges = RESERVED[format]
        return replace(
            self,
            node_columns=_renamed(self.node_columns, on_nodes),
            edge_columns=_renamed(self.edge_columns, on_edges),
        )


def flatten(
    graph: nx.Graph,
    integers: Iterable[bool] = (),
    on_nodes: Measured | None = None,
    on_edges: Measured | None = None,
) -> FlatGraph:
    """Flatten any graph. A swarm's vectors are named after its objectives and variables.

    `integers` says which of those variables are whole numbers.
    """
    nodes = list(graph)
    place = {node: i for i, node in enumerate(nodes)}
    ends: list[int] = []
    records = []
    for a, b, data in graph.edges(data=True):
        ends += place[a], place[b]
        records.append(data)
    pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    order = np.lexsort(pairs.T[::-1])
    pairs, records = pairs[order], [records[k] for k in order.tolist()]
    attributes = _by_name([data for _, data in graph.nodes(data=True)])
    ids, labels = _identities(graph, attributes)
    node_measures = {name: [by.get(n) for n in nodes] for name, by in (on_nodes or {}).items()}
    edge_measures = {
        name: [by.get((nodes[i], nodes[j])) for i, j in pairs.tolist()]
        for name, by in (on_edges or {}).items()
    }
    return FlatGraph(
        ids=ids,
        labels=labels,
        layout=own_layout(attributes) or layout(len(graph), pairs),
        node_columns=_node_columns(attributes, graph.graph, list(integers), node_measures),
        pairs=pairs,
        edge_columns=_edge_columns(_by_name(records), edge_measures),
        settings=settings(graph.graph, graph.is_directed()),
        directed=graph.is_directed(),
        multigraph=graph.is_multigraph(),
    )


def layout(size: int, pairs: ArrayLike) -> list[list[float]]:
    """Force-directed coordinates, at a scale that suits other tools' default node size."""
    from swarmgraph.analysis._drawing import layout_graph

    if size < 2:
        return [[0.0, 0.0]] * size
    points = layout_graph(size, Network.from_pairs(size, pairs).edges)
    points = points - points.mean(axis=0)
    width = np.ptp(points, axis=0).max() or 1.0
    return np.round(points * (_SPACING * math.sqrt(size) / width), 2).tolist()


def settings(values: Mapping[Any, Any], directed: bool) -> list[Column]:
    """A graph's own attributes, each as a column of one value."""
    if values.get("directed") is directed:  # Each format has its own way to say this.
        values = {key: value for key, value in values.items() if key != "directed"}
    names = Names(("node", "edge", "directed", "multigraph"))
    columns = [column(names.claim(str(key), "user"), [value]) for key, value in values.items()]
    names.announce()
    return [c for c in columns if c.values[0] is not None]


def _by_name(records: Sequence[Mapping[Any, Any]]) -> ByName:
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: [record.get(key) for record in records] for key in keys}


def _identities(graph: nx.Graph, attributes: ByName) -> tuple[list[str], list[str]]:
    """Distinct ids and labels. The attribute `label` is used up if it names every node."""
    keys = [str(node) for node in graph]
    usable = len(set(keys)) == len(keys) and all(map(_TOKEN.fullmatch, keys))
    ids = keys if usable else [str(i) for i in range(len(keys))]
    given = [str(label) for label in attributes.get("label", ()) if label is not None]
    if (usable and len(set(given) - {""}) == len(keys)) or given == keys:
        attributes.pop("label", None)
        return ids, given
    return ids, keys


def own_layout(attributes: ByName) -> list[list[float]] | None:
    """The attributes x and y, which are used up if they place every node."""
    axes = [column(axis, attributes.get(axis, [None])) for axis in "xy"]
    if any(axis.kind not in (int, float) or None in axis.values for axis in axes):
        return None
    del attributes["x"], attributes["y"]
    return [[float(x), float(y)] for x, y in zip(axes[0].values, axes[1].values, strict=True)]


def _node_columns(
    attributes: ByName, about: Mapping[Any, Any], integers: list[bool], measures: ByName
) -> list[Column]:
    names = Names(NODE_FIELDS)
    columns: list[Column] = []
    if "objective_names" in about and "variable_names" in about:
        state = state_names(names, about["objective_names"], about["variable_names"])
        for key, titles in state.items():
            values = attributes.get(key, [])
            parts = _components(values) or [values]
            # A value that the user has reshaped is written below, as one of their own.
            if values and len(parts) == len(titles):
                role = "objective" if key.endswith("objectives") else "position"
                found = [
                    column(title, part, role) for title, part in zip(titles, parts, strict=True)
                ]
                if key.endswith("position") and any(integers):
                    found = [
                        _rounded(c) if flag else c for c, flag in zip(found, integers, strict=True)
                    ]
                columns += found
                del attributes[key]
    return columns + _own_columns(attributes, measures, names)


def _rounded(numbers: Column) -> Column:
    """A column of numbers, rounded as the problem's function gets them."""
    values = [None if value is None else round(value) for value in numbers.values]
    return column(numbers.name, values, numbers.role)


def _edge_columns(attributes: ByName, measures: ByName) -> list[Column]:
    numeric = column("weight", attributes.get("weight", [])).kind in (int, float)
    names = Names(EDGE_FIELDS if numeric else (*EDGE_FIELDS, "weight"))
    return _own_columns(attributes, measures, names)


def _own_columns(attributes: ByName, measures: ByName, names: Names) -> list[Column]:
    columns = [part for key, values in attributes.items() for part in flattened(key, values)]
    columns += [column(name, values, "measured") for name, values in measures.items()]
    columns = [replace(c, name=names.claim(c.name, c.role)) for c in columns]
    names.announce()
    return columns


def _renamed(columns: list[Column], reserved: Sequence[str]) -> list[Column]:
    names, result = Names(c.name for c in columns), []
    for c in columns:
        lost = c.name.casefold() in reserved
        if not lost or c.name in _APPEARANCE:
            result.append(c)
        if lost:
            # A copy changes nothing for whoever reads the original.
            name = names.claim(c.name, c.role, quiet=c.name in _APPEARANCE)
            result.append(replace(c, name=name))
    names.announce()
    return result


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
    parts = {f"{name}{k}": part for k, part in enumerate(_components(values) or (), 1)}
    parts = parts or {str(name): list(values)}
    if any(_is_infinite(value) for part in parts.values() for value in part):
        notice(f"the infinite values of {name!r} were left blank: most tools cannot read them")
    return [column(title, part) for title, part in parts.items()]


def _components(values: Sequence[Any]) -> list[list[Any]] | None:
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
