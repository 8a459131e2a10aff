"""Generations in a file, a few megabytes of them to a chunk."""

from __future__ import annotations

import json
import struct
import zipfile
import zlib
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from tokenize import TokenError
from typing import IO, Any

import numpy as np

from swarmgraph._base import InputError
from swarmgraph._run._file._arrays import SHAPES, Chunk, Layout, to_chunk, to_states
from swarmgraph._run._file._values import Packer, Unpacker
from swarmgraph._run._file._zip import ArrayZip
from swarmgraph._run._state import State
from swarmgraph._run._states import StoredState, byte_size

CHUNK_BYTES = 4_000_000
# These hardly shrink, and would take most of the time.
_UNCOMPRESSED = ("position", "velocity", "costs")
# Other numbers shrink because they repeat the generation before, if compression sees that far back.
_WINDOW = 32_000
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, NotImplementedError),
    *(AttributeError, LookupError, TypeError, ValueError, MemoryError, RuntimeError, TokenError),
)


@contextmanager
def reporting_damage(name: object) -> Iterator[None]:
    """Turn whatever a damaged file causes into one clear error."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{name} is truncated or damaged: {error}") from error


class ChunkFile:
    """Adds states to a file, and reads them back."""

    layout: Layout
    upgrade: Callable[[ChunkFile, int], Chunk] | None = None  # reads an older version's chunk

    def __init__(self, stream: IO[bytes], name: object, temporary: bool = False) -> None:
        self.zip, self.name, self._compress = ArrayZip(stream), name, not temporary
        self.chunks = 0
        self._latest: OrderedDict[int, list[State]] = OrderedDict()

    def add(self, states: Iterable[State]) -> list[StoredState]:
        """Write states, and return where they are."""
        stored: list[StoredState] = []
        chunk: list[State] = []
        size = 0
        for state in states:
            size += byte_size(state, chunk[-1] if chunk else None)
            chunk.append(state)
            if size >= CHUNK_BYTES:
                stored += self._add_chunk(chunk)
                chunk, size = [], 0
        return stored + self._add_chunk(chunk) if chunk else stored

    def stored(self, chunk: int, generations: Iterable[int]) -> list[StoredState]:
        """Where the states of a chunk are."""
        read = self.read_chunk
        return [StoredState(number, read, chunk, row) for row, number in enumerate(generations)]

    def read_chunk(self, chunk: int) -> list[State]:
        if (states := self._latest.pop(chunk, None)) is None:
            # A reader often looks at two neighbouring generations.
            while len(self._latest) > 1:
                self._latest.popitem(last=False)
            with reporting_damage(self.name):
                stored = self.upgrade(self, chunk) if self.upgrade else self._read(chunk)
                states = to_states(stored, self.layout)
        self._latest[chunk] = states
        return states

    def write_values(self, name: str, value: Any) -> None:
        """Write a nested value as two members, of which the one called `name` comes last."""
        packer = Packer()
        text = json.dumps({"value": packer.pack(value), "shared": packer.shared})
        self.zip.write(f"{name}_arrays", packer.pool, self._compress)
        self.zip.write(name, np.frombuffer(text.encode(), dtype=np.uint8), self._compress)

    def read_values(self, name: str) -> Any:
        tree = json.loads(self.zip.read(name).tobytes())
        return Unpacker(tree["shared"], self.zip.read(f"{name}_arrays")).unpack(tree["value"])

    def _read(self, chunk: int) -> Chunk:
        arrays = {name: self.zip.read(f"{chunk:06}/{name}") for name in SHAPES}
        return Chunk(arrays, *self.read_values(f"{chunk:06}/attributes"))

    def _add_chunk(self, states: list[State]) -> list[StoredState]:
        if not (chunk := self.chunks):
            self.layout = Layout.of(states[0], temporary=not self._compress)
        self.chunks += 1
        arrays, *values = to_chunk(states, self.layout)
        for name, array in arrays.items():
            far_apart = array.dtype.kind == "f" and array.nbytes > _WINDOW * len(states)
            slow = name in _UNCOMPRESSED or far_apart
            self.zip.write(f"{chunk:06}/{name}", array, self._compress and not slow)
        self.write_values(f"{chunk:06}/attributes", values)
        return self.stored(chunk, [state.generation for state in states])
