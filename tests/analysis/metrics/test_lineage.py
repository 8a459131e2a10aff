"""Origins, takeover and the routes of improvements, against slow twins on NetworkX graphs."""

import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import swarmgraph as sg
from swarmgraph import analysis


def swarm_run(motion, topology, problem="sphere", generations=25, size=12, **options):
    swarm = sg.Swarm(problem, size=size, seed=1, motion=motion, topology=topology, **options)
    return swarm.run(generations)


def rows(run, **options):
    table = analysis.lineage(run, **options)
    return table.pivot(index="generation", columns="particle", values="origin").to_numpy()


def heard(graph, node):
    return list(graph.pred[node] if graph.is_directed() else graph[node])


def slow_origins(run, start):
    """With one objective, both classic motions follow the best neighbour, if that is better."""
    found = [list(range(run.size))]
    for generation in range(start + 1, run.generations + 1):
        old, new, origin = run.graph(generation - 1), run.graph(generation), list(found[-1])
        value = {node: data["best_objectives"][0] for node, data in old.nodes.items()}
        for node, data in new.nodes.items():
            if (data["best_position"] != old.nodes[node]["best_position"]).any():
                origin[node] = found[-1][min([node, *heard(old, node)], key=value.get)]
        found.append(origin)
    return found


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*does not say whom")
@pytest.mark.parametrize("motion", ["best-neighbour", "fully-informed"])
@pytest.mark.parametrize("topology", ["ring", "complete", "empty", "random-rewire", "one way"])
@pytest.mark.parametrize("start", [0, 7])
def test_origins_are_those_of_the_slow_twin(motion, topology, start):
    options = {"directed": True} if topology == "one way" else {}
    run = swarm_run(motion, nx.cycle_graph(12, nx.DiGraph) if options else topology, **options)
    expected = slow_origins(run, start)
    assert rows(run, start=start).tolist() == expected
    shares = [max(map(row.count, row)) / 12 for row in expected]
    assert analysis.takeover(run, start=start).to_dict() == dict(enumerate(shares, start))
    if not start:
        table = analysis.metrics(run, ["origins", "takeover"])
        assert table["takeover"].tolist() == shares
        assert table["origins"].tolist() == [len(set(row)) for row in expected]


@pytest.mark.parametrize("recorded", [True, False], ids=["sources recorded", "as in 1.0.0"])
def test_a_copied_personal_best_brings_its_holders_origin(recorded):
    run = swarm_run("hybrid:memory=neighbours", "ring:k=2", "kursawe")
    if not recorded:
        run = run.with_states([replace(state, best_source=None) for state in run.states])
    origin, table = rows(run), analysis.improvements(run)
    best, position = run.best_positions, run.positions
    assert len(table) == (best[1:] != best[:-1]).any(axis=2).sum()
    assert set(table["via"]) == {"edge"}
    for g, particle, source in table[["generation", "particle", "source"]].to_numpy():
        assert (particle - source) % 12 in (1, 11)
        assert origin[g, particle] == origin[g - 1, source]
        offers = [position[g, particle], position[g, source], best[g - 1, source]]
        assert (best[g, particle] == offers).all(axis=1).any()


def test_dmpso_local_credits_the_finder_of_a_point_or_else_the_leader():
    run = sg.Swarm("uf1", algorithm="dmpso-local", size=20, seed=1).run(15)
    best, position, expected = run.best_positions, run.positions, [list(range(20))]
    for g in range(1, 16):
        old, origin = run.graph(g - 1), list(expected[-1])
        for i in np.flatnonzero((best[g] != best[g - 1]).any(axis=1)):
            finders = [j for j in (i, *old[i]) if (position[g, j] == best[g, i]).all()]
            # Two particles can reach one point, and then only the recording knows whose was taken.
            finder, leader = run.state(g).best_source[i], run.state(g).leader[i]
            assert finder in finders
            origin[i] = expected[-1][leader if finder == i and leader >= 0 else finder]
        expected.append(origin)
    assert rows(run).tolist() == expected
    assert set(analysis.improvements(run)["via"]) == {"edge", "alone"}


@pytest.mark.filterwarnings("ignore:.*does not say whom")
@pytest.mark.parametrize("algorithm", ["dmpso-local", "pso", "fips"])
def test_without_edges_every_origin_lasts(algorithm):
    run = sg.Swarm("zdt1", algorithm=algorithm, topology="empty", size=8, seed=1).run(10)
    assert (rows(run) == np.arange(8)).all()


