from functools import partial, update_wrapper

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import swarmgraph as sg
from swarmgraph import analysis, indicators


@pytest.fixture(scope="module")
def study():
    return analysis.compare(
        ["zdt1-shifted:variables=8", "sphere"],
        topologies=["complete", "ring:k=4", "empty"],
        seeds=8,
        size=20,
        generations=12,
    )


def trade_off(x):
    return x[0], 1 - x[0] + x[1] ** 2


def keep(graph, rng, links=0, size=0):
    graph.clear_edges()
    graph.add_edges_from((0, node + 1) for node in range(links + size))


def test_a_row_is_the_run_that_a_swarm_gives():
    row = analysis.compare("kursawe", seeds=[7], size=30, generations=20).runs.iloc[0]
    swarm = sg.Swarm("kursawe", size=30, seed=7)
    run = swarm.run(20)
    table = analysis.metrics(run)
    late = table[table["generation"] >= 10]
    truth = swarm.problem.front
    assert row["igd_plus"] == pytest.approx(indicators.igd_plus(run.front, truth, scale=True))
    assert row["hypervolume"] == pytest.approx(table["hypervolume"].iloc[-1])
    assert (row["seed"], row["evaluations"], row["front_size"]) == (7, 630, len(run.front))
    assert row["path_length"] == pytest.approx(late["path_length"].mean())
    graphs = [run.graph(generation) for generation in range(9, 21)]
    assert row["clustering"] == pytest.approx(np.mean(list(map(nx.average_clustering, graphs[1:]))))
    turnover = [
        len(nx.symmetric_difference(a, b).edges) / (len(a.edges) + len(b.edges))
        for a, b in zip(graphs[:-1], graphs[1:], strict=True)  # noqa: RUF007
    ]
    assert row["turnover"] == pytest.approx(np.mean(turnover))
    passed = [generation for generation in analysis.verdict(run).generations if generation >= 10]
    assert row["small_world"] == pytest.approx(len(passed) / 11)


@pytest.mark.slow
def test_contenders_share_seeds_and_starting_swarms(study):
    seeds = study.runs.groupby(["problem", "contender"])["seed"].agg(list)
    assert seeds.tolist() == [list(range(1, 9))] * 6
    start = study.curves.query("generation == 0 and metric == 'igd_plus'")
    assert start.groupby("problem")["median"].nunique().tolist() == [1, 1]


@pytest.mark.slow
def test_tests_are_scipys_on_the_table_of_runs(study):
    values = study.runs.query("problem == 'sphere'").pivot(
        index="seed", columns="contender", values="best"
    )
    tests = study.tests().query("problem == 'sphere'")
    expected = [
        stats.wilcoxon(values[t.first], values[t.second]).pvalue for t in tests.itertuples()
    ]
    assert tests["p_value"].tolist() == pytest.approx(expected)
    assert tests["p_holm"].min() == pytest.approx(3 * min(expected))
    assert tests.query("second == 'empty'")["better"].tolist() == ["complete", "ring:k=4"]
    row = study.summary.query("problem == 'sphere' and contender == 'empty' and metric == 'best'")
    assert row.iloc[0, -3:].tolist() == pytest.approx(np.percentile(values["empty"], [25, 50, 75]))


def test_baseline_and_metric(study):
    tests = study.tests("hypervolume", baseline="empty").query("problem == 'sphere'")
    assert tests[["first", "better"]].to_numpy().tolist() == [
        ["empty", "complete"],
        ["empty", "ring:k=4"],
    ]
    of_graph = study.tests("clustering")
    assert of_graph["significant"].all()
    assert set(of_graph["better"]) == {""}


def test_printed_table(study):
    lines = str(study).split("sphere: less best is better")[1].splitlines()
    assert lines[3].split()[:3] == ["2", "ring:k=4", "8"]
    assert "3" in lines[3].split()[7]
    assert lines[4].endswith("in pieces")


def test_a_maximised_objective_is_judged_the_other_way(study):
    sphere = sg.problems.get("sphere")
    problem = sg.Problem(lambda x: -(x @ x), sphere.lower, sphere.upper, maximize=True)
    comparison = analysis.compare(
        problem, topologies=["complete", "empty"], seeds=8, size=20, generations=12
    )
    mirror = study.runs.query("problem == 'sphere' and contender != 'ring:k=4'")
    assert comparison.runs["best"].tolist() == pytest.approx((-mirror["best"]).tolist())
    assert comparison.tests()["better"].tolist() == ["complete"]


def test_without_a_true_front_all_runs_share_one_reference_point(compare):
    problem = sg.Problem(trade_off, [0, 0], [1, 1], maximize=[1])
    comparison = compare(problem, topologies=["ring", "star"])
    point = comparison.reference_points["trade_off"]
    for row in comparison.runs.itertuples():
        front = sg.Swarm(problem, topology=row.topology, size=12, seed=row.seed).run(4).front
        assert (front[:, 0] < point[0]).all()
        assert (front[:, 1] > point[1]).all()
        volume = indicators.hypervolume(front, point, maximize=[False, True])
        assert row.hypervolume == pytest.approx(volume)
    assert comparison.tests()["metric"].tolist() == ["hypervolume"]


