"""A user's table, from a file or a DataFrame: which column is which, and starting points."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarmgraph._base import Floats, InputError, PathLike, notice, read_text
from swarmgraph._formats import (
    Numbers,
    Row,
    bare_title,
    cut_rows,
    find_header,
    fold,
    is_failed,
    match_columns,
    number,
    read_rows,
)
from swarmgraph.problems._problem import Problem

_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average", re.IGNORECASE)

# The column of each name that a table has.
Columns = Mapping[str, int]
# Every generation is told under the same titles.
_match_columns = lru_cache(maxsize=8)(match_columns)


class Table(NamedTuple):
    """Cells under titles. A file's cells are text, and a DataFrame's are what it held."""

    source: str  # the file, or the argument that the DataFrame was given as
    header: list[str]
    cells: NDArray[Any]
    width: int  # Any columns after so many are the named levels of a DataFrame's index.
    lines: list[int] | None = None  # of each row, in a file
    delimiter: str = ","
    shuffled: bool = False  # whether a DataFrame's index numbers the rows in another order

    def place(self, row: int) -> str:
        """How a message refers to a row."""
        if self.lines is None:
            return f"{self.source}, row {row + 1}"
        return f"{self.source}, line {self.lines[row]}"

    def find(self, names: Iterable[str]) -> Columns:
        """The columns of those `names` that are there, whatever their letter case and unit."""
        matches = _match_columns(tuple(self.header), tuple(names))
        for name, columns in matches.items():
            if len(columns) > 1:
                raise self.not_one(name, len(columns))
        return {name: columns[0] for name, columns in matches.items() if columns}

    def by_name(self, names: Sequence[str], found: Columns) -> bool:
        """Whether the table has `names`; if not, its columns stand for them in order.

        Only a DataFrame can be read in order, and only if none of its titles says otherwise.
        `found` has the columns of all the names that mean something to the caller.
        """
        missing = [name for name in names if name not in found]
        if not missing:
            return True
        if self.lines is not None:
            raise self.not_one(missing[0], 0)
        places = {name: i for i, name in enumerate(names)}
        misplaced = any(i < self.width and places.get(name) != i for name, i in found.items())
        if misplaced or self.mentions_another(names):
            raise self.not_in_order(names)
        return False

    def mentions_another(self, names: Sequence[str]) -> bool:
        """Whether a title such as ``total_cost`` holds one of `names`, and not its place's."""
        places: dict[str, set[int]] = {}
        for i, name in enumerate(names):
            places.setdefault(bare_title(name), set()).add(i)
        for i, title in enumerate(self.header[: self.width]):
            parts = words(title)
            phrases = ("".join(parts[a:b]) for a, b in combinations(range(len(parts) + 1), 2))
            mentioned = {place for phrase in phrases for place in places.get(phrase, ())}
            if mentioned and i not in mentioned:
                return True
        return False

    def numbers(self, columns: Sequence[int]) -> Floats:
        """Some columns as numbers, with NaN for a cell that is empty, missing or failed."""
        cells = self.cells[:, list(columns)]
        if cells.dtype.kind in "fiub":
            return cells.astype(float, order="C")
        cells = cells.astype(object)
        if self.delimiter != ";":  # where even 1.200 can be read in two ways
            with suppress(TypeError, ValueError):
                return cells.astype(float, order="C")
        numbers = Numbers(texts := _texts(cells), self.delimiter)
        if numbers.doubtful:
            # The other columns may show which mark the table has for decimals.
            whole = Numbers(everywhere := _texts(self.cells), self.delimiter)
            if not whole.doubtful and not whole.grouped:
                numbers, texts = whole, everywhere
        # No guess makes a value a thousand times larger, or takes the only commas for decimals.
        unclear = {numbers.grouped, Numbers(text for text in texts if "," in text).doubtful}
        values = np.empty(cells.shape)
        for (i, j), cell in np.ndenumerate(cells):
            value = numbers.value(str(cell))
            try:
                if str(cell) in unclear:
                    raise ValueError(cell)
                values[i, j] = float(cell if value is None else value)
            except (TypeError, ValueError):
                is_doubtful = str(cell) == numbers.doubtful
                hint = ", or add a 0 at the end if these are decimals" if is_doubtful else ""
                raise InputError(
                    f"{self.place(i)}: cannot read {cell!r:.40} under {self.header[columns[j]]}; "
                    f"write a plain number, with no unit or thousands separator{hint}"
                ) from None
        if numbers.doubt:
            notice(f"{self.source}: {numbers.doubt}")
        return values

    def not_one(self, name: str, count: int) -> InputError:
        return InputError(
            f"{self.source} has {count or 'no'} columns called {name!r}; its header is "
            f"{', '.join(self.header):.200}"
        )

    def not_in_order(self, names: Sequence[str]) -> InputError:
        return InputError(
            f"expected {self.source} to have the columns {', '.join(names):.200}, got "
            f"{', '.join(self.header):.200}; to take them in their order, pass a plain array"
        )


def _texts(cells: NDArray[Any]) -> list[str]:
    return [cell for cell in cells.flat if isinstance(cell, str)]


def as_table(given: Any, source: str) -> Table | None:
    """A DataFrame or a Series as a table; None for what has no labels, such as an array."""
    if isinstance(given, Table):
        return given
    is_pandas = hasattr(given, "iloc")
    if is_pandas and given.ndim == 1:
        # A Series keeps its name through arithmetic, so the name says nothing.
        header, cells = [""], given.to_numpy()[:, None]
    elif header := list(map(str, getattr(given, "columns", ()))):
        cells = given.to_numpy() if is_pandas else np.asarray(given)
    else:
        return None
    width = len(header)
    for level, name in enumerate(given.index.names if is_pandas else ()):
        if name is not None and str(name) not in header:
            header.append(str(name))
            labels = np.asarray(given.index.get_level_values(level), dtype=object)
            cells = np.column_stack([cells, labels])
    index = np.asarray(given.index if is_pandas else ())
    shuffled = index.dtype.kind in "iu" and bool((index[1:] < index[:-1]).any())
    return Table(source, header, cells, width, shuffled=shuffled)


