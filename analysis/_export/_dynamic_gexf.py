"""A run or any changing network as one dynamic GEXF 1.3 file, for Gephi's timeline."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from swarmgraph._base import AttributeColumn, Ints, run_starts
from swarmgraph._run import GraphHistory, GraphState, has
from swarmgraph.analysis._export._columns import (
    EDGE_FIELDS,
    NODE_FIELDS,
    RESERVED,
    SCALAR_STATE,
    Column,
    Names,
    column,
    filled,
    flattened,
    state_names,
)
from swarmgraph.analysis._export._flat_graph import layout, own_layout, settings
from swarmgraph.analysis._export._formats import (
    GEXF_CLOSING,
    escaped,
    gexf_columns,
    gexf_node,
    gexf_opening,
)
from swarmgraph.analysis._export._measures import Added, measured
from swarmgraph.analysis._export._scratch_table import Block, ScratchTable

_KINDS = {"b": bool, "i": int, "u": int, "f": float}


def dynamic_gexf(
    history: GraphHistory, generations: list[int], measures: list[str], folder: Path
) -> Iterator[str]:
    """The text of the file, piece by piece. Its values wait in scratch files in `folder`."""
    size, columns = history.size, _GenerationColumns(history)
    with TemporaryFile(dir=folder) as node_file, TemporaryFile(dir=folder) as edge_file:
        nodes, edges = ScratchTable(node_file, size, 1), ScratchTable(edge_file, size, size)
        drawn: Ints = np.empty(0, dtype=np.int64)
        for state, added in measured(history, generations, [*measures, "degree"]):
            keys = state.network.keys
            edges.add(keys, columns.edges(state, added))
            nodes.add(*columns.nodes(state, added))
            columns.note_graph(state)
            # A swarm is laid out as it ended; other networks, whose nodes may leave, as a whole.
            drawn = keys if has(history, "particles") else np.union1d(drawn, keys)
        columns.announce()

        intervals = _Intervals(generations)
        kind = "directed" if history.directed else "undirected"
        yield gexf_opening(
            {**_about(history), "generations": generations, "graph_attributes": columns.changes},
            f'mode="dynamic" defaultedgetype="{kind}" timeformat="double" '
            f'timerepresentation="interval" {intervals.whole}',
        )
        for domain, table in (("node", nodes), ("edge", edges)):
            if table.columns:
                yield gexf_columns(domain, "dynamic", _declared(domain, table))
        labels = history.labels or [str(node) for node in range(size)]
        points = own_layout(columns.places) or layout(size, np.column_stack(np.divmod(drawn, size)))
        yield "    <nodes>\n"
        for node, content in _contents("node", nodes, intervals):
            yield gexf_node(str(node), labels[node], content, points[node])
        yield "    </nodes>\n    <edges>\n"
        for key, content in _contents("edge", edges, intervals):
            source, target = divmod(key, size)
            yield f'      <edge id="{key}" source="{source}" target="{target}">\n'
            yield f"{content}      </edge>\n"
        yield GEXF_CLOSING


def _about(history: GraphHistory) -> dict[str, Any]:
    if not has(history, "particles"):
        return {}
    names = {"objective_names": history.objective_names, "variable_names": history.variable_names}
    return filled(settings(history.settings | names, history.directed), 0)


class _GenerationColumns:
    """The columns of one generation after another, under names that last through the file."""

    def __init__(self, history: GraphHistory) -> None:
        self._history = history
        self._names = {
            "node": Names([*NODE_FIELDS, *RESERVED["gexf"][0]]),
            "edge": Names([*EDGE_FIELDS, *RESERVED["gexf"][1], "weight"]),
        }
        self._titles: dict[tuple[str, str, str], str] = {}
        # For each attribute of the graph, the generation and the new value of each change.
        self.changes: dict[str, list[tuple[int, Any]]] = {}
        # The latest x and y of each node. They are its place in the file, which cannot change.
        self.places: dict[str, list[Any]] = {axis: [None] * history.size for axis in "xy"}
        if has(history, "particles"):
            self._state = state_names(
                self._names["node"], history.objective_names, history.variable_names
            )

    def announce(self) -> None:
        """Say which names had to change."""
        for names in self._names.values():
            names.announce()

    def nodes(self, state: GraphState, added: Added) -> tuple[Ints, list[Column]]:
        """The nodes that are present, and their columns."""
        rows = np.arange(state.size) if state.present is None else np.flatnonzero(state.present)
        columns = list(self._of_particles(state))
        own = _visible(state, state.attributes.nodes)
        for axis in own.keys() & self.places.keys():
            for row, value in zip(own[axis].rows.tolist(), own[axis].items(), strict=True):
                self.places[axis][row] = value
        if self._history.labels:
            own.pop("label", None)
        columns += self._own("node", own, rows)
        return rows, columns + self._added("node", {k: a[rows] for k, a in added.nodes.items()})

    def edges(self, state: GraphState, added: Added) -> list[Column]:
        """The columns of the edges. Without weights, a swarm's ``weight`` is the discrepancy."""
        own = _visible(state, state.attributes.edges)
        weights, columns = state.network.weights, []
        if self._history.weighted:
            own.pop("weight", None)
            weights = np.ones(state.network.edge_count) if weights is None else weights
            columns.append(_of_array("weight", weights))
        if has(state, "objectives"):
            title = self._title("edge", "swarm", "discrepancy") if columns else "weight"
            columns.append(_of_array(title, state.discrepancy))
        return (
            columns + self._own("edge", own, state.network.keys) + self._added("edge", added.edges)
        )

    def note_graph(self, state: GraphState) -> None:
        """Add to `changes`. An attribute that the graph has lost changes to None."""
        own = {str(k): value for k, value in _visible(state, state.attributes.graph).items()}
        for name in self.changes | own:
            course = self.changes.setdefault(name, [])
            (value,) = column(name, [own.get(name)]).values
            if not course or course[-1][1] != value:
                course.append((state.generation, value))

    def _of_particles(self, state: GraphState) -> Iterator[Column]:
        if has(state, "objectives"):
            yield from map(_of_array, self._state["objectives"], state.objectives.T)
        if has(state, "particles") and has(self._history, "particles"):
            titles, integers = self._state["position"], self._history.integers
            for title, values, whole in zip(titles, state.position.T, integers, strict=True):
                yield _of_array(title, np.rint(values).astype(np.int64) if whole else values)
        if has(state, "objectives"):
            yield from (_of_array(self._state[key][0], getattr(state, key)) for key in SCALAR_STATE)

    def _own(self, domain: str, own: dict[str, AttributeColumn], rows: Ints) -> list[Column]:
        columns = []
        for name, attribute in own.items():
            given = dict(zip(attribute.rows.tolist(), attribute.items(), strict=True))
            for part in flattened(name, [given.get(row) for row in rows.tolist()]):
                title = self._title(domain, "user", part.name, str(name))
                columns.append(Column(title, part.kind, part.values))
        return columns

    def _added(self, domain: str, arrays: dict[str, np.ndarray]) -> list[Column]:
        return [_of_array(self._title(domain, "measured", k), a) for k, a in arrays.items()]

    def _title(self, domain: str, role: str, name: str, attribute: str = "") -> str:
        key = (domain, role + attribute, name)
        if key not in self._titles:
            self._titles[key] = self._names[domain].claim(name, role)
        return self._titles[key]


