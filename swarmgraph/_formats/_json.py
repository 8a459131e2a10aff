"""Reading the JSON layouts in common use."""

import json
from dataclasses import replace
from typing import Any

from swarmgraph._base import MAX_EDGES
from swarmgraph._formats._cells import Row
from swarmgraph._formats._headers import word
from swarmgraph._formats._parsed import NO_WEIGHT, PLAIN_INTEGER, ParsedGraph, once_each
from swarmgraph._formats._source import Source, some
from swarmgraph._formats._table import Table, read_cells

_Record = dict[str, Any]
_NODES = ("nodes", "vertices")
_EDGES = ("edges", "links")
# Where Cytoscape, Graphology and the JSON Graph Format put an element's attributes.
_NESTED = ("position", "metadata", "attributes", "data")


def read_json(source: Source) -> ParsedGraph:
    text = source.text
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise source.error("not valid JSON: nested too deeply, or a number is too long") from None
    if isinstance(document, list) and any(document) and all(type(r) is list for r in document):
        rows = [Row(0, [_identity(cell) or "" for cell in row]) for row in document if row]
        # Programs write JSON, so a list of pairs has no title, and no header but the usual one.
        pairs = all(len(row.cells) == 2 for row in rows)
        if pairs and source.header is None and word(rows[0].cells[0]) not in ("source", "from"):
            source = replace(source, header=False)
        return read_cells(Table(source, rows))
    parts = _parts(source, document)
    parsed = ParsedGraph(source)
    # Graphology, and so Gephi's JSON, says it among the options.
    kind = _flat(parts.get("options")).get("type")
    if isinstance(parts.get("directed"), bool) or kind in ("directed", "undirected"):
        parsed.directed = parts.get("directed") is True or kind == "directed"
    nodes, edges = _pick(parts, _NODES), _pick(parts, _EDGES)
    by_place = _add_nodes(parsed, nodes or [])
    if edges is None and "adjacency" in parts:
        edges = _adjacency(parsed, parts["adjacency"])
    if not isinstance(edges, list):
        raise source.error(f"no list of 'edges' or 'links' among the keys {some(parts)}")
    if len(edges) > MAX_EDGES:
        raise source.too_many_edges()
    gaps = []
    for item in edges:
        a, b, values = _edge(source, item)
        parsed.add_edge(_end(a, by_place), _end(b, by_place), values)
        if values.get("weight", 1) is None:
            gaps.append((0, "null"))
    if len(gaps) < len(edges):
        source.note_gaps(gaps, "the weights", NO_WEIGHT)
    if nodes is None:
        parsed.nodes = {end: {} for end in parsed.ends()}
    return parsed


def _parts(source: Source, document: Any) -> _Record:
    """The object that holds the lists of nodes and edges, with its keys in lower case."""
    if isinstance(document, list):
        parts: _Record = {"edges": []}
        for item in document:
            is_node = isinstance(item, dict) and "data" in item and "source" not in _flat(item)
            parts.setdefault("nodes" if is_node else "edges", []).append(item)
        return parts
    if not isinstance(document, dict):
        raise source.error("the JSON holds a single value, not a graph")
    parts = {key.lower(): value for key, value in document.items()}
    if any(isinstance(parts.get(key), list | dict) for key in (*_NODES, *_EDGES)):
        return parts
    for wrapper in ("elements", "graph"):
        if isinstance(parts.get(wrapper), list | dict):
            # Cytoscape.js leaves out an empty group.
            inner = _parts(source, parts[wrapper])
            lone: _Record = {"edges": []} if wrapper == "elements" else {}
            return {"directed": parts.get("directed"), **lone, **inner}
    if _is_neighbour_map(document):
        arcs = [
            (node, _identity(other), others[other] if isinstance(others, dict) else {})
            for node, others in document.items()
            for other in others
        ]
        nodes = dict.fromkeys([*document, *(arc[1] for arc in arcs)])
        kept = arcs if source.directed else once_each(arcs)
        return {"nodes": list(nodes), "edges": list(map(list, kept))}
    raise source.error(
        "the JSON is not a graph: expected 'nodes' with 'edges' or 'links', Cytoscape's "
        f"'elements', or each node's neighbours; its keys are {some(document) or 'none'}"
    )


