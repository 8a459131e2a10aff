"""Saving, loading and resuming."""

import errno
import json
import os
import zipfile

import networkx as nx
import numpy as np
import pytest

import swarmgraph as sg
from swarmgraph.topologies import TOPOLOGIES


def own_problem(offset=0.0):
    return sg.Problem(
        lambda x: [x[0] + offset, x[0] - x[1] ** 2],
        -1,
        1,
        constraints=lambda x: x[1] - 0.5,
        maximize=["产量"],
        objective_names=["cost <€>", "产量"],
        variable_names=["=a", "b"],
        name="farm",
    )


def rule(graph, rng):
    nx.double_edge_swap(graph, seed=int(rng.integers(1000)))


@pytest.fixture
def saved(tmp_path):
    sg.Swarm("kursawe", size=10, seed=1).run(4).save(tmp_path / "run.npz")
    return tmp_path / "run.npz"


def rewrite(path, meta=(), **arrays):
    with np.load(path) as file:
        contents = dict(file)
    contents["meta"] = np.array([json.dumps(json.loads(contents["meta"].item()) | dict(meta))])
    np.savez(path, **contents | arrays)


def test_a_run_comes_back_whole(tmp_path, assert_same_run):
    run = sg.Swarm(own_problem(), topology=nx.florentine_families_graph(), record_every=2).run(5)
    run.save(tmp_path / "new folder" / "运行.npz")
    loaded = sg.load(tmp_path / "new folder" / "运行.npz")
    assert_same_run(loaded, run)
    np.testing.assert_equal(dict(loaded.graph().nodes), dict(run.graph().nodes))
    assert loaded.graph().graph == run.graph().graph


def test_the_same_run_gives_the_same_plain_arrays(saved, tmp_path):
    sg.load(saved).save(tmp_path / "again.npz")
    assert saved.read_bytes() == (tmp_path / "again.npz").read_bytes()
    with np.load(saved, allow_pickle=False) as file:
        assert {file[name].dtype.kind for name in file} == set("Ufiu")


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        *({"topology": name} for name in TOPOLOGIES.factories),
        {"topology": nx.petersen_graph(), "size": 10},
        {"topology": "dmpso-sw:start=ring,min_degree=3", "record_every": 4},
        {"algorithm": "dmpso", "archive": "dominance-degree:capacity=4,alpha=initial,beta=initial"},
        {"motion": "best-neighbour:chi=0.6", "record_every": 0, "grid": 4},
        {"motion": "hybrid:memory=neighbours", "problem": "dtlz2:objectives=4"},
    ],
    ids=lambda options: " ".join(map(str, options.values())),
)
def test_resuming_equals_never_stopping(options, tmp_path, assert_same_run):
    options = {"problem": "zdt1:variables=4", "size": 12, "seed": 5, **options}
    sg.Swarm(**options).run(7).save(tmp_path / "run.npz")
    assert_same_run(sg.resume(tmp_path / "run.npz").run(8), sg.Swarm(**options).run(15))


def test_own_code_is_passed_in_again(tmp_path, assert_same_run):
    def swarm():
        start = sg.topologies.Custom(rule, start="ring:k=4")
        return sg.Swarm(own_problem(), topology=start, size=12, seed=1)

    path = tmp_path / "run.npz"
    swarm().run(3).save(path)
    assert_same_run(sg.resume(path, own_problem(), topology=rule).run(4), swarm().run(7))
    for problem, topology, message in [
        (None, rule, "your own problem 'farm'"),
        (own_problem(), None, "your own rule"),
        (own_problem(offset=1), rule, "is not the problem of this run"),
        ("kursawe", rule, "bounds differ"),
    ]:
        with pytest.raises(sg.InputError, match=message):
            sg.resume(path, problem, topology=topology)


def test_another_tolerance_is_another_problem(tmp_path, assert_same_run):
    def circle(tolerance):
        return sg.Problem(sum, -1, [1, 1], equalities=lambda x: x @ x - 1, tolerance=tolerance)

    sg.Swarm(circle(1e-4), size=6, seed=1).run(2).save(tmp_path / "run.npz")
    with pytest.raises(sg.InputError, match=r"tolerance is 0\.5, and that of the run 0\.0001"):
        sg.resume(tmp_path, circle(0.5))
    whole = sg.Swarm(circle(1e-4), size=6, seed=1).run(4)
    assert_same_run(sg.resume(tmp_path, circle(1e-4)).run(2), whole)


