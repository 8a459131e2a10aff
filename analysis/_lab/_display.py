"""What the browser is sent of a running swarm: its layout, its colours and its latest frames."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from swarmgraph._base import Floats, Ints, Network, check_choice
from swarmgraph._run import State
from swarmgraph.analysis._drawing import ForceLayout, Theme, same_edges
from swarmgraph.analysis._lab._experiment import Experiment
from swarmgraph.analysis._metrics import EDGE, CommunityTracker, Lineage
from swarmgraph.analysis._panels import PanelOptions, coloring, default_color, panel_data
from swarmgraph.analysis._player import (
    Arrays,
    color_legend,
    describe_frame,
    describe_history,
    quantized,
    torus,
)

_GAP = 0.05  # by which each piece of a graph that was cut apart moves outwards
_NO_TRANSFERS = np.empty((0, 2), dtype=np.int64)


class Display:
    """Follows one experiment. Origins and communities are carried from step to step."""

    def __init__(self, experiment: Experiment, theme: Theme, color: str | None) -> None:
        self._experiment, self._theme = experiment, theme
        run = experiment.run
        self.colors = [default_color([run]), "origin", "community", "degree", "none"]
        self._state = experiment.state
        self._before: State | None = None
        self._layout = ForceLayout(fixed=True)
        self._places = self._layout.step(experiment.network)
        self._rewired = False  # whether the rule has ever changed the graph
        self._in_one_piece = _pieces(experiment.network).max() == 0
        self._communities = CommunityTracker()
        self._lineage: Lineage | None = None
        self._transfers = _NO_TRANSFERS
        self.set_color(color if color in self.colors else self.colors[0])

    def set_color(self, color: str) -> None:
        """Choose the colouring. Origins are counted from the generation in which it is chosen."""
        self.color = check_choice("color", color, self.colors)
        self._origins_since = self._state.generation
        self._hues: dict[int, int] = {}  # of each origin or community
        if self._lineage is not None:
            self._lineage.restart()

    def follow(self, edited: State | None = None) -> None:
        """Take the experiment's state, if it is new. `edited` is the one that it came from."""
        state, before = self._experiment.state, self._state
        if state.generation == before.generation:
            return
        self._state, self._before, edited = state, before, edited or before
        self._rewired |= not same_edges(state.network, edited.network)
        # Edits alone leave the nodes where they are, so that a cut ring still looks like one.
        if self._rewired:
            self._places = self._layout.step(state.network)
        if state.generation > before.generation + 1:
            self._lineage, self._transfers = None, _NO_TRANSFERS
            self._origins_since = state.generation
            return
        if self._lineage is None:
            uses_archive = self._experiment.run.uses_archive
            self._lineage = Lineage(before, uses_archive)
        # The particles moved on the edited graph, not on the recorded one.
        self._lineage.state = edited
        found = self._lineage.advance(state)
        self._transfers = np.column_stack([found.source, found.particle])[found.route == EDGE]

    def history(self) -> dict[str, Any]:
        """What holds for the whole run."""
        run, generation = self._experiment.run, self._state.generation
        (data,) = panel_data([run], [generation], PanelOptions(self._theme), generation)
        plain, arrays = describe_history(data)
        return plain | {"fixed": False, "arrays": _buffers(arrays)}

    def frame(self) -> dict[str, Any]:
        """The present generation, with the edits that the next one will start from."""
        state, before, transfers = self._experiment.edited_state, self._before, self._transfers
        if not same_edges(state.network, self._state.network):
            before, transfers = self._state, _NO_TRANSFERS
        plain, arrays = describe_frame(state, before, transfers)
        indices, legend = self._colors(state)
        places, scale = self._places, 1.0
        if self._in_one_piece and not self._rewired and (pieces := _pieces(state.network)).any():
            places, scale = _apart(places, pieces), 1 - 2 * _GAP
        arrays |= {"layout": quantized(places), "colours": indices.astype(np.uint8)}
        shape = None if self._rewired else self._layout.shape
        return plain | {"torus": torus(shape, scale), "legend": legend, "arrays": _buffers(arrays)}

    def _colors(self, state: State) -> tuple[np.ndarray, dict[str, Any]]:
        run, theme = self._experiment.run, self._theme
        if self.color not in ("origin", "community"):
            (colors,) = coloring(self.color, [run.with_states([state])], theme)
            return colors.indices(state), color_legend(colors)
        if self.color == "community":
            groups, label = self._communities.advance(state), "community"
        else:
            groups = np.arange(state.size) if self._lineage is None else self._lineage.origin
            label = f"discovery followed since generation {self._origins_since:,}"
        palette = theme.categories
        self._hues = hues = _hues(groups, self._hues, len(palette))
        text = f"{len(hues):,} in all" + ", so colours repeat" * (len(hues) > len(palette))
        shown = [palette[k] for k in dict.fromkeys(hues.values())][:6]
        legend = {"label": label, "palette": palette, "ends": None, "entries": [(text, shown)]}
        return np.array([hues[group] for group in groups.tolist()]), legend


def _hues(groups: Ints, before: dict[int, int], count: int) -> dict[int, int]:
    """Each group's colour, largest first: its old one, unless that is taken and another is free."""
    numbers, sizes = np.unique(groups, return_counts=True)
    order = numbers[np.argsort(-sizes, kind="stable")].tolist()
    hues = {group: before.get(group, group % count) for group in order}
    free, taken = sorted(set(range(count)).difference(hues.values())), set()
    for group in order:
        if hues[group] in taken and free:
            hues[group] = free.pop(0)
        taken.add(hues[group])
    return hues


def _pieces(network: Network) -> Ints:
    return connected_components(network.adjacency(), directed=False)[1]


def _apart(places: Floats, pieces: Ints) -> Floats:
    """The layout with a gap between the graph's pieces, so that a cut stays in sight."""
    centred = places - 0.5
    outwards = np.column_stack([np.bincount(pieces, axis) for axis in centred.T])
    outwards = outwards / np.maximum(np.linalg.norm(outwards, axis=1, keepdims=True), 1e-6)
    return 0.5 + (1 - 2 * _GAP) * centred + _GAP * outwards[pieces]


def _buffers(arrays: Arrays) -> dict[str, Any]:
    """Each array's type and bytes. Jupyter sends bytes as they are, beside the JSON."""
    return {
        name: [array.dtype.name, array.astype(array.dtype.newbyteorder("<")).tobytes()]
        for name, array in arrays.items()
    }
