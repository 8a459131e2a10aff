"""Text that fits the room it has. Sizes are in points and lengths in inches."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from swarmgraph.analysis._drawing._style import Theme, families_for, font, shorten

_HINTING = 1.04  # how much wider than its outlines a text can come out on a grid of pixels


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
