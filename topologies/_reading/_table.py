"""Deciding what a table is: an edge list, a matrix, adjacency lists, or one of Gephi's pair."""

import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from swarmgraph.topologies._reading._draft import Draft
from swarmgraph.topologies._reading._edges import read_adjacency, read_edges, typed_columns
from swarmgraph.topologies._reading._headers import PREAMBLE, named_heading, unnamed_heading, word
from swarmgraph.topologies._reading._matrix import find_matrix, read_matrix
from swarmgraph.topologies._reading._rows import Row, Rows, number, split
from swarmgraph.topologies._reading._source import Source, some

_PART = re.compile(r"(?<![a-z])(nodes|edges)(?=\W*$)", re.IGNORECASE)
_OTHER_PART = {"nodes": "edges", "edges": "nodes"}


def read_table(source: Source) -> Draft:
    """Read a text table. NAME_edges.csv and NAME_nodes.csv are read together, given either."""
    table = split(source)
    part, path = _partner(source.path)
    if path and source.format in (None, "edges"):
        partner = replace(source, path=path)
        if part == "nodes" and _id_row(table.rows) is not None:
            return _read_pair(partner, split(partner), source, table)
        if part == "edges" and _id_row((nodes := split(partner)).rows) is not None:
            return _read_pair(source, table, partner, nodes)
    return interpret(source, table)


def interpret(source: Source, table: Rows, *, listed: bool = False) -> Draft:
    """Read rows as whatever they are."""
    rows = table.rows
    if source.format == "adjacency":
        return read_adjacency(source, rows)
    if source.format != "matrix" and (heading := named_heading(source, rows)):
        return read_edges(source, rows, heading, listed=listed)
    if source.header is not False and {"id", "label"} <= set(map(word, rows[0].cells[:100])):
        raise source.error("this is a table of nodes; give the table of edges instead")
    rows = _below_titles(source, table)
    if source.format != "edges" and not listed and (matrix := find_matrix(source, rows)):
        return read_matrix(source, matrix)
    if all(len(row.cells) == 1 for row in rows):
        raise source.error(
            f"no edges found: each line should name two nodes, not {some(rows[0].cells)}",
            rows[0].line,
        )
    return read_edges(source, rows, unnamed_heading(source, rows), listed=listed)


def _below_titles(source: Source, table: Rows) -> list[Row]:
    """The rows after any title or notes at the top."""
    rows, start = table.rows, 0
    if source.header is False or all(len(row.cells) == 1 for row in rows):
        return rows
    while start < min(PREAMBLE, len(rows) - 1) and _is_title(table, start):
        start += 1
    if start:
        source.note(f"skipped as a title: {some(' '.join(row.cells) for row in rows[:start])}")
    return rows[start:]


def _is_title(table: Rows, place: int) -> bool:
    cells, below = table.rows[place].cells, [row.cells for row in table.rows[place + 1 :]]
    words = cells if len(cells) > 1 else re.split(r"[\s,;]+", cells[0])
    if all(number(part) is not None for part in words):
        # One number alone is a node, unless it is how many rows follow.
        return cells == [str(len(below))]
    if len(cells) == 1:
        # Not the start of a list of all the nodes, above the edges.
        listed = {row[0] for row in takewhile(lambda row: len(row) == 1, [cells, *below])}
        return listed.isdisjoint(cell for row in below if len(row) > 1 for cell in row)
    if not cells[0] or not set(cells[:2]).isdisjoint(cell for row in below for cell in row[:2]):
        return False
    # A sentence that the separator has cut up has its own number of cells, or stands above more.
    width = Counter(map(len, reversed(below))).most_common(1)[0][0]
    numbered = any(number(cell) is not None for cell in below[-1][:2])
    above_words = numbered and all(number(cell) is None for cell in below[0][:2]) and below[1:]
    worded = any(number(cell) is None for cell in cells[2:]) or numbered or width > 3
    return bool(above_words or (len(cells) != width and worded))


def _partner(path: Path) -> tuple[str, Path | None]:
    """Whether a file's name says "nodes" or "edges", and the file that says the other."""
    found = _PART.search(path.stem)
    if not found:
        return "", None
    part, other = found[0].lower(), _OTHER_PART[found[0].lower()]
    for spelling in (other, other.title(), other.upper()):
        partner = path.with_stem(_PART.sub(spelling, path.stem))
        if partner.is_file():
            return part, partner
    return part, None


def _id_row(rows: list[Row]) -> int | None:
    heads = (k for k, row in enumerate(rows[:PREAMBLE]) if "id" in map(word, row.cells[:100]))
    return next(heads, None)


def _read_pair(edge_source: Source, edges: Rows, node_source: Source, nodes: Rows) -> Draft:
    draft = interpret(edge_source, edges, listed=True)
    top = _id_row(nodes.rows) or 0
    titles, rows = nodes.rows[top].cells, nodes.rows[top + 1 :]
    words = [title.casefold() for title in titles]
    texts = {name: words.index(name) for name in ("label",) if name in words}
    texts["id"] = list(map(word, titles)).index("id")
    columns = typed_columns(titles, rows, skip=texts.values())
    listed = Draft(node_source)
    for k, row in enumerate(rows):
        values = {name: "".join(row.cells[at : at + 1]) for name, at in texts.items()}
        node = values.pop("id")
        listed.add_node(
            node, values | {title: cells[k] for title, cells in columns.items()}, row.line
        )
    draft.nodes = listed.nodes
    return draft
