import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from swarmgraph._base._network import Network
from swarmgraph.analysis import degree_distribution, measure
from swarmgraph.analysis._metrics import _references


def every_graph(nodes, edges):
    for chosen in combinations(combinations(range(nodes), 2), edges):
        graph = nx.empty_graph(nodes)
        graph.add_edges_from(chosen)
        yield graph


def pooled_path_length(graphs):
    rows = (row for graph in graphs for _, row in nx.all_pairs_shortest_path_length(graph))
    return np.mean([hops for row in rows for hops in row.values() if hops])


@pytest.mark.slow
@pytest.mark.parametrize(("nodes", "edges"), [(3, 3), (4, 3), (5, 4), (5, 7), (5, 10), (6, 12)])
def test_random_reference_is_the_mean_over_every_such_graph(nodes, edges):
    graphs = list(every_graph(nodes, edges))
    triangles = [sum(nx.triangles(graph).values()) / 3 for graph in graphs]
    degrees = [degree for graph in graphs for _, degree in graph.degree]
    found = measure(graphs[0], samples=3000)
    assert found["clustering_random"] == pytest.approx(
        np.mean([nx.average_clustering(graph) for graph in graphs])
    )
    assert found["transitivity_random"] == pytest.approx(
        3 * sum(triangles) / sum(math.comb(degree, 2) for degree in degrees)
    )
    assert found["path_length_random"] == pytest.approx(pooled_path_length(graphs), rel=0.01)
    assert _references.random_triangles(nodes, edges) == pytest.approx(
        (np.mean(triangles), np.var(triangles))
    )
    expected = np.trim_zeros(np.bincount(degrees), "b") / len(graphs)
    assert degree_distribution(graphs[0])["count_random"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("edges", [150, 400, 1200])
def test_random_path_length_agrees_with_networkx_samples(edges):
    graphs = [nx.gnm_random_graph(60, edges, seed) for seed in range(15)]
    found = measure(graphs[0])["path_length_random"]
    assert found == pytest.approx(pooled_path_length(graphs), rel=0.01)


def test_references_depend_on_the_seed_and_not_on_what_came_before():
    graph = nx.watts_strogatz_graph(60, 4, 0.1, seed=1)
    first = measure(graph)
    _references.random_path_length.cache_clear()
    measure(nx.watts_strogatz_graph(60, 6, 0.1, seed=1))
    assert measure(graph, seed=1)["path_length_random"] != first["path_length_random"]
    assert measure(graph) == first


@pytest.mark.slow
@pytest.mark.parametrize("nodes", [3, 4, 7, 8, 14, 17])
def test_lattice_figures_equal_those_of_the_lattice_itself(nodes):
    for edges in range(nodes, math.comb(nodes, 2) + 1):
        graph = nx.Graph(_references.ring_lattice(nodes, edges).edges.tolist())
        spans = [min(abs(a - b), nodes - abs(a - b)) for a, b in graph.edges]
        every_span = sorted(min(b - a, nodes - b + a) for a, b in combinations(range(nodes), 2))
        assert sorted(spans) == every_span[:edges]
        found = measure(graph)
        assert found["clustering_lattice"] == pytest.approx(nx.average_clustering(graph))
        assert found["path_length_lattice"] == pytest.approx(nx.average_shortest_path_length(graph))


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [(3, 2, 2, 1, 1, 1), (2, 3, 3, 4, 4, 4)])
def test_shuffles_draw_evenly_from_the_graphs_with_the_same_degrees(degrees):
    graphs = every_graph(6, sum(degrees) // 2)
    possible = [g for g in graphs if tuple(degree for _, degree in g.degree) == degrees]
    networks = [Network.from_pairs(6, list(graph.edges)) for graph in possible]
    drawn = Counter(
        tuple(n.keys) for n in _references.shuffles(networks[0], 2000, np.random.default_rng(1))
    )
    assert set(drawn) == {tuple(network.keys) for network in networks}
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.slow
def test_degree_preserving_reference_agrees_with_networkx_swaps():
    graph = nx.Graph(nx.karate_club_graph().edges)
    swapped = [nx.double_edge_swap(graph.copy(), 300, 10_000, seed) for seed in range(30)]
    found = measure(graph, degree_preserving=True)
    for name, figure in (("clustering", nx.average_clustering), ("transitivity", nx.transitivity)):
        expected = np.mean([figure(other) for other in swapped])
        assert found[f"{name}_random"] == pytest.approx(expected, rel=0.1)
    assert found["path_length_random"] == pytest.approx(pooled_path_length(swapped), rel=0.02)


@pytest.mark.parametrize("graph", [nx.star_graph(30), nx.complete_graph(12)])
def test_a_graph_fixed_by_its_degrees_is_its_own_reference(graph):
    found = measure(graph, degree_preserving=True, samples=3)
    assert found["path_length_random"] == pytest.approx(found["path_length"])
    assert found["clustering_random"] == found["clustering"]
