"""A comparison as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd

from swarmgraph.analysis._comparison._scores import Scores
from swarmgraph.analysis._comparison._statistics import SIGNIFICANCE, quartiles, seeds_needed
from swarmgraph.analysis._comparison._tables import main_metric, ranked

_MOST_FAILURES = 5
_LEGEND = (
    "Medians over seeds. Graph figures are means over the second half of a run, with a random "
    "graph's in brackets; small world is the share of those generations in which it was one. "
    "Beats: the contenders that it is better than, by Wilcoxon's signed-rank test with Holm's "
    f"correction at {SIGNIFICANCE:.0%}."
)


def describe(scores: Scores, tests: pd.DataFrame, baseline: str | None) -> str:
    """A table for each problem, then how to read it and what went wrong."""
    numbers = {name: i for i, name in enumerate(scores.runs["contender"].unique(), start=1)}
    blocks = [
        "\n".join(_problem(str(problem), runs, scores, tests, numbers))
        for problem, runs in ranked(scores.runs, scores).groupby("problem", sort=False)
    ]
    notes = [*([_LEGEND] if blocks else []), *_cautions(scores.runs, tests)]
    if blocks and baseline is not None:
        notes.insert(1, f"Only pairs with {baseline} were tested.")
    lines = [*(textwrap.fill(note, 100) for note in notes), *_failures(scores.runs)]
    return "\n\n".join([_shared(scores.runs), *blocks, "\n".join(lines)])


def _shared(runs: pd.DataFrame) -> str:
    """The settings that all contenders have in common, which their labels leave out."""
    names = ("topology", "motion", "archive", "size", "evaluations")
    same = [f"{name} {runs[name].iloc[0]}" for name in names if runs[name].nunique() == 1]
    same.append(f"{runs['seed'].nunique()} seed(s)")
    return textwrap.fill(f"For all: {', '.join(same)}", 100, break_on_hyphens=False)


def _problem(
    problem: str, runs: pd.DataFrame, scores: Scores, tests: pd.DataFrame, numbers: dict[str, int]
) -> Iterator[str]:
    metric = main_metric(scores, problem)
    yield f"{problem}: {'less' if scores.signs[problem][metric] > 0 else 'more'} {metric} is better"
    graph_header = ("small world", "degree", "clustering", "path length")
    rows = [["", "contender", "runs", metric, "quartiles", "beats", *graph_header]]
    for contender, own in runs.groupby("contender", sort=False):
        won = tests[(tests["problem"] == problem) & (tests["better"] == contender)]
        beaten = sorted(numbers[name] for name in {*won["first"], *won["second"]} - {contender})
        low, middle, high = quartiles(own[metric])
        graph = {name: quartiles(own[name])[1] for name in own.select_dtypes(float)}
        rows.append(
            [
                str(numbers[str(contender)]),
                str(contender),
                str(len(own)),
                _score(middle),
                f"{_score(low)} to {_score(high)}",
                ",".join(map(str, beaten)) or "-",
                f"{graph['small_world']:.0%}",
                f"{graph['mean_degree']:.1f}",
                f"{graph['clustering']:.2f} ({graph['clustering_random']:.2f})",
                _paths(graph),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _score(value: float) -> str:
    return f"{value:.4g}" if np.isfinite(value) else "infeasible"


def _paths(graph: dict[str, float]) -> str:
    """Path length counts only connected pairs, so alone it would flatter a graph in pieces."""
    if not graph["connected"]:
        return "in pieces"
    text = f"{graph['path_length']:.2f} ({graph['path_length_random']:.2f})"
    return text if graph["connected"] == 1 else f"{text}, in pieces {1 - graph['connected']:.0%}"


def _cautions(runs: pd.DataFrame, tests: pd.DataFrame) -> Iterator[str]:
    seeds = runs["seed"].nunique()
    if len(tests) and seeds < (needed := seeds_needed(tests["problem"].value_counts().max())):
        yield f"No test can be significant with fewer than {needed} seeds, and this has {seeds}."
    if runs["evaluations"].max() > 1.05 * runs["evaluations"].min():
        yield "The contenders had different numbers of evaluations."
    if infeasible := (runs["front_size"] == 0).sum():
        yield f"{infeasible} of {len(runs)} runs found no feasible point, and rank last."


def _failures(runs: pd.DataFrame) -> Iterator[str]:
    failures = runs[runs["error"] != ""]
    if len(failures):
        yield f"{len(failures)} of {len(runs)} runs failed, and are left out:"
    for run in failures.head(_MOST_FAILURES).to_dict("records"):
        yield f"  {run['contender']} on {run['problem']}, seed {run['seed']}: {run['error']}"
    if len(failures) > _MOST_FAILURES:
        yield "  The table of runs lists the rest."
