import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import swarmgraph as sg
from swarmgraph import analysis
from swarmgraph.applications import open_instance, routing, scheduling
from swarmgraph.topologies import TOPOLOGIES

QUICK = ("--size", 12, "--seed", 1, "--no-pictures")


def short_run(problem, generations=4, **options):
    return sg.Swarm(problem, size=16, seed=1, **options).run(generations)


def test_every_topology_and_algorithm_gives_checked_solutions(instance):
    problem = open_instance(instance)
    choices = [{"topology": name} for name in TOPOLOGIES.factories]
    for choice in [*choices, {"algorithm": "dmpso"}, {"algorithm": "dmpso-literal"}]:
        run = short_run(problem, 2, **choice)
        checked = [list(problem.check(problem.decode(x)).values()) for x in run.solutions]
        np.testing.assert_allclose(run.front, checked, err_msg=str(choice))


def test_resuming_threads_and_pickling_change_nothing(instance, tmp_path):
    problem = open_instance(instance)
    whole = short_run(problem, 6)
    short_run(problem, 3).save(tmp_path / "half.npz")
    with ThreadPoolExecutor(2) as pool:
        threaded = short_run(problem, 6, executor=pool)
    resumed = sg.resume(tmp_path / "half.npz", open_instance(instance)).run(3)
    for run in (threaded, resumed, short_run(pickle.loads(pickle.dumps(problem)), 6)):
        np.testing.assert_array_equal(run.solutions, whole.solutions)
        np.testing.assert_array_equal(run.front, whole.front)


@pytest.mark.slow
def test_metrics_exports_and_animation(instance, tmp_path):
    run = short_run(open_instance(instance), 2)
    assert len(analysis.metrics(run)) == 3
    analysis.export(run, tmp_path / "last.graphml", generation=-1)
    analysis.export(run, tmp_path / "all.gexf")
    analysis.animate(run, tmp_path / "swarm.gif")
    assert nx.read_graphml(tmp_path / "last.graphml").size() == run.graph().size()
    assert len(ElementTree.parse(tmp_path / "all.gexf").findall(".//{*}node")) == 16
    with Image.open(tmp_path / "swarm.gif") as gif:
        assert gif.n_frames >= 3


@pytest.mark.slow
def test_writing_replaces_earlier_members_and_nothing_else(instance, tmp_path):
    problem, out = open_instance(instance), tmp_path / "out"
    (out / "solutions").mkdir(parents=True)
    stale = out / "solutions" / f"solution-099{problem._suffix}"
    notes = stale.with_stem("solution-099-notes")
    stale.touch()
    notes.touch()
    run = short_run(problem)
    written = problem.write_solutions(run, out)
    assert len(written) == len(run.front) + 1
    assert {path for path in out.rglob("*") if path.is_file()} == {*written, notes}
    assert {path for pattern in problem._outputs for path in out.glob(pattern)} == set(written)


def test_a_run_of_another_instance_is_not_written(make, tmp_path):
    one, other = (routing(make.file(make.solomon(make.random_town(seed, 8)))) for seed in (1, 2))
    for run in (short_run(one), short_run("zdt1")):
        with pytest.raises(sg.InputError, match="does not match the problem"):
            other.write_solutions(run, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_gantt_chart_shows_the_schedule(make):
    text = make.patterson([2, 2, 1], [[2], [2], [3]], [4], [[3], [], []])
    bars, profile = scheduling(make.file(text, "$a^$.rcp")).plot([0, 3, 2]).axes
    assert [(bar.get_x(), bar.get_width()) for bar in bars.patches] == [(0, 2), (3, 2), (2, 1)]
    assert profile.patches[0].get_data().values.tolist() == [2, 2, 3, 2, 2]
    bars.figure.draw_without_rendering()  # The name is no formula.


@pytest.mark.parametrize("keys", [[0.5], "keys", np.nan])
def test_bad_keys_are_refused(instance, keys):
    problem = open_instance(instance)
    with pytest.raises(sg.InputError, match="keys"):
        problem.decode(np.full(problem.dimensions, keys) if keys is np.nan else keys)


def test_missing_extra_gives_the_install_command(instance, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(sg.InputError, match=r"pip install .*\[applications\]"):
        open_instance(instance)


@pytest.mark.slow
def test_the_functions_outlast_an_import_of_their_packages():
    code = """
import swarmgraph.applications.routing._instance, swarmgraph.applications.scheduling
from swarmgraph.applications import routing, scheduling
assert callable(routing) and callable(scheduling)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_command_writes_each_member_in_the_order_of_the_front(cli, instance, tmp_path):
    status, _, errors = cli("run", instance, *QUICK, "--generations", 5, "--out", "a")
    assert (status, errors) == (0, "")
    front = pd.read_csv(tmp_path / "a/front.csv")
    members = sorted(tmp_path.glob("a/solutions/*"))
    if instance.suffix == ".rcp":
        assert [pd.read_csv(m).finish.max() for m in members] == front.makespan.tolist()
    else:
        assert [float(m.read_text().split()[-1]) for m in members] == front.distance.tolist()

    assert cli("run", instance, *QUICK, "--generations", 2, "--out", "b")[0] == 0
    assert cli("resume", "b", "--problem", instance, "--generations", 3, "--no-pictures")[0] == 0
    again = sorted(tmp_path.glob("b/solutions/*"))
    assert [m.read_text() for m in again] == [m.read_text() for m in members]


@pytest.mark.slow
def test_command_with_jobs_and_routing_flags(cli, make, tmp_path):
    town = make.file(make.solomon(make.random_town(1, 10)))
    flags = ("--imbalance", "--distances", "exact", "--capacity", 30, "--vehicles", 9, "--jobs", 2)
    assert cli("run", town, *QUICK, *flags, "--generations", 2, "--out", "a")[0] == 0
    problem = routing(town, imbalance=True, distances="exact", capacity=30, vehicles=9)
    expected = sg.Swarm(problem, size=12, seed=1).run(2).front
    np.testing.assert_array_equal(sg.load(tmp_path / "a/run.npz").front, expected)


def test_command_refuses_other_files_and_misplaced_flags(cli, make):
    status, _, error = cli("run", make.file("Dear reader,\n"))
    assert status == 2
    assert "neither a project to schedule" in error
    project = make.file(make.patterson(*make.random_project(1, 4)))
    status, _, error = cli("run", project, "--capacity", 5)
    assert status == 2
    assert "capacity is an option for routing" in error
