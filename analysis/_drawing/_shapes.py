"""Recognising the graphs that have a natural picture: a ring, a grid, a star, cliques."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from swarmgraph._base import Floats, Ints, Network

_SEARCHED = 2500  # nodes; a larger graph is recognised only if its nodes are in the usual order
_ON_CIRCLE = 120  # nodes; more than this in a complete graph or a star fill a disc
_DENSE = 300  # nodes, up to which a full matrix is quicker than a sparse one


@dataclass(frozen=True, eq=False)
class Shape:
    """A graph's natural layout."""

    name: str  # complete, empty, star, ring, grid or clusters
    points: Floats  # (n, 2) in the unit square
    period: Floats | None = None  # (2,) the width and height after which a torus wraps around


def natural_layout(network: Network) -> Shape | None:
    """The layout of a graph that has one of the shapes, or None. Directions are ignored."""
    size = network.size
    if network.is_complete or (
        not network.directed and 2 * network.edge_count == size * (size - 1)
    ):
        return Shape("complete", circle(size) if size <= _ON_CIRCLE else disc(size))
    if network.directed:
        return natural_layout(Network.from_pairs(size, network.edges))
    if not len(network.keys):
        return Shape("empty", disc(size))
    return _star(network) or _ring(network) or _grid(network) or _clusters(network)


def circle(size: int) -> Floats:
    """Nodes in their order, clockwise from the top."""
    angle = 2 * np.pi * np.arange(size) / max(size, 1)
    return 0.5 + 0.5 * np.column_stack([np.sin(angle), np.cos(angle)])


def disc(size: int) -> Floats:
    """Nodes spread evenly from the centre outwards, like the seeds of a sunflower."""
    order = np.arange(size)
    z = np.sqrt(order / max(size - 1, 1)) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * order)
    return 0.5 + 0.5 * np.column_stack([z.real, z.imag])


def is_rewired_ring(network: Network) -> bool:
    """Whether most edges are those of a ring lattice in the nodes' order, as in Watts-Strogatz."""
    gap = _gaps(network.size, network.edges)
    reach = round(len(gap) / max(network.size, 1))
    if not 0 < reach <= network.size // 6:
        return False
    return bool(np.bincount(gap, minlength=reach + 1)[1 : reach + 1].min() >= 0.7 * network.size)


def _star(network: Network) -> Shape | None:
    size, degree = network.size, network.degree
    hub = int(degree.argmax())
    if size < 4 or degree[hub] < size - 1 or np.delete(degree, hub).max() > 3:
        return None
    rim = circle(size - 1) if size <= _ON_CIRCLE else disc(size)[1:]
    return Shape("star", np.insert(rim, hub, 0.5, axis=0))


def _ring(network: Network) -> Shape | None:
    """Each node joined to its next few and no others."""
    size, edges = network.size, network.edges
    reach, rest = divmod(len(edges), size)
    if rest or (network.degree != 2 * reach).any():
        return None
    place = np.arange(size)
    if _gaps(size, edges).max() != reach and len(edges) <= 20 * _SEARCHED:
        # Nodes that are next to each other on the ring share the most neighbours.
        shared = _shared(network)
        order = csgraph.depth_first_order(_matrix(size, edges[shared == shared.max()]), 0)[0]
        place = order.argsort() if len(order) == size else place
    if _gaps(size, place[edges]).max() != reach:
        return None
    return Shape("ring", circle(size)[place])


