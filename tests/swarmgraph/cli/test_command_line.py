"""`run`, `resume` and `list`, as a user types them."""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import imageio.v3 as iio
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import swarmgraph as sg
from swarmgraph.problems import PROBLEMS
from swarmgraph.topologies import TOPOLOGIES

QUICK = ("--size", 12, "--seed", 1, "--no-pictures")
SCRIPT = """
import os
import swarmgraph as sg

calls = 0

def f(x):
    global calls
    calls += 1
    if calls == 12 * 4 + 3 and os.path.exists("broken"):
        raise KeyboardInterrupt if os.path.getsize("broken") else ValueError("solver diverged")
    return x[0] ** 2, (x[0] - 1) ** 2 + x[1] ** 2

problem = sg.Problem(f, -2, [2, 2], objective_names=["cost", "risk"])

def rule(graph, rng):
    graph.add_edge(*rng.choice(len(graph), 2, replace=False))

if __name__ == "__main__":
    raise SystemExit("run as a script")
"""


@pytest.fixture
def script(cli):
    Path("my model.py").write_text(SCRIPT)
    return "my model.py:problem"


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.slow
def test_the_main_job(cli, assert_same_run):
    status, out, err = cli("run", "kursawe", "--size", 30, "--generations", 6, "--out", "out")
    assert (status, err) == (0, "")
    run = sg.load("out/run.npz")
    assert_same_run(run, sg.Swarm("kursawe", size=30, seed=run.seed).run(6))
    for words in ("dmpso-sw", f"seed {run.seed}", f"{len(run.front)} points", "clustering"):
        assert words in out
    assert len(contents("out")) == 6
    assert all(name in out for name in contents("out"))
    front = np.loadtxt("out/front.csv", delimiter=",", skiprows=1)
    assert np.array_equal(front, np.hstack([run.front, run.solutions]))
    graph = nx.read_graphml("out/final.graphml", node_type=int)
    assert nx.utils.edges_equal(graph.edges, run.graph().edges)
    last = pd.read_csv("out/metrics.csv").iloc[-1]
    assert last.clustering == pytest.approx(nx.average_clustering(graph))
    assert last.path_length == pytest.approx(nx.average_shortest_path_length(graph))
    assert iio.imread("out/report.png").std() > 0
    assert len(iio.imread("out/topology.gif")) >= 7


def test_earlier_results_are_kept_unless_asked(cli):
    cli("run", "kursawe", *QUICK, "--generations", 2)
    Path("results/kursawe/report.png").write_text("of the first run")
    before = contents("results/kursawe")
    assert "results/kursawe-2" in cli("run", "kursawe", *QUICK, "--generations", 1)[1]
    again = ("run", "zdt1", *QUICK, "--out", "results/kursawe")
    status, _, err = cli(*again)
    assert status == 2
    assert "--overwrite" in err
    assert cli(*again, "--overwrite", "--generations", -1)[0] == 2
    assert contents("results/kursawe") == before

    Path("results/kursawe/notes.txt").write_text("mine")
    assert cli(*again, "--overwrite", "--generations", 1)[0] == 0
    assert sg.load("results/kursawe").settings["problem"] == "zdt1"
    assert set(contents("results/kursawe")) == set(before) - {"report.png"} | {"notes.txt"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run kursave", "did you mean 'kursawe'?"),
        ("rum kursawe", "did you mean 'run'?"),
        ("run kursawe --generation 5", "did you mean '--generations'?"),
        ("run kursawe --topology rnig", "did you mean 'ring'?"),
        ("run kursawe --algorithm dmspo", "did you mean 'dmpso'?"),
        ("run kursawe --size many", "--size"),
        ("run kursawe --size 1", "size must be"),
        ("run kursawe --seconds nan", "seconds must be"),
        ("run kursawe --jobs 0", "--jobs"),
        ("run kursawe --generations 100000000", "--record-every"),
        ("run kursawe --topology ring --start star", "--start"),
        ("run kursawe --topology gone.gml", "gone.gml"),
        ("run kursawe --capacity 5", "routing"),
        ("run kursawe --out 'my model.py/sub'", "is a file"),
        ("run gone.sm", "gone.sm"),
        ("run gone.py:problem", "no such file"),
        ("run 'my model.py'", "name the object"),
        ("run 'my model.py:problme'", "did you mean 'problem'?"),
        ("run 'my model.py:f'", "give it bounds"),
        ("run", "PROBLEM"),
        ("resume nowhere", "no such run file"),
        ("list problem", "did you mean 'problems'?"),
    ],
)
def test_a_mistake_gives_one_line_and_writes_nothing(cli, script, line, message):
    status, out, err = cli(*shlex.split(line))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not Path("results").exists()