def read_table(path: PathLike, names: Sequence[str], fewest: Sequence[str] = ()) -> Table:
    """The table in a file whose header has most of `names`.

    A file with no header must have just those columns, or just the `fewest` of them.
    """
    text = read_text(path)
    rows, delimiter, top = _rows_and_header(text, path, names)
    if top is not None:
        header, rows = rows[top].cells, rows[top + 1 :]
    else:
        rows, delimiter = _rows_of_numbers(text, path)
        width = len(rows[0].cells) if rows else 0
        header = list(fewest if fewest and width != len(names) else names)
        if width != len(header):
            raise InputError(
                f"{path} needs a header that names {', '.join(header):.200}, or else just "
                f"{len(header)} columns of numbers"
            )
    kept = []
    for line, cells in rows:
        if cells == header:
            continue
        if cells[0].startswith(("#", "```")) and not is_failed(cells[0].upper()):
            if any(number(cell) is not None for cell in cells[1:]) and delimiter != " ":
                notice(f"{path}, line {line}: this row starts with #, and is left out as a comment")
        elif _SUMMARY.fullmatch(next(filter(None, cells)).rstrip(":")):
            notice(f"{path}, line {line}: this row sums up the others, and is left out")
        elif len(cells) > len(header):
            raise InputError(f"{path}, line {line}: {len(cells)} cells under {len(header)} columns")
        else:
            kept.append(Row(line, cells + [""] * (len(header) - len(cells))))
    if not kept:
        raise InputError(f"{path} has a header but no rows")
    block = np.array([row.cells for row in kept], dtype=object)
    return Table(str(path), header, block, len(header), [row.line for row in kept], delimiter)


def _rows_and_header(
    text: str, path: PathLike, names: Sequence[str]
) -> tuple[list[Row], str, int | None]:
    """The rows, their delimiter, and the place of the header if there is one."""
    lines = text.split("\n")
    # Searching further takes longer than all the rest, and no row can have more than all names.
    with suppress(InputError):
        first, delimiter = read_rows(lines[0], path, names)
        is_header = first and all(match_columns(first[0].cells, names).values())
        if is_header and delimiter != " ":
            return list(cut_rows(lines, delimiter, path)), delimiter, 0
    rows, delimiter = read_rows(text, path, names)
    return rows, delimiter, find_header(rows, names)


def _rows_of_numbers(text: str, path: PathLike) -> tuple[list[Row], str]:
    """The rows of a file with no header, and the delimiter that makes the first all numbers."""
    for delimiter in "\t;|, ":
        with suppress(InputError):
            rows = list(cut_rows(text.split("\n"), delimiter, path))
            first = rows[0].cells if rows else []
            if first and None not in map(Numbers(first).value, first):
                return rows, delimiter
    return [], ","


def words(title: str) -> list[str]:
    """The words of a title, as `fold` gives them. A capital after a small letter starts one."""
    return list(map(fold, re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", title)))


def read_positions(given: Any, problem: Problem, titles: Sequence[str] = ()) -> Floats:
    """The points (k, D) in a file, a DataFrame or an array, checked against the bounds.

    An array's columns may have `titles`, as those of an earlier run do.
    """
    names = problem.variable_names
    table: Table | None
    if isinstance(given, str | os.PathLike):
        table = read_table(given, names)
    elif len(titles) == len(names):
        table = Table("positions", list(titles), given, len(titles))
    else:
        is_one_row = hasattr(given, "iloc") and given.shape == (len(names),)
        table = as_table(given.to_frame().T if is_one_row else given, "positions")
    if table is not None and table.by_name(names, found := table.find(names)):
        further = ["x0", f"x{len(names) + 1}"] if names[-1] == f"x{len(names)}" else []
        for name in sorted(table.find([*names, *further]).keys() - found.keys()):
            excess = f"{table.source} has more variables than the {len(names)} of {problem.name}"
            if table.lines is not None and name != "x0":
                raise InputError(excess)
            notice(f"{excess}; {name} is left out")
        given = table.numbers([found[name] for name in names])

    points = _as_points(given, len(names))
    for row, i in np.argwhere(~((points >= problem.lower) & (points <= problem.upper)))[:1]:
        value, low, high = (float(v[i]) for v in (points[row], problem.lower, problem.upper))
        if table is None or table.lines is None:
            raise InputError(
                f"row {row + 1} of positions is out of bounds: {names[i]} is {value:.15g}, "
                f"and must be from {low:.15g} to {high:.15g}"
            )
        fault = (
            "has no value" if np.isnan(value) else f"is {value}, outside its bounds {low} to {high}"
        )
        raise InputError(f"{table.place(row)}: {names[i]} {fault}")
    return points


def _as_points(given: Any, dimensions: int) -> Floats:
    try:
        points = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError(
            f"positions must be a table of numbers, a Run or a file, got {given!r:.60}"
        ) from None
    shape = points.shape
    if points.ndim < 2 and dimensions in (points.size, 1):
        points = points.reshape(-1, dimensions)
    if points.ndim != 2 or points.shape[1] != dimensions or not len(points):
        raise InputError(
            f"expected positions of shape (k, {dimensions}), a row for each point, got {shape}"
        )
    return points
