"""Curves, box plots and phase diagrams, each with a row for each problem."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from swarmgraph._base import Floats, InputError, check_choice
from swarmgraph.analysis._comparison._findings import EFFORT, FINAL, QUARTILES, TO_TARGET, Findings
from swarmgraph.analysis._comparison._statistics import quartiles, ranked
from swarmgraph.analysis._drawing import Theme, font, font_families, shorten, style_axes

_DASHES = ("-", "--", ":", "-.")
_NAMES = {"igd_plus": "IGD+", "best": "best value"}
_LABEL = 40
_MOST_PIXELS = 16_000

_MOST_PANELS = 60
_MOST_NUMBERED = 10  # cells along a side that still show their values
_MOST_TICKS = 12


def curves(findings: Findings, metrics: Sequence[str | None], theme: Theme) -> Figure:
    """Medians over seeds as lines, with the quartiles as bands."""
    styles, table = _styles(findings, theme), findings.curves
    along = "generation" if findings.runs["size"].nunique() == 1 else "evaluations"
    columns = min(len(styles), max(1, 110 * len(metrics) // 3 // (_longest(styles) + 8)))
    figure = _figure(findings, metrics, theme, 2.7, 0, 0.25 * -(-len(styles) // columns))
    for ax, problem, metric in _panels(figure, findings, metrics, theme, skip=TO_TARGET):
        rows = table[(table["problem"] == problem) & (table["metric"] == metric)]
        rows = rows.assign(**{q: _drawable(findings, problem, metric, rows[q]) for q in QUARTILES})
        for label, own in rows.groupby("contender", sort=False):
            low, middle, high = own[QUARTILES].replace([np.inf, -np.inf], np.nan).to_numpy().T
            style = styles[str(label)]
            ax.plot(own[along], middle, marker="o" if len(own) == 1 else "", **style)
            ax.fill_between(own[along], low, high, color=style["color"], alpha=0.18, linewidth=0)
            if "running" in own:
                last = np.diff(own["running"], append=0) < 0
                ax.plot(own[along][last], middle[last], "o", color=style["color"], markersize=4)
        if metric == "best" and isinstance(target := findings.targets.get(problem), float):
            ax.axhline(target, color=theme.muted, linestyle=":", linewidth=1)
        ax.set_xlabel(along)
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        _scale(ax, ax.set_yscale, "y", metric, rows[QUARTILES].to_numpy(), theme)
    figure.legend(
        [Line2D([], [], **style) for style in styles.values()],
        [shorten(name, _LABEL) for name in styles],
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        labelcolor=theme.text,
        prop={"family": list(font_families()), "size": 10},
    )
    stops = (
        "\nA dot marks where a run stopped; it then keeps its last value"
        if "running" in table
        else ""
    )
    figure.suptitle(f"Median and quartiles over seeds{stops}", **font(theme, 12))
    return figure


def boxes(findings: Findings, metrics: Sequence[str | None], theme: Theme) -> Figure:
    """The spread over seeds of each run's result, with every run as a dot."""
    styles, runs = _styles(findings, theme), ranked(findings)
    figure = _figure(findings, metrics, theme, 1 + 0.35 * len(styles), 0.08 * _longest(styles), 0)
    for ax, problem, metric in _panels(figure, findings, metrics, theme):
        rows = runs[runs["problem"] == problem]
        rows = rows.assign(**{metric: _drawable(findings, problem, metric, rows[metric])})
        for place, (label, style) in enumerate(styles.items()):
            values = rows.loc[rows["contender"] == label, metric].dropna().to_numpy()
            _box(
                ax, place, values, style["color"], theme, _without_value(findings, problem, metric)
            )
        first = ax.get_subplotspec().is_first_col()  # type: ignore[union-attr]
        labels = [shorten(name, _LABEL) if first else "" for name in styles]
        ax.set_yticks(range(len(styles)), labels, **font(theme, 10))
        ax.set_ylim(len(styles) - 0.3, -0.6)
        _scale(ax, ax.set_xscale, "x", metric, rows[metric].to_numpy(), theme)
    late = set(metrics) - {None, TO_TARGET, *FINAL, *EFFORT}
    title = "Final quality, and the graph in the second half" if late else "Results of the runs"
    figure.suptitle(title, **font(theme, 12))
    return figure