def test_a_subclassed_topology_is_refused_since_it_could_not_be_resumed(saved):
    class Mine(sg.topologies.Ring):
        def rewire(self, view, rng):
            raise AssertionError

    for attempt in (
        lambda: sg.Swarm("sphere", topology=Mine()),
        lambda: sg.Swarm("sphere", topology=Mine),
        lambda: sg.topologies.DMPSO(start=Mine()),
        lambda: sg.resume(saved, topology=Mine()),
    ):
        with pytest.raises(sg.InputError, match=r"Mine is a subclass.*Custom"):
            attempt()


def test_a_run_with_a_setting_of_a_later_release_is_not_misread(saved):
    rewrite(saved, {"settings": sg.load(saved).settings | {"gravity": 1}})
    with pytest.raises(sg.InputError, match="'gravity', from a newer swarmgraph"):
        sg.load(saved)


def test_a_file_cannot_name_code_to_run(saved, tmp_path):
    script = tmp_path / "planted.py"
    script.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\nproblem = None\n")
    recipe = sg.load(saved).recipe
    start = {"name": "dmpso-sw", "parameters": {"start": f"{script}:problem"}}
    for planted in ({"problem": f"{script}:problem"}, {"topology": start}):
        rewrite(saved, {"recipe": recipe | planted})
        with pytest.raises(sg.InputError):
            sg.resume(saved)
    assert not (tmp_path / "ran").exists()


def test_checkpoints_are_written_as_a_run_goes(tmp_path, assert_same_run):
    path, seen = tmp_path / "run.npz", []
    swarm = sg.Swarm("kursawe", size=10, seed=1)
    whole = swarm.run(
        5, checkpoint=path, checkpoint_seconds=0, callback=lambda _: seen.append(sg.load(path))
    )
    assert [run.generations for run in seen] == [1, 2, 3, 4, 5]
    assert_same_run(sg.resume(seen[1]).run(), whole)


def test_a_full_disk_leaves_the_earlier_file(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"run\.npz"):
        sg.Swarm("zdt1", size=10).recording.save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_file_cut_anywhere_is_refused(saved):
    data = saved.read_bytes()
    for length in range(0, len(data), 397):
        saved.write_bytes(data[:length])
        with pytest.raises(sg.InputError, match=r"truncated|not a swarmgraph run"):
            sg.load(saved)


@pytest.mark.slow
def test_a_changed_byte_is_never_misread(saved, assert_same_run):
    data, original = saved.read_bytes(), sg.load(saved)
    for place in range(0, len(data), 151):
        saved.write_bytes(data[:place] + bytes([data[place] ^ 0x21]) + data[place + 1 :])
        try:
            loaded = sg.load(saved)
        except sg.InputError:
            continue
        assert_same_run(loaded, original)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: np.savez(path, x=np.arange(3)), "holds other data"),
        (lambda path: zipfile.ZipFile(path, "w").close(), "holds other data"),
        (lambda path: path.write_text("f1,f2\n"), "not an .npz"),
        (lambda path: path.unlink(), "no such run file"),
        (lambda path: rewrite(path, {"version": 4}), "version 4, from a newer"),
        (lambda path: rewrite(path, **{"000000/costs": np.zeros(3)}), "damaged: costs"),
        (lambda path: rewrite(path, **{"000000/costs": np.array([{}])}), "damaged"),
        (lambda path: rewrite(path, {"recipe": {}}), "damaged"),
        (lambda path: rewrite(path, {"settings": {"size": 10}}), "damaged"),
        (lambda path: rewrite(path, **{"saves/000000": np.frombuffer(b"{}", np.uint8)}), "damaged"),
        (lambda path: rewrite(path, {"labels": ["a"]}), "damaged"),
    ],
)
def test_other_files_get_a_clear_error(saved, spoil, message):
    spoil(saved)
    with pytest.raises(sg.InputError, match=message):
        sg.load(saved)
