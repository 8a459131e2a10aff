"""Gantt charts, each above its resource profiles."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from swarmgraph._base import Ints
from swarmgraph.analysis._drawing import font, get_theme, shorten, style_axes
from swarmgraph.applications.scheduling._project import Project

MOST_PROFILES = 8
MOST_LABELS = 130
THEME = get_theme("light")


def draw_schedules(
    project: Project, schedules: Sequence[list[int]], captions: Sequence[str]
) -> Figure:
    """One column for each schedule, all on one time scale."""
    resources = min(len(project.capacity), MOST_PROFILES)
    heights = [np.clip(0.15 * np.count_nonzero(project.duration), 2, 11), *[0.85] * resources]
    figure = Figure((6.5 * len(schedules), sum(heights) + 1.5), layout="constrained")
    grid = figure.subplots(
        len(heights),
        len(schedules),
        sharex=True,
        sharey="row",
        squeeze=False,
        height_ratios=heights,
    )
    for (bars, *profiles), schedule, caption in zip(grid.T, schedules, captions, strict=True):
        start = np.array(schedule, dtype=np.int64)
        _bars(bars, project, start)
        bars.set_title(caption)
        for r, ax in enumerate(profiles):
            _profile(ax, project, start, r)
    for ax in grid[-1]:
        ax.set_xlabel("time")
    for ax in grid.flat:
        style_axes(ax, THEME, 9)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        ax.grid(axis="x", color=THEME.grid)
        ax.set_axisbelow(True)
        ax.label_outer()
    grid[0, 0].set_xlim(left=0)
    title = shorten(project.name, 60)
    if resources:
        title += ": activities, coloured by the resource that each strains most"
        title += "\nbelow: the use of each resource, with its capacity dashed"
    if resources < len(project.capacity):
        title += f" (the first {resources} of {len(project.capacity)})"
    figure.suptitle(title, **font(THEME, 11))
    return figure


def _bars(ax: Axes, project: Project, start: Ints) -> None:
    """Each activity takes the colour of the resource that it strains most."""
    (shown,) = np.nonzero(project.duration)
    shares = project.demand / np.maximum(project.capacity, 1)
    colors = [_color(shares[j].argmax()) if shares[j].any() else THEME.edge for j in shown]
    ax.barh(shown + 1, project.duration[shown], left=start[shown], height=0.8, color=colors)
    if len(shown) <= MOST_LABELS:
        size = 7 if len(shown) <= 70 else 5.5
        for j in shown.tolist():
            finish = start[j] + project.duration[j]
            ax.text(finish, j + 1, f" {j + 1}", va="center", in_layout=False, **font(THEME, size))
    ax.set(ylabel="activity", ylim=(shown[-1] + 2, shown[0]))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def _profile(ax: Axes, project: Project, start: Ints, r: int) -> None:
    finish = start + project.duration
    change = np.zeros(finish.max() + 1)
    np.add.at(change, start, project.demand[:, r])
    np.subtract.at(change, finish, project.demand[:, r])
    ax.stairs(change.cumsum()[:-1], fill=True, color=_color(r))
    ax.axhline(project.capacity[r], color=THEME.text, linestyle="--", linewidth=0.8)
    ax.set(ylabel=f"R{r + 1}", ylim=(0, 1.15 * max(project.capacity[r], 1)))
    ax.yaxis.set_major_locator(MaxNLocator(3, integer=True))


def _color(resource: int) -> str:
    return THEME.series[resource % len(THEME.series)]
