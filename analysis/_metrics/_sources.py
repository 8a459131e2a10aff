"""Reading what is to be measured: a run, a list of graphs or one graph."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np

from swarmgraph._base import Floats, InputError, Network, check_flag, edge_keys, notice
from swarmgraph._run import GraphHistory, Run, as_history, has

_NO_WEIGHTS = "min_weight needs weights, and no edge has the attribute 'weight'"


def checked_history(source: object, **options: Any) -> GraphHistory:
    """As `history_of`, for a function that one graph would say too little to."""
    if isinstance(source, nx.Graph):
        raise InputError(
            "expected a Run or a list of graphs, got one graph; "
            "a single graph goes to analysis.measure"
        )
    return history_of(source, **options)


def checked_run(source: object, purpose: str) -> Run:
    """The recording of a swarm, which `purpose` cannot do without."""
    if has(history := checked_history(source), "particles"):
        return history
    raise InputError(f"{purpose} needs the run of a swarm; graphs alone do not say how it moved")


def history_of(
    source: object,
    directed: bool | None = None,
    weighted: bool | None = None,
    *,
    needs_weights: bool = False,
    min_weight: float | None = None,
) -> GraphHistory:
    """A run, a swarm's recording, or the history of one graph or a list of them.

    By default the weights of graphs count if all are usable. Where the caller `needs_weights`, or
    has a `min_weight`, one that is not usable is an error. They are read as by `network_of`.
    """
    source = getattr(source, "recording", source)
    if isinstance(source, GraphHistory):
        for name, given in (("directed", directed), ("weighted", weighted)):
            if given is not None and check_flag(name, given) != getattr(source, name):
                raise InputError(f"a run is measured as it was run, so leave out {name}={given}")
        return source
    if isinstance(source, str | Mapping) or not isinstance(source, Iterable):
        return as_history(source)
    graphs = [source] if isinstance(source, nx.Graph) else list(source)
    distinct = {id(graph): graph for graph in graphs if isinstance(graph, nx.Graph)}
    lightest = {key: _lightest(graph) for key, graph in distinct.items()}
    known = [weight for weight in lightest.values() if weight is not None]
    if (
        min_weight is not None
        and not known
        and not any(g.is_multigraph() for g in distinct.values())
    ):
        raise InputError(_NO_WEIGHTS)
    if weighted is None:
        weighted = needs_weights or min_weight is not None or min(known, default=-1) >= 0
    if directed is None:
        directed = any(graph.is_directed() for graph in distinct.values())
    for key, graph in distinct.items() if weighted else ():
        joins_edges = graph.is_multigraph() or (graph.is_directed() and not directed)
        if joins_edges or (lightest[key] or 0) < 0:
            distinct[key] = _simple(graph, directed, min_weight)
    return as_history([distinct.get(id(graph), graph) for graph in graphs], directed, weighted)


def node_names(history: GraphHistory) -> np.ndarray:
    """(size,) the labels of a history that has them. A graph's node with no label stays itself."""
    pairs = zip(history.nodes, history.labels or (), strict=True)
    own = not has(history, "particles")
    return np.fromiter(
        (node if own and str(node) == text else text for node, text in pairs), object
    )


def _lightest(graph: nx.Graph) -> float | None:
    """The least weight: None if no edge has one, and -1 if any is not a finite number."""
    weights = (weight for *_, weight in graph.edges(data="weight") if weight is not None)
    numbers = (float(w) if isinstance(w, Real) and math.isfinite(w) else -1 for w in weights)
    return min(numbers, default=None)


def _simple(graph: nx.Graph, directed: bool, min_weight: float | None) -> nx.Graph:
    """`graph` with the edges and weights of `network_of`, and otherwise its own attributes."""
    # Only negative weights must go at once, since a history cannot hold them.
    least = min_weight if (_lightest(graph) or 0) < 0 else None
    network = network_of(graph, directed=directed, weighted=True, min_weight=least)
    assert network.weights is not None
    simple: nx.Graph = nx.DiGraph() if network.directed else nx.Graph()
    simple.graph.update(graph.graph)
    simple.add_nodes_from(graph.nodes.items())
    nodes = list(graph)
    for (u, v), weight in zip(network.edges.tolist(), network.weights.tolist(), strict=True):
        a, b = nodes[u], nodes[v]
        data = graph[a][b] if graph.has_edge(a, b) else graph[b][a]
        first = next(iter(data.values())) if graph.is_multigraph() else data
        simple.add_edges_from([(a, b, {**first, "weight": weight})])
    return simple


