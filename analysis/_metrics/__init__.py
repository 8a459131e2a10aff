"""Graph, dynamics and search metrics.

A new figure of a graph is one line in `_graph`, and one of a generation is one in `_columns`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
