"""Cutting a network that changes over time into a list of graphs."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from numbers import Real
from typing import Any

import networkx as nx

from swarmgraph._base import MAX_EDGES, InputError
from swarmgraph._formats._parsed import Edge, ParsedGraph, TimeSeries
from swarmgraph._formats._simple import EdgeJoiner
from swarmgraph._formats._source import option
from swarmgraph._formats._times import ALWAYS, DAY, Span, TimeAxis

MAX_GRAPHS = 100_000
# Unix times in seconds reach this in the year 5138; in milliseconds they passed it in 1973.
_MILLISECONDS = 1e11
_UNIX_SECONDS = 1e8
# pandas wants these as D and W.
_DAYS_OR_WEEKS = re.compile(r"(?<=[\d ])(?:d|w|weeks?)$")
_UNWEIGHTED = re.compile(r"\s*% *\w+ +(dynamic|unweighted|positive)\b")


@dataclass(frozen=True)
class _Periods:
    """The first and the last instant of each graph, in order."""

    starts: list[float]
    ends: list[float]

    def touched(self, span: Span) -> range:
        return range(bisect_left(self.ends, span[0]), bisect_right(self.starts, span[1]))

    def spread(self, data: dict[str, Any], spans: list[Span]) -> dict[int, dict[str, Any]]:
        """The attributes of a node or an edge in each period in which it exists."""
        fixed = {key: value for key, value in data.items() if not isinstance(value, TimeSeries)}
        periods = {k: dict(fixed) for span in spans for k in self.touched(span)}
        for key, series in data.items():
            if isinstance(series, TimeSeries):
                for span, value in sorted(series, key=lambda item: item[0]):
                    for k in self.touched(span):
                        if k in periods:
                            periods[k][key] = value
        return periods


def snapshots(parsed: ParsedGraph, axis: TimeAxis, window: object) -> list[nx.Graph]:
    """A graph for each window, or without one for each time at which the network changes."""
    periods = _changes(parsed, axis) if window is None else _windows(parsed, axis, window)
    spans = (span for edge in parsed.edges for span in edge.spans or [ALWAYS])
    if sum(len(periods.touched(span)) for span in spans) > MAX_EDGES:
        raise _too_many(parsed, f"{MAX_EDGES:,} edges in all")
    if not parsed.contacts and len(periods.starts) * len(parsed.nodes) > MAX_EDGES:
        raise _too_many(parsed, f"{MAX_EDGES:,} nodes in all")
    return _cut(parsed, axis, periods)


def snapshot(parsed: ParsedGraph, axis: TimeAxis, time: float | str) -> nx.Graph:
    """The graph at one time."""
    now = axis.value(str(time))
    (graph,) = _cut(parsed, axis, _Periods([now], [now]))
    if not graph:
        first, last = map(axis.shown, _extent(axis))
        raise parsed.source.error(
            f"nothing exists at time {time}; times run from {first} to {last}"
        )
    return graph


def window_length(window: object) -> tuple[float, bool]:
    """The length of a window, and whether it came with a unit and so is in seconds."""
    length: object = window
    if isinstance(window, str):
        with suppress(ValueError):
            length = float(window)
    if has_unit := isinstance(length, str | timedelta):
        import pandas as pd

        # pandas would take the M of a month for a minute.
        with suppress(ValueError, OverflowError):
            if not str(length).endswith("M"):
                spelled = _DAYS_OR_WEEKS.sub(lambda unit: unit[0][0].upper(), str(length).lower())
                length = pd.Timedelta(spelled).total_seconds()
    if isinstance(length, bool) or not isinstance(length, Real) or not 0 < float(length) < math.inf:
        raise InputError(
            "window must be a positive number, or a duration such as '30min', '2h' or '7d', "
            f"got {window!r}"
        )
    return float(length), has_unit


def is_event_list(parsed: ParsedGraph) -> bool:
    """Whether a row of weight 1 adds an edge and one of -1 removes it, as KONECT has it.

    In a network that is signed or rated, -1 is a weight like any other.
    """
    weights = {edge.data.get("weight") for edge in parsed.edges}
    return weights == {1, -1} and bool(_UNWEIGHTED.match(parsed.source.head))


def join_events(parsed: ParsedGraph) -> None:
    """Give each edge a span from each time that it is added until it is next removed."""
    if parsed.axis is None:
        raise parsed.source.error(
            "its rows add and remove edges over time; to choose a time, "
            f"{option('time', 'T')}, or cut them up with --graph-window (read_graphs)"
        )
    ordered = parsed.source.konect_kind != "sym"
    lives: dict[tuple[str, ...], list[Span]] = {}
    for edge in sorted(parsed.edges, key=lambda edge: edge.spans or []):
        time = (edge.spans or [ALWAYS])[0][0]
        spans = lives.setdefault(edge[:2] if ordered else tuple(sorted(edge[:2])), [])
        alive = bool(spans) and spans[-1][1] == math.inf
        if edge.data["weight"] > 0 and not alive:
            spans.append((time, math.inf))
        elif edge.data["weight"] < 0 and alive and (start := spans.pop()[0]) < time:
            spans.append((start, math.nextafter(time, start)))
    parsed.edges = [
        Edge(a, b, {}, parsed.directed, spans) for (a, b), spans in lives.items() if spans
    ]
    parsed.contacts, parsed.times = False, sorted(set(parsed.axis.seen.values()))


def _cut(parsed: ParsedGraph, axis: TimeAxis, periods: _Periods) -> list[nx.Graph]:
    names = parsed.names()
    edges: list[list[Any]] = [[] for _ in periods.starts]
    for edge in parsed.edges:
        data = {"weight": 1, **edge.data} if parsed.contacts else edge.data
        for k, values in periods.spread(data, edge.spans or [ALWAYS]).items():
            edges[k].append((names[edge.source], names[edge.target], values, edge.directed))
    graphs = [parsed.empty_graph(time=axis.shown(start)) for start in periods.starts]
    if parsed.contacts:
        # A contact list knows of a person only while that person has a contact.
        listed = {names[node]: (k, data) for k, (node, data) in enumerate(parsed.nodes.items())}
        for graph, found in zip(graphs, edges, strict=True):
            active = sorted({end for edge in found for end in edge[:2]}, key=lambda n: listed[n][0])
            graph.add_nodes_from((name, listed[name][1]) for name in active)
    else:
        for node, data in parsed.nodes.items():
            for k, values in periods.spread(data, parsed.node_spans.get(node, [ALWAYS])).items():
                graphs[k].add_nodes_from([(names[node], values)])
    joiner = EdgeJoiner(sums=parsed.contacts)
    for graph, found in zip(graphs, edges, strict=True):
        joiner.join(graph, (edge for edge in found if edge[0] in graph and edge[1] in graph))
    joiner.announce(parsed.source.name)
    return graphs


def _changes(parsed: ParsedGraph, axis: TimeAxis) -> _Periods:
    if len(parsed.times) > MAX_GRAPHS:
        raise _too_many(parsed, f"{MAX_GRAPHS:,} different times")
    if parsed.times:
        return _Periods(parsed.times, parsed.times)
    spans = set(_spans(parsed))
    first, last = _extent(axis)
    times = {max(start, first) for start, _ in spans}
    if any(start < end for start, end in spans - {ALWAYS}):
        # What ends is gone one step later: a year, a generation, a day.
        step = DAY if axis.dated and all(time % DAY == 0 for time in times) else 1
        whole = all(time % step == 0 for time in times)
        ends = {end for _, end in spans if end < last}
        after = {(end // step + 1) * step if whole else math.nextafter(end, last) for end in ends}
        latest = max(end for _, end in spans)
        times |= {time for time in after if time <= min(last, latest)}
    if len(times) > MAX_GRAPHS:
        raise _too_many(parsed, f"{MAX_GRAPHS:,} different times")
    return _Periods(sorted(times), sorted(times))


def _windows(parsed: ParsedGraph, axis: TimeAxis, window: object) -> _Periods:
    length, has_unit = window_length(window)
    first, last = _extent(axis)
    last = min(last, max(end for _, end in _spans(parsed)))
    if axis.dated:
        if length < DAY and all(time % DAY == 0 for time in axis.seen.values()):
            raise parsed.source.error(
                f"the times are whole days, but the window is {length:g} seconds; "
                f"for a week, {option('window', '7d')}"
            )
        # Hours start on the hour, and days at midnight.
        first -= first % DAY % length
    elif has_unit and first > _MILLISECONDS:
        length *= 1000
    elif has_unit and first < _UNIX_SECONDS:
        parsed.source.note("the times were taken for seconds; if not, give the window as a number")
    if (last - first) / length >= MAX_GRAPHS:
        raise _too_many(parsed, f"{MAX_GRAPHS:,} windows")
    # Rounded, so that with windows of 0.1 the time 0.3 opens the fourth.
    digits = 9 - math.floor(math.log10(length))
    count = int((last - first) / length) + 3
    bounds = [first, *(round(first + k * length, digits) for k in range(1, count))]
    count = bisect_right(bounds, last)
    ends = [math.nextafter(bound, -math.inf) for bound in bounds[1 : count + 1]]
    return _Periods(bounds[:count], ends)


def _spans(parsed: ParsedGraph) -> Iterator[Span]:
    for spans in (*parsed.node_spans.values(), *(edge.spans for edge in parsed.edges)):
        yield from spans or ()
    for data in (*parsed.nodes.values(), *(edge.data for edge in parsed.edges)):
        for series in data.values():
            if isinstance(series, TimeSeries):
                yield from (span for span, _ in series if span != ALWAYS)


def _extent(axis: TimeAxis) -> Span:
    finite = list(filter(math.isfinite, axis.seen.values()))
    return min(finite), max(finite)


def _too_many(parsed: ParsedGraph, what: str) -> Exception:
    return parsed.source.error(
        f"the graphs would have more than {what}, the limit; choose a longer window, with "
        "--graph-window (in Python, read_graphs(path, window=...))"
    )
