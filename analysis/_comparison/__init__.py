"""Run many swarms on shared seeds, and test which does better.

A worker imports only `_trial`, so the two public names are loaded on first use.
"""

from typing import TYPE_CHECKING

from swarmgraph._lazy import lazy_exports

if TYPE_CHECKING:
    from swarmgraph.analysis._comparison._compare import compare
    from swarmgraph.analysis._comparison._result import Comparison

__all__ = ["Comparison", "compare"]

__getattr__, __dir__ = lazy_exports(__name__, {"Comparison": "._result", "compare": "._compare"})
