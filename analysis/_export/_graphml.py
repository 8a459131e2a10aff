"""GraphML snapshots."""

from collections.abc import Iterator, Sequence

from swarmgraph.analysis._export._columns import Column
from swarmgraph.analysis._export._sheet import CREATOR, Sheet
from swarmgraph.analysis._export._xml import DECLARATION, TYPES, escaped

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"


def graphml(sheet: Sheet) -> Iterator[str]:
    """The text of the file, piece by piece."""
    node_columns = [
        Column("label", str, sheet.labels),
        *sheet.node_columns,
        *(Column(axis, float, [point[k] for point in sheet.layout]) for k, axis in enumerate("xy")),
    ]
    yield DECLARATION
    yield (
        f'<graphml xmlns="{_NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}/1.0/graphml.xsd">\n'
        f"  <!-- {CREATOR} -->\n"
    )
    # Keys are not called d0, d1, ... as is usual: Gephi takes d3 and d7 for labels.
    domains = {"graph": sheet.settings, "node": node_columns, "edge": sheet.edge_columns}
    for domain, columns in domains.items():
        for k, column in enumerate(columns):
            yield (
                f'  <key id="{domain}{k}" for="{domain}" attr.name="{escaped(column.name)}" '
                f'attr.type="{TYPES[column.kind]}"/>\n'
            )
    yield f'  <graph edgedefault="{"directed" if sheet.directed else "undirected"}">\n'
    yield _data("graph", sheet.settings, 0, "    ")
    for row, node in enumerate(sheet.ids):
        yield f'    <node id="{node}">\n{_data("node", node_columns, row)}    </node>\n'
    for row, (source, target) in enumerate(sheet.ends()):
        data = _data("edge", sheet.edge_columns, row)
        yield f'    <edge source="{source}" target="{target}">\n{data}    </edge>\n'
    yield "  </graph>\n</graphml>\n"


def _data(domain: str, columns: Sequence[Column], row: int, indent: str = "      ") -> str:
    return "".join(
        f'{indent}<data key="{domain}{k}">{escaped(column.values[row])}</data>\n'
        for k, column in enumerate(columns)
        if column.values[row] is not None
    )
