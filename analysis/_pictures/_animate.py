"""`animate`: one run, or several side by side, as a film."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from swarmgraph._errors import InputError, number, whole
from swarmgraph._files import PathLike
from swarmgraph._recording import Run
from swarmgraph.analysis._pictures._board import Board
from swarmgraph.analysis._pictures._output import (
    FILMS,
    STILLS,
    Picture,
    checked_suffix,
    new_figure,
    save_film,
    save_still,
    written,
)
from swarmgraph.analysis._pictures._sampling import SAMPLES, choose
from swarmgraph.analysis._pictures._scene import (
    as_run,
    checked_look,
    method_name,
    run_title,
    scenes,
)
from swarmgraph.analysis._pictures._style import shorten

# By the number of runs.
_PANELS = {
    1: ("network", "objectives", "degrees", "clustering", "path_length"),
    2: ("network", "clustering", "objectives"),
    3: ("network", "clustering"),
    4: ("network", "clustering"),
}
_MAX_PANELS = {1: 8, 2: 5, 3: 3, 4: 3}
_PLAYER_SAMPLES = 150


def animate(
    run: Run | Sequence[Run],
    path: PathLike,
    *,
    panels: str | Sequence[str] | None = None,
    layout: str = "force",
    generations: int | Iterable[int] | None = None,
    samples: int | None = None,
    fps: float = 8,
    glide: int = 2,
    size: int | tuple[int, int] | None = None,
    title: str | None = None,
    labels: Sequence[str] | None = None,
    theme: str = "light",
    color: str | None = None,
    objective: str | None = None,
) -> Picture:
    """Film a run, or two to four runs side by side on one clock.

    Parameters
    ----------
    run
        A recording, or a list of them.
    path
        A ``.gif``, an ``.mp4`` (with the video extra) or ``.html`` for the player. A ``.png``,
        ``.svg`` or ``.pdf`` gets a still of the last generation chosen.
    panels
        Any of ``network``, ``objectives``, ``degrees``, ``landscape`` and the columns of
        `metrics`. By default a dashboard.
    layout
        Of the network: ``force``, ``circular``, ``objective`` or ``decision``.
    generations
        The last generation to show, or a list or range of those to show. By default, the run.
    samples
        Show at most this many generations: all the early ones, then ever fewer. The default is
        36 (150 in the player), and no limit for a list or range.
    fps
        Frames a second, from 0.1 to 50.
    glide
        Frames between two generations, in which the nodes move to their next places.
    size
        The width in pixels, or (width, height). By default 1280 × 720, or 800 × 720 for one panel.
    title, labels
        The heading, and one for each run side by side. By default, from the runs' settings.
    theme
        ``light`` or ``dark``.
    color
        Colour the nodes by ``crowding``, ``degree`` or ``target_degree``.
    objective
        The name of the objective that shades the landscape. By default the last.

    Returns
    -------
    path-like
        The file, which shows itself in Jupyter.
    """
    runs = [as_run(one) for one in (run if isinstance(run, list | tuple) else [run])]
    if len(runs) not in _PANELS:
        raise InputError(f"expected one to four runs, got {len(runs)}")
    suffix = checked_suffix(path, (*FILMS, ".html", *STILLS))
    fps, steps = number("fps", fps, 0.1, 50), whole("glide", glide, 0, 50) + 1
    look = checked_look(theme, layout, color, objective, text=12 if len(runs) == 1 else 11)

    if suffix == ".html":
        from swarmgraph.analysis._player import write_player

        unused = {"panels": panels, "size": size, "labels": labels, "color": color}
        if given := [name for name, value in unused.items() if value is not None]:
            raise InputError(f"the player (.html) has no option {given[0]}; write a .gif or .mp4")
        if len(runs) > 1:
            raise InputError("the player (.html) shows one run; write a .gif or .mp4 for several")
        clock = choose(runs, generations, samples, _PLAYER_SAMPLES)
        write_player(
            runs[0], path, generations=clock, title=title, fps=fps, theme=theme, layout=layout
        )
        return written(path)

    names = _panel_names(panels, len(runs))
    clock = choose(runs, generations, samples, SAMPLES)
    end = clock[-1]
    if suffix in STILLS:
        clock, end = clock[-1:], max(one.generations for one in runs)
    alone = len(runs) == len(names) == 1
    figure = new_figure(size, (800 if alone else 1280, 720), look.theme)
    board = Board(
        figure,
        scenes(runs, clock, look, end),
        names,
        shorten(run_title(runs) if title is None else title, 120),
        _labels(runs, labels),
        steps,
    )
    if suffix in STILLS:
        return save_still(board.still(clock[0]), path)
    return save_film(board.frames(clock), path, look.theme, fps)


def _panel_names(panels: str | Sequence[str] | None, runs: int) -> Sequence[str]:
    if panels is None:
        return _PANELS[runs]
    names = list(panels) if isinstance(panels, list | tuple) else [panels]
    if not 1 <= len(names) <= _MAX_PANELS[runs]:
        whose = f" for each of {runs} runs" if runs > 1 else ""
        raise InputError(f"expected 1 to {_MAX_PANELS[runs]} panels{whose}, got {len(names)}")
    return names  # type: ignore[return-value]


def _labels(runs: Sequence[Run], given: Sequence[str] | None) -> list[str]:
    """The user's labels, or each run's method and whatever else sets it apart."""
    if given is not None:
        if not isinstance(given, list | tuple) or len(given) != len(runs):
            raise InputError(
                f"expected a list of one label for each run ({len(runs)}), got {given!r}"
            )
        return [shorten(label, 60) for label in given]
    if len(runs) == 1:
        return []
    labels = [method_name(run) for run in runs]
    for setting, words in (
        ("problem", " on {}"),
        ("size", ", {} particles"),
        ("seed", ", seed {}"),
    ):
        values = [run.settings[setting] for run in runs]
        if len(set(values)) > 1 and (setting != "seed" or len(set(labels)) < len(labels)):
            labels = [label + words.format(v) for label, v in zip(labels, values, strict=True)]
    return [shorten(label, 60) for label in labels]
