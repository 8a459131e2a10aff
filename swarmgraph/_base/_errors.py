"""Errors and notices for users, and the checks that raise them."""

import difflib
import inspect
import math
import warnings
from collections.abc import Iterable
from importlib import import_module
from numbers import Integral, Real
from types import ModuleType

_INNER = ("swarmgraph", "contextlib", "functools")


class InputError(ValueError):
    """An argument, a file or an edit that swarmgraph cannot use. The message names the cause.

    It is a kind of `ValueError`.

    Examples
    --------
    >>> try:
    ...     sg.Swarm("kursawe", topology="rign")
    ... except sg.InputError as error:
    ...     print(error)
    unknown topology 'rign'; did you mean 'ring'?
    """

    __module__ = "swarmgraph"


def notice(message: str, category: type[Warning] = UserWarning) -> None:
    """Give a warning that points at the user's own line, however deep the call."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _INNER:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    known = list(known)
    plain = {word.lower().replace("_", "-"): word for word in known}
    nearest = difflib.get_close_matches(str(name).lower().replace("_", "-"), plain, 1, 0.55)
    hint = f"did you mean {plain[nearest[0]]!r}?" if nearest else f"choose from {', '.join(known)}"
    return InputError(f"unknown {kind} {name!r}; {hint}")


def check_integer(name: str, value: object, low: int, high: float = math.inf) -> int:
    """Check that `value` is a whole number from `low` to `high`, and return it."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number {_span(low, high)}, got {value!r}")
    return int(value)


def check_number(name: str, value: object, low: float, high: float = math.inf) -> float:
    """Check that `value` is a finite number from `low` to `high`, and return it."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not (math.isfinite(value) and low <= float(value) <= high)
    ):
        raise InputError(f"{name} must be a number {_span(low, high)}, got {value!r}")
    return float(value)


def check_choice(name: str, value: object, known: Iterable[str]) -> str:
    """Check that `value` is one of the words in `known`, and return it."""
    known = list(known)
    if not isinstance(value, str) or value not in known:
        raise unknown(name, value, known)
    return value


def check_flag(name: str, value: object) -> bool:
    """Check that `value` is True or False, and return it."""
    if value not in (True, False):
        raise InputError(f"{name} must be true or false, got {value!r}")
    return bool(value)


def optional(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that comes with an extra, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the package {module.partition('.')[0]}; in the swarmgraph folder, "
            f'run: pip install ".[{extra}]"'
        ) from error


def _span(low: float, high: float) -> str:
    return f"of at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