def map_axes(varied: tuple[str, ...], x: str | None, y: str | None) -> tuple[str, str]:
    """The two parameters of a map. Where just two were varied, they need not be named."""
    if len(varied) < 2:
        raise InputError(
            "a map needs two varied parameters, as in parameters={'k': [2, 4], 'p': [0, 0.1]} "
            f"(--vary k=2,4 p=0,0.1); this comparison has {' '.join(varied) or 'none'}"
        )
    named = [name if name is None else str(name).replace("-", "_") for name in (x, y)]
    for name in filter(None, named):
        check_choice("varied parameter", name, varied)
    rest = [name for name in varied if name not in named]
    if None in named and len(rest) > named.count(None):
        raise InputError(f"name x and y among the varied parameters: {', '.join(varied)}")
    x, y = (name or rest.pop(0) for name in named)
    if x == y:
        raise InputError(f"x and y must be different parameters, but both are {x}")
    return x, y


def phase_map(findings: Findings, x: str, y: str, metric: str | None, theme: Theme) -> Figure:
    """A row for each problem, and a panel for each setting of all else that was varied.

    A cell is the median over the seeds of one configuration: none are pooled.
    """
    planned = findings.runs.dropna(subset=[x, y])
    if not len(planned):
        raise InputError(f"no configuration has both {x} and {y}")
    panel_of = _panel_names(planned, x, y)
    names = list(dict.fromkeys(panel_of.values()))
    if (count := len(names) * len(findings.signs)) > _MOST_PANELS:
        raise InputError(f"this map would have {count} panels, and the limit is {_MOST_PANELS}")
    xs, ys = _levels(planned[x]), _levels(planned[y])
    width, height = (min(max(cell * len(v), 2.6), 6.5) for cell, v in ((0.68, xs), (0.42, ys)))
    inches = (1.5 + (width + 0.7) * len(names), 0.4 + (height + 1) * len(findings.signs))
    figure = _blank_figure(inches, theme)
    grid = figure.subplots(len(findings.signs), len(names), squeeze=False)
    runs = ranked(findings).dropna(subset=[x, y])
    for axes, (problem, signs) in zip(grid, findings.signs.items(), strict=True):
        shown = metric or findings.main_metric(problem)
        values = np.full((len(names), len(ys), len(xs)), np.nan)
        for label, own in runs[runs["problem"] == problem].groupby("contender", sort=False):
            cell = names.index(panel_of[label]), ys.index(own[y].iloc[0]), xs.index(own[x].iloc[0])
            values[cell] = quartiles(_drawable(findings, problem, shown, own[shown]))[1]
        scale = _color_scale(shown, values[np.isfinite(values)])
        for ax, name, cells in zip(axes, names, values, strict=True):
            style_axes(ax, theme, 9)
            image = _draw_cells(ax, cells, scale, _without_value(findings, problem, shown), theme)
            title = shorten(problem, 32) + (f"\n{shorten(name, 40)}" if len(names) > 1 else "")
            ax.set_title(title, **font(theme, 10))
            _label_axis(ax.xaxis, x, xs, theme)
            _label_axis(ax.yaxis, y, ys, theme)
        bar = figure.colorbar(image, ax=list(axes), format=FuncFormatter(lambda v, _: f"{v:.4g}"))
        bar.ax.yaxis.set_minor_formatter(NullFormatter())
        bar.ax.tick_params(which="both", colors=theme.muted, labelsize=9)
        bar.set_label(_metric_title(shown, signs), **font(theme, 9))
    figure.suptitle("Median over seeds", **font(theme, 12))
    return figure


def _metric_title(metric: str, signs: Mapping[str, float]) -> str:
    """A metric in words, with the direction that is better if it has one."""
    title = shorten(_NAMES.get(metric, metric.replace("_", " ")), 28)
    if metric not in signs:
        return title
    return f"{title} ({'less' if signs[metric] > 0 else 'more'} is better)"


