"""Small problems of two objectives, each followed by its functions and its true front.

Kursawe's and Deb's are the test problems of Ren and Wang's paper. The three with constraints are
as given in Deb's 2001 book.
"""

from functools import partial
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from swarmgraph._base import Floats
from swarmgraph.problems._fronts import curve, sweep
from swarmgraph.problems._problem import Problem


def kursawe() -> Problem:
    """Kursawe, the paper's Eq. 12: 3 variables, a front in four pieces."""
    return _kursawe_problem("kursawe", 0.2)


def kursawe_printed() -> Problem:
    """Eq. 12 as the paper prints it, with -2.0 in place of Kursawe's -0.2."""
    return _kursawe_problem("kursawe-printed", 2.0)


def _kursawe_problem(name: str, decay: float) -> Problem:
    function, front = partial(_kursawe, decay), partial(_kursawe_front, name, decay)
    return Problem(function, -5, 5, dimensions=3, vectorized=True, name=name, front=front)


def _kursawe(decay: float, x: Floats) -> Floats:
    f1 = -10 * np.exp(-decay * np.hypot(x[:, :-1], x[:, 1:]))
    f2 = np.abs(x) ** 0.8 + 5 * np.sin(x**3)
    return np.column_stack([f1.sum(axis=1), f2.sum(axis=1)])


def _kursawe_front(name: str, decay: float) -> Floats:
    # No closed form is known; benchmarks/kursawe_fronts.py finds these optimal positions.
    text = (files("swarmgraph.problems") / f"{name}.csv").read_text(encoding="utf-8")
    return _kursawe(decay, np.loadtxt(text.splitlines(), delimiter=",", skiprows=1))


def deb_bimodal() -> Problem:
    """Deb's bimodal problem, the paper's Eq. 13: a narrow true front behind a wide false one."""
    return Problem(
        _bimodal, 0.1, 1, dimensions=2, vectorized=True, name="deb-bimodal", front=_bimodal_front
    )


def _valleys(x2: Floats) -> Floats:
    return 2 - np.exp(-(((x2 - 0.2) / 0.004) ** 2)) - 0.8 * np.exp(-(((x2 - 0.6) / 0.4) ** 2))


def _bimodal(x: Floats) -> Floats:
    return np.column_stack([x[:, 0], _valleys(x[:, 1]) / x[:, 0]])


def _bimodal_front() -> Floats:
    # The wide valley's slope moves the bottom of the narrow one slightly off 0.2.
    least = _valleys(sweep(0.2, 0.2001)).min()
    f1 = sweep(0.1, 1)
    return curve((f1, least / f1))


def schaffer() -> Problem:
    """Schaffer: 1 variable, two parabolas."""
    return Problem(_schaffer, -1000, 1000, vectorized=True, name="schaffer", front=_schaffer_front)


def _schaffer(x: Floats) -> Floats:
    return (x - [0, 2]) ** 2


def _schaffer_front() -> Floats:
    return curve(_schaffer(sweep(0, 2)[:, None]))


def srinivas() -> Problem:
    """Srinivas and Deb: 2 variables, 2 constraints."""
    return Problem(
        _srinivas,
        [-20, -20],
        [20, 20],
        vectorized=True,
        constraints=_srinivas_constraints,
        name="srinivas",
        front=_srinivas_front,
    )


def _srinivas(x: Floats) -> Floats:
    x1, x2 = x.T
    return np.column_stack([2 + (x1 - 2) ** 2 + (x2 - 1) ** 2, 9 * x1 - (x2 - 1) ** 2])


def _srinivas_constraints(x: Floats) -> Floats:
    x1, x2 = x.T
    return np.column_stack([x1**2 + x2**2 - 225, x1 - 3 * x2 + 10])


def _srinivas_front() -> Floats:
    # The line x1 = -2.5 is optimal; past each of its ends the front follows a constraint.
    x1 = sweep(-2.5, -6)
    circle = np.column_stack([x1, np.sqrt(225 - x1**2)])
    paths = _segment([1.1, 3.7], [-2.5, 2.5]), _segment([-2.5, 2.5], circle[0]), circle
    return curve(*map(_srinivas, paths))


def tanaka() -> Problem:
    """Tanaka: 2 variables, 2 constraints, a front in pieces along a wavy boundary."""
    return Problem(
        _tanaka,
        [0, 0],
        [np.pi, np.pi],
        vectorized=True,
        constraints=_tanaka_constraints,
        name="tanaka",
        front=_tanaka_front,
    )


def _tanaka(x: Floats) -> Floats:
    return x


def _tanaka_constraints(x: Floats) -> Floats:
    x1, x2 = x.T
    wave = 1 + 0.1 * np.cos(16 * np.arctan2(x1, x2))
    return np.column_stack([wave - x1**2 - x2**2, (x1 - 0.5) ** 2 + (x2 - 0.5) ** 2 - 0.5])


def _tanaka_front() -> Floats:
    angle = sweep(0, np.pi / 2)
    radius = np.sqrt(1 + 0.1 * np.cos(16 * angle))
    boundary = np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])
    return curve(boundary[_tanaka_constraints(boundary)[:, 1] <= 0])


def osyczka() -> Problem:
    """Osyczka and Kundu: 6 variables, 6 constraints, a front along five boundaries."""
    return Problem(
        _osyczka,
        [0, 0, 1, 0, 1, 0],
        [10, 10, 5, 6, 5, 10],
        vectorized=True,
        constraints=_osyczka_constraints,
        name="osyczka",
        front=_osyczka_front,
    )


def _osyczka(x: Floats) -> Floats:
    f1 = -((x[:, :5] - [2, 2, 1, 4, 1]) ** 2 * [25, 1, 1, 1, 1]).sum(axis=1)
    return np.column_stack([f1, (x**2).sum(axis=1)])


def _osyczka_constraints(x: Floats) -> Floats:
    x1, x2, x3, x4, x5, x6 = x.T
    return np.column_stack(
        [
            2 - x1 - x2,
            x1 + x2 - 6,
            x2 - x1 - 2,
            x1 - 3 * x2 - 2,
            (x3 - 3) ** 2 + x4 - 4,
            4 - (x5 - 3) ** 2 - x6,
        ]
    )


def _osyczka_front() -> Floats:
    paths = (
        _segment([5, 1, 5, 0, 5, 0], [5, 1, 1, 0, 5, 0]),
        _segment([5, 1, 5, 0, 1, 0], [5, 1, 1, 0, 1, 0]),
        _segment([5, 1, 1, 0, 1, 0], [3.5, 0.5, 1, 0, 1, 0]),
        _segment([0, 2, 5, 0, 1, 0], [0, 2, 1, 0, 1, 0]),
        _segment([0, 2, 1, 0, 1, 0], [1, 1, 1, 0, 1, 0]),
    )
    return curve(*map(_osyczka, paths))


def _segment(start: ArrayLike, stop: ArrayLike) -> Floats:
    return np.add(start, sweep(0, 1)[:, None] * np.subtract(stop, start))
