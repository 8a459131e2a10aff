"""Whether a graph is a small world, and in which generations a run was one."""

from __future__ import annotations

import textwrap
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby

import networkx as nx
import numpy as np

from swarmgraph._recording import Run
from swarmgraph.analysis._metrics._criterion import first_failure
from swarmgraph.analysis._metrics._graph import Measured, Options
from swarmgraph.analysis._metrics._inputs import frame_network, network_of

_LISTED_RANGES = 8


@dataclass(frozen=True)
class Verdict:
    """The answer of `verdict`. Print it for the words and figures; it is true for a small world.

    Attributes
    ----------
    small_world
        For a run: whether it was one in more than half of its second half's recorded generations.
    generations
        The recorded generations in which it was one; empty for a single graph.
    reason
        Why it is not one (for a run, the commonest cause in the second half), or None.
    """

    small_world: bool
    generations: tuple[int, ...]
    reason: str | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__

    def __bool__(self) -> bool:
        return self.small_world


@dataclass(frozen=True)
class _Finding:
    failure: str | None
    figures: dict[str, float]


def verdict(
    source: Run | nx.Graph,
    *,
    degree_preserving: bool = False,
    samples: int | None = None,
    seed: int = 0,
    exact: bool = False,
) -> Verdict:
    """Say whether a graph is a small world, or in which generations a run was one.

    A small world is connected, far more clustered than a random graph of its size, and yet has
    paths nearly as short. ``docs/metrics.md`` gives the thresholds.

    Parameters
    ----------
    source
        A recording, or any NetworkX graph.
    degree_preserving, samples, seed, exact
        As in `measure`.
    """
    options = Options(degree_preserving, samples, seed, exact)
    if isinstance(source, Run):
        return _of_run(source, options)
    finding = _examine(Measured(network_of(source), options))
    answer = f"Not a small world: {finding.failure}." if finding.failure else "A small world."
    text = "\n".join([_filled(answer), *_figure_lines([finding], options)])
    return Verdict(not finding.failure, (), finding.failure, text)


def _examine(graph: Measured) -> _Finding:
    figures = {
        "nodes": graph.nodes,
        "edges": graph.edges,
        "components": len(graph.component_sizes),
        "clustering": graph.clustering,
        "clustering random": graph.clustering_random,
        "clustering lattice": graph.clustering_lattice,
        "path length": np.inf if len(graph.component_sizes) > 1 else graph.paths.length,
        "path length random": graph.path_length_random,
        "path length lattice": graph.path_length_lattice,
        "error": graph.paths.length_error if graph.connected else 0,
    }
    return _Finding(first_failure(graph), figures)


def _of_run(run: Run, options: Options) -> Verdict:
    findings: dict[int, _Finding] = {}
    before = None
    for frame in run._frames:
        if before is None or not np.array_equal(frame.pairs, before.pairs):
            finding = _examine(Measured(frame_network(frame), options))
        findings[frame.generation], before = finding, frame

    passed = tuple(generation for generation, found in findings.items() if not found.failure)
    half = [generation for generation in findings if 2 * generation >= run.generations]
    late = [findings[generation] for generation in half]
    failures = Counter(found.failure for found in late if found.failure)
    small_world = 2 * failures.total() < len(late)
    reason = None if small_world else failures.most_common(1)[0][0]

    kept = "generations" if len(findings) == run.generations + 1 else "recorded generations"
    span = f"{half[0]}-{half[-1]}" if len(half) > 1 else half[0]
    if small_world:
        sentences = ["A small world."]
    else:
        always = failures[reason or ""] == len(late)
        sentences = [f"Not a small world: {'' if always else 'most often, '}{reason}."]
    if passed:
        sentences.append(
            f"It was one in {len(passed)} of {len(findings)} {kept} ({_ranges(findings)}), "
            f"and in {len(late) - failures.total()} of the {len(late)} in the second half."
        )
    else:
        sentences.append(f"It was one in none of the {kept} ({len(findings)}).")
    if small_world and failures:
        sentences.append(f"In the others there, most often {failures.most_common(1)[0][0]}.")
    heading = f"Medians over {kept} {span}:" if len(half) > 1 else f"In generation {span}:"
    text = "\n".join([*map(_filled, sentences), heading, *_figure_lines(late, options)])
    return Verdict(small_world, passed, reason, text)


def _ranges(findings: dict[int, _Finding]) -> str:
    """The stretches of generations that passed, the longest ones if there are many."""
    stretches = [
        list(stretch)
        for failed, stretch in groupby(findings, lambda key: bool(findings[key].failure))
        if not failed
    ]
    shown = sorted(sorted(stretches, key=len, reverse=True)[:_LISTED_RANGES])
    text = ", ".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in shown)
    hidden = sum(map(len, stretches)) - sum(map(len, shown))
    return f"{text} and {hidden} more" if hidden else text


def _figure_lines(findings: list[_Finding], options: Options) -> list[str]:
    def median(name: str) -> float:
        known = [value for found in findings if not np.isnan(value := found.figures[name])]
        return float(np.median(known)) if known else np.nan

    def shown(value: float) -> str:
        return "-" if np.isnan(value) else "infinite" if np.isinf(value) else f"{value:.3f}"

    random = "same degrees" if options.degree_preserving else "random"
    lines = [
        "  "
        + ", ".join(f"{name} {median(name):,.0f}" for name in ("nodes", "edges", "components")),
        f"  {'':12}{'graph':>10}{random:>14}{'lattice':>10}{'graph / random':>17}",
    ]
    for name in ("clustering", "path length"):
        own, chance, lattice = (median(name + suffix) for suffix in ("", " random", " lattice"))
        times = f"{own / chance:.2f}" if chance > 0 and np.isfinite(own) else "-"
        lines.append(
            f"  {name:12}{shown(own):>10}{shown(chance):>14}{shown(lattice):>10}{times:>17}"
        )
    if error := median("error"):
        lines.append(f"  Path length is from a sample of nodes; its standard error is {error:.2g}.")
    return lines


def _filled(sentence: str) -> str:
    return textwrap.fill(sentence, 96, break_on_hyphens=False)