@pytest.mark.filterwarnings("ignore:.*no feasible point")
def test_infeasible_runs_rank_last(compare):
    problem = sg.Problem(np.sum, [0, 0], [1, 1], constraints=lambda x: np.sum(x) + 0.01)
    comparison = compare(problem, generations=0, seeds=3)
    assert not comparison.runs["feasible"].any()
    assert comparison.summary.query("metric == 'best'")["median"].tolist() == [np.inf]
    assert "3 of 3 runs found no feasible point" in str(comparison)


def test_parameters_apply_where_they_exist_and_budgets_stay_equal():
    runs = analysis.compare(
        "sphere",
        topologies=["ring", "star"],
        parameters={"k": np.array([2, 4]), "size": [10, 20]},
        seeds=1,
        evaluations=60,
    ).runs
    assert runs["contender"].tolist()[3:] == ["ring k=4 size=20", "star size=10", "star size=20"]
    assert runs["mean_degree"].tolist() == pytest.approx([2, 2, 4, 4, 1.8, 1.9])
    assert runs["k"].tolist() == [2, 2, 4, 4, None, None]
    assert set(runs["evaluations"]) == {60}


def test_keywords_of_a_users_rule_can_be_varied(compare):
    varied = {"links": [0, 3], "topology.size": [3]}
    runs = compare("sphere", topologies=keep, parameters=varied, seeds=1).runs
    assert runs["mean_degree"].tolist() == [0.5, 1]
    assert runs[["topology", "size"]].iloc[0].tolist() == ["keep", 12]


def test_rules_of_one_name_stay_apart(compare):
    rules = [update_wrapper(partial(keep, links=links), keep) for links in (3, 6)]
    runs = compare("sphere", topologies=rules, seeds=1).runs
    assert dict(zip(runs["contender"], runs["mean_degree"], strict=True)) == {
        "keep": 0.5,
        "keep (2)": 1,
    }


def test_what_a_rule_remembers_does_not_reach_the_next_run(compare):
    calls = []

    def grow(graph):
        calls.append(None)
        keep(graph, None, len(calls))

    assert compare("sphere", topologies=grow).runs["mean_degree"].tolist() == [0.5, 0.5]


def test_a_users_class_is_left_as_it_was(compare):
    class Rule:
        def __call__(self, graph):
            graph.clear_edges()

    method = Rule.__call__
    assert compare("sphere", topologies=Rule()).runs["mean_degree"].tolist() == [0, 0]
    assert Rule.__call__ is method


def test_a_shared_part_is_named_once_and_not_in_the_labels(compare):
    motion = "hybrid:memory=neighbours"
    comparison = compare("sphere", topologies=["ring", "star"], motions=motion, baseline="star")
    assert comparison.tests()[["first", "second"]].to_numpy().tolist() == [["star", "ring"]]
    assert str(comparison).startswith(f"For all: motion {motion}, archive")


def test_a_given_graph_sets_the_size_of_its_rivals(compare):
    runs = compare(
        "sphere", topologies={"club": nx.karate_club_graph(), "r": "ring"}, size=None
    ).runs
    assert runs["contender"].unique().tolist() == ["club", "r"]
    assert set(runs["size"]) == {34}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"topologies": ["rnig"]}, "did you mean 'ring'"),
        ({"topologies": []}, "topologies is empty"),
        ({"topologies": ["ring", "ring"]}, "listed twice"),
        ({"seeds": [1, 2, 1]}, "1 is listed twice"),
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": range(10**30)}, "the limit is"),
        ({"parameters": {"shortcut": [0]}}, "did you mean 'shortcuts'"),
        ({"parameters": {"shortcuts": [0, 2]}}, "shortcuts must be"),
        ({"parameters": {"size": [5]}}, "both fixed and varied"),
        ({"parameters": {"reach": [1], "topology.reach": [2]}}, "varied twice"),
        ({"evaluations": 100}, "not both"),
        ({"baseline": "dmpso"}, "unknown baseline"),
        ({"metric": "igd_plus"}, "needs a true front"),
        ({"jobs": 0}, "jobs must be"),
    ],
)
def test_mistakes_are_refused_before_any_run(compare, performed, tmp_path, options, message):
    with pytest.raises(sg.InputError, match=message):
        compare(sg.Problem(trade_off, [0, 0], [1, 1]), out=tmp_path / "out", **options)
    assert not performed
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_files_hold_the_tables_and_labels_stay_text(compare, tmp_path):
    labels = {r"$\bad$, <b>": "ring", "_hidden": "empty"}
    comparison = compare("kursawe", topologies=labels, metric="hypervolume", out=tmp_path)
    runs = pd.read_csv(tmp_path / "runs.csv", converters={"igd_plus": float})
    assert runs["igd_plus"].tolist() == comparison.runs["igd_plus"].tolist()
    assert runs["contender"].unique().tolist() == list(labels)
    assert pd.read_csv(tmp_path / "tests.csv")["metric"].tolist() == ["hypervolume"]
    assert (tmp_path / "boxes.png").read_bytes().startswith(b"\x89PNG")
    drawn = comparison.plot_curves(tmp_path / "c.svg", "path_length").path.read_text("utf-8")
    assert "<!-- _hidden -->" in drawn
    assert "split: _hidden" in drawn
