"""A graph through time: what a swarm's run and a plain list of graphs have in common."""

from __future__ import annotations

import copy
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self

import networkx as nx

from swarmgraph._base import InputError
from swarmgraph._run._state import GraphState

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class GraphHistory:
    """The graphs of some generations, on nodes 0..size-1."""

    states: Sequence[GraphState]
    _recorded: list[int]
    # What a node and a graph of this source are called in captions and messages.
    node_word, step_word = "node", "step"

    @property
    def holds(self) -> frozenset[str]:
        # What there is besides graphs; ask with `has`.
        return frozenset()

    @property
    def size(self) -> int:
        """The number of nodes that exist at any time."""
        raise NotImplementedError

    @property
    def settings(self) -> dict[str, Any]:
        return {}

    @property
    def nodes(self) -> Sequence[Hashable]:
        # What each node is called in `graph`.
        return range(self.size)

    @property
    def labels(self) -> tuple[str, ...] | None:
        return None

    @property
    def objective_names(self) -> tuple[str, ...]:
        return ()

    @property
    def variable_names(self) -> tuple[str, ...]:
        return ()

    @property
    def directed(self) -> bool:
        """Whether edges have directions: u → v says that v hears u."""
        return self.states[0].directed

    @property
    def weighted(self) -> bool:
        """Whether the edges' attribute ``weight`` counts."""
        return self.states[0].weighted

    @property
    def generations(self) -> int:
        """The number of steps taken, which is also the last generation."""
        if not self._recorded:
            raise InputError(
                "this run has no generation yet: its first points wait for their values; "
                "resume it, and tell them"
            )
        return self._recorded[-1]

    @property
    def recorded(self) -> list[int]:
        """The generations that were kept."""
        return list(self._recorded)

    def graph(self, generation: int = -1) -> nx.Graph:
        raise NotImplementedError

    def adjacency(self, generation: int = -1) -> csr_array:
        """A generation's graph as a SciPy sparse array; -1 is the last.

        As in NetworkX, the entry (u, v) stands for the edge from u to v, along which v hears u. It
        is 1, or in a weighted run the weight. Without directions the array is symmetric.

        Examples
        --------
        >>> run = sg.Swarm("sphere", size=5, topology="star").run(1)
        >>> run.adjacency(1).sum(axis=0).tolist()
        [4, 1, 1, 1, 1]
        """
        return self.state(generation).network.adjacency()

    def state(self, generation: int = -1) -> GraphState:
        last = self.generations
        if isinstance(generation, bool) or not isinstance(generation, Integral):
            raise InputError(f"generation must be a whole number, got {generation!r}")
        if not -last - 1 <= generation <= last:
            raise InputError(f"no generation {generation}: this run has generations 0 to {last}")
        generation %= last + 1
        row = bisect_left(self._recorded, generation)
        if self._recorded[row] != generation:
            raise InputError(
                f"generation {generation} was not recorded (record_every is "
                f"{self.settings.get('record_every', 1)}); the next one is {self._recorded[row]}"
            )
        return self.states[row]

    def with_states(self, states: Iterable[GraphState]) -> Self:
        """The same history with only these generations."""
        other = copy.copy(self)
        other.states = tuple(states)
        other._recorded = [state.generation for state in other.states]
        return other
