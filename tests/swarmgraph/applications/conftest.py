from types import SimpleNamespace

import numpy as np
import pytest


def patterson(durations, demands, capacities, successors):
    rows = [[len(durations), len(capacities)], capacities]
    for duration, demand, after in zip(durations, demands, successors, strict=True):
        rows.append([duration, *demand, len(after), *after])
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def solomon(rows, capacity=10, vehicles=25):
    """`rows` are x, y, demand, ready time, due date and service time, the depot first."""
    head = (
        f"TOWN\n\nVEHICLE\nNUMBER     CAPACITY\n  {vehicles}   {capacity}\n\nCUSTOMER\n"
        "CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME\n\n"
    )
    return head + "".join(f"  {i}  {'  '.join(map(str, row))}\n" for i, row in enumerate(rows))


def random_project(seed, count, resources=3, largest=6):
    """Numbered in no order of precedence, with some activities of no length."""
    rng = np.random.default_rng(seed)
    rank = rng.permutation(count)
    linked = (rank[:, None] < rank) & (rng.random((count, count)) < 2 / count)
    durations = [3, *rng.integers(0, 6, count - 1)]
    capacities = rng.integers(largest, 2 * largest, resources).tolist()
    demands = rng.integers(0, largest + 1, (count, resources)).tolist()
    return durations, demands, capacities, [np.flatnonzero(row) + 1 for row in linked]


def random_town(seed, count):
    rng = np.random.default_rng(seed)
    rows = [(10, 10, 0, 0, 150, 0)]
    for _ in range(count):
        ready = rng.integers(0, 80)
        x, y = rng.integers(0, 200, 2) / 10
        rows.append((x, y, rng.integers(0, 6), ready, ready + rng.integers(15, 45), 2))
    return rows


@pytest.fixture
def make(tmp_path):
    """Makers of instances' texts, and `file`, which saves one."""

    def file(text, name="instance.txt"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return SimpleNamespace(
        file=file,
        patterson=patterson,
        solomon=solomon,
        random_project=random_project,
        random_town=random_town,
    )


@pytest.fixture(params=["project", "town"])
def instance(request, make):
    """A small file of each application."""
    if request.param == "project":
        return make.file(patterson(*random_project(1, 14)), "project.rcp")
    return make.file(solomon(random_town(1, 14)), "town.txt")
