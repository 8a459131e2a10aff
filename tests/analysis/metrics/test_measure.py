import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st

import swarmgraph as sg
from swarmgraph.analysis import degree_distribution, measure
from swarmgraph.analysis._metrics import _paths, _structure

graphs = st.builds(
    nx.gnp_random_graph,
    st.integers(2, 70),
    st.sampled_from([0, 0.02, 0.05, 0.1, 0.3, 0.7, 1]),
    st.integers(0, 1000),
)
SHAPES = {
    "star": nx.star_graph(70),
    "ring": nx.cycle_graph(65),
    "complete": nx.complete_graph(64),
    "empty": nx.empty_graph(5),
    "pieces": nx.disjoint_union_all([nx.empty_graph(2), nx.path_graph(9), nx.complete_graph(4)]),
    "tuples": nx.grid_2d_graph(4, 5),
    "weighted names": nx.les_miserables_graph(),
    "mixed labels": nx.Graph([(1, "1"), ("1", (2, 3)), ((2, 3), 1), (1, 2.5)]),
    "long": nx.disjoint_union(nx.lollipop_graph(5, 260), nx.empty_graph(3)),
}


def by_networkx(graph):
    hops = [d for _, row in nx.all_pairs_shortest_path_length(graph) for d in row.values() if d]
    uneven = len({graph.degree[node] for edge in graph.edges for node in edge}) > 1
    return {
        "nodes": len(graph),
        "edges": graph.size(),
        "mean_degree": np.mean([degree for _, degree in graph.degree]),
        "max_degree": max(degree for _, degree in graph.degree),
        "clustering": nx.average_clustering(graph),
        "transitivity": nx.transitivity(graph),
        "path_length": np.mean(hops) if hops else math.nan,
        "diameter": nx.diameter(graph) if nx.is_connected(graph) else math.nan,
        "efficiency": nx.global_efficiency(graph),
        "components": nx.number_connected_components(graph),
        "largest_component": max(map(len, nx.connected_components(graph))),
        "assortativity": nx.degree_assortativity_coefficient(graph) if uneven else math.nan,
        "algebraic_connectivity": nx.laplacian_spectrum(graph, weight=None)[1],
    }


def assert_as_networkx(graph):
    expected = by_networkx(graph)
    assert measure(graph, expected) == pytest.approx(expected, abs=1e-9, nan_ok=True)


@pytest.mark.slow
@given(graphs)
def test_random_graphs_measure_as_in_networkx(graph):
    assert_as_networkx(graph)


@pytest.mark.parametrize("name", SHAPES)
def test_special_shapes_measure_as_in_networkx(name):
    assert_as_networkx(SHAPES[name])


@pytest.mark.parametrize("edges", [120, 900])
def test_working_in_blocks_changes_nothing(monkeypatch, edges):
    monkeypatch.setattr(_paths, "_GATHERED_WORDS", 1)
    assert_as_networkx(nx.gnm_random_graph(150, edges, seed=1))


def test_triangles_of_a_graph_much_wider_than_a_block(monkeypatch):
    monkeypatch.setattr(_paths, "_GATHERED_WORDS", 1)
    graph = nx.powerlaw_cluster_graph(1100, 3, 0.5, seed=1)
    assert measure(graph)["clustering"] == pytest.approx(nx.average_clustering(graph))


def test_small_world_indices_follow_their_formulas():
    m = measure(nx.watts_strogatz_graph(100, 6, 0.1, seed=1))
    c, length = m["clustering"], m["path_length"]
    stretch = length / m["path_length_random"]
    delta_c = (0.6 - c) / (0.6 - m["clustering_random"])
    lattice = nx.average_shortest_path_length(nx.watts_strogatz_graph(100, 6, 0))
    delta_l = (length - m["path_length_random"]) / (lattice - m["path_length_random"])
    assert m["sigma"] == pytest.approx(m["transitivity"] / m["transitivity_random"] / stretch)
    assert m["omega"] == pytest.approx(1 / stretch - c / 0.6)
    assert m["propensity"] == pytest.approx(1 - math.hypot(delta_c, delta_l) / math.sqrt(2))


def test_indices_order_lattice_small_world_and_random():
    lattice, small, random = (measure(nx.watts_strogatz_graph(200, 8, p, 1)) for p in (0, 0.05, 1))
    assert lattice["omega"] < -0.5 < small["omega"] < 0.5 < random["omega"]
    assert small["sigma"] > max(lattice["sigma"], random["sigma"])
    assert small["propensity"] > 0.8 > 0.35 > max(lattice["propensity"], random["propensity"])


