"""Measure, draw, export and compare runs and graphs. Looking at a run never changes it."""

from typing import TYPE_CHECKING

from swarmgraph._lazy import lazy_exports

if TYPE_CHECKING:
    from swarmgraph.analysis._comparison import Comparison, compare
    from swarmgraph.analysis._export import export, export_front, export_metrics
    from swarmgraph.analysis._metrics import (
        degree_distribution,
        edge_lifetimes,
        following,
        interaction_diversity,
        measure,
        metrics,
        spreading_time,
        verdict,
    )
    from swarmgraph.analysis._pictures import animate, explain, plot, report

__all__ = [
    "Comparison",
    "animate",
    "compare",
    "degree_distribution",
    "edge_lifetimes",
    "explain",
    "export",
    "export_front",
    "export_metrics",
    "following",
    "interaction_diversity",
    "measure",
    "metrics",
    "plot",
    "report",
    "spreading_time",
    "verdict",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "Comparison": "._comparison",
        "animate": "._pictures",
        "compare": "._comparison",
        "degree_distribution": "._metrics",
        "edge_lifetimes": "._metrics",
        "explain": "._pictures",
        "export": "._export",
        "export_front": "._export",
        "export_metrics": "._export",
        "following": "._metrics",
        "interaction_diversity": "._metrics",
        "measure": "._metrics",
        "metrics": "._metrics",
        "plot": "._pictures",
        "report": "._pictures",
        "spreading_time": "._metrics",
        "verdict": "._metrics",
    },
)
