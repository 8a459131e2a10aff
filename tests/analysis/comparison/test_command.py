import sys

import pandas as pd
import pytest

SMALL = ("--size", 12, "--generations", 3)
SCRIPT = """
import swarmgraph as sg

problem = sg.Problem(lambda x: (x[0], 1 - x[0] + x[1]), [0, 0], [1, 1], name="mine")

def rule(graph, rng, links=1):
    graph.add_edges_from((0, node + 1) for node in range(links))

def broken(graph):
    return 1 / 0

def drift(state, rng):
    return state.position + rng.normal(0, 0.1, state.position.shape)

def hub(graph):
    return max(degree for _, degree in graph.degree)
"""


@pytest.mark.slow
def test_own_problem_rule_and_graph_file(cli, tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    (tmp_path / "a,b.csv").write_text("".join(f"{i},{i + 1}\n" for i in range(11)))
    status, out, _ = cli(
        *("compare", "mine.py:problem", "--topologies", "mine.py:rule,ring:k=4", "a,b.csv"),
        *("--vary", "links=3,6", "start=empty", "--seeds", "5:6", "--generations", 3, "-o", "out"),
    )
    runs = pd.read_csv("out/runs.csv")
    assert status == 0
    assert "mine: more hypervolume is better" in out
    assert "No test can be significant with fewer than 8 seeds" in out
    assert runs["seed"].tolist() == [5, 6] * 4
    assert runs["mean_degree"][::2].tolist() == pytest.approx([0.5, 1, 4, 11 / 6])


@pytest.mark.slow
@pytest.mark.usefixtures("no_figures")
def test_own_motion_and_metric_and_a_map(cli, tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    status, out, _ = cli(
        *("compare", "sphere", "--motion", "mine.py:drift", "--topology", "watts-strogatz"),
        *("--vary", "k=2,4", "p=0,1", "--extra", "mine.py:hub", "--map", "hub", "modularity"),
        *(*SMALL, "--seeds", 1, "-o", "out"),
    )
    assert status == 0
    assert pd.read_csv("out/runs.csv").query("p == 0")["hub"].tolist() == [2, 4]
    assert "map-hub.png, map-modularity.png" in out
    assert (tmp_path / "out/map-hub.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.usefixtures("no_figures")
def test_the_options_of_a_swarm_and_a_run(cli, tmp_path):
    (tmp_path / "g.csv").write_text("source,target,weight\n0,1,2\n1,2,1\n2,0,1\n1,0,4\n")
    (tmp_path / "start.csv").write_text("x1,x2\n0,0\n")
    status, _, _ = cli(
        *("compare", "sphere:variables=2", "--topology", "g.csv", "--directed", "--weighted"),
        *("--positions", "start.csv", "--target", 0, "--boundary", "wrap", "--seeds", 1),
        *("--extra", "reciprocity", "-o", "out"),
    )
    row = pd.read_csv("out/runs.csv").iloc[0]
    assert (status, row["reciprocity"], row["boundary"]) == (0, 0.5, "wrap")
    assert (row["best"], row["stop_reason"]) == (0, "target")


@pytest.mark.usefixtures("no_files")
def test_the_default_folder_is_that_of_release_1(cli):
    assert cli("compare", "sphere", *SMALL, "--seeds", 1)[1].endswith("compare-a7a19a\n")


@pytest.mark.slow
def test_a_comparison_in_which_every_run_fails(cli, tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    status, out, _ = cli(
        "compare", "kursawe", "--topology", "mine.py:broken", *SMALL, "--seeds", "7,", "-o", "out"
    )
    assert status == 1
    assert "seed 7: ZeroDivisionError: division by zero (mine.py, line 10)" in out
    assert pd.read_csv("out/runs.csv")["error"].notna().all()


@pytest.mark.usefixtures("no_files")
def test_the_same_command_resumes_and_shows_progress(cli, performed, interrupted_at, monkeypatch):
    command = ("compare", "sphere", *SMALL, "--seeds", 3)
    with interrupted_at(2):
        status, _, err = cli(*command)
    assert status == 130
    assert "finished runs are kept in results" in err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status, _, err = cli(*command)
    assert (status, performed) == (0, [1, 2, 3])
    assert "3/3" in err
    assert cli(*command, "--topology", "ring")[0] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--seeds many", "cannot read --seeds"),
        ("--seeds 5:1", "seeds is empty"),
        ("--vary k", "cannot read --vary"),
        ("--vary reach=", "is empty"),
        ("--vary reach=1 reach=2", "varied twice"),
        ("--topologies ring,ring", "listed twice"),
        ("--topologies missing.graphml", "missing.graphml"),
        ("--algorithms nsga2", "unknown algorithm"),
        ("--jobs 2 --scheduler unused", "not both"),
    ],
)
def test_mistakes_give_one_line(cli, tmp_path, words, message):
    status, _, err = cli("compare", "kursawe", *words.split())
    assert (status, err.count("\n")) == (2, 1)
    assert message in err
    assert not list(tmp_path.iterdir())
