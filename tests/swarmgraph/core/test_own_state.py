"""State that a user's code keeps either resumes exactly, or is named in a warning."""

import copy
import itertools
import os
import random
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_equal

import swarmgraph as sg

pytestmark = pytest.mark.filterwarnings("error")


def make(problem="sphere:variables=2", **options):
    return sg.Swarm(problem, **{"size": 6, "seed": 1, "topology": "ring", **options})


def teams(graph):
    if "board" not in graph.graph:
        graph.graph["board"] = board = {"even": [], "odd": np.zeros(1)}
        for i in graph:
            graph.nodes[i]["team"] = (i, board["odd"]) if i % 2 else board["even"]
        graph.edges[0, 1]["board"] = board
    graph.nodes[2]["team"].append(1)
    graph.nodes[3]["team"][1][0] += 1
    graph.edges[0, 1]["board"]["seen"] = graph.graph["generation"]


def teams_that_move(state):
    teams(state.graph)
    return state.position


@pytest.mark.parametrize("own", [{"topology": teams}, {"motion": teams_that_move}])
def test_one_object_in_several_places_stays_one(own, tmp_path):
    make(**own).run(2).save(tmp_path / "run.npz")
    for run in (make(**own).run(4), sg.resume(tmp_path / "run.npz", **own).run(2)):
        graph = run.graph()
        assert graph.nodes[4]["team"] == graph.graph["board"]["even"] == [1] * 4
        assert graph.nodes[5]["team"][1][0] == graph.graph["board"]["odd"][0] == 4
        assert graph.graph["board"]["seen"] >= 3


class Tally:
    total = 0


def hidden_state():
    tally, space, ticks, log = Tally(), SimpleNamespace(n=0), itertools.count(), []

    def helper():
        log.append(1)

    return {
        "'random'": lambda graph: random.random() and None,
        "'np.random'": lambda graph: np.random.rand() and None,  # noqa: NPY002
        "'tally'": lambda graph: setattr(tally, "total", tally.total + 1),
        "'space'": lambda graph: setattr(space, "n", space.n + 1),
        "'ticks'": lambda graph: (next(ticks) and None) or None,
        "'helper'": lambda graph: helper(),
    }


@pytest.mark.parametrize("name", hidden_state())
def test_resuming_names_state_outside_the_graph(name):
    run = make(topology=hidden_state()[name]).run(2)
    with pytest.warns(UserWarning, match=f"your rule keeps {name} outside"):
        sg.resume(run, topology=hidden_state()[name])


def test_a_noisy_objective_is_not_blamed_on_the_motion():
    def stay(state):
        return state.position

    run = make(sg.Problem(lambda x: random.random(), 0, 1), motion=stay).run(2)
    assert sg.resume(run, motion=stay).generation == 2


def test_resuming_with_other_parts_says_so():
    def first(graph):
        pass

    with pytest.warns(UserWarning, match="used the topology first, and goes on with teams"):
        sg.resume(make(topology=first).run(1), topology=teams)
    run = make(topology=nx.path_graph(6)).run(1)
    sg.resume(run, topology=nx.path_graph(6))
    with pytest.warns(UserWarning, match="not the graph of the run"):
        sg.resume(run, topology=nx.star_graph(5))


def test_resuming_a_noisy_problem():
    def noisy(**options):
        return sg.Problem(sum, 0, 1, constraints=lambda x: 1 + random.random(), **options)

    with pytest.warns(RuntimeWarning, match="no feasible"):
        plain, seeded = make(noisy()).run(1), make(noisy(repeatable=True)).run(1)
    with pytest.warns(UserWarning, match="is noisy"):
        sg.resume(plain, noisy())
    sg.resume(seeded, noisy(repeatable=True))
    with pytest.raises(sg.InputError, match="had repeatable=True"):
        sg.resume(seeded, noisy())


def test_values_under_the_swarms_own_names_get_one_warning():
    def rule(graph):
        graph.nodes[0]["position"][0] = 0

    def motion(state):
        state.graph.nodes[1]["velocity"] = [7, 7]
        return state.position

    edited = make()
    edited.graph.graph["archive"] = []
    swarms = {"position": make(topology=rule), "velocity": make(motion=motion), "archive": edited}
    for name, swarm in swarms.items():
        with pytest.warns(UserWarning, match=f"itself writes the .* attribute '{name}'") as caught:
            swarm.run(3)
        assert len(caught) == 1
    staff = nx.path_graph(6)
    staff.nodes[0]["position"] = "manager"
    with pytest.warns(UserWarning, match="'position', so that of your graph is left out"):
        make(topology=staff)
    make(topology=make().run(1).graph())


