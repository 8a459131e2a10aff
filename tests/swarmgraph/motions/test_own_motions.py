"""A plain function as the motion, and the boundary rules."""

import networkx as nx
import numpy as np
import pytest

import swarmgraph as sg


def make(motion, **options):
    problem = sg.Problem(lambda x: -(x @ x), [0, 0], [10, 10], maximize=True)
    return sg.Swarm(problem, motion=motion, **{"size": 6, "seed": 1, "topology": "ring", **options})


def test_the_state_is_the_recorded_one_and_a_copy():
    seen = []

    def move(state, rng):
        seen.append({name: np.copy(value) for name, value in vars(state).items() if name[0] != "_"})
        assert np.array_equal(state.adjacency.toarray(), nx.to_numpy_array(state.graph))
        assert state.neighbours(0).tolist() == [1, 5]
        state.best_position[:] = state.objectives[:] = -1
        return rng.uniform(state.lower, state.upper, (6, 2)), [1, 2, 2, -1, 0, 0]

    run = make(move).run(4)
    for ours, theirs in [
        (run.positions, "position"),
        (run.velocities, "velocity"),
        (run.objectives, "objectives"),
        (run.best_positions, "best_position"),
        (run.best_objectives, "best_objectives"),
        (run.recorded, "generation"),
    ]:
        assert np.array_equal(ours[:4], [state[theirs] for state in seen])
    assert np.array_equal(run.best_objectives, np.maximum.accumulate(run.objectives))
    assert np.array_equal(run.velocities[1:], np.diff(run.positions, axis=0))
    assert run.table(4)["leader"].tolist() == [1, 2, -1, -1, 0, 0]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda state: state.position.T, r"shape \(6, 2\); it returned shape \(2, 6\)"),
        (lambda state: None, "it returned None"),
        (lambda state: state.position * [1, np.nan], "NaN for variable 2 of particle 0"),
        (lambda state: (state.position, state.velocity), "works out the velocities"),
        (lambda state: (state.position, [6] * 6), "from 0 to 5"),
        (lambda state: state.graph.add_edge(0, 3) or state.position, "only moves particles"),
    ],
)
def test_a_wrong_result_is_named_and_no_generation_is_taken(spoil, message):
    swarm = make(spoil)
    with pytest.raises(sg.InputError, match=message):
        swarm.step()
    assert (swarm.generation, swarm.recording.calls) == (0, 6)


def test_a_motion_from_a_file_is_passed_in_again(tmp_path, assert_same_run):
    (tmp_path / "own.py").write_text("def drift(state, rng): return state.position + rng.normal()")
    motion = f"{tmp_path / 'own.py'}:drift"
    first = sg.Swarm("kursawe", size=6, seed=1, motion=motion).run(2)
    with pytest.raises(sg.InputError, match="your own motion drift"):
        sg.resume(first)
    whole = sg.Swarm("kursawe", size=6, seed=1, motion=motion).run(5)
    assert_same_run(sg.resume(first, motion=motion).run(3), whole)


@pytest.mark.parametrize(
    ("boundary", "position", "velocity"),
    [("clip", [10, 0], [0, 0]), ("reflect", [7, 2], [-5, 3]), ("wrap", [3, 8], [5, -3])],
)
def test_boundary_rules(boundary, position, velocity, tmp_path):
    def move(state):
        return state.position + np.array([5, -3])

    swarm = make(move, boundary=boundary, positions=[[8, 1]])
    run = sg.resume(swarm.recording, motion=move).run(1)
    assert run.positions[1, 0].tolist() == position
    assert run.velocities[1, 0].tolist() == velocity


@pytest.mark.parametrize("boundary", ["mixed", "clip", "reflect", "wrap", "random"])
def test_no_rule_lets_a_particle_out(boundary):
    def wild(state, rng):
        return state.position + 3 * state.velocity + rng.normal(0, 1e3, state.position.shape)

    problem = sg.Problem(sum, [0.1, 2], [0.3, 2])
    positions = sg.Swarm(problem, size=50, motion=wild, boundary=boundary).run(20).positions
    assert ((positions >= problem.lower) & (positions <= problem.upper)).all()
    assert np.ptp(positions[1:, :, 0]) > 0.1
