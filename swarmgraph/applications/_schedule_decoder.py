"""From keys to a schedule: order, place, justify, shift, delay, level.

Activities are numbered from 0. ``links[FORWARD, j]`` lists the predecessors of j and
``links[BACKWARD, j]`` its successors, each closed by -1. ``use[t, r]`` is the amount of resource r
that is taken in period t.
"""

import numpy as np

from swarmgraph._types import Floats, Ints
from swarmgraph.applications._compiled import compiled

FORWARD, BACKWARD = 0, 1
# Odd, so that the last pass runs forward and breaks ties towards an early start.
LEVELLING_PASSES = 5
# How many activities one shift moves.
SHIFTED = 3


@compiled
def decode(
    priorities: Floats,
    delays: Floats,
    shifts: Floats,
    deadlines: Ints,
    links: Ints,
    duration: Ints,
    demand: Ints,
    capacity: Ints,
) -> tuple[Ints, Ints]:
    """Start times (k, n), and each resource's summed squared use (k, r), for k sets of keys."""
    count, n = priorities.shape
    horizon = 1
    for j in range(n):
        horizon += duration[j]
    starts = np.zeros((count, n), np.int64)
    squares = np.zeros((count, len(capacity)), np.int64)
    use = np.zeros((horizon, len(capacity)), np.int64)
    scratch = np.zeros((3, max(horizon, n)), np.int64)
    orders = np.zeros((2, n), np.int64)
    order, trial = orders[0], orders[1]
    for k in range(count):
        start, deadline = starts[k], deadlines[k]
        _order(priorities[k], links, order, scratch[0])
        makespan = _justify(order, deadline, links, duration, demand, capacity, start, use)
        for step in range(shifts.shape[1]):
            if makespan <= deadline:
                break
            _shift(order, shifts[k, step], links, trial)
            length = _justify(trial, deadline, links, duration, demand, capacity, start, use)
            if length <= makespan:
                makespan, order, trial = length, trial, order
        _place(order, links[FORWARD], duration, demand, capacity, start, use)
        end = max(makespan, deadline)
        _level(order, delays[k], end, links, duration, demand, capacity, start, use, scratch)
        _close_gaps(end, duration, start, scratch[0])
        for t in range(end):
            for r in range(len(capacity)):
                squares[k, r] += use[t, r] * use[t, r]
                use[t, r] = 0
    return starts, squares


@compiled
def _order(priority: Floats, links: Ints, order: Ints, waiting: Ints) -> None:
    """List the activities: next is the one of lowest key whose predecessors are all listed."""
    n = len(order)
    for j in range(n):
        waiting[j] = 0
        while links[FORWARD, j, waiting[j]] >= 0:
            waiting[j] += 1
    for place in range(n):
        best = -1
        for j in range(n):
            if waiting[j] == 0 and (best < 0 or priority[j] < priority[best]):
                best = j
        order[place] = best
        waiting[best] = -1
        for i in range(links.shape[2]):
            if links[BACKWARD, best, i] < 0:
                break
            waiting[links[BACKWARD, best, i]] -= 1


@compiled
def _shift(order: Ints, key: float, links: Ints, shifted: Ints) -> None:
    """Move a few activities, named by the digits of `key`, as far as precedence lets them."""
    n = len(order)
    for i in range(n):
        shifted[i] = order[i]
    for _ in range(SHIFTED):
        key *= 2 * n
        place, direction = int(key) // 2 % n, int(key) % 2
        key -= int(key)
        j = shifted[place]
        step = -1 if direction == FORWARD else 1
        while 0 <= place + step < n and shifted[place + step] not in links[direction, j]:
            shifted[place], shifted[place + step] = shifted[place + step], j
            place += step


