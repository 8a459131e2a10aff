"""What can be counted in one graph. Each figure is worked out when it is first asked for."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from swarmgraph._base import Floats, Ints, Network, run_starts
from swarmgraph.analysis._metrics._paths import (
    Bits,
    Paths,
    adjacency,
    blocks,
    component_labels,
    packed,
    pair_counts,
    paths_of,
    shortest_paths,
    spread,
)

_ALWAYS_BITS = 2_000  # nodes
_WORDS_PER_WEDGE = 20  # what one look-up of an edge costs, in operations on a word
_WEDGES = 500_000  # looked up at once

_DENSE = 1_000  # nodes
# The largest graphs that gain by being counted side by side, and the edges counted at once.
_SMALL_NODES, _SMALL_EDGES = 128, 2_000
_EDGES_SIDE_BY_SIDE = 30_000


def ratio(top: float, bottom: float) -> float:
    """A quotient, or NaN if there is nothing to divide by."""
    return top / bottom if bottom else math.nan


class Structure:
    """The figures of an undirected graph that need no other graph to compare with."""

    def __init__(self, network: Network, *, exact: bool = False, seed: int = 0) -> None:
        self.network = network
        self.nodes = network.size
        self.edges = network.edge_count
        self._exact = exact
        self._seed = seed
        self.group: _Group | None = None  # the graphs with which it is counted, if any
        self.place = 0  # among them

    @cached_property
    def degree(self) -> Ints:
        return self.group.degree[self.place] if self.group else self.network.degree

    @cached_property
    def edge_triangles(self) -> Ints:
        if self.group:
            return self.group.edge_triangles[self.group.edges[self.place]]
        return common_neighbours(self.network)

    @cached_property
    def node_triangles(self) -> Floats:
        if self.group:
            return self.group.node_triangles[self.place]
        return _at_nodes(self.network, self.edge_triangles)

    @cached_property
    def triangles(self) -> int:
        return int(self.edge_triangles.sum()) // 3

    @cached_property
    def _neighbour_pairs(self) -> Ints:
        return self.degree * (self.degree - 1) // 2

    @cached_property
    def clustering(self) -> float:
        if self.network.is_complete:
            return float(self.nodes > 2)
        local = self.node_triangles / np.maximum(self._neighbour_pairs, 1)
        return ratio(float(local.sum()), self.nodes)

    @cached_property
    def transitivity(self) -> float:
        if self.network.is_complete:
            return float(self.nodes > 2)
        return 3 * self.triangles / max(int(self._neighbour_pairs.sum()), 1)

    @cached_property
    def paths(self) -> Paths:
        if self.group:
            return paths_of(self.group.pair_counts[self.place], self.nodes)
        return shortest_paths(self.network, exact=self._exact, seed=self._seed)

    @cached_property
    def component_sizes(self) -> Ints:
        if (self.group or "paths" in vars(self)) and self.paths.joins_all:
            return np.array([self.nodes])
        return np.bincount(component_labels(self.network))

    @property
    def connected(self) -> bool:
        return len(self.component_sizes) == 1

    @property
    def assortativity(self) -> float:
        """Pearson's correlation of the degrees at the two ends of an edge."""
        if not self.edges or self.network.is_complete:
            return math.nan
        degree = self.degree
        low, high = self.network.ends
        centred = degree - int(degree @ degree) / (2 * self.edges)
        return ratio(
            2 * float((centred[low] * centred[high]).sum()), float((degree * centred**2).sum())
        )


def count_side_by_side(graphs: Iterable[Structure]) -> None:
    """Have small graphs of one size counted as one; singly, that is mostly NumPy's overhead."""
    by_size = defaultdict(list)
    for graph in graphs:
        small = graph.nodes <= _SMALL_NODES and 0 < graph.edges <= _SMALL_EDGES
        if small and not graph.network.is_complete:
            by_size[graph.nodes].append(graph)
    for alike in by_size.values():
        step = _EDGES_SIDE_BY_SIDE // max(graph.edges for graph in alike)
        for first in range(0, len(alike) - 1, step):
            members = alike[first : first + step]
            group = _Group([graph.network for graph in members])
            for place, graph in enumerate(members):
                graph.group, graph.place = group, place