def test_edges_that_a_rule_puts_in_a_new_graph_keep_their_attributes():
    def rule(graph, ends=np.array([0, 1])):  # noqa: B008
        twin = nx.create_empty_copy(graph)
        twin.add_edge(*ends)
        return twin

    swarm = make(topology=rule)
    swarm.graph.edges[0, 1]["mark"] = 1
    assert list(swarm.run(2).graph().edges(data="mark")) == [(0, 1, 1)]


def test_ask_and_tell_call_a_motion_once_beside_a_live_graph():
    calls = []

    def motion(state):
        calls.append(state.generation)
        return state.position

    swarm = make(motion=motion)
    for _ in range(2):
        swarm.graph.nodes[0].setdefault("notes", []).append(1)
        swarm.tell(swarm.ask().sum(axis=1))
    assert calls == [0, 1]


def test_a_tell_that_failed_in_the_rule_leaves_no_trace():
    failures = [RuntimeError()]

    def rule(graph):
        graph.graph.setdefault("log", []).append(graph.graph["generation"])
        if graph.graph["generation"] == 2 and failures:
            raise failures.pop()

    swarm = make(topology=rule)
    swarm.step()
    values = swarm.ask().sum(axis=1)
    with pytest.raises(RuntimeError):
        swarm.tell(values)
    swarm.tell(values)
    assert swarm.graph.graph["log"] == [1, 2]


def test_constraints_that_were_told_cannot_be_left_out_later():
    swarm = make(sg.Problem(None, 0, [1, 1]))
    swarm.tell(swarm.ask()[:, 0], swarm.ask() - 1)
    points = swarm.ask()
    swarm = sg.resume(swarm.recording)
    for constraints in (None, points[:, 0]):
        with pytest.raises(sg.InputError, match="expected 2 constraint values"):
            swarm.tell(points[:, 0], constraints)
    swarm.tell(points[:, 0], points - 1)
    assert swarm.generation == 1


def test_the_columns_of_a_data_frame_count_by_name():
    problem = sg.Problem(None, 0, 1, objective_names=["a", "b"], variable_names=["u", "v"])
    swarm = make(problem)
    x = swarm.ask()[:, 0]
    with pytest.raises(sg.InputError, match="columns a, b, got b, c"):
        swarm.tell(pd.DataFrame({"b": x, "c": -x}))
    swarm.tell(pd.DataFrame({"b": x, "note": "text", "a": -x}))
    assert_equal(swarm.recording.objectives[0], np.column_stack([-x, x]))
    with pytest.raises(sg.InputError, match="columns u, v, got v, w"):
        make(problem, positions=pd.DataFrame({"v": x, "w": x}))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_goes_on_by_itself(duplicate):
    rng = np.random.default_rng()
    problem = sg.Problem(lambda x: x @ x + rng.random(), 0, [1, 1], repeatable=True)
    with ThreadPoolExecutor(1) as pool:
        swarm = make(problem, executor=pool)
        ahead = duplicate(swarm).run(3)
        assert swarm.generation == 0
        assert_equal(swarm.run(3).objectives, ahead.objectives)


def test_a_checkpoint_stays_in_its_place_when_the_folder_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "work").mkdir()
    make().run(3, checkpoint="run.npz", callback=lambda _: os.chdir(tmp_path / "work"))
    assert sg.load(tmp_path / "run.npz").generations == 3


def test_a_bad_weight_late_in_a_schedule_is_refused_at_once():
    late = nx.path_graph(6)
    late.edges[0, 1]["weight"] = -1
    with pytest.raises(sg.InputError, match="at least 0"):
        make(topology=[nx.path_graph(6), late], weighted=True)


@pytest.mark.parametrize("kind", ["constraints", "equalities"])
def test_resuming_refuses_to_drop_or_add_conditions(kind):
    plain, limited = sg.Problem(sum, 0, 1), sg.Problem(sum, 0, 1, **{kind: lambda x: 0})
    with pytest.raises(sg.InputError, match=f"lacks the {kind}"):
        sg.resume(make(limited).run(1), plain)
    with pytest.raises(sg.InputError, match=f"had no {kind}"):
        sg.resume(make(plain).run(1), limited)