def network_of(
    graph: object,
    *,
    directed: bool = False,
    weighted: bool = False,
    min_weight: float | None = None,
    by_number: bool = False,
    quiet: bool = False,
) -> Network:
    """The simple graph under any NetworkX graph, its nodes numbered in order.

    Edges that join the same nodes become one, with the sum of their weights. `min_weight` is
    applied to that sum. With `by_number`, nodes that are the numbers from 0 keep them, as in a
    history. Unless `quiet`, a notice says what had to be dropped.
    """
    if not isinstance(graph, nx.Graph):
        hint = ""
        if isinstance(graph, GraphHistory):
            hint = "; use analysis.metrics(run), or run.graph(t)"
        elif isinstance(graph, list | tuple):
            hint = "; a list of graphs goes to analysis.metrics"
        raise InputError(f"expected a NetworkX graph, got {type(graph).__name__}{hint}")
    directed = directed and graph.is_directed()
    rows = dict(graph.adjacency())
    number = {node: index for index, node in enumerate(rows)}
    if by_number and all(
        isinstance(node, Integral) and 0 <= int(node) < len(rows) for node in rows
    ):
        number = {node: int(node) for node in rows}
    places = np.fromiter(number.values(), dtype=np.int64)
    source = np.repeat(places, [len(row) for row in rows.values()] or 0)
    neighbours = map(number.__getitem__, chain.from_iterable(rows.values()))
    target = np.fromiter(neighbours, dtype=np.int64, count=len(source))
    network = Network.from_pairs(len(rows), np.column_stack([source, target]), directed)
    if weighted or min_weight is not None:
        once = source != target if graph.is_directed() else source < target
        places = network.keys.searchsorted(edge_keys(len(rows), source, target, directed)[once])
        given = _weights(graph, min_weight)[once]
        weights = np.bincount(places, given, len(network.keys)).astype(float)
        kept = np.full(len(weights), True) if min_weight is None else weights >= min_weight
        if weighted and (weights[kept] < 0).any():
            raise InputError("some weights are negative; leave those edges out with min_weight=0")
        network = Network(len(rows), network.keys, directed, weights if weighted else None)
        network = network.only(kept)
    dropped = {
        "edge directions": graph.is_directed() and not directed,
        "repeated edges": graph.is_multigraph() and _has_repeats(rows.values()),
        "self-loops": (source == target).any(),
    }
    if not quiet and (ignored := [name for name, found in dropped.items() if found]):
        kind = "directed" if directed else "undirected"
        notice(f"measured as a simple {kind} graph, ignoring {' and '.join(ignored)}")
    return network


def _weights(graph: nx.Graph, min_weight: float | None) -> Floats:
    """The weight of each entry of the graph's adjacency; an edge that has none counts as 1."""
    entries = [data for _, row in graph.adjacency() for data in row.values()]
    groups = [list(entry.values()) if graph.is_multigraph() else [entry] for entry in entries]
    plain = not any(len(group) > 1 or "weight" in group[0] for group in groups)
    if min_weight is not None and groups and plain:
        raise InputError(_NO_WEIGHTS)
    try:
        weights = np.array([sum(data.get("weight", 1) for data in g) for g in groups], dtype=float)
    except (TypeError, ValueError):
        weights = np.array([np.nan])
    if weights.ndim > 1 or not np.isfinite(weights).all():
        raise InputError("the weight of each edge must be one finite number, and some are not")
    return weights


def _has_repeats(rows: Iterable[dict]) -> bool:
    return any(len(parallel) > 1 for row in rows for parallel in row.values())
