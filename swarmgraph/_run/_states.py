"""The recorded generations of a run, in memory or in a file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

from swarmgraph._run._state import State, read_only


@dataclass(frozen=True, slots=True, eq=False)
class StoredState:
    """Where a state lies in a file."""

    generation: int
    read_chunk: Callable[[int], list[State]]
    chunk: int
    row: int

    def read(self) -> State:
        return self.read_chunk(self.chunk)[self.row]

    def __deepcopy__(self, memo: dict[int, Any]) -> StoredState:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # An open file cannot be sent, so the state itself goes.
        return fetched, (self.read(),)


Entry = State | StoredState


def fetched(entry: Entry) -> State:
    """The state, read from its file if it is there."""
    return entry.read() if isinstance(entry, StoredState) else entry


class States(Sequence[State]):
    """States in order, with read-only arrays. Those in a file are read when they are asked for."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = tuple(entries)
        self._views: dict[State, State] = {}

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[State]:
        return map(self._state, self.entries)

    @overload
    def __getitem__(self, index: int) -> State: ...
    @overload
    def __getitem__(self, index: slice) -> States: ...
    def __getitem__(self, index: int | slice) -> State | States:
        if isinstance(index, slice):
            return States(self.entries[index])
        return self._state(self.entries[index])

    def _state(self, entry: Entry) -> State:
        if isinstance(entry, StoredState):
            return entry.read()
        if entry not in self._views:
            self._views[entry] = entry.with_arrays(read_only)
        return self._views[entry]


def byte_size(state: State, before: State | None = None) -> int:
    """About how much `state` adds to a recording that ends with `before`."""
    size, dimensions = state.position.shape
    total = 2_000 + 8 * size * (3 * dimensions + 2 * len(state.signs) + 5)
    total += state.solutions.nbytes + state.front_costs.nbytes
    pairs, attributes = state.edge_list.pairs, state.attributes
    if pairs is not None and (before is None or state.edge_list is not before.edge_list):
        total += pairs.nbytes
    if state.edited is not None and state.edited.pairs is not None:
        total += state.edited.pairs.nbytes + getattr(state.edited.weights, "nbytes", 0)
    if attributes and (before is None or attributes is not before.attributes):
        old = [] if before is None else [before.attributes.nodes, before.attributes.edges]
        held = {id(column) for columns in old for column in columns.values()}
        for column in (*attributes.nodes.values(), *attributes.edges.values()):
            if id(column) not in held:
                total += column.rows.nbytes + column.values.nbytes * (
                    10 if column.values.dtype == object else 1
                )
        total += sum(getattr(value, "nbytes", 100) for value in attributes.graph.values())
    return total