def _grid(network: Network) -> Shape | None:
    size, count = network.size, len(network.keys)
    if size < 6 or network.degree.max() > 8:
        return None
    for columns, pairs, wraps in _grids(size, count):
        model = Network.from_pairs(size, pairs)
        place = _matched(network, model) if len(model.keys) == count else None
        if place is not None:
            rows = -(-size // columns)
            # A long grid is stretched, up to a point, so that it fills more of the square.
            cells = np.array([columns, rows])
            step = np.minimum(1 / cells, 2 / cells.max())
            cell = np.column_stack([place % columns, rows - 1 - place // columns])
            points = 0.5 + (cell - (cells - 1) / 2) * step
            return Shape("grid", points, cells * step if wraps else None)
    return None


def _grids(size: int, count: int) -> Iterator[tuple[int, Ints, bool]]:
    """The columns and edges of each grid that may have `count` edges, and whether it wraps."""
    node = np.arange(size)
    sides = [side for side in range(2, size // 2 + 1) if size % side == 0]
    for columns in sorted(sides, key=lambda side: (abs(side * side - size) / side, -side)):
        rows = size // columns
        for steps in (((0, 1), (1, 0)), ((0, 1), (1, 0), (1, 1), (1, -1))):
            inner = sum((rows - down) * (columns - abs(right)) for down, right in steps)
            wraps = count == size * len(steps) and min(rows, columns) > 2
            if wraps or count == inner:
                row, column = (
                    np.array(divmod(node, columns))[:, None] + np.array(steps).T[..., None]
                )
                inside = wraps | ((row < rows) & (column >= 0) & (column < columns))
                other = row % rows * columns + column % columns
                yield columns, np.stack(np.broadcast_arrays(node, other), -1)[inside], wraps
    if count in (2 * size, 4 * size) and size >= 9:
        # The twisted torus of a size that has no factors.
        side = math.isqrt(size)
        jumps = (1, side, side - 1, side + 1)[: count // size]
        yield side, np.vstack([np.c_[node, (node + jump) % size] for jump in jumps]), True


def _matched(network: Network, model: Network) -> Ints | None:
    """The node of `model` that each node stands for, if the two are the same graph."""
    if np.array_equal(network.keys, model.keys):
        return np.arange(model.size)
    if model.size > _SEARCHED:
        return None
    # Hops from a corner (on a torus, from anywhere) rule out most graphs, and guide the search.
    hops = [
        csgraph.shortest_path(_matrix(one.size, one.edges), "D", indices=one.degree.argmin())
        for one in (network, model)
    ]
    if not np.array_equal(*np.sort(hops)):
        return None
    graphs = [nx.Graph(one.edges.tolist()) for one in (network, model)]
    for graph, own in zip(graphs, hops, strict=True):
        nx.set_node_attributes(graph, dict(enumerate(own.tolist())), "hops")
    if len({nx.weisfeiler_lehman_graph_hash(graph, node_attr="hops") for graph in graphs}) > 1:
        return None
    match = nx.vf2pp_isomorphism(*graphs, node_label="hops")
    return np.array([match[node] for node in range(model.size)]) if match else None


def _clusters(network: Network) -> Shape | None:
    """A few groups, each nearly a clique, with few edges between them."""
    size, edges, degree = network.size, network.edges, network.degree
    if len(edges) > 20 * _SEARCHED or degree.max() > 200:
        return None
    close = 2 * _shared(network) >= degree[edges].max(axis=1) - 1
    # In a group that is nearly a clique, each node has close neighbours.
    if np.bincount(edges[close].ravel(), minlength=size).min() == 0:
        return None
    count, group = csgraph.connected_components(_matrix(size, edges[close]))
    members = np.bincount(group)
    inside = group[edges[:, 0]] == group[edges[:, 1]]
    filled = np.bincount(group[edges[inside, 0]], minlength=count) / np.maximum(
        members * (members - 1) / 2, 1
    )
    if not 2 <= count <= 16 or members.min() < 3 or filled.min() < 0.8 or inside.mean() < 0.7:
        return None
    order = csgraph.depth_first_order(_matrix(count, group[edges[~inside]]), 0)[0]
    seat = order.argsort() if len(order) == count else np.arange(count)
    centres = ((circle(count) - 0.5) @ [1, 1j] * (1j if count == 2 else 1))[seat]
    radius = 0.33 * min(np.sin(np.pi / count), 0.95) * np.sqrt(members / members.max())
    # Those with an edge to another group sit on the side that faces it.
    a, b = np.vstack([edges[~inside], edges[~inside, ::-1]]).T
    facing = np.zeros(size, dtype=complex)
    np.add.at(facing, a, centres[group[b]] - centres[group[a]])
    z = np.empty(size, dtype=complex)
    for number, centre in enumerate(centres):
        own = np.flatnonzero(group == number)
        side = np.where(facing[own] == 0, np.pi, np.angle(facing[own] / -centre))
        linked = np.count_nonzero(facing[own])
        turn = 2 * np.pi * (side.argsort(kind="stable").argsort() - (linked - 1) / 2) / len(own)
        z[own] = centre - radius[number] * centre / abs(centre) * np.exp(1j * turn)
    return Shape("clusters", fit_square(np.column_stack([z.real, z.imag])))


def fit_square(points: Floats, frame: Floats | None = None) -> Floats:
    """Move and scale `points` so that they, or those of `frame`, fill the unit square."""
    frame = points if frame is None else frame
    if not len(frame):
        return np.full_like(points, 0.5)
    low, high = frame.min(axis=0), frame.max(axis=0)
    return np.clip(0.5 + (points - (low + high) / 2) / ((high - low).max() or 1.0), 0, 1)


def _gaps(size: int, edges: Ints) -> Ints:
    gap = np.abs(edges[:, 0] - edges[:, 1])
    return np.minimum(gap, size - gap)


def _matrix(size: int, edges: Ints) -> sparse.csr_matrix:
    ends = tuple(np.vstack([edges, edges[:, ::-1]]).T)
    return sparse.csr_matrix((np.ones(2 * len(edges)), ends), shape=(size, size))


def _shared(network: Network) -> Floats:
    """How many neighbours the ends of each edge have in common."""
    low, high = network.ends
    if network.size <= _DENSE:
        dense = np.zeros((network.size, network.size), dtype=np.float32)
        dense[low, high] = dense[high, low] = 1
        return (dense @ dense)[low, high].astype(float)
    matrix = _matrix(network.size, network.edges)
    return np.asarray(matrix[low].multiply(matrix[high]).sum(axis=1)).ravel()
