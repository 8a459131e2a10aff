import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import swarmgraph as sg

pytestmark = pytest.mark.usefixtures("no_files")

SCRIPT = """
import functools, threading
import networkx as nx, numpy as np, swarmgraph as sg

SHIFT, NAMES, LOCK = 1, {"a", "b", "c"}, threading.Lock()
DATA, GRAPH = np.array([2.0]), nx.path_graph(3)

@functools.cache
def helper():
    return 4

class Model:
    power = 5
    def __init__(self, gain):
        self.gain = gain
    @staticmethod
    def floor():
        return 6
    def __call__(self, x, offset=7):
        with LOCK:
            extra = SHIFT + len(NAMES) + DATA[0] + len(GRAPH) + helper() + self.floor()
        return self.gain * x[0] ** self.power + offset + extra

problem = sg.Problem(Model(8), 0, 9)
"""


def test_an_interrupted_comparison_goes_on(compare, performed, interrupted_at, tmp_path):
    with interrupted_at(3), pytest.raises(KeyboardInterrupt):
        compare("kursawe", seeds=4, out=tmp_path)
    resumed = compare("kursawe", seeds=4, out=tmp_path)
    assert performed == [1, 2, 3, 4]
    whole = compare("kursawe", seeds=4)
    assert_frame_equal(resumed.runs, whole.runs, check_exact=True)
    assert_frame_equal(resumed.curves, whole.curves, check_exact=True)


def test_a_comparison_can_grow_and_be_relabelled(compare, performed, tmp_path):
    compare("kursawe", topologies="ring", out=tmp_path)
    compare("kursawe", topologies={"new": "star", "renamed": "ring"}, seeds=3, out=tmp_path)
    assert performed == [1, 2, 1, 2, 3, 3]


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"problems": "zdt1:variables=4"},
        {"topologies": "ring:k=4"},
        {"motions": "hybrid:flight=0.9"},
        {"algorithms": "dmpso"},
        {"parameters": {"grid": [3]}},
        {"generations": 5},
        {"size": 13},
        {"seeds": [9]},
        {"boundary": "wrap"},
        {"patience": 3},
        {"positions": [[0.5] * 3]},
    ],
    ids=str,
)
def test_runs_of_other_settings_are_neither_used_nor_lost(compare, tmp_path, change):
    settings = {"problems": "zdt1:variables=3", "topologies": "ring", "seeds": 1, "out": tmp_path}
    compare(**settings)
    kept = list(tmp_path.rglob("*.npz"))
    with pytest.raises(sg.InputError, match="not part of this comparison"):
        compare(**settings | change)
    assert list(tmp_path.rglob("*.npz")) == kept


def test_a_changed_algorithm_is_noticed_and_loses_nothing(
    compare, performed, tmp_path, monkeypatch
):
    first = compare("sphere", out=tmp_path)
    motion = sg.motions.Hybrid
    move = motion.move
    with monkeypatch.context() as patch:
        patch.setattr(motion, "move", lambda self, state, rng: move(self, state, rng.spawn(1)[0]))
        with pytest.warns(UserWarning, match="2 because swarmgraph now gives other results"):
            assert not compare("sphere", out=tmp_path).runs.equals(first.runs)
    assert_frame_equal(compare("sphere", out=tmp_path).runs, first.runs)
    assert performed == [1, 2, 1, 2]


def test_only_a_new_or_edited_metric_needs_new_runs(compare, performed, tmp_path):
    compare("sphere", extra={"n": lambda graph: 1}, out=tmp_path)
    compare("sphere", metric="hypervolume", graph_metrics=False, out=tmp_path)
    assert performed == [1, 2]
    with pytest.warns(UserWarning, match="its code has changed"):
        runs = compare("sphere", extra={"n": lambda graph: 2}, out=tmp_path).runs
    assert runs["n"].tolist() == [2, 2]


