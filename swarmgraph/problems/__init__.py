"""Problems: your own, the built-in ones and pymoo's."""

from swarmgraph.problems._problem import Problem

__all__ = ["Problem"]
