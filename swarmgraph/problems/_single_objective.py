"""Problems of one objective, whose least value is 0, and shifted forms of them.

Most plain forms have their optimum at the centre of the box, which favours a swarm that averages
its members; the shifted forms do not.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from swarmgraph._base import Floats, check_integer
from swarmgraph.problems._fronts import shifted_optimum
from swarmgraph.problems._problem import MAX_VARIABLES, Problem

# Where x·sin(√x) is greatest in [−500, 500], and its value there.
SCHWEFEL_OPTIMUM = 420.968746359982
SCHWEFEL_PEAK = 418.9828872724337


def sphere(*, variables: int = 10) -> Problem:
    """Sphere: one objective, a single bowl."""
    return _problem("sphere", _sphere, 5.12, variables)


def rastrigin(*, variables: int = 10) -> Problem:
    """Rastrigin: one objective, a lattice of local minima."""
    return _problem("rastrigin", _rastrigin, 5.12, variables)


def rosenbrock(*, variables: int = 10) -> Problem:
    """Rosenbrock: one objective, a narrow curved valley."""
    count = check_integer("variables", variables, 2, MAX_VARIABLES)
    return _problem("rosenbrock", _rosenbrock, 2.048, count)


def ackley(*, variables: int = 10) -> Problem:
    """Ackley: one objective, a deep funnel in a rippled plain."""
    return _problem("ackley", _ackley, 32.768, variables)


def griewank(*, variables: int = 10) -> Problem:
    """Griewank: one objective, a wide bowl with fine ripples that couple the variables."""
    return _problem("griewank", _griewank, 600, variables)


def schwefel(*, variables: int = 10) -> Problem:
    """Schwefel: one objective, with the second-best minimum far from the best."""
    return _problem("schwefel", _schwefel, 500, variables)


def schaffer_f6(*, variables: int = 2) -> Problem:
    """Schaffer's F6: one objective, rings of local minima around a narrow optimum."""
    return _problem("schaffer-f6", _schaffer_f6, 100, variables)


def ackley_shifted(*, variables: int = 10) -> Problem:
    """Ackley with its optimum moved off the centre."""
    return _problem("ackley-shifted", _ackley, 32.768, variables, shifted=True)


def griewank_shifted(*, variables: int = 10) -> Problem:
    """Griewank with its optimum moved off the centre."""
    return _problem("griewank-shifted", _griewank, 600, variables, shifted=True)


def schwefel_shifted(*, variables: int = 10) -> Problem:
    """Schwefel with its optimum moved off the diagonal, the box being wrapped around."""
    return _problem("schwefel-shifted", _wrapped_schwefel, 500, variables, shifted=True)


def schaffer_f6_shifted(*, variables: int = 2) -> Problem:
    """Schaffer's F6 with its optimum moved off the centre."""
    return _problem("schaffer-f6-shifted", _schaffer_f6, 100, variables, shifted=True)


def _problem(
    name: str,
    function: Callable[[Floats], Floats],
    bound: float,
    variables: int,
    *,
    shifted: bool = False,
) -> Problem:
    count = check_integer("variables", variables, 1, MAX_VARIABLES)
    if shifted:
        function = partial(_from_optimum, function, shifted_optimum(-bound, bound, count))
    return Problem(
        function, -bound, bound, dimensions=count, vectorized=True, name=name, front=[[0.0]]
    )


def _from_optimum(function: Callable[[Floats], Floats], optimum: Floats, x: Floats) -> Floats:
    return function(x - optimum)


def _sphere(x: Floats) -> Floats:
    return (x**2).sum(axis=1)


def _rastrigin(x: Floats) -> Floats:
    return (x**2 + 10 * (1 - np.cos(2 * np.pi * x))).sum(axis=1)


def _rosenbrock(x: Floats) -> Floats:
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)


def _ackley(x: Floats) -> Floats:
    # With expm1, the constants 20 and e cancel exactly at the optimum.
    funnel = np.expm1(-0.2 * np.sqrt((x**2).mean(axis=1)))
    ripples = np.expm1(np.cos(2 * np.pi * x).mean(axis=1) - 1)
    return 0 - 20 * funnel - np.e * ripples


def _griewank(x: Floats) -> Floats:
    ripples = np.cos(x / np.sqrt(np.arange(1, x.shape[1] + 1))).prod(axis=1)
    return (x**2).sum(axis=1) / 4000 + (1 - ripples)


def _schwefel(x: Floats) -> Floats:
    # Rounding must not put a point ahead of the optimum.
    return np.maximum(SCHWEFEL_PEAK - x * np.sin(np.sqrt(np.abs(x))), 0).sum(axis=1)


def _wrapped_schwefel(offset: Floats) -> Floats:
    # Beyond ±500 the function has deeper minima, so what leaves the box re-enters opposite.
    return _schwefel((offset + SCHWEFEL_OPTIMUM + 500) % 1000 - 500)


def _schaffer_f6(x: Floats) -> Floats:
    square = (x**2).sum(axis=1)
    return 0.5 + (np.sin(np.sqrt(square)) ** 2 - 0.5) / (1 + 0.001 * square) ** 2
