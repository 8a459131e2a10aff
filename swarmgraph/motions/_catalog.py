"""The named motions."""

from swarmgraph._part import catalog
from swarmgraph._registry import Registry
from swarmgraph.motions._base import Motion
from swarmgraph.motions._classic import BestNeighbour, FullyInformed
from swarmgraph.motions._hybrid import Hybrid

MOTIONS: Registry[Motion] = catalog("motion", Hybrid, FullyInformed, BestNeighbour)