def _visible(state: GraphState, attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {k: v for k, v in attributes.items() if k not in state.attributes.hidden}


def _of_array(name: str, values: Any) -> Column:
    """A column that keeps its array, NaN and all, which only a `ScratchTable` can take."""
    return Column(name, _KINDS[values.dtype.kind], values)


class _Intervals:
    """Each generation holds until just before the next one in the file begins."""

    def __init__(self, generations: list[int]) -> None:
        # Gephi's time is a double, its bounds are inclusive, and its intervals must not overlap.
        # GEXF 1.3 has no open bounds.
        ends = [*(later - 1 for later in generations[1:]), generations[-1]]
        self._starts = [f'start="{start}"' for start in generations]
        self._ends = [f'end="{end}.999999"' for end in ends]
        self.whole = f"{self._starts[0]} {self._ends[-1]}"

    def between(self, steps: Ints, begins: np.ndarray, kept: np.ndarray) -> tuple[Ints, list[str]]:
        """The first row and the interval of each stretch that `begins` marks at a `kept` row."""
        first = np.flatnonzero(begins)
        last = np.append(first[1:], len(steps)) - 1
        first, last = first[kept[first]], last[kept[first]]
        bounds = zip(steps[first].tolist(), steps[last].tolist(), strict=True)
        return first, [f"{self._starts[a]} {self._ends[b]}" for a, b in bounds]


def _declared(domain: str, table: ScratchTable) -> list[tuple[int | str, str, type]]:
    """Id, title and type of each column.

    Ids are numbers, because Gephi's statistics delete any column whose id they use, such as
    ``degree``. Only the weight is known to Gephi by its id.
    """
    return [
        ("weight", name, float) if (domain, name) == ("edge", "weight") else (place, name, kind)
        for place, (name, kind) in enumerate(table.columns)
    ]


def _contents(domain: str, table: ScratchTable, intervals: _Intervals) -> Iterator[tuple[int, str]]:
    """The key of each node or edge, and its values and spells as XML."""
    columns = _declared(domain, table)
    for block in table.blocks():
        new_key = run_starts(block.keys)
        gaps = new_key | (np.diff(block.steps, prepend=0) > 1)
        owners = np.append(np.flatnonzero(new_key), len(new_key))
        first, spans = intervals.between(block.steps, gaps, gaps)
        spells = _by_owner([f"<spell {span}/>\n" for span in spans], first, owners)
        values = [
            _by_owner(*_values(block, gaps, place, key, kind, table.texts, intervals), owners)
            for place, (key, _, kind) in enumerate(columns)
        ]
        for key, own, *parts in zip(block.keys[new_key].tolist(), spells, *values, strict=True):
            text = "".join(parts)
            text = f"<attvalues>\n{text}</attvalues>\n" if text else ""
            yield key, f"{text}<spells>\n{own}</spells>\n"


def _values(
    block: Block,
    gaps: np.ndarray,
    place: int,
    key: int | str,
    kind: type,
    texts: list[str],
    intervals: _Intervals,
) -> tuple[list[str], Ints]:
    """An attvalue for each stretch over which a finite value stays the same, and its first row."""
    series: np.ndarray = block.values[:, place]
    first, spans = intervals.between(block.steps, gaps | run_starts(series), np.isfinite(series))
    values = series[first].tolist()
    if kind is str:
        values = [escaped(texts[int(code)]) for code in values]
    elif kind is not float:
        values = [escaped(kind(value)) for value in values]
    pairs = zip(values, spans, strict=True)
    return [f'<attvalue for="{key}" value="{value}" {span}/>\n' for value, span in pairs], first


def _by_owner(lines: list[str], rows: Ints, owners: Ints) -> list[str]:
    """`lines`, which begin at `rows`, joined for each of the owners whose first rows are given."""
    return ["".join(lines[a:b]) for a, b in pairwise(rows.searchsorted(owners).tolist())]
