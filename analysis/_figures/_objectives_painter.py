"""Painting objective space with Matplotlib: flat, as a box, or on parallel axes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array

from swarmgraph._base import Floats
from swarmgraph._run import State
from swarmgraph.analysis._drawing import (
    cut_to,
    font,
    inches,
    joined,
    plain,
    round_ticks,
    short_number,
    width_of,
)
from swarmgraph.analysis._figures._painters import Painter, small_print
from swarmgraph.analysis._panels import Axis, Mark, ObjectivesPanel


class ObjectivesPainter(Painter):
    """One or two objectives."""

    panel: ObjectivesPanel

    def build(self) -> None:
        panel, theme = self.panel, self.theme
        self.width, height = inches(self.ax)
        self.height = max(height - 0.7, 0.6)  # what the heading and the legend will leave
        self._zoom = float(np.clip(min(self.width, self.height) / 3, 1, 1.5))  # of the dots
        self.low, self.high = np.array([(axis.low, axis.high) for axis in panel.axes]).T
        self.draw_axes()
        self.add_marks()
        self._lines["off the axes"].set_clip_on(False)
        if panel.colored:
            area, rimmed = (self._zoom * panel.node_size) ** 2, self._zoom * panel.dot_size > 3
            self._dots = self.ax.scatter([], [], area, label="particles", zorder=4)
            self._dots.set(edgecolor=theme.particle, linewidth=0.3 if rimmed else 0)
        else:
            (self._particles,) = self.ax.plot([], [], **self.style(panel.plain_mark(theme)))
        self.changing.append(self._dots if panel.colored else self._particles)
        self._remark = self.note(1, 1, drop=self.options.text - 2, ha="right")

    def draw_axes(self) -> None:
        across, up = self.panel.axes
        self.set_axes(across, up)
        # There is room on top for the panel's notes.
        self.ax.set_ylim(top=up.low + (up.high - up.low) / (1 - 0.22 / self.height))
        self.ax.set_ylabel(self._fit(up, self.height + 0.3))
        if self.panel.count == 2:
            self.ax.set_xlabel(self._fit(across, self.width))
            letters = self.width / width_of("0", self.options.text - 1)
            self.ax.set_xticks(round_ticks(across.low, across.high, 6, letters))

    def show(self, state: State) -> None:
        super().show(state)
        panel, data = self.panel, self.data
        if panel.colored:
            nodes = panel.nodes(state)
            faces = to_rgba_array(data.color_key.palette)[data.coloring.indices(state)[nodes]]
            self._dots.set(offsets=self.project(panel.places(state)[nodes]).T, facecolor=faces)
        else:
            self._particles.set_data(*self.project(panel.plain_points(state)))
        self._remark.set_text(small_print(panel.notes(state)))

    def style(self, mark: Mark) -> dict[str, Any]:
        zoom = 1 if mark.shape == "line" else self._zoom
        return super().style(replace(mark, size=zoom * mark.size))

    def _fit(self, axis: Axis, room: float, smaller: float = 1) -> str:
        size = self.options.text - smaller
        return cut_to(plain(axis.label), size, room - width_of(axis.suffix, size)) + axis.suffix

    def _unit(self, points: Floats) -> Floats:
        return (points - self.low) / (self.high - self.low)


class BoxPainter(ObjectivesPainter):
    """Three objectives, seen from the corner where all are greatest."""

    _AXES = np.array([[-0.82, -0.4], [0.92, -0.3], [0.0, 1.0]])

    def draw_axes(self) -> None:
        axes = self.panel.axes
        self.ax.set(xlim=(-0.9, 1.0), ylim=(-0.72, 1.02 + 0.3 / self.height), xticks=[], yticks=[])
        self.ax.spines[:].set_visible(False)
        outline = self.project(self.panel.grid(np.array([self.low, self.high])))
        self.ax.plot(*outline, color=self.theme.muted, linewidth=0.8)
        for k, axis in enumerate(axes):
            self._draw_scale(k, axis)
        for k, x, side in ((0, 1, "right"), (1, -0.1, "left")):
            name = self._fit(axes[k], 0.53 * self.width)
            # A short name sits under the middle of its edge, and a long one spreads outward.
            if width_of(name, self.options.text - 1) < 0.3 * self.width:
                x, side = (0.85, 0.12)[k], "center"
            style = font(self.theme, self.options.text - 1, ha=side, va="top")
            self.ax.annotate(name, (x, 0), (0, -12), "axes fraction", "offset points", **style)
        self.ax.set_ylabel(self._fit(axes[2], self.height + 0.3), labelpad=28)

    def _draw_scale(self, k: int, axis: Axis) -> None:
        """Numbers along an outer edge of the box, where no point can hide them."""
        start, shift = self._AXES[0 if k else 1], ((4, -3), (-4, -3), (-5, 0))[k]
        size, theme = self.options.text - 2, self.theme
        letters = np.inf if k == 2 else 0.55 * self.width / width_of("0", size)
        for value in round_ticks(axis.low, axis.high, 3, letters):
            share = (value - axis.low) / (axis.high - axis.low)
            level = "top" if k < 2 else "bottom" if share < 0.1 else "center"
            style = font(theme, size, color=theme.muted, ha="right" if k else "left", va=level)
            at = start + share * self._AXES[k]
            self.ax.annotate(short_number(value), at, shift, "data", "offset points", **style)

    def project(self, points: Floats) -> Floats:
        return (self._unit(points) @ self._AXES).T

    def draw_fixed(self, points: Floats, mark: Mark) -> None:
        """Large dots run together into a surface."""
        size = 3.6 * min(self.width, self.height) / self._zoom
        super().draw_fixed(points, replace(mark, size=size))


class ParallelPainter(ObjectivesPainter):
    """Four or more objectives: an upright axis for each, and a line across for each point."""

    def draw_axes(self) -> None:
        axes, count = self.panel.axes, self.panel.count
        labels = [plain(axis.label) + axis.suffix for axis in axes]
        line = 0.22 / self.height
        self.ax.set(xlim=(-0.4, count - 0.6), ylim=(-1.3 * line, 1 + 3 * line), yticks=[])
        step = int(np.ceil(count / (self.width / 0.42)))
        named, room = range(0, count, step), step * self.width / count
        slanted = any(width_of(labels[k], self.options.text - 1) > room for k in named)
        style = font(self.theme, self.options.text - 1 - 2 * slanted)
        if slanted:
            style |= {"rotation": 25, "ha": "right", "rotation_mode": "anchor"}
        names = [self._fit(axes[k], 0.95, 3) if slanted else labels[k] for k in named]
        self.ax.set_xticks(named, names, **style)
        self.ax.tick_params(length=0)
        self.ax.spines[:].set_visible(False)
        self.ax.vlines(range(count), 0, 1, color=self.theme.muted, linewidth=0.8)
        ends = [
            (k, y, short_number(v[k]))
            for k in named
            for y, v in ((-0.7 * line, self.low), (1 + 0.7 * line, self.high))
        ]
        size = min(self.options.text - 2, 0.92 * room / max(width_of(end[2], 1) for end in ends))
        style = font(self.theme, size, color=self.theme.muted, ha="center", va="center")
        for k, y, text in ends:
            self.ax.text(k, y, text, **style)

    def style(self, mark: Mark) -> dict[str, Any]:
        if mark.shape == "dot":
            size = self._zoom * mark.size
            mark = replace(mark, shape="line", size=size / 7, opacity=min(1, (size / 6.5) ** 2))
        return super().style(mark)

    def project(self, points: Floats) -> Floats:
        unit = self._unit(points)
        axis = np.broadcast_to(np.arange(len(self.low)), unit.shape)
        return joined(np.stack([axis, unit], -1)).T

    def draw_fixed(self, points: Floats, mark: Mark) -> None:
        """Only the range of the points on each axis."""
        unit = self._unit(points)
        style: dict[str, Any] = {"color": mark.color, "linewidth": 9, "zorder": mark.layer}
        self.ax.vlines(range(len(self.low)), unit.min(0), unit.max(0), label=mark.label, **style)
