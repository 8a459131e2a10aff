"""The swarm's graph, with the edges that its last rewiring added and cut."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import LinearSegmentedColormap, Normalize

from swarmgraph._errors import InputError
from swarmgraph._frame import Frame
from swarmgraph._types import Floats
from swarmgraph.analysis._layout import layouts
from swarmgraph.analysis._pictures._panel import Panel, key
from swarmgraph.analysis._pictures._scene import COLORS, counted, glided
from swarmgraph.analysis._pictures._web import Web, blank

_PLACED = {"objective": "placed by objectives", "decision": "placed by variables"}
# Turns of the force layout for each generation shown: a sampled run changes much between two.
_TURNS = 3


class NetworkPanel(Panel):
    margins = (0.1, 0.25)
    ink = 1.0
    footnote_drop = 1  # points below the axes

    def build(self) -> Sequence[Artist]:
        self.frame_axes()
        self.web = Web(self.ax, self.theme, self.scene.run.size, self.ink)
        self.gliding += self.web.artists
        self._places = glided(self.places(), self.steps)
        self._footnote = self.note(0.5, 0, drop=self.footnote_drop, ha="center", va="top")
        keys = [key("particle", self.theme.particle, marker="o"), *self.web.keys()]
        if self.look.color:
            self._add_colours(self.look.color)
            return keys[1:]
        return keys

    def frame_axes(self) -> None:
        blank(self.ax)

    def places(self) -> Iterator[Floats]:
        """Where the nodes are in each of the scene's frames."""
        turns = _TURNS if self.look.layout == "force" else 1
        frames = [frame for frame in self.scene.frames for _ in range(turns)]
        every = layouts(frames, self.scene.run._header, self.look.layout)
        return islice(every, turns - 1, None, turns)

    def show(self, frame: Frame) -> None:
        before = self.scene.before(frame)
        self.web.connect(frame.edges, None if before is None else before.edges)
        if self.look.color:
            self.web.nodes.set_array(COLORS[self.look.color](frame))
        self.ax.title.set_text(self._heading(frame, before is None))
        self._footnote.set_text("; ".join(self.remarks(frame, before)))

    def remarks(self, frame: Frame, before: Frame | None) -> Iterator[str]:
        if self.look.layout in _PLACED:
            yield _PLACED[self.look.layout]
        if before is not None and before.generation != frame.generation - 1:
            yield f"changes since generation {before.generation:,}"
        if self.web.share > 1:
            yield f"1 edge in {self.web.share} is drawn"

    def glide(self) -> None:
        self.web.place(next(self._places))

    def _heading(self, frame: Frame, first: bool) -> str:
        size, edges = self.scene.run.size, counted(len(frame.pairs), "edge")
        if first and len(frame.pairs) == size * (size - 1) // 2:
            return f"{edges}: every pair is joined"
        new, cut = self.web.counts["new"], self.web.counts["cut"]
        return f"{edges}: {new:,} new, {cut:,} cut" if new or cut else edges

    def _add_colours(self, name: str) -> None:
        frames = [frame for peer in self.scene.peers for frame in peer.frames]
        values = np.concatenate([COLORS[name](frame) for frame in frames])
        if not np.isfinite(values).any():
            raise InputError(f"cannot colour by {name}: this run's topology has none")
        # A scale that reached the complete start would leave all later frames one colour.
        top = 1.0 if name == "crowding" else max(1.0, np.ceil(np.nanquantile(values, 0.85)))
        ramp = LinearSegmentedColormap.from_list("", self.theme.ramp, 16)
        nodes = self.web.nodes
        nodes.set(cmap=ramp.with_extremes(bad=self.theme.edge), norm=Normalize(0, top))
        nodes.set(array=np.zeros(self.web.size), edgecolor=self.theme.particle)
        assert self.ax.figure is not None
        bar = self.ax.figure.colorbar(
            nodes,
            cax=self.ax.inset_axes((1.01, 0.02, 0.022, 0.3)),
            extend="max" if np.nanmax(values) > top else "neither",
        )
        bar.ax.tick_params(colors=self.theme.muted, labelsize=self.look.text - 2)
        bar.set_label(name.replace("_", " "), color=self.theme.text, size=self.look.text - 2)
