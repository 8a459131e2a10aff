"""The named archives."""

from swarmgraph._part import catalog
from swarmgraph._registry import Registry
from swarmgraph.archives._base import Archive
from swarmgraph.archives._dominance_degree import DominanceDegree
from swarmgraph.archives._hypervolume import Hypervolume

ARCHIVES: Registry[Archive] = catalog("archive", Hypervolume, DominanceDegree)
