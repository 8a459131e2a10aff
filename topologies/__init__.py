"""Rules that build and rewire a swarm's graph. Pass one, or its name, as ``topology=``."""

from typing import TYPE_CHECKING

from swarmgraph._lazy import lazy_exports
from swarmgraph.topologies._base import Topology
from swarmgraph.topologies._custom import Custom
from swarmgraph.topologies._dmpso import DMPSO, DMPSOLiteral
from swarmgraph.topologies._fixed import (
    BarabasiAlbert,
    Complete,
    Empty,
    Random,
    Ring,
    Star,
    VonNeumann,
    WattsStrogatz,
)
from swarmgraph.topologies._nearest import Nearest
from swarmgraph.topologies._small_world import DMPSOSmallWorld, RandomRewire

if TYPE_CHECKING:
    from swarmgraph.topologies._reading import read_graph

__all__ = [
    "DMPSO",
    "BarabasiAlbert",
    "Complete",
    "Custom",
    "DMPSOLiteral",
    "DMPSOSmallWorld",
    "Empty",
    "Nearest",
    "Random",
    "RandomRewire",
    "Ring",
    "Star",
    "Topology",
    "VonNeumann",
    "WattsStrogatz",
    "read_graph",
]

__getattr__, __dir__ = lazy_exports(__name__, {"read_graph": "._reading"})
