"""Reading users' files: tables of any kind with `_cells`, and graphs in the formats of `_read`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