def test_an_own_motion_says_whom_it_followed():
    def to_the_next(state):
        followed = np.roll(np.arange(6), -1)
        return state.position / 2, followed

    run = sg.Swarm("sphere", motion=to_the_next, topology="ring", size=6, seed=1).run(4)
    assert rows(run).tolist() == [np.roll(np.arange(6), -g).tolist() for g in range(5)]


def test_an_own_motion_that_follows_nobody_keeps_every_origin():
    def alone(state):
        return state.position / 2, np.full(6, -1)

    run = sg.Swarm("sphere", motion=alone, topology="complete", size=6, seed=1).run(8)
    with warnings.catch_warnings(action="error"):
        assert set(analysis.takeover(run)) == {1 / 6}
        assert analysis.improvements(run)["via"].tolist() == ["alone"] * 48
        assert set(analysis.metrics(run, "via_edges")["via_edges"][1:]) == {0}


@pytest.mark.parametrize("motion", [lambda state: state.position / 2, "fully-informed", "fips"])
@pytest.mark.parametrize(
    "call",
    [
        analysis.lineage,
        analysis.takeover,
        analysis.improvements,
        lambda run: analysis.metrics(run, "takeover"),
        lambda run: analysis.metrics(run, "via_edges"),
    ],
)
def test_a_motion_that_names_no_leader_gets_a_notice(motion, call, tmp_path):
    swarm_run(motion, "ring", generations=3).save(tmp_path / "run.npz")
    with pytest.warns(UserWarning, match="does not say whom a particle followed"):
        call(sg.load(tmp_path / "run.npz"))


@pytest.mark.parametrize("objectives", [1, 2])
@pytest.mark.parametrize("motion", ["own", "inertia", "local", "hybrid:memory=neighbours"])
def test_a_tie_is_no_improvement(motion, objectives):
    def follow_the_next(state, rng):
        return rng.uniform(-1, 1, state.position.shape), np.roll(np.arange(12), -1)

    flat = sg.Problem(lambda x: [1.0] * objectives, -1, 1, dimensions=2)
    run = swarm_run(
        follow_the_next if motion == "own" else motion, "ring", flat, 5, algorithm="pso"
    )
    assert analysis.improvements(run).empty
    assert set(analysis.metrics(run, "improvements")["improvements"][1:]) == {0}
    assert (rows(run) == np.arange(12)).all()


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_an_edited_graph_is_the_one_that_news_crossed(saved, directed, tmp_path):
    """The rule takes the edges away again, so no generation ends with any."""

    def join_all(swarm):
        swarm.graph.add_edges_from(nx.complete_graph(12, type(swarm.graph)).edges)

    rule = sg.topologies.Custom(lambda graph: graph.clear_edges(), start="empty")
    options = {"algorithm": "pso", "directed": directed, "size": 12, "seed": 1}
    swarm = sg.Swarm("sphere", topology=rule, **options)
    join_all(swarm)
    run = swarm.run(6, callback=join_all)
    if saved:
        run.save(tmp_path / "run.npz")
        run = sg.load(tmp_path / "run.npz")
    complete = sg.Swarm("sphere", topology="complete", **options).run(6)
    assert not any(run.graph(g).size() for g in run.recorded)
    assert "edge" in set(analysis.improvements(run)["via"])
    pd.testing.assert_frame_equal(analysis.improvements(run), analysis.improvements(complete))
    assert set(analysis.spreading_time(run)) == {1}


def test_edges_added_to_a_fixed_graph_carry_the_very_next_move():
    swarm = sg.Swarm("sphere", algorithm="pso", topology="empty", size=12, seed=1)
    swarm.graph.add_edges_from(nx.complete_graph(12).edges)
    run = swarm.run(1)
    assert set(analysis.improvements(run)["via"]) == {"edge"}
    assert set(analysis.spreading_time(run)) == {1}


def test_a_cut_edge_carries_nothing_though_the_rule_puts_it_back():
    rule = sg.topologies.Custom(lambda graph: nx.add_cycle(graph, range(6)), start="ring")
    swarm = sg.Swarm("sphere", algorithm="pso", topology=rule, size=6, seed=1)
    swarm.graph.remove_edge(0, 5)
    run = swarm.run(8, callback=lambda swarm: swarm.graph.remove_edge(0, 5))
    assert analysis.spreading_time(run).to_dict() == nx.eccentricity(nx.path_graph(6))


