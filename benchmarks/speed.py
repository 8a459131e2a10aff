"""The swarm's speed beside its peers, and how it scales. Run it on a quiet machine.

Every optimiser calls the same vectorised NumPy objective. Contenders take turns, and each figure
is the median of the rounds. Needs the bench extra.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from _peers import PEERS, SIZE, Counted
from _report import table

import swarmgraph as sg

BUDGET = 25_000
STEPS = BUDGET // SIZE - 1


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(contenders, rounds):
    """The median seconds of each function of a seed, after one untimed round."""
    times = [[seconds(partial(work, seed)) for work in contenders] for seed in range(rounds + 1)]
    return [median(column) for column in zip(*times[1:], strict=True)]


def ours(name, seed, **options):
    sg.Swarm(name, seed=seed, **options).run(STEPS)


def peer(label, name, seed):
    PEERS[label][1](Counted(name), seed, BUDGET)


def pygmo_nsga2(name, seed):
    import pygmo

    problem = sg.problems.get(name)
    objectives = Counted(name).objectives

    class Wrapped:
        def get_bounds(self):
            return problem.lower, problem.upper

        def get_nobj(self):
            return objectives

        def fitness(self, x):
            return self.batch_fitness(x)

        def batch_fitness(self, x):
            return problem.evaluate(x.reshape(-1, problem.dimensions))[0].ravel()

    algorithm, batch = pygmo.nsga2(gen=STEPS, seed=seed), pygmo.bfe(pygmo.member_bfe())
    algorithm.set_bfe(batch)
    population = pygmo.population(Wrapped(), SIZE, b=batch, seed=seed)
    population = pygmo.algorithm(algorithm).evolve(population)
    if (calls := population.problem.get_fevals()) != BUDGET:
        raise RuntimeError(f"unfair run: {calls} evaluations")


def against_peers(rounds):
    rows = []
    for algorithm, name in [
        *(("dmpso-sw", name) for name in ("kursawe", "zdt1", "dtlz2")),
        ("dmpso", "kursawe"),
    ]:
        contenders = [
            partial(ours, name, algorithm=algorithm),
            partial(peer, "NSGA-II", name),
            partial(peer, "SMPSO", name),
            partial(pygmo_nsga2, name),
        ]
        own, *others = side_by_side(contenders, rounds)
        cells = [f"{other:.2f} s ({other / own:.2f}×)" for other in others]
        rows.append((f"`{algorithm}` on {name}", f"{own:.3f} s", *cells))
    header = ("25,000 evaluations", "Ours", "pymoo NSGA-II", "jMetalPy SMPSO", "pygmo NSGA-II")
    return table(header, rows)


def live_graph(rounds):
    def stepped(name, algorithm, look, seed):
        swarm = sg.Swarm(name, algorithm=algorithm, seed=seed)
        for _ in range(STEPS):
            swarm.step()
            if look:
                swarm.graph.number_of_nodes()

    rows = []
    for algorithm, name in [("dmpso-sw", "kursawe"), ("dmpso-sw", "zdt1"), ("dmpso", "kursawe")]:
        works = [partial(stepped, name, algorithm, look) for look in (False, True)]
        plain, looked = side_by_side(works, 3 * rounds)
        rows.append((f"`{algorithm}` on {name}", plain, looked, looked / plain))
    return table(("Reading `swarm.graph`", "Never (s)", "Every step (s)", "Ratio"), rows)


def measure_here(name, size, generations):
    """Seconds, the process's peak MB, and that peak before the run."""

    def peak():
        # On Linux ru_maxrss starts from the parent's size, and this figure does not.
        if (status := Path("/proc/self/status")).exists():
            return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6

    sg.Swarm(name, size=10, seed=1).run(2)
    before = peak()
    return seconds(lambda: sg.Swarm(name, size=size, seed=1).run(generations)), peak(), before


def scaling(rounds):
    def fresh(*case):
        command = [sys.executable, __file__, "--measure", json.dumps(case)]
        runs = [json.loads(subprocess.check_output(command)) for _ in range(min(rounds, 3))]
        return map(median, zip(*runs, strict=True))

    rows = []
    for name, small, large in [
        ("kursawe", (1_000, 100), (10_000, 100)),
        ("zdt1", (1_000, 100), (10_000, 100)),
        ("dtlz2", (1_000, 100), (10_000, 100)),
        ("kursawe", (100, 2_000), (100, 20_000)),
    ]:
        (t0, m0, idle0), (t1, m1, idle1) = fresh(name, *small), fresh(name, *large)
        rows.append(
            (
                "{}, {:,} × {:,} to {:,} × {:,}".format(name, *small, *large),
                f"{t0:.2f} to {t1:.2f} s ({t1 / t0:.1f}×)",
                f"{m0:.0f} to {m1:.0f} MB",
                f"{(m1 - idle1) / (m0 - idle0):.1f}×",
            )
        )
    return table(("Particles × generations", "Time", "Peak memory", "Above idle"), rows)


STAGES = """
import time
marks = [("", time.perf_counter())]
def done(name): marks.append((name, time.perf_counter()))
import swarmgraph as sg, pandas, matplotlib.figure, scipy.sparse
from swarmgraph import analysis
done("importing NumPy, NetworkX, SciPy, pandas and Matplotlib")
run = sg.Swarm("kursawe", seed=1).run(250); done("the search")
run.save("run.npz"); done("run.npz")
analysis.export_metrics(run, "metrics.csv"); done("metrics.csv")
analysis.export_front(run, "front.csv"); analysis.export(run, "final.graphml", generation=-1)
done("front.csv and final.graphml")
analysis.report(run, "report.png"); done("report.png")
analysis.animate(run, "topology.gif"); done("topology.gif")
import json; print(json.dumps({b[0]: b[1] - a[1] for a, b in zip(marks, marks[1:])}))
"""


def command_line(rounds):
    # An installed package has its bytecode.
    env = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as folder:

        def python(*words):
            return subprocess.check_output([sys.executable, *words], cwd=folder, env=env)

        commands = {
            "`swarmgraph --help`": ("-m", "swarmgraph", "--help"),
            "Importing NumPy and NetworkX": ("-c", "import numpy, networkx"),
            "`swarmgraph run kursawe`": ("-m", "swarmgraph", "run", "kursawe", "--seed", "1"),
        }
        works = [lambda _, words=words: python(*words) for words in commands.values()]
        rows = list(zip(commands, side_by_side(works, rounds), strict=True))
        stages = [json.loads(python("-c", STAGES)) for _ in range(min(rounds, 3))]
    rows += [(f"of which {name}", median(s[name] for s in stages)) for name in stages[0]]
    return table(("Command", "Seconds"), [(name, f"{value:.2f}") for name, value in rows])


def file_sizes(_):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for algorithm in ("dmpso-sw", "dmpso"):
            path = Path(folder, "run.npz")
            sg.Swarm("kursawe", algorithm=algorithm, seed=1).run(2_000).save(path)
            rows.append((f"`{algorithm}`", path.stat().st_size / 1e6))
    return table(("run.npz of 100 × 2,000 on kursawe", "MB"), rows)


def main():
    parts = {f.__name__: f for f in (against_peers, live_graph, scaling, command_line, file_sizes)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--measure", type=json.loads, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        print(json.dumps(measure_here(*args.measure)))
        return
    for name in args.only:
        print(parts[name](args.rounds), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
