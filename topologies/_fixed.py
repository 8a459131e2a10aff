"""Graphs that stay as they start: lattices, and those that NetworkX draws from the swarm's seed.

A swarm too small for a degree is linked completely.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, combinations

import networkx as nx
import numpy as np

from swarmgraph._base import InputError, Network, check_edge_count, check_integer, check_number
from swarmgraph.topologies._base import RuleInput, Topology


def check_even(k: int) -> None:
    """Refuse a number of neighbours that a ring cannot share between its two sides."""
    if check_integer("k", k, 2) % 2:
        raise InputError(f"k must be even, with half the neighbours on each side; got {k}")


def check_degree(topology: Topology, size: int, degree: float) -> None:
    """Refuse a mean degree that gives too many edges to hold."""
    check_edge_count(size * min(degree, size - 1) / 2, f"{topology} with {size:,} particles")


@dataclass(frozen=True)
class Complete(Topology):
    """Every particle linked to every other: the ``gbest`` swarm.

    News reaches the whole swarm in one generation, so it converges fast and is easily trapped.

    References
    ----------
    Kennedy and Mendes (2002), "Population structure and particle swarm performance".

    Examples
    --------
    >>> sg.Swarm("sphere", algorithm="pso", topology="gbest", size=10).graph.number_of_edges()
    45
    """

    name = "complete"

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        return Network.complete(view.network.size)


@dataclass(frozen=True)
class Empty(Topology):
    """No edges: the control for what the graph is worth.

    Examples
    --------
    >>> sg.Swarm("sphere", algorithm="pso", topology="empty", size=10).graph.number_of_edges()
    0
    """

    name = "empty"

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        return Network.from_pairs(view.network.size, [])


@dataclass(frozen=True)
class Star(Topology):
    """Particle 0 linked to all the others: the wheel of the PSO literature.

    What PySwarms calls ``Star`` is `Complete`.

    Examples
    --------
    >>> list(sg.Swarm("sphere", algorithm="pso", topology="star", size=4).graph.edges)
    [(0, 1), (0, 2), (0, 3)]
    """

    name = "star"

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        size = view.network.size
        return Network.from_pairs(size, np.outer(np.arange(1, size), [0, 1]))


@dataclass(frozen=True, kw_only=True)
class Ring(Topology):
    """A circle on which each particle has k neighbours: the ``lbest`` swarm.

    Particle i is linked to i ± 1, …, i ± k/2, modulo the size, wherever they are in space.

    Parameters
    ----------
    k : int
        An even number of neighbours. It does not count the particle itself, as some papers do.

    References
    ----------
    Kennedy and Mendes (2002), "Population structure and particle swarm performance".

    Examples
    --------
    >>> sorted(sg.Swarm("sphere", algorithm="pso", topology="ring:k=4", size=10).graph[0])
    [1, 2, 8, 9]
    """

    name = "ring"
    k: int = 2

    def __post_init__(self) -> None:
        check_even(self.k)

    def check_size(self, size: int) -> None:
        check_degree(self, size, self.k)

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        size = view.network.size
        return circulant(size, range(1, min(self.k, size) // 2 + 1))


@dataclass(frozen=True)
class VonNeumann(Topology):
    """A grid that wraps both ways, on which each particle has four neighbours.

    The neighbours are above, below, left and right on the squarest grid of rows × columns. Where
    the size has no two factors of 3 or more, the grid is twisted: particle i is linked to i ± 1
    and i ± ⌊√size⌋.

    References
    ----------
    Kennedy and Mendes (2002), "Population structure and particle swarm performance".

    Examples
    --------
    >>> swarm = sg.Swarm("sphere", algorithm="pso", topology="von-neumann", size=20)
    >>> sorted(swarm.graph[7])
    [2, 6, 8, 12]
    """

    name = "von-neumann"

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        return torus(view.network.size, [(0, 1), (1, 0)], least_width=2)


@dataclass(frozen=True)
class Moore(Topology):
    """A grid that wraps both ways, on which each particle has eight neighbours.

    It is the grid of `VonNeumann` with the four diagonal neighbours added.

    Examples
    --------
    >>> sorted(sg.Swarm("sphere", algorithm="pso", topology="moore", size=20).graph[7])
    [1, 2, 3, 6, 8, 11, 12, 13]
    """

    name = "moore"

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        return torus(view.network.size, [(0, 1), (1, -1), (1, 0), (1, 1)], least_width=3)


@dataclass(frozen=True)
class FourClusters(Topology):
    """Four complete groups, with one edge between each two of them.

    The groups hold consecutive particles and differ in size by at most one. In a group of three
    or more, each outside edge leaves from a different particle. A quarter of all pairs are
    linked, so the limit on edges allows about 6,300 particles.

    References
    ----------
    Mendes, Kennedy and Neves (2004), "The fully informed particle swarm: simpler, maybe better".

    Examples
    --------
    >>> graph = sg.Swarm("sphere", algorithm="pso", topology="four-clusters", size=20).graph
    >>> graph.number_of_edges(), nx.diameter(graph)
    (46, 3)
    """

    name = "four-clusters"

    def check_size(self, size: int) -> None:
        check_degree(self, size, size / 4)

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        size = view.network.size
        groups = np.array_split(np.arange(size), min(size, 4))
        inside = [group[np.column_stack(np.triu_indices(len(group), 1))] for group in groups]
        between = [
            (groups[a].take(b - 1, mode="wrap"), groups[b].take(a, mode="wrap"))
            for a, b in combinations(range(len(groups)), 2)
        ]
        return Network.from_pairs(size, np.vstack([*inside, between]))


@dataclass(frozen=True)
class _Drawn(Topology):
    def _draw(self, size: int, seed: int) -> nx.Graph:
        raise NotImplementedError

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        size = view.network.size
        graph = self._draw(size, int(rng.integers(2**32)))
        return Network.from_pairs(size, np.fromiter(chain.from_iterable(graph.edges), np.int64))


@dataclass(frozen=True, kw_only=True)
class Random(_Drawn):
    """An Erdős–Rényi graph of mean degree k, which need not be connected.

    It is drawn uniformly from all graphs with size·k/2 edges, by `networkx.gnm_random_graph`.

    Parameters
    ----------
    k : float
        The mean number of neighbours.

    Examples
    --------
    >>> sg.Swarm("sphere", algorithm="pso", topology="random:k=3", size=20).graph.size()
    30
    """

    name = "random"
    k: float = 6

    def __post_init__(self) -> None:
        check_number("k", self.k, 0)

    def check_size(self, size: int) -> None:
        check_degree(self, size, self.k)

    def _draw(self, size: int, seed: int) -> nx.Graph:
        return nx.gnm_random_graph(size, round(size * min(self.k, size - 1) / 2), seed=seed)


@dataclass(frozen=True, kw_only=True)
class WattsStrogatz(_Drawn):
    """A ring of k neighbours whose edges were each moved with probability p.

    A small p gives a small world: the short paths of a random graph, with nearly the clustering
    of the ring. The graph need not be connected.

    Parameters
    ----------
    k : int
        An even number of neighbours on the ring.
    p : float
        The chance that one end of an edge moves to a random particle.

    References
    ----------
    Watts and Strogatz (1998), "Collective dynamics of 'small-world' networks".

    Examples
    --------
    >>> rule = topologies.WattsStrogatz(k=4, p=0.2)
    >>> sg.Swarm("sphere", algorithm="pso", topology=rule, size=20).graph.size()
    40
    """

    name = "watts-strogatz"
    k: int = 6
    p: float = 0.1

    def __post_init__(self) -> None:
        check_even(self.k)
        check_number("p", self.p, 0, 1)

    def check_size(self, size: int) -> None:
        check_degree(self, size, self.k)

    def _draw(self, size: int, seed: int) -> nx.Graph:
        return nx.watts_strogatz_graph(size, min(self.k, size), self.p, seed=seed)


@dataclass(frozen=True, kw_only=True)
class BarabasiAlbert(_Drawn):
    """A scale-free graph, grown by linking each new particle to m earlier ones.

    An earlier particle is chosen in proportion to its degree, so a few become hubs.

    Parameters
    ----------
    m : int
        The number of edges that each new particle brings.

    References
    ----------
    Barabási and Albert (1999), "Emergence of scaling in random networks".

    Examples
    --------
    >>> sg.Swarm("sphere", algorithm="pso", topology="barabasi-albert:m=2", size=20).graph.size()
    36
    """

    name = "barabasi-albert"
    m: int = 3

    def __post_init__(self) -> None:
        check_integer("m", self.m, 1)

    def check_size(self, size: int) -> None:
        check_degree(self, size, 2 * self.m)

    def _draw(self, size: int, seed: int) -> nx.Graph:
        if size <= self.m:
            return nx.complete_graph(size)
        return nx.barabasi_albert_graph(size, self.m, seed=seed)


def circulant(size: int, steps: Iterable[int]) -> Network:
    """Each node i linked to i ± step, modulo size, for every step; built with no NetworkX graph."""
    nodes, others = np.broadcast_arrays(np.arange(size), np.array(list(steps))[:, None])
    return Network.from_pairs(size, np.stack([nodes, (nodes + others) % size], axis=-1))


def torus(size: int, moves: Iterable[tuple[int, int]], least_width: int) -> Network:
    """A grid that wraps both ways, with a link for each move of (rows down, columns right).

    Where `size` has no two factors of 3 or more, the end of a row continues into the next one.
    """
    side = math.isqrt(size)
    rows = next((rows for rows in range(side, 2, -1) if size % rows == 0), None)
    if rows is None:
        return circulant(size, [down * max(side, least_width) + right for down, right in moves])
    grid = np.arange(size).reshape(rows, -1)
    pairs = [np.stack([grid, np.roll(grid, move, axis=(0, 1))], axis=-1) for move in moves]
    return Network.from_pairs(size, pairs)
