"""A routing instance, as its file and the user's options state it, and the check of routes.

The check follows the definition of the problem, in decimal arithmetic of 60 digits. It shares no
code with the decoder, not even the distances.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal, localcontext
from itertools import pairwise
from numbers import Integral
from typing import Literal, NamedTuple

from swarmgraph._base import Floats, InputError

MAX_CUSTOMERS = 2_000
_DIRECTIONS = {"down": ROUND_FLOOR, "nearest": ROUND_HALF_UP, "up": ROUND_CEILING}


class Rounding(NamedTuple):
    """Each arc is rounded in this `direction` to a multiple of 1 / `scale`."""

    direction: Literal["down", "nearest", "up"]
    scale: int


DISTANCES = {"truncated": Rounding("down", 10), "rounded": Rounding("nearest", 1), "exact": None}


@dataclass(frozen=True, eq=False)
class RoutingInstance:
    """Site 0 is the depot and sites 1 to n are the customers. Travel time equals distance.

    Each float stands for the decimal that it prints as: 0.1 is exactly a tenth.
    """

    name: str
    first: int  # the file's own number for the depot
    points: Floats | None  # (n + 1, 2)
    weights: Floats | None  # (n + 1, n + 1) arcs that the file lists; they override `points`
    rounding: Rounding | None  # of the arcs between `points`; None leaves them exact
    demand: Floats  # (n + 1,)
    window: Floats | None  # (n + 1, 2) the earliest and latest start of service
    service: Floats  # (n + 1,)
    capacity: float
    fleet: int | None

    def site(self, index: int) -> str:
        """A site's name in messages."""
        if not index:
            return "the depot"
        own = f" (number {index + self.first} in the file)" if self.first else ""
        return f"customer {index}{own}"


def check_routes(instance: RoutingInstance, solution: Iterable[Iterable[int]]) -> dict[str, float]:
    """The vehicles, distance and imbalance of routes, or an error that names a broken rule."""
    try:
        routes = [route for route in map(list, solution) if route]
    except TypeError:
        raise InputError("expected a list of routes, each a list of customers") from None
    customers = range(1, len(instance.demand))
    stops = [stop for route in routes for stop in route]
    for stop in stops:
        if not isinstance(stop, Integral) or stop not in customers:
            raise InputError(f"there is no customer {stop}; they are 1 to {len(customers)}")
    visits = Counter(stops)
    for customer in customers:
        if visits[customer] != 1:
            raise InputError(f"{instance.site(customer)} is visited {visits[customer]} times")
    if instance.fleet is not None and len(routes) > instance.fleet:
        raise InputError(f"there are {len(routes)} routes for a fleet of {instance.fleet}")
    with localcontext(Context(prec=60)):
        lengths = [_drive(instance, route, number) for number, route in enumerate(routes, 1)]
        return {
            "vehicles": float(len(routes)),
            "distance": float(sum(lengths)),
            "imbalance": float(max(lengths) - min(lengths)),
        }


def _drive(instance: RoutingInstance, route: list[int], number: int) -> Decimal:
    """Follow one vehicle from the depot and back; gives the distance."""
    load = sum(_exact(instance.demand[stop]) for stop in route)
    if load > _exact(instance.capacity):
        raise InputError(
            f"route {number} carries {float(load):.15g}, above the capacity "
            f"{instance.capacity:.15g}"
        )
    legs = [(there, _arc(instance, here, there)) for here, there in pairwise([0, *route, 0])]
    if instance.window is not None:
        clock = _exact(instance.window[0, 0])
        for stop, leg in legs:
            ready, due = map(_exact, instance.window[stop])
            clock += leg
            if clock > due:
                raise InputError(
                    f"route {number} reaches {instance.site(stop)} at {float(clock):.15g}, "
                    f"after the due time {float(due):.15g}"
                )
            clock = max(clock, ready) + _exact(instance.service[stop])
    return sum((leg for _, leg in legs), Decimal(0))


def _arc(instance: RoutingInstance, here: int, there: int) -> Decimal:
    if instance.weights is not None:
        return _exact(instance.weights[here, there])
    assert instance.points is not None
    (x, y), (u, v) = (map(_exact, instance.points[site]) for site in (here, there))
    length = ((x - u) ** 2 + (y - v) ** 2).sqrt()
    if instance.rounding is None:
        return length
    direction, scale = instance.rounding
    return (length * scale).to_integral_value(_DIRECTIONS[direction]) / scale


def _exact(value: float) -> Decimal:
    return Decimal(str(value))
