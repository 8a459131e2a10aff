"""Generations that are measured together give what each gives alone."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import swarmgraph as sg
from swarmgraph import analysis

NAMES = ["clustering", "transitivity", "assortativity", "path_length", "efficiency", "components"]


@pytest.mark.filterwarnings("ignore:.*ignoring edge directions")
@pytest.mark.parametrize("size", [2, 9, 64, 65, 128])
@pytest.mark.parametrize("directed", [False, True])
def test_graphs_measured_together_are_as_when_measured_alone(size, directed):
    graphs = [nx.gnm_random_graph(size, k * size // 2, k, directed) for k in (1, 0, 2, 6)]
    kind = nx.DiGraph if directed else nx.Graph
    graphs += [kind(nx.path_graph(size)), kind(nx.star_graph(size - 1)), kind(nx.path_graph(2))]
    table = analysis.metrics(graphs, NAMES)
    for graph, row in zip(graphs, table[NAMES].to_dict("records"), strict=True):
        assert row["clustering"] == pytest.approx(nx.average_clustering(nx.Graph(graph)))
        np.testing.assert_equal(row, analysis.measure(graph, NAMES))


def test_graphs_with_the_same_edges_are_told_apart():
    light, heavy, wider = nx.path_graph(4), nx.path_graph(4), nx.path_graph(4)
    nx.set_edge_attributes(light, 1, "weight")
    nx.set_edge_attributes(heavy, 3, "weight")
    wider.add_node(4)
    table = analysis.metrics([light, heavy, wider, light], ["max_strength", "components"])
    assert table["max_strength"].tolist() == [2, 6, 2, 2]
    assert table["components"].tolist() == [1, 1, 2, 1]
    assert analysis.metrics([light, heavy], "edges", min_weight=2)["edges"].tolist() == [0, 3]


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["sphere", "kursawe", "dtlz2"])
def test_a_row_does_not_depend_on_the_other_generations(problem):
    def run():
        return sg.Swarm(problem, size=12, seed=1).run(170)

    whole, some = analysis.metrics(run()), [170, 3, 151]
    alone = analysis.metrics(run(), generations=some)
    pd.testing.assert_frame_equal(alone, whole.loc[some].reset_index(drop=True), check_exact=True)


def test_analyze_says_which_medians_leave_generations_out(cli, tmp_path):
    emptied = [nx.complete_graph(6)] * 7 + [nx.empty_graph(6)]
    sg.Swarm("sphere", topology=emptied).run(10).save(tmp_path / "run.npz")
    _, out, _ = cli("analyze", tmp_path / "run.npz", "--columns", "spreading_time,edges")
    assert "second half's 6 generations" in out
    assert " ".join(out.split()).endswith("leave out the rest: spreading_time 2.")
