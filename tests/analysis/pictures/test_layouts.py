from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import swarmgraph as sg
from swarmgraph import analysis
from swarmgraph.analysis._drawing._force_layout import _push_on_mesh

MAX_STEP = 0.24  # from one generation shown to the next, in widths of the picture


def dots(ax):
    return np.asarray(ax.collections[-1].get_offsets())


def shuffled(graph):
    """The graph with its nodes in a random order."""
    number = dict(
        zip(graph, np.random.default_rng(0).permutation(len(graph)).tolist(), strict=True)
    )
    other = nx.empty_graph(len(graph))
    other.add_edges_from((number[u], number[v]) for u, v in graph.edges)
    return other


@pytest.fixture
def places(tmp_path):
    """Where the nodes are in each frame of an animation."""

    def find(source, **options):
        axes, found = [], []

        def watch(ax, run, generation):
            # It is called before the network of its own generation has moved.
            found.extend(dots(one).copy() for one in axes)
            axes[:] = ax.figure.axes[:1]

        options |= {"generations": "all", "glide": 0, "size": 320, "color": "none"}
        analysis.animate(source, tmp_path / "a.gif", panels=["network", watch], **options)
        return np.array([*found, dots(axes[0])])

    return find


def shape_of(graph, points):
    """The natural shape in which a graph is drawn, or None."""

    def is_round(some, centre):
        return np.ptp(np.hypot(*(some - centre).T)) < 1e-9

    if is_round(points, 0.5):
        return "complete" if nx.density(graph) == 1 else "ring"
    hub = max(graph, key=graph.degree)
    if points[hub].tolist() == [0.5, 0.5] and is_round(np.delete(points, hub, axis=0), 0.5):
        return "star"
    columns, rows = (len(set(one)) for one in points.round(9).T)
    if columns * rows < len(points) + columns:
        return "grid"
    close = nx.Graph((u, v) for u, v in graph.edges if len(set(graph[u]) & set(graph[v])) > 1)
    groups = [points[list(group)] for group in nx.connected_components(close)]
    if len(close) == len(graph) and all(is_round(one, one.mean(axis=0)) for one in groups):
        return "clusters"
    return None


def assert_smooth(places):
    for before, after in pairwise(places):
        assert ((after >= 0) & (after <= 1)).all()
        assert np.linalg.norm(after - before, axis=1).max() <= MAX_STEP + 1e-9
        a, b = ((points - points.mean(axis=0)) @ [1, 1j] for points in (before, after))
        assert abs(np.angle(np.vdot(a, b), deg=True)) < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["force", "circular", "objective", "decision"])
@pytest.mark.parametrize("problem", ["schaffer", "rosenbrock:variables=2", "dtlz2"])
def test_every_layout_lies_in_the_unit_square(kind, problem, places):
    run = sg.Swarm(problem, size=9, seed=1).run(4)
    found = places(run, layout=kind)
    assert found.shape == (5, 9, 2)
    assert ((found >= 0) & (found <= 1)).all()


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["dmpso-sw", "dmpso", "dmpso-literal"])
def test_nodes_neither_jump_nor_spin(algorithm, places):
    assert_smooth(places(sg.Swarm("kursawe", algorithm=algorithm, size=40, seed=1).run(12)))


@pytest.mark.slow
@pytest.mark.parametrize("size", [2, 3, 7, 30])
def test_nor_do_they_when_each_graph_is_unlike_the_last(size, places):
    counts = np.random.default_rng(size).integers(3 * size, size=30).tolist()
    assert_smooth(places([nx.gnm_random_graph(size, k, seed) for seed, k in enumerate(counts)]))


@pytest.mark.slow
def test_the_layout_still_reaches_a_new_graph(places):
    *_, points = places([nx.star_graph(19)] + [shuffled(nx.cycle_graph(20))] * 15)
    assert np.hypot(*(points - 0.5).T) == pytest.approx(0.5, abs=0.05)


@pytest.mark.slow
def test_a_fixed_graph_stands_still(places):
    found = places(sg.Swarm("kursawe", topology="barabasi-albert", size=30, seed=1).run(3))
    assert found.shape == (4, 30, 2)
    assert (found == found[0]).all()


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
    graph = shuffled(graph)
    ax = analysis.plot(graph)
    assert shape_of(graph, dots(ax)) == name
    if name == "ring":
        steps = np.diff(dots(ax)[list(graph.edges)], axis=1)[:, 0]
    elif name == "grid":
        # An edge that wraps around is drawn as two short pieces.
        pieces = np.vstack([path.vertices for path in ax.collections[1].get_paths()])
        steps = pieces[1::3] - pieces[::3]
    else:
        return
    assert np.hypot(*steps.T).max() < 3.01 * pdist(dots(ax)).min()


@pytest.mark.parametrize(
    ("topology", "name"),
    [("ring", "ring"), ("von-neumann", "grid"), ("moore", "grid"), ("four-clusters", "clusters")],
)
@pytest.mark.parametrize("size", [36, 40, 47])
def test_the_textbook_topologies_have_their_shapes(topology, name, size):
    run = sg.Swarm("kursawe", topology=topology, size=size, seed=1).run(0)
    assert shape_of(run.graph(), dots(analysis.plot(run))) == name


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
    apart = squareform(pdist(dots(analysis.plot(graph, color="none"))))
    np.fill_diagonal(apart, np.inf)
    assert (apart.argmin(axis=1) // 10 == np.arange(len(graph)) // 10).mean() > 0.85


@pytest.mark.parametrize("make", [nx.complete_graph, nx.empty_graph, nx.cycle_graph])
def test_no_dot_of_a_regular_graph_hides_another(make):
    assert pdist(dots(analysis.plot(make(100), color="none"))).min() > 0.02


def test_the_mesh_gives_the_push_of_all_pairs():
    z = np.random.default_rng(0).normal(size=(2000, 2)) @ [1, 1j]
    apart = z[:, None] - z
    exact = (apart / (np.abs(apart) ** 2 + 1e-4)).mean(axis=1)
    assert np.median(np.abs(_push_on_mesh(z) - exact) / np.abs(exact)) < 0.05
