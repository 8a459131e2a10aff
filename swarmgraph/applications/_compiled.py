"""Compile the decoders with Numba, once for each installation."""

from collections.abc import Callable
from typing import Any, TypeVar

from swarmgraph._errors import optional

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """`function` as machine code, kept on disk where that is possible."""
    numba = optional("numba", "applications", "scheduling or routing")
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # No folder for the cache can be written.
        return numba.njit(function, nogil=True, error_model="numpy")
