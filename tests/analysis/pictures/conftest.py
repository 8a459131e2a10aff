from functools import partial

import matplotlib.pyplot as plt
import pytest
from matplotlib.text import Text

import swarmgraph as sg
from swarmgraph.analysis._figures import _dashboard


@pytest.fixture(scope="package")
def run():
    return sg.Swarm("kursawe", size=20, seed=1).run(12)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def drawn(monkeypatch):
    """Every text that reaches the page from now on: (words, box, angle, the figure's box).

    An animation draws changing texts by a quick routine of its own, which is watched too.
    """
    texts = []

    def spy(self, renderer, draw=Text.draw):
        draw(self, renderer)
        if self.get_visible() and self.get_text().strip():
            box = Text.get_window_extent(self, renderer).frozen()
            texts.append((self.get_text(), box, self.get_rotation(), self.figure.bbox.frozen()))

    monkeypatch.setattr(Text, "draw", spy)
    monkeypatch.setattr(_dashboard, "draw_text", partial(spy, draw=_dashboard.draw_text))
    return texts
