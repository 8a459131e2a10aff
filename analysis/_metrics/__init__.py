"""Graph, dynamics and search metrics.

A new figure of a graph is one line in `_graph.GRAPH_COLUMNS`; one of a run, in `_table.COLUMNS`.
"""

from swarmgraph.analysis._metrics._degrees import degree_distribution
from swarmgraph.analysis._metrics._graph import measure
from swarmgraph.analysis._metrics._leaders import following, interaction_diversity
from swarmgraph.analysis._metrics._lifetimes import edge_lifetimes
from swarmgraph.analysis._metrics._spreading import spreading_time
from swarmgraph.analysis._metrics._table import metrics
from swarmgraph.analysis._metrics._verdict import Verdict, verdict

__all__ = [
    "Verdict",
    "degree_distribution",
    "edge_lifetimes",
    "following",
    "interaction_diversity",
    "measure",
    "metrics",
    "spreading_time",
    "verdict",
]
