"""A user's own rule."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from swarmgraph._base import InputError, Network, argument_count, function_name
from swarmgraph.topologies._base import Rewiring, RuleInput, Topology
from swarmgraph.topologies._resolve import Dynamic, names_a_file, topology_of


@dataclass(frozen=True)
class Custom(Dynamic):
    """Your own rule: a function that edits a NetworkX graph once in each generation.

    Parameters
    ----------
    rule : callable
        ``rule(graph, rng)`` or ``rule(graph)``. It adds and removes edges, and may set
        ``target_degree`` and attributes of its own. Draw random numbers from `rng`, a NumPy
        generator, so that the swarm's seed decides the run.
    start : name, graph, graph file or topology
        The graph of generation 0. A bare function passed as ``topology=`` starts complete.

    Notes
    -----
    Attributes on the graph, its nodes and its edges are recorded in every generation. A rule that
    keeps its state there resumes exactly. A rule may return another graph; its attributes are added
    to those that are there, so delete an attribute on the graph that the rule was given.

    Examples
    --------
    >>> def one_more(graph, rng):
    ...     graph.add_edge(*rng.choice(list(nx.non_edges(graph))))
    ...     graph.graph["added"] = graph.graph.get("added", 0) + 1
    >>> rule = topologies.Custom(one_more, start="ring")
    >>> last = sg.Swarm("sphere", size=10, topology=rule).run(5).graph()
    >>> last.number_of_edges(), last.graph["added"]
    (15, 5)
    """

    name = "custom"
    directions = "both"
    rule: Callable[..., Any]

    def __post_init__(self) -> None:
        self._argument_count  # noqa: B018
        super().__post_init__()

    def __str__(self) -> str:
        name = function_name(self.rule)
        return name if str(self._starter) == "complete" else f"{name}:start={self._starter}"

    @property
    def user_function(self) -> Callable[..., Any]:
        return self.rule

    @cached_property
    def _argument_count(self) -> int:
        return argument_count(self.rule, "a rule must be a function rule(graph, rng)")

    def oriented(self, directed: bool) -> Topology:
        start = self._starter
        if directed and names_a_file(self.start):
            start = topology_of(self.start, directed, Custom)
        rule = copy.copy(self)
        vars(rule)["_starter"] = start.oriented(directed)
        return rule

    def rewire(self, view: RuleInput, rng: np.random.Generator) -> Rewiring:
        assert view.graph is not None
        graph = view.graph()
        result = self.rule(*(graph, rng)[: self._argument_count])
        if result is None:
            result = graph
        elif not isinstance(result, nx.Graph):
            raise InputError(
                f"the rule {self} must edit the graph, and return it or nothing; "
                f"it returned {result!r:.60}"
            )
        size, directed = view.network.size, view.network.directed
        network = Network.from_graph(size, result, f"the rule {self}", directed)
        try:
            wanted = [float(result.nodes[i].get("target_degree", np.nan)) for i in range(size)]
        except (TypeError, ValueError) as error:
            raise InputError(f"the rule {self} must set target_degree to a number") from error
        return Rewiring(network, np.array(wanted), graph=_merged(graph, result))


def _merged(old: nx.Graph, new: nx.Graph) -> nx.Graph:
    """The graph that a rule returned, with the attributes of the one that it was given."""
    if new is old:
        return old
    merged = nx.compose(old.subgraph(new), new)
    merged.remove_edges_from([edge for edge in merged.edges if not new.has_edge(*edge)])
    return merged
