"""Programs written against each release. ``workload.py VERSION`` runs those of one.

It prints a digest of each result, as JSON, under that release or any later one. It uses public
names alone, and leaves out the results that a later release has corrected.
"""

import gc
import hashlib
import itertools
import json
import runpy
import shutil
import sys
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import swarmgraph as sg
from swarmgraph import analysis, indicators, topologies

HERE = Path(__file__).absolute().parent
# Release 1.0.0 cannot make all the problems of this model.
MODEL = runpy.run_path(str(HERE / "1.1.0" / "model.py")) if sys.argv[1:] != ["1.0.0"] else {}
command = runpy.run_path(str(HERE / "surface.py"))["command"]

STATE = "position velocity objectives best_position best_objectives crowding target_degree"
COLUMNS = ["edges", "mean_degree", "clustering", "path_length", "hypervolume", "igd_plus"]


# Release 1.0.0


def contents_1_0(run):
    graphs = [run.graph(generation) for generation in run.recorded]
    return {
        "settings": run.settings,
        "counts": [run.recorded, run.evaluations, run.invalid_evaluations, run.feasible],
        "front": [run.front, run.solutions, run.violations],
        "edges": [list(graph.edges(data="discrepancy")) for graph in graphs],
        "labels": list(graphs[-1].nodes(data="label")),
        **{
            name: [np.array([v for _, v in graph.nodes(data=name)]) for graph in graphs]
            for name in STATE.split()
        },
    }


def rule(graph, rng):
    graph.graph["turn"] = graph.graph.get("turn", 0) + 1
    graph.remove_edge(*list(graph.edges)[graph.graph["turn"]])
    graph.add_edge(*rng.choice(len(graph), 2, replace=False).tolist())


def edit(swarm):
    graph = swarm.graph
    graph.remove_edges_from(list(graph.edges(swarm.generation)))
    graph.nodes[2]["position"] = swarm.problem.upper


def own(x):
    return [np.nan if x[0] > 0.8 else x[0], x[0] - x[1] ** 2]


def seeded_runs_1_0():
    for algorithm in ("dmpso-sw", "dmpso", "dmpso-literal"):
        for problem in ("kursawe", "zdt1", "dtlz2", "rastrigin", "tanaka"):
            swarm = sg.Swarm(problem, algorithm=algorithm, size=24, seed=5, record_every=10)
            yield f"{algorithm} on {problem}", swarm.run(30)
        mine = sg.Problem(own, -1, 1, dimensions=2, constraints=lambda x: x[1], maximize=["f2"])
        yield f"{algorithm} on own", sg.Swarm(mine, algorithm=algorithm, size=9, seed=2).run(9)
        swarm = sg.Swarm("kursawe", algorithm=algorithm, size=12, seed=1)
        yield f"{algorithm} edited", swarm.run(6, callback=edit)
        swarm = sg.Swarm("zdt1", algorithm=algorithm, seed=1, record_every=0)
        yield f"{algorithm} at full size", swarm.run(evaluations=8000)
    yield "a sparse start", sg.Swarm("kursawe", size=400, seed=1, record_every=0).run(3)
    names = "random-rewire nearest complete ring von-neumann star random watts-strogatz empty"
    others = [nx.florentine_families_graph(), rule, topologies.DMPSO(start="barabasi-albert")]
    for number, topology in enumerate([*names.split(), *others]):
        for motion in ("hybrid:memory=neighbours", "fully-informed", "best-neighbour"):
            for problem in ("kursawe", "sphere:variables=3"):
                options = {"topology": topology, "motion": motion, "record_every": 0}
                run = sg.Swarm(problem, size=15, seed=3, **options).run(8)
                yield f"topology {number} with {motion} on {problem}", run


def measures_1_0():
    run = sg.Swarm("zdt1:variables=3", size=20, seed=4).run(12)
    graph, front = run.graph(), run.front
    yield "metrics", analysis.metrics(run)[COLUMNS].to_numpy().tolist()
    yield "one generation", analysis.metrics(run, generations=5)["generation"].tolist()
    yield "measure", [analysis.measure(graph)[name] for name in COLUMNS[:4]]
    yield "lifetimes", analysis.edge_lifetimes(run).to_csv()
    yield "degrees", analysis.degree_distribution(run).to_csv()
    yield "diversity", np.asarray(analysis.interaction_diversity(run)).tolist()
    yield "indicators", [indicators.hypervolume(front, [2, 9]), indicators.spacing(front)]
    flags = "--size 9 --seed 2 --topology ring:k=4 --archive hypervolume:capacity=5 --grid 4"
    command(*f"run kursawe {flags} --evaluations 50 --out out --no-pictures".split())
    command("resume", "out", "--generations", "2", "--no-pictures")
    yield "command", sg.load("out")
    yield "front of the command", Path("out/front.csv").read_text("utf-8-sig")