class _Group:
    """Undirected graphs of one size, side by side. Each figure has a row for each graph."""

    def __init__(self, networks: Sequence[Network]) -> None:
        self._networks = networks
        self._size, self._copies = networks[0].size, len(networks)
        ends = accumulate((network.edge_count for network in networks), initial=0)
        self.edges = [slice(*span) for span in pairwise(ends)]  # of each in `edge_triangles`

    @cached_property
    def _union(self) -> Network:
        size, counts = self._size, [network.edge_count for network in self._networks]
        nodes, keys = size * self._copies, np.concatenate([n.keys for n in self._networks])
        shift = np.repeat(size * (nodes + 1) * np.arange(self._copies), counts)
        return Network(nodes, keys + keys // size * (nodes - size) + shift)

    @cached_property
    def degree(self) -> Ints:
        return self._union.degree.reshape(self._copies, self._size)

    @cached_property
    def edge_triangles(self) -> Ints:
        union, size = self._union, self._size
        nodes = np.arange(union.size)
        itself = packed(union.size, nodes, nodes % size, size)
        return _shared(spread(itself, union) ^ itself, union).astype(np.int64)

    @cached_property
    def node_triangles(self) -> Floats:
        return _at_nodes(self._union, self.edge_triangles).reshape(self._copies, self._size)

    @cached_property
    def pair_counts(self) -> list[list[int]]:
        counts = pair_counts(self._union, self._size, self._copies)
        return [[count for count in row if count] for row in counts.tolist()]


class Directed:
    """The figures that heed directions and weights. An edge without direction goes both ways."""

    def __init__(self, network: Network, *, exact: bool = False, seed: int = 0) -> None:
        self.network = network
        self._exact = exact
        self._seed = seed

    @property
    def in_degree(self) -> Ints:
        return self.network.degree

    @cached_property
    def out_degree(self) -> Ints:
        network = self.network
        if not network.directed:
            return network.degree
        return np.bincount(network.ends[0], minlength=network.size)

    @property
    def degree(self) -> Ints:
        """The edges at each node, whichever way they go."""
        return self.in_degree + self.out_degree if self.network.directed else self.in_degree

    @cached_property
    def _strengths(self) -> tuple[Floats, Floats]:
        network = self.network
        if network.weights is None:
            return self.in_degree.astype(float), self.out_degree.astype(float)
        out, into = (
            np.bincount(end, network.weights, network.size).astype(float) for end in network.ends
        )
        return (into, out) if network.directed else (into + out, into + out)

    @property
    def in_strength(self) -> Floats:
        return self._strengths[0]

    @property
    def out_strength(self) -> Floats:
        return self._strengths[1]

    @property
    def strength(self) -> Floats:
        """The summed weight of the edges at each node, whichever way they go."""
        return self.in_strength + self.out_strength if self.network.directed else self.in_strength

    @property
    def reciprocity(self) -> float:
        network = self.network
        if not network.directed:
            return 1.0 if network.edge_count else math.nan
        u, v = network.ends
        return ratio(int(network.has(network.keys_of(v, u)).sum()), network.edge_count)

    @cached_property
    def component_sizes(self) -> Ints:
        return np.bincount(component_labels(self.network))

    @cached_property
    def paths(self) -> Paths:
        return shortest_paths(self.network, exact=self._exact, seed=self._seed)

    @property
    def diameter(self) -> float:
        return float(self.paths.longest) if len(self.component_sizes) == 1 else math.nan


def common_neighbours(network: Network) -> Ints:
    """(E,) how many neighbours the two ends of each edge share."""
    if network.size > _ALWAYS_BITS:
        # Bit sets cost edges × nodes / 64, which a large sparse graph cannot afford.
        low, high = network.ends
        degree = np.bincount(np.append(low, high))
        wedges = np.minimum(degree[low], degree[high]).sum() / 4
        if wedges * _WORDS_PER_WEDGE < network.edge_count * network.size / 64:
            return _by_wedges(network)
    return _by_bits(network)


def _at_nodes(network: Network, edge_triangles: Ints) -> Floats:
    """(size,) the triangles at each node."""
    at_low, at_high = (np.bincount(end, edge_triangles, network.size) for end in network.ends)
    return (at_low + at_high) / 2


def _by_bits(network: Network) -> Ints:
    common = np.zeros(network.edge_count, dtype=np.int64)
    for block in blocks(network, network.size):
        arcs = slice(network.start[block[0]], network.start[block[-1] + 1])
        members = network.node[arcs] - block[0]
        bits = packed(network.size, network.neighbour[arcs], members, len(block))
        common += _shared(bits, network)
    return common


def _shared(bits: Bits, network: Network) -> Ints:
    """(E,) how many members the sets at the two ends of each edge have in common."""
    low, high = network.ends
    shared = bits.take(low, axis=1) & bits.take(high, axis=1)
    return np.bitwise_count(shared).sum(axis=0, dtype=np.uint32)


def _by_wedges(network: Network) -> Ints:
    """Find each triangle once: from its corner of least degree, as two edges that are closed."""
    low, high = network.ends
    degree = np.bincount(np.append(low, high))
    turned = degree[low] > degree[high]
    tail, head = np.where(turned, high, low), np.where(turned, low, high)
    edge = _order(tail)
    tail, head = tail[edge], head[edge]
    later = tail.searchsorted(tail, side="right") - np.arange(len(tail)) - 1
    common = np.zeros(len(edge), dtype=np.int64)
    cuts = np.flatnonzero(run_starts(later.cumsum() // _WEDGES)).tolist()
    for begin, end in pairwise([*cuts, len(edge)]):
        count = later[begin:end]
        first = np.repeat(np.arange(begin, end), count)
        second = first + 1 + np.arange(len(first)) - np.repeat(count.cumsum() - count, count)
        keys = network.keys_of(head[first], head[second])
        # Looked up in order, the keys of a large graph are mostly in the processor's cache.
        order = _order(keys // network.size)
        keys = keys[order]
        third = network.keys.searchsorted(keys)
        closed = network.keys.take(third, mode="clip") == keys
        wedges = order[closed]
        sides = np.concatenate([edge[first[wedges]], edge[second[wedges]], third[closed]])
        common += np.bincount(sides, minlength=len(edge))
    return common


def _order(nodes: Ints) -> Ints:
    """A stable argsort, by a plain sort that is several times quicker."""
    return np.sort(nodes << 32 | np.arange(len(nodes))) & 0xFFFFFFFF


def algebraic_connectivity(graph: Structure) -> float:
    """The second smallest eigenvalue of the Laplacian; 0 for a disconnected graph."""
    if graph.nodes < 2:
        return math.nan
    if not graph.connected:
        return 0.0
    if graph.network.is_complete:
        return float(graph.nodes)
    laplacian = diags_array(graph.network.degree.astype(float)) - adjacency(graph.network)
    if graph.nodes <= _DENSE:
        return float(np.linalg.eigvalsh(laplacian.toarray())[1])

    def lifted(vector: Floats) -> Floats:
        """The Laplacian with its zero eigenvalue raised above the one that is wanted."""
        return laplacian @ vector + 2 * graph.network.degree.min() * vector.mean()

    start = np.random.default_rng(0).standard_normal(graph.nodes)
    operator = LinearOperator(laplacian.shape, matvec=lifted, dtype=float)
    try:
        values, _ = eigsh(operator, 1, which="SA", v0=start, ncv=40, maxiter=100, tol=1e-9)
    except ArpackNoConvergence:
        # Graphs with long paths defeat plain Lanczos iteration, but factorise cheaply.
        values, _ = eigsh(laplacian.tocsc(), 2, sigma=-1 / graph.nodes**2, v0=start)
    return float(values.max())
