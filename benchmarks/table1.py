"""The paper's Table 1 measured again: error ratios on Eqs. 12 and 13, beside the published rows.

The paper does not define its "error". Here it is the share of the returned points that are
further from the true front than a tolerance, given as a share of that front's range.
Needs the bench extra.
"""

import argparse
from statistics import mean, median, stdev
from textwrap import fill

from _peers import SIZE, library, run_ours, run_peer
from _report import table, write_section
from joblib import Parallel, delayed

from swarmgraph.indicators import error_ratio
from swarmgraph.problems._catalog import PROBLEMS

EQUATIONS = {"kursawe": "Eq. 12", "deb-bimodal": "Eq. 13"}
PEERS = ("NSGA-II", "MOPSO-CD")
TOLERANCES = (0.01, 0.05)
TARGET = 0.02
# Other fair readings of the paper, as parts that replace dmpso's own.
READINGS = (
    "motion=fully-informed",
    "topology=dmpso:threshold=swarm",
    "archive=dominance-degree:alpha=initial,beta=initial",
)
HEADER = ("Algorithm", "Runs", "Tolerance", "Best", "Worst", "Mean", "Median", "S.d.", "Seconds")
# Quoted from Ren and Wang's Table 1: best, worst, mean, median, s.d., seconds.
PUBLISHED = {
    "kursawe": {
        "DMPSO": (0.02, 0.38, 0.24, 0.25, 0.04, 3.19),
        "NSGA-II": (0.06, 1.01, 0.56, 0.50, 0.39, 2.43),
        "Micro-GA": (0.18, 0.36, 0.27, 0.25, 0.05, 0.33),
        "Ref. 18": (0.02, 0.37, 0.25, 0.26, 0.04, 0.16),
    },
    "deb-bimodal": {
        "DMPSO": (0, 1.01, 0.25, 0.04, 0.24, 2.85),
        "NSGA-II": (0.02, 1.01, 0.42, 0.12, 0.46, 1.59),
        "Micro-GA": (0.08, 1.01, 0.25, 0.16, 0.23, 0.14),
        "Ref. 18": (0, 1.01, 0.26, 0.05, 0.40, 0.28),
    },
}


def reading(text):
    """Parts that replace dmpso's own, from 'motion=TEXT archive=TEXT topology=TEXT grid=N'."""
    parts = dict(item.split("=", 1) for item in text.split())
    if not parts or set(parts) - {"motion", "archive", "topology", "grid"}:
        raise ValueError(text)
    return {key: int(value) if key == "grid" else value for key, value in parts.items()}


def runs_of(name, args):
    """Yield each algorithm's label and its runs on one problem."""
    budget = SIZE * (args.generations + 1)
    seeds, fewer = range(1, args.seeds + 1), range(1, args.peer_seeds + 1)
    ours = {algorithm: {"algorithm": algorithm} for algorithm in ("dmpso-sw", "dmpso")}
    for parts in args.reading or map(reading, READINGS):
        label = " ".join(f"--{key} {value}" for key, value in parts.items())
        ours[f"dmpso `{label}`"] = {"algorithm": "dmpso", **parts}
    with Parallel(args.jobs) as parallel:
        for label, parts in ours.items():
            yield label, parallel(delayed(run_ours)(name, seed, budget, **parts) for seed in seeds)
        for peer in PEERS:
            calls = (delayed(run_peer)(peer, name, s, budget, fresh=args.fresh) for s in fewer)
            yield f"{peer} ({library(peer)})", parallel(calls)


def conclusion(name, errors):
    """What {(label, tolerance): error ratios} says of the published mean and of the target."""
    published = PUBLISHED[name]["DMPSO"][2]
    for tolerance in TOLERANCES:
        measured = mean(errors["dmpso", tolerance])
        yield (
            f"At {tolerance:.0%}, `dmpso` has a mean of {measured:.3f}: the published "
            f"{published} is {'reached' if measured <= published else 'not reproduced'}."
        )
    measured = mean(errors["dmpso-sw", TOLERANCES[0]])
    yield (
        f"At {TOLERANCES[0]:.0%}, the default `dmpso-sw` has a mean of {measured:.3f}: the target "
        f"of {TARGET} is {'met' if measured <= TARGET else 'missed'}."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    # On Eq. 13 a run scores 0 or 1, so a few seeds cannot tell the readings apart.
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--peer-seeds", type=int, default=5, help="fewer, as the peers are slow")
    parser.add_argument("--generations", type=int, default=2000)
    parser.add_argument(
        "--reading", type=reading, action="append", default=[], help=reading.__doc__
    )
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--fresh", action="store_true", help="run the peers again")
    parser.add_argument("--write", action="store_true", help="put the tables in docs/quality.md")
    args = parser.parse_args()
    if min(args.seeds, args.peer_seeds) < 2:
        parser.error("a standard deviation needs at least 2 seeds")

    method = (
        f"{SIZE} particles and {SIZE * (args.generations + 1):,} evaluations; n runs have the "
        "seeds 1 to n. Seconds are the median CPU time of a run; quoted ones are from the "
        "authors' machine. The paper states no tolerance, so its rows are only a rough guide."
    )
    blocks = [fill(method, 100)]
    for name, equation in EQUATIONS.items():
        truth, rows, errors = PROBLEMS.build(name).front, [], {}
        for label, results in runs_of(name, args):
            seconds = median(result.seconds for result in results)
            for tolerance in TOLERANCES:
                ratios = [error_ratio(r.front, truth, tolerance=tolerance) for r in results]
                errors[label, tolerance] = ratios
                figures = [f"{f(ratios):.3f}" for f in (min, max, mean, median, stdev)]
                rows.append((label, len(ratios), f"{tolerance:.0%}", *figures, seconds))
        for label, figures in PUBLISHED[name].items():
            rows.append((f"{label} (quoted)", "", "not given", *(f"{v:.2f}" for v in figures)))
        blocks += [f"### {equation} (`{name}`)", table(HEADER, rows)]
        blocks.append("\n".join(f"- {sentence}" for sentence in conclusion(name, errors)))
    print(text := "\n\n".join(blocks))
    if args.write:
        write_section("quality.md", "table1.py", text)


if __name__ == "__main__":
    main()