def _is_neighbour_map(document: _Record) -> bool:
    if not document or not all(isinstance(others, list | dict) for others in document.values()):
        return False
    named = [other for others in document.values() for other in others]
    plain = all(isinstance(other, str | int) for other in named)
    return plain and (not named or any(str(other) in document for other in named))


def _add_nodes(parsed: ParsedGraph, nodes: Any) -> list[str]:
    """Add the nodes. If edges refer to them by place, as in D3, return their ids in order."""
    if isinstance(nodes, dict):
        nodes = [{**_flat(values), "id": node} for node, values in nodes.items()]
    if not isinstance(nodes, list):
        raise parsed.source.error("'nodes' must be a list")
    anonymous = False
    for place, item in enumerate(nodes):
        values = _flat(item) if isinstance(item, dict) else {"id": item}
        node = _identity(_take(values, ("id", "key")))
        # D3 holds a node in place with these.
        values = {axis: values[f"f{axis}"] for axis in "xy" if f"f{axis}" in values} | values
        anonymous |= node is None
        parsed.add_node(node or _identity(values.get("name")) or str(place), values)
    worded = not any(map(PLAIN_INTEGER.fullmatch, parsed.nodes))
    return list(parsed.nodes) if anonymous or worded else []


def _adjacency(parsed: ParsedGraph, lists: Any) -> list[Any] | None:
    """The edges of ``nx.adjacency_data``."""
    if not isinstance(lists, list) or not all(isinstance(others, list) for others in lists):
        return None
    arcs: list[tuple[Any, ...]] = [
        (node, _identity(_take(values, ("id",))), values)
        for node, others in zip(parsed.nodes, lists, strict=False)
        for values in map(_flat, others)
    ]
    kept = arcs if parsed.directed else once_each(arcs)
    return [{**values, "source": a, "target": b} for a, b, values in kept]


def _edge(source: Source, item: Any) -> tuple[Any, Any, _Record]:
    if isinstance(item, list) and len(item) in (2, 3):
        extra = item[2] if item[2:] else {}
        return item[0], item[1], extra if isinstance(extra, dict) else {"weight": extra}
    if not isinstance(item, dict):
        raise source.error(f"an edge must be an object or a pair, got {some([json.dumps(item)])}")
    values = _flat(item)
    _take(values, ("id",))
    return _take(values, ("source", "from")), _take(values, ("target", "to")), values


def _end(end: Any, by_place: list[str]) -> str | None:
    if isinstance(end, dict):
        # D3's simulation replaces each end by the node itself.
        end = _pick(end, ("id", "index", "name"))
    if type(end) is int and 0 <= end < len(by_place):
        return by_place[end]
    return _identity(end)


def _identity(value: Any) -> str | None:
    if isinstance(value, list):
        return str(tuple(value))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return None if value is None else str(value)


def _flat(item: Any) -> _Record:
    if not isinstance(item, dict):
        return {}
    # Beside Cytoscape's `data` there are only flags of the display.
    drawn = isinstance(item.get("data"), dict) and not {"id", "source"} & item.keys()
    values = {} if drawn else dict(item)
    for key in _NESTED:
        if isinstance(item.get(key), dict):
            values |= item[key]
    if drawn and values.get("value") == values.get("id"):
        values.pop("value", None)
    return values


def _pick(record: _Record, names: tuple[str, ...]) -> Any:
    return next((record[name] for name in names if name in record), None)


def _take(record: _Record, names: tuple[str, ...]) -> Any:
    for name in names:
        for key in record:
            if key.lower() == name:
                return record.pop(key)
    return None
