"""Writing a GIF one frame at a time, with one palette and only the pixels that changed.

imageio compresses each frame. Its own multi-frame writer keeps every frame in memory and picks a
new palette for each, so the frames are joined here, after the GIF89a specification.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable
from functools import cache
from itertools import combinations
from pathlib import Path

import imageio.v3 as iio
import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_rgb
from numpy.typing import NDArray

from swarmgraph.analysis._pictures._style import Theme

Pixels = NDArray[np.uint8]  # (height, width, 4) RGBA

_UNCHANGED = 255  # the transparent index
_LOOP_FOR_EVER = b"\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"


def write_gif(path: Path, frames: Iterable[Pixels], theme: Theme, fps: float, hold: float) -> None:
    """Write `frames` at `fps`, looping, with `hold` more seconds on the last."""
    palette, lookup = _palette(theme)
    before = None
    with path.open("wb") as file:
        for number, pixels in enumerate(frames):
            now = pixels.view("<u4")[..., 0]
            if before is None:
                height, width = now.shape
                file.write(b"GIF89a" + struct.pack("<HHBBB", width, height, 0xF7, 0, 0))
                file.write(palette.tobytes().ljust(768, b"\0") + _LOOP_FOR_EVER)
                before, shown = ~now, np.full(now.size, _UNCHANGED, dtype=np.uint8)
            where = np.flatnonzero(now != before)
            index = lookup[_cell(now.ravel()[where])]
            patch = np.full(now.size, _UNCHANGED, dtype=np.uint8)
            patch[where] = np.where(index == shown[where], _UNCHANGED, index)
            shown[where] = index
            np.copyto(before, now)
            # A GIF counts in hundredths of a second; rounding the total keeps any rate exact.
            delay = round(100 * (number + 1) / fps) - round(100 * number / fps)
            control = file.tell()
            file.write(_control(delay) + _image(patch.reshape(now.shape)))
        file.write(b"\x3b")
        file.seek(control)
        file.write(_control(delay + round(100 * hold)))


def _control(delay: int) -> bytes:
    """Leave the frame in place for `delay` hundredths, with one index transparent."""
    return struct.pack("<BBBBHBB", 0x21, 0xF9, 4, 0b101, delay, _UNCHANGED, 0)


def _image(patch: Pixels) -> bytes:
    """The image block for the smallest box that holds every change."""
    changed = patch != _UNCHANGED
    rows, columns = np.flatnonzero(changed.any(axis=1)), np.flatnonzero(changed.any(axis=0))
    top, left = (rows[0], columns[0]) if len(rows) else (0, 0)
    box = patch[top : rows[-1] + 1, left : columns[-1] + 1] if len(rows) else patch[:1, :1]
    # As a grey image that is not optimised, the indices are stored as they are.
    data = iio.imwrite(
        "<bytes>", box, plugin="pillow", extension=".gif", optimize=False, interlace=False
    )
    start = 13 + _table_length(data[10])
    while data[start] == 0x21:
        start += 2
        while data[start]:
            start += data[start] + 1
        start += 1
    start += 10 + _table_length(data[start + 9])
    return struct.pack("<BHHHHB", 0x2C, left, top, *box.shape[::-1], 0) + data[start:-1]


def _table_length(flags: int) -> int:
    return 3 << ((flags & 7) + 1) if flags & 0x80 else 0


def _cell(rgba: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """The top five bits of red, green and blue, as one number."""
    return (rgba >> 3 & 0x1F) | (rgba >> 6 & 0x3E0) | (rgba >> 9 & 0x7C00)


@cache
def _palette(theme: Theme) -> tuple[Pixels, Pixels]:
    """The theme's colours with the blends that smoothing makes, and the nearest for each cell.

    Few blends make a small file: lines stay smooth, and runs of one index stay long.
    """
    ground = np.array(to_rgb(theme.background))
    inks = [theme.text, theme.added, theme.removed, theme.archive, theme.front, theme.ground]
    colours = [
        ground,
        *map(to_rgb, (theme.particle, theme.muted, theme.grid, theme.edge, theme.warning)),
        *map(to_rgb, (theme.tint(theme.front, 0.6), *theme.series)),
        *LinearSegmentedColormap.from_list("", theme.ramp, 16)(np.arange(16))[:, :3],
        *(to_rgb(theme.tint(ink, share / 8)) for ink in inks for share in range(1, 9)),
        *(to_rgb(theme.tint(theme.edge, share / 6)) for share in range(1, 6)),
    ]
    for a, b in combinations((theme.edge, theme.added, theme.removed), 2):
        mix = (np.array(to_rgb(a)) + to_rgb(b)) / 2
        colours += [ground + share * (mix - ground) for share in (0.33, 0.67, 1)]
    palette = np.round(255 * np.array(colours)).astype(np.float32)
    cells = np.arange(1 << 15)
    centres = (8 * (cells[:, None] >> np.array([0, 5, 10]) & 0x1F) + 3.5).astype(np.float32)
    lookup = ((palette**2).sum(axis=1) - 2 * centres @ palette.T).argmin(axis=1).astype(np.uint8)
    red, green, blue = palette[0].astype(int) >> 3
    lookup[red | green << 5 | blue << 10] = 0
    return palette.astype(np.uint8), lookup
