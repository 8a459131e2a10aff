"""A digest of a problem or a rule that changes when its code or data change.

A pickle will not do: it holds only the name of an importable function, and its bytes differ from
one process to the next.
"""

import hashlib
import inspect
import re
import secrets
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache, cached_property, partial
from logging import Logger
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import networkx as nx
import numpy as np

import swarmgraph
from swarmgraph import analysis, topologies

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.generic)


def fingerprint(value: object) -> str:
    """32 hexadecimal digits, the same in every process for the same code and data."""
    try:
        return _digest(value, {})
    except RecursionError:
        # Too deep to read, so it must never pass for something that was seen before.
        return secrets.token_hex(16)


@cache
def source_digest() -> str:
    """A digest of swarmgraph's version and of its code that decides a run, which users may edit."""
    own, rules, measures = (
        Path(module.__path__[0]) for module in (swarmgraph, topologies, analysis)
    )
    folders = [own, rules, measures / "_metrics", measures / "_comparison"]
    folders += [own / name for name in ("applications", "archives", "motions", "problems")]
    files = [file for folder in folders for file in sorted(folder.glob("*.py"))]
    return fingerprint([swarmgraph.__version__, *(file.read_text("utf-8") for file in files)])


def _digest(value: Any, seen: dict[int, tuple[Any, str]]) -> str:
    if isinstance(value, _PLAIN):
        return _hash(value, repr(value).encode())
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return _hash(value, f"{value.dtype}{value.shape}".encode() + value.tobytes())
    if id(value) not in seen:
        seen[id(value)] = value, "cycle"  # holding the value keeps its id from being used again
        digests = [_digest(part, seen) for part in _parts(value)]
        if isinstance(value, set | frozenset):
            digests.sort()
        seen[id(value)] = value, _hash(value, " ".join(digests).encode())
    return seen[id(value)][1]


def _hash(value: object, content: bytes) -> str:
    return hashlib.sha256(type(value).__name__.encode() + content).hexdigest()[:32]


def _parts(value: Any) -> Any:
    """What `value` is made of."""
    if type(value) in (list, tuple) or isinstance(value, set | frozenset):
        return value
    if type(value) in (dict, MappingProxyType):
        return value.items()
    if isinstance(value, nx.Graph):
        return value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
    if isinstance(value, ModuleType | Logger):
        return [value.name if isinstance(value, Logger) else value.__name__]
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, type):
        if _in_library(value.__module__):
            return value.__module__, value.__qualname__
        members = sorted(vars(value).items())
        own = [(k, v) for k, v in members if callable(v) or not k.startswith(("__", "_abc_"))]
        return value.__name__, value.__bases__, own
    if inspect.ismethod(value):
        return value.__func__, value.__self__
    if isinstance(value, property | cached_property):
        return [value.fget if isinstance(value, property) else value.func]
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if _in_library(type(value).__module__) and inspect.getattr_static(value, "__wrapped__", None):
        return [value.__wrapped__]  # a cached or compiled function
    return type(value), _state(value)


def _function_parts(function: FunctionType) -> Iterator[Any]:
    yield function.__defaults__, function.__kwdefaults__
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # not assigned yet
            continue
    if _in_library(function.__globals__.get("__name__")):
        yield function.__module__, function.__qualname__
        return
    yield function.__code__
    yield from _used(function.__globals__, sorted(_names(function.__code__)), ())


def _used(namespace: dict[str, Any], names: list[str], seen: tuple[Any, ...]) -> Iterator[Any]:
    """The globals that code with these names can reach, also through the user's own modules."""
    for name in names:
        if name in namespace:
            yield name, (value := namespace[name])
            if isinstance(value, ModuleType) and not (value in seen or _in_library(value.__name__)):
                yield from _used(vars(value), names, (*seen, value))


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _state(value: Any) -> Any:
    """What pickling would save, less the values that a cached property has filled in."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # a file, a lock or a connection: only what it says of itself
        return re.sub(r"0x[0-9a-fA-F]+", "", repr(value))
    if isinstance(reduced, str):
        return reduced
    parts = [list(part) if isinstance(part, Iterator) else part for part in reduced]
    if len(parts) > 2 and isinstance(parts[2], dict):
        parts[2] = {
            key: item
            for key, item in parts[2].items()
            if not isinstance(getattr(type(value), str(key), None), cached_property)
        }
    return parts


@cache
def _in_library(module: str | None) -> bool:
    """Whether a module is installed code, which the user does not edit between two calls."""
    root = str(module).partition(".")[0]
    if root == "swarmgraph" or root in sys.builtin_module_names:
        return True
    if root == "__main__":
        return False
    file = getattr(sys.modules.get(str(module)), "__file__", None) or ""
    return "-packages" in file or file.startswith(sysconfig.get_path("stdlib"))
