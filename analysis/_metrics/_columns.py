"""The columns that describe one generation of a run or of a changing network."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import cast

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from swarmgraph._base import Floats, InputError, Network
from swarmgraph._run import GraphHistory, GraphState, Run, State
from swarmgraph.analysis._metrics._communities import same_network
from swarmgraph.analysis._metrics._graph import (
    GRAPH_COLUMNS,
    GRAPH_ON_REQUEST,
    Measured,
    chosen_part,
    first_failure,
    graph_columns,
    graph_part,
)
from swarmgraph.analysis._metrics._improvements import SHARES, share
from swarmgraph.analysis._metrics._inputs import Options, is_unbroken
from swarmgraph.analysis._metrics._leaders import RecentLeaders
from swarmgraph.analysis._metrics._lineage import survivors
from swarmgraph.analysis._metrics._paths import subgraph
from swarmgraph.analysis._metrics._search import FrontScorer, best_value, diversity, feasible_front
from swarmgraph.analysis._metrics._spreading import sampled_times
from swarmgraph.analysis._metrics._structure import ratio


class Context:
    """What the generations of one table share."""

    def __init__(
        self, history: GraphHistory, options: Options, reference_point: ArrayLike | None = None
    ) -> None:
        self.history = history
        self.options = options
        self.recorded = set(history.recorded)
        self.reference_point = None
        if isinstance(history, Run):
            self.run = history
            self.scorer = FrontScorer(history, reference_point, options.exact)
            self.leaders = RecentLeaders(history)
            self.reference_point = self.scorer.given
        elif reference_point is not None:
            raise InputError("reference_point applies to the run of a swarm, not to graphs alone")


class Generation:
    """One generation. Work is shared with the row `before` where nothing has changed."""

    def __init__(self, context: Context, generation: int, before: Generation | None) -> None:
        self.context = context
        self.number = generation
        # The columns of a swarm are only asked of a run, whose states are of this narrower type.
        self.state = cast(State, context.history.state(generation))
        self.network = context.options.network(self.state)
        self._previous: GraphState | None = None
        if before is None:
            return
        if before.number == generation - 1:
            self._previous = before.state
        known, shared = vars(before), []
        same_nodes = np.array_equal(self.state.present, before.state.present)  # type: ignore[arg-type]
        if "graph" in known and same_nodes and same_network(self.network, before.network):
            shared += ["graph", "failure"]
        if "front" in known and np.array_equal(self.front, before.front):
            shared += ["volume", "igd_plus"]
        vars(self).update({key: known[key] for key in shared if key in known})

    @cached_property
    def graph(self) -> Measured:
        options = self.context.options
        return Measured(chosen_part(subgraph(self.network, self.state.present), options), options)

    def networkx_graph(self) -> nx.Graph:
        """A fresh graph for a user's metric, which may do with it as it likes."""
        graph, options = self.context.history.graph(self.number), self.context.options
        return graph_part(graph, list(graph), subgraph(self.network, self.state.present), options)

    @cached_property
    def failure(self) -> str | None:
        return first_failure(self.graph)

    @cached_property
    def previous(self) -> GraphState | None:
        """The state a generation ago, if that was recorded."""
        if self._previous is None and self.number - 1 in self.context.recorded:
            return self.context.history.state(self.number - 1)
        return self._previous

    @cached_property
    def edge_changes(self) -> tuple[float, float]:
        """The edges added and removed since the generation before."""
        options = self.context.options
        if options.min_weight is None or not self.number:
            return self.state.edges_added, self.state.edges_removed
        if self.previous is None:
            return math.nan, math.nan
        old: Network = options.network(self.previous)
        kept = int(old.has(self.network.keys).sum())
        return self.network.edge_count - kept, old.edge_count - kept

    @cached_property
    def degree_changes(self) -> tuple[float, float]:
        """The shares of nodes that hear more, and fewer, neighbours than a generation ago."""
        if self.previous is None:
            return math.nan, math.nan
        change = self.network.degree - self.context.options.network(self.previous).degree
        stayed = np.full(len(change), True)
        for state in (self.state, self.previous):
            stayed &= True if state.present is None else state.present
        change = change[stayed]
        more, fewer = int((change > 0).sum()), int((change < 0).sum())
        return ratio(more, len(change)), ratio(fewer, len(change))

    @cached_property
    def spreading(self) -> tuple[float, float]:
        times, error = sampled_times(self.context.history, self.number, self.context.options)
        return ratio(float(times.sum()), len(times)), error

    @cached_property
    def front(self) -> Floats:
        return feasible_front(self.state)

    @cached_property
    def volume(self) -> tuple[float, float]:
        return self.context.scorer.hypervolume(self.front)

    @cached_property
    def igd_plus(self) -> float:
        return self.context.scorer.igd_plus(self.front)


