"""The live graph: brought up to date by differences, and read back for a user's edits."""

from itertools import chain, repeat
from operator import is_, itemgetter
from typing import Any

import networkx as nx
import numpy as np

from swarmgraph._errors import InputError
from swarmgraph._frame import Frame
from swarmgraph._network import Network
from swarmgraph._snapshot import NODE_ATTRIBUTES, node_arrays, node_values
from swarmgraph._space import distances, scaled
from swarmgraph._types import Floats
from swarmgraph.motions._base import Flock

_STATE = itemgetter(*NODE_ATTRIBUTES)
_UNDO = "delete the attribute, and the next step fills it in again"


class LiveGraph:
    """One plain ``nx.Graph``, and what was last written to it."""

    def __init__(self, graph: nx.Graph) -> None:
        self.graph = graph
        self.frame: Frame | None = None
        self._network = Network(len(graph), np.arange(0))

    def show(self, frame: Frame, network: Network) -> None:
        """Write a generation to the graph, unless it is there already."""
        if frame is self.frame:
            return
        graph, shown = self.graph, self._network
        if self.frame is None:
            # New, or an interrupt left it half written: trust only the graph itself.
            shown = Network.from_pairs(network.size, list(graph.edges))
        self.frame = None
        graph.remove_edges_from(shown.edges[~network.has(shown.keys)].tolist())
        graph.add_edges_from(network.edges[~shown.has(network.keys)].tolist())
        graph.graph["generation"] = frame.generation

        self._arrays = node_arrays(frame)
        self._bytes = [array.tobytes() for array in self._arrays]
        self._values = node_values(self._arrays)
        nodes = dict(graph.nodes.data())
        for node, values in enumerate(self._values):
            nodes[node].update(zip(NODE_ATTRIBUTES, values, strict=False))

        adjacency = dict(graph.adjacency())
        low, high = network.ends
        self._edges = [adjacency[a][b] for a, b in zip(low.tolist(), high.tolist(), strict=True)]
        self._discrepancy = distances(scaled(frame.costs), low, high).tolist()
        for data, value in zip(self._edges, self._discrepancy, strict=True):
            data["discrepancy"] = value
        self._neighbours = list(map(list, adjacency.values()))
        self._order = list(adjacency)
        self._network, self.frame = network, frame

    def read(self, flock: Flock) -> Flock:
        """`flock` with the user's edits. Raises for one that cannot be honoured."""
        graph, size = self.graph, flock.network.size
        if nx.is_frozen(graph):
            raise InputError("the live graph is frozen and cannot be rewired; freeze a copy")
        adjacency = dict(graph.adjacency())
        if (
            list(adjacency) != self._order
            or list(map(list, adjacency.values())) != self._neighbours
        ):
            self._network = Network.from_graph(size, graph, "an edit of the live graph")
            self._order = []
            flock = flock._replace(network=self._network)
        self._check_discrepancy()
        return flock if self._nodes_untouched() else self._read_nodes(flock)

    def _check_discrepancy(self) -> None:
        found = map(dict.get, self._edges, repeat("discrepancy"), self._discrepancy)
        if all(map(is_, found, self._discrepancy)):
            return
        assert self.frame is not None
        for (a, b), written in zip(self.frame.edges.tolist(), self._discrepancy, strict=True):
            value = self.graph.get_edge_data(a, b, {}).get("discrepancy", written)
            if not _equal(value, written):
                raise InputError(
                    f"the discrepancy of edge ({a}, {b}) was edited, but it is measured from the "
                    f"objectives; {_UNDO}"
                )

    def _nodes_untouched(self) -> bool:
        try:
            found = chain.from_iterable(map(_STATE, dict(self.graph.nodes.data()).values()))
            same = all(map(is_, found, chain.from_iterable(self._values)))
        except KeyError:
            return False
        return same and [array.tobytes() for array in self._arrays] == self._bytes

    def _read_nodes(self, flock: Flock) -> Flock:
        state = {"position": flock.position.copy(), "velocity": flock.velocity.copy()}
        placed = flock.placed.copy()
        for name in NODE_ATTRIBUTES:
            for node, original in enumerate(getattr(self.frame, name)):
                value = self.graph.nodes[node].get(name, original)
                if _equal(value, original):
                    continue
                if name not in state:
                    raise InputError(
                        f"the {name} of particle {node} was edited, but only position and "
                        f"velocity can be assigned; {_UNDO}"
                    )
                state[name][node], placed[node] = _vector(name, node, value, flock), True
        return flock._replace(position=state["position"], velocity=state["velocity"], placed=placed)


def _equal(value: Any, original: Any) -> bool:
    try:
        return np.array_equal(np.asarray(value, dtype=float), original, equal_nan=True)
    except (TypeError, ValueError):
        return False


def _vector(name: str, node: int, value: Any, flock: Flock) -> Floats:
    what, shape = f"the {name} of particle {node}", flock.lower.shape
    try:
        vector = np.atleast_1d(np.asarray(value, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"expected {what} to be numbers, got {value!r:.60}") from error
    if vector.shape != shape:
        raise InputError(f"expected {what} to have shape {shape}, got {np.shape(value)}")
    if not (np.abs(vector) < 1e200).all():
        raise InputError(f"expected {what} to be finite, got {vector}")
    outside = (vector < flock.lower) | (vector > flock.upper)
    if name == "position" and outside.any():
        i = outside.argmax()
        raise InputError(
            f"{what} is out of bounds: variable {i + 1} is {vector[i]:g}, "
            f"and must be from {flock.lower[i]:g} to {flock.upper[i]:g}"
        )
    return vector
