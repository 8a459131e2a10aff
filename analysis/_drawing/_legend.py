"""What stands above a panel: its heading, its legend and the key to its colours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea, HPacker, TextArea
from matplotlib.patches import Circle, Rectangle
from matplotlib.transforms import ScaledTranslation, Transform

from swarmgraph.analysis._drawing._artists import inches
from swarmgraph.analysis._drawing._style import (
    ColorKey,
    TextStyle,
    Theme,
    families_for,
    font,
    shorten,
)
from swarmgraph.analysis._drawing._text import width_of

_BAR = 7  # the length of a colour bar, in letter heights


def add_heading(
    ax: Axes,
    options: TextStyle,
    keys: Sequence[Artist],
    indent: float | None = 0,
    colors: ColorKey | None = None,
    titled: bool = True,
) -> float:
    """Put a colour key, a legend and an empty title above `ax`; return their height in inches.

    They start `indent` inches left of the axes, or are centred if that is None.
    """
    width, theme = inches(ax)[0], options.theme
    x, side = (0.5, "center") if indent is None else (-indent / width, "left")
    room, size = width + (indent or 0) + 0.1, options.text - (0.5 if theme.paper else 1.5)
    pad = 0.4 * size
    if keys:
        rows, fitting = _legend_shape(keys, size, room)
        style = legend_style(theme, fitting)
        style.update(
            loc=f"lower {side}", bbox_to_anchor=(x, 1), bbox_transform=raised(ax, pad / 72)
        )
        ax.legend(handles=keys, ncols=-(-len(keys) // rows), **style)
        pad += 1.3 * fitting * rows + 1
    if colors is not None and color_key_width(colors, size):
        fitting = size * min(1, room / color_key_width(colors, size))
        ax.add_artist(color_key(colors, theme, fitting, (x, 1), raised(ax, pad / 72), side))
        pad += 1.5 * size
    style = font(theme, options.text + 0.5, fontweight="bold", ha=side)
    style |= {} if theme.paper else {"family": families_for("")}
    ax.set_title(" ", loc="center", x=x, y=1, pad=pad + 4, **style)
    return (pad + (options.text + 6 if titled else 0)) / 72


def legend_style(theme: Theme, size: float) -> dict[str, Any]:
    """Keywords for a compact legend."""
    return {
        "frameon": False,
        "prop": {"family": font(theme, size)["family"], "size": size},
        "labelcolor": theme.text,
        "borderpad": 0,
        "borderaxespad": 0,
        "labelspacing": 0.2,
        "handlelength": 1.2,
        "handletextpad": 0.4,
        "columnspacing": 0.8,
        "markerscale": min(1, size / 10),
    }


def legend_widths(keys: Sequence[Artist], size: float) -> np.ndarray:
    """The inches that each key takes."""
    return np.array([width_of(str(key.get_label()), size) + 2.4 * size / 72 for key in keys])


def color_key(
    colors: ColorKey,
    theme: Theme,
    size: float,
    at: tuple[float, float],
    space: Transform,
    side: str,
) -> Artist:
    """A colour bar, or the colours of categories, on one line above the point `at`."""
    parts: list[Artist] = []
    for part in _parts(colors):
        if isinstance(part, str):
            parts.append(TextArea(part, textprops=font(theme, size)))
            continue
        step = size * (_BAR / len(part) if colors.ends else 0.95)
        area = DrawingArea(step * len(part), size)
        for i, color in enumerate(part):
            if colors.ends:
                area.add_artist(Rectangle((i * step, 0), step, size, color=color, linewidth=0.3))
            else:
                centre = ((i + 0.5) * step, size / 2)
                area.add_artist(Circle(centre, 0.42 * size, fc=color, ec=theme.particle, lw=0.5))
        parts.append(area)
    line = HPacker(children=parts, align="center", pad=0, sep=0.35 * size)
    place: dict[str, Any] = {"bbox_to_anchor": at, "bbox_transform": space}
    return AnchoredOffsetbox(
        f"lower {side}", child=line, pad=0, borderpad=0, frameon=False, **place
    )


def color_key_width(colors: ColorKey, size: float) -> float:
    """The inches that `color_key` takes; 0 if there is nothing to say."""
    return sum(
        0.35 * size / 72
        + (
            width_of(p, size)
            if isinstance(p, str)
            else size / 72 * (_BAR if colors.ends else len(p))
        )
        for p in _parts(colors)
    )


def _parts(colors: ColorKey) -> list[str | Sequence[str]]:
    """Texts and runs of colours, from left to right."""
    label = shorten(colors.label, 36) + ": "
    if colors.ends:
        return [
            label,
            shorten(colors.ends[0], 20),
            colors.palette[:-1],
            shorten(colors.ends[1], 20),
        ]
    limit = 28 if len(colors.entries) < 3 else 12
    parts = [part for text, own in colors.entries for part in (own, shorten(text, limit) + " ")]
    return [label, *parts] if parts else []


def raised(ax: Axes, by: float) -> Transform:
    """Fractions of the axes, `by` inches higher."""
    assert ax.figure is not None
    return ax.transAxes + ScaledTranslation(0, by, ax.figure.dpi_scale_trans)


def _legend_shape(keys: Sequence[Artist], size: float, room: float) -> tuple[int, float]:
    """The fewest rows in which the keys fit, if need be in slightly smaller letters."""
    widths = legend_widths(keys, size)
    for rows in range(1, len(keys) + 1):
        columns = np.array_split(widths, -(-len(keys) // rows))
        shrink = room / (sum(column.max() for column in columns) - 0.8 * size / 72)
        if shrink >= 0.88:
            break
    return rows, size * min(shrink, 1)
