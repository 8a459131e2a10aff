"""Run files of versions 1 and 2, as version 3. What they did not record is marked as unknown."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from swarmgraph._base import NO_ATTRIBUTES, Attributes
from swarmgraph._run._file._arrays import SHAPES, UNEDITED, UNKNOWN, Chunk, to_states
from swarmgraph._run._file._chunks import ChunkFile
from swarmgraph._run._header import Header, Progress
from swarmgraph._run._state import State
from swarmgraph.motions import FIPS, Leaders

_NEW_IN_3 = {
    *("evaluations", "messages", "particle", "active"),
    *("leaders", "moved_on", "node_count"),
}
_NEW_IN_2 = {"graph", "best_source"}
_MAX_BYTES = 10**10  # more than version 1 could be written with


def read_version1(
    file: ChunkFile, meta: dict[str, Any], header: Header
) -> tuple[list[State], Progress]:
    """The states and the progress of a file that holds each array whole, and no attributes."""
    if missing := {"invalid", "planned"}.difference(meta["progress"]):
        raise ValueError(f"its progress lack {min(missing)}")
    if (total := sum(member.size for member in file.zip.members.values())) > _MAX_BYTES:
        raise ValueError(f"it unpacks to {total / 1e9:,.1f} GB, past the limit of its version")
    arrays = {name: file.zip.read(name) for name in SHAPES.keys() - _NEW_IN_3 - _NEW_IN_2}
    count, size = len(arrays["generation"]), header.settings["size"]
    if arrays["edge_count"].shape != (count,) or (arrays["edge_count"] < 0).any():
        raise ValueError("a count is out of range")
    arrays |= {"graph": np.arange(count), "best_source": np.broadcast_to(UNKNOWN, (count, size))}
    attributes = NO_ATTRIBUTES
    if header.labels:
        attributes = attributes.with_nodes(label=np.array(header.labels, dtype=object))
    chunk = _upgraded(arrays, [attributes] * count, size, 0, _leaders(header, [arrays["leader"]]))
    invalid, planned = meta["progress"]["invalid"], meta["progress"]["planned"]
    return (
        to_states(chunk, file.layout),
        Progress(invalid=invalid, planned=planned, attributes_recorded=False),
    )


def upgrade_version2(file: ChunkFile, header: Header, progress: dict[str, Any]) -> None:
    """Have `file` upgrade its chunks as they are read, and upgrade `progress` in place."""
    extra = progress.pop("extra_evaluations")
    leaders = _leaders(header, (file.zip.read(f"{i:06}/leader") for i in range(file.chunks)))
    file.upgrade = partial(_version2_chunk, header.settings["size"], extra, leaders)


def _leaders(header: Header, arrays: Iterable[np.ndarray]) -> Leaders:
    """A motion that named no leader could not be told from one whose particles followed nobody."""
    if all(leader.max() < 0 for leader in arrays):
        return Leaders.UNKNOWN
    is_fips = (header.recipe["motion"] or {}).get("name") == FIPS.name
    return Leaders.BY_CONVENTION if is_fips else Leaders.NAMED


def _version2_chunk(size: int, extra: int, leaders: Leaders, file: ChunkFile, chunk: int) -> Chunk:
    arrays = {name: file.zip.read(f"{chunk:06}/{name}") for name in SHAPES.keys() - _NEW_IN_3}
    return _upgraded(arrays, file.read_values(f"{chunk:06}/attributes"), size, extra, leaders)


def _upgraded(
    arrays: dict[str, np.ndarray],
    attributes: Sequence[Attributes],
    size: int,
    extra_evaluations: int,
    leaders: Leaders,
) -> Chunk:
    """In those releases all particles were present, and evaluated, in every generation."""
    generation, graphs = arrays["generation"], len(arrays["edge_count"])
    shape, moved = (len(generation), size), generation > 0
    new = {
        "evaluations": size * (generation + 1) + extra_evaluations,
        "messages": np.where(moved, UNKNOWN, 0),
        "moved_on": np.where(moved, UNKNOWN, UNEDITED),
        "particle": np.broadcast_to(np.arange(size), shape),
        "active": np.broadcast_to(1, shape),
        "leaders": np.where(moved, leaders, Leaders.NAMED),
        "node_count": np.full(graphs, size),
    }
    return Chunk(arrays | new, attributes, [None] * graphs)
