"""Routing as a problem: its keys, its objectives and its files of solutions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from swarmgraph._base import Floats, Ints, PathLike, check_flag, optional
from swarmgraph.applications._shared import Application, Line, read_lines
from swarmgraph.applications.routing._files import read_instance
from swarmgraph.applications.routing._instance import RoutingInstance, check_routes
from swarmgraph.applications.routing._integers import to_integers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from swarmgraph._run import Run

Routes = list[list[int]]

# The number of rebuild keys; with fewer customers, one for each.
REBUILDS = 100
# Below this, the keys for the prices of a vehicle and of imbalance give a price of 0.
FREE = 0.4
# The highest price of a vehicle, in round trips to the farthest customer.
VEHICLE_PRICE = 4
# The highest price of a unit of imbalance, in units of distance.
IMBALANCE_PRICE = 4
NEIGHBOURS = 40


def routing(
    path: PathLike,
    *,
    capacity: float | None = None,
    vehicles: int | None = None,
    distances: str | None = None,
    imbalance: bool = False,
    encoding: str | None = None,
) -> Routing:
    """The problem of routing vehicles to the customers in a Solomon, VRPLIB or CSV file.

    It minimises ``vehicles`` and ``distance``. Every position decodes to routes that keep the
    capacity and all time windows. The fleet size, if there is one, is the problem's constraint.

    Parameters
    ----------
    path : path
    capacity : float, optional
        A vehicle's capacity, in place of the file's. A CSV table has none, and needs this.
    vehicles : int, optional
        The most vehicles allowed, in place of the file's fleet size.
    distances : {"truncated", "rounded", "exact"}, optional
        Arcs and travel times truncated to one decimal, rounded to whole numbers, or exact. The
        default is truncated, unless a VRPLIB file has a rule or weights of its own.
    imbalance : bool
        Add a third objective: the longest route's length minus the shortest's.
    encoding : str, optional
        The file's code page, if it is not Unicode.

    Returns
    -------
    Problem
        It also has ``decode``, ``check``, ``plot`` and ``write_solutions``. A solution is a list
        of routes, each a list of customers, who are numbered from 1 as in ``.sol`` files.

    Examples
    --------
    A table of customers has Solomon's columns: number, x, y, demand, ready time, due date and
    service time. The depot comes first.

    >>> from pathlib import Path
    >>> rows = ["0 0 0 0 0 100 0", "1 3 4 4 0 50 1", "2 6 8 4 0 50 1"]
    >>> _ = Path("town.txt").write_text("\\n".join(rows))
    >>> problem = sg.applications.routing("town.txt", capacity=10)
    >>> problem.check([[1, 2]])["distance"]
    20.0
    """
    return from_lines(
        read_lines(path, encoding),
        capacity=capacity,
        vehicles=vehicles,
        distances=distances,
        imbalance=imbalance,
    )


def from_lines(
    lines: list[Line],
    *,
    capacity: float | None = None,
    vehicles: int | None = None,
    distances: str | None = None,
    imbalance: bool = False,
) -> Routing:
    imbalance = check_flag("imbalance", imbalance)
    return Routing(read_instance(lines, capacity, vehicles, distances), imbalance, lines[0].path)


class Routing(Application[Routes]):
    """Keys: a priority for each customer, a series of rebuilds, and the price of a vehicle."""

    _suffix = ".sol"
    _picture = "routes.png"

    def __init__(self, instance: RoutingInstance, imbalance: bool, path: str) -> None:
        optional("numba", "applications", "routing")
        self._instance = instance
        self._imbalance = imbalance
        self._integers = to_integers(instance, path)
        count = len(instance.demand) - 1
        apart = self._integers.arcs[:, :count, :count].sum(axis=0)
        np.fill_diagonal(apart, -1)
        self._nearest = np.argsort(apart, kind="stable")[:, :NEIGHBOURS].copy()
        keys = [
            *(f"priority{i + 1}" for i in range(count)),
            *(f"rebuild{i + 1}" for i in range(min(count, REBUILDS))),
            "vehicle_price",
        ]
        objectives = ["vehicles", "distance"]
        if imbalance:
            keys.append("imbalance_price")
            objectives.append("imbalance")
        super().__init__(instance.name, objectives, keys)

    def check(self, solution: Routes) -> dict[str, float]:
        values = check_routes(self._instance, solution)
        return {name: values[name] for name in self._objective_names}

    def _tours(self, keys: Floats) -> Ints:
        from swarmgraph.applications.routing._decoder import VARIANTS, decode

        integers, count = self._integers, len(self._nearest)
        priorities, rebuilds, prices = np.hsplit(keys, [count, count + min(count, REBUILDS)])
        # Insertion alone opens too few routes for the least distance, so a low key opens more.
        seed_routes = np.maximum(1 - prices[:, 0] / FREE, 0) * 2 * np.sqrt(count)
        prices = (np.maximum(prices - FREE, 0) / (1 - FREE)) ** 2
        choices = count * VARIANTS
        return decode(
            np.argsort(priorities, kind="stable").astype(np.int64),
            seed_routes.astype(np.int64),
            np.minimum(rebuilds * choices, choices - 1).astype(np.int64, order="C"),
            prices[:, 0] * (VEHICLE_PRICE * integers.arcs[:, -1].sum(axis=0).max()),
            prices[:, -1] * (IMBALANCE_PRICE if self._imbalance else 0),
            integers.arcs,
            integers.sites,
            self._nearest,
            integers.capacity,
        )

    def _evaluate(self, keys: Floats) -> tuple[Floats, Floats]:
        objectives = np.empty((len(keys), 3))
        unit = self._integers.unit
        tours = self._tours(keys)
        before = np.roll(tours, 1, axis=1)
        legs, leaving = self._integers.lengths[before - 1, tours - 1], (before == 0) & (tours > 0)
        for row, own, firsts in zip(objectives, legs, leaving, strict=True):
            lengths = np.add.reduceat(own, firsts.nonzero()[0]).tolist()
            row[:] = len(lengths), sum(lengths) / unit, (max(lengths) - min(lengths)) / unit
        fleet = self._instance.fleet
        excess = np.empty((len(keys), 0)) if fleet is None else objectives[:, :1] - fleet
        return objectives[:, : len(self._objective_names)], excess

    def _decode(self, keys: Floats) -> Routes:
        tour = self._tours(keys)[0].tolist()
        return sorted(list(stops) for away, stops in groupby(tour, bool) if away)

    def _text(self, solution: Routes) -> str:
        rows = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(solution, 1)]
        return "".join(rows) + f"Cost {self.check(solution)['distance']:.15g}\n"

    def _draw(self, solutions: Sequence[Routes], captions: Sequence[str]) -> Figure:
        from swarmgraph.applications.routing._map import draw_routes

        return draw_routes(self._instance, solutions, captions)

    def _shortfall(self, run: Run) -> str:
        return (
            f"the best routes found need {run.front[:, 0].min():.0f} vehicles, and the fleet has "
            f"{self._instance.fleet}; run for longer, or allow more with --vehicles or vehicles="
        )
