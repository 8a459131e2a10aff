import os
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import settings
from numpy.testing import assert_array_equal

from swarmgraph._base import KERNELS
from swarmgraph._core._random import Stream

matplotlib.use("Agg")
settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")
_TESTS = str(Path(__file__).parent)
_MARKERS = set()


def pytest_addoption(parser):
    parser.addoption("--kernels", action="store_true", help="use the compiled kernels throughout")
    parser.addoption(
        "--shift-seeds",
        type=int,
        default=0,
        help="change the seeds of swarms and of test data, to find tests that hold by luck",
    )


@pytest.fixture(autouse=True, scope="session")
def _shifted_seeds(request):
    shift, plain = 1009 * request.config.getoption("--shift-seeds"), np.random.default_rng

    start = Stream.__init__

    def default_rng(seed=None):
        ours = isinstance(seed, int) and sys._getframe(1).f_code.co_filename.startswith(_TESTS)
        return plain(seed + shift if ours and "unshifted" not in _MARKERS else seed)

    def shifted(self, seed, part):
        start(self, seed + shift * ("unshifted" not in _MARKERS), part)

    with pytest.MonkeyPatch.context() as patch:
        if shift:
            patch.setattr(np.random, "default_rng", default_rng)
            patch.setattr(Stream, "__init__", shifted)
        yield


def pytest_runtest_setup(item):
    _MARKERS.clear()
    _MARKERS.update(marker.name for marker in item.iter_markers())


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instances, fronts, graphs and schemas, which is not in the project."""
    folder = os.environ.get("SWARMGRAPH_TEST_DATA")
    if not folder:
        pytest.skip("SWARMGRAPH_TEST_DATA is not set")
    return Path(folder)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in an empty folder; gives (status, stdout, stderr)."""
    from swarmgraph._cli import main

    monkeypatch.chdir(tmp_path)

    def call(*argv):
        status = main([str(word) for word in argv])
        return (status, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def assert_same_run():
    """Check that two runs have the same generations, down to the last bit."""

    from swarmgraph._base import identical

    arrays = (
        "position velocity costs violation best_position best_costs best_violation best_source "
        "leader crowding spread target_degree solutions front_costs front_violation signs "
        "edges edges_added edges_removed directed weighted evaluations numbers active"
    )

    def plain(attributes):
        columns = [
            {name: (column.rows.tolist(), column.items()) for name, column in sorted(scope.items())}
            for scope in (attributes.nodes, attributes.edges)
        ]
        return [dict(sorted(attributes.graph.items())), *columns]

    def moves(state):
        edited = state.edited and (state.edited.pairs, state.edited.weights)
        return state.messages, state.leaders.value, edited

    def check(first, second):
        assert first.recorded == second.recorded
        for a, b in zip(first.states, second.states, strict=True):
            for name in arrays.split():
                where = f"{name} in generation {a.generation}"
                assert_array_equal(getattr(a, name), getattr(b, name), where)
            if a.edits_known and b.edits_known and a.messages and b.messages:
                assert identical(moves(a), moves(b)), f"generation {a.generation}"
            assert identical(plain(a.attributes), plain(b.attributes)), f"generation {a.generation}"

    return check


@pytest.fixture(autouse=True, scope="session")
def _kernels(request):
    """No test depends on how much work came before it in the process."""
    KERNELS.work_left, KERNELS.on = 0, request.config.getoption("--kernels")
