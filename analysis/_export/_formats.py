"""One graph in each of the formats. The dynamic GEXF file shares the parts of the static one."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from swarmgraph._base import atomic
from swarmgraph.analysis._export._flat_graph import (
    CREATOR,
    Column,
    FlatGraph,
    Names,
    Scalar,
    filled,
)
from swarmgraph.analysis._export._tables import Rows, write_files

_XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_XML_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {space: f"&#{ord(space)};" for space in "\t\n\r"}
)
_XML_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
GEXF_CLOSING = "    </edges>\n  </graph>\n</gexf>\n"
_GML_KEY = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_GML_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,8}")
_JSON_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")


def escaped(value: Scalar) -> str:
    """A value as element text or inside double quotes. What XML forbids is spelled as in Python."""
    if isinstance(value, str):
        return _XML_FORBIDDEN.sub(
            lambda found: ascii(found[0])[1:-1], value.translate(_XML_ESCAPES)
        )
    return repr(value).lower()


def _graphml(graph: FlatGraph) -> Iterator[str]:
    """GraphML, with the settings as the graph's own data."""
    graph = graph.suited_to("graphml")
    node_columns = [Column("label", str, graph.labels), *graph.node_columns, *graph.axes()]
    yield _XML_DECLARATION
    yield (
        f'<graphml xmlns="{_GRAPHML}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_GRAPHML} {_GRAPHML}/1.0/graphml.xsd">\n'
        f"  <!-- {CREATOR} -->\n"
    )
    # Keys are not called d0, d1, ... as is usual: Gephi takes d3 and d7 for labels.
    domains = {"graph": graph.settings, "node": node_columns, "edge": graph.edge_columns}
    for domain, columns in domains.items():
        for k, column in enumerate(columns):
            yield (
                f'  <key id="{domain}{k}" for="{domain}" attr.name="{escaped(column.name)}" '
                f'attr.type="{_XML_TYPES[column.kind]}"/>\n'
            )
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    yield _graphml_data("graph", graph.settings, 0, "    ")
    for row, node in enumerate(graph.ids):
        yield f'    <node id="{node}">\n{_graphml_data("node", node_columns, row)}    </node>\n'
    for row, (source, target) in enumerate(graph.ends()):
        data = _graphml_data("edge", graph.edge_columns, row)
        yield f'    <edge source="{source}" target="{target}">\n{data}    </edge>\n'
    yield "  </graph>\n</graphml>\n"


def _graphml_data(domain: str, columns: Sequence[Column], row: int, indent: str = "      ") -> str:
    return "".join(
        f'{indent}<data key="{domain}{k}">{escaped(column.values[row])}</data>\n'
        for k, column in enumerate(columns)
        if column.values[row] is not None
    )


def _gexf(graph: FlatGraph) -> Iterator[str]:
    """Static GEXF 1.3, in which an edge's weight is no column."""
    graph = graph.suited_to("gexf")
    weights = [column for column in graph.edge_columns if column.name == "weight"]
    edge_columns = [column for column in graph.edge_columns if column.name != "weight"]
    kind = "directed" if graph.directed else "undirected"
    yield gexf_opening(filled(graph.settings, 0), f'mode="static" defaultedgetype="{kind}"')
    for domain, columns in (("node", graph.node_columns), ("edge", edge_columns)):
        if columns:
            yield gexf_columns(
                domain, "static", ((k, c.name, c.kind) for k, c in enumerate(columns))
            )
    yield "    <nodes>\n"
    for row, node in enumerate(graph.ids):
        values = _gexf_values(graph.node_columns, row)
        yield gexf_node(node, graph.labels[row], values, graph.layout[row])
    yield "    </nodes>\n    <edges>\n"
    for row, (source, target) in enumerate(graph.ends()):
        weight = "".join(f' weight="{value!r}"' for value in filled(weights, row).values())
        yield (
            f'      <edge id="{row}" source="{source}" target="{target}"{weight}>\n'
            f"{_gexf_values(edge_columns, row)}      </edge>\n"
        )
    yield GEXF_CLOSING


def gexf_opening(about: Mapping[str, Any], graph_attributes: str) -> str:
    """Everything up to the graph's start tag. GEXF has no graph attributes but a description."""
    description = json.dumps(about, ensure_ascii=False)
    return (
        f"{_XML_DECLARATION}"
        '<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">\n'
        f"  <meta>\n    <creator>{CREATOR}</creator>\n"
        f"    <description>{escaped(description).replace('&quot;', chr(34))}</description>\n"
        f"  </meta>\n  <graph {graph_attributes}>\n"
    )


