"""A generation as a NetworkX graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import networkx as nx

from swarmgraph._frame import Frame
from swarmgraph._types import Floats

if TYPE_CHECKING:
    from swarmgraph._recording import Header

NODE_ATTRIBUTES = (
    "position",
    "velocity",
    "objectives",
    "best_position",
    "best_objectives",
    "crowding",
    "target_degree",
    "violation",
)


def node_arrays(frame: Frame) -> list[Floats]:
    """Fresh copies of the arrays behind `NODE_ATTRIBUTES`, one row for each node."""
    return [getattr(frame, name).copy() for name in NODE_ATTRIBUTES]


def node_values(arrays: list[Floats]) -> list[tuple[Any, ...]]:
    """For each node, its attribute values: rows of the arrays, or plain floats."""
    return list(zip(*(list(a) if a.ndim == 2 else a.tolist() for a in arrays), strict=True))


def bare_graph(header: Header) -> nx.Graph:
    """The nodes, their labels and the run's settings."""
    graph = nx.Graph(
        **header.settings,
        objective_names=header.objective_names,
        variable_names=header.variable_names,
    )
    graph.add_nodes_from(range(header.settings["size"]))
    if header.labels:
        nx.set_node_attributes(graph, dict(enumerate(header.labels)), "label")
    return graph


def snapshot(frame: Frame, header: Header) -> nx.Graph:
    """A graph that shares nothing with the recording."""
    graph = bare_graph(header)
    graph.graph["generation"] = frame.generation
    for data, values in zip(graph.nodes.values(), node_values(node_arrays(frame)), strict=True):
        data.update(zip(NODE_ATTRIBUTES, values, strict=True))
    edges = zip(*frame.edges.T.tolist(), frame.discrepancy.tolist(), strict=True)
    graph.add_weighted_edges_from(edges, weight="discrepancy")
    return graph


def copy_own_attributes(source: nx.Graph, target: nx.Graph) -> None:
    """Make the attributes that users added to `target` the same as those of `source`."""
    _copy(source.graph, target.graph, ("generation",))
    for node, data in source.nodes.items():
        _copy(data, target.nodes[node], NODE_ATTRIBUTES)
    adjacency = dict(target.adjacency())
    for a, b, data in source.edges(data=True):
        if b in adjacency[a]:
            _copy(data, adjacency[a][b], ("discrepancy",))


def _copy(source: dict[Any, Any], target: dict[Any, Any], ours: tuple[str, ...]) -> None:
    target.update({key: value for key, value in source.items() if key not in ours})
