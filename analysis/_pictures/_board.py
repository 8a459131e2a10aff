"""A figure of panels for one run or several, and its frames."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from swarmgraph._frame import Frame
from swarmgraph.analysis._metrics._criterion import first_failure
from swarmgraph.analysis._metrics._graph import Measured, Options
from swarmgraph.analysis._metrics._inputs import frame_network
from swarmgraph.analysis._pictures._catalog import panel_type
from swarmgraph.analysis._pictures._gif import Pixels
from swarmgraph.analysis._pictures._panel import Panel, write
from swarmgraph.analysis._pictures._scene import Scene

_EDGE = 0.15  # inches around the figure


class Board:
    """A title and a clock, then for each scene a caption and the named panels.

    All lengths are in inches. `steps` is the number of frames for each generation.
    """

    def __init__(
        self,
        figure: Figure,
        scenes: Sequence[Scene],
        panels: Sequence[str],
        title: str,
        labels: Sequence[str] = (),
        steps: int = 1,
        even: bool = False,
    ) -> None:
        self.figure, self.scenes, self.steps = figure, scenes, steps
        self.theme = theme = scenes[0].look.theme
        width, height = figure.get_size_inches()
        top = height - 0.42
        end = f"{scenes[0].end:,}"
        clock = f"Generation {end} of {end}"
        self._clock = write(figure, theme, (width - 0.25, top), clock, 17, 0.4 * width, bold=True)
        taken = self._clock.get_window_extent().width / figure.dpi
        self._clock.set_x(width - 0.25 - taken)
        write(figure, theme, (0.25, top), title, 17, width - taken - 0.9, bold=True)

        self._captions: list[Text] = []
        self.panels: list[list[Panel]] = []
        column = (width - 2 * _EDGE) / len(scenes)
        for i, scene in enumerate(scenes):
            left, y = _EDGE + i * column, top - 0.36
            if labels:
                y -= 0.12
                centre = left + column / 2
                write(figure, theme, (centre, y), labels[i], 15, column - 0.2, True, ha="center")
                y -= 0.29
                caption = write(figure, theme, (centre, y), "", 13 if len(scenes) < 3 else 11)
                caption.set_horizontalalignment("center")
            else:
                caption = write(figure, theme, (0.25, y), "", 14)
            self._captions.append(caption)
            area = Bbox.from_extents(left, 0.05, left + column, y - 0.14)
            self.panels.append(self._fill(area, scene, panels, even))
        self._room = column - 0.15

    def show(self, index: int, generation: int) -> None:
        """Bring everything but the gliding artists to each scene's frame number `index`."""
        self._clock.set_text(f"Generation {generation:,} of {self.scenes[0].end:,}")
        for scene, caption, panels in zip(self.scenes, self._captions, self.panels, strict=True):
            frame = scene.frames[index]
            text, good = _caption(
                frame, generation, self._room * 72 / 0.56 / caption.get_fontsize()
            )
            caption.set(text=text, color=self.theme.text if good else self.theme.muted)
            for panel in panels:
                panel.show(frame)

    def still(self, generation: int) -> Figure:
        """The figure at the scenes' only frame."""
        self.show(0, generation)
        for panel in self._all():
            panel.glide()
        return self.figure

    def frames(self, clock: Sequence[int]) -> Iterator[Pixels]:
        """The film. Each frame is a view of one buffer, good until the next is asked for."""
        canvas = self.figure.canvas
        assert isinstance(canvas, FigureCanvasAgg)
        changing: list[Artist] = [self._clock, *self._captions]
        changing += [a for p in self._all() for a in sorted(p.changing, key=Artist.get_zorder)]
        gliding = [artist for panel in self._all() for artist in panel.gliding]
        hidden = [artist for artist in changing + gliding if artist.get_visible()]
        for visible in (False, True):
            for artist in hidden:
                artist.set_visible(visible)
            if not visible:
                canvas.draw()
        backdrop = canvas.copy_from_bbox(self.figure.bbox)
        for index, generation in enumerate(clock):
            self.show(index, generation)
            canvas.restore_region(backdrop)
            for artist in changing:
                self.figure.draw_artist(artist)
            stage = canvas.copy_from_bbox(self.figure.bbox)
            for _ in range(self.steps if index else 1):
                canvas.restore_region(stage)
                for panel in self._all():
                    panel.glide()
                for artist in gliding:
                    self.figure.draw_artist(artist)
                yield np.asarray(canvas.buffer_rgba())

    def _all(self) -> list[Panel]:
        return [panel for panels in self.panels for panel in panels]

    def _fill(self, area: Bbox, scene: Scene, names: Sequence[str], even: bool) -> list[Panel]:
        to_figure = self.figure.dpi_scale_trans - self.figure.transFigure
        big_first = not even and len(names) > 1 and names[0] in ("network", "landscape")
        cells = _with_large(area, len(names)) if big_first else _grid(area, len(names))
        panels = []
        for name, cell in zip(names, cells, strict=True):
            make = panel_type(name)
            left, bottom = getattr(make, "margins", Panel.margins)
            box = Bbox.from_extents(cell.x0 + left, cell.y0 + bottom, cell.x1 - 0.14, cell.y1)
            panel = make(self.figure.add_axes(box.transformed(to_figure).bounds), scene, self.steps)
            box.y1 = max(box.y1 - panel.headroom - 0.1, box.y0 + 0.1)
            panel.ax.set_position(box.transformed(to_figure))
            panels.append(panel)
        return panels


def _with_large(area: Bbox, count: int) -> list[Bbox]:
    """One nearly square cell, and the rest in a grid beside or below it."""
    if area.width > area.height:
        large, rest = area.splitx(min(0.6, 0.88 * area.height / area.width))
    else:
        rest, large = area.splity(max(0.36, 1 - (area.width + 0.75) / area.height))
    return [large, *_grid(rest, count - 1)]


def _grid(area: Bbox, count: int) -> list[Bbox]:
    """`count` cells, row by row, as near to square as a grid with few gaps allows."""

    def fault(columns: int) -> float:
        rows = math.ceil(count / columns)
        shape = area.width / columns / (area.height / rows)
        return abs(math.log(shape / 1.1)) + 0.5 * (rows * columns - count)

    columns = min(range(1, count + 1), key=fault)
    rows = math.ceil(count / columns)
    width, height = area.width / columns, area.height / rows
    return [
        Bbox.from_bounds(
            area.x0 + i % columns * width, area.y1 - (i // columns + 1) * height, width, height
        )
        for i in range(count)
    ]


def _caption(frame: Frame, clock: int, letters: float) -> tuple[str, bool]:
    """What kind of graph this is, as `verdict` would judge it, and whether it is a small world."""
    failure = first_failure(Measured(frame_network(frame), Options()))
    short = "Not a small world" if failure else "A small world"
    reason = failure or "tight clusters, yet short paths between any two particles"
    if frame.generation < clock:
        return f"{short} (ended at {frame.generation:,})", not failure
    long = f"{short}: {reason}"
    return long if len(long) <= letters else short, not failure