def stored_1_0():
    for path in sorted(HERE.glob("run-v1-*.npz")):
        yield f"opened {path.name}", sg.load(path)
        yield f"resumed {path.name}", sg.resume(path).run()


# Release 1.1.0

ALGORITHMS = ["dmpso-sw", "dmpso-local", "dmpso", "dmpso-literal", "pso", "fips"]
FIXED = "complete ring von-neumann moore four-clusters star random watts-strogatz barabasi-albert"
CHANGING = (
    "dmpso-sw dmpso-local dmpso-local:blind=true dmpso:threshold=swarm dmpso-literal nearest "
    "nearest:space=objective random-rewire random-rewire:triangles=true random-informants "
    "growing-ring:generations=8"
)
MOTIONS = (
    "hybrid local inertia inertia:w=0.9,w_end=0.4,v_max=0.2,v_start=0.1 constriction "
    "best-neighbour fully-informed fips"
)
ON_REQUEST = (
    "algebraic_connectivity communities modularity spreading_time interaction_diversity origins "
    "takeover improvements via_edges via_archive via_short_edges via_long_edges via_old_edges "
    "via_new_edges long_edges new_edges"
)


def contents_1_1(run):
    described = "directed weighted calls stop_reason labels lower upper integers variable_names"
    found = {name: getattr(run, name) for name in described.split()}
    if not run.recorded:
        return found | {"settings": run.settings, "evaluations": run.evaluations}
    graphs = [run.graph(generation) for generation in run.recorded]
    found |= {
        "settings": run.settings,
        "counts": [run.recorded, run.evaluations, run.invalid_evaluations, run.feasible],
        "objectives": [run.objective_names, run.signs, run.objectives, run.best_objectives],
        "archives": [*map(run.archive, run.recorded), run.violations],
        "edges": [list(graph.edges(data=True)) for graph in graphs],
        "last nodes": list(graphs[-1].nodes(data=True)),
        "graph attributes": [graph.graph for graph in graphs],
    }
    return found | {"table": run.table()}


def short_run(problem, generations=10, callback=None, **options):
    options = {"size": 14, "seed": 3, "record_every": 5} | options
    return sg.Swarm(problem, **options).run(generations, callback=callback)


