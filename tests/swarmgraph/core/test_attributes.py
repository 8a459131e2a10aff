"""What users, rules and motions put on the graph is recorded, saved and resumed."""

import warnings

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_equal

import swarmgraph as sg
from swarmgraph.topologies import Custom

pytestmark = pytest.mark.filterwarnings("error")
VALUES = st.recursive(
    st.one_of(
        *(st.none(), st.booleans(), st.integers(), st.floats(), st.text()),
        st.floats(width=32).map(np.float32),
        st.lists(st.integers(-9, 9), max_size=3).map(np.array),
    ),
    lambda inner: st.one_of(
        st.lists(inner, max_size=3), st.tuples(inner), st.dictionaries(st.integers(), inner)
    ),
    max_leaves=4,
)


def make(**options):
    return sg.Swarm("kursawe", **{"size": 8, "seed": 1, "topology": "ring", **options})


def ageing(graph, rng):
    """Edges die of old age, and the graph keeps a log."""
    graph.graph.setdefault("deaths", []).append(0)
    for u, v, data in list(graph.edges(data=True)):
        data["age"] = data.get("age", 0) + int(rng.integers(3))
        if data["age"] > 4:
            graph.remove_edge(u, v)
            graph.add_edge(*rng.choice(8, 2, replace=False).tolist(), born="later")
            graph.graph["deaths"][-1] += 1
            graph.nodes[u].setdefault("losses", np.zeros(2))[v % 2] += 1


def exactly(value):
    """A value with its types and its bits spelt out, so that equal means the same."""
    if isinstance(value, np.ndarray | np.generic):
        return type(value), value.dtype, value.shape, value.tobytes()
    if isinstance(value, dict | list | tuple):
        items = value.items() if isinstance(value, dict) else value
        return type(value), [exactly(item) for item in items]
    return type(value), repr(value)


def momentum(state, rng):
    nodes = state.graph.nodes
    for i in nodes:
        nodes[i]["drift"] = 0.9 * nodes[i].get("drift", 0) + rng.normal(size=3)
    return state.position + [nodes[i]["drift"] for i in nodes]


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(VALUES, min_size=3, max_size=3))
def test_values_come_back_from_the_file_as_they_were(tmp_path_factory, values):
    swarm, path = make(), tmp_path_factory.mktemp("run") / "run.npz"
    graph = swarm.graph
    places = [graph.graph, graph.nodes[1], graph.nodes[5], graph.edges[0, 7], graph.edges[2, 3]]
    values = [*values, *values[:2]]
    for place, value in zip(places, values, strict=True):
        place["own"] = value
    swarm.run(1).save(path)
    for graph in map(sg.load(path).graph, (0, 1)):
        places = [graph.graph, graph.nodes[1], graph.nodes[5], graph.edges[0, 7], graph.edges[2, 3]]
        assert exactly([place["own"] for place in places]) == exactly(values)
        assert "own" not in graph.nodes[0]


def test_each_generation_has_the_values_of_its_time():
    def note(swarm):
        swarm.graph.nodes[0].setdefault("seen", []).append(swarm.generation)
        swarm.graph.edges[0, 1]["mark"] = swarm.generation
        if swarm.generation == 2:
            del swarm.graph.graph["early"]

    swarm = make()
    swarm.graph.graph["early"] = True
    run = swarm.run(3, callback=note)
    graphs = [run.graph(g) for g in range(4)]
    assert [graph.nodes[0].get("seen") for graph in graphs] == [None, [1], [1, 2], [1, 2, 3]]
    assert [graph.edges[0, 1].get("mark") for graph in graphs] == [None, 1, 2, 3]
    assert ["early" in graph.graph for graph in graphs] == [True, True, False, False]
    graphs[3].nodes[0]["seen"].clear()
    assert run.graph(3).nodes[0]["seen"] == [1, 2, 3]


def test_an_edge_keeps_its_attributes_until_it_is_cut():
    swarm = make()
    nx.set_edge_attributes(swarm.graph, 2.5, "length")
    swarm.step()
    swarm.graph.remove_edge(0, 1)
    swarm.graph.add_edge(0, 4, length=9.0)
    swarm.step()
    swarm.graph.add_edge(0, 1)
    run = swarm.run(1)
    assert run.graph(1).edges[0, 1]["length"] == 2.5
    assert not run.graph(1).has_edge(0, 4)
    assert run.graph(2).edges[0, 4]["length"] == 9
    assert "length" not in run.graph(3).edges[0, 1]


