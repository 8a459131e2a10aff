"""Write docs/findings.md: which rules make a small world, and whether discrepancy helps.

Every figure and every answer in the page comes from the runs made here.
"""

import argparse
from textwrap import fill
from typing import NamedTuple

import numpy as np
from _report import DOCS, table, write
from joblib import Parallel, delayed
from tqdm import tqdm

import swarmgraph as sg
from swarmgraph import analysis, indicators
from swarmgraph.analysis._comparison._statistics import SIGNIFICANCE, holm, paired_test

EARLY, BUDGET = 5_000, 25_000
PICTURE = "images/findings.png"
GRAPH_PROBLEMS = ("kursawe", "zdt1-shifted")
TRIANGLES = "random-rewire:triangles=true"
PROBLEMS = (
    *("kursawe", "deb-bimodal", "zdt1-shifted", "zdt4-shifted"),
    *("dtlz1", "dtlz2", "osyczka", "rastrigin"),
)
RIVALS = ("random-rewire", "ring", "complete")


class Study(NamedTuple):
    """An algorithm's own rule against rival topologies, with all else equal."""

    title: str
    note: str
    algorithm: str
    motion: str | None
    problems: tuple[str, ...]
    rivals: tuple[str, ...]


STUDIES = (
    Study(
        "The default",
        "Here a particle also takes its memory from the archive. That information does not "
        "travel along edges, so it can hide the gaps between topologies.",
        *("dmpso-sw", None, PROBLEMS, (TRIANGLES, *RIVALS)),
    ),
    Study(
        "Along edges only",
        "The default with `--motion hybrid:memory=neighbours`: positions travel along edges and "
        "in no other way.",
        *("dmpso-sw", "hybrid:memory=neighbours", PROBLEMS, (TRIANGLES, *RIVALS)),
    ),
    Study(
        "The paper's algorithm",
        "`dmpso` on the paper's two problems. Its graph is far denser than `random-rewire`'s, so "
        "that rival differs in degree too.",
        *("dmpso", None, PROBLEMS[:2], RIVALS),
    ),
)


class Duel(NamedTuple):
    """The rule against one rival on one problem, over all seeds."""

    ratio: float  # the rival's median IGD+ over the rule's
    sign: int  # +1 if the rule is significantly better, -1 if worse, else 0


def paragraph(text, indent=""):
    return fill(text, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)


def small_worlds(args):
    """The section on the graphs, and its picture."""
    options = {"seeds": args.graph_seeds, "jobs": args.jobs, "progress": True}
    rules = analysis.compare(
        GRAPH_PROBLEMS, algorithms=["dmpso", "dmpso-literal", "dmpso-sw"], **options
    )
    controls = analysis.compare(GRAPH_PROBLEMS, topologies=[TRIANGLES, RIVALS[0]], **options)
    rules.plot_curves(DOCS / PICTURE, ["mean_degree", "clustering", "efficiency"])
    rows, share = [], {}
    for problem in GRAPH_PROBLEMS:
        for runs in (rules.runs, controls.runs):
            for name, own in runs[runs["problem"] == problem].groupby("contender", sort=False):
                mean = own.mean(numeric_only=True)
                share.setdefault(name, []).append(mean["small_world"])
                rows.append((problem, f"`{name}`", *graph_cells(mean)))
    paper, ours, blind = (np.mean(share[name]) for name in ("dmpso", "dmpso-sw", TRIANGLES))
    header = ("Problem", "Rule", "Small world", "Connected", "Degree", "Clustering", "Path length")
    return [
        "## Is the paper's graph a small world?",
        paragraph(
            f"**{'Yes' if paper > 0.5 else 'No'}.** The paper's rule, `dmpso`, gave one in "
            f"{paper:.0%} of the generations measured, and our `dmpso-sw` in {ours:.0%}. The "
            "clustering of `dmpso-sw` comes from closing triangles, which is not in the paper: "
            f"`{TRIANGLES}` closes them blind to discrepancy, and gave one in {blind:.0%}."
        ),
        table((*header, "Turnover"), rows),
        paragraph(
            f"Means over seeds 1 to {args.graph_seeds} and the second half of each run, with a "
            "random graph's figure in brackets. Path length counts connected pairs. "
            "[Metrics](metrics.md) gives the test of a small world, and "
            "[Comparisons](comparisons.md) the columns."
        ),
        f"![Degree, clustering and efficiency under the three rules]({PICTURE})",
    ]


def graph_cells(mean):
    paths = f"{mean['path_length']:.2f} ({mean['path_length_random']:.2f})"
    return (
        f"{mean['small_world']:.0%}",
        f"{mean['connected']:.0%}",
        f"{mean['mean_degree']:.1f}",
        f"{mean['clustering']:.2f} ({mean['clustering_random']:.2f})",
        paths if mean["connected"] else "in pieces",
        f"{mean['turnover']:.0%}",
    )