def _drawable(findings: Findings, problem: str, metric: str, values: ArrayLike) -> Floats:
    """The values with penalties made infinite, so that they set no axis and no colour scale."""
    numbers = np.asarray(values, dtype=float)
    if not _has_penalties(findings, problem, metric):
        return numbers
    sign = findings.signs[problem][metric]
    # A quartile between a real value and a penalty is at least a quarter of the penalty.
    return np.where(sign * numbers > findings.penalties[problem] / 5, sign * np.inf, numbers)


def _has_penalties(findings: Findings, problem: str, metric: str) -> bool:
    return problem in findings.penalties and metric in {"best", "igd_plus"} & {
        *findings.signs[problem]
    }


def _without_value(findings: Findings, problem: str, metric: str) -> str:
    """What an infinite value of a metric means."""
    if _has_penalties(findings, problem, metric):
        return "penalised"
    return "not reached" if metric == TO_TARGET else "infeasible" if metric in FINAL else "infinite"


def _wants_log_scale(metric: str, finite: np.ndarray) -> bool:
    """Whether the values span more than a decade, in a metric for which that is usual."""
    return metric in ("igd_plus", "best", "sigma") and 0 < 20 * finite.min() < finite.max()


def _box(ax: Axes, place: int, values: np.ndarray, color: str, theme: Theme, why: str) -> None:
    finite = values[np.isfinite(values)]
    if len(finite) < len(values):
        note = f"{len(values) - len(finite)} {why}, not drawn"
        style = font(theme, 8, color=theme.warning, ha="right", va="top")
        ax.text(1, place + 0.3, note, transform=ax.get_yaxis_transform(), **style)
    if len(finite):
        # Drawn by hand: boxplot's keyword for lying down differs between Matplotlib versions.
        # The quartiles count the runs without a value, or the box would show only the lucky ones.
        low, middle, high = quartiles(values)
        least, most = finite.min(), finite.max()
        ax.plot([least, most], [place, place], color=color, linewidth=1)
        ends = np.clip([low, high], least, most)
        ax.fill_between(ends, place - 0.3, place + 0.3, color=color, alpha=0.3)
        ax.plot([middle, middle], [place - 0.3, place + 0.3], color=color, linewidth=2)
        ax.plot(finite, np.full(len(finite), place), "o", color=color, markersize=3)


