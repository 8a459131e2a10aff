"""Summaries, curves and tests of scored runs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from swarmgraph.analysis._comparison._columns import METRICS
from swarmgraph.analysis._comparison._scores import Scores
from swarmgraph.analysis._comparison._statistics import SIGNIFICANCE, holm, paired_test, quartiles

QUARTILES = ["lower_quartile", "median", "upper_quartile"]
TEST_COLUMNS = [
    *("problem", "metric", "first", "second", "seeds", "median_first", "median_second"),
    *("p_value", "p_holm", "rank_biserial", "a12", "significant", "better"),
]


def ranked(table: pd.DataFrame, scores: Scores) -> pd.DataFrame:
    """The finished runs or samples, in which having no feasible point is the worst score."""
    table = table[table["front_size"].notna()].astype(dict.fromkeys(METRICS, float))
    for problem, signs in scores.signs.items():
        rows = (table["problem"] == problem) & (table["front_size"] == 0)
        for metric in signs.keys() - {"hypervolume"}:
            table.loc[rows, metric] = signs[metric] * np.inf
    return table


def main_metric(scores: Scores, problem: str) -> str:
    """The metric by which a problem's runs are judged."""
    return next(iter(scores.signs[problem]))


def spreads(table: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """The quartiles over seeds of each metric that is defined, for each group of `keys`."""
    values, rows = table[list(METRICS)].to_numpy(), []
    groups = table.groupby(list(keys), sort=False).indices
    for key, members in sorted(groups.items(), key=lambda item: item[1][0]):
        for metric, column in zip(METRICS, values[members].T, strict=True):
            if count := np.count_nonzero(~np.isnan(column)):
                rows.append((*key, metric, count, *quartiles(column)))  # type: ignore[misc]
    return pd.DataFrame(rows, columns=[*keys, "metric", "seeds", *QUARTILES])


def rank_tests(scores: Scores, metric: str | None, baseline: str | None) -> pd.DataFrame:
    """Paired tests of all pairs, or of `baseline` against the rest, corrected in each problem."""
    contenders = list(scores.runs["contender"].unique())
    pairs = list(combinations(contenders, 2))
    if baseline is not None:
        pairs = [(baseline, other) for other in contenders if other != baseline]
    rows = []
    for problem, runs in ranked(scores.runs, scores).groupby("problem", sort=False):
        name = metric or main_metric(scores, str(problem))
        by_seed = runs.pivot(index="seed", columns="contender", values=name)
        by_seed = by_seed.reindex(columns=contenders)
        family = [_test(by_seed, *pair) for pair in pairs]
        sign = scores.signs[str(problem)].get(name, 0)
        for row, adjusted in zip(family, holm([row["p_value"] for row in family]), strict=True):
            significant = bool(adjusted < SIGNIFICANCE)
            winner = row["first" if sign * row["rank_biserial"] < 0 else "second"]
            row |= {"problem": problem, "metric": name, "p_holm": adjusted}
            row |= {"significant": significant, "better": winner if significant and sign else ""}
        rows += family
    return pd.DataFrame(rows, columns=TEST_COLUMNS)


def _test(by_seed: pd.DataFrame, first: str, second: str) -> dict:
    a, b = by_seed[[first, second]].dropna().to_numpy(dtype=float).T
    return {
        "first": first,
        "second": second,
        "seeds": len(a),
        "median_first": quartiles(a)[1],
        "median_second": quartiles(b)[1],
        **paired_test(a, b),
    }
