"""The live graph: brought up to date by differences, and read back for a user's edits."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain, islice, repeat
from operator import delitem, getitem, itemgetter, setitem
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from swarmgraph._base import (
    NO_ATTRIBUTES,
    NODE_ATTRIBUTES,
    AttributeColumn,
    Attributes,
    Floats,
    InputError,
    Ints,
    Network,
    clear_attributes,
    distances,
    read_attributes,
    scaled,
    share,
    write_attributes,
)
from swarmgraph._run import Header, State, bare_graph, node_arrays, write_nodes
from swarmgraph.motions import MotionInput

_STATE = itemgetter(*NODE_ATTRIBUTES)
_DISCREPANCY = itemgetter("discrepancy")
# NetworkX empties a graph's cache at any change of its nodes or edges, and this entry with it.
_UNEDITED = "swarmgraph"
_UNDO = "delete the attribute, and the next step fills it in again"


class LiveState(NamedTuple):
    """A finished generation, as the running swarm holds it."""

    state: State
    network: Network
    attributes: Attributes  # those of the state, with the user's own objects


class LiveGraph:
    """One plain NetworkX graph, and what was last written to it.

    After each step its nodes, and the neighbours of each, are in the order of their numbers. What
    NetworkX draws at random from the graph then depends on the state alone, and not on its past.
    """

    _network: Network  # the edges that it had when it was last written or read
    _edges: np.ndarray  # the attributes of each of them, in order
    _nodes: list[dict[str, Any]]

    def __init__(self, header: Header) -> None:
        self.graph, self._header = bare_graph(header), header
        self._state: State | None = None
        self._attributes: Attributes | None = NO_ATTRIBUTES  # None while they are being written
        self._spare: np.ndarray | None = None  # by key, the dictionaries of earlier edges
        self._in_order = True

    def __setstate__(self, state: dict[str, Any]) -> None:
        # In a copy the nodes' rows are no longer views of our arrays, so each must be compared.
        vars(self).update(state, _bytes=[])

    def show(self, last: LiveState) -> None:
        """Write a generation to the graph, unless it is there already."""
        state, network, attributes = last
        if state is self._state:
            return
        if self._state is None:
            self._remove_edges(network)
        self._state = None
        if network.keys is not self._network.keys or not self._in_order:
            self._change_edges(self._network, network)
        self.graph.graph["generation"] = state.generation

        self._arrays = node_arrays(state)
        self._bytes = [array.tobytes() for array in self._arrays]
        self._values = write_nodes(self._nodes, self._arrays)

        self._discrepancy = distances(scaled(state.costs), *network.ends).tolist()
        self._data = self._edges.tolist()
        for data, value in zip(self._data, self._discrepancy, strict=True):
            data["discrepancy"] = value
        self.show_attributes(attributes)
        self._cache[_UNEDITED] = True
        self._network, self._state = network, state

    def show_attributes(self, attributes: Attributes) -> None:
        """Put these attributes on the graph in place of those that it has."""
        shown, self._attributes = self._attributes, None
        if attributes is not shown and (shown is None or shown.visible or attributes.visible):
            clear_attributes(self.graph, len(self._nodes), self._header.reserved)
            write_attributes(attributes, self.graph, len(self._nodes))
        self._attributes = attributes

    def read(self, start: MotionInput) -> MotionInput:
        """`start` with the user's edits. Raises for one that cannot be honoured."""
        if nx.is_frozen(self.graph):
            raise InputError("the live graph is frozen and cannot be rewired; freeze a copy")
        size, directed = start.network.size, start.network.directed
        edges_untouched = _or_none(self._edges_untouched)
        if not edges_untouched:
            self._network = Network.from_graph(
                size, self.graph, "an edit of the live graph", directed
            )
            self._find_dictionaries()
            self._edges, self._in_order = self._data_of(*self._network.ends), False
            self._check_discrepancy()
            if not np.array_equal(self._network.keys, start.network.keys):
                start = start._replace(network=self._network)
        nodes_untouched = _or_none(self._nodes_untouched)
        if not nodes_untouched:
            start = self._read_nodes(start)
        plain = nodes_untouched and edges_untouched and self._has_only_ours()
        if start.attributes.visible or not plain:
            self._spare = None
            found = read_attributes(self.graph, size, self._header.reserved, start.attributes)
            start = start._replace(attributes=found.on(start.network))
        self._attributes = start.attributes
        return start

    def pending(self, last: LiveState, edited: MotionInput) -> dict[str, Any]:
        """The edits that have just been `read`, and that only the next step will record."""
        edits: dict[str, Any] = {}
        if edited.network is not last.network:
            edits["edges"] = edited.network.pairs
            edits["attributes"] = edited.attributes.recorded()
        if not self._in_order:
            nested = [self.graph], self._rows, self._heard
            edits["order"] = [np.fromiter(chain.from_iterable(n), np.int32) for n in nested]
        if len(placed := np.flatnonzero(edited.placed)):
            edits["placed"] = [placed, edited.position[placed], edited.velocity[placed]]
        return edits

    def redo(self, edits: dict[str, Any]) -> None:
        """Make the edits that were `pending` when a run was saved."""
        graph = self.graph
        if "edges" in edits:
            edges = set(map(tuple, edits["edges"].tolist()))
            graph.remove_edges_from([edge for edge in graph.edges if edge not in edges])
            graph.add_edges_from(sorted(edges))
            write_attributes(edits["attributes"], graph, len(graph), copies=True)
        if "order" in edits:
            nodes, *neighbours = (order.tolist() for order in edits["order"])
            self._order_nodes(nodes)
            for rows, order in zip((self._rows, self._heard), map(iter, neighbours), strict=True):
                for row in rows:
                    row.update({node: row.pop(node) for node in islice(order, len(row))})
            self._cache.clear()
        for particle, position, velocity in zip(*edits.get("placed", ()), strict=True):
            graph.nodes[int(particle)].update(position=position.copy(), velocity=velocity.copy())
        share(graph, edits.get("shared", []))

    @property
    def _cache(self) -> dict[str, Any]:
        cache = self.graph.__networkx_cache__
        return {} if cache is None else cache

    def _remove_edges(self, like: Network) -> None:
        """Start afresh: the graph is new, or an interrupt left it half written."""
        self.graph.add_nodes_from(range(like.size))
        self.graph.clear_edges()
        self._network = Network(like.size, np.arange(0), like.directed)
        self._find_dictionaries()
        self._edges = _dictionaries(0)
        self._attributes, self._in_order = None, False

    def _change_edges(self, old: Network, new: Network) -> None:
        """What `add_edge` and `remove_edge` would do, at a fraction of the cost and in order."""
        kept, known = new.has(old.keys), old.has(new.keys)
        cut, added = (~kept).nonzero()[0], (~known).nonzero()[0]
        edges = np.empty(len(known), dtype=object)
        edges[known], edges[added] = self._edges[kept], self._blank_data(new, new.keys[added])
        if not self._in_order:
            self._order_nodes(list(range(new.size)))

        # Each edge stands in a row of each end, in which the neighbours rise.
        (u, v), (cut_u, cut_v) = new.ends, (end[cut] for end in old.ends)
        rows, shift = self._rows, 0
        if new.directed:
            rows, shift = np.concatenate([rows, self._heard]), new.size
        row, other = np.concatenate([v + shift, u]), np.concatenate([u, v])
        if self._in_order and 4 * len(added) < len(edges):
            for a, b in ((cut_v + shift, cut_u), (cut_u, cut_v)):
                _for_each(delitem, rows[a].tolist(), b.tolist())
            # A new neighbour goes last, so those that should follow it are put in again.
            first, arcs = np.full(len(rows), new.size), np.append(added, added + len(edges))
            np.minimum.at(first, row[arcs], other[arcs])
            arcs = (other >= first[row]).nonzero()[0]
            held, others = rows[row[arcs]].tolist(), other[arcs].tolist()
            _for_each(dict.pop, held, others, repeat(None))
            _for_each(setitem, held, others, edges.take(arcs, mode="wrap").tolist())
        else:
            _for_each(dict.clear, rows)
            _for_each(setitem, rows[row].tolist(), other.tolist(), edges.tolist() * 2)
        self._cache.clear()
        self._edges, self._in_order = edges, True

    def _order_nodes(self, numbers: list[int]) -> None:
        """A node that was taken out and put back stands at the end."""
        if list(self.graph) != numbers:
            edges = list(self.graph.edges(data=True))
            self.graph.remove_nodes_from(numbers)
            self.graph.add_nodes_from((number, self._nodes[number]) for number in numbers)
            self.graph.add_edges_from(edges)
            self._find_dictionaries()

    def _blank_data(self, network: Network, keys: Ints) -> np.ndarray:
        """A dictionary for each new edge. In a dense graph, edges come back, and so do theirs."""
        shown = self._attributes
        if shown is None or shown.visible or network.size**2 > 20 * len(network.keys):
            return _dictionaries(len(keys))
        if self._spare is None:
            self._spare = np.full(network.size**2, None)
        new = keys[np.equal(self._spare[keys], None)]  # type: ignore[call-overload]
        self._spare[new] = _dictionaries(len(new))
        return self._spare[keys]

    def _find_dictionaries(self) -> None:
        """The graph's own dictionaries of each node: its attributes, and its edges out and in."""
        graph, nodes = self.graph, range(self._network.size)
        self._nodes = [graph.nodes[node] for node in nodes]
        self._rows = _adjacency_rows(graph, nodes)
        backwards = graph.reverse(copy=False) if isinstance(graph, nx.DiGraph) else graph
        self._heard, self._spare = _adjacency_rows(backwards, nodes), None
        self._cache.pop(_UNEDITED, None)

    def _data_of(self, u: Ints, v: Ints) -> np.ndarray:
        return np.fromiter(map(getitem, self._rows[u].tolist(), v.tolist()), object, len(u))

    def _edges_untouched(self) -> bool:
        # A call that raised half way has changed the counts, and not the cache.
        arcs = self._network.arc_count
        counted = len(self.graph) == len(self._nodes) and sum(map(len, self._rows)) == arcs
        unedited = counted and _UNEDITED in self._cache
        return unedited and list(map(_DISCREPANCY, self._data)) == self._discrepancy

    def _nodes_untouched(self) -> bool:
        # Lists compare by identity first, so this looks inside no array that is still ours.
        return (
            list(map(_STATE, self._nodes)) == self._values
            and [array.tobytes() for array in self._arrays] == self._bytes
        )

    def _has_only_ours(self) -> bool:
        return (
            self.graph.graph.keys() <= set(self._header.reserved["graph"])
            and sum(map(len, self._nodes)) == len(NODE_ATTRIBUTES) * len(self._nodes)
            and sum(map(len, self._data)) == len(self._data)
        )

    def _check_discrepancy(self) -> None:
        assert self._state is not None
        for (a, b), written in zip(self._state.edges.tolist(), self._discrepancy, strict=True):
            value = self.graph.get_edge_data(a, b, {}).get("discrepancy", written)
            if value is not written and not _equal(value, written):
                raise InputError(
                    f"the discrepancy of edge ({a}, {b}) was edited, but it is measured from the "
                    f"objectives; {_UNDO}"
                )

    def _read_nodes(self, start: MotionInput) -> MotionInput:
        state = {"position": start.position.copy(), "velocity": start.velocity.copy()}
        placed, header = start.placed.copy(), self._header
        for name in NODE_ATTRIBUTES:
            for node, original in enumerate(getattr(self._state, name)):
                value = self.graph.nodes[node].get(name, original)
                if _equal(value, original):
                    continue
                if name not in state:
                    raise InputError(
                        f"the {name} of particle {node} was edited, but only position and "
                        f"velocity can be assigned; {_UNDO}"
                    )
                state[name][node] = checked_vector(name, node, value, header.lower, header.upper)
                placed[node] = True
        return start._replace(position=state["position"], velocity=state["velocity"], placed=placed)