def _styles(findings: Findings, theme: Theme) -> dict[str, dict[str, Any]]:
    count = len(theme.series)
    return {
        name: {"color": theme.series[i % count], "linestyle": _DASHES[i // count % len(_DASHES)]}
        for i, name in enumerate(findings.runs["contender"].unique())
    }


def _longest(styles: dict[str, Any]) -> int:
    return min(_LABEL, max(map(len, styles)))


def _figure(
    findings: Findings, metrics: Sequence[Any], theme: Theme, row: float, left: float, below: float
) -> Figure:
    """A figure with rows of `row` inches, and room for labels at the left and below."""
    inches = (left + 0.6 + 3.7 * len(metrics), below + 0.4 + row * len(findings.signs))
    return _blank_figure(inches, theme)


def _blank_figure(inches: tuple[float, float], theme: Theme) -> Figure:
    dpi = min(120, _MOST_PIXELS / max(inches))
    figure = Figure(inches, dpi, facecolor=theme.background, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def _panels(
    figure: Figure, findings: Findings, metrics: Sequence[str | None], theme: Theme, skip: str = ""
) -> Iterator[tuple[Axes, str, str]]:
    grid = figure.subplots(len(findings.signs), len(metrics), squeeze=False)
    for row, (problem, signs) in zip(grid, findings.signs.items(), strict=True):
        for ax, asked in zip(row, metrics, strict=True):
            metric = asked or next(name for name in signs if name != skip)
            title = f"{shorten(problem, 24)}: {_metric_title(metric, signs)}"
            title = title.replace(" (", "\n(") if len(title) > 46 else title
            if metric == "path_length":
                title += _split_note(findings.runs[findings.runs["problem"] == problem])
            if _has_penalties(findings, problem, metric):
                title += "\npenalties are not drawn"
            style_axes(ax, theme, 9)
            ax.set_title(title, **font(theme, 10))
            yield ax, problem, metric


def _split_note(runs: pd.DataFrame) -> str:
    """Names the configurations whose paths look short only because their graphs were in pieces."""
    split = runs.loc[runs["connected"] < 1, "contender"].unique()
    return f"\nconnected pairs only; split: {shorten(', '.join(split), 22)}" if len(split) else ""


def _scale(
    ax: Axes, set_scale: Callable[..., None], along: Any, metric: str, values: Any, theme: Theme
) -> None:
    """Make the axis of the values logarithmic where they span more than a decade."""
    values, axis = np.asarray(values, dtype=float), getattr(ax, f"{along}axis")
    values = values[np.isfinite(values)]
    ax.grid(axis=along, color=theme.grid)
    ax.set_axisbelow(True)
    if not len(values):
        style = font(theme, 10, color=theme.muted, ha="center")
        ax.text(0.5, 0.5, "no values", transform=ax.transAxes, **style)
    elif _wants_log_scale(metric, values):
        set_scale("log")
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _panel_names(runs: pd.DataFrame, x: str, y: str) -> dict[Any, str]:
    """For each configuration, its label without its values of `x` and `y`."""
    names = {}
    for _, row in runs.drop_duplicates("contender").iterrows():
        name = row["contender"]
        for axis in (x, y):
            # A column of 0 and 0.5 holds 0.0 where the label says 0.
            texts = (row[axis], int(row[axis]) if _is_whole(row[axis]) else row[axis])
            for text in texts:
                before, found, after = f"{name} ".rpartition(f" {axis}={text} ")
                if found:
                    name = f"{before} {after}".strip()
                    break
        names[row["contender"]] = name
    return names


def _is_whole(value: Any) -> bool:
    return isinstance(value, float) and value.is_integer()


def _levels(column: pd.Series) -> list[Any]:
    levels = column.drop_duplicates().tolist()
    return levels if any(isinstance(level, str) for level in levels) else sorted(levels)


def _color_scale(metric: str, finite: Floats) -> Normalize:
    if not len(finite):
        return Normalize(0, 1)
    low, high = finite.min(), finite.max()
    if _wants_log_scale(metric, finite):
        return LogNorm(low, high)
    # Differences that are only rounding must not fill the whole range of colours.
    margin = 0 if high - low > 1e-9 * abs(high) else max(abs(high) / 10, 1e-3)
    return Normalize(low - margin, high + margin)


def _draw_cells(ax: Axes, cells: Floats, scale: Normalize, why: str, theme: Theme) -> Any:
    colors = LinearSegmentedColormap.from_list("map", theme.ramp).with_extremes(bad=theme.grid)
    shown = np.ma.masked_invalid(cells)
    options: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
    image = ax.imshow(shown, cmap=colors, norm=scale, **options)
    if max(cells.shape) <= _MOST_NUMBERED:
        for (row, column), value in np.ndenumerate(cells):
            if np.isfinite(value):
                text = f"{value:,.0f}" if 1e3 <= abs(value) < 1e6 else f"{value:.3g}"
                light = np.dot(colors(scale(value))[:3], [0.3, 0.6, 0.1]) > 0.5
                ink = "#000000" if light else "#ffffff"
            else:
                text, ink = "-" if np.isnan(value) else why.replace(" ", "\n"), theme.muted
            ax.text(column, row, text, **font(theme, 8, color=ink, ha="center", va="center"))
    return image


def _label_axis(axis: Any, name: str, levels: list[Any], theme: Theme) -> None:
    places = range(0, len(levels), -(-len(levels) // _MOST_TICKS))
    texts = [f"{v:.4g}" if isinstance(v, float) else shorten(str(v), 20) for v in levels]
    slant = axis.axis_name == "x" and max(map(len, texts)) > 7
    style = font(theme, 9, **({"rotation": 30, "ha": "right"} if slant else {}))
    axis.set_ticks(places, [texts[place] for place in places], **style)
    axis.set_label_text(name, **font(theme, 10))