def _evaluations(run: Run, generation: int) -> int:
    """Counted back from the end, because a warm start may have evaluated more than the swarm."""
    return run.evaluations - run.size * (run.generations - generation)


def _known_mean(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return ratio(float(known.sum()), len(known))


def _of_graph(column: Callable[[Measured], float], g: Generation) -> float:
    return column(g.graph)


def _of_origins(g: Generation) -> tuple[float, float]:
    run = g.context.run
    return survivors(run)[g.number] if is_unbroken(run) else (math.nan, math.nan)


def _of_improvements(name: str, g: Generation) -> float:
    return share(g.context.run, g.number, name)


Columns = dict[str, Callable[[Generation], float]]

_CHANGES: Columns = {
    "small_world": lambda g: int(g.failure is None),
    "edges_added": lambda g: g.edge_changes[0],
    "edges_removed": lambda g: g.edge_changes[1],
}
_REWIRING: Columns = {
    "mean_target_degree": lambda g: _known_mean(g.state.target_degree),
    "target_degree_gap": lambda g: _known_mean(abs(g.state.target_degree - g.state.network.degree)),
    "crowding_spread": lambda g: g.state.spread,
}
_FLOW: Columns = {
    "growing": lambda g: g.degree_changes[0],
    "shrinking": lambda g: g.degree_changes[1],
    "spreading_time": lambda g: g.spreading[0],
    "spreading_time_error": lambda g: g.spreading[1],
}
_SEARCH: Columns = {
    "interaction_diversity": lambda g: g.context.leaders.diversity(g.number),
    "archive_size": lambda g: len(g.state.front_costs),
    "hypervolume": lambda g: g.volume[0],
    "hypervolume_error": lambda g: g.volume[1],
    "igd_plus": lambda g: g.igd_plus,
    "diversity": lambda g: diversity(g.state.position, g.context.run.lower, g.context.run.upper),
    "best": lambda g: best_value(g.state),
    "origins": lambda g: _of_origins(g)[0],
    "takeover": lambda g: _of_origins(g)[1],
    **{name: partial(_of_improvements, name) for name in SHARES},
}
COLUMNS: Columns = {
    "generation": lambda g: g.number,
    "evaluations": lambda g: _evaluations(g.context.run, g.number),
    **{name: partial(_of_graph, column) for name, column in GRAPH_COLUMNS.items()},
    **_CHANGES,
    **_REWIRING,
    **_FLOW,
    **_SEARCH,
}
OF_A_SWARM = frozenset({"evaluations", *_REWIRING, *_SEARCH})
ON_REQUEST = GRAPH_ON_REQUEST | {
    *("spreading_time", "spreading_time_error", "interaction_diversity"),
    *("best", "origins", "takeover", *SHARES),
}


def columns_of(history: GraphHistory) -> list[str]:
    """The names of all columns that say something about `history`."""
    idle = set(GRAPH_COLUMNS).difference(graph_columns(history.directed, history.weighted))
    if not isinstance(history, Run):
        idle |= OF_A_SWARM
    return [name for name in COLUMNS if name not in idle]
