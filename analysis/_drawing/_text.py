"""Text that fits the room it has, and the heading, legend and colour key above a panel.

Sizes are in points and lengths in inches.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea, HPacker, TextArea
from matplotlib.patches import Circle, Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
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

_HINTING = 1.04  # how much wider than its outlines a text can come out on a grid of pixels
_BAR = 7  # the length of a colour bar, in letter heights


def width_of(words: str, size: float, bold: bool = False) -> float:
    """How wide `words` will be."""
    return size * max(_unit_width(line, bold) for line in words.split("\n"))


def fitted(forms: Iterable[Sequence[str]], size: float, room: float) -> tuple[int, float]:
    """One wording and one size in which a changing bold text always fits.

    Each item of `forms` is the text in one frame, worded from longest to shortest.
    """
    for index, texts in enumerate(zip(*forms, strict=True)):
        longest = sorted(set(texts), key=lambda text: (len(text), text))[-3:]
        shrink = room / max(1e-9, *(width_of(text, size, bold=True) for text in longest))
        if shrink >= 0.9:
            return index, size * min(shrink, 1)
    return index, size * shrink


def cut_to(words: str, size: float, room: float, bold: bool = False) -> str:
    """`words`, ending in an ellipsis if they are wider than `room`."""
    while len(words) > 2 and (width := width_of(words, size, bold)) > room:
        keep = min(len(words) - 2, int(len(words) * room / width))
        words = words[:keep].rstrip("\\ ") + "…"
    return words


def wrapped(words: str, size: float, room: float) -> list[str]:
    """`words` as lines no wider than `room`. A no-break space holds a formula together."""
    lines = [""]
    for word in words.split(" "):
        longer = f"{lines[-1]} {word}".lstrip()
        if lines[-1] and width_of(longer, size) > room:
            lines.append(word)
        else:
            lines[-1] = longer
    return lines


def write(
    figure: Figure,
    theme: Theme,
    at: tuple[float, float],
    words: str,
    size: float,
    bold: bool = False,
    **more: Any,
) -> Text:
    """Write `words` at a place in inches."""
    style = font(theme, size, fontweight="bold" if bold else "normal", **more)
    return figure.text(*at, words, transform=figure.dpi_scale_trans, **style)


def write_title(
    figure: Figure, theme: Theme, at: tuple[float, float], forms: Sequence[str], room: float
) -> None:
    """Write the longest of `forms` that fits; failing that the last, smaller and cut short."""
    forms = [shorten(form, 200) for form in forms]
    index, size = fitted([forms], 17, room)
    size = max(size, 13)
    write(figure, theme, at, cut_to(forms[index], size, room + 1e-6, bold=True), size, bold=True)


def short_number(value: float) -> str:
    """A round number in few letters: ``0.25``, ``1200``, ``2e6``, ``−5e−6``."""
    text = f"{value + 0.0:.12g}"
    if value and not 1e-3 <= abs(value) < 1e5:
        power = np.format_float_scientific(float(text), trim="-", exp_digits=1).replace("e+", "e")
        text = min(power, text, key=len)
    return text.replace("-", "−")


def round_ticks(low: float, high: float, most: int, letters: float = math.inf) -> list[float]:
    """Round numbers from `low` to `high`, at most about `most`, whose labels fit in `letters`."""
    for bins in range(most, 0, -1):
        marks = MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1).tick_values(low, high)
        ticks = [
            float(t) if abs(t) > 1e-9 * (high - low) else 0.0 for t in marks if low <= t <= high
        ]
        if len(ticks) < 2:
            break
        if (
            max(len(short_number(t)) + 1 for t in ticks) * (high - low) / (ticks[1] - ticks[0])
            <= letters
        ):
            break
    return ticks


def short_ticks(axis: Axis) -> None:
    """Write each tick in full, since a common factor in the corner would cover the legend."""
    zero = 1e-9 * np.ptp(axis.get_view_interval())
    axis.set_major_formatter(lambda x, _: short_number(x if abs(x) > zero else 0))


@lru_cache(maxsize=2048)
def _unit_width(line: str, bold: bool) -> float:
    face = FontProperties(family=families_for(line), weight="bold" if bold else "normal", size=72)
    points = text_to_path.get_text_width_height_descent(line.replace(r"\$", "$"), face, False)[0]
    return _HINTING * points / 72**2


# What stands above a panel.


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
