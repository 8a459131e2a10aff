"""Maps of routes."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from swarmgraph._base import Floats
from swarmgraph.analysis._drawing import font, get_theme, shorten, style_axes
from swarmgraph.applications.routing._instance import RoutingInstance

MOST_LABELS = 120
# In typographic points: about the side of a map, a label's room, and where it may stand.
MAP_SIDE = 370
LABEL_ROOM = np.array([10, 7])
LABEL_PLACES = np.array([(0, 6), (0, -7), (8, 0), (-8, 0), (6, 5), (-6, 5), (6, -6), (-6, -6)])


def draw_routes(
    instance: RoutingInstance, solutions: Sequence[list[list[int]]], captions: Sequence[str]
) -> Figure:
    """One map for each solution."""
    theme = get_theme("light")
    title = f"{shorten(instance.name, 60)}\nsquare: depot; dashed: leaving it; dotted: returning"
    points = instance.points
    if points is None:
        assert instance.weights is not None
        points = _placed(instance.weights)
        title += "\npositions are estimated from the distances"
    offsets = _label_offsets(points) if len(points) <= MOST_LABELS else []
    # The strong shades first, then the pale ones.
    colors = colormaps["tab20"]([*range(0, 20, 2), *range(1, 20, 2)])
    figure = Figure((6.4 * len(solutions), 6.8), layout="constrained")
    axes = figure.subplots(1, len(solutions), squeeze=False)[0]
    for ax, routes, caption in zip(axes, solutions, captions, strict=True):
        for k, route in enumerate(filter(len, routes)):
            color = colors[k % len(colors)]
            ax.plot(*points[list(route)].T, "o-", color=color, markersize=3.5, linewidth=1.4)
            for end, style in ((route[0], "--"), (route[-1], ":")):
                ax.plot(*points[[0, end]].T, style, color=color, linewidth=0.8, zorder=1)
        for customer, offset in enumerate(offsets, 1):
            ax.annotate(
                str(customer),
                points[customer],
                offset,
                textcoords="offset points",
                ha="center",
                va="center",
                in_layout=False,
                **font(theme, 6),
            )
        ax.plot(*points[0], "s", color=theme.text, markersize=9)
        ax.set_aspect("equal", adjustable="datalim")
        ax.set(title=caption, xlabel="x", ylabel="y")
        style_axes(ax, theme, 9)
    figure.suptitle(title, **font(theme, 11))
    return figure


def _label_offsets(points: Floats) -> list[Floats]:
    """For each customer, the place for its number that is clearest of sites and other numbers."""
    taken = sites = points * MAP_SIDE / (np.ptp(points, axis=0).max() or 1)
    offsets = []
    for customer in range(1, len(sites)):
        apart = np.abs(sites[customer] + LABEL_PLACES[:, None] - np.delete(taken, customer, 0))
        overlap = (1 - apart / LABEL_ROOM).clip(0).prod(axis=2).sum(axis=1)
        offsets.append(LABEL_PLACES[overlap.argmin()])
        taken = np.vstack([taken, sites[customer] + offsets[-1]])
    return offsets


def _placed(weights: Floats) -> Floats:
    """Points (n, 2) that are about these distances apart, by classical scaling."""
    squares = ((weights + weights.T) / 2) ** 2
    np.fill_diagonal(squares, 0)
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    return vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
