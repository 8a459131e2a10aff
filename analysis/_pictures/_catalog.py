"""The panels by name. A new panel is a `Panel` subclass and one line in `PANELS`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from swarmgraph._errors import choice
from swarmgraph.analysis._metrics._table import COLUMNS
from swarmgraph.analysis._pictures._curves import BestPanel, CurvePanel
from swarmgraph.analysis._pictures._degrees import DegreesPanel
from swarmgraph.analysis._pictures._landscape import LandscapePanel
from swarmgraph.analysis._pictures._network import NetworkPanel
from swarmgraph.analysis._pictures._objectives import ObjectivesPanel
from swarmgraph.analysis._pictures._panel import Panel

PANELS: dict[str, Callable[..., Panel]] = {
    "network": NetworkPanel,
    "objectives": ObjectivesPanel,
    "degrees": DegreesPanel,
    "landscape": LandscapePanel,
    "best": BestPanel,
    **{column: partial(CurvePanel, column=column) for column in COLUMNS if column != "generation"},
}


def panel_type(name: str) -> Callable[..., Panel]:
    """What makes the panel called `name`, from the arguments of `Panel`."""
    return PANELS[choice("panel", name, PANELS)]
