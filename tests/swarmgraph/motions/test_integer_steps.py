"""A particle does not spend its move on whole numbers that it already knows."""

import numpy as np

from swarmgraph._base import Network, Points
from swarmgraph.motions._base import MotionInput
from swarmgraph.motions._boundaries import keep_in_bounds
from swarmgraph.motions._integers import distinct_bests

SIZE = 400
# A yes or no, a count from 3 to 40, a fixed whole number, and a continuous variable.
LOWER, UPPER = np.array([[-0.5, 2.5, 7, 0], [1.5, 40.5, 7, 1]])


def test_only_particles_on_known_points_move_on():
    own = np.tile([[0, 3, 7, 0.25], [1, 40, 7, 0.5]], (SIZE // 2, 1))
    kind, leader = np.arange(SIZE) // 80, np.arange(SIZE) ^ 1
    # At their own best, at the leader's, elsewhere, placed by the user, and with no leader.
    goal = np.where(np.isin(kind, [1, 4])[:, None], own[leader], own)
    goal += [0.3, -0.3, 0, 0]
    goal[kind == 2, 3] = 0.75
    leader[kind == 4] = -1
    bests = Points(own, np.zeros((SIZE, 1)), np.zeros(SIZE))
    state = MotionInput(Network(SIZE, np.arange(0)), own, 0 * own, bests, kind == 3, LOWER, UPPER)
    state = state._replace(integers=np.array([True, True, True, False]))

    moved = keep_in_bounds(state, own, goal, leader, np.random.default_rng(1)).position
    assert np.array_equal(moved[kind > 1], goal[kind > 1])
    assert np.array_equal(moved[:, 2:], goal[:, 2:])
    steps = np.abs(moved - np.rint(goal))[kind < 2, :2]
    assert steps.any(axis=1).all()
    assert set(steps.flat) <= set(range(11))
    assert steps.max() > 3
    assert ((moved >= LOWER) & (moved <= UPPER)).all()


def test_the_personal_bests_are_the_best_distinct_points():
    def points(*values):
        x = np.array(values, dtype=float)[:, None]
        return Points(x, x, np.maximum(1 - x[:, 0], 0))  # 0 is infeasible

    old, current = points(1, 4, 3, 9, 8), points(2, 1, 0, 5, 7)
    own_choice = points(1, 1, 3, 5, 7)
    bests = distinct_bests(own_choice, old, current, np.random.default_rng(1))
    assert sorted(bests.position[:, 0]) == [1, 2, 3, 4, 5]
    assert bests.position[2:4, 0].tolist() == [3, 5]
    assert np.array_equal(bests.costs, bests.position)
