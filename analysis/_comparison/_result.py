"""What `compare` returns, and opening it again."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from swarmgraph._base import Floats, InputError, PathLike, check_choice, notice
from swarmgraph.analysis import _drawing, _export, _metrics
from swarmgraph.analysis._comparison._findings import EFFORT, TO_TARGET, Findings
from swarmgraph.analysis._comparison._folder import read_findings, write_description
from swarmgraph.analysis._comparison._statistics import rank_tests, summary
from swarmgraph.analysis._comparison._text import describe, partial_means


class Comparison:
    """The results of `compare` or `load_comparison`. Print it for a table of each problem.

    Each table is a copy that is yours to change. In all of them, the column ``contender`` holds
    the label of a configuration. The manual's "Comparison tables" defines the other columns.

    Examples
    --------
    >>> comparison = analysis.compare(
    ...     "sphere", topologies=["ring", "star"], seeds=3, size=10, generations=5
    ... )
    >>> comparison.runs.groupby("contender")["mean_degree"].median().round(1).to_dict()
    {'ring': 2.0, 'star': 1.8}
    """

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    def __repr__(self) -> str:
        return describe(self._findings, self.tests())

    @property
    def runs(self) -> pd.DataFrame:
        """One row for each run: its settings, the quality of its front, and its graph."""
        return self._findings.runs.copy()

    @property
    def failures(self) -> pd.DataFrame:
        """The problem, configuration, seed and error of each run that failed."""
        runs = self._findings.runs
        return runs.loc[runs["error"] != "", ["problem", "contender", "seed", "error"]]

    @property
    def summary(self) -> pd.DataFrame:
        """The median and quartiles over seeds, for each problem, configuration and metric."""
        return summary(self._findings)

    @property
    def curves(self) -> pd.DataFrame:
        """As `summary`, for each sampled generation.

        A run that has stopped early keeps its last values, and the column ``running`` then
        counts the runs that got as far as the generation.
        """
        return self._findings.curves.copy()

    @property
    def reference_points(self) -> dict[str, Floats]:
        """For each problem, the one point (m,) against which all its hypervolumes are measured."""
        return {name: point.copy() for name, point in self._findings.reference_points.items()}

    def tests(self, metric: str | None = None, *, baseline: str | None = None) -> pd.DataFrame:
        """Wilcoxon's signed-rank tests, paired by seed, with Holm's correction in each problem.

        With one objective, runs that stopped at a target tie in the metrics of quality, since how
        far their last step passed it is chance. A run in which the metric had no value for part of
        the second half is left out, with a warning.

        Parameters
        ----------
        metric : str, optional
            Any metric of `runs`, your own included. By default, the one by which `compare`
            judged each problem.
        baseline : str, optional
            Test this configuration against each of the others. By default, as given to `compare`.

        Returns
        -------
        pandas.DataFrame
            One row for each problem and pair, with p-values and two effect sizes.

        Examples
        --------
        >>> comparison = analysis.compare(
        ...     "sphere", topologies=["ring", "star"], seeds=6, size=10, generations=2
        ... )
        >>> comparison.tests("mean_degree")[["first", "second", "p_value", "significant"]]
          first second  p_value  significant
        0  ring   star  0.03125         True
        """
        if baseline is not None:
            check_choice("baseline", baseline, self._findings.runs["contender"].unique())
        baseline = self._findings.baseline if baseline is None else baseline
        self._note_partial([self._checked(metric)])
        return rank_tests(self._findings, metric, baseline)

    def plot_curves(
        self, path: PathLike, metrics: str | Iterable[str] | None = None, *, theme: str = "light"
    ) -> _drawing.Picture:
        """Draw `curves`: medians as lines and quartiles as bands, with a row for each problem.

        Parameters
        ----------
        path : path
            A .png, .svg or .pdf file.
        metrics : str or list of str, optional
            One for each column of panels. By default, each problem's measure of quality,
            clustering, path length and those of ``extra``.
        theme : "light" or "dark"

        Returns
        -------
        Picture
            The file, which shows itself in a notebook.

        Examples
        --------
        >>> comparison = analysis.compare("sphere", seeds=2, size=10, generations=5)
        >>> print(comparison.plot_curves("curves.png", ["best", "diversity"]))
        curves.png
        """
        from swarmgraph.analysis._comparison._figures import curves

        _drawing.checked_suffix(path, _drawing.STILLS)
        names = self._chosen(metrics)
        for name in {TO_TARGET, *EFFORT}.intersection(names):
            raise InputError(f"{name} is one number for a whole run; draw it with plot_boxes")
        return _drawing.save_still(curves(self._findings, names, _drawing.get_theme(theme)), path)

    def plot_boxes(
        self, path: PathLike, metrics: str | Iterable[str] | None = None, *, theme: str = "light"
    ) -> _drawing.Picture:
        """Draw box plots of `runs`, with each run as a dot. It is called like `plot_curves`.

        Examples
        --------
        >>> comparison = analysis.compare("sphere", seeds=3, size=10, generations=5)
        >>> print(comparison.plot_boxes("boxes.png", "best"))
        boxes.png
        """
        from swarmgraph.analysis._comparison._figures import boxes

        _drawing.checked_suffix(path, _drawing.STILLS)
        names = self._chosen(metrics)
        self._note_partial([] if metrics is None else names)
        figure = boxes(self._findings, names, _drawing.get_theme(theme))
        return _drawing.save_still(figure, path)

    def plot_map(
        self,
        path: PathLike,
        x: str | None = None,
        y: str | None = None,
        metric: str | None = None,
        *,
        theme: str = "light",
    ) -> _drawing.Picture:
        """Draw a metric over two varied parameters, as a phase diagram.

        Each cell is the median over the seeds of one configuration. Each problem has a row and a
        colour scale, and each setting of whatever else was varied has a panel in that row.

        Parameters
        ----------
        path : path
            A .png, .svg or .pdf file.
        x, y : str, optional
            Names from the ``parameters`` of `compare`. They are needed if it had more than two.
        metric : str, optional
            Any metric of `runs`. By default, the one by which `compare` judged each problem.
        theme : "light" or "dark"

        Returns
        -------
        Picture
            The file, which shows itself in a notebook.

        Examples
        --------
        >>> comparison = analysis.compare(
        ...     "sphere",
        ...     topologies="watts-strogatz",
        ...     parameters={"k": [2, 4], "p": [0, 0.5]},
        ...     seeds=2,
        ...     size=10,
        ...     generations=3,
        ... )
        >>> print(comparison.plot_map("phase.png", x="k", y="p", metric="clustering"))
        phase.png
        """
        from swarmgraph.analysis._comparison._figures import map_axes, phase_map

        _drawing.checked_suffix(path, _drawing.STILLS)
        x, y = map_axes(self._findings.varied, x, y)
        self._note_partial([self._checked(metric)])
        figure = phase_map(self._findings, x, y, metric, _drawing.get_theme(theme))
        return _drawing.save_still(figure, path)

    def save(self, folder: PathLike) -> None:
        """Write the tables and figures to a folder that `load_comparison` opens.

        They are runs.csv, summary.csv, tests.csv, curves.csv, curves.png and boxes.png, and
        comparison.json, which says how the runs are judged.

        Examples
        --------
        >>> analysis.compare("sphere", seeds=2, size=10, generations=2).save("study")
        >>> len(analysis.load_comparison("study").runs)
        2
        """
        root = Path(folder).expanduser()
        _export.write_table(self._findings.runs, root / "runs.csv")
        _export.write_table(self.summary, root / "summary.csv")
        _export.write_table(self.tests(), root / "tests.csv")
        _export.write_table(self._findings.curves, root / "curves.csv")
        write_description(self._findings, root)
        self.plot_curves(root / "curves.png")
        self.plot_boxes(root / "boxes.png")

    def _checked(self, metric: str | None) -> str | None:
        if metric is None:
            return None
        if metric not in self._findings.metrics and metric in _metrics.COLUMNS.keys() - EFFORT:
            raise InputError(
                f"{metric} was not measured in this comparison; give compare "
                f"extra=[{metric!r}] (--extra {metric})"
            )
        return check_choice("metric", metric, self._findings.metrics)

    def _note_partial(self, metrics: Iterable[str | None]) -> None:
        for caution in partial_means(self._findings, filter(None, metrics)):
            notice(caution)

    def _chosen(self, metrics: str | Iterable[str] | None) -> Sequence[str | None]:
        """The metrics to draw. None stands for each problem's own measure of quality."""
        if metrics is None:
            measured = self._findings.runs["connected"].notna().any()
            graph = ["clustering", "path_length"] if measured else ["diversity"]
            return [None, *graph, *self._findings.extra]
        names = [metrics] if isinstance(metrics, str) else list(metrics)
        if not names:
            raise InputError("metrics is empty")
        return [self._checked(name) for name in names]


def load_comparison(folder: PathLike) -> Comparison:
    """Open the folder of a comparison, whichever release of swarmgraph wrote it.

    Only its CSV and JSON files are read. No code is run, nothing is written, and the problems and
    rules that were compared are not needed.

    Parameters
    ----------
    folder : path
        The ``out`` of `compare`, or a folder that `Comparison.save` wrote.

    Returns
    -------
    Comparison
        With the same tables, tests and plots as when it was written.

    Raises
    ------
    InputError
        If the folder holds no finished comparison, or a table is damaged.

    Warns
    -----
    UserWarning
        If an earlier release took the means over only some of the generations.

    Examples
    --------
    >>> first = analysis.compare("sphere", seeds=2, size=10, generations=2, out="study")
    >>> analysis.load_comparison("study").summary.equals(first.summary)
    True
    """
    findings = read_findings(folder)
    for caveat in findings.caveats:
        notice(caveat)
    return Comparison(findings)
