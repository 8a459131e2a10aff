"""A graph flattened into the typed columns that every format is written from."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from swarmgraph._base import Ints, Network
from swarmgraph._version import __version__
from swarmgraph.analysis._export._columns import (
    EDGE_FIELDS,
    NODE_FIELDS,
    RESERVED,
    Column,
    Names,
    column,
    components,
    flattened,
    state_names,
)

CREATOR = f"swarmgraph {__version__}"
# GraphML allows little more in an id.
_TOKEN = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.:-]*|-[0-9]+")
# The side of the square that a node has to itself, in Gephi's and Cytoscape's units.
_SPACING = 90.0

# A user may well mean these as Gephi does, so they stay, beside a copy that is a column.
_APPEARANCE = ("color", "size")

ByName = dict[Any, list[Any]]  # for each attribute, the value of each node or edge
Measured = Mapping[str, Mapping[Any, Any]]  # by name, then by node or by pair of nodes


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

    def suited_to(self, format: str) -> "FlatGraph":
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
            parts = components(values) or [values]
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
