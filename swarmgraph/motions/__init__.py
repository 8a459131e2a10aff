"""Rules for how particles move and remember. Pass one, or its name, as ``motion=``."""

from swarmgraph.motions._classic import BestNeighbour, FullyInformed
from swarmgraph.motions._hybrid import Hybrid

__all__ = ["BestNeighbour", "FullyInformed", "Hybrid"]
