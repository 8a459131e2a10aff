from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import swarmgraph as sg
from swarmgraph import analysis
from swarmgraph._base import Network
from swarmgraph.analysis._drawing import ForceLayout, layout_graph, layouts, natural_layout
from swarmgraph.analysis._drawing._force_layout import MAX_STEP, _push_on_mesh


def dots(ax):
    return np.asarray(ax.collections[-1].get_offsets())


def shuffled(graph):
    """The graph as a `Network`, with its nodes in a random order."""
    number = dict(zip(graph, np.random.default_rng(0).permutation(len(graph)), strict=True))
    return Network.from_pairs(len(graph), [(number[u], number[v]) for u, v in graph.edges])


def assert_smooth(places, limit):
    for before, after in pairwise(places):
        assert ((after >= 0) & (after <= 1)).all()
        assert np.linalg.norm(after - before, axis=1).max() <= limit + 1e-9
        a, b = ((points - points.mean(axis=0)) @ [1, 1j] for points in (before, after))
        assert abs(np.angle(np.vdot(a, b), deg=True)) < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["force", "circular", "objective", "decision"])
@pytest.mark.parametrize("problem", ["schaffer", "rosenbrock:variables=2", "dtlz2"])
def test_every_layout_lies_in_the_unit_square(kind, problem):
    run = sg.Swarm(problem, size=9, seed=1).run(4)
    places = np.array(list(layouts(run.states, run, kind)))
    assert places.shape == (5, 9, 2)
    assert ((places >= 0) & (places <= 1)).all()


@pytest.mark.parametrize("algorithm", ["dmpso-sw", "dmpso", "dmpso-literal"])
@pytest.mark.parametrize("turns", [1, 3])
def test_nodes_neither_jump_nor_spin(algorithm, turns):
    run = sg.Swarm("kursawe", algorithm=algorithm, size=40, seed=1).run(12)
    assert_smooth(layouts(run.states, run, turns=turns), turns * MAX_STEP)


@pytest.mark.parametrize("size", [2, 3, 7, 30])
def test_nor_do_they_when_each_graph_is_unlike_the_last(size):
    rng, layout = np.random.default_rng(size), ForceLayout()
    counts = rng.integers(3 * size, size=30)
    networks = [Network.from_pairs(size, rng.integers(size, size=(k, 2))) for k in counts]
    assert_smooth([layout.step(network) for network in networks], MAX_STEP)


def test_the_layout_still_reaches_a_new_graph():
    layout, ring = ForceLayout(3), shuffled(nx.cycle_graph(20))
    layout.step(Network.from_pairs(20, list(nx.star_graph(19).edges)))
    *_, points = (layout.step(ring) for _ in range(15))
    assert np.hypot(*(points - 0.5).T) == pytest.approx(0.5, abs=0.05)


def test_a_fixed_graph_stands_still():
    run = sg.Swarm("kursawe", topology="barabasi-albert", size=30, seed=1).run(3)
    first, *rest = layouts(run.states, run)
    assert all(np.array_equal(first, places) for places in rest)


