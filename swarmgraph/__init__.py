"""Particle swarms as live NetworkX graphs.

>>> import swarmgraph as sg
>>> run = sg.Swarm("kursawe", size=100, seed=1).run(250)
>>> run.front.shape
(100, 2)
"""

from typing import TYPE_CHECKING

from swarmgraph._errors import InputError
from swarmgraph._lazy import lazy_exports
from swarmgraph._version import __version__

if TYPE_CHECKING:
    from swarmgraph._recording import Run, load
    from swarmgraph._resume import resume
    from swarmgraph._swarm import Swarm
    from swarmgraph.problems import Problem

__all__ = ["InputError", "Problem", "Run", "Swarm", "__version__", "load", "resume"]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "Problem": ".problems",
        "Run": "._recording",
        "Swarm": "._swarm",
        "load": "._recording",
        "resume": "._resume",
    },
    modules=(
        "analysis",
        "applications",
        "archives",
        "equations",
        "indicators",
        "motions",
        "problems",
        "topologies",
    ),
)