def test_a_graph_in_pieces_gets_no_small_world_index():
    found = measure(nx.caveman_graph(10, 6))
    assert found["path_length"] == 1
    assert np.isnan([found[name] for name in ("sigma", "omega", "propensity", "diameter")]).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("degree_preserving", [False, True])
def test_every_tiny_graph_has_finite_values_or_nan(degree_preserving):
    for graph in nx.graph_atlas_g()[:53]:
        found = measure(graph, "all", degree_preserving=degree_preserving, samples=2)
        assert not np.isinf(list(found.values())).any()
        assert math.isnan(found["path_length"]) == (not graph.edges)
        assert math.isnan(found["clustering"]) == (not graph)
        assert {type(value) for value in found.values()} == {int, float}


@pytest.mark.parametrize(
    ("kind", "extra", "words"),
    [
        (nx.DiGraph, (1, 0), "edge directions"),
        (nx.MultiGraph, (1, 0), "repeated edges"),
        (nx.Graph, (2, 2), "self-loops"),
        (nx.MultiDiGraph, (0, 1), "edge directions and repeated edges"),
    ],
)
def test_other_kinds_of_graph_are_simplified_with_a_warning(kind, extra, words):
    edges = [(0, 1), (2, 1), (2, 0), (3, 2), (3, 4), (4, 0)]
    with pytest.warns(UserWarning, match=f"ignoring {words}$"):
        found = measure(kind([*edges, extra]))
    assert found == pytest.approx(measure(nx.Graph(edges)), nan_ok=True)


def test_sampled_paths_state_an_honest_error(monkeypatch):
    graph = nx.disjoint_union(nx.grid_2d_graph(8, 60), nx.gnm_random_graph(100, 60, seed=1))
    truth = measure(graph)
    assert truth["path_length_error"] == truth["efficiency_error"] == 0
    monkeypatch.setattr(_paths, "ALWAYS_EXACT", 0)
    monkeypatch.setattr(_paths, "_AFFORDABLE", 0)
    monkeypatch.setattr(_paths, "SAMPLED_SOURCES", 60)
    names = ["path_length", "efficiency", "path_length_error", "efficiency_error"]
    draws = [measure(graph, names, seed=seed) for seed in range(40)]
    for name in names[:2]:
        scores = [(draw[name] - truth[name]) / draw[f"{name}_error"] for draw in draws]
        assert abs(np.mean(scores)) < 0.5
        assert 0.7 < np.std(scores) < 1.4
    assert measure(graph, names, exact=True) == {name: truth[name] for name in names}
    assert math.isnan(measure(nx.path_graph(300))["diameter"])


@pytest.mark.parametrize(
    "graph",
    [nx.connected_watts_strogatz_graph(150, 6, 0.1, seed=1), nx.star_graph(99), nx.path_graph(90)],
)
def test_sparse_algebraic_connectivity_equals_dense(monkeypatch, graph):
    dense = measure(graph, "algebraic_connectivity")
    monkeypatch.setattr(_structure, "_DENSE", 0)
    assert measure(graph, "algebraic_connectivity") == pytest.approx(dense, rel=1e-6)


@pytest.mark.slow
def test_algebraic_connectivity_of_a_long_ring():
    found = measure(nx.cycle_graph(5000), "algebraic_connectivity")["algebraic_connectivity"]
    assert found == pytest.approx(2 - 2 * math.cos(2 * math.pi / 5000), rel=1e-6)


@pytest.mark.slow
@given(graphs)
def test_degree_distribution_is_the_histogram(graph):
    table = degree_distribution(graph)
    assert list(np.trim_zeros(table["count"].to_numpy(), "b")) == nx.degree_histogram(graph)
    assert table["count_random"].sum() == pytest.approx(len(graph), abs=1e-5)
    assert table["degree"] @ table["count_random"] == pytest.approx(2 * graph.size(), abs=1e-3)


def test_columns_choose_what_is_returned():
    graph = nx.karate_club_graph()
    assert list(measure(graph, ["omega", "nodes"])) == ["omega", "nodes"]
    on_request = {"algebraic_connectivity", "communities", "modularity"}
    assert set(measure(graph, "all")) - set(measure(graph)) == on_request


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"columns": "clusterng"}, "did you mean 'clustering'"),
        ({"columns": 3}, "unknown metric 3"),
        ({"samples": 0}, "samples"),
        ({"seed": None}, "seed"),
        ({"degree_preserving": "no"}, "degree_preserving must be"),
        ({"graph": [(0, 1)]}, "expected a NetworkX graph"),
    ],
)
def test_mistakes_are_named(arguments, words):
    with pytest.raises(sg.InputError, match=words):
        measure(**{"graph": nx.path_graph(3), **arguments})
