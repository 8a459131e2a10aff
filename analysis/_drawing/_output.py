"""Picture files: checking what is asked for, writing it, and showing it in a notebook."""

from __future__ import annotations

import base64
import html
import math
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from swarmgraph._base import InputError, PathLike, atomic, check_integer, optional
from swarmgraph.analysis._drawing._gif import Palette, Pixels, write_gif
from swarmgraph.analysis._drawing._style import Theme

ANIMATIONS = (".gif", ".mp4")
STILLS = (".png", ".svg", ".pdf")
PAPER_DPI = 300
HOLD = 2.5  # seconds added to an animation's last frame


@dataclass(frozen=True)
class Picture:
    """A file that was written. It works as a path, and shows itself in Jupyter."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        suffix = self.path.suffix.lower()
        if suffix == ".svg":
            return {"image/svg+xml": self.path.read_text(encoding="utf-8")}
        if suffix == ".html":
            page = html.escape(self.path.read_text(encoding="utf-8"))
            style = "width:100%;height:720px;border:0"
            return {"text/html": f'<iframe srcdoc="{page}" style="{style}"></iframe>'}
        if suffix == ".pdf":
            return {}
        data = base64.b64encode(self.path.read_bytes()).decode("ascii")
        if suffix == ".png":
            return {"image/png": data}
        # As HTML, because nbconvert and several notebook viewers ignore image/gif.
        tag = {
            ".gif": '<img src="data:image/gif;base64,{}" style="max-width:100%">',
            ".mp4": '<video src="data:video/mp4;base64,{}" width="100%" controls></video>',
        }
        return {"text/html": tag[suffix].format(data)}


def checked_suffix(path: PathLike, known: Sequence[str]) -> str:
    """The lower-case suffix of `path`, which must be in `known` and writable here."""
    try:
        suffix = Path(path).suffix.lower()
    except TypeError:
        raise InputError(f"expected the name of a file to write, got {path!r}") from None
    if suffix not in known:
        raise InputError(f"cannot write {path}: the name must end in one of {', '.join(known)}")
    if suffix == ".mp4":
        optional("imageio_ffmpeg", "video", "an MP4")
    return suffix


def new_figure(size: Any, usual: tuple[int, int], theme: Theme) -> Figure:
    """A figure of `size` pixels (a width, or a width and height) laid out as at `usual`.

    For a paper, a pixel is a fixed 1/300 inch, so that letters keep their size in points.
    """
    if size is None:
        size = usual
    elif not isinstance(size, list | tuple):
        size = (size, max(200, round(check_integer("size", size, 320, 4096) * usual[1] / usual[0])))
    if len(size) != 2:
        raise InputError(f"size must be a width in pixels, or (width, height), got {size!r}")
    width, height = (
        check_integer("the width", size[0], 200, 4096),
        check_integer("the height", size[1], 200, 4096),
    )
    dpi = PAPER_DPI if theme.paper else 100 * min(width / usual[0], height / usual[1])
    # Matplotlib rounds pixels down.
    inches = ((width + 1e-6) / dpi, (height + 1e-6) / dpi)
    figure = Figure(inches, dpi, facecolor=theme.background)
    FigureCanvasAgg(figure)
    return figure


def save_still(figure: Figure, path: PathLike) -> Picture:
    """Write `figure` whole, whatever the user's savefig settings."""
    with atomic(path) as scratch:
        figure.savefig(
            scratch,
            format=Path(path).suffix[1:].lower(),
            dpi=figure.dpi,
            facecolor=figure.get_facecolor(),
            bbox_inches=figure.bbox_inches,
            transparent=False,
        )
    return written(path)


def save_animation(
    frames: Iterable[Pixels], path: PathLike, palette: Palette, fps: float
) -> Picture:
    """Write each frame as it comes; none is kept. A GIF has the colours of `palette`."""
    with atomic(path) as scratch:
        if Path(path).suffix.lower() == ".gif":
            write_gif(scratch, frames, palette, fps, HOLD)
        else:
            _write_mp4(scratch, frames, fps)
    return written(path)


def written(path: PathLike) -> Picture:
    return Picture(Path(path).expanduser())


def _write_mp4(path: Path, frames: Iterable[Pixels], fps: float) -> None:
    import imageio.v2 as imageio

    # Opening it here turns a folder that cannot be written into a plain error, not ffmpeg's log.
    path.touch()
    # Many players stumble over a very low rate, so slow frames are repeated.
    repeats = math.ceil(4 / fps)
    options: dict[str, Any] = {"fps": fps * repeats, "quality": 7, "macro_block_size": 1}
    options["ffmpeg_log_level"] = "error"
    video = imageio.get_writer(path, format="FFMPEG", **options)  # type: ignore[arg-type]
    with closing(video):
        for pixels in frames:
            # H.264 needs an even width and height.
            odd = [(0, pixels.shape[0] % 2), (0, pixels.shape[1] % 2), (0, 0)]
            image = np.pad(pixels[..., :3], odd, mode="edge")
            for _ in range(repeats):
                video.append_data(image)
        for _ in range(round(HOLD * fps * repeats)):
            video.append_data(image)
