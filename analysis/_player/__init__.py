"""The player, which is a run as one offline HTML file, and the canvas that the lab shares."""

from swarmgraph.analysis._player._canvas import (
    chart_values,
    frame_values,
    layout_values,
    panel_values,
    theme_values,
)
from swarmgraph.analysis._player._packing import packed
from swarmgraph.analysis._player._page import with_panels, write_player

__all__ = [
    "chart_values",
    "frame_values",
    "layout_values",
    "packed",
    "panel_values",
    "theme_values",
    "with_panels",
    "write_player",
]