@pytest.mark.slow
@pytest.mark.parametrize(("content", "status"), [("", 2), ("interrupt", 130)])
def test_a_stopped_run_is_saved_and_its_advice_resumes_it(cli, script, content, status):
    options = (script, *QUICK, "--generations", 9, "--topology", "my model.py:rule")
    options += ("--start", "ring")
    cli("run", *options, "--out", "whole")
    Path("broken").write_text(content)
    result = cli("run", *options, "--out", "my out")
    assert (result[0], result[2].count("\n")) == (status, 1)
    assert content or "solver diverged (my model.py, line 11)" in result[2]
    assert sg.load("my out").generations == 3
    Path("broken").unlink()
    assert cli(*shlex.split(result[2].partition("with: swarmgraph")[2]), "--no-pictures")[0] == 0
    assert contents("my out") == contents("whole")


@pytest.mark.slow
def test_jobs_give_the_same_files(cli, script):
    for jobs in (1, 2):
        assert cli("run", script, *QUICK, "--generations", 3, "--jobs", jobs, "--out", jobs)[0] == 0
    assert contents("1") == contents("2")


def test_resuming_a_named_file_leaves_it_alone(cli):
    sg.Swarm("kursawe", size=12, seed=1).run(3).save("mine.npz")
    assert cli("resume", "mine.npz", "--generations", 2, "--no-pictures")[0] == 0
    assert (sg.load("mine.npz").generations, sg.load("mine").generations) == (3, 5)
    assert cli("resume", "mine.npz", "--generations", 2)[0] == 2


def test_a_graph_file_as_the_start(cli):
    Path("class.csv").write_text("source,target\nAnn,Bo\nBo,Cy\nCy,Di\n")
    cli("run", "schaffer", "--start", "class.csv", "--generations", 2, "--no-pictures")
    start = sg.load("results/schaffer").graph(0)
    assert [label for _, label in start.nodes(data="label")] == ["Ann", "Bo", "Cy", "Di"]
    assert list(start.edges) == [(0, 1), (1, 2), (2, 3)]


def test_the_progress_bar_shows_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0/3" in cli("run", "kursawe", *QUICK, "--generations", 3)[2]


def test_list_shows_every_name_and_parameter(cli):
    out = cli("list")[1]
    for registry in (PROBLEMS, TOPOLOGIES):
        for name in registry.factories:
            assert f"  {name} " in out
            assert all(f"{key}=" in out for key in registry.defaults(name))


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.unshifted
def test_a_real_signal_leaves_a_run_that_resumes(tmp_path, assert_same_run, name):
    options = "--size 12 --seed 1 --seconds 300 --record-every 0 --checkpoint-seconds 0.05 --out ."
    process = subprocess.Popen(
        [sys.executable, "-m", "swarmgraph", "run", "kursawe", *options.split()],
        cwd=tmp_path,
        # A shell that runs the tests in the background has them ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while not ((tmp_path / "run.npz").exists() and sg.load(tmp_path).generations):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(getattr(signal, name))
        assert process.wait(120) == (-9 if name == "SIGKILL" else 130)
    finally:
        process.kill()
    resumed = sg.resume(tmp_path).run(2)
    whole = sg.Swarm("kursawe", size=12, seed=1, record_every=0).run(resumed.generations)
    assert_same_run(resumed, whole)
