"""Directions, weights, nodes that come and go, and users' own metrics."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import swarmgraph as sg
from swarmgraph import analysis
from swarmgraph.analysis._metrics import _paths, _spreading, _structure


def random_digraph(size, edges, salt=0):
    rng = np.random.default_rng(edges + salt)
    graph = nx.gnm_random_graph(size, edges, int(rng.integers(10_000)), directed=True)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
    return graph


def by_networkx(graph):
    hops = [d for _, row in nx.all_pairs_shortest_path_length(graph) for d in row.values() if d]
    strong = list(map(len, nx.strongly_connected_components(graph)))
    plain = graph.to_undirected()

    def most(degrees):
        return max(value for _, value in degrees)

    return {
        "edges": graph.size(),
        "mean_degree": np.mean([degree for _, degree in graph.degree]),
        "max_degree": most(graph.degree),
        "mean_in_degree": graph.size() / len(graph),
        "max_in_degree": most(graph.in_degree),
        "max_out_degree": most(graph.out_degree),
        "reciprocity": nx.reciprocity(graph),
        "components": nx.number_weakly_connected_components(graph),
        "strong_components": len(strong),
        "largest_strong_component": max(strong),
        "directed_path_length": np.mean(hops),
        "directed_diameter": nx.diameter(graph) if len(strong) == 1 else math.nan,
        "directed_efficiency": sum(1 / d for d in hops) / (len(graph) * (len(graph) - 1)),
        "mean_strength": 2 * graph.size("weight") / len(graph),
        "max_strength": most(graph.degree(weight="weight")),
        "max_in_strength": most(graph.in_degree(weight="weight")),
        "max_out_strength": most(graph.out_degree(weight="weight")),
        "clustering": nx.average_clustering(plain),
        "efficiency": nx.global_efficiency(plain),
    }


def assert_values(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, nan_ok=True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("edges", [1, 40, 120, 900])
def test_directed_and_weighted_figures_are_networkxs(edges):
    graph = random_digraph(70, edges)
    expected = by_networkx(graph)
    assert_values(analysis.measure(graph, directed=True, weighted=True), expected)
    assert_values(analysis.metrics([graph]).loc[0], expected)
    named = ["reciprocity", "max_in_strength"]
    assert analysis.measure(graph, named) == pytest.approx({name: expected[name] for name in named})
    table = analysis.degree_distribution(graph, directed=True)
    for name, degrees in {
        "": graph.degree,
        "_in": graph.in_degree,
        "_out": graph.out_degree,
    }.items():
        counts = np.bincount([degree for _, degree in degrees], minlength=len(table))
        assert table[f"count{name}"].tolist() == counts.tolist()
    assert table["count_random"] @ table["degree"] == pytest.approx(2 * edges, rel=1e-4)


def test_a_directed_and_weighted_run():
    options = {"directed": True, "weighted": True, "motion": "best-neighbour"}
    run = sg.Swarm("sphere", topology=random_digraph(15, 40), seed=1, **options).run(2)
    assert_values(analysis.metrics(run).loc[2], by_networkx(run.graph()))
    assert "without its directions" in str(analysis.verdict(run))


def test_the_default_columns_of_a_plain_graph_are_not_joined_by_others():
    with pytest.warns(UserWarning, match="ignoring edge directions"):
        assert list(analysis.measure(random_digraph(9, 20))) == list(analysis.measure(nx.Graph()))
    club = nx.karate_club_graph()
    found = analysis.measure(club, weighted=True)
    assert set(found) - set(analysis.measure(club)) == {"mean_strength", "max_strength"}
    assert found["max_strength"] == max(strength for _, strength in club.degree(weight="weight"))


@pytest.mark.parametrize("deep", [0, 1000], ids=["one search each", "64 at a time"])
def test_sampled_directed_paths(monkeypatch, deep):
    graph = random_digraph(300, 700)
    truth = by_networkx(graph)
    for name, value in {"ALWAYS_EXACT": 0, "_AFFORDABLE": 0, "_DEEP": deep}.items():
        monkeypatch.setattr(_paths, name, value)
    monkeypatch.setattr(_paths, "SAMPLED_SOURCES", 100)
    found = analysis.measure(graph, directed=True)
    for name in ("directed_path_length", "directed_efficiency"):
        assert abs(found[name] - truth[name]) < 5 * found[f"{name}_error"] < truth[name] / 2
    monkeypatch.setattr(_paths, "SAMPLED_SOURCES", 300)
    names = ["directed_path_length", "directed_efficiency"]
    assert analysis.measure(graph, names) == pytest.approx({name: truth[name] for name in names})


def test_triangles_by_wedges_are_networkxs(monkeypatch):
    for name, value in {"_ALWAYS_BITS": 0, "_WORDS_PER_WEDGE": 0, "_WEDGES": 50}.items():
        monkeypatch.setattr(_structure, name, value)
    graph = nx.powerlaw_cluster_graph(120, 4, 0.5, 1)
    expected = {"clustering": nx.average_clustering(graph), "transitivity": nx.transitivity(graph)}
    assert analysis.measure(graph, list(expected)) == pytest.approx(expected)


@pytest.mark.parametrize("size", [2, 3, 9])
def test_a_complete_graph_in_closed_form(size):
    run = sg.Swarm("sphere", topology="complete", size=size, seed=1).run(2)
    for options in ({}, {"degree_preserving": True}):
        expected = analysis.measure(nx.complete_graph(size), "all", **options)
        assert_values(analysis.metrics(run, "all", **options).loc[1], expected)


def test_a_complete_graph_too_large_to_list(tmp_path):
    run = sg.Swarm("sphere:variables=2", algorithm="pso", size=20_000, seed=1).run(2)
    row = analysis.metrics(run, "all").loc[1]
    ones = ["clustering", "path_length", "communities", "spreading_time", "sigma"]
    assert_values(row, {"edges": math.comb(20_000, 2), "modularity": 0, **dict.fromkeys(ones, 1)})
    assert "every pair is joined" in analysis.verdict(run).reason
    with pytest.raises(sg.InputError, match="199,990,000 edges"):
        analysis.export(run, tmp_path / "g.graphml")


def test_sampled_spreading_states_its_error(monkeypatch):
    graphs = [nx.path_graph(400)] * 400
    monkeypatch.setattr(_spreading, "ALL_SENDERS", 0)
    names = ["spreading_time", "spreading_time_error"]
    _, mean, error = analysis.metrics(graphs, names, generations=0).loc[0]
    assert abs(mean - 299.5) < 4 * error < 12


@pytest.fixture
def visitors():
    """Graphs whose nodes come and go."""
    return [nx.path_graph("abc"), nx.cycle_graph("dcb"), nx.Graph(), nx.star_graph("aebc")]


def test_each_row_is_the_measure_of_the_graph_given(visitors):
    table = analysis.metrics(visitors, "all")
    for generation, graph in enumerate(visitors):
        assert_values(table.loc[generation], analysis.measure(graph, "all"))
    assert table["edges_added"].tolist() == [0, 2, 0, 3]
    assert table["edges_removed"].tolist() == [0, 1, 3, 0]
    assert (table["growing"][1], table["shrinking"][1]) == (0.5, 0)
    assert "hypervolume" not in table
    degrees = analysis.degree_distribution(visitors).groupby("generation")["count"].sum()
    assert degrees.to_dict() == {0: 3, 1: 3, 3: 4}
    spells = analysis.edge_lifetimes(visitors)
    (longest,) = spells[spells["lifetime"] == 2].itertuples()
    assert {longest.source_label, longest.target_label} == {"b", "c"}
    np.testing.assert_array_equal(analysis.spreading_time(visitors), [2, 1, 4, np.nan, np.nan])
    assert not analysis.verdict(visitors)
    with pytest.raises(sg.InputError, match="'hypervolume' needs the run of a swarm"):
        analysis.metrics(visitors, "hypervolume")


def test_a_graph_in_pieces_has_a_verdict_on_the_largest():
    club = nx.karate_club_graph()
    pieces = nx.disjoint_union(nx.path_graph(3), club)
    for source in (pieces, [pieces, club, pieces]):
        answer = analysis.verdict(source)
        assert (answer.reason, answer.largest.small_world) == ("it is not connected", True)
        assert str(answer).endswith(f"The largest component alone:\n{answer.largest}")
    assert str(analysis.verdict(pieces).largest) == str(analysis.verdict(club))
    assert analysis.verdict(club).largest is None
    found = analysis.measure(pieces, largest_component=True, extra={"n": len})
    assert found == analysis.measure(club) | {"n": 34}


def test_a_weight_threshold_is_as_if_the_light_edges_were_not_there():
    graphs = [nx.Graph(random_digraph(20, 90, salt)) for salt in range(4)]
    heavy = [graph.copy() for graph in graphs]
    for graph in heavy:
        graph.remove_edges_from([(a, b) for a, b, w in graph.edges(data="weight") if w < 0.5])
    extra = {"weight": lambda graph: graph.size("weight")}
    pd.testing.assert_frame_equal(
        analysis.metrics(graphs, "all", min_weight=0.5, extra=extra),
        analysis.metrics(heavy, "all", extra=extra),
    )
    found = analysis.measure(graphs[0], min_weight=0.5, extra=extra)
    assert_values(found, analysis.measure(heavy[0], extra=extra))
    assert analysis.verdict(graphs, min_weight=0.5).reason == analysis.verdict(heavy).reason
    assert analysis.communities(graphs, min_weight=0.5).equals(analysis.communities(heavy))


def test_weights_that_count_as_one_edge_are_added():
    graph = nx.MultiDiGraph([(0, 1), (1, 0), (0, 1), (1, 2)])
    with pytest.warns(UserWarning, match="edge directions and repeated edges"):
        assert analysis.measure(graph, ["edges", "mean_strength"], min_weight=3)["edges"] == 1
    signed = nx.Graph([(0, 1, {"weight": -1}), (1, 2, {"weight": 2})])
    assert analysis.measure(signed, "max_strength", min_weight=0) == {"max_strength": 2}


@pytest.mark.filterwarnings("ignore:measured as a simple")
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("least", [0, 2])
def test_a_list_of_graphs_has_the_weights_that_one_graph_has(kind, directed, least):
    graph = kind()
    graph.add_weighted_edges_from(zip("ababcd", "babcda", [1, 1, 1, 3, 1, -1], strict=True))
    names = ["nodes", "edges", "max_strength", "mean_strength"]
    options = {"directed": directed and graph.is_directed(), "min_weight": least}
    expected = analysis.measure(graph, names, **options)
    assert_values(analysis.metrics([graph], names, **options).loc[0], expected)


def test_a_negative_weight_stops_only_what_needs_weights(tmp_path):
    signed = [nx.Graph([(0, 1, {"weight": -1}), (1, 2, {"weight": 2})])]
    assert "max_strength" not in analysis.metrics(signed)
    with pytest.raises(sg.InputError, match="negative"):
        analysis.metrics(signed, "max_strength")
    with pytest.raises(sg.InputError, match="negative"):
        analysis.export(signed[0], tmp_path / "g.gml", measures="strength")


def test_a_run_is_not_read_otherwise_than_it_was_run(run):
    with pytest.raises(sg.InputError, match="leave out directed=True"):
        analysis.metrics(run, directed=True)


def test_evaluations_count_the_further_points_of_a_warm_start():
    points = np.random.default_rng(1).random((9, 2))
    run = sg.Swarm("sphere:variables=2", size=5, positions=points).run(2)
    assert analysis.metrics(run, "evaluations")["evaluations"].tolist() == [9, 14, 19]


@pytest.mark.parametrize(
    ("weight", "options", "words"),
    [
        (None, {"min_weight": 1}, "min_weight needs weights"),
        (1, {"min_weight": math.nan}, "min_weight must be"),
        (-1, {"weighted": True}, "negative"),
        ("heavy", {"weighted": True}, "one finite number"),
    ],
)
def test_unusable_weights_are_named(weight, options, words):
    graph = nx.Graph([(0, 1, {} if weight is None else {"weight": weight})])
    with pytest.raises(sg.InputError, match=words):
        analysis.measure(graph, **options)


@pytest.fixture(scope="module")
def run():
    return sg.Swarm("kursawe", size=12, seed=1).run(6)


def test_own_metrics_get_their_own_graph_every_time(run):
    factor = [1]
    extra = {
        "cleared": lambda graph: graph.clear(),
        "size": lambda graph: np.int64(graph.size() * factor[0]),
        "f1": lambda graph: graph.nodes[3]["objectives"][:1],
    }
    table = analysis.metrics(run, ["size", "edges"], extra=extra)
    assert list(table) == ["generation", "size", "edges", "cleared", "f1"]
    assert table["size"].equals(table["edges"].rename("size"))
    assert table["cleared"].isna().all()
    assert table["f1"].tolist() == run.objectives[:, 3, 0].tolist()
    factor[0] = 2
    assert (analysis.metrics(run, [], extra=extra)["size"] == 2 * table["edges"]).all()


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        (len, "must map names to functions"),
        ({"edges": len}, "built-in metric"),
        ({"n": 3}, "must be a function"),
        ({"rank": nx.degree_centrality}, "in generation 0 it gave a dict"),
    ],
)
def test_mistakes_in_own_metrics_are_named(run, extra, words):
    with pytest.raises(sg.InputError, match=words):
        analysis.metrics(run, extra=extra)


def test_an_error_in_an_own_metric_says_where(run):
    with pytest.raises(ZeroDivisionError) as caught:
        analysis.metrics(run, extra={"odd": lambda graph: 1 / (graph.graph["generation"] - 4)})
    assert caught.value.__notes__ == ["raised by the metric 'odd' in generation 4"]


@pytest.mark.parametrize("spelling", ["2:4", slice(2, 5), range(2, 5), [2, 3, -3], np.arange(2, 5)])
def test_every_function_spells_generations_alike(run, spelling, tmp_path):
    for function in (analysis.metrics, analysis.degree_distribution, analysis.communities):
        assert function(run, generations=spelling)["generation"].unique().tolist() == [2, 3, 4]
    assert "of the 3 chosen" in str(analysis.verdict(run, generations=spelling)).replace("\n", " ")
    paths = analysis.export(run, tmp_path / "g.json", generations=spelling)
    assert [path.stem for path in paths] == ["g_2", "g_3", "g_4"]


@pytest.mark.filterwarnings("ignore:.*penalt")
@pytest.mark.parametrize("penalty", [lambda f: [1e12, 1e12], lambda f: f + 1e9])
def test_penalties_do_not_set_the_reference_point(penalty):
    def objectives(x):
        f = np.array([x[0], 1 - x[0] + x[1]])
        return penalty(f) if x[1] > 0.5 else f

    run = sg.Swarm(sg.Problem(objectives, [0, 0], [1, 1]), size=30, seed=1).run(5)
    start = run.objectives[0][run.objectives[0, :, 0] < 2]
    table = analysis.metrics(run, "hypervolume")
    expected = start.max(axis=0) + np.ptp(start, axis=0) / 10
    assert table.attrs["reference_point"] == pytest.approx(expected)


def test_a_hypervolume_that_ends_at_0_comes_with_a_warning(run):
    with pytest.warns(UserWarning, match=r"ends at 0, .* \(-99, -99\)"):
        assert not analysis.metrics(run, reference_point=[-99, -99])["hypervolume"].any()


def test_a_threshold_on_a_list_in_which_one_graph_has_no_weights():
    graphs = [nx.path_graph(3), nx.Graph([(0, 1, {"weight": 3}), (1, 2)])]
    assert analysis.metrics(graphs, "edges", min_weight=2)["edges"].tolist() == [0, 1]
    assert analysis.metrics(graphs, "edges", min_weight=1)["edges"].tolist() == [2, 2]
    with pytest.raises(sg.InputError, match="min_weight needs weights"):
        analysis.metrics(graphs[:1], min_weight=2)


def test_tables_of_a_list_name_the_nodes_as_its_graphs_do():
    graphs = [nx.path_graph([1, 2, (3, 4)])] * 3
    assert analysis.spreading_time(graphs).to_dict() == nx.eccentricity(graphs[0])
    assert analysis.communities(graphs, generations=0)["label"].tolist() == [1, 2, (3, 4)]
    assert analysis.edge_lifetimes(graphs)["target_label"].tolist() == [2, (3, 4)]


def test_no_message_crosses_an_edge_that_is_never_heard():
    ring = nx.cycle_graph(6)
    ring[0][5]["weight"] = 0
    run = sg.Swarm("sphere", algorithm="fips", topology=ring, weighted=True).run(6)
    assert analysis.spreading_time(run).to_dict() == nx.eccentricity(nx.path_graph(6))
