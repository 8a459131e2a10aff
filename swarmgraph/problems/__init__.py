"""Problems: your own, and the built-in ones."""

from swarmgraph.problems._problem import Problem
from swarmgraph.problems._resolve import get

__all__ = ["Problem", "get"]
