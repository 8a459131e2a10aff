"""A run as arrays and as a table, against its graphs."""

import networkx as nx
import numpy as np
import pytest

import swarmgraph as sg
from swarmgraph import analysis


@pytest.fixture(scope="module")
def run():
    problem = sg.Problem(
        lambda x: [x[0], x[1] - x[0]],
        0,
        [1, 9],
        maximize=["degree"],
        integers=["count"],
        objective_names=["cost", "degree"],
        variable_names=["particle", "count"],
    )
    swarm = sg.Swarm(problem, size=7, record_every=2)
    swarm.run(3)
    swarm.graph.nodes[2].update(team="red", cost=1.5, flag=True, place=np.ones(2))
    return swarm.run(2)


@pytest.mark.parametrize(
    ("array", "attribute"),
    [
        ("positions", "position"),
        ("velocities", "velocity"),
        ("best_positions", "best_position"),
        ("objectives", "objectives"),
        ("best_objectives", "best_objectives"),
    ],
)
def test_arrays_are_the_nodes_attributes(run, array, attribute):
    expected = [[value for _, value in run.graph(g).nodes(data=attribute)] for g in (0, 2, 4, 5)]
    assert np.array_equal(getattr(run, array), expected)
    with pytest.raises(ValueError, match="read-only"):
        getattr(run, array)[0] = 0


def test_the_table_keeps_every_column_apart(run):
    table = run.table().set_index(["generation", "particle"])
    row, graph = table.loc[4, 2], run.graph(4)
    assert len(table) == 28
    assert [row["cost"], row["degree"]] == graph.nodes[2]["objectives"].tolist()
    assert [row["particle_"], row["count"]] == graph.nodes[2]["position"].tolist()
    assert (row["degree_"], row["cost_"], row["team"]) == (graph.degree[2], 1.5, "red")
    assert row["flag"] is True
    assert table["count"].dtype == np.int64
    assert table["team"].count() == 2


@pytest.mark.parametrize(
    ("wanted", "chosen"),
    [("all", [0, 2, 4, 5]), (slice(5), [0, 2, 4]), (slice(-2, 99), [4, 5]), ("2:5", [2, 4, 5])],
)
def test_choosing_generations(run, wanted, chosen):
    assert run.table(wanted)["generation"].unique().tolist() == chosen


def test_a_list_of_graphs_comes_back_as_it_was():
    graphs = [
        nx.Graph([("b", "a", {"kind": "kin"})]),
        nx.Graph(time=3),
        nx.path_graph(["c", "a", 1]),
    ]
    seen = []
    table = analysis.metrics(graphs, ["edges_added", "edges_removed"], extra={"seen": seen.append})
    assert all(nx.utils.graphs_equal(*pair) for pair in zip(seen, graphs, strict=True))
    assert table[["edges_added", "edges_removed"]].to_numpy().tolist() == [[0, 0], [0, 1], [2, 0]]
