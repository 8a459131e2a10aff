"""Recognising and reading adjacency matrices."""

import re
from dataclasses import dataclass

import numpy as np

from swarmgraph._network import check_edge_count
from swarmgraph._types import Floats
from swarmgraph.topologies._reading._draft import Draft
from swarmgraph.topologies._reading._rows import Row, number
from swarmgraph.topologies._reading._source import Source, option, some

_WORDS = {"": 0.0, "-": 0.0, "false": 0.0, "true": 1.0}


@dataclass(frozen=True)
class Matrix:
    """A square block of cells, with the names along its sides if it has any."""

    rows: list[Row]  # without their names
    row_names: list[str] | None = None
    column_names: list[str] | None = None


def find_matrix(source: Source, rows: list[Row]) -> Matrix | None:
    """The matrix that `rows` hold; None if they are better read as a list."""
    matrix = _framed(source, rows) or _square(source, rows)
    if matrix is None:
        if source.format == "matrix" or (source.format is None and _is_broken_matrix(rows)):
            raise _not_square(source, rows)
        return None
    if source.format == "matrix" or (matrix.row_names and matrix.column_names):
        return matrix
    size = len(matrix.rows)
    if not _is_numeric(matrix.rows, share=0.8):
        return None
    diagonal = [_value(row.cells[k]) for k, row in enumerate(matrix.rows) if k < len(row.cells)]
    values = {_value(cell) for row in matrix.rows for cell in row.cells}
    as_matrix = not any(diagonal) or values <= {0, 1}
    body = rows[1:] if matrix.column_names and number(matrix.column_names[0]) is None else rows
    pairs = {frozenset(row.cells[:2]) for row in body}
    as_edges = len(pairs) == len(body) and all(len(pair) == 2 for pair in pairs)
    if size > 3 and (as_matrix or _is_symmetric(matrix)):
        return matrix
    if as_matrix != as_edges:
        return matrix if as_matrix else None
    if size <= 3 and (matrix.row_names or matrix.column_names) and not as_matrix:
        return None
    raise source.error(
        f"these {len(rows)} rows may be a matrix or a list of edges; "
        f"{option('format', 'matrix', 'edges')}"
    )


def read_matrix(source: Source, matrix: Matrix) -> Draft:
    """Every entry that is not zero is an edge."""
    size = len(matrix.rows)
    values = _values(source, matrix)
    names = matrix.row_names or matrix.column_names or [str(k) for k in range(size)]
    if matrix.column_names and set(matrix.column_names) == set(names):
        place = {name: k for k, name in enumerate(matrix.column_names)}
        values = values[:, [place[name] for name in names]]
    draft = Draft(source)
    for name, row in zip(names, matrix.rows, strict=True):
        draft.add_node(name, {}, row.line)
    linked = values != 0
    triangular = not np.triu(linked, 1).any() or not np.tril(linked, -1).any()
    draft.directed = not triangular and not np.array_equal(linked, linked.T)
    weighted = not np.isin(values, (0, 1)).all()
    if weighted:
        source.note("every entry other than 0 is an edge, whatever its size")
    first, second = np.nonzero(np.triu(linked | linked.T))
    check_edge_count(len(first), str(source.path))
    weights = np.where(linked, values, values.T)[first, second].tolist()
    for i, j, weight in zip(first.tolist(), second.tolist(), weights, strict=True):
        draft.add_edge(names[i], names[j], {"weight": weight} if weighted else {})
    return draft


def _framed(source: Source, rows: list[Row]) -> Matrix | None:
    """Names along the top and down the side. Blank cells count as 0, so rows may be short."""
    top, size = rows[0].cells, len(rows) - 1
    if source.header is False or size < 2 or len(top) not in (size, size + 1):
        return None
    columns, names = top[-size:], [row.cells[0] for row in rows[1:]]
    body = [Row(row.line, row.cells[1:]) for row in rows[1:]]
    if len(set(names)) < size or max(len(row.cells) for row in body) > size:
        return None
    # Without a corner cell, only full rows show that the first column is names.
    if len(top) == size and any(len(row.cells) < size for row in body):
        return None
    # R puts V or X before a column's number.
    same = set(columns) == set(names) or [re.sub("^[VX]", "", name) for name in columns] == names
    if same and (size > 2 or not top[0] or _is_numeric(body)) and _is_numeric(body, share=0.8):
        corner_is_data = len(top) > size and top[0] not in ("", "0") and number(top[0]) is not None
        return None if corner_is_data else Matrix(body, names, columns)
    if not top[0] and size > 2 and _is_numeric(body):
        # pandas numbers the rows of a frame that names only its columns.
        if names == [str(k) for k in range(size)]:
            return Matrix(body, None, columns) if size > 3 or _is_binary(body) else None
        odd = sorted(set(columns) ^ set(names))
        raise source.error(f"the matrix's rows and columns name different nodes: {some(odd)}")
    return None


