"""Which generations are kept, and where: in memory while they are few, and then in a file."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from swarmgraph._base import InputError
from swarmgraph._run._file import (
    CAN_STAY_OPEN,
    CHUNK_BYTES,
    ChunkFile,
    Contents,
    Entry,
    RunWriter,
    StoredState,
    byte_size,
    fetched,
)
from swarmgraph._run._state import State

MAX_BYTES = 10**11
# Writing costs a quick swarm half its time again, so a run with no file waits for this much.
IN_MEMORY_BYTES = 200_000_000
_WORTH_A_LOOK_AT_THE_DISK = 10**9


class Recorder:
    """Keeps every `every`-th generation once the swarm has left it; 0 keeps none."""

    def __init__(self, every: int, entries: Iterable[Entry] = ()) -> None:
        self._every = every
        self._kept = list(entries)
        # The entries before this place are in a file.
        self._stored = sum(isinstance(entry, StoredState) for entry in self._kept)
        size = byte_size(fetched(self._kept[-1])) if self._kept else 0
        self._bytes, self.bytes_in_memory = (
            size * len(self._kept),
            size * (len(self._kept) - self._stored),
        )
        self._before: State | None = None
        self._spill: ChunkFile | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_spill": None, "_stored": 0, "bytes_in_memory": self._bytes}

    def keep(self, state: State) -> None:
        """Keep `state` if it is one of the chosen generations."""
        if not self._every or state.generation % self._every:
            return
        if self._kept and self._kept[-1].generation == state.generation:
            # Ctrl-C came between keeping a state and taking the step.
            self._kept.pop()
        size, self._before = byte_size(state, self._before), state
        self._kept.append(state)
        self._bytes += size
        self.bytes_in_memory += size

    def entries(self, latest: State) -> list[Entry]:
        """The kept generations up to `latest`, which ends the list."""
        again = bool(self._kept) and self._kept[-1].generation == latest.generation
        return [*self._kept[: len(self._kept) - again], latest]

    @property
    def is_large(self) -> bool:
        """Whether enough waits in memory to be worth moving to a run file."""
        return self.bytes_in_memory > CHUNK_BYTES * (1 if self._stored else 2)

    @property
    def is_in_file(self) -> bool:
        return bool(self._stored)

    def make_room(self, latest: State) -> None:
        """Move the kept states to a nameless temporary file, if they take too much memory."""
        if self._bytes > MAX_BYTES / 2:
            self.check_room(latest, 1)
        if self.bytes_in_memory > (CHUNK_BYTES if self._stored else IN_MEMORY_BYTES):
            file, self._spill = self._spill, None
            if file is None:
                file = ChunkFile(tempfile.TemporaryFile(), "the recording", temporary=True)  # noqa: SIM115
            new = file.add(map(fetched, self._kept[self._stored :]))
            self.move_to([*self._kept[: self._stored], *new])
            self._spill = file

    def move_to(self, stored: Sequence[Entry]) -> None:
        """Forget the kept states: `stored` says where they are in a file."""
        self._kept = list(stored[: len(self._kept)])
        self._stored, self.bytes_in_memory, self._spill = len(self._kept), 0, None

    def check_room(self, latest: State, steps: int, folder: Path | None = None) -> None:
        """Refuse `steps` more generations if their recording would not fit in `folder`."""
        if not self._every:
            return
        count = (latest.generation + steps) // self._every - latest.generation // self._every
        needed = count * byte_size(latest, self._before or latest)
        total, limit, what = self._bytes + needed, MAX_BYTES, "the limit is"
        if needed > _WORTH_A_LOOK_AT_THE_DISK:
            folder = Path(tempfile.gettempdir()) if folder is None else folder
            folder = next(place for place in (folder, *folder.parents) if place.exists())
            if (room := self._bytes + shutil.disk_usage(folder).free) < limit:
                limit, what = room, f"the limit, set by the free space in {folder}, is"
        if count and total > limit:
            raise InputError(
                f"the recording would take about {total / 1e9:,.1f} GB, and {what} "
                f"{limit / 1e9:,.3g} GB; keep fewer generations with record_every="
                f"{self._every * (int(total / max(limit, 1) * 2) + 1)} (--record-every)"
            )


class Checkpoints:
    """Saves a run as it grows. A large recording moves from memory into the file as it goes."""

    def __init__(
        self, writer: RunWriter, contents: Callable[[], Contents], recorder: Recorder, every: float
    ) -> None:
        self._writer, self._contents, self._recorder = writer, contents, recorder
        self._interval, self._due = every, 0.0

    def save_if_due(self) -> bool:
        """Save if the time has come or much is waiting, and say whether it did."""
        due = time.monotonic() >= self._due or (CAN_STAY_OPEN and self._recorder.is_large)
        if due:
            self.save()
        return due

    def save(self, *, last: bool = False) -> None:
        started = time.monotonic()
        stored = self._writer.save(*self._contents()[:3], last=last)
        if CAN_STAY_OPEN and (self._recorder.is_large or self._recorder.is_in_file):
            self._recorder.move_to(stored)
        elif last:
            self._writer.release()
        # A large swarm is slow to write, so it is written less often.
        taken = time.monotonic() - started
        self._due = started + (max(self._interval, 10 * taken) if self._interval else 0)