def weighted_graph(directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    for u, step in itertools.product(range(14), (1, 3, 8)):
        graph.add_edge(u, (u + step) % 14, weight=(u * step) % 5 / 2)
    return graph


def meddle(swarm):
    graph, turn = swarm.graph, swarm.generation
    graph.remove_edges_from(sorted(graph.edges(turn)))
    graph.add_edge(turn, turn + 3, turn=turn)
    graph.nodes[2]["position"] = swarm.problem.upper
    graph.nodes[1]["velocity"] = np.zeros(swarm.problem.dimensions)
    swarm.place(0, swarm.problem.lower)


def own_problems():
    def bowl(x):
        return ((x - 0.3) ** 2).sum(axis=-1)

    box = {"lower": -3, "upper": 3, "dimensions": 3}
    yield "an awkward problem", MODEL["awkward"]()
    yield "whole numbers", sg.Problem(bowl, **box, integers=True, vectorized=True)
    yield "a maximum", sg.Problem(bowl, **box, maximize=True)
    yield "a constraint", sg.Problem(bowl, **box, constraints=lambda x: 2 - x[0])
    yield "an equality", sg.Problem(bowl, **box, equalities=lambda x: x[0] + x[1] ** 2 - 1)
    yield "holes", sg.Problem(lambda x: np.nan if abs(x[0]) < 0.1 else bowl(x), **box)


def algorithms_1_1():
    for algorithm in ALGORITHMS:
        built_in = ["kursawe", "zdt1", "dtlz2", "rastrigin", "tanaka"]
        for name, problem in [*zip(built_in, built_in, strict=True), *own_problems()]:
            yield f"{algorithm} on {name}", short_run(problem, 20, algorithm=algorithm)
        run = short_run("zdt1", 40, algorithm=algorithm, size=100, record_every=0)
        yield f"{algorithm} at full size", run
        yield f"{algorithm} resumed", sg.resume(run).run(3)
        for problem in ("kursawe", "schwefel:variables=3"):
            name, options = f"{algorithm} on {problem}", {"algorithm": algorithm}
            for boundary in ("clip", "reflect", "wrap", "random"):
                yield f"{name} with {boundary}", short_run(problem, **options, boundary=boundary)
            for count in (3, 20):
                known = np.linspace([-4, 1, 0], [3, 2, -1], count)
                yield f"{name} from {count} points", short_run(problem, **options, positions=known)
            yield f"{name} edited", short_run(problem, callback=meddle, **options)
        swarm = sg.Swarm(MODEL["bench"], algorithm=algorithm, size=9, seed=2)
        yield f"{algorithm} told", MODEL["go_on"](swarm)
        swarm = sg.Swarm("sphere:variables=2", algorithm=algorithm, size=9, seed=2, record_every=0)
        yield f"{algorithm} to a target", swarm.run(60, target=0.01)
        yield f"{algorithm} with patience", swarm.run(60, patience=3)


def parts_1_1():
    week = topologies.Schedule([weighted_graph(False), nx.star_graph(9)], every=2, repeat=True)
    rules = {name: name for name in [*FIXED.split(), "empty", *CHANGING.split()]}
    rules |= {"a schedule": week, "an own rule": topologies.Custom(MODEL["rule"], start="ring:k=4")}
    motions = {name: name for name in MOTIONS.split()}
    motions |= {name: MODEL[name] for name in ("follow", "wander")}
    for problem in ("kursawe", "sphere:variables=3"):
        for (name, topology), motion in itertools.product(rules.items(), ("local", "inertia")):
            run = short_run(problem, topology=topology, motion=motion)
            yield f"{name} with {motion} on {problem}", run
        for name, motion in motions.items():
            yield f"dmpso-sw with {name} on {problem}", short_run(problem, motion=motion)
            for directed, weighted in itertools.product((False, True), repeat=2):
                options = {"directed": directed, "weighted": weighted}
                run = short_run(
                    problem, topology=weighted_graph(directed), motion=motion, **options
                )
                yield f"a graph with {name} on {problem}, {options}", run
        for name in ("nearest", "ring", "a schedule", "an own rule"):
            run = short_run(problem, topology=rules[name], directed=True, weighted=True)
            yield f"{name}, directed and weighted, on {problem}", run
    for archive in ("hypervolume:capacity=5", "dominance-degree:capacity=5,alpha=initial"):
        for problem in ("kursawe", "dtlz2"):
            yield f"{archive} on {problem}", short_run(problem, archive=archive, grid=4)


def textbook_1_1():
    """Long runs with one objective on fixed graphs, which the kernels take over most fully."""
    for topology, motion in itertools.product(
        ["complete", "ring", "von-neumann", "star", "empty"], ["inertia", "constriction:v_max=0.3"]
    ):
        options = {"algorithm": "pso", "topology": topology, "motion": motion, "record_every": 50}
        for problem in ("rastrigin", "schwefel"):
            run = short_run(problem, 150, size=30, **options)
            yield f"long {motion} on {topology} and {problem}", run


def motion_state_1_1():
    arrays = "position velocity best_position objectives best_objectives costs best_costs"
    names = f"{arrays} violation best_violation lower upper generation".split()
    seen = []

    def look(state):
        seen.append({name: getattr(state, name) for name in names})
        seen.append([state.adjacency.toarray(), state.neighbours(3), sorted(state.graph.edges)])
        return state.position[::-1]

    problem = MODEL["awkward"]()
    short_run(problem, 2, motion=look, topology=weighted_graph(True), directed=True, weighted=True)
    yield "what a motion sees", seen
    names = "lower upper integers variable_names name dimensions external"
    yield "a problem", {name: getattr(problem, name) for name in names.split()}


def exported(source, folder, **options):
    """The bytes of each file of each format."""
    folder = Path(folder)
    folder.mkdir()
    for suffix in ("graphml", "gexf", "gml", "json", "cyjs", "csv"):
        analysis.export(source, folder / f"graph.{suffix}", **options)
    return files_in(folder)


def files_in(folder, pattern="*"):
    version = sg.__version__.encode()
    return {path.name: path.read_bytes().replace(version, b"") for path in folder.glob(pattern)}


def verdict_of(source):
    found = analysis.verdict(source)
    return [found.small_world, found.generations, found.reason, found.largest is None]


def measures_1_1():
    arrows = {"topology": weighted_graph(True), "directed": True, "weighted": True}
    for name, (problem, options) in {
        "default": ("kursawe", {"size": 40}),
        "local": ("zdt1:variables=3", {"algorithm": "dmpso-local", "size": 20}),
        "paper": ("tanaka", {"algorithm": "dmpso"}),
        "ring": ("sphere:variables=3", {"algorithm": "pso", "topology": "ring"}),
        "arrows": ("rastrigin:variables=3", {"algorithm": "fips", **arrows}),
    }.items():
        run = short_run(problem, 8, record_every=1, **options)
        yield f"metrics of {name}", analysis.metrics(run)
        yield f"further metrics of {name}", analysis.metrics(run, columns=ON_REQUEST.split())
        yield f"measure of {name}", dict(analysis.measure(run.graph(4)))
        yield f"verdicts of {name}", [verdict_of(run), verdict_of(run.graph())]
        functions = (
            "lineage takeover improvements communities degree_distribution edge_lifetimes "
            "spreading_time following interaction_diversity"
        )
        for function in functions.split():
            yield f"{function} of {name}", getattr(analysis, function)(run)
        yield f"export of {name}", exported(run, name)
        analysis.export_front(run, Path(name, "front.csv"))
        yield f"exported front of {name}", files_in(Path(name), "front.csv")
        options = {"generations": "2:8:3", "measures": "all"}
        yield f"export of {name} with measures", exported(run, f"{name}-measures", **options)
    yield "export of an own rule", exported(short_run("kursawe", topology=MODEL["rule"]), "rule")
    yield "export of awkward names", exported(short_run(MODEL["awkward"]()), "awkward")
    yield "export of a graph", exported(nx.karate_club_graph(), "karate")
    graphs = [nx.path_graph("abcde"), nx.cycle_graph("bcdf"), nx.complete_graph("abf")]
    yield "export of graphs", exported(graphs, "graphs")
    yield "metrics of graphs", analysis.metrics(graphs)
    yield "metrics of a thinned run", analysis.metrics(short_run("kursawe", 12))


def stored_1_1():
    folder = Path(shutil.copytree(HERE / "1.1.0", "stored"))
    cut = (folder / "runs" / "unfinished.npz").read_bytes()[:-100]
    (folder / "runs" / "cut-in-a-save.npz").write_bytes(cut)
    for path in sorted(folder.glob("runs/*.npz")):
        run = sg.load(path)
        yield f"opened {path.name}", run
        if run.recorded:
            yield f"metrics of {path.name}", analysis.metrics(run)
        if path.stem in ALGORITHMS:
            yield f"lineage of {path.name}", analysis.lineage(run)
            yield f"improvements of {path.name}", analysis.improvements(run)
        swarm = sg.resume(path, **MODEL["given_again"](path.stem))
        yield f"resumed {path.name}", MODEL["go_on"](swarm, checkpoint=path)
        yield f"checkpoint of {path.name}", sg.load(path)
    for generation in (2, 3):
        MODEL["fill_in"](folder / "asked" / f"ask-{generation}.csv")
        command("tell", folder / "asked")
    yield "told by the command", sg.load(folder / "asked")
    yield "tables of the command", files_in(folder / "asked", "*.csv")


PROGRAMS = {
    "1.0.0": (contents_1_0, [seeded_runs_1_0, measures_1_0, stored_1_0]),
    "1.1.0": (
        contents_1_1,
        [textbook_1_1, algorithms_1_1, parts_1_1, motion_state_1_1, measures_1_1, stored_1_1],
    ),
}


def plain(value):
    """What JSON cannot write, as something that it can, with every bit."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, pd.Series):
        return [value.index.tolist(), value.tolist()]
    if value is pd.NA:
        return None
    if isinstance(value, nx.Graph):
        return [list(value.nodes(data=True)), list(value.edges(data=True))]
    if isinstance(value, bytes):
        return value.hex()
    raise TypeError(f"cannot digest {value!r}")


def digests(name, value, contents):
    """A digest of each field or column, so that a difference is named and new ones may come."""
    if isinstance(value, sg.Run):
        value = contents(value)
    if isinstance(value, dict | pd.DataFrame):
        for key, item in value.items():
            yield from digests(f"{name}: {key}", item, contents)
    else:
        text = json.dumps(value, default=plain, sort_keys=True)
        yield name, hashlib.sha256(text.encode()).hexdigest()[:16]


def kernels_used():
    """The functions of swarmgraph that Numba has run in this process."""
    if "numba" not in sys.modules:
        return []
    from numba.core.dispatcher import Dispatcher

    used = (found for found in gc.get_objects() if type(found) in Dispatcher.__subclasses__())
    return sorted(
        kernel.__name__
        for kernel in used
        if kernel.signatures and kernel.__module__.startswith("swarmgraph")
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    contents, programs = PROGRAMS[sys.argv[1]]
    results, kernels = {}, []
    for program in programs:
        for name, value in program():
            results.update(digests(name, value, contents))
        kernels.append(kernels_used())
    json.dump({"file": sg.__file__, "kernels": kernels, "results": results}, sys.stdout)