def scores(study, problem, topology, seeds):
    """(budgets, seeds) IGD+, early and at the end. With no feasible point it is infinite."""
    problem, rows = sg.problems.get(problem), []
    parts = {"algorithm": study.algorithm, "motion": study.motion, "topology": topology}
    for seed in range(1, seeds + 1):
        swarm = sg.Swarm(problem, seed=seed, record_every=0, **parts)
        runs = [swarm.run(evaluations=budget) for budget in (EARLY, BUDGET)]
        rows.append(
            [
                indicators.igd_plus(run.front, problem.front, scale=True)
                if run.feasible
                else np.inf
                for run in runs
            ]
        )
    return np.array(rows).T


def duels(own, rivals):
    """One problem's tests, corrected together as `compare` does with a baseline."""
    tests = [paired_test(rival, own) for rival in rivals]
    significant = holm([test["p_value"] for test in tests]) < SIGNIFICANCE
    return [
        Duel(np.median(rival) / np.median(own), int(np.sign(test["rank_biserial"])) * bool(clear))
        for rival, test, clear in zip(rivals, tests, significant, strict=True)
    ]


def tally(results):
    signs = [duel.sign for duel in results]
    return signs.count(1), signs.count(-1)


def contest(study, args):
    """A study's section, and its final duels by rival."""
    cases = [(problem, t) for problem in study.problems for t in (None, *study.rivals)]
    calls = (delayed(scores)(study, *case, args.seeds) for case in cases)
    found = tqdm(Parallel(args.jobs, return_as="generator")(calls), study.title, len(cases))
    values = np.reshape(list(found), (len(study.problems), -1, 2, args.seeds))
    early, final = ([duels(v[0, k], v[1:, k]) for v in values] for k in (0, 1))
    rows = [
        (problem, float(np.median(v[0, 1])), *map(cell, row))
        for problem, v, row in zip(study.problems, values, final, strict=True)
    ]
    for label, results in (("Wins, losses", final), (f"The same at {EARLY:,} evaluations", early)):
        counts = (tally(column) for column in zip(*results, strict=True))
        rows.append((label, "", *(f"{wins}, {losses}" for wins, losses in counts)))
    header = ("Problem", f"IGD+ of `{study.algorithm}`", *(f"`{name}`" for name in study.rivals))
    section = [f"### {study.title}", paragraph(study.note), table(header, rows)]
    return section, dict(zip(study.rivals, zip(*final, strict=True), strict=True))


def cell(duel):
    text = f"{duel.ratio:.2f}" if 0.1 <= duel.ratio < 10 else f"{float(f'{duel.ratio:.2g}'):,g}"
    return f"**{text}** {'win' if duel.sign > 0 else 'loss'}" if duel.sign else text


def edges_only(outcome):
    counts = ("{} and {} against `{}`".format(*tally(c), rival) for rival, c in outcome.items())
    return (
        "Topology has more room to matter when positions travel along edges only. The rule's wins "
        f"and losses are then {', '.join(counts)}."
    )


def answer(outcomes):
    """The answer in words, from each study's duels by rival."""
    own = outcomes[0]
    wins, losses = tally(duel for column in own.values() for duel in column)
    count, (gains, setbacks) = len(own) * len(PROBLEMS), tally(own[TRIANGLES])
    word = "Yes" if gains > len(PROBLEMS) / 2 else "At times" if gains > setbacks else "No"
    lines = []
    for rival, column in own.items():
        won, lost = (
            ", ".join(p for p, duel in zip(PROBLEMS, column, strict=True) if duel.sign == sign)
            for sign in (1, -1)
        )
        ratio = np.median([duel.ratio for duel in column])
        text = f"- Against `{rival}`: wins on {won or 'none'}; loses on {lost or 'none'}"
        lines.append(paragraph(f"{text}; median ratio {ratio:.2f}.", "  "))
    return [
        "## Does rewiring by discrepancy help?",
        paragraph(
            f"**{word}.** Against `{TRIANGLES}`, which differs only in being blind to "
            f"discrepancy, the default wins on {gains} of {len(PROBLEMS)} problems and loses on "
            f"{setbacks}. Of all its {count} contests it wins {wins} and loses {losses}; in the "
            f"other {count - wins - losses} the test shows no difference."
        ),
        "\n".join(lines),
        paragraph(edges_only(outcomes[1])),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=11)
    parser.add_argument("--graph-seeds", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()

    graphs = small_worlds(args)
    sections, outcomes = zip(*(contest(study, args) for study in STUDIES), strict=True)
    blocks = [
        "# Findings",
        paragraph(
            "`python benchmarks/findings.py` makes the runs and writes this page. Each run has "
            f"100 particles and {BUDGET:,} evaluations. The default's settings were tuned on the "
            "built-in problems."
        ),
        *graphs,
        *answer(outcomes),
        paragraph(
            "Below, a cell is the rival's median IGD+ divided by the rule's, over seeds 1 to "
            f"{args.seeds}: above 1 favours rewiring by discrepancy. A win or a loss is "
            f"significant at {SIGNIFICANCE:.0%} by Wilcoxon's signed-rank test, with Holm's "
            "correction within a row, so among all the rows one mark may well be chance. For "
            "`rastrigin`, IGD+ is the distance from the optimal value. `ring` has two neighbours."
        ),
        *(block for section in sections for block in section),
    ]
    write("findings.md", "\n\n".join(blocks) + "\n")
    print(f"wrote docs/findings.md and docs/{PICTURE}")


if __name__ == "__main__":
    main()
