import logging
import os
import socket
import subprocess
import sys
import threading
import time

import joblib
import pytest
from pandas.testing import assert_frame_equal

import swarmgraph as sg
from swarmgraph.analysis._comparison import _workers


def assert_same(first, second):
    assert_frame_equal(first.runs, second.runs, check_exact=True)
    assert_frame_equal(first.curves, second.curves, check_exact=True)


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
        **options,
    )


@pytest.mark.slow
@pytest.mark.unshifted
def test_jobs_equal_one_process_and_survive_a_crash(compare):
    def crash(graph):
        os._exit(1)

    topologies = {
        "own": lambda graph, rng: graph.add_edge(0, int(rng.integers(1, 12))),
        "r": "ring",
    }
    with (
        joblib.parallel_config(backend="multiprocessing"),
        pytest.warns(RuntimeWarning, match="1 of 3 runs failed.*crashed"),
    ):
        parallel = compare("kursawe", topologies=topologies | {"crash": crash}, seeds=1, jobs=2)
    serial = compare("kursawe", topologies=topologies, seeds=1)
    assert parallel.failures["contender"].tolist() == ["crash"]
    assert_frame_equal(parallel.curves, serial.curves, check_exact=True)


@pytest.mark.slow
def test_built_in_runs_in_a_plain_script_are_the_same_with_jobs():
    # A process of its own has no other threads, so on Linux its workers are forked.
    code = (
        "from swarmgraph import analysis; print('once', end='');"
        "one, two = (analysis.compare('zdt1', size=12, generations=4, jobs=j) for j in (1, 2));"
        "print('', one.runs.equals(two.runs), len(two.failures))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "once True 0\n"


@pytest.mark.slow
def test_workers_do_not_keep_a_modules_old_code(compare, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    source = tmp_path / "edited_rule.py"
    source.write_text("def rule(graph):\n    pass\n")
    rule = __import__("edited_rule").rule
    assert compare("sphere", topologies=rule, jobs=2).runs["mean_degree"].tolist() == [11, 11]
    source.write_text("def rule(graph):\n    graph.clear_edges()\n")
    assert compare("sphere", topologies=rule, jobs=2).runs["mean_degree"].tolist() == [0, 0]


@pytest.mark.slow
@pytest.mark.unshifted
def test_dask_equals_local_also_when_a_worker_is_lost(compare, cli, tmp_path):
    fuse = tmp_path / "fuse"

    def fragile(graph):
        try:
            fuse.unlink()
        except FileNotFoundError:
            return
        os._exit(1)

    settings = {"topologies": ["dmpso-sw", fragile], "seeds": 3}
    local = compare("kursawe", **settings)
    with local_cluster(n_workers=2, threads_per_worker=1) as cluster:
        fuse.touch()
        assert_same(compare("kursawe", scheduler=cluster.scheduler_address, **settings), local)
        assert not fuse.exists()

        command = ("compare", "kursawe", "--seeds", 2, "--size", 12, "--generations", 4, "--out")
        assert cli(*command, "far", "--scheduler", cluster.scheduler_address)[0] == 0
    assert cli(*command, "near")[0] == 0
    assert (tmp_path / "far/runs.csv").read_bytes() == (tmp_path / "near/runs.csv").read_bytes()


@pytest.mark.slow
def test_dask_fails_only_the_run_that_kills_its_worker(compare):
    dask = pytest.importorskip("dask")
    topologies = {"crash": lambda graph: os._exit(1), "ring": "ring", "star": "star"}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        local_cluster(n_workers=1, threads_per_worker=3) as cluster,
        pytest.warns(RuntimeWarning, match="1 of 3 runs failed"),
    ):
        found = compare(
            "sphere", topologies=topologies, seeds=1, scheduler=cluster.scheduler_address
        )
    assert found.failures["contender"].tolist() == ["crash"]


@pytest.mark.slow
def test_a_users_client_is_used_and_left_open(compare):
    with (
        local_cluster(n_workers=1, threads_per_worker=2, processes=False) as cluster,
        cluster.get_client() as client,
    ):
        assert_same(compare("zdt1", seeds=4, scheduler=client), compare("zdt1", seeds=4))
        assert client.submit(abs, -1).result() == 1


@pytest.mark.slow
def test_a_lost_scheduler_is_an_error_and_not_a_hang(compare, monkeypatch):
    monkeypatch.setattr(_workers, "_CONNECT_SECONDS", 1)

    def close_when_asked(cluster):
        while not cluster.scheduler.tasks:
            time.sleep(0.05)
        cluster.close()

    with local_cluster(n_workers=0, processes=False) as cluster:
        closer = threading.Thread(target=close_when_asked, args=[cluster], daemon=True)
        closer.start()
        with (
            pytest.warns(UserWarning, match="no workers"),
            pytest.raises(sg.InputError, match="lost"),
        ):
            compare("sphere", scheduler=cluster.scheduler_address)
        closer.join()


@pytest.mark.slow
def test_no_scheduler_at_the_address(compare, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(_workers, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(sg.InputError, match="cannot reach a Dask scheduler"):
            compare("sphere", scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")