def _dictionaries(count: int) -> np.ndarray:
    return np.fromiter(({} for _ in range(count)), object, count)


def _adjacency_rows(graph: nx.Graph, nodes: range) -> np.ndarray:
    return np.fromiter(map(dict(graph.adjacency()).get, nodes), object, len(nodes))


def _for_each(function: Callable[..., Any], *arguments: Iterable[Any]) -> None:
    deque(map(function, *arguments), maxlen=0)


def _or_none(check: Callable[[], Any]) -> Any:
    """The result of a quick check. A missing entry or a user's own array makes it raise."""
    try:
        return check()
    except (KeyError, TypeError, ValueError):
        return None


def _equal(value: Any, original: Any) -> bool:
    try:
        return np.array_equal(np.asarray(value, dtype=float), original, equal_nan=True)
    except (TypeError, ValueError):
        return False


def amended(last: LiveState, edited: MotionInput) -> LiveState:
    """The last generation with the attributes that were set after it, on the edges that it had."""
    if edited.attributes is last.attributes:
        return last
    attributes = edited.attributes.on(last.network).recorded()
    if edited.network is not last.network:
        attributes = _with_cut_edges(attributes, last.attributes, edited.network)
    return last._replace(state=replace(last.state, attributes=attributes))


def _with_cut_edges(new: Attributes, old: Attributes, network: Network) -> Attributes:
    edges = dict(new.edges)
    for name, column in old.edges.items():
        if name in old.hidden:
            edges[name] = column
        elif (cut := ~network.has(column.rows)).any():
            gone = column._replace(rows=column.rows[cut], values=column.values[cut])
            parts = [gone, edges[name]] if name in edges else [gone]
            rows = np.concatenate([part.rows for part in parts])
            items, order = [item for part in parts for item in part.items()], rows.argsort()
            edges[name] = AttributeColumn.of(rows[order], [items[i] for i in order])
    return replace(new, edges=edges)


def checked_vector(name: str, particle: int, value: Any, lower: Floats, upper: Floats) -> Floats:
    """A position or a velocity that a user assigns."""
    what = f"the {name} of particle {particle}"
    try:
        vector = np.atleast_1d(np.array(value, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"expected {what} to be numbers, got {value!r:.60}") from error
    if vector.shape != lower.shape:
        raise InputError(f"expected {what} to have shape {lower.shape}, got {np.shape(value)}")
    if not (np.abs(vector) < 1e200).all():
        raise InputError(f"expected {what} to be finite, got {vector}")
    outside = (vector < lower) | (vector > upper)
    if name == "position" and outside.any():
        i = outside.argmax()
        raise InputError(
            f"{what} is out of bounds: variable {i + 1} is {vector[i]:g}, "
            f"and must be from {lower[i]:g} to {upper[i]:g}"
        )
    return vector