def test_whole_numbers_from_the_swarms_pool_come_along_no_edge():
    problem = sg.Problem(lambda x: (x**2).sum(), -9, 9, dimensions=4, integers=True)
    run = swarm_run("hybrid", "complete", problem, 10)
    table, best, position = analysis.improvements(run), run.best_positions, run.positions
    assert "other" in set(table["via"])
    for g, particle, source, via in table[["generation", "particle", "source", "via"]].to_numpy():
        assert (via == "edge") == (best[g, particle] == position[g, particle]).all()
        if via == "other":
            offers = [position[g, source], best[g - 1, source]]
            assert (best[g, particle] == offers).all(axis=1).any()


def test_the_archive_carries_origins_without_edges_and_says_so():
    run = swarm_run("hybrid", "empty", "kursawe")
    with pytest.warns(UserWarning, match="origins spread without edges"):
        origin = rows(run)
    table = analysis.improvements(run)
    copies = table[table["via"] == "archive"]
    assert len(copies)
    assert set(table["via"]) <= {"archive", "alone"}
    for g, particle, source in copies[["generation", "particle", "source"]].to_numpy():
        found = (run.positions[: g + 1, source] == run.best_positions[g, particle]).all(axis=1)
        assert found.any()
        assert origin[g, particle] in origin[np.maximum(np.flatnonzero(found) - 1, 0), source]
    assert analysis.metrics(run, "via_edges")["via_edges"].max() == 0


def test_improvements_describe_the_edge_that_the_swarm_moved_by():
    run = swarm_run("best-neighbour", "dmpso-sw", size=30)
    graphs = [run.graph(g) for g in run.recorded]
    table = analysis.improvements(run)
    along = table[table["via"] == "edge"]
    assert along["new"].any()
    assert table.drop(along.index)[["long", "new", "age", "discrepancy"]].isna().all(axis=None)
    for row in along.itertuples():
        pair, earlier = (row.source, row.particle), graphs[row.generation - 1 :: -1]
        age = [*(graph.has_edge(*pair) for graph in earlier), False].index(False)
        assert (row.age, row.new) == (age, age == 1 and row.generation > 1)
        assert row.long == (not nx.common_neighbors(earlier[0], *pair))
        assert row.discrepancy == pytest.approx(earlier[0].edges[pair]["discrepancy"])

    columns = analysis.metrics(run, "all").set_index("generation")
    for generation, group in along.groupby("generation"):
        row, old = columns.loc[generation], graphs[generation - 1]
        assert row["improvements"] == (table["generation"] == generation).sum()
        assert row["via_edges"] == len(group) / row["improvements"]
        for yes, no in (("long", "short"), ("new", "old")):
            assert row[f"via_{yes}_edges"] == pytest.approx(group[yes].mean())
            assert row[f"via_{no}_edges"] == pytest.approx(1 - group[yes].mean())
        long = [not nx.common_neighbors(old, *edge) for edge in old.edges]
        assert row["long_edges"] == pytest.approx(np.mean(long))
        assert row["new_edges"] == columns["edges_added"][generation - 1] / old.size()


def test_a_saved_run_has_the_same_lineage(tmp_path):
    run = swarm_run("best-neighbour", nx.cycle_graph("abcde"), size=5)
    run.save(tmp_path / "run.npz")
    table = analysis.lineage(sg.load(tmp_path / "run.npz"), generations=slice(3, 5))
    pd.testing.assert_frame_equal(table, analysis.lineage(run)[15:25].reset_index(drop=True))
    assert "".join(table["label"]) == "abcdeabcde"


def test_a_thinned_run_and_bare_graphs_are_refused():
    run = swarm_run("best-neighbour", "ring", record_every=2)
    for call in (analysis.lineage, analysis.takeover, analysis.improvements):
        with pytest.raises(sg.InputError, match="record_every=2"):
            call(run)
        with pytest.raises(sg.InputError, match="needs the run of a swarm"):
            call([nx.path_graph(2)] * 2)
    with pytest.raises(sg.InputError, match="record_every=2"):
        analysis.metrics(run, "takeover")
    assert analysis.metrics(run, "all")[["takeover", "via_edges"]].isna().all(axis=None)


def test_each_call_of_metrics_says_that_it_rests_on_the_convention():
    run = sg.Swarm("sphere", motion=lambda state, rng: state.position / 2, size=5).run(3)
    for name in ("takeover", "origins", "takeover"):
        with pytest.warns(UserWarning, match="rests on the convention"):
            analysis.metrics(run, name)
