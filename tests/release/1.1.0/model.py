"""A user's own problems, rules and motions, with which the files of this folder were written."""

import numpy as np

import swarmgraph as sg


def trade(x):
    return [np.nan if x[0] > 0.8 else x[0] + x[2], x[0] - x[1] ** 2]


def limit(x):
    return x[1] - 0.5


def awkward():
    """Invalid points, a constraint, a whole number, a maximised objective and awkward names."""
    return sg.Problem(
        trade,
        [-1, -1, 0],
        [1, 1, 3],
        constraints=limit,
        integers=["n"],
        maximize=["产量"],
        objective_names=["cost <€>", "产量"],
        variable_names=["=a", "b", "n"],
        cache=True,
    )


def profit(x):
    return 5 - x @ x


bench = sg.Problem(
    None, [20, 1], [90, 8], variable_names=["heat", "hours"], objective_names=["waste", "cost"]
)


def experiment(points):
    """The objectives and the constraint of `bench`."""
    heat, hours = np.asarray(points).T
    return np.c_[(heat - 60) ** 2 / hours, heat * hours], np.c_[hours - 7]


def rule(graph, rng):
    """Keeps each kind of attribute. It sorts the edges, so their order does not matter."""
    turn = graph.graph["turn"] = graph.graph.get("turn", 0) + 1
    graph.graph["log"] = {"last": (turn, None), "draws": [float(rng.random()), "é", True]}
    edges = sorted(graph.edges)
    graph.remove_edge(*edges[turn % len(edges)])
    graph.add_edge(*rng.choice(len(graph), 2, replace=False).tolist(), born=turn)
    for node, data in graph.nodes(data=True):
        data["trail"] = 0.5 * data.get("trail", 0.0) + data["position"]
        data["target_degree"] = 2.0 + node % 3
    graph.nodes[turn % len(graph)]["role"] = f"visited in {turn}"


def follow(state, rng):
    x, best, cost = state.position, state.best_position, state.best_costs[:, 0]
    followed = [min([i, *state.neighbours(i)], key=cost.item) for i in range(len(x))]
    r1, r2 = rng.random((2, *x.shape))
    velocity = 0.729 * state.velocity + 1.494 * (r1 * (best - x) + r2 * (best[followed] - x))
    return x + velocity, followed


def wander(state, rng):
    """Says nothing of whom it followed, and keeps its state on the graph."""
    nodes = state.graph.nodes
    for i in range(len(nodes)):
        nodes[i]["reach"] = 0.9 * nodes[i].get("reach", 1.0)
    reach = np.array([nodes[i]["reach"] for i in range(len(nodes))])
    return state.best_position + reach[:, None] * rng.normal(size=state.position.shape)


def given_again(name):
    """What `sg.resume` needs besides the run file called `name`."""
    return {
        "own-problem": {"problem": awkward()},
        "own-rule": {"topology": rule},
        "own-motion-followed": {"motion": follow},
        "own-motion": {"motion": wander},
    }.get(name, {})


def go_on(swarm, **options):
    """Take a resumed swarm further, and return its run."""
    if not swarm.problem.external:
        swarm.run(**options)
        return swarm.run(2, **options)
    for _ in range(3):
        swarm.tell(*experiment(swarm.ask()))
        if options:
            swarm.recording.save(options["checkpoint"])
    return swarm.recording


def fill_in(path):
    """Put the values of `experiment` into a table that the command ``ask`` or ``tell`` wrote."""
    import pandas as pd

    table = pd.read_csv(path, dtype={"heat": str, "hours": str})
    table[["waste", "cost"]], table[["g1"]] = experiment(table[["heat", "hours"]].map(float))
    table.to_csv(path, index=False)
