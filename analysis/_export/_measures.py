"""The measures that an export adds to the nodes and edges of each generation."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from swarmgraph._base import InputError, check_choice
from swarmgraph._run import GraphHistory, GraphState, has
from swarmgraph.analysis import _metrics

_OF_A_SWARM = ("origin", "improvements")
_NAMES = ("origin", "community", "degree", "strength", "improvements")
# Following communities through this many nodes and edges, over all generations, takes seconds.
_AFFORDABLE = 1_000_000


class Added(NamedTuple):
    """Arrays by name, with a row for each node, present or not, and for each edge."""

    nodes: dict[str, np.ndarray]
    edges: dict[str, np.ndarray]


def listed_measures(measures: Any) -> list[str]:
    """The names in what a user gave: one name, several, or a flag for all or none."""
    if isinstance(measures, bool):
        return ["all"] if measures else []
    several = isinstance(measures, Collection) and not isinstance(measures, str)
    known = [*_NAMES, "all", "none"]
    return [check_choice("measure", name, known) for name in (measures if several else [measures])]


def chosen_measures(
    history: GraphHistory, names: list[str] | None, last: int, live: nx.Graph | None
) -> list[str]:
    """The measures that `names` stand for, in an export that ends at generation `last`.

    By default none is added under a name that the user has given to something else.
    """
    traceable = has(history, "objectives") and _metrics.is_unbroken(history)
    possible = [name for name in _NAMES if traceable or name not in _OF_A_SWARM]
    if names is None:
        usual = ["origin", "community"] if _is_affordable(history, last) else ["origin"]
        own = {*history.objective_names, *history.variable_names}
        own.update(history.state(last).attributes.nodes, *(live.nodes.values() if live else ()))
        taken = {str(name).casefold() for name in own}
        return [name for name in usual if name in possible and name not in taken]
    if impossible := [name for name in names if name in _OF_A_SWARM and not traceable]:
        raise InputError(
            f"the measure {impossible[0]!r} needs the run of a swarm, recorded with record_every=1"
        )
    return [name for name in possible if name in names or "all" in names]


def _is_affordable(history: GraphHistory, last: int) -> bool:
    work = 0
    for state in history.states:
        if state.generation > last:
            break
        if not state.generation or state.edges_added or state.edges_removed or history.weighted:
            work += state.size + state.network.edge_count
        if work > _AFFORDABLE:
            return False
    return True


def measured(
    history: GraphHistory, generations: list[int], names: list[str]
) -> Iterator[tuple[GraphState, Added]]:
    """The state of each of the sorted `generations`, with the measures in `names`."""
    rows = {}
    if has(history, "objectives") and "origin" in names:
        rows["origin"] = _metrics.picked(_metrics.origin_rows(history), generations)
    if "community" in names:
        rows["community"] = _metrics.picked(_metrics.community_rows(history), generations)
    if has(history, "objectives") and "improvements" in names:
        uses = _metrics.edge_uses(history, generations)
    for generation in generations:
        state = history.state(generation)
        added = Added({name: next(row) for name, row in rows.items()}, {})
        graph = _metrics.Directed(state.network)
        for name in ("degree", "strength"):
            ways = ("", "in_", "out_") if history.directed else ("",)
            if name in names:
                added.nodes.update({way + name: getattr(graph, way + name) for way in ways})
        if "improvements" in names:
            added.edges.update(next(uses))
        yield state, added
