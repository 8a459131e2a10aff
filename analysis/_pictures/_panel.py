"""What every panel has: axes that are set once, and artists that change."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from swarmgraph._frame import Frame
from swarmgraph.analysis._pictures._scene import Look, Scene
from swarmgraph.analysis._pictures._style import Theme, font, font_families, style_axes


class Panel:
    """One view of a run. A subclass draws what stays in `build` and what changes in `show`.

    A film draws `changing` once for each generation and `gliding` once for each frame; all else
    is drawn only once.
    """

    margins = (0.68, 0.55)  # inches for labels on the left and below

    def __init__(self, ax: Axes, scene: Scene, steps: int = 1) -> None:
        self.ax, self.scene, self.look, self.theme = ax, scene, scene.look, scene.look.theme
        self.steps = steps  # calls of `glide` for each generation after the first
        self.changing: list[Artist] = [ax.title]
        self.gliding: list[Artist] = []
        style_axes(ax, self.theme, self.look.text - 1)
        self.headroom = crown(ax, self.look, self.build())

    def build(self) -> Sequence[Artist]:
        """Set the axes, make the artists, and return the keys of the legend."""
        raise NotImplementedError

    def show(self, frame: Frame) -> None:
        """Bring the artists to the next of the scene's frames."""
        raise NotImplementedError

    def glide(self) -> None:
        """Move the `gliding` artists one step on."""

    def note(self, x: float, y: float, drop: float = 0, **more: Any) -> Text:
        """A small changing text, placed in fractions of the axes and `drop` points lower."""
        style = font(self.theme, self.look.text - 2, color=self.theme.muted) | more
        text = self.ax.annotate(
            "", (x, y), (0, -drop), "axes fraction", "offset points", zorder=9, **style
        )
        self.changing.append(text)
        return text


def key(label: str, color: str, **style: Any) -> Line2D:
    """A legend entry: a line, or a dot if `marker` is given."""
    line = {"linestyle": "none", "markersize": 7} if "marker" in style else {"linewidth": 2}
    return Line2D([], [], color=color, label=label, **(line | style))


def crown(ax: Axes, look: Look, keys: Sequence[Artist]) -> float:
    """Put a legend and an empty title above `ax`, and return their height in inches."""
    size = look.text - 1.5
    rows = 0
    if keys:
        assert ax.figure is not None
        room = (
            1.1 * ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi * 72
        )
        widths = [(0.54 * len(str(k.get_label())) + 2.5) * size for k in keys]
        for rows in range(1, len(keys) + 1):
            columns = [max(widths[i : i + rows]) for i in range(0, len(keys), rows)]
            if sum(columns) <= room:
                break
        ax.legend(
            handles=keys,
            ncols=len(columns),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            frameon=False,
            prop={"family": list(font_families()), "size": size},
            labelcolor=look.theme.text,
            borderpad=0.1,
            borderaxespad=0.25,
            labelspacing=0.2,
            handlelength=1.4,
            handletextpad=0.4,
            columnspacing=0.9,
        )
    pad = 7 + 1.32 * size * rows
    ax.set_title(" ", y=1, pad=pad, **font(look.theme, look.text + 0.5, fontweight="bold"))
    return (pad + look.text + 2) / 72


def write(
    figure: Figure,
    theme: Theme,
    at: tuple[float, float],
    words: str,
    size: float,
    room: float | None = None,
    bold: bool = False,
    **more: Any,
) -> Text:
    """Write `words` at a place in inches, smaller if they would be wider than `room`."""
    style = font(theme, size, fontweight="bold" if bold else "normal", **more)
    text = figure.text(*at, words, transform=figure.dpi_scale_trans, **style)
    if room and (width := text.get_window_extent().width / figure.dpi) > room:
        text.set_fontsize(size * room / width)
    return text