@compiled
def _justify(
    order: Ints,
    deadline: int,
    links: Ints,
    duration: Ints,
    demand: Ints,
    capacity: Ints,
    start: Ints,
    use: Ints,
) -> int:
    """Improve `order` by packing right and left in turn, while it is late and that saves time."""
    direction, shortest = np.int64(FORWARD), len(use)
    while True:
        makespan = _place(order, links[direction], duration, demand, capacity, start, use)
        for t in range(makespan):
            for r in range(len(capacity)):
                use[t, r] = 0
        if direction == FORWARD:
            if makespan >= shortest or makespan <= deadline:
                return makespan
            shortest = makespan
        # Packing to the right is packing to the left with time and precedence reversed.
        for j in range(len(order)):
            start[j] = makespan - start[j] - duration[j]
        for i in range(len(order) // 2):
            order[i], order[-1 - i] = order[-1 - i], order[i]
        _sort(order, start)
        direction = 1 - direction


@compiled
def _place(
    order: Ints, before: Ints, duration: Ints, demand: Ints, capacity: Ints, start: Ints, use: Ints
) -> int:
    """The serial scheme: each activity in turn starts as early as it can. Gives the makespan."""
    makespan = 0
    for place in range(len(order)):
        j = order[place]
        begin = 0
        for i in range(before.shape[1]):
            if before[j, i] < 0:
                break
            begin = max(begin, start[before[j, i]] + duration[before[j, i]])
        t = begin
        while t < begin + duration[j]:
            for r in range(len(capacity)):
                if use[t, r] + demand[j, r] > capacity[r]:
                    begin = t + 1
            t += 1
        start[j] = begin
        for t in range(begin, begin + duration[j]):
            for r in range(len(capacity)):
                use[t, r] += demand[j, r]
        makespan = max(makespan, begin + duration[j])
    return makespan


@compiled
def _sort(order: Ints, time: Ints) -> None:
    """Sort by time. Ties keep their order, so an activity of no length keeps its precedences."""
    for i in range(1, len(order)):
        j = order[i]
        while i > 0 and time[order[i - 1]] > time[j]:
            order[i] = order[i - 1]
            i -= 1
        order[i] = j


@compiled
def _level(
    order: Ints,
    delay: Floats,
    end: int,
    links: Ints,
    duration: Ints,
    demand: Ints,
    capacity: Ints,
    start: Ints,
    use: Ints,
    scratch: Ints,
) -> None:
    """Delay each activity by its key's share of its slack, then move each to its quietest time."""
    load, full = scratch[0], scratch[1]
    _sort(order, start)
    for sweep in range(1 + LEVELLING_PASSES):
        for place in range(len(order)):
            j = order[place if sweep % 2 else -1 - place]
            length = duration[j]
            first, last = 0, end
            for i in range(links.shape[2]):
                before, after = links[FORWARD, j, i], links[BACKWARD, j, i]
                if before < 0 and after < 0:
                    break
                if before >= 0:
                    first = max(first, start[before] + duration[before])
                if after >= 0:
                    last = min(last, start[after])
            if last - first == length:
                continue
            for t in range(start[j], start[j] + length):
                for r in range(len(capacity)):
                    use[t, r] -= demand[j, r]
            # Running totals, so that any start is judged in one subtraction.
            load[first] = full[first] = 0
            for t in range(first, last):
                shared, over = 0, 0
                for r in range(len(capacity)):
                    shared += use[t, r] * demand[j, r]
                    over += use[t, r] + demand[j, r] > capacity[r]
                load[t + 1], full[t + 1] = load[t] + shared, full[t] + over
            share = delay[j] if length else 1.0
            wish = start[j] + int(share * (last - length - start[j]) + 0.5)
            best, least = start[j], np.iinfo(np.int64).max
            for t in range(first, last - length + 1):
                if full[t + length] == full[t]:
                    cost = load[t + length] - load[t] if sweep else abs(t - wish)
                    if cost < least or (cost == least and sweep % 2 == 0):
                        best, least = t, cost
            start[j] = best
            for t in range(best, best + length):
                for r in range(len(capacity)):
                    use[t, r] += demand[j, r]


@compiled
def _close_gaps(end: int, duration: Ints, start: Ints, busy: Ints) -> None:
    """Cut out periods in which nothing runs: waiting lowers a variance and levels nothing."""
    for t in range(end + 1):
        busy[t] = 0
    for j in range(len(start)):
        for t in range(start[j], start[j] + duration[j]):
            busy[t + 1] = 1
    for t in range(end):
        busy[t + 1] += busy[t]
    for j in range(len(start)):
        start[j] = busy[start[j]]