def test_a_given_graphs_attributes_are_recorded_and_never_shared():
    graph = nx.karate_club_graph()
    graph.nodes[0]["log"] = []
    rule = Custom(lambda g: g.nodes[0]["log"].append(1), start=graph)
    for _ in range(2):
        last = sg.Swarm("kursawe", topology=rule).run(3).graph()
        assert last.nodes[0]["log"] == [1, 1, 1]
    assert last.nodes[33]["club"] == "Officer"
    assert last.edges[0, 1]["weight"] == 4
    assert graph.nodes[0]["log"] == []


@pytest.mark.parametrize("looking", [False, True])
@pytest.mark.parametrize("every", [0, 1, 3])
def test_parts_that_keep_state_on_the_graph_resume_exactly(
    looking, every, tmp_path, assert_same_run
):
    options = {"topology": Custom(ageing, start="ring"), "motion": momentum, "record_every": every}
    whole, swarm = make(**options).run(12), make(**options)
    swarm.run(5, callback=(lambda swarm: swarm.graph) if looking else None).save(tmp_path / "r.npz")
    resumed = sg.resume(tmp_path / "r.npz", topology=ageing, motion=momentum)
    assert_same_run(resumed.run(7), whole)
    assert len(whole.graph().graph["deaths"]) == 12
    assert_equal(dict(resumed.graph.nodes), dict(whole.graph().nodes))


def test_edits_that_have_not_been_moved_by_are_saved(tmp_path, assert_same_run):
    swarm = make(weighted=True)
    swarm.run(2)
    swarm.graph.remove_edge(0, 1)
    swarm.graph.add_edge(0, 4, weight=5.0)
    swarm.graph.nodes[3]["position"] = [0, 1, 2]
    swarm.place(6, [1, 1, 1])
    swarm.recording.save(tmp_path / "run.npz")
    assert_same_run(sg.resume(tmp_path / "run.npz").run(3), swarm.run(3))


@pytest.mark.parametrize("looking", [False, True])
def test_a_rule_that_fails_leaves_no_trace_in_lists_that_it_changed(looking, assert_same_run):
    failures = [ZeroDivisionError]

    def fragile(graph, rng):
        ageing(graph, rng)
        if graph.graph["generation"] == 4 and failures:
            raise failures.pop()

    swarm = make(topology=Custom(fragile, start="ring"))
    with pytest.raises(ZeroDivisionError):
        swarm.run(8, callback=(lambda swarm: swarm.graph) if looking else None)
    assert_same_run(swarm.run(), make(topology=Custom(ageing, start="ring")).run(8))


def test_what_cannot_be_recorded_is_named_once_and_again_on_resuming(tmp_path):
    def rule(graph):
        graph.nodes[0].setdefault("met", set()).add(graph.graph["generation"])

    swarm = make(topology=rule)
    with pytest.warns(UserWarning, match="node attribute 'met' .of type set") as caught:
        swarm.run(4).save(tmp_path / "run.npz")
    assert len(caught) == 1
    assert swarm.graph.nodes[0]["met"] == {1, 2, 3, 4}
    with pytest.warns(UserWarning, match="'met'.*not exact"):
        sg.resume(tmp_path / "run.npz", topology=rule)


def test_state_outside_the_graph_is_named_on_resuming(tmp_path):
    class Counting:
        def __init__(self):
            self.turns, self.constant = 0, 3

        def __call__(self, graph):
            self.turns += 1

    def closure():
        generator = np.random.default_rng(0)
        return lambda state: state.position + generator.random()

    rule, motion = Counting(), closure()
    make(topology=rule, motion=motion).run(2).save(tmp_path / "run.npz")
    sg.resume(tmp_path / "run.npz", topology=rule, motion=motion)
    with warnings.catch_warnings(record=True, action="always") as caught:
        sg.resume(tmp_path / "run.npz", topology=Counting(), motion=closure())
    assert [str(warning.message).partition(" outside")[0] for warning in caught] == [
        "your rule keeps 'turns'",
        "your motion keeps 'generator'",
    ]
