"""One generation, as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swarmgraph._base import (
    NO_ATTRIBUTES,
    Attributes,
    Crowding,
    Floats,
    Ints,
    Mask,
    Network,
    Points,
    count_common,
    distances,
    scaled,
)

OF_A_SEARCH = frozenset(["particles", "objectives"])


@dataclass(frozen=True, slots=True, eq=False)
class EdgeList:
    """A graph in the few bytes that a recording keeps. Generations of one graph share it."""

    size: int
    pairs: Ints | None  # (E, 2) sorted, in the smallest unsigned type; None for a complete graph
    directed: bool = False

    @classmethod
    def of(cls, network: Network) -> EdgeList:
        return cls(network.size, None if network.is_complete else network.pairs, network.directed)


# A `Network` grows to many times the size of its edge list, so only the latest few are kept.
@lru_cache(maxsize=4)
def _network(edges: EdgeList) -> Network:
    if edges.pairs is None:
        return Network.complete(edges.size)
    u, v = edges.pairs.astype(np.int64).T
    return Network(edges.size, u * edges.size + v, edges.directed)


@lru_cache(maxsize=4)
def _weighted_network(edges: EdgeList, attributes: Attributes) -> Network:
    return attributes.weighted(_network(edges))


class RecordedCrowding(NamedTuple):
    crowding: Floats
    spread: float


@dataclass(slots=True, eq=False, kw_only=True)
class GraphState:
    """The graph of one generation, on nodes 0..size-1. Nobody writes to it or its arrays."""

    generation: int
    edge_list: EdgeList
    edges_added: int = 0  # since the generation before, recorded or not; 0 in generation 0
    edges_removed: int = 0
    attributes: Attributes = NO_ATTRIBUTES
    weighted: bool = False
    present: Mask | None = None  # which nodes exist now, unless all do

    @property
    def holds(self) -> frozenset[str]:
        return frozenset()

    @property
    def size(self) -> int:
        return self.edge_list.size

    @property
    def directed(self) -> bool:
        return self.edge_list.directed

    @property
    def network(self) -> Network:
        """The graph, with its weights if they count."""
        if self.weighted and self.attributes.edges:
            return _weighted_network(self.edge_list, self.attributes)
        return _network(self.edge_list)

    @property
    def pairs(self) -> Ints:
        """The edges in the smallest unsigned type; compute with `edges`."""
        pairs = self.edge_list.pairs
        return self.network.pairs if pairs is None else pairs

    @property
    def edges(self) -> Ints:
        """(E, 2) sorted pairs (u, v). Without directions u < v; with them, v hears u."""
        return self.pairs.astype(np.int64)


@dataclass(slots=True, eq=False, kw_only=True)
class State(GraphState):
    """A swarm at the end of a generation, after rewiring.

    With n particles, D variables, m objectives and k archive members. *Costs* are objectives
    with the maximised ones negated, so less is always better. An invalid point (NaN or infinity
    from the problem) has NaN costs and an infinite violation.
    """

    signs: Floats  # (m,) +1 to minimise, -1 to maximise
    position: Floats  # (n, D)
    velocity: Floats  # (n, D)
    costs: Floats  # (n, m)
    violation: Floats  # (n,) summed excess of the constraints; 0 is feasible
    best_position: Floats  # (n, D) the personal best
    best_costs: Floats  # (n, m)
    best_violation: Floats  # (n,)
    leader: Ints  # (n,) whom it followed to get here, on the graph before; -1 for nobody
    target_degree: Floats  # (n,) N̄ᵢ; NaN where the rule has none
    solutions: Floats  # (k, D) the archive
    front_costs: Floats  # (k, m)
    front_violation: Floats  # (k,) all 0 once any feasible point is known
    grid: Crowding | RecordedCrowding
    # (n,) whose point has just become the personal best: the particle's own number, another's, or
    # -1 where it stayed. None where the motion or the run file does not say.
    best_source: Ints | None = None

    @property
    def holds(self) -> frozenset[str]:
        return OF_A_SEARCH

    @property
    def crowding(self) -> Floats:
        """(n,) τ of each particle's cell."""
        return self.grid.crowding

    @property
    def spread(self) -> float:
        """max τ − min τ over the occupied cells."""
        return self.grid.spread

    @property
    def objectives(self) -> Floats:
        return self.costs * self.signs

    @property
    def best_objectives(self) -> Floats:
        return self.best_costs * self.signs

    @property
    def front(self) -> Floats:
        return self.front_costs * self.signs

    @property
    def discrepancy(self) -> Floats:
        """(E,) the scaled objective distance along each edge."""
        return distances(scaled(self.costs), *self.edges.T)

    @property
    def current(self) -> Points:
        return Points(self.position, self.costs, self.violation)

    @property
    def bests(self) -> Points:
        return Points(self.best_position, self.best_costs, self.best_violation)

    @property
    def archive(self) -> Points:
        return Points(self.solutions, self.front_costs, self.front_violation)


def edge_changes(before: Network, after: Network) -> tuple[int, int]:
    """How many edges were added, and how many removed."""
    if after is before or (before.is_complete and after.is_complete):
        return 0, 0
    if before.is_complete or after.is_complete:
        kept = min(before.edge_count, after.edge_count)
    else:
        kept = count_common(before.keys, after.keys)
    return after.edge_count - kept, before.edge_count - kept
