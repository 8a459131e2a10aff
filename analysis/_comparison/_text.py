"""A comparison as text for a terminal."""

from __future__ import annotations

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from swarmgraph.analysis._comparison._findings import (
    TO_TARGET,
    Findings,
    defined_column,
    gaps_are_harmless,
)
from swarmgraph.analysis._comparison._statistics import (
    SIGNIFICANCE,
    quartiles,
    ranked,
    seeds_needed,
)

_MOST_FAILURES = 5
_GRAPH_LEGEND = (
    "Graph figures are means over the second half of a run, with a random graph's in brackets; "
    "small world is the share of those generations in which it was one."
)
_TEST_LEGEND = (
    "Beats: the configurations that it is better than, by Wilcoxon's signed-rank test with Holm's "
    f"correction at {SIGNIFICANCE:.0%}."
)


def describe(findings: Findings, tests: pd.DataFrame) -> str:
    """A table for each problem, then how to read it and what went wrong."""
    runs = findings.runs
    blocks = [
        "\n".join(_problem(str(problem), own, findings, tests[tests["problem"] == problem]))
        for problem, own in ranked(findings).groupby("problem", sort=False)
    ]
    notes = []
    if blocks:
        graph = [_GRAPH_LEGEND] if runs["connected"].notna().any() else []
        notes.append(" ".join(["Medians over seeds.", *graph, _TEST_LEGEND]))
        if findings.baseline is not None:
            notes.append(f"Only pairs with {findings.baseline} were tested.")
    notes += [*_cautions(findings, tests), *_mean_cautions(findings)]
    notes += findings.notes if blocks else ()
    lines = [textwrap.fill(note, 100, break_on_hyphens=False) for note in notes]
    return "\n\n".join([_shared(runs), *blocks, "\n".join([*lines, *_failures(runs)])])


def _shared(runs: pd.DataFrame) -> str:
    """The settings that all configurations have in common, which their labels leave out."""
    names = ["topology", "motion", "archive", "size", "evaluations"]
    names += ["boundary", "directed", "weighted", "target", "patience"]
    same = [
        f"{name} {runs[name].iloc[0]}"
        for name in names
        if name in runs and runs[name].nunique(dropna=False) == 1
    ]
    same.append(f"{runs['seed'].nunique()} seed(s)")
    return textwrap.fill(f"For all: {', '.join(same)}", 100, break_on_hyphens=False)


