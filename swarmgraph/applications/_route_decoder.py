"""From keys to routes: insert the customers in order, then rebuild one district at a time.

All quantities are whole numbers of ticks, so no rounding error can break a time window. With n
customers, numbered from 0, index n of `arcs` and `sites` is the depot. A plan has a row for each
customer and then one for each route's own copy of the depot; a route is a ring through that copy.
"""

import numpy as np

from swarmgraph._types import Floats, Ints
from swarmgraph.applications._compiled import compiled

# The columns of `sites`.
DEMAND, READY, DUE, SERVICE = range(4)
# The columns of a plan. ROUTE is the row of the route's depot, or -1 for a customer who is out.
# LEAVE is the earliest departure, LATEST the latest arrival that keeps the rest of the route on
# time, and ARC the length of the arc to NEXT. Only a depot's row has LOAD, LENGTH and STOPS.
NEXT, PREVIOUS, ROUTE, LEAVE, LATEST, ARC, LOAD, LENGTH, STOPS = range(9)
NEVER = 2**62
# How many different rebuilds there are around each customer.
VARIANTS = 8


@compiled
def decode(
    orders: Ints,
    rebuilds: Ints,
    prices: Floats,
    balances: Floats,
    arcs: Ints,
    sites: Ints,
    nearest: Ints,
    capacity: int,
) -> Ints:
    """Tours (k, 2n): each route's customers, numbered from 1, and then a 0; padded with 0."""
    count, n = orders.shape
    tours = np.zeros((count, 2 * n), np.int64)
    plan = np.zeros((2 * n + 1, STOPS + 1), np.int64)
    kept = np.zeros((2 * n + 1, STOPS + 1), np.int64)
    out = np.zeros((1, n), np.int64)[0]
    for k in range(count):
        price = int(prices[k])
        end = _insert(orders[k], plan, np.int64(n), np.bool_(False), price, arcs, sites, capacity)
        kept_end, least = end, _cost(plan, n, end, prices[k], balances[k])
        _copy(plan, kept, end)
        for step in range(rebuilds.shape[1]):
            code = rebuilds[k, step]
            removed = _remove(code, plan, end, out, arcs, sites, nearest)
            if removed >= 0:
                end = _insert(
                    out[:removed], plan, end, code % VARIANTS == 0, price, arcs, sites, capacity
                )
                cost = _cost(plan, n, end, prices[k], balances[k])
                if cost < least:
                    kept_end, least = end, cost
                    _copy(plan, kept, end)
                    continue
            end = kept_end
            _copy(kept, plan, end)
        place = 0
        for depot in range(n, end):
            stop = plan[depot, NEXT]
            while stop != depot:
                tours[k, place] = stop + 1
                place += 1
                stop = plan[stop, NEXT]
            place += plan[depot, STOPS] > 0
    return tours


@compiled
def _insert(
    customers: Ints,
    plan: Ints,
    end: int,
    alone: bool,
    price: int,
    arcs: Ints,
    sites: Ints,
    capacity: int,
) -> int:
    """Put each customer where it adds least distance. Gives the new end of the plan's rows.

    A new route costs `price` more. With `alone`, the first customer starts one regardless.
    """
    n = len(sites) - 1
    for i in range(len(customers)):
        new = customers[i]
        ready, due, service = sites[new, READY], sites[new, DUE], sites[new, SERVICE]
        best, least = -1, arcs[n, new] + arcs[new, n] + price
        spare = end
        for depot in range(n, end):
            if plan[depot, STOPS] == 0:
                spare = depot
            elif plan[depot, LOAD] + sites[new, DEMAND] <= capacity and not (alone and i == 0):
                stop = depot
                while plan[stop, LEAVE] <= due:
                    after = plan[stop, NEXT]
                    there, on = arcs[min(stop, n), new], arcs[new, min(after, n)]
                    if there + on - plan[stop, ARC] < least:
                        arrival = plan[stop, LEAVE] + there
                        if (
                            arrival <= due
                            and max(arrival, ready) + service + on <= plan[after, LATEST]
                        ):
                            best, least = stop, there + on - plan[stop, ARC]
                    stop = after
                    if stop == depot:
                        break
        if best < 0:
            best = plan[spare, NEXT] = plan[spare, PREVIOUS] = plan[spare, ROUTE] = spare
            end = max(end, spare + 1)
        after = plan[best, NEXT]
        plan[new, PREVIOUS], plan[new, NEXT] = best, after
        plan[best, NEXT] = plan[after, PREVIOUS] = new
        _refresh(plan[best, ROUTE], plan, arcs, sites)
    return end


