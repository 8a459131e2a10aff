"""The fixed colours of a GIF, and the nearest of them for any pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.transforms import Bbox
from numpy.typing import NDArray
from scipy.spatial import KDTree

from swarmgraph.analysis._pictures._style import Theme

_CELLS = 1 << 18  # six bits each of red, green and blue
_CHANNELS = np.array([0, 6, 12])
# Hue counts for more than lightness, so that no grey is taken for a pale blue.
_WEIGHTS = 1.6 * np.eye(3) - 0.2


class Palette:
    """The theme's colours and the zones' own, with the background first.

    Inside a zone, a box in pixels, only that zone's colours are used. Most of a film's size is in
    its moving edges, and it grows with the number of shades that they are drawn in.
    """

    def __init__(
        self,
        theme: Theme,
        zones: Sequence[tuple[Bbox, Sequence[str]]] = (),
    ) -> None:
        hues = (theme.added, theme.removed, theme.archive, theme.series[3], theme.true_front)
        mixes = [replace(theme, background=theme.edge).tint(hue, 0.5) for hue in hues[:2]]
        names = [
            *(theme.background, theme.particle, theme.muted, theme.grid, theme.edge),
            *theme.shades(theme.text, 8),
            *theme.shades(theme.edge, 14),
            *(shade for hue in hues for shade in theme.shades(hue, 6)),
            *(theme.tint(mix, share / 6) for mix in mixes for share in range(1, 7)),
            *(ink for _, own in zones for ink in own),
        ]
        index = {name: i for i, name in enumerate(dict.fromkeys(names))}
        self.colours = np.array([list(bytes.fromhex(name[1:])) for name in index], dtype=np.uint8)
        sets = [tuple(index), *dict.fromkeys(tuple(own) for _, own in zones)]
        self._zones = [(box, sets.index(tuple(own))) for box, own in zones]
        self._nearest = np.concatenate([self._lookup([index[n] for n in own]) for own in sets])
        self._zone: NDArray[np.uint32] | None = None

    def indices(self, rgba: NDArray[np.uint32], where: NDArray[np.intp]) -> NDArray[np.uint8]:
        """The colour of each of the pixels of a (height, width) frame at flat places `where`."""
        if self._zone is None:
            zone = np.zeros(rgba.shape, dtype=np.uint32)
            for box, number in self._zones:
                left, bottom, right, top = np.maximum(box.extents, 0).astype(int)
                zone[::-1][bottom:top, left:right] = number * _CELLS
            self._zone = zone.ravel()
        return self._nearest[_cell(rgba.ravel()[where]) + self._zone[where]]

    def finest(self, rgba: NDArray[np.uint32]) -> NDArray[np.uint8]:
        """The colour of every pixel of a frame, with no regard for zones."""
        return self._nearest[_cell(rgba)]

    def _lookup(self, allowed: Sequence[int]) -> NDArray[np.uint8]:
        indices = np.array(allowed, dtype=np.uint8)
        colours = self.colours[indices].astype(int)
        centres = 4 * (np.arange(_CELLS)[:, None] >> _CHANNELS & 0x3F) + 1.5
        nearest = indices[KDTree(colours @ _WEIGHTS).query(centres @ _WEIGHTS)[1]]
        # A colour of the palette stays itself, and the earlier wins where two share a cell.
        for colour, index in zip(colours[::-1], indices[::-1], strict=True):
            nearest[(colour >> 2 << _CHANNELS).sum()] = index
        return nearest


def _cell(rgba: NDArray[np.uint32]) -> NDArray[np.uint32]:
    return (rgba >> 2 & 0x3F) | (rgba >> 4 & 0xFC0) | (rgba >> 6 & 0x3F000)
