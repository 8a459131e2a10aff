"""A project to be scheduled, the reasons why one cannot be, and the check of a schedule.

The check follows the definition of the problem, and shares no code with the decoder.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from statistics import pvariance

from swarmgraph._base import InputError, Ints

MAX_ACTIVITIES = 2_000
MAX_RESOURCES = 100
MAX_PERIODS = 100_000
MAX_DEMAND = 1_000_000


@dataclass(frozen=True, eq=False)
class Project:
    """n activities and r renewable resources, numbered from 0 here and from 1 in files."""

    name: str
    duration: Ints  # (n,)
    demand: Ints  # (n, r)
    capacity: Ints  # (r,)
    successors: tuple[tuple[int, ...], ...]


def require_schedulable(project: Project, path: str) -> None:
    """Raise an error that names the activity at fault, unless a schedule exists."""
    for j, (duration, demand) in enumerate(zip(project.duration, project.demand, strict=True)):
        for r, (needed, available) in enumerate(zip(demand, project.capacity, strict=True)):
            if duration and needed > available:
                raise InputError(
                    f"{path}: activity {j + 1} demands {needed} of resource {r + 1}, "
                    f"whose capacity is {available}"
                )
    try:
        TopologicalSorter(dict(enumerate(project.successors))).prepare()
    except CycleError as error:
        cycle = " -> ".join(str(j + 1) for j in reversed(error.args[1]))
        raise InputError(f"{path}: the precedences form a cycle: activity {cycle}") from None
    if not project.duration.any():
        raise InputError(f"{path}: no activity takes any time")
    for what, value, limit in (
        ("number of activities", len(project.duration), MAX_ACTIVITIES),
        ("number of resources", len(project.capacity), MAX_RESOURCES),
        ("sum of the durations", project.duration.sum(), MAX_PERIODS),
        ("largest demand", project.demand.max(initial=0), MAX_DEMAND),
    ):
        if value > limit:
            raise InputError(f"{path}: the {what} is {value:,}, and the limit is {limit:,}")


def check_schedule(project: Project, schedule: Iterable[int]) -> dict[str, float]:
    """The objectives of the start times in `schedule`, or an error that names a broken rule."""
    durations, demands = project.duration.tolist(), project.demand.tolist()
    if not isinstance(schedule, Iterable):
        raise InputError(f"expected a list of start times, got {schedule!r}")
    starts = list(schedule)
    if len(starts) != len(durations):
        raise InputError(f"expected {len(durations)} start times, got {len(starts)}")
    for activity, start in enumerate(starts, 1):
        if not isinstance(start, Real) or not 0 <= start <= MAX_PERIODS or start % 1:
            raise InputError(
                f"activity {activity} must start at a whole number from 0 to {MAX_PERIODS:,}, "
                f"got {start}"
            )
    spans = [range(int(s), int(s) + d) for s, d in zip(starts, durations, strict=True)]
    for j, successors in enumerate(project.successors):
        for k in successors:
            if spans[k].start < spans[j].stop:
                raise InputError(
                    f"activity {k + 1} starts at {spans[k].start}, before its predecessor "
                    f"{j + 1} ends at {spans[j].stop}"
                )
    makespan = max(span.stop for span in spans)
    variance = 0.0
    for r, capacity in enumerate(project.capacity.tolist()):
        profile = [0] * makespan
        for span, demand in zip(spans, demands, strict=True):
            for period in span:
                profile[period] += demand[r]
        if max(profile) > capacity:
            raise InputError(
                f"{max(profile)} of resource {r + 1} is in use at time "
                f"{profile.index(max(profile))}, and its capacity is {capacity}"
            )
        variance += pvariance(profile)
    return {"makespan": float(makespan), "resource_variance": variance}
