import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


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
