"""From what a user passes as a topology, or as a rule's starting graph, to the topology."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from swarmgraph._base import InputError, Network, Registry, check_edge_count, is_script, load_object
from swarmgraph._formats import read_graph
from swarmgraph.topologies._base import RuleInput, Topology
from swarmgraph.topologies._fixed import Complete
from swarmgraph.topologies._given import Given, Schedule

# `_catalog` fills it. It stands here because the rules that it lists resolve their starting graphs.
TOPOLOGIES: Registry[Topology] = Registry("topology", {})


def names_a_file(topology: object) -> bool:
    """Whether `topology` is meant as the path of a graph file."""
    if not isinstance(topology, str):
        return isinstance(topology, os.PathLike)
    if topology in TOPOLOGIES:
        return False
    return os.path.isfile(topology) or ("=" not in topology and bool(Path(topology).suffix))


def topology_of(given: Any, directed: bool | None, own: Callable[[Any], Topology]) -> Topology:
    """The topology that `given` stands for. `own` makes that of a user's function.

    Where `directed` is None, a graph keeps its directions for now.
    """
    if isinstance(given, Topology):
        built_in = type(given).__module__.startswith("swarmgraph.topologies.")
        if not built_in and given.user_function is None:
            raise InputError(
                f"{type(given).__name__} is a subclass of a topology, which a run could not save "
                "or resume; write your rule as a function rule(graph, rng), and pass "
                "topologies.Custom(rule, start=...)"
            )
        return given
    if isinstance(given, nx.Graph):
        return Given.of(given, directed=directed)
    if isinstance(given, list | tuple) and (not given or isinstance(given[0], nx.Graph)):
        return Schedule(given)
    if isinstance(given, str) and given not in TOPOLOGIES and is_script(given):
        return topology_of(load_object(given), directed, own)
    if names_a_file(given):
        return Given.of(read_graph(given, directed=bool(directed)), Path(given).name)
    if isinstance(given, str):
        return TOPOLOGIES.build(given)
    if isinstance(given, type) and issubclass(given, Topology):
        return topology_of(given(), directed, own)
    if callable(given):
        return own(given)
    raise InputError(
        "topology must be a name, a NetworkX graph or a list of them, a graph file or a function "
        f"rule(graph, rng), got {given!r:.60}"
    )


@dataclass(frozen=True, kw_only=True)
class Dynamic(Topology):
    """The base of rules that rewire a starting graph of the user's choice."""

    directions = "undirected"
    start: Any = "complete"

    def __post_init__(self) -> None:
        self.starting_topology()

    def __str__(self) -> str:
        named = self.start is None or (isinstance(self.start, str) and "." not in self.start)
        if named:
            return super().__str__()
        own = str(replace(self, start=type(self).start))
        return f"{own}{',' if ':' in own else ':'}start={self._starter}"

    @cached_property
    def _starter(self) -> Topology:
        start = self._default_start() if self.start is None else self.start
        if self.directions == "undirected":
            return topology_of(start, False, _no_rule).oriented(False)
        return topology_of(start, None, _no_rule)

    def _default_start(self) -> Any:
        return "complete"

    def starting_topology(self) -> Topology:
        return self._starter.starting_topology()

    def starting_graph(self) -> Given | None:
        return self._starter.starting_graph()

    def recipe(self) -> dict[str, Any] | None:
        recipe = super().recipe()
        if recipe:
            # A resumed run takes its graph from the recording.
            del recipe["parameters"]["start"]
        return recipe

    def check_size(self, size: int) -> None:
        if type(self.starting_topology()) is Complete:
            check_edge_count(size * (size - 1) // 2, f"a complete graph of {size:,} particles")
        self._starter.check_size(size)

    def build(self, view: RuleInput, rng: np.random.Generator) -> Network:
        return self._starter.build(view, rng).oriented(view.network.directed)


def _no_rule(function: Any) -> Topology:
    # As the start, a rule gives the graph that it would itself start from.
    return topology_of("complete", False, _no_rule)
