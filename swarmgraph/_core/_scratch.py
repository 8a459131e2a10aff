"""The graph that a user's own rule or motion works on, so that one that fails harms nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np

from swarmgraph._base import (
    NO_ATTRIBUTES,
    NODE_ATTRIBUTES,
    Attributes,
    InputError,
    Network,
    identical,
    read_attributes,
    share,
    shared_places,
    write_attributes,
)
from swarmgraph._run import EdgeList, Header, State, snapshot

_OURS = itemgetter(*NODE_ATTRIBUTES)


@dataclass
class ScratchGraph:
    header: Header
    state: State
    network: Network
    attributes: Attributes
    copies: bool = False  # whether even a user's own lists and arrays are copied
    _graph: nx.Graph | None = None
    _written: Sequence[tuple[Any, ...]] = ()  # the swarm's own attributes of each node

    def draw(self) -> nx.Graph:
        if self._graph is None:
            edges = EdgeList.of(self.network)
            plain = replace(self.state, edge_list=edges, attributes=NO_ATTRIBUTES)
            self._graph = snapshot(plain, self.header)
            self._written = [_OURS(data) for _, data in self._graph.nodes.data()]
            write_attributes(self.attributes, self._graph, plain.size, copies=self.copies)
            if self.copies:
                share(self._graph, shared_places(self.attributes))
        return self._graph

    def attributes_on(self, graph: nx.Graph | None) -> Attributes:
        assert graph is not None
        return read_attributes(graph, self.state.size, self.header.reserved, self.attributes)

    def overwritten(self, graph: nx.Graph | None, but: str) -> list[str]:
        """Those of the swarm's own attributes, `but` one, to which `graph` gives other values."""
        graph = self._graph if graph is None else graph
        if graph is None:
            return []
        found = changed_settings(graph, self.header)
        if not self._nodes_untouched(graph):
            nodes = [graph.nodes[node] for node in range(self.state.size)]
            found += [
                f"the node attribute {name!r}"
                for name in NODE_ATTRIBUTES
                if name != but and not _all_equal(nodes, name, getattr(self.state, name))
            ]
        return found

    def _nodes_untouched(self, graph: nx.Graph) -> bool:
        # Lists compare by identity first, and a row that is still ours is a view of its array.
        try:
            same = [_OURS(data) for _, data in graph.nodes.data()] == self._written
        except (KeyError, ValueError):
            return False
        return same and all(
            identical(row.base, getattr(self.state, name))
            for name, row in zip(NODE_ATTRIBUTES, self._written[0], strict=True)
            if isinstance(row, np.ndarray)
        )

    def after_motion(self, motion: object) -> Attributes | None:
        """The attributes that a motion left, or None if it never asked for the graph."""
        if self._graph is None:
            return None
        who, before = f"the motion {motion}", self.network
        after = Network.from_graph(before.size, self._graph, who, before.directed)
        if not np.array_equal(after.keys, before.keys):
            raise InputError(
                f"{who} added or removed edges, but a motion only moves particles; "
                "rewire in a rule, and pass that as topology"
            )
        return self.attributes_on(self._graph)


def changed_settings(graph: nx.Graph, header: Header) -> list[str]:
    """The run's settings under whose names `graph` holds something else."""
    held = graph.graph.get
    return [
        f"the graph attribute {name!r}"
        for name, value in header.settings.items()
        if held(name, value) is not value and not identical(held(name), value)
    ]


def _all_equal(nodes: list[dict[str, Any]], name: str, original: np.ndarray) -> bool:
    try:
        return identical(np.array([data[name] for data in nodes], float), original)
    except KeyError:  # A rule may drop what it does not need.
        return True
    except (TypeError, ValueError):
        return False
