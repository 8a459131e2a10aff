"""A run's generations side by side: as arrays, and as one table."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmgraph._base import Floats
from swarmgraph._run._header import Header
from swarmgraph._run._state import State

if TYPE_CHECKING:
    import pandas as pd

_MAPPED_BYTES = 100_000_000


def stacked(states: Sequence[State], name: str) -> Floats:
    """One array of every state, read-only. A large one lies in a temporary file."""
    last = getattr(states[-1], name)
    shape = (len(states), *last.shape)
    if len(states) * last.nbytes <= _MAPPED_BYTES:
        array = np.empty(shape)
        for row, state in zip(array, states, strict=True):
            row[...] = getattr(state, name)
        array.flags.writeable = False
        return array
    with tempfile.TemporaryFile() as file:
        for state in states:
            file.write(getattr(state, name).tobytes())
        file.flush()
        return np.asarray(np.memmap(file, last.dtype, "r", shape=shape))


def particle_table(states: Iterable[State], header: Header) -> pd.DataFrame:
    """A row for each state and particle."""
    import pandas as pd

    blocks = [(state.size, _columns(state, header)) for state in states]
    keys = list(dict.fromkeys(key for _, columns in blocks for key in columns))
    # The user's names for objectives and variables come first, then ours, then attributes.
    titles: dict[tuple[int, str], str] = {}
    for key in sorted(keys, key=lambda key: key[0]):
        titles[key] = key[1]
        while list(titles.values()).count(titles[key]) > 1:
            titles[key] += "_"
    return pd.DataFrame(
        {
            titles[key]: _joined(
                [columns.get(key, np.full(size, np.nan)) for size, columns in blocks]
            )
            for key in keys
        },
        copy=False,
    )


def _columns(state: State, header: Header) -> dict[tuple[int, str], np.ndarray]:
    size, network = state.size, state.network

    def named(rank: int, prefix: str, names: Sequence[str], table: Any) -> dict:
        return {(rank, prefix + name): column for name, column in zip(names, table, strict=True)}

    def variables(points: Floats) -> list[np.ndarray]:
        pairs = zip(points.T, header.integers, strict=True)
        return [column.astype(np.int64) if whole else column for column, whole in pairs]

    degrees = {(1, "degree"): network.degree}
    if state.directed:
        out = np.bincount(network.ends[0], minlength=size)
        degrees = named(
            1,
            "",
            ("degree", "in_degree", "out_degree"),
            (network.degree + out, network.degree, out),
        )
    columns = {
        (-1, "generation"): np.full(size, state.generation),
        (-1, "particle"): state.numbers,
        **named(0, "", header.objective_names, state.objectives.T),
        **named(0, "", header.variable_names, variables(state.position)),
        **named(1, "velocity_", header.variable_names, state.velocity.T),
        **named(1, "best_", header.objective_names, state.best_objectives.T),
        **named(1, "best_", header.variable_names, variables(state.best_position)),
        **degrees,
        **{(1, n): getattr(state, n) for n in ("violation", "crowding", "target_degree", "leader")},
    }
    for name, column in state.attributes.nodes.items():
        if name in state.attributes.hidden:
            continue
        kinds = "biuf" if len(column.rows) == size else "iuf"
        if column.values.ndim == 1 and column.values.dtype.kind in kinds:
            columns[2, name] = state.attributes.node(name, size)
        else:
            columns[2, name] = values = np.full(size, np.nan, dtype=object)
            values[column.rows] = np.fromiter(column.items(), dtype=object)
    return columns


def _joined(pieces: list[np.ndarray]) -> np.ndarray:
    # Joined with numbers, flags would turn into numbers.
    mixed = len({piece.dtype.kind == "b" for piece in pieces}) > 1
    return np.concatenate(pieces, dtype=object if mixed else None)
