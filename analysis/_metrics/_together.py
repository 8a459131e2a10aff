"""Measuring many small graphs side by side, where one at a time is mostly NumPy's overhead."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from swarmgraph._base import Network
from swarmgraph.analysis._metrics._graph import Measured
from swarmgraph.analysis._metrics._inputs import Options
from swarmgraph.analysis._metrics._paths import packed, paths_of, spread

_MOST_NODES = 128
_MOST_EDGES = 2_000


def measured_together(networks: Sequence[Network], options: Options) -> list[Measured]:
    """`Measured` of each of these graphs of one size, with paths and triangles already counted."""
    graphs = [Measured(network, options) for network in networks]
    small = [g for g in graphs if g.nodes <= _MOST_NODES and 0 < g.edges <= _MOST_EDGES]
    if len(small) > 1:
        _count(small)
    return graphs


def _count(graphs: Sequence[Measured]) -> None:
    size, copies = graphs[0].nodes, len(graphs)
    edges = np.array([graph.edges for graph in graphs])
    shift = np.repeat(size * np.arange(copies), edges)
    low, high = np.divmod(np.concatenate([graph.network.keys for graph in graphs]), size)
    low, high, nodes = low + shift, high + shift, np.arange(size * copies)
    union = Network(len(nodes), low * len(nodes) + high)

    itself = packed(len(nodes), nodes, nodes % size, size)
    bits = spread(itself, union)
    neighbours = bits ^ itself
    shared = neighbours.take(low, axis=1) & neighbours.take(high, axis=1)
    common = np.bitwise_count(shared).sum(axis=0, dtype=np.int64)
    at_nodes = (np.bincount(low, common, len(nodes)) + np.bincount(high, common, len(nodes))) / 2

    reached = [np.full(copies, size)]  # ordered pairs within 0, 1, ... hops
    while True:
        pairs = np.bitwise_count(bits).reshape(-1, copies, size).sum(axis=(0, 2), dtype=np.int64)
        if (pairs == reached[-1]).all():
            break
        reached.append(pairs)
        bits = spread(bits, union)

    counts, ends = np.diff(reached, axis=0).T, edges.cumsum().tolist()
    for i, graph in enumerate(graphs):
        graph.edge_triangles = common[ends[i] - graph.edges : ends[i]]
        graph.node_triangles = at_nodes[i * size : (i + 1) * size]
        graph.paths = paths_of(counts[i][counts[i] > 0], size)
        if reached[-1][i] == size**2:
            graph.component_sizes = np.array([size])
