import networkx as nx
import numpy as np
import pytest

from swarmgraph._base._network import Network
from swarmgraph.topologies._base import RuleInput


@pytest.fixture(scope="session")
def rewire():
    """Apply a rule once to a graph with hand-set objectives and crowding."""

    def apply(rule, graph, points, crowding, seed=0):
        size, crowding = len(graph), np.asarray(crowding, dtype=float)
        points = np.asarray(points, dtype=float).reshape(size, -1)
        network = Network.from_pairs(size, list(graph.edges))
        view = RuleInput(network, lambda: points, points, crowding, float(np.ptp(crowding)))
        rewiring = rule.rewire(view, np.random.default_rng(seed))
        after = nx.empty_graph(size)
        after.add_edges_from(rewiring.network.edges.tolist())
        return after, rewiring

    return apply
