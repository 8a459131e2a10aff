"""Recognising the header of an edge list."""

import re
from dataclasses import dataclass

from swarmgraph.topologies._reading._rows import Row, number
from swarmgraph.topologies._reading._source import Source, option, some

# Titles and notes above a table take no more rows than this.
PREAMBLE = 20

_STEMS = ("node", "vertex", "id", "name", "particle", "person", "v", "n")
_PAIRS = (
    ("source", "target"),
    ("from", "to"),
    *((a, b) for a in ("source", "src", "origin") for b in ("destination", "dest", "dst", "tgt")),
    *((stem + a, stem + b) for stem in _STEMS for a, b in ("12", "ab", "ij")),
    ("源", "目标"),
    ("起点", "终点"),
    ("node", "neighbour"),
    ("node", "neighbor"),
    ("ego", "alter"),
    ("tail", "head"),
    ("start", "end"),
    ("u", "v"),
    ("i", "j"),
)


@dataclass(frozen=True)
class Heading:
    """Where an edge list's data start, what its columns are called, and which are the ends."""

    start: int
    titles: list[str] | None = None
    ends: tuple[int, int] = (0, 1)


def word(title: str) -> str:
    """A title without letter case, punctuation or a remark in brackets."""
    return re.sub(r"\(.*\)|[\W_]+", "", title.casefold())


def named_heading(source: Source, rows: list[Row]) -> Heading | None:
    """A header that calls two columns source and target, or the like."""
    if source.header is False:
        return None
    for start, row in enumerate(rows[:PREAMBLE], 1):
        exact = [word(cell) for cell in row.cells[:100]]
        loose = [re.sub(r"(?<=..)(node)?(id|name)?$", "", title, count=1) for title in exact]
        for words in (exact, loose):
            for first, second in _PAIRS:
                if first in words and second in words:
                    ends = words.index(first), words.index(second)
                    if _is_header(source, row, ends, rows[start:]):
                        return Heading(start, row.cells, ends)
    return None


def _is_header(source: Source, row: Row, ends: tuple[int, int], below: list[Row]) -> bool:
    """Nodes may be called u and v too, and a title may read "From work to home"."""
    titles = {row.cells[k] for k in ends}
    if titles & {cell for other in below if other.cells != row.cells for cell in other.cells}:
        return source.header is True
    width = max((len(other.cells) for other in below[:PREAMBLE]), default=len(row.cells))
    return max(ends) < width and (
        len(row.cells) <= width or sorted(ends) == [0, 1] or word(row.cells[ends[0]]) == "source"
    )


def unnamed_heading(source: Source, rows: list[Row]) -> Heading:
    """Decide whether the first of `rows` is an edge or a header in the user's own words."""
    first, below = rows[0], [row for row in rows[1:] if len(row.cells) > 1]
    if source.header is False or not (source.header or _differs(source, first, below)):
        return Heading(0)
    # pandas and R write the row numbers under an empty title.
    ends = (0, 1) if first.cells[0] or len(first.cells) < 3 else (1, 2)
    if not source.header or len(first.cells) > ends[1] + 1:
        source.note(
            f"took this line for a header, and its columns {some(first.cells[k] for k in ends)} "
            "for the ends of the edges; to choose others, call them Source and Target",
            first.line,
        )
    return Heading(1, first.cells, ends)


def _differs(source: Source, first: Row, below: list[Row]) -> bool:
    if not below or len(first.cells) < 2:
        return False
    if not first.cells[0]:
        return True
    labels = {cell for row in below for cell in row.cells[:2]}
    numeric = [number(cell) is not None for cell in first.cells]
    if all(numeric[:2]):
        if not _is_frame_header(first, below) and not _is_count(first, below, labels):
            return False
        doubt = "a header or the counts of nodes and edges"
    elif labels & set(first.cells[:2]) or any(numeric):
        return False
    elif any(_holds_numbers(below, column) for column in range(len(first.cells))):
        return True
    else:
        doubt = "a header, since no other line has these names"
    raise source.error(
        f"{some(first.cells)} may be an edge, or {doubt}; {option('header', True, False)}",
        first.line,
    )


def _holds_numbers(rows: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows[:1000] if column < len(row.cells)]
    return sum(number(cell) is not None for cell in cells) > 0.8 * len(cells)


def _is_frame_header(first: Row, below: list[Row]) -> bool:
    """pandas calls unnamed columns 0 and 1, which stands out only above words."""
    numbered = first.cells == [str(k) for k in range(len(first.cells))]
    return numbered and all(number(cell) is None for row in below for cell in row.cells[:2])


def _is_count(first: Row, below: list[Row], labels: set[str]) -> bool:
    nodes, edges = map(number, first.cells[:2])
    highest = max(number(label) or 0 for label in labels)
    return len(first.cells) == 2 and edges == len(below) > 2 and (nodes or 0) >= highest
