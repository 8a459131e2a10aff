"""A metric over the generations, beside its reference, with a cursor."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, MaxNLocator, StrMethodFormatter

from swarmgraph._frame import Frame
from swarmgraph._types import Floats, Mask
from swarmgraph.analysis._pictures._degrees import reference_style
from swarmgraph.analysis._pictures._panel import Panel, key
from swarmgraph.analysis._pictures._scene import Scene, counted


@dataclass(frozen=True)
class Curve:
    """How a metric column is presented."""

    heading: str
    reference: str | None = None  # the column to draw beside it
    legend: tuple[str, str] = ("swarm", "random graph")
    whole_graph: bool = False  # whether it misleads when the graph is in pieces


CURVES = {
    "clustering": Curve("Clustering", "clustering_random"),
    "transitivity": Curve("Transitivity", "transitivity_random"),
    "path_length": Curve("Path length", "path_length_random", whole_graph=True),
    "mean_degree": Curve("Mean degree", "mean_target_degree", ("actual", "target")),
    "edges_added": Curve("Edges added", "edges_removed", ("added", "cut")),
    "igd_plus": Curve("IGD+"),
}


class CurvePanel(Panel):
    def __init__(self, ax: Axes, scene: Scene, steps: int = 1, *, column: str) -> None:
        self.column = column
        self.curve = CURVES.get(column, Curve(column.replace("_", " ").capitalize()))
        super().__init__(ax, scene, steps)

    def build(self) -> Sequence[Artist]:
        ax, theme, curve = self.ax, self.theme, self.curve
        self._x = np.array(self.scene.measured)
        self._values = self._series(self.scene)
        _time_axis(ax, self.scene)
        self._set_height(np.concatenate([np.ravel(self._series(p)) for p in self.scene.peers]))
        styles = [{"color": theme.text, "linewidth": 1.6}, reference_style(theme)]
        keys: list[Artist] = []
        self._lines = []
        for values, style, label in zip(self._values, styles, curve.legend, strict=False):
            # A value with no neighbour on the line would not be drawn at all.
            dots = {"marker": "o", "markersize": 3, "markevery": _alone(np.isfinite(values))}
            self._lines += ax.plot(self._x, values, label=label, **style, **dots)
            if np.isfinite(values).any() and curve.reference:
                keys.append(key(label, **style))
        self._lines[0].set_zorder(2.5)
        if curve.whole_graph:
            (self._pieces,) = self.scene.columns("components")
            keys += self._shade(self._pieces > 1)
        if not np.isfinite(self._values).any():
            self.note(0.5, 0.5, ha="center").set_text("not defined in this run")
        self._cursor = ax.axvline(0, color=theme.muted, linewidth=1, visible=self.look.cursor)
        self._dot = ax.plot([], [], "o", color=theme.text, ms=6, clip_on=False, zorder=5)[0]
        self._dot.set_in_layout(False)
        self.changing += [self._cursor, self._dot]
        return keys

    def show(self, frame: Frame) -> None:
        at = int(np.searchsorted(self._x, frame.generation))
        value, *other = (values[at] for values in self._values)
        self._cursor.set_xdata([frame.generation] * 2)
        self._dot.set_data([frame.generation], [value])
        text = _number(value)
        if self.curve.whole_graph and self._pieces[at] > 1:
            text = counted(int(self._pieces[at]), "piece")
            self.ax.title.set_text(f"No path length: {text}")
            return
        if other and np.isfinite(value) and other[0] > 0 and self.curve.legend[0] == "swarm":
            text += f" ({value / other[0]:,.1f}× random)" if self._wide else ""
        self.ax.title.set_text(f"{self.curve.heading} {text}")

    @property
    def _wide(self) -> bool:
        return self.ax.bbox.width / self.ax.get_figure().dpi > 2.3

    def _series(self, scene: Scene) -> list[Floats]:
        series = scene.columns(*filter(None, (self.column, self.curve.reference)))
        if self.curve.whole_graph:
            # The paths within small pieces are short, and would pass for a good result.
            whole = scene.columns("components")[0] == 1
            series = [np.where(whole, values, np.nan) for values in series]
        return series

    def _set_height(self, values: Floats) -> None:
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if len(values) else (0, 1)
        if self.column in ("clustering", "transitivity"):
            low, high = 0, 1
        elif self.curve.whole_graph:
            low, high = 1, max(high, 2)
        pad = 0.05 * (high - low) or 0.05 * abs(high) or 0.5
        self.ax.set_ylim(low - pad, high + pad)
        counts = bool((values == values.round()).all()) and high - low != 1
        self.ax.yaxis.set_major_locator(
            MaxNLocator(4, steps=[1, 2, 2.5, 5, 10], integer=counts, min_n_ticks=1)
        )
        self.ax.ticklabel_format(axis="y", scilimits=(-3, 4))
        self.ax.grid(axis="y", color=self.theme.grid, linewidth=0.8)

    def _shade(self, broken: Mask) -> list[Artist]:
        if not broken.any():
            return []
        color = self.theme.tint(self.theme.removed, 0.25)
        borders = np.r_[self._x[0] - 0.5, (self._x[1:] + self._x[:-1]) / 2, self._x[-1] + 0.5]
        start, stop = borders[np.flatnonzero(np.diff(np.r_[0, broken, 0]))].reshape(-1, 2).T
        spans = list(zip(start, stop - start, strict=True))
        self.ax.broken_barh(spans, (0, 1), transform=self.ax.get_xaxis_transform(), fc=color)
        return [Patch(color=color, label="in pieces")]


def _time_axis(ax: Axes, scene: Scene) -> None:
    """Generations; in a long run the early ones, where most happens, get more room."""
    end = max(scene.end, 1)
    if end <= 40:
        ax.set(xlabel="generation", xlim=(-0.02 * end, 1.02 * end))
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        return
    ax.set_xscale("asinh", linear_width=5)
    ax.set(xlabel="generation (log scale)", xlim=(-0.3, 1.06 * end))
    marks = [0, *(10**k for k in range(1, 12))] if end > 400 else [0, 5, 10, 25, 50, 100, 250]
    ax.xaxis.set_major_locator(FixedLocator([mark for mark in marks if mark <= 1.06 * end]))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    ax.xaxis.set_minor_locator(FixedLocator([]))


def _alone(known: Mask) -> list[bool]:
    padded = np.r_[False, known, False]
    return (known & ~padded[:-2] & ~padded[2:]).tolist()


def _number(value: float) -> str:
    if not np.isfinite(value):
        return "undefined"
    if 1000 <= abs(value) < 1e7 or (value == int(value) and 1 < abs(value) < 1e7):
        return f"{value:,.0f}"
    return f"{value:.2f}" if 0.1 <= abs(value) < 10 else f"{value:.3g}"
