"""Choosing generations, naming files, tables, repeatable bytes and the command line."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import swarmgraph as sg
from swarmgraph import InputError, analysis
from swarmgraph.topologies import read_graph

EXPORT_ALL = """
def export_all(run, folder):
    from swarmgraph import analysis

    for suffix in ("graphml", "gexf", "gml", "json", "cyjs", "csv"):
        analysis.export(run, f"{folder}/g.{suffix}", generation=5)
    analysis.export(run, f"{folder}/run.gexf")
    analysis.export_front(run, f"{folder}/front.csv")
    analysis.export_metrics(run, f"{folder}/metrics.csv")
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def table(path):
    return pd.read_csv(path, dtype=str).astype(float)


@pytest.mark.slow
@pytest.mark.unshifted
def test_the_same_run_gives_the_same_bytes(tmp_path):
    run, names = sg.Swarm("kursawe", size=24, seed=1).run(12), {}
    exec(EXPORT_ALL, names)
    run.save(tmp_path / "run.npz")
    names["export_all"](run, tmp_path / "first")
    names["export_all"](sg.load(tmp_path / "run.npz"), tmp_path / "loaded")
    again = "import swarmgraph as sg; export_all(sg.Swarm('kursawe', size=24, seed=1).run(12), 'b')"
    subprocess.run(
        [sys.executable, "-c", EXPORT_ALL + again],
        cwd=tmp_path,
        env=os.environ | {"PYTHONHASHSEED": "7"},
        check=True,
    )
    first = contents(tmp_path / "first")
    assert len(first) == 11
    assert first == contents(tmp_path / "loaded") == contents(tmp_path / "b")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "generation", "files"),
    [
        ("g.json", None, {"g.json": 12}),
        ("g.json", np.int64(3), {"g.json": 3}),
        ("g.GEXF", "-2", {"g.GEXF": 11}),
        ("g.json", range(0, 12, 6), {"g_00.json": 0, "g_06.json": 6}),
        ("g.json", "::12", {"g_00.json": 0, "g_12.json": 12}),
        ("g.json", "-2:", {"g_11.json": 11, "g_12.json": 12}),
        ("g.json", [-1, 4, 12], {"g_04.json": 4, "g_12.json": 12}),
        ("t{generation}.gexf", "3:4", {"t03.gexf": 3, "t04.gexf": 4}),
        ("t{generation}.gml", 3, {"t03.gml": 3}),
    ],
)
def test_generations_and_their_files(run, tmp_path, name, generation, files):
    paths = analysis.export(run, tmp_path / "new" / name, generation=generation)
    assert [path.name for path in paths] == list(files) == sorted(contents(tmp_path / "new"))
    for path, shown in zip(paths, files.values(), strict=True):
        assert list(read_graph(path).edges(data=True)) == list(run.graph(shown).edges(data=True))


def test_a_thinned_run_gives_what_it_has(tmp_path):
    run = sg.Swarm("kursawe", size=6, seed=1, record_every=4).run(9)
    paths = analysis.export(run, tmp_path / "g.gml", generation="all")
    assert [path.stem for path in paths] == ["g_0", "g_4", "g_8", "g_9"]
    with pytest.warns(UserWarning, match="only 3 of those 5 generations"):
        analysis.export(run, tmp_path / "g.gml", generation="::2")
    for generation in (3, "1:3"):
        with pytest.raises(InputError, match="record_every is 4"):
            analysis.export(run, tmp_path / "g.gml", generation=generation)


@pytest.mark.parametrize(
    ("name", "generation", "cause"),
    [
        ("g.png", None, "must end in .graphml"),
        ("g.gml", 13, "generations 0 to 12"),
        ("g.gml", range(10**12), "generations 0 to 12"),
        ("g.gml", [1, 99], "no generation 99"),
        ("g.gml", 1.5, "whole number"),
        ("g.gml", "1-5", "FIRST:LAST"),
        ("g.gml", "::0", "FIRST:LAST"),
        ("g.gexf", "5:2", "empty"),
    ],
)
def test_a_mistake_writes_nothing(run, tmp_path, name, generation, cause):
    with pytest.raises(InputError, match=cause):
        analysis.export(run, tmp_path / name, generation=generation)
    assert not contents(tmp_path)