def gexf_columns(domain: str, mode: str, columns: Iterable[tuple[int | str, str, type]]) -> str:
    """The declaration of columns, each given as (id, title, type)."""
    lines = "".join(
        f'      <attribute id="{key}" title="{escaped(title)}" type="{_XML_TYPES[kind]}"/>\n'
        for key, title, kind in columns
    )
    return f'    <attributes class="{domain}" mode="{mode}">\n{lines}    </attributes>\n'


def gexf_node(node: str, label: str, content: str, point: Sequence[float]) -> str:
    """A node around its values."""
    return (
        f'      <node id="{node}" label="{escaped(label)}">\n{content}'
        f'        <viz:position x="{point[0]!r}" y="{point[1]!r}" z="0.0"/>\n      </node>\n'
    )


def _gexf_values(columns: Sequence[Column], row: int) -> str:
    lines = "".join(
        f'          <attvalue for="{k}" value="{escaped(column.values[row])}"/>\n'
        for k, column in enumerate(columns)
        if column.values[row] is not None
    )
    return f"        <attvalues>\n{lines}        </attvalues>\n" if lines else ""


def _gml(graph: FlatGraph) -> Iterator[str]:
    """GML, whose ids are small whole numbers and whose text is ASCII."""
    graph = graph.suited_to("gml")
    keys = _gml_keys([*graph.settings, *graph.node_columns, *graph.edge_columns])
    numbered = all(map(_GML_INTEGER.fullmatch, graph.ids))
    ids = graph.ids if numbered else [str(row) for row in range(len(graph.ids))]

    def lines(values: Mapping[str, Scalar], indent: str = "    ") -> str:
        return "".join(f"{indent}{keys.get(k, k)} {_gml_value(v)}\n" for k, v in values.items())

    about = {"directed": graph.directed, **filled(graph.settings, 0)}
    if graph.multigraph:
        about["multigraph"] = True
    if keys:
        about["column_names"] = json.dumps({key: name for name, key in keys.items()})
    yield f'Creator "{CREATOR}"\ngraph [\n{lines(about, "  ")}'
    for row, (x, y) in enumerate(graph.layout):
        values = {"label": graph.labels[row], **filled(graph.node_columns, row)}
        if graph.ids[row] not in (ids[row], graph.labels[row]):
            values.setdefault("node_id", graph.ids[row])
        place = f"    graphics [ x {_gml_value(x)} y {_gml_value(y)} ]\n"
        yield f"  node [\n    id {ids[row]}\n{lines(values)}{place}  ]\n"
    for row, (i, j) in enumerate(graph.edges):
        values = filled(graph.edge_columns, row)
        yield f"  edge [\n    source {ids[i]}\n    target {ids[j]}\n{lines(values)}  ]\n"
    yield "]\n"


def _gml_keys(columns: Sequence[Column]) -> dict[str, str]:
    """Stand-ins for the names that GML does not allow as keys."""
    titles = dict.fromkeys(column.name for column in columns)
    names = Names(["id", "label", "source", "target", *filter(_GML_KEY.fullmatch, titles)])
    keys = {}
    for title in titles:
        if not _GML_KEY.fullmatch(title):
            key = re.sub(r"[^\x00-\x7f]", lambda found: f"u{ord(found[0]):04x}", title)
            key = re.sub(r"\W+", "_", key).strip("_")
            keys[title] = names.claim(key if _GML_KEY.fullmatch(key) else f"column_{key}", "column")
    return keys


def _gml_value(value: Scalar) -> str:
    if isinstance(value, float):
        # A real needs its point: 1e-05 is not GML.
        return re.sub(r"^(-?\d+)e", r"\1.0e", repr(value))
    if isinstance(value, int) and abs(value) < 2**31:
        return str(int(value))
    text = str(value).replace("&", "&amp;").replace('"', "&quot;")
    return '"' + re.sub(r"[^ -~]", lambda found: f"&#{ord(found[0])};", text) + '"'


