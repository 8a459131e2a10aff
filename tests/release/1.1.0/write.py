"""Write the files of this folder. Only release 1.1.0 may run this, and it has done so."""

import contextlib
import runpy
import shutil
from pathlib import Path

import networkx as nx
import numpy as np

import swarmgraph as sg
from swarmgraph import analysis, topologies

HERE = Path(__file__).absolute().parent
MODEL = runpy.run_path(str(HERE / "model.py"))
RUNS = HERE / "runs"


def new_swarm(problem, **options):
    swarm = sg.Swarm(problem, **{"size": 8, "seed": 11} | options)
    if swarm.problem.front is not None:
        # A small true front keeps the file small.
        vars(swarm.problem)["front"] = np.array(swarm.problem.front)[::100]
    return swarm


def interrupted(problem, **options):
    """A swarm that has taken 3 of its 6 generations."""
    swarm = new_swarm(problem, **options)
    swarm.run(6, callback=lambda swarm: swarm.generation == 3)
    return swarm


def swarms():
    for algorithm, problem in {
        "dmpso-sw": "zdt1:variables=3",
        "dmpso-local": "dtlz2:variables=4",
        "dmpso": "kursawe",
        "dmpso-literal": "tanaka",
        "pso": "rastrigin:variables=2",
        "fips": "sphere:variables=2",
    }.items():
        yield algorithm, interrupted(problem, algorithm=algorithm)

    sphere, pso = "sphere:variables=2", {"algorithm": "pso"}
    arrows = nx.DiGraph()
    for weight, (u, v) in enumerate(zip("abcdefghaceb", "bcdefghadgba", strict=True)):
        arrows.add_edge(u, v, weight=weight / 4)
    options = {"topology": arrows, "directed": True, "weighted": True, "boundary": "reflect"}
    yield "directed-weighted", interrupted(sphere, **pso, **options)
    graphs = [nx.cycle_graph(8), nx.star_graph(5), nx.path_graph(8)]
    nx.set_edge_attributes(graphs[2], "quiet", "kind")
    week = topologies.Schedule(graphs, every=2, repeat=True)
    yield "schedule", interrupted(sphere, **pso, topology=week)
    falling = {"topology": "random-informants", "motion": "inertia:w=0.9,w_end=0.4"}
    yield "warm-start", interrupted(sphere, positions=np.linspace([-4, 1], [3, 2], 11), **falling)
    yield "thinned", interrupted("kursawe", record_every=2)

    yield "own-problem", interrupted(MODEL["awkward"]())
    yield (
        "own-rule",
        interrupted("kursawe", topology=topologies.Custom(MODEL["rule"], start="ring")),
    )
    yield "own-motion-followed", interrupted(sphere, topology="ring", motion=MODEL["follow"])
    yield "own-motion", interrupted(sphere, topology="ring", motion=MODEL["wander"])

    swarm = new_swarm("rastrigin:variables=2", **pso, topology="ring")
    swarm.run(40, patience=6, target=0, callback=lambda swarm: swarm.generation == 3)
    yield "patience", swarm

    swarm = interrupted(sphere, **pso, topology="ring")
    swarm.graph.remove_edge(0, 1)
    swarm.graph.add_edge(2, 6, note="new")
    swarm.graph.nodes[4]["position"] = [1.0, -1.0]
    swarm.graph.nodes[5]["team"] = "red"
    swarm.graph.graph["phase"] = 2
    swarm.place(7, [0.25, 0.5])
    yield "pending-edits", swarm

    for name, told in {"waiting-first": 0, "waiting-later": 3}.items():
        swarm = new_swarm(MODEL["bench"])
        for _ in range(told):
            swarm.tell(*MODEL["experiment"](swarm.ask()))
        swarm.ask()
        yield name, swarm


def write_unfinished():
    """A checkpoint as a kill leaves it. Later saves withdraw the odd generations."""

    def copy(swarm):
        if swarm.generation == 5:
            shutil.copy(RUNS / "scratch.npz", RUNS / "unfinished.npz")

    swarm = new_swarm("kursawe", record_every=2)
    swarm.run(9, callback=copy, checkpoint=RUNS / "scratch.npz", checkpoint_seconds=0)
    (RUNS / "scratch.npz").unlink()


def write_asked():
    command = runpy.run_path(str(HERE.parent / "surface.py"))["command"]
    with contextlib.chdir(HERE):
        command("ask", "model.py:bench", "--size", 6, "--seed", 11, "--out", "asked")
        for generation in range(2):
            MODEL["fill_in"](f"asked/ask-{generation}.csv")
            command("tell", "asked")


def built_in(**changes):
    settings = {"topologies": ["dmpso-sw", "ring"], "seeds": 2, "size": 12, "generations": 3}
    return analysis.compare(["kursawe", "sphere"], **settings | changes)


def own(**changes):
    """A maximised problem, a target, an own rule, a varied parameter and a further metric."""
    settings = {
        "algorithms": "pso",
        "topologies": {"=ring, é": "ring", "NA": MODEL["rule"]},
        "parameters": {"k": [2, 4]},
        "baseline": "NA",
        "target": 4.995,
        "extra": "modularity",
        "seeds": 2,
        "size": 12,
        "generations": 3,
    }
    problem = sg.Problem(MODEL["profit"], [-1, -1], [1, 1], maximize=True)
    return analysis.compare({"007": problem}, **settings | changes)


if __name__ == "__main__":
    assert sg.__version__ == "1.1.0"
    RUNS.mkdir()
    for name, swarm in swarms():
        swarm.recording.save(RUNS / f"{name}.npz")
    write_unfinished()
    write_asked()
    for study in (built_in, own):
        folder = HERE / "comparisons" / study.__name__
        study(out=folder)
        for figure in folder.glob("*.png"):
            figure.unlink()
