"""Reading a matrix, from a table's cells or from a Matrix Market file."""

import io
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

import numpy as np

from swarmgraph._base import MAX_EDGES, Floats
from swarmgraph._formats._cells import MISSING, Numbers, Row, is_failed, number
from swarmgraph._formats._headers import TOTALS, word
from swarmgraph._formats._parsed import ParsedGraph, in_order
from swarmgraph._formats._source import Source

BANNER = re.compile(r"\s*%+\s*MatrixMarket\s+matrix\s+(\w+)\s+(\w+)\s+([\w-]+)", re.IGNORECASE)
_SIZES = re.compile(r"^[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*$", re.MULTILINE)
_SUMMARIES = TOTALS | {"all", "mean", "average", "avg", "degree"}
_UNKNOWN = MISSING - {"", "-"}


@dataclass(frozen=True)
class Matrix:
    """A block of cells, with the names along its sides if it has any."""

    rows: list[Row]  # without their names
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    kind: str = "matrix"  # or "crosstab" or "two-mode", which need not be square


@lru_cache(maxsize=1024)
def entry(cell: str) -> float | None:
    """The value of one cell of a matrix, with 0 for whatever says "no edge"; None for text."""
    if (value := number(cell)) is None:
        value = 0.0 if cell == "." else Numbers([cell]).value(cell)
    # A matrix of distances has infinity where there is no edge.
    return value if value is None or math.isfinite(value) else 0.0


def read_matrix(source: Source, matrix: Matrix) -> ParsedGraph:
    """Every entry that is not zero is an edge, from its row to its column."""
    width = max(len(row.cells) for row in matrix.rows) if matrix.kind == "two-mode" else 0
    names = matrix.row_names or matrix.column_names or list(map(str, range(len(matrix.rows))))
    columns = matrix.column_names or list(map(str, range(width))) or names
    values = _values(source, matrix.rows, names, columns)
    # A node may be called Total or Mean too, but it has 0 on the diagonal.
    for name in sorted(n for n in set(names) & set(columns) if word(n) in _SUMMARIES):
        if values[i := names.index(name), j := columns.index(name)] and len(names) > 2:
            source.note(f"skipped the row and the column {name!r}, which sum up the others")
            values = np.delete(np.delete(values, i, 0), j, 1)
            names, columns = ([n for n in side if n != name] for side in (names, columns))
    first, second = np.nonzero(values)
    if len(first) > 2 * MAX_EDGES + len(names):
        raise source.too_many_edges()
    weights = values[first, second]
    weighted = bool((weights != 1).any())
    if weighted:
        source.note("every entry other than 0 is an edge, whatever its size")

    parsed = ParsedGraph(source)
    if matrix.kind == "two-mode":
        sources, targets = names, columns
    else:
        sources = targets = in_order([*names, *columns]) if matrix.kind == "crosstab" else names
        parsed.nodes = {name: {} for name in sources}
        place = {name: k for k, name in enumerate(sources)}
        first = np.array([place[name] for name in names])[first]
        second = np.array([place[name] for name in columns])[second]
        keys = first * len(sources) + second
        if not source.directed:
            # Of the two entries for a pair, the one above the diagonal counts.
            low, high = np.minimum(first, second), np.maximum(first, second)
            mutual = np.isin(second * len(sources) + first, keys)
            triangular = (first <= second).all() or (first >= second).all()
            parsed.directed = not (triangular or mutual.all())
            mirror = (second * len(sources) + first)[mutual]
            both = weights[mutual]
            if not np.allclose(both[keys[mutual].argsort()], both[mirror.argsort()], 1e-9, 0):
                source.note(
                    "the matrix is not symmetric, and of the two weights of a pair, the one above "
                    "the diagonal was kept; for both, use --directed (in Python, directed=True)"
                )
            kept = (first <= second) | ~mutual
            first, second, weights = low[kept], high[kept], weights[kept]
            keys = first * len(sources) + second
        if len(keys) > MAX_EDGES:
            raise source.too_many_edges()
        order = keys.argsort()
        first, second, weights = first[order], second[order], weights[order]
    for i, j, weight in zip(first.tolist(), second.tolist(), weights.tolist(), strict=True):
        parsed.add_edge(sources[i], targets[j], {"weight": weight} if weighted else {})
    if matrix.kind == "two-mode":
        parsed.set_two_modes(names, columns, ("row", "column"))
    return parsed


