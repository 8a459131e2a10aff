"""The words above a dashboard's panels. All lengths are in inches."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.text import Text

from swarmgraph._base import Floats
from swarmgraph._run import GraphState, has
from swarmgraph.analysis._drawing import (
    color_key,
    color_key_width,
    cut_to,
    fitted,
    legend_style,
    legend_widths,
    shorten,
    width_of,
    write,
    write_title,
)
from swarmgraph.analysis._panels import (
    PanelData,
    captions,
    clock_text,
)

MARGIN = 0.15  # around the figure


class Header:
    """A title and a clock, the user's caption, and for each column a label and its own caption.

    A figure for a paper has only the labels, and a title if it is given one. `bottom` is where the
    panels may start. The columns take the left `span` of the figure; with 0, the runs share all
    their panels.
    """

    def __init__(
        self,
        figure: Figure,
        columns: Sequence[PanelData],
        panels: Sequence[object],
        titles: Sequence[str],
        labels: Sequence[Sequence[str]],
        caption: str | None,
        span: float,
    ) -> None:
        self.figure, self.columns, self._panels = figure, columns, panels
        self.theme = theme = columns[0].options.theme
        width, y = figure.get_size_inches()
        self._room = ((span or width) - 2 * MARGIN) / len(columns) - 0.2
        self._clock: Text | None = None
        self._captions: list[Text] = []
        several = len(columns) > 1 and span > 0
        if not theme.paper:
            y, size = y - 0.42, 17 if width > 9 else 14
            taken = width_of(self._time(columns[0].end), size, bold=True)
            self._clock = write(figure, theme, (width - MARGIN - taken, y), "", size, bold=True)
            write_title(figure, theme, (0.25, y), titles, width - taken - 0.8)
        for words in [*titles[:1], caption] if theme.paper else [caption]:
            if words:
                y -= 0.17 if theme.paper else 0.36
                self._write_fitted(
                    shorten(words, 200), (0.25, y), 9 if theme.paper else 14, width - 0.5
                )
        if several:
            y -= 0.17 if theme.paper else 0.38
            self._keys_at = y - 0.04
        self.above_labels = y
        centres = MARGIN + (self._room + 0.2) * (np.arange(len(columns)) + 0.5)
        if labels and span:
            y -= 0.22 if theme.paper else 0.46
            self._write_labels(labels, centres, y)
        if not theme.paper and (several or (len(columns) == 1 and caption is None)):
            y -= 0.3 if labels else 0.36
            size, side = (14, 13, 12, 11)[len(columns) - 1], "center" if labels else "left"
            places = centres if labels else [0.25]
            self._captions = [write(figure, theme, (x, y), "", size, ha=side) for x in places]
        self.bottom = y - (0.02 if theme.paper else 0.06 if several else 0.14)

    @property
    def changing(self) -> list[Artist]:
        return [text for text in (self._clock, *self._captions) if text]

    def add_keys(self, keys: Sequence[Artist], colored: bool) -> None:
        """One line that explains the colours and marks of all the columns."""
        if not hasattr(self, "_keys_at"):
            return
        figure, theme, colors = self.figure, self.theme, self.columns[0].color_key
        keys = list({(type(key), key.get_label()): key for key in keys}.values())
        width, size = figure.get_size_inches()[0], 7.5 if theme.paper else 11.5
        needed = (color_key_width(colors, size) if colored else 0) + legend_widths(keys, size).sum()
        size *= min(1, (width - 0.6) / (needed or 1))
        inches = figure.dpi_scale_trans
        if colored and color_key_width(colors, size):
            figure.add_artist(color_key(colors, theme, size, (0.25, self._keys_at), inches, "left"))
        if keys:
            place: dict[str, Any] = {
                "bbox_to_anchor": (width - MARGIN, self._keys_at),
                "bbox_transform": inches,
            }
            style = legend_style(theme, size) | place
            figure.legend(handles=keys, ncols=len(keys), loc="lower right", **style)

    def show(self, generation: int, states: Sequence[GraphState]) -> None:
        """Set the clock, and each column's caption for its state."""
        if self._clock:
            self._clock.set_text(self._time(generation))
        for data, state, text in zip(self.columns, states, self._captions, strict=False):
            forms = captions(data, data.coloring, state, generation, self._panels)
            size = float(text.get_fontsize())
            fitting = (form for form in forms if width_of(form, size) <= self._room)
            text.set_text(next(fitting, None) or cut_to(forms[-1], size, self._room))

    def _time(self, generation: int) -> str:
        first = self.columns[0]
        if not (first.end or has(first.history, "particles") or first.history.generations):
            return ""
        return clock_text(first.history, generation, first.end)

    def _write_fitted(self, words: str, at: tuple[float, float], size: float, room: float) -> None:
        size *= float(np.clip(room / (width_of(words, size) or 1), 0.75, 1))
        write(self.figure, self.theme, at, cut_to(words, size, room + 1e-6), size)

    def _write_labels(self, labels: Sequence[Sequence[str]], centres: Floats, y: float) -> None:
        labels, theme = [[shorten(form, 100) for form in forms] for forms in labels], self.theme
        index, size = fitted(
            labels, 9 if theme.paper else 16 if len(labels) < 4 else 14, self._room
        )
        size = max(size, 7 if theme.paper else 10)
        for x, forms, color in zip(centres, labels, theme.series, strict=False):
            words = cut_to(forms[index], size, self._room + 1e-6, bold=True)
            ink = theme.text if theme.paper or len(labels) == 1 else color
            write(self.figure, theme, (x, y), words, size, bold=True, ha="center", color=ink)