def test_wrong_sources_and_targets(run, tmp_path):
    for call, cause in (
        (lambda: analysis.export("run.npz", tmp_path / "g.gml"), "swarmgraph.load"),
        (lambda: analysis.export("g.gml", run), "file name"),
        (lambda: analysis.export(run.graph(), tmp_path / "g.gml", generation=1), "only one"),
        (lambda: analysis.export_front(run.graph(), tmp_path / "f.csv"), "no front"),
        (lambda: analysis.export_metrics(run, tmp_path / "m.xlsx"), "end in .csv"),
    ):
        with pytest.raises(InputError, match=cause):
            call()


def test_an_interrupted_export_leaves_the_earlier_file(run, tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    analysis.export(run, tmp_path / "run.gexf")
    before = contents(tmp_path)
    monkeypatch.setattr("os.fsync", interrupted)
    with pytest.raises(KeyboardInterrupt):
        analysis.export(run, tmp_path / "run.gexf", generations=[0, 1])
    assert contents(tmp_path) == before


def test_the_front_starts_with_the_objectives_in_their_own_signs(awkward_run, tmp_path):
    front = table(analysis.export_front(awkward_run, tmp_path / "front.csv"))
    assert list(front) == ['cost <"€">', "'=收益&", "x", "a b"]
    np.testing.assert_array_equal(front, np.hstack([awkward_run.front, awkward_run.solutions]))
    np.testing.assert_array_equal(front["'=收益&"], 5 + front["x"] - front["a b"])


def test_an_infeasible_front_says_so(tmp_path):
    problem = sg.Problem(lambda x: [x[0], -x[0]], [0], [1], constraints=lambda x: [1 + x[0]])
    front = table(analysis.export_front(sg.Swarm(problem, size=5, seed=1), tmp_path / "front.csv"))
    assert list(front) == ["f1", "f2", "x1", "violation"]
    np.testing.assert_array_equal(front["violation"], 1 + front["x1"])


@pytest.mark.slow
def test_the_command_line(run, cli, tmp_path):
    run.save("run.npz")

    def export(words):
        return cli("export", "run.npz", *words.split())

    assert export("-o g.graphml --generation 4") == (0, "wrote g.graphml\n", "")
    assert list(read_graph("g.graphml").edges) == list(run.graph(4).edges)
    assert export("-o g.gml --generation all")[1] == "wrote 13 files, g_00.gml to g_12.gml\n"
    assert export("-o run.gexf")[0] == 0
    assert list(read_graph("run.gexf", time=9).edges) == list(run.graph(9).edges)
    assert export("-o front.csv --front --generation 0")[0] == 0
    np.testing.assert_array_equal(table("front.csv"), np.hstack(run.archive(0)))
    assert export("-o metrics.csv --metrics")[0] == 0
    expected = analysis.metrics(run)
    np.testing.assert_array_equal(table("metrics.csv")[expected.columns], expected.astype(float))
    assert list(table("metrics.csv")["generation"]) == run.recorded


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("absent.npz -o g.gml", "absent.npz"),
        ("run.npz", "--out"),
        ("run.npz -o g.xyz", "must end in"),
        ("run.npz -o g.gml --generation 99", "0 to 12"),
        ("run.npz -o f.csv --front --generation all", "one generation"),
        ("run.npz -o m.csv --metrics --measures all", "applies to graphs"),
        ("run.npz -o g.gml --measures orign", "did you mean 'origin'"),
        ("run.npz -o run.npz/g.gml", "run.npz"),
    ],
)
def test_a_mistake_on_the_command_line_is_one_line(run, cli, words, cause):
    run.save("run.npz")
    status, out, error = cli("export", *words.split())
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error