def _values(source: Source, rows: list[Row], names: list[str], columns: list[str]) -> Floats:
    values = np.zeros((len(rows), len(columns)))
    place = {name: k for k, name in enumerate(columns)}
    distinct = dict.fromkeys(chain.from_iterable(row.cells for row in rows))
    numerals = source.numbers(distinct, "the matrix").plain
    meaning = {c: float(numerals[c]) if c in numerals else entry(c) for c in distinct}
    # Where 0 says that there is no edge, NA says something else.
    zeros = any(meaning[cell] == 0 for cell in numerals)
    marks = {c for c in distinct.keys() - numerals if is_failed(c) or (zeros and c in _UNKNOWN)}
    gaps: list[tuple[int, str]] = []
    for k, (row, name) in enumerate(zip(rows, names, strict=True)):
        entries = [meaning[cell] for cell in row.cells]
        # A mark such as x on the diagonal says only that there is no self-loop.
        if (diagonal := place.get(name, len(entries))) < len(entries):
            entries[diagonal] = entries[diagonal] or 0.0
        if None in entries:
            cell = row.cells[entries.index(None)]
            raise source.error(
                f"the matrix entry {cell[:30]!r} is not a number; write 0 for no edge", row.line
            )
        values[k, : len(entries)] = entries
        if marks:
            gaps += [(row.line, c) for j, c in enumerate(row.cells) if c in marks and j != diagonal]
    source.note_gaps(gaps, "the matrix", "such a cell gives no edge")
    return values


def read_matrix_market(source: Source) -> ParsedGraph:
    """Nodes are numbered from 1, as in the file. A matrix that is not square has two modes."""
    from scipy.io import mmread
    from scipy.sparse import coo_array

    if early := _SIZES.search(source.head):
        _check_sizes(source, early)
    banner, sizes = BANNER.match(source.text), _SIZES.search(source.text)
    if not banner or not sizes:
        raise source.error(
            "a Matrix Market file must start with a line such as "
            "'%%MatrixMarket matrix coordinate pattern symmetric', and then give its sizes"
        )
    height, width = _check_sizes(source, sizes)
    layout, field, symmetry = (part.lower() for part in banner.groups())
    if field == "complex":
        raise source.error("the matrix is complex; the weight of an edge must be a real number")
    # SciPy refuses the Network Repository's banner, with its single %, and comments among entries.
    lines = (" ".join(line.split()) for line in source.text[sizes.start() :].split("\n"))
    body = "\n".join(line for line in lines if line and not line.startswith("%"))
    if found := re.search(r"[^-+.\deE\s].*", body):
        raise source.error(f"not valid Matrix Market: {found[0][:30]!r} is not part of a number")
    field = "real"
    if layout == "coordinate" and len("".join(body.split("\n", 2)[1:2]).split()) == 2:
        # The entries count for more than the banner, which collections often get wrong.
        field = "pattern"
    text = f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{body}\n"
    try:
        matrix = coo_array(mmread(io.BytesIO(text.encode())))
    except (ValueError, OverflowError, IndexError) as error:
        cause = re.sub(r"^Line \d+: ", "", str(error))
        raise source.error(f"not valid Matrix Market: {cause}") from None
    matrix.eliminate_zeros()

    parsed = ParsedGraph(source)
    two_modes = height != width or source.format == "two-mode"
    skew = symmetry == "skew-symmetric" and not source.directed
    mutual = not two_modes and (skew or not (matrix != matrix.T).nnz)
    triangular = (matrix.row <= matrix.col).all() or (matrix.row >= matrix.col).all()
    parsed.directed = False if mutual else None if triangular or two_modes else True
    kept = np.flatnonzero(matrix.row >= matrix.col) if mutual else slice(None)
    entries = (part[kept].tolist() for part in (matrix.row, matrix.col, matrix.data))
    for i, j, weight in zip(*entries, strict=True):
        parsed.add_edge(str(i + 1), str(j + 1), {} if field == "pattern" else {"weight": weight})
    rows, columns = ([str(k + 1) for k in range(size)] for size in (height, width))
    if two_modes:
        parsed.set_two_modes(rows, columns, ("row", "column"))
    else:
        parsed.nodes = {node: {} for node in rows}
    return parsed


def _check_sizes(source: Source, sizes: re.Match[str]) -> tuple[int, int]:
    height, width = int(sizes[1]), int(sizes[2])
    if sizes[3] and int(sizes[3]) > MAX_EDGES:
        raise source.too_many_edges()
    if max(height, width) > MAX_EDGES or (not sizes[3] and height * width > 2 * MAX_EDGES):
        raise source.error(f"a matrix of {height:,} by {width:,} is too large for a graph")
    return height, width