def _node_link(graph: FlatGraph) -> Iterator[str]:
    """JSON for ``nx.node_link_graph`` and D3, with one node or edge on each line."""
    ids: list[Any] = graph.ids
    if all(map(_JSON_INTEGER.fullmatch, ids)):
        ids = [int(node) for node in ids]
    nodes = (
        {"id": ids[row], "label": graph.labels[row], **filled(graph.node_columns, row)}
        | {"x": x, "y": y}
        for row, (x, y) in enumerate(graph.layout)
    )
    edges = (
        {"source": ids[i], "target": ids[j], **filled(graph.edge_columns, row)}
        for row, (i, j) in enumerate(graph.edges)
    )
    yield from _json_document(graph, {"graph": filled(graph.settings, 0)}, "", nodes, edges, "")


def _cytoscape(graph: FlatGraph) -> Iterator[str]:
    """JSON for Cytoscape.js and Cytoscape, with one node or edge on each line."""
    # Cytoscape shows `name`; nx.cytoscape_graph keys a node by `value`.
    names = Names(["value", *(c.name for c in graph.node_columns)], fold=str)
    columns = [
        replace(c, name=names.claim(c.name, "user")) if c.name == "value" else c
        for c in graph.node_columns
    ]
    names.announce()
    nodes = (
        {
            "data": {"id": node, "name": label, "label": label, "value": node}
            | filled(columns, row),
            "position": {"x": graph.layout[row][0], "y": graph.layout[row][1]},
        }
        for row, (node, label) in enumerate(zip(graph.ids, graph.labels, strict=True))
    )
    # Nodes and edges share one set of ids, and no node's has a space in it.
    edges = (
        {"data": {"id": f"edge {row}", "source": a, "target": b, **filled(graph.edge_columns, row)}}
        for row, (a, b) in enumerate(graph.ends())
    )
    about = {"format_version": "1.0", "generated_by": CREATOR, "data": filled(graph.settings, 0)}
    yield from _json_document(graph, about, '"elements": {', nodes, edges, "}")


def _json_document(
    graph: FlatGraph,
    about: dict[str, Any],
    before: str,
    nodes: Iterable[Any],
    edges: Iterable[Any],
    after: str,
) -> Iterator[str]:
    head = {"directed": graph.directed, "multigraph": graph.multigraph, **about}
    yield f'{json.dumps(head)[:-1]},\n{before}"nodes": '
    yield from _json_array(nodes)
    yield ',\n"edges": '
    yield from _json_array(edges)
    yield f"{after}}}\n"


def _json_array(items: Iterable[Any]) -> Iterator[str]:
    yield "["
    for k, item in enumerate(items):
        yield f"{',' if k else ''}\n  {json.dumps(item, allow_nan=False)}"
    yield "\n]"


def _write_csv(graph: FlatGraph, path: Path) -> list[Path]:
    """Gephi's tables NAME_nodes.csv and NAME_edges.csv, and NAME_settings.csv if there are any."""
    kind = "Directed" if graph.directed else "Undirected"
    edge_header = ["Weight" if c.name == "weight" else c.name for c in graph.edge_columns]
    # The measures come last, so that they move no other column.
    columns = sorted([*graph.node_columns, *graph.axes()], key=lambda c: c.role == "measured")
    tables: dict[str, Rows] = {
        "nodes": [
            ["Id", "Label", *(column.name for column in columns)],
            *zip(graph.ids, graph.labels, *(column.values for column in columns), strict=True),
        ],
        "edges": [
            ["Source", "Target", "Type", *edge_header],
            *(
                [*ends, kind, *(column.values[row] for column in graph.edge_columns)]
                for row, ends in enumerate(graph.ends())
            ),
        ],
    }
    if graph.settings:
        tables["settings"] = [["setting", "value"], *((c.name, *c.values) for c in graph.settings)]
    paths = [path.with_name(f"{path.stem}_{part}{path.suffix}") for part in tables]
    write_files(dict(zip(paths, tables.values(), strict=True)))
    return paths


_TEXT_FORMATS = {
    ".graphml": _graphml,
    ".gexf": _gexf,
    ".gml": _gml,
    ".json": _node_link,
    ".cyjs": _cytoscape,
}
SUFFIXES = (*_TEXT_FORMATS, ".csv")


def write_graph(graph: FlatGraph, path: Path) -> list[Path]:
    """Write the graph in the format that the suffix names, and return the files."""
    text = _TEXT_FORMATS.get(path.suffix.lower())
    return _write_csv(graph, path) if text is None else write_text(text(graph), path)


def write_text(pieces: Iterable[str], path: Path) -> list[Path]:
    """Write a text as it is made. The file's folder exists before the first piece is asked for."""
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(pieces)
    return [path]