def _square(source: Source, rows: list[Row]) -> Matrix | None:
    """Names on one side at most."""
    size, widths = len(rows), {len(row.cells) for row in rows}
    top, side = rows[0].cells, [row.cells[0] for row in rows]
    if widths == {size} and not source.header and _is_numeric(rows[:1], share=0.5):
        return Matrix(rows)
    if widths == {size - 1} and source.header is not False and _are_names(source, top):
        return Matrix(rows[1:], None, top)
    if widths == {size + 1} and not source.header and _are_names(source, side):
        return Matrix([Row(row.line, row.cells[1:]) for row in rows], side)
    return None


def _are_names(source: Source, cells: list[str]) -> bool:
    counting = any(cells == [str(k) for k in range(low, low + len(cells))] for low in (0, 1))
    worded = all(_value(cell) is None for cell in cells)
    # Two numbers in a row of two are an edge.
    return len(set(cells)) == len(cells) and bool(
        worded or source.header or (counting and len(cells) > 2)
    )


def _is_broken_matrix(rows: list[Row]) -> bool:
    """Rows of noughts and ones, or with noughts down the diagonal, that are no list of edges."""
    width = max(len(row.cells) for row in rows)
    if len(rows) < 3 or width < 3:
        return False
    headed = not _is_numeric(rows[:1]) or not rows[0].cells[0]
    body = rows[headed:]
    if _is_binary(body) or (width > 4 and _is_binary([Row(0, r.cells[1:]) for r in body])):
        return True
    diagonal = [row.cells[k] for k, row in enumerate(body) if k < len(row.cells)]
    return len(diagonal) > 3 and all(_value(cell) == 0 for cell in diagonal)


def _not_square(source: Source, rows: list[Row]) -> Exception:
    widths = [len(row.cells) for row in rows]
    usual = max(set(widths), key=widths.count)
    odd = next((row for row in rows[1:] if len(row.cells) != usual), None)
    if odd:
        cause = f"this row of the matrix has {len(odd.cells)} cells, and others have {usual}"
        return source.error(cause, odd.line)
    return source.error(
        f"a matrix must be square, with the same names on both sides if any, but this has "
        f"{len(rows)} rows of {usual} cells; if it lists edges, {option('format', 'edges')}"
    )


def _value(cell: str) -> float | None:
    value = number(cell)
    return _WORDS.get(cell.lower()) if value is None else value


def _is_numeric(rows: list[Row], share: float = 1.0) -> bool:
    cells = [cell for row in rows[:50] for cell in row.cells]
    return sum(_value(cell) is not None for cell in cells) >= share * len(cells)


def _is_binary(rows: list[Row]) -> bool:
    return all(_value(cell) in (0, 1) for row in rows[:50] for cell in row.cells)


def _is_symmetric(matrix: Matrix) -> bool:
    cells = [tuple(row.cells) for row in matrix.rows]
    return cells == list(zip(*cells, strict=False))


def _values(source: Source, matrix: Matrix) -> Floats:
    values = np.zeros((len(matrix.rows),) * 2)
    for k, row in enumerate(matrix.rows):
        meaning = {cell: _value(cell) for cell in set(row.cells)}
        parsed = [meaning[cell] for cell in row.cells]
        # A mark such as NA or x on the diagonal says only that there is no self-loop.
        if k < len(parsed) and parsed[k] is None:
            parsed[k] = 0.0
        if None in parsed:
            cell = row.cells[parsed.index(None)]
            raise source.error(f"the matrix entry {cell[:30]!r} is not a number", row.line)
        values[k, : len(parsed)] = parsed
    return values
