"""How the default's graph behaves: the worst of many seeds on each problem.

Clustering and path length are medians over the second half of a run, as multiples of a random
graph's with as many nodes and edges.
"""

import argparse

from _report import table

import swarmgraph as sg
from swarmgraph import analysis

COLUMNS = [
    "components",
    "edges_added",
    "edges_removed",
    "mean_target_degree",
    *(name + kind for name in ("clustering", "path_length") for kind in ("", "_random")),
]
HEADER = (
    "Problem",
    "Most components",
    "Generations with a change",
    "Clustering / random",
    "Path length / random",
    "Range of mean N̄ᵢ",
)


def figures(problem, seed, args):
    run = sg.Swarm(problem, size=args.size, seed=seed).run(args.generations)
    rows = analysis.metrics(run, COLUMNS)
    late = rows[rows.generation >= args.generations / 2]
    return (
        rows.components.max(),
        ((rows.edges_added + rows.edges_removed)[1:] > 0).mean(),
        (late.clustering / late.clustering_random).median(),
        (late.path_length / late.path_length_random).median(),
        rows.mean_target_degree.max() - rows.mean_target_degree.min(),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", default=["kursawe", "zdt1", "dtlz2"])
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--size", type=int, default=100)
    parser.add_argument("--generations", type=int, default=250)
    args = parser.parse_args()

    rows = [("Target", 1, "≥ 95%", "≥ 3", "≤ 1.6", "≥ 2")]
    for problem in args.problems:
        runs = [figures(problem, seed, args) for seed in range(1, args.seeds + 1)]
        pieces, changed, clustering, length, moved = zip(*runs, strict=True)
        rows.append(
            (problem, max(pieces), f"{min(changed):.1%}", min(clustering), max(length), min(moved))
        )
    print(f"The worst of seeds 1 to {args.seeds}; {args.size} particles.\n")
    print(table(HEADER, rows))


if __name__ == "__main__":
    main()
