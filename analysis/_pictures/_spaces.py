"""Ways to draw m objectives on a page: a strip, a plane, a box and parallel axes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from swarmgraph._types import Floats
from swarmgraph.analysis._pictures._scene import Look
from swarmgraph.analysis._pictures._style import font


class Plane:
    """Two objectives. Methods take (k, m) points and give (2, ...) data for one line."""

    has_grid = True

    def __init__(
        self, ax: Axes, look: Look, labels: Sequence[str], low: Floats, high: Floats
    ) -> None:
        self.ax, self.look, self.low, self.high = ax, look, low, high
        self.set_axes(labels)

    def set_axes(self, labels: Sequence[str]) -> None:
        self.ax.set(xlim=(self.low[0], self.high[0]), ylim=(self.low[1], self.high[1]))
        self.ax.set(xlabel=labels[0], ylabel=labels[1])
        self.ax.locator_params(nbins=4)
        self.ax.ticklabel_format(scilimits=(-3, 4))

    def style(self, color: str, size: float) -> dict[str, Any]:
        return {"color": color, "linestyle": "", "marker": "o", "markersize": size, "mew": 0}

    def points(self, points: Floats) -> Floats:
        return points.T

    def archive(self, points: Floats) -> Floats:
        return self.points(points)

    def strays(self, points: Floats) -> Floats:
        return self.points(points)

    def draw_front(self, front: Floats) -> None:
        # Dots, since a line would bridge the gaps of a front that is in pieces.
        style = self.style(self.look.theme.front, 8.5)
        style["color"] = self.look.theme.tint(self.look.theme.front, 0.6)
        self.ax.plot(*self.points(front), label="true front", zorder=0.5, **style)

    def grid(self, marks: Floats) -> Floats:
        """Lines through (cells + 1, m) marks."""
        x, y = marks.T
        upright = [[(a, y[0]), (a, y[-1])] for a in x]
        return _broken(np.array(upright + [[(x[0], b), (x[-1], b)] for b in y]))

    def _label(self, x: float, y: float, text: str, muted: bool = False, **more: Any) -> None:
        theme = self.look.theme
        style = font(theme, self.look.text - 1 - muted, color=theme.muted if muted else theme.text)
        self.ax.text(x, y, text, **style, **({"ha": "center", "va": "center"} | more))

    def _unit(self, points: Floats) -> Floats:
        return (points - self.low) / (self.high - self.low)


class Strip(Plane):
    """One objective, with the particles side by side and the best value as a line."""

    def set_axes(self, labels: Sequence[str]) -> None:
        self.ax.set(xlim=(-0.03, 1.03), ylim=(self.low[0], self.high[0]), xticks=[])
        self.ax.set(xlabel="particles, in order", ylabel=labels[0])
        self.ax.ticklabel_format(axis="y", scilimits=(-3, 4))

    def points(self, points: Floats) -> Floats:
        return np.array([np.linspace(0, 1, len(points)), points[:, 0]])

    def archive(self, points: Floats) -> Floats:
        return self.points(np.repeat(points[:1], 60, axis=0))

    def draw_front(self, front: Floats) -> None:
        super().draw_front(np.repeat(front[:1], 300, axis=0))

    def grid(self, marks: Floats) -> Floats:
        return _broken(np.array([[(-1, y), (2, y)] for y in marks[:, 0]]))


class Box(Plane):
    """Three objectives, seen from the corner where all are greatest; the grid is on the walls."""

    _AXES = np.array([[-0.82, -0.4], [0.92, -0.3], [0.0, 1.0]])

    def set_axes(self, labels: Sequence[str]) -> None:
        self.ax.set(xlim=(-1.1, 1.2), ylim=(-0.75, 1.1), xticks=[], yticks=[])
        self.ax.spines[:].set_visible(False)
        outline = self.grid(np.array([self.low, self.high]))
        self.ax.plot(*outline, color=self.look.theme.muted, linewidth=0.8)
        # Each scale runs along an outer edge of the box, where no point can hide it.
        edges = [((0, 1, 0), (0.14, -0.12)), ((1, 0, 0), (-0.14, -0.12)), ((1, 0, 0), (-0.16, 0))]
        for k, (corner, offset) in enumerate(edges):
            start = np.array(corner) @ self._AXES + offset
            for value in MaxNLocator(3).tick_values(self.low[k], self.high[k]):
                share = (value - self.low[k]) / (self.high[k] - self.low[k])
                if 0 <= share <= 0.92:
                    x, y = start + share * self._AXES[k]
                    self._label(x, y, f"{value:.4g}", muted=True)
            x, y = start + 0.5 * self._AXES[k] + 1.5 * np.array(offset)
            self._label(x, y, labels[k], rotation=90 * (k == 2), ha=("left", "right", "right")[k])

    def points(self, points: Floats) -> Floats:
        return (self._unit(points) @ self._AXES).T

    def draw_front(self, front: Floats) -> None:
        theme = self.look.theme
        style = self.style(theme.tint(theme.front, 0.6), 3)
        self.ax.plot(*self.points(front), label="true front", zorder=0.5, **style)

    def grid(self, marks: Floats) -> Floats:
        marks = np.clip(self._unit(marks), 0, 1)
        lines = []
        for across, along in permutations(range(3), 2):
            ends = np.zeros((len(marks), 2, 3))
            ends[:, :, across] = marks[:, across, None]
            ends[:, :, along] = marks[[0, -1], along]
            lines.append(ends @ self._AXES)
        return _broken(np.vstack(lines))


class Parallel(Plane):
    """Four or more objectives: an upright axis for each, and a line across for each point."""

    has_grid = False

    def set_axes(self, labels: Sequence[str]) -> None:
        count = len(labels)
        self.ax.set(xlim=(-0.3, count - 0.7), ylim=(-0.1, 1.22), yticks=[])
        named = range(0, count, -(-count // 8))
        slanted = sum(len(labels[k]) for k in named) > 28
        self.ax.set_xticks(
            named,
            [labels[k] for k in named],
            **font(self.look.theme, self.look.text - 1 - 2 * slanted, rotation=20 * slanted),
        )
        self.ax.spines[:].set_visible(False)
        self.ax.vlines(range(count), 0, 1, color=self.look.theme.muted, linewidth=0.8)
        for k in named:
            self._label(k, -0.05, f"{self.low[k]:.3g}", muted=True)
            self._label(k, 1.05, f"{self.high[k]:.3g}", muted=True)

    def style(self, color: str, size: float) -> dict[str, Any]:
        return {"color": color, "linewidth": size / 7, "alpha": min(1, (size / 6.5) ** 2)}

    def points(self, points: Floats) -> Floats:
        unit = self._unit(points[:: -(-len(points) // 300) or 1])
        return _broken(np.stack([np.broadcast_to(np.arange(len(self.low)), unit.shape), unit], -1))

    def strays(self, points: Floats) -> Floats:
        return self.points(np.where((points <= self.low) | (points >= self.high), points, np.nan))

    def draw_front(self, front: Floats) -> None:
        theme, unit = self.look.theme, self._unit(front)
        style = {"color": theme.tint(theme.front, 0.6), "linewidth": 9, "zorder": 0.5}
        self.ax.vlines(range(len(self.low)), unit.min(0), unit.max(0), label="true front", **style)

    def grid(self, marks: Floats) -> Floats:
        return np.empty((2, 0))


def space_for(ax: Axes, look: Look, labels: Sequence[str], low: Floats, high: Floats) -> Plane:
    """The way to draw as many objectives as there are `labels`."""
    return {1: Strip, 2: Plane, 3: Box}.get(len(labels), Parallel)(ax, look, labels, low, high)


def _broken(lines: Floats) -> Floats:
    """(k, p, 2) lines as the (2, ...) data of one, with NaN between them."""
    gaps = np.full((len(lines), 1, 2), np.nan)
    return np.concatenate([lines, gaps], axis=1).reshape(-1, 2).T