def test_files_count_by_what_they_hold(compare, tmp_path):
    start, graph = tmp_path / "start.csv", tmp_path / "graph.csv"
    for edited, text in ((start, "x1,x2\n1,2\n"), (graph, "0,1\n0,2\n")):
        start.write_text("x1,x2\n1,1\n")
        graph.write_text("0,1\n1,2\n")
        settings = {"positions": start, "size": None, "out": tmp_path / edited.stem}
        settings["parameters"] = {"start": [str(graph)]}
        compare("sphere:variables=2", topologies=lambda graph: None, **settings)
        edited.write_text(text)
        with pytest.raises(sg.InputError, match="not part of this comparison"):
            compare("sphere:variables=2", topologies=lambda graph: None, **settings)


def test_overwrite_starts_afresh(compare, performed, tmp_path):
    compare("sphere", out=tmp_path)
    compare("sphere", seeds=1, out=tmp_path, overwrite=True)
    assert performed == [1, 2, 1]
    assert len(list(tmp_path.rglob("*.npz"))) == 1


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-40], lambda b: b[:99] + b[140:]])
def test_a_damaged_run_is_done_again(compare, performed, tmp_path, damage):
    first = compare("sphere", out=tmp_path)
    path = next(tmp_path.rglob("*.npz"))
    path.write_bytes(damage(path.read_bytes()))
    assert_frame_equal(compare("sphere", out=tmp_path).runs, first.runs)
    assert len(performed) == 3


def test_a_users_own_file_is_not_overwritten(compare, tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(sg.InputError, match=r"summary\.csv exists"):
        compare("sphere", out=tmp_path)
    with pytest.raises(sg.InputError, match="not a folder"):
        compare("sphere", out=tmp_path / "summary.csv")


def test_failed_runs_lose_no_others_and_are_tried_again(compare, performed, tmp_path):
    broken = tmp_path / "broken"
    broken.touch()

    def rule(graph):
        if broken.exists():
            raise ZeroDivisionError("no luck")

    with pytest.warns(RuntimeWarning, match="2 of 4 runs failed.*no luck"):
        comparison = compare("kursawe", topologies=["ring", rule], out=tmp_path)
    assert comparison.failures["contender"].tolist() == ["rule", "rule"]
    assert comparison.runs["igd_plus"].notna().tolist() == [True, True, False, False]
    assert comparison.tests()["seeds"].tolist() == [0]
    assert "rule on kursawe, seed 2: ZeroDivisionError: no luck" in str(comparison)
    broken.unlink()
    assert compare("kursawe", topologies=["ring", rule], out=tmp_path).failures.empty
    assert len(performed) == 6


def of_script(compare, folder, text):
    (folder / "model.py").write_text(text)
    return compare(f"{folder / 'model.py'}:problem", seeds=1, out=folder / "out")


@pytest.mark.parametrize(
    "old", ["= 1,", "2.0", "graph(3", "return 4", "= 5", "return 6", "=7", "(8", "0, 9", '"c"']
)
def test_any_edit_of_code_or_data_is_noticed(compare, tmp_path, old):
    new = old.translate(str.maketrans("123456789c", "234567891d"))
    of_script(compare, tmp_path, SCRIPT)
    with pytest.raises(sg.InputError, match="not part of this comparison"):
        of_script(compare, tmp_path, SCRIPT.replace(old, new))


@pytest.mark.slow
@pytest.mark.unshifted
def test_comments_and_the_process_do_not_matter(compare, performed, tmp_path):
    (tmp_path / "model.py").write_text("# A comment.\n" + SCRIPT)
    code = (
        "from swarmgraph import analysis;"
        "analysis.compare('model.py:problem', size=12, generations=4, seeds=1, out='out')"
    )
    environment = os.environ | {"PYTHONHASHSEED": "5"}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    assert of_script(compare, tmp_path, SCRIPT).failures.empty
    assert not performed


def test_what_cannot_be_copied_runs_in_this_process_only(compare):
    lock = threading.Lock()
    problem = sg.Problem(lambda x: np.sum(x) + lock.locked(), 0, 1)
    assert compare(problem).failures.empty
    with pytest.raises(sg.InputError, match="cannot send problem"):
        compare(problem, jobs=2)
