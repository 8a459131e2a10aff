"""The colours and marks on the nodes, against the run's public numbers."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.patches import Rectangle
from matplotlib.text import Text

import swarmgraph as sg
from swarmgraph import analysis

STRONG = "#0072b2"  # of the first run's largest origin


def faces(ax):
    return [to_hex(color) for color in ax.collections[-1].get_facecolors()]


def levels(ax):
    """The step of the colour bar that each node has."""
    bar = [to_hex(step.get_facecolor()) for step in ax.artists[-1].findobj(Rectangle)]
    assert len(bar) == 16
    return np.array([bar.index(color) for color in faces(ax)])


def key_texts(key):
    return [text.get_text() for text in key.findobj(Text)]


def artist(ax, label):
    (found,) = (one for one in ax.get_children() if one.get_label() == label)
    return found


def same_partition(one, other):
    return len(set(one)) == len(set(other)) == len(set(zip(one, other, strict=True)))


@pytest.fixture(scope="module")
def ring():
    return sg.Swarm("rastrigin", algorithm="pso", topology="ring", size=12, seed=1).run(8)


@pytest.mark.parametrize("maximize", [False, True])
def test_by_default_better_is_darker_and_the_best_is_ringed(maximize):
    problem = sg.Problem(lambda x: x @ x, [-1] * 3, [2] * 3, maximize=maximize)
    run = sg.Swarm(problem, algorithm="pso", topology="ring", size=12, seed=1).run(1)
    costs = run.best_objectives[-1, :, 0] * (-1 if maximize else 1)
    ax = analysis.plot(run)
    shades = levels(ax)[costs.argsort()]
    assert (np.diff(shades) <= 0).all()
    assert (shades[0], shades[-1]) == (15, 0)
    ringed = np.ravel(artist(ax, "best").get_data())
    np.testing.assert_array_equal(ringed, ax.collections[-1].get_offsets()[costs.argmin()])


def test_place_on_the_front_runs_from_one_end_to_the_other():
    problem = sg.Problem(lambda x: (x[0], 100 * (1 - x[0])), [0], [1])
    run = sg.Swarm(problem, topology="ring", size=20, seed=1).run(0)
    f1 = run.best_objectives[0, :, 0]
    assert np.abs(levels(analysis.plot(run)) - 15 * (f1 - f1.min()) / np.ptp(f1)).max() < 0.51


def test_origins_and_communities_are_those_of_the_tables(ring):
    origin = analysis.lineage(ring).query("generation == 8")["origin"]
    shown = faces(analysis.plot(ring, color="origin"))
    assert same_partition(shown, origin)
    assert shown.count(STRONG) == origin.value_counts().max()
    cliques = nx.ring_of_cliques(4, 5)
    assert same_partition(faces(analysis.plot(cliques)), np.arange(20) // 5)


def test_arrows_run_from_a_leader_to_a_particle_that_improved(ring):
    for generation in range(1, 9):
        before, after = ring.best_objectives[generation - 1 : generation + 1, :, 0]
        leader = ring.state(generation).leader
        expected = {
            (leader[i], i) for i in np.flatnonzero(after < before) if leader[i] not in (i, -1)
        }
        ax = analysis.plot(ring, generation=generation)
        at = {
            tuple(point): i for i, point in enumerate(np.asarray(ax.collections[-1].get_offsets()))
        }
        assert {(at[tuple(a)], at[tuple(b)]) for a, b in artist(ax, "transfers").ends} == expected


def test_runs_side_by_side_have_one_scale(tmp_path):
    runs = [sg.Swarm("kursawe", topology=f"ring:k={k}", size=12, seed=1).run(0) for k in (2, 6)]
    figures = []
    panels = ["network", lambda ax, run, generation: figures.append(ax.figure)]
    analysis.animate(runs, tmp_path / "a.png", color="degree", panels=panels, size=400)
    (key,), (left, _, right, _) = figures[0].artists, figures[0].axes
    bar = [to_hex(step.get_facecolor()) for step in key.findobj(Rectangle)]
    assert key_texts(key) == ["degree: ", "2", "6"]
    assert [set(faces(left)), set(faces(right))] == [{bar[0]}, {bar[-1]}]


def test_a_users_numbers_texts_and_colours():
    graph = nx.karate_club_graph()
    clubs = dict(graph.nodes(data="club"))
    run = sg.Swarm("kursawe", topology=graph, seed=1).run(1)
    for source in (graph, run):
        for color in ("club", clubs, lambda g: [club for _, club in g.nodes(data="club")]):
            assert same_partition(faces(analysis.plot(source, color=color)), list(clubs.values()))
    assert faces(analysis.plot(graph, color={1: "red"}))[:2] == ["#ffffff", "#ff0000"]
    shades = levels(analysis.plot(graph, color=np.arange(34)))
    np.testing.assert_array_equal(shades, np.round(np.arange(34) / 33 * 15))


def test_colours_come_as_networkx_and_matplotlib_give_them():
    graph = nx.barbell_graph(4, 1)
    by_degree = faces(analysis.plot(graph, color="degree"))
    for color in (graph.degree, nx.degree, pd.Series(dict(graph.degree))[::-1]):
        assert faces(analysis.plot(graph, color=color)) == by_degree
    pieces = nx.Graph(["ab", "cd", "ae"])
    assert same_partition(faces(analysis.plot(pieces, color=nx.connected_components)), "11221")
    shown = faces(analysis.plot(nx.path_graph(3), color=[(1, 0, 0), "tab:blue", "#00ff00"]))
    assert shown == ["#ff0000", "#1f77b4", "#00ff00"]


def test_a_penalty_sets_no_axis_and_no_scale():
    problem = sg.Problem(
        lambda x: (1e12, 1e12) if x[0] > 0.3 else (x[0], x[1] - x[0]), [0, 0], [1, 1]
    )
    with pytest.warns(RuntimeWarning, match="constraints"):
        run = sg.Swarm(problem, size=60, seed=1).run(1)
    assert np.abs(analysis.plot(run, "objectives").axis()).max() < 5
    assert abs(float(key_texts(analysis.plot(run, color="f1").artists[-1])[-1].lstrip("≥ "))) < 1


@pytest.mark.parametrize(
    ("color", "message"),
    [
        ("front", "two or more objectives"),
        ("target_degree", "no node has a value"),
        (lambda graph: [[1, 2]] * 12, "a number or a text"),
        (3, "must be a name"),
    ],
)
def test_a_bad_colour_is_named(ring, color, message):
    with pytest.raises(sg.InputError, match=message):
        analysis.plot(ring, color=color)