@pytest.mark.parametrize(
    ("graph", "name"),
    [
        (nx.cycle_graph(30), "ring"),
        (nx.watts_strogatz_graph(40, 6, 0), "ring"),
        (nx.grid_2d_graph(4, 7), "grid"),
        (nx.grid_2d_graph(4, 4, periodic=True), "grid"),
        (nx.grid_2d_graph(5, 8, periodic=True), "grid"),
        (nx.strong_product(nx.cycle_graph(6), nx.cycle_graph(6)), "grid"),
        (nx.circulant_graph(37, [1, 6]), "grid"),
        (nx.star_graph(20), "star"),
        (nx.ring_of_cliques(5, 6), "clusters"),
        (nx.complete_graph(9), "complete"),
        (nx.random_regular_graph(4, 100, seed=1), None),
        (nx.karate_club_graph(), None),
        (nx.disjoint_union(nx.cycle_graph(9), nx.cycle_graph(9)), None),
    ],
)
def test_a_shape_is_found_in_any_order_of_the_nodes(graph, name):
    network = shuffled(graph)
    shape = natural_layout(network)
    assert (shape and shape.name) == name
    if name in ("ring", "grid"):
        steps = np.diff(shape.points[network.edges], axis=1)[:, 0]
        if shape.period is not None:
            steps -= np.round(steps / shape.period) * shape.period
        assert np.hypot(*steps.T).max() < 3.01 * pdist(shape.points).min()
    if name == "star":
        assert shape.points[network.degree.argmax()].tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("topology", "name"),
    [("ring", "ring"), ("von-neumann", "grid"), ("moore", "grid"), ("four-clusters", "clusters")],
)
@pytest.mark.parametrize("size", [36, 40, 47])
def test_the_textbook_topologies_have_their_shapes(topology, name, size):
    run = sg.Swarm("kursawe", topology=topology, size=size, seed=1).run(0)
    assert natural_layout(run.state(0).network).name == name


def test_the_edges_of_a_ring_lattice_clear_the_nodes_that_they_pass():
    ax = analysis.plot(nx.watts_strogatz_graph(40, 4, 0))
    points = np.vstack([path.vertices for path in ax.collections[1].get_paths()])
    assert 0.35 < np.nanmin(np.hypot(*(points - 0.5).T)) < 0.45


def test_a_users_layout_is_only_moved_and_scaled():
    graph = nx.path_graph(["a", (1, 2), 7])
    places = {7: (30, 15), "a": (10, 10), (1, 2): (20, 20)}
    expected = [[0, 0.25], [0.5, 0.75], [1, 0.5]]
    table = pd.DataFrame(list(places.values()), pd.Index(places, tupleize_cols=False))
    for node, (x, y) in places.items():
        graph.nodes[node].update(x=x, y=y)
    run = sg.Swarm("kursawe", topology=graph, seed=1).run(1)
    for source in (graph, run):
        for layout in (places, "coordinates", [places[node] for node in graph], table):
            np.testing.assert_allclose(dots(analysis.plot(source, layout=layout)), expected)
        ax = analysis.plot(
            source, layout=lambda g: {n: (d["x"], d["y"]) for n, d in g.nodes.items()}
        )
        np.testing.assert_allclose(dots(ax), expected)


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ({0: (0, 0), 1: (1, 1)}, "gave None for the node 2"),
        ({"x": (0, 0)}, "names no node"),
        (lambda graph: [(0, 0)], "1 values for 3 nodes"),
        (lambda graph: None, "got None"),
        (np.full((3, 2), np.nan), "two numbers for each node"),
        ("coordinates", "has no coordinates"),
        ("objective", "needs a run"),
    ],
)
def test_a_bad_layout_is_named(layout, message):
    with pytest.raises(sg.InputError, match=message):
        analysis.plot(nx.path_graph(3), layout=layout)


@pytest.mark.parametrize("cliques", [6, 100])
def test_clusters_are_drawn_apart(cliques):
    graph = nx.relaxed_caveman_graph(cliques, 10, 0.05, seed=1)
    apart = squareform(pdist(layout_graph(len(graph), list(graph.edges))))
    np.fill_diagonal(apart, np.inf)
    assert (apart.argmin(axis=1) // 10 == np.arange(len(graph)) // 10).mean() > 0.85


@pytest.mark.parametrize("make", [nx.complete_graph, nx.empty_graph, nx.cycle_graph])
def test_no_dot_of_a_regular_graph_hides_another(make):
    assert pdist(layout_graph(100, list(make(100).edges))).min() > 0.02


def test_the_mesh_gives_the_push_of_all_pairs():
    z = np.random.default_rng(0).normal(size=(2000, 2)) @ [1, 1j]
    apart = z[:, None] - z
    exact = (apart / (np.abs(apart) ** 2 + 1e-4)).mean(axis=1)
    assert np.median(np.abs(_push_on_mesh(z) - exact) / np.abs(exact)) < 0.05
