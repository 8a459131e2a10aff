from contextlib import contextmanager
from functools import partial

import pytest

import swarmgraph as sg
from swarmgraph import analysis


@pytest.fixture
def compare():
    """`compare` with small swarms and short runs."""
    return partial(analysis.compare, size=12, generations=4, seeds=2)


@pytest.fixture
def no_files(monkeypatch):
    """Skips the tables and figures, which take longer than the runs, but not the kept runs."""
    monkeypatch.setattr(analysis.Comparison, "save", lambda self, folder: None)


@pytest.fixture
def no_figures(monkeypatch):
    """Skips the figures alone."""
    for name in ("plot_curves", "plot_boxes"):
        monkeypatch.setattr(analysis.Comparison, name, lambda self, path: None)


@pytest.fixture
def performed(monkeypatch):
    """The seeds of the runs that were really done, in this process."""
    seeds, run = [], sg.Swarm.run

    def noted(swarm, generations=None, **options):
        # Kept runs are checked by a trial with seed 0, or of one generation.
        if swarm.seed and generations != 1:
            seeds.append(swarm.seed)
        return run(swarm, generations, **options)

    monkeypatch.setattr(sg.Swarm, "run", noted)
    return seeds


@pytest.fixture
def interrupted_at(monkeypatch):
    """A block in which Ctrl-C is pressed as soon as a run with this seed starts."""

    @contextmanager
    def block(seed):
        run = sg.Swarm.run

        def interrupted(swarm, *arguments, **options):
            if swarm.seed == seed:
                raise KeyboardInterrupt
            return run(swarm, *arguments, **options)

        with monkeypatch.context() as patch:
            patch.setattr(sg.Swarm, "run", interrupted)
            yield

    return block