def _problem(
    problem: str, runs: pd.DataFrame, findings: Findings, tests: pd.DataFrame
) -> Iterator[str]:
    metric = findings.main_metric(problem)
    less = findings.signs[problem][metric] > 0
    yield f"{problem}: {'less' if less else 'more'} {metric} is better"
    numbers = {name: i for i, name in enumerate(findings.runs["contender"].unique(), start=1)}
    beaten = defaultdict(list)
    for first, second, better in tests[["first", "second", "better"]].to_numpy():
        beaten[better].append(numbers[second if better == first else first])
    rows = []
    for label, own in runs.groupby("contender", sort=False):
        spread = dict(zip(findings.metrics, quartiles(own[list(findings.metrics)]).T, strict=True))
        medians = {name: values[1] for name, values in spread.items()}
        low, middle, high = (_score(value, metric) for value in spread[metric])
        row = {"": numbers[label], "configuration": label, "runs": len(own), metric: middle}
        row["quartiles"] = f"{low} to {high}"
        row["beats"] = ",".join(map(str, sorted(beaten[label]))) or "-"
        if problem in findings.targets:
            row["reached"] = f"{np.isfinite(own[TO_TARGET]).sum()} of {len(own)}"
        if metric == TO_TARGET:
            quality = list(findings.signs[problem])[1]
            row[quality] = _score(medians[quality], quality)
        elif "evaluations" in medians:
            row["evaluations"] = f"{medians['evaluations']:.0f}"
        if not np.isnan(medians["connected"]):
            row["small world"] = f"{medians['small_world']:.0%}"
            row["degree"] = f"{medians['mean_degree']:.1f}"
            row["clustering"] = f"{medians['clustering']:.2f} ({medians['clustering_random']:.2f})"
            row["path length"] = _paths(medians)
        for name in findings.extra:
            row[name] = "-" if np.isnan(medians[name]) else f"{medians[name]:.4g}"
            if 0 < (count := own[name].count()) < len(own):
                row[name] += f" ({count} of {len(own)} runs)"
        rows.append(row)
    lines = [list(rows[0]), *([str(cell) for cell in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield "  ".join(map(str.ljust, line, widths)).rstrip()


def _score(value: float, metric: str) -> str:
    if metric == TO_TARGET:
        return f"{value:.0f}" if np.isfinite(value) else "not reached"
    return f"{value:.4g}" if np.isfinite(value) else "infeasible"


def _paths(graph: dict[str, float]) -> str:
    """Path length counts only connected pairs, so alone it would flatter a graph in pieces."""
    if not graph["connected"]:
        return "in pieces"
    text = f"{graph['path_length']:.2f} ({graph['path_length_random']:.2f})"
    return text if graph["connected"] == 1 else f"{text}, in pieces {1 - graph['connected']:.0%}"


def _cautions(findings: Findings, tests: pd.DataFrame) -> Iterator[str]:
    runs = findings.runs
    seeds = runs["seed"].nunique()
    if len(tests) and seeds < (needed := seeds_needed(tests["problem"].value_counts().max())):
        yield f"No test can be significant with fewer than {needed} seeds, and this has {seeds}."
    reasons = runs.get("stop_reason", pd.Series(dtype=object))
    if reached := (reasons == "target").sum():
        yield f"{reached} of {len(runs)} runs stopped at the target; the others rank after them."
    if stalled := (reasons == "patience").sum():
        yield (
            f"{stalled} of {len(runs)} runs stopped for lack of progress. Each is judged by what "
            "it had then, so they are not compared at equal numbers of evaluations."
        )
    full = runs.loc[~reasons.reindex(runs.index).isin(["target", "patience"]), "evaluations"]
    if full.max() > 1.05 * full.min():
        yield "The configurations had different numbers of evaluations."
    if outside := _runs_at_zero(findings):
        yield f"{outside} runs ended with no point inside the reference point, and tie at 0."
    if infeasible := (runs["front_size"] == 0).sum():
        yield f"{infeasible} of {len(runs)} runs found no feasible point, and rank last."


def partial_means(findings: Findings, metrics: Iterable[str]) -> Iterator[str]:
    """What to say of those `metrics` whose means could flatter some runs, or have no bound."""
    runs, counts = findings.runs, {name: findings.has_gaps(name).sum() for name in metrics}
    if names := [name for name, count in counts.items() if count]:
        listed = ", ".join(f"{name} in {counts[name]}" for name in names)
        extra = ", ".join(name for name in names if name in findings.extra)
        yield (
            f"some metrics had no value in part or all of the second half ({listed} of "
            f"{len(runs)} runs); those means could flatter a run, so they are left out of "
            f"the tests{extra and f' and of the medians of {extra}'}, and columns such as "
            f"{defined_column(names[0])} have the share of generations that count"
        )
    if "spreading_time" in counts and (lost := (runs["spreading_time"] == np.inf).sum()):
        yield (
            f"in {lost} of {len(runs)} runs, a message was still under way at the end, after as "
            "long as any in the second half had needed; the graph may be cut or the run too short, "
            "so spreading_time counts as infinite"
        )


def _mean_cautions(findings: Findings) -> Iterator[str]:
    for text in (*findings.caveats, *partial_means(findings, findings.metrics)):
        yield f"{text[0].upper()}{text[1:]}."
    for name in filter(gaps_are_harmless, findings.partial):
        treatment = "leaves out the generations in which there was nothing to count"
        if name == "spreading_time":
            treatment = (
                "is a Kaplan-Meier estimate, in which a generation whose messages had not all "
                "arrived by the end counts like those that took longer than it had left"
            )
        yield f"The mean of {name} {treatment}; {defined_column(name)} has the share of the others."


def _runs_at_zero(findings: Findings) -> int:
    """How many feasible runs are judged by a hypervolume of 0."""
    runs = findings.runs
    judged = runs["problem"].map(findings.main_metric) == "hypervolume"
    return int((judged & (runs["hypervolume"] == 0) & (runs["front_size"] != 0)).sum())


def _failures(runs: pd.DataFrame) -> Iterator[str]:
    failures = runs[runs["error"] != ""]
    if len(failures):
        yield f"{len(failures)} of {len(runs)} runs failed, and are left out:"
    for run in failures.head(_MOST_FAILURES).to_dict("records"):
        yield f"  {run['contender']} on {run['problem']}, seed {run['seed']}: {run['error']}"
    if len(failures) > _MOST_FAILURES:
        yield "  The table of runs lists the rest."
