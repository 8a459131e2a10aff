"""Animations and still plots. Matplotlib is loaded with the first of them that is used."""

from typing import TYPE_CHECKING

from swarmgraph._lazy import lazy_exports

if TYPE_CHECKING:
    from swarmgraph.analysis._pictures._animate import animate
    from swarmgraph.analysis._pictures._explain import explain
    from swarmgraph.analysis._pictures._stills import plot, report

__all__ = ["animate", "explain", "plot", "report"]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {"animate": "._animate", "explain": "._explain", "plot": "._stills", "report": "._stills"},
)
