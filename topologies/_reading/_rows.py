"""Cutting a table's text into rows of cells, whatever separates them."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from swarmgraph._network import MAX_EDGES
from swarmgraph._text import from_cell
from swarmgraph.topologies._reading._source import Source, option

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 400
_PADDING = " \t\xa0\u200b\u3000"
_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_COMMENT = re.compile(r'"?(?:[#%]|//)')
_PLAIN_COMMENT = re.compile(r'"?(?:[#%]+|//)(?:\s|$)')
# A trailing comment, or the attributes that `nx.write_edgelist` appends.
_TAIL = re.compile(r"\s(?:#\s.*|\{.*\})\s*$")
_WEIGHT_IN_TAIL = re.compile(r"""['"]weight['"]: (?:np\.\w+\()?([-+.0-9eE]+)""")
_ARROWS = frozenset(("->", "--", "<->", "-", "→"))


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty cells at the end


@dataclass(frozen=True)
class Rows:
    """The rows that are not blank. A space as `delimiter` stands for any run of white space."""

    rows: list[Row]
    delimiter: str


def number(cell: str) -> float | None:
    """A cell's value, with a decimal point or comma; None if it is not a finite number."""
    value = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan
    return value if math.isfinite(value) else None


def split(source: Source) -> Rows:
    """Find the delimiter and cut the text by it, leaving out blank lines and comments."""
    text, delimiter = source.text, source.delimiter
    if text.count("\n") > 2 * MAX_EDGES:
        raise source.error(f"too many lines: the limit for a graph is {MAX_EDGES:,} edges")
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() - 1 :], delimiter or hint[1]
    lines = text.split("\n")
    if not delimiter:
        content = (line for line in lines if line.strip() and not _COMMENT.match(line.lstrip()))
        delimiter = _delimiter(list(islice(content, _SAMPLE_LINES)))
    rows = _without_comments(source, list(_cut(source, lines, delimiter)))
    if not rows:
        raise source.error("there is nothing but comments and blank rows")
    # A sheet whose table does not start in the first column.
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    return Rows([Row(line, cells[margin:]) for line, cells in rows] if margin else rows, delimiter)


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "q", _TAIL.sub("", line)).strip(" ") for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in _DELIMITERS}
    # A title may hold a comma where the table does not, so near ties go to the rarer mark.
    most = max(counts.values())
    best = next(mark for mark, count in counts.items() if count >= max(most - 2, 0.6 * most))
    spaced = sum(best not in line and len(line.split()) > 1 for line in bare[1:])
    if counts[best] <= spaced:
        return " "
    commas = [line.split() for line in bare if "," in line]
    return " " if best == "," and all(map(_has_decimal_commas, commas[-20:])) else best


def _has_decimal_commas(words: list[str]) -> bool:
    return (
        len(words) > 2
        and all(number(word) is not None for word in words[2:])
        and ("," not in words[1] or all(number(word) is not None for word in words[1:]))
    )


def _cut(source: Source, lines: list[str], delimiter: str) -> Iterator[Row]:
    spaced = delimiter == " "
    # The reader needs line ends, to keep those inside quotes.
    stream: Iterable[str] = (
        "\n" if _PLAIN_COMMENT.match(line) else f"{_spaced(line) if spaced else line}\n"
        for line in lines
    )
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip(_PADDING) for cell in raw]
            if "'" in lines[line - 1] or reader.line_num > line:
                cells = list(map(from_cell, cells))
            while cells and not cells[-1]:
                cells.pop()
            if cells and cells[-1].endswith("\n") and reader.line_num == len(lines):
                raise source.error("a quotation mark is never closed", line)
            if len(cells) >= 3 and spaced and cells[1] in _ARROWS and len(cells) <= 4:
                del cells[1]
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise source.error(
            f"a quotation mark is never closed, or the separator is not {delimiter!r}; "
            f"to name another, {option('delimiter', ';')}",
            line,
        ) from None


def _spaced(line: str) -> str:
    if tail := _TAIL.search(line):
        weight = _WEIGHT_IN_TAIL.search(tail[0])
        line = line[: tail.start()] + (f" {weight[1]}" if weight else "")
    return " ".join(line.split())


def _without_comments(source: Source, rows: list[Row]) -> list[Row]:
    """Drop rows such as "#3,4", unless the mark also starts labels, as it does hashtags."""
    marked = [row for row in rows if _COMMENT.match(row.cells[0])]
    if not marked or any(cell.startswith("#") for row in rows for cell in row.cells[1:2]):
        return rows
    # A first column headed "#" numbers the rows.
    marked = [row for row in marked if row.cells[0] != "#" or len(row.cells) == 1]
    lines = {row.line for row in marked}
    kept = [row for row in rows if row.line not in lines]
    width = len(kept[-1].cells) if kept else 0
    if doubtful := [row for row in marked if len(row.cells) == width > 1]:
        source.note(
            f"lines that start like {doubtful[0].cells[0][:30]!r} were skipped as comments",
            doubtful[0].line,
        )
    return kept
