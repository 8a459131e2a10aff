"""Reading Pajek's networks.

NetworkX takes only a file's first section of edges, merges vertices with the same label, and needs
a line and a shape for every vertex.
"""

import re

import networkx as nx

from swarmgraph._base import MAX_EDGES
from swarmgraph._formats._cells import Row, is_value, number
from swarmgraph._formats._parsed import NO_WEIGHT, ParsedGraph
from swarmgraph._formats._source import Source, some

_WORD = re.compile(r"""(?:"[^"]*")|'[^']*'(?!\S)|\S+""")
_QUOTED = re.compile(r"""(["']).*\1""")
_TIMES = re.compile(r"\[[-\d,* ]+\]")
_EDGES = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# A project file goes on with these, each of which has a *Vertices of its own.
_OTHER_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(source: Source) -> ParsedGraph:
    parsed, first_mode, sections = ParsedGraph(source), None, _sections(source)
    relations = {cell for head, _ in sections for cell in head.cells[1:2] if cell.startswith(":")}
    if len(relations) > 1:
        source.note(f"the file has {len(relations)} relations, which were merged into one graph")
    for head, rows in sections:
        kind = head.cells[0].lower()
        if kind == "*vertices":
            if parsed.nodes:
                raise source.error("the file holds several networks; save one by itself", head.line)
            first_mode = _add_vertices(parsed, head, rows)
        elif kind not in _EDGES:
            raise source.error(f"Pajek's section {some(head.cells[:1])} is not read", head.line)
        elif kind == "*matrix":
            _add_matrix(parsed, head, rows, first_mode)
        elif kind.endswith("list"):
            for row in rows:
                a, *others = (_vertex(parsed, cell, row.line) for cell in row.cells)
                for b in others:
                    parsed.add_edge(a, b, {}, kind == "*arcslist")
        else:
            _add_edges(parsed, rows, directed=kind == "*arcs")
    return parsed


def _sections(source: Source) -> list[tuple[Row, list[Row]]]:
    sections: list[tuple[Row, list[Row]]] = []
    skipping = timed = False
    for line, text in enumerate(source.text.split("\n"), 1):
        cells = _WORD.findall(text)
        if not cells or cells[0].startswith(("%", "#", "/*")):
            continue
        if "[" in text:
            bare = [c for c in cells[:2] if c] + [c for c in cells[2:] if not _TIMES.fullmatch(c)]
            cells, timed = bare, timed or bare != cells
        kind = cells[0].lower()
        if kind in ("*network", *_OTHER_DATA):
            skipping = kind != "*network"
        elif kind.startswith("*") and not skipping:
            sections.append((Row(line, cells), []))
        elif sections and not skipping:
            sections[-1][1].append(Row(line, cells))
    if timed:
        source.note("the times in square brackets were ignored: all is there at once")
    if not sections or sections[0][0].cells[0].lower() != "*vertices":
        raise source.error("a Pajek file must start with *Vertices and their number")
    return sections


def _add_vertices(parsed: ParsedGraph, head: Row, rows: list[Row]) -> int | None:
    """Add the vertices; in a two-mode network, return the size of the first set."""
    sizes = [int(cell) for cell in head.cells[1:3] if cell.isdecimal() and not cell[9:]]
    if not sizes or not 0 < sizes[0] <= MAX_EDGES:
        raise parsed.source.error(f"*Vertices needs a number from 1 to {MAX_EDGES:,}", head.line)
    first_mode = sizes[1] if sizes[1:] else None
    for k in range(1, sizes[0] + 1):
        parsed.add_node(str(k), {"bipartite": int(k > first_mode)} if first_mode else {})
    # Some programs number the vertices from 0.
    if any(row.cells[0] == "0" for row in rows):
        parsed.nodes = {str(k): data for k, data in enumerate(parsed.nodes.values())}
    for line, (node, *rest) in rows:
        data = parsed.nodes[_vertex(parsed, node, line)]
        if rest:
            data["label"] = rest[0][1:-1] if _QUOTED.fullmatch(rest[0]) else rest[0]
        place = [number(cell) for cell in rest[1:3]]
        if len(place) == 2 and None not in place:
            data["x"], data["y"] = place
    # NetworkX writes these where it knows no coordinates.
    if all(data.get("x") == data.get("y") == 0 for data in parsed.nodes.values()):
        for data in parsed.nodes.values():
            del data["x"], data["y"]
    return first_mode


def _add_edges(parsed: ParsedGraph, rows: list[Row], *, directed: bool) -> None:
    # The number of a relation may stand first.
    rows = [Row(row.line, row.cells[1:]) if row.cells[0].endswith(":") else row for row in rows]
    thirds = [(line, cells[2]) for line, cells in rows if cells[2:]]
    weights = parsed.source.numbers((cell for _, cell in thirds), "the weights")
    # Other text there starts the edge's colour or label.
    gaps = [(line, c) for line, c in thirds if c not in weights.plain and is_value(c)]
    parsed.source.note_gaps(gaps, "the weights", NO_WEIGHT)
    # This gives the edges in the order in which NetworkX reads them.
    arcs: nx.MultiDiGraph = nx.MultiDiGraph()
    for line, cells in rows:
        if len(cells) < 2:
            raise parsed.source.error("an edge needs the numbers of two vertices", line)
        numeral = weights.plain.get(cells[2]) if cells[2:] else None
        data = {"weight": float(numeral)} if numeral else {}
        arcs.add_edge(_vertex(parsed, cells[0], line), _vertex(parsed, cells[1], line), **data)
    for a, b, data in arcs.edges(data=True):
        parsed.add_edge(a, b, data, directed)


def _add_matrix(parsed: ParsedGraph, head: Row, rows: list[Row], first_mode: int | None) -> None:
    nodes = list(parsed.nodes)
    sources, targets = nodes[:first_mode], nodes[first_mode:]
    cells = [cell for row in rows for cell in row.cells]
    numerals = parsed.source.numbers(cells, "the matrix").plain
    if len(cells) != len(sources) * len(targets) or not numerals.keys() >= set(cells):
        raise parsed.source.error(
            f"the matrix must have {len(sources)} rows of {len(targets)} numbers", head.line
        )
    width, values = len(targets), (float(numerals[cell]) for cell in cells)
    arcs = {(sources[k // width], targets[k % width]): v for k, v in enumerate(values) if v}
    for (a, b), weight in arcs.items():
        mutual = arcs.get((b, a)) == weight
        if not mutual or int(a) <= int(b):
            parsed.add_edge(a, b, {"weight": weight}, not (mutual or first_mode))


def _vertex(parsed: ParsedGraph, cell: str, line: int) -> str:
    node = cell.lstrip("0") or "0"
    if node not in parsed.nodes:
        raise parsed.source.error(
            f"{some([cell])} is not the number of one of the {len(parsed.nodes):,} vertices", line
        )
    return node
