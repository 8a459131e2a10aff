"""Turning values stored by generation into values stored by node or edge, in bounded memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

import numpy as np

from swarmgraph._base import Floats, Ints, run_starts
from swarmgraph.analysis._export._columns import Column, Scalar, common_kind

_BLOCK_VALUES = 200_000


class Block(NamedTuple):
    """Rows sorted by key and then by step, which counts the generations in the file."""

    keys: Ints
    steps: Ints
    values: Floats  # (rows, columns); NaN where missing, and for text its place in `texts`


class _Written(NamedTuple):
    offset: int
    rows: int
    kinds: dict[int, type]  # of the columns that it has, by their place


class ScratchTable:
    """Keeps the nodes or the edges of one generation after another in `file`, then regroups them.

    A key divided by `stride` is one of `size` nodes, and all keys of a node are in one block.
    """

    def __init__(self, file: IO[bytes], size: int, stride: int) -> None:
        self._file = file
        self._stride = stride
        self._load = np.zeros(size, dtype=np.int64)
        self._written: list[_Written] = []
        self._places: dict[str, int] = {}
        self._kinds: list[set[type]] = []
        self._codes: dict[str, int] = {}
        self.texts: list[str] = []

    @property
    def columns(self) -> list[tuple[str, type]]:
        """Each column's name, and the type that holds all its values."""
        return list(zip(self._places, map(common_kind, self._kinds), strict=True))

    def add(self, keys: Ints, columns: Sequence[Column]) -> None:
        """Take the next generation: sorted keys, and columns with a value for each."""
        kinds, values = {}, np.empty((len(keys), len(columns)))
        for k, column in enumerate(columns):
            place = self._places.setdefault(column.name, len(self._places))
            if place == len(self._kinds):
                self._kinds.append(set())
            values[:, k] = self._coded(column.values) if column.kind is str else column.values
            kinds[place] = column.kind
            if not np.isnan(values[:, k]).all():
                self._kinds[place].add(column.kind)
        if self._written and [*kinds.items()] == [*self._written[-1].kinds.items()]:
            kinds = self._written[-1].kinds  # One copy serves a long run.
        self._written.append(_Written(self._file.tell(), len(keys), kinds))
        self._file.write(keys.astype(np.int64).tobytes() + values.tobytes())
        self._load += np.bincount(keys // self._stride, minlength=len(self._load))

    def blocks(self) -> Iterator[Block]:
        """All that was added, a range of keys at a time."""
        final = [kind for _, kind in self.columns]
        firsts = run_starts(self._load.cumsum() * (len(final) + 1) // _BLOCK_VALUES)
        bounds = np.append(np.flatnonzero(firsts), len(self._load)) * self._stride
        cuts = [
            self._read(part.offset, part.rows, np.int64).searchsorted(bounds)
            for part in self._written
        ]
        for block in range(len(bounds) - 1):
            spans = [cut[block : block + 2].tolist() for cut in cuts]
            keys, values = zip(
                *map(self._rows, self._written, spans, [final] * len(spans)), strict=True
            )
            steps = np.repeat(np.arange(len(keys)), [len(part) for part in keys])
            joined = np.concatenate(keys)
            if len(joined):
                order = joined.argsort(kind="stable")
                yield Block(joined[order], steps[order], np.concatenate(values)[order])

    def _rows(self, part: _Written, span: list[int], final: list[type]) -> tuple[Ints, Floats]:
        first, count, width = span[0], span[1] - span[0], len(part.kinds)
        keys = self._read(part.offset + 8 * first, count, np.int64)
        stored = self._read(part.offset + 8 * (part.rows + first * width), count * width, float)
        values = np.full((count, len(final)), np.nan)
        values[:, list(part.kinds)] = stored.reshape(count, width)
        for place, kind in part.kinds.items():
            if final[place] is str and kind is not str:  # It turned out to hold text as well.
                numbers = values[:, place].tolist()
                values[:, place] = self._coded([kind(x) if x == x else None for x in numbers])
        return keys, values

    def _read(self, offset: int, count: int, dtype: type) -> np.ndarray:
        self._file.seek(offset)
        return np.frombuffer(self._file.read(8 * count), dtype=dtype)

    def _coded(self, values: Sequence[Scalar | None]) -> list[float]:
        texts = [None if value is None else str(value) for value in values]
        for text in texts:
            if text is not None and text not in self._codes:
                self._codes[text] = len(self.texts)
                self.texts.append(text)
        return [np.nan if text is None else self._codes[text] for text in texts]
