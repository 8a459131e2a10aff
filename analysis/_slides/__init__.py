"""The standard lessons as a folder of animations and players."""

from swarmgraph.analysis._slides._lessons import write_slides

__all__ = ["write_slides"]
