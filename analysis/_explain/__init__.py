"""`explain`: one particle's rewiring, step by step."""

from swarmgraph.analysis._explain._explain import explain

__all__ = ["explain"]
