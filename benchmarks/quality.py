"""Front quality of the default swarm beside NSGA-II, SMS-EMOA and SMPSO.

Prints the median IGD+ (objectives scaled to the true front's range) on every built-in problem
with more than one objective, and whether each target is met. Needs the bench extra.
"""

import argparse
from statistics import geometric_mean, median
from textwrap import fill

import numpy as np
from _peers import SIZE, Counted, library, run_ours, run_peer
from _report import table, write_section
from joblib import Parallel, delayed

from swarmgraph.indicators import igd_plus
from swarmgraph.problems._catalog import PROBLEMS

PEERS = ("NSGA-II", "SMS-EMOA", "SMPSO")
OURS, NO_EDGES = "swarmgraph", "no edges"
CONTROL_PROBLEM = "zdt1-shifted"


def one_run(solver, name, seed, args):
    if solver in PEERS:
        return run_peer(solver, name, seed, args.evaluations, fresh=args.fresh)
    return run_ours(name, seed, args.evaluations, topology="empty" if solver == NO_EDGES else None)


def median_igd(results, truth):
    # A run with no feasible point ranks last.
    return median(igd_plus(r.front, truth, scale=True) if len(r.front) else np.inf for r in results)


def ratio_to_best(row):
    return row[OURS] / min(row[peer] for peer in PEERS)


def targets(scores):
    """Rows of (target, measured, met) from {problem: {solver: median IGD+}}."""
    wins = sum(row[OURS] < row["NSGA-II"] for row in scores.values())
    ratios = {name: ratio_to_best(row) for name, row in scores.items()}
    mean, worst = geometric_mean(ratios.values()), max(ratios, key=ratios.get)
    rows = [
        ("Better than NSGA-II on 80%", f"{wins} of {len(scores)}", wins >= 0.8 * len(scores)),
        ("Geometric mean ratio to the best peer at most 1", f"{mean:.3f}", mean <= 1),
        ("No ratio above 2", f"{ratios[worst]:.2f} ({worst})", ratios[worst] <= 2),
    ]
    if control := scores.get(CONTROL_PROBLEM):
        loss = control[NO_EDGES] / control[OURS]
        rows.append((f"No edges: {CONTROL_PROBLEM} 10 times worse", f"{loss:.1f}", loss >= 10))
    return [(target, measured, "yes" if met else "**no**") for target, measured, met in rows]


def main():
    every = [name for name in PROBLEMS.factories if Counted(name).objectives > 1]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", default=every, choices=every, metavar="NAME")
    parser.add_argument("--seeds", type=int, default=11)
    parser.add_argument("--evaluations", type=int, default=25_000)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--fresh", action="store_true", help="run the peers again")
    parser.add_argument("--write", action="store_true", help="put the tables in docs/quality.md")
    args = parser.parse_args()

    solvers = (OURS, *PEERS, NO_EDGES)
    scores, runs = {}, {solver: [] for solver in solvers}
    with Parallel(args.jobs) as parallel:
        for name in args.problems:
            truth, scores[name] = PROBLEMS.build(name).front, {}
            for solver in solvers:
                seeds = range(1, args.seeds + 1)
                results = parallel(delayed(one_run)(solver, name, seed, args) for seed in seeds)
                scores[name][solver] = median_igd(results, truth)
                runs[solver] += results

    calls = [result.evaluations for results in runs.values() for result in results]
    method = (
        f"Median scaled IGD+ over seeds 1 to {args.seeds}, fronts of at most {SIZE}; less is "
        f"better. The least number of evaluations in a run was {min(calls):,}, and the most "
        f"{max(calls):,}. Peers: {', '.join(f'{peer} ({library(peer)})' for peer in PEERS)}."
    )
    rows = [(name, *row.values(), f"{ratio_to_best(row):.2f}") for name, row in scores.items()]
    text = "\n\n".join(
        [
            fill(method, 100, break_on_hyphens=False),
            table(("Problem", *solvers, "Ratio to best peer"), rows),
            table(("Target", "Measured", "Met"), targets(scores)),
        ]
    )
    seconds = [median(result.seconds for result in runs[solver]) for solver in solvers]
    print(text, table(("", *solvers), [("Median CPU seconds", *seconds)]), sep="\n\n")
    if args.write:
        write_section("quality.md", "quality.py", text)


if __name__ == "__main__":
    main()