@compiled
def _remove(
    code: int, plan: Ints, end: int, out: Ints, arcs: Ints, sites: Ints, nearest: Ints
) -> int:
    """Take strings of stops out of the routes around a customer, into `out` in a shuffled order.

    Gives their number, or -1 if a route is now late: rounded arcs can make a short cut longer.
    """
    n = len(sites) - 1
    state = _scramble(code)
    routes = 1 + state % 3
    removed = 0
    for i in range(nearest.shape[1]):
        stop = nearest[code // VARIANTS, i]
        depot = plan[stop, ROUTE]
        if depot < 0 or plan[depot, ROUTE] < 0:
            continue
        state = _scramble(state)
        length = min(1 + state % 10, plan[depot, STOPS])
        state = _scramble(state)
        for _ in range(state % length if length < plan[depot, STOPS] else length):
            if plan[stop, PREVIOUS] != depot:
                stop = plan[stop, PREVIOUS]
        before = plan[stop, PREVIOUS]
        while length > 0 and stop != depot:
            state = _scramble(state)
            place = state % (removed + 1)
            out[removed] = out[place]
            out[place] = stop
            plan[stop, ROUTE] = -1
            stop = plan[stop, NEXT]
            removed += 1
            length -= 1
        plan[before, NEXT], plan[stop, PREVIOUS] = stop, before
        plan[depot, ROUTE] = -1  # Marks the route as cut until it is refreshed.
        routes -= 1
        if routes == 0:
            break
    for depot in range(n, end):
        if plan[depot, ROUTE] < 0 and not _refresh(depot, plan, arcs, sites):
            return -1
    return removed


@compiled
def _refresh(depot: int, plan: Ints, arcs: Ints, sites: Ints) -> bool:
    """Work out a route's times and totals again. Gives whether it is on time."""
    n = len(sites) - 1
    time = plan[depot, LEAVE] = sites[n, READY]
    load = length = stops = 0
    on_time = True
    stop = depot
    while True:
        after = plan[stop, NEXT]
        site = min(after, n)
        arc = arcs[min(stop, n), site]
        plan[stop, ROUTE], plan[stop, ARC] = depot, arc
        length += arc
        on_time &= time + arc <= sites[site, DUE]
        if after == depot:
            break
        time = plan[after, LEAVE] = max(time + arc, sites[site, READY]) + sites[site, SERVICE]
        load += sites[site, DEMAND]
        stops += 1
        stop = after
    plan[depot, LOAD], plan[depot, LENGTH], plan[depot, STOPS] = load, length, stops
    time = plan[depot, LATEST] = sites[n, DUE]
    while stop != depot:
        time = min(time - plan[stop, ARC] - sites[stop, SERVICE], sites[stop, DUE])
        plan[stop, LATEST] = time
        stop = plan[stop, PREVIOUS]
    return on_time


@compiled
def _cost(plan: Ints, n: int, end: int, price: float, balance: float) -> float:
    """What a rebuild must lower: the distance, with prices on routes and on imbalance."""
    routes = distance = longest = 0
    shortest = fewest = NEVER
    for depot in range(n, end):
        if plan[depot, STOPS] > 0:
            length = plan[depot, LENGTH]
            routes += 1
            distance += length
            longest, shortest = max(longest, length), min(shortest, length)
            fewest = min(fewest, plan[depot, STOPS])
    # The smallest route counts in part, so that emptying it pays before it is gone.
    fleet = routes + fewest * routes / n
    return distance + price * fleet + balance * (longest - shortest)


@compiled
def _copy(source: Ints, target: Ints, end: int) -> None:
    for row in range(end):
        for column in range(STOPS + 1):
            target[row, column] = source[row, column]


@compiled
def _scramble(state: int) -> int:
    """The next of a fixed series of well-mixed numbers below 2³¹."""
    state = (state * 1103515245 + 12345) & 0x7FFFFFFF
    state = ((state ^ (state >> 15)) * 739982445) & 0x7FFFFFFF
    return state ^ (state >> 13)
