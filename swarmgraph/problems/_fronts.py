"""The optima of the built-in problems: evenly spread points of true fronts, and shifted optima."""

from itertools import combinations
from math import ceil, comb

import moocore
import numpy as np

from swarmgraph._base import Floats, Ints

CURVE_POINTS = 2_000
SURFACE_POINTS = 5_000


def sweep(start: float, stop: float, density: int = 25) -> Floats:
    """Values of a curve's parameter, `density` times as many as the front will keep."""
    return np.linspace(start, stop, density * CURVE_POINTS + 1)


def curve(*pieces: tuple[Floats, Floats] | Floats) -> Floats:
    """The front of dense curves, each given as (f1, f2) or as an (n, 2) array."""
    points = np.vstack([np.column_stack(p) if isinstance(p, tuple) else p for p in pieces])
    return points[even_rows(points)]


def even_rows(points: Floats, count: int = CURVE_POINTS) -> Ints:
    """About `count` non-dominated rows of `points` (n, 2), at equal steps along the front.

    Both ends of each separate piece of the front are kept.
    """
    rows = np.flatnonzero(moocore.is_nondominated(points))
    rows = rows[np.argsort(points[rows, 0])]
    steps = np.linalg.norm(np.diff(points[rows], axis=0) / np.ptp(points[rows], axis=0), axis=1)
    gap = steps > 0.005
    length = np.r_[0, np.cumsum(np.where(gap, 0, steps))]
    mark = np.floor(length / length[-1] * count)
    return rows[np.r_[True, np.diff(mark) > 0] | np.r_[True, gap] | np.r_[gap, True]]


def simplex(objectives: int) -> Floats:
    """A regular lattice of points whose coordinates are at least 0 and sum to 1."""
    cuts = objectives - 1
    parts = max(p for p in range(1, CURVE_POINTS) if comb(p + cuts, cuts) <= SURFACE_POINTS)
    bars = np.array(list(combinations(range(parts + cuts), cuts)))
    return (np.diff(bars, prepend=-1, append=parts + cuts) - 1) / parts


def sphere(objectives: int) -> Floats:
    """Points of the unit sphere with no negative coordinate, on evenly spaced rings."""
    # 112 steps to a quarter circle leave no spot of the three-objective front 1% from a point.
    return _rings(objectives, min(CURVE_POINTS, round(12_500 ** (1 / (objectives - 1)))))


def _rings(dimensions: int, steps: float) -> Floats:
    angles = np.linspace(0, np.pi / 2, ceil(steps) + 1)
    if dimensions == 2:
        return np.column_stack([np.sin(angles[::-1]), np.sin(angles)])
    blocks = []
    for angle in angles[:-1]:
        ring = np.cos(angle) * _rings(dimensions - 1, steps * np.cos(angle))
        blocks.append(np.column_stack([ring, np.full(len(ring), np.sin(angle))]))
    return np.vstack([*blocks, np.eye(dimensions)[-1]])


def shifted_optimum(low: float, high: float, count: int) -> Floats:
    """The optimum of x_1…x_count: the share 0.1 + 0.8·frac(i²·√2) of the way from low to high."""
    # Irregular, and the same on every machine and in every release.
    share = 0.1 + 0.8 * (np.arange(1.0, count + 1) ** 2 * np.sqrt(2) % 1)
    return low + (high - low) * share
