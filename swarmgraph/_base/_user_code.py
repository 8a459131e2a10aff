"""Looking into a user's function, without running any of it.

The first two sections say whose code is whose, and what a function can reach. On them rest:

- `fingerprint`, which reads all code and data, for the keys of a stored comparison;
- `Outline`, the same at a bounded cost, to tell whether a run resumes with its own function;
- `variable_digests`, to tell which variables changed during a run;
- `find_generators`, for the random generators that are to follow a run's seed.

Stored files hold the digests, and a generator's path decides its draws. So none of them may change
for code that it already sees.
"""

import dis
import gc
import hashlib
import inspect
import itertools
import json
import random
import re
import secrets
import sys
import sysconfig
import zlib
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import fields
from functools import cache, cached_property, lru_cache, partial
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from logging import Logger
from pathlib import Path
from types import CodeType, FrameType, FunctionType, MappingProxyType, ModuleType, SimpleNamespace
from typing import Any

import networkx as nx
import numpy as np
from numpy.random import BitGenerator, Generator, RandomState, SeedSequence

from swarmgraph._base._parts import Part

GLOBAL_GENERATORS = {"np.random": np.random.mtrand._rand, "random": random._inst}  # type: ignore[attr-defined]


# Whose code it is


def is_users(module: object, file: str | None = None) -> bool:
    """Whether the module of this name is the user's own: neither ours nor installed.

    `file` is for a module that need not be imported. An editable install is the user's, because
    its files stay in the project.
    """
    name = str(module)
    if _is_ours(name) or name.partition(".")[0] in sys.builtin_module_names:
        return False
    file = file or getattr(sys.modules.get(name), "__file__", None)
    return name == "__main__" or not file or not _is_installed(file)


def _is_ours(module: object) -> bool:
    return str(module).partition(".")[0] == "swarmgraph"


@cache
def _is_installed(file: str) -> bool:
    return any(map(_holds_libraries, Path(file).resolve().parents))


@cache
def _holds_libraries(folder: Path) -> bool:
    """Whether this is Python's library, or a folder that an installer has put packages in."""
    if folder.name in ("site-packages", "dist-packages") and any(folder.glob("*.*-info")):
        return True
    return folder in _python_folders()


@cache
def _python_folders() -> set[Path]:
    paths = sysconfig.get_paths()
    return {Path(paths[name]).resolve() for name in ("stdlib", "purelib", "platlib")}


# What a function can reach


def _closure(function: FunctionType) -> dict[str, Any]:
    """The variables of enclosing functions, but for those that are not assigned yet."""
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):
            found[name] = cell.cell_contents
    return found


def _nested(code: CodeType) -> Iterator[CodeType]:
    """`code`, and that of all functions and classes within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _names(code: CodeType) -> list[str]:
    """The names of globals, attributes and modules that the code uses, in order."""
    return sorted({name for inner in _nested(code) for name in inner.co_names})


@lru_cache(maxsize=256)
def _instructions(code: CodeType) -> list[dis.Instruction]:
    every = (step for inner in _nested(code) for step in dis.get_instructions(inner))
    return [step for step in every if step.opname not in ("EXTENDED_ARG", "PUSH_NULL")]


@lru_cache(maxsize=256)
def _global_names(code: CodeType) -> list[str]:
    return sorted({step.argval for step in _instructions(code) if step.opname.endswith("_GLOBAL")})


def _used(
    namespace: dict[str, Any], names: list[str], attributes: list[str], seen: tuple[Any, ...] = ()
) -> Iterator[tuple[str, Any]]:
    """These `names` in a namespace, and these `attributes` of the user's modules among them."""
    for name in names:
        if name in namespace:
            yield name, (value := namespace[name])
            if isinstance(value, ModuleType) and value not in seen and is_users(value.__name__):
                yield from _used(vars(value), attributes, attributes, (*seen, value))


def _imports(code: CodeType, package: str | None) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The full name of each module that the code imports, with the names that it takes from it."""
    found = []
    if any(dis.opmap["IMPORT_NAME"] in inner.co_code[::2] for inner in _nested(code)):
        steps = _instructions(code)
        for level, taken, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                found.append(("." * level.argval + step.argval, taken.argval or ()))
    for inner in _nested(code):
        if {"import_module", "__import__"}.intersection(inner.co_names):
            found += [(text, ()) for text in inner.co_consts if isinstance(text, str)]
    for name, members in found:
        with suppress(ImportError):
            yield resolve_name(name, package), members


def _modules(name: str, members: tuple[str, ...]) -> list[str]:
    """All that one import may load: the packages above the module, itself, and those below it."""
    above = itertools.accumulate(name.split("."), "{}.{}".format)
    return [*above, *(f"{name}.{member}" for member in members)]


def _users_spec(module: str) -> ModuleSpec | None:
    """Where a module of the user's would be loaded from. No package above it is run."""
    package, _, name = module.rpartition(".")
    spec = None
    if not package:
        with suppress(ImportError, ValueError):
            spec = None if name == "__main__" else find_spec(name)
    elif (above := _users_spec(package)) and above.submodule_search_locations:
        spec = PathFinder.find_spec(name, list(above.submodule_search_locations))
    return spec if spec and is_users(module, spec.origin if spec.has_location else None) else None


def _imported_code(function: FunctionType, used: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """The user's modules that a function imports in its body, and those that they import.

    They are read from their files, so it makes no difference whether the function has been called.
    What is among the globals that it has `used` is left out.
    """
    held = {id(value) for _, value in used}
    waiting = []
    for name, members in _imports(function.__code__, function.__globals__.get("__package__")):
        loaded = getattr(sys.modules.get(name), "__dict__", {})
        taken = [loaded.get(member) for member in members]
        if not (taken and all(callable(each) and id(each) in held for each in taken)):
            waiting += [m for m in _modules(name, members) if id(sys.modules.get(m, m)) not in held]
    found: dict[str, Any] = {}
    while waiting:
        name = waiting.pop()
        if name not in found and (spec := _users_spec(name)) and spec.has_location:
            found[name] = code = _code_in(spec)
            if isinstance(code, CodeType):
                package = name if spec.submodule_search_locations else name.rpartition(".")[0]
                waiting += [m for each in _imports(code, package) for m in _modules(*each)]
    return sorted(found.items())


def _code_in(spec: ModuleSpec) -> CodeType | bytes:
    """A module's code, in which comments do not count, or else the bytes of its file."""
    try:
        return _compiled(spec.loader.get_data(spec.origin))  # type: ignore[union-attr]
    except (AttributeError, OSError):
        return b""


@lru_cache(maxsize=256)
def _compiled(source: bytes) -> CodeType | bytes:
    try:
        return compile(source, "<module>", "exec", dont_inherit=True)
    except (SyntaxError, ValueError):
        return source


# Fingerprints

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.generic)


def fingerprint(value: object) -> str:
    """32 hexadecimal digits, the same in every process for the same code and data.

    A pickle will not do: it holds only the name of an importable function, and its bytes differ
    from one process to the next. The layout of swarmgraph's own source has no part in it.
    """
    try:
        return _Fingerprint().of(value)
    except RecursionError:
        # Too deep to read, so it must never pass for something that was seen before.
        return secrets.token_hex(16)


class _Fingerprint:
    def __init__(self) -> None:
        # Holding each value keeps its id from being used again.
        self._seen: dict[int, tuple[Any, str]] = {}

    def of(self, value: Any) -> str:
        if isinstance(value, _PLAIN):
            return _hash(value, repr(value).encode())
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            self._seen[id(value)] = value, _hash(value, self._content(value))
        return self._seen[id(value)][1]

    def _content(self, value: Any) -> bytes:
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return f"{value.dtype}{value.shape}".encode() + value.tobytes()
        digests = [self.of(part) for part in self._parts(value)]
        if isinstance(value, set | frozenset):
            digests.sort()
        return " ".join(digests).encode()

    def _parts(self, value: Any) -> Iterable[Any]:
        """What `value` is made of."""
        if type(value) in (list, tuple) or isinstance(value, set | frozenset):
            return value
        if type(value) in (dict, MappingProxyType):
            return value.items()
        if isinstance(value, nx.Graph):
            return value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
        if isinstance(value, Part) and _is_ours(type(value).__module__):
            if (graph := getattr(value, "original", None)) is not None:
                return [graph]
            # Defaults are left out, so that a later release may add parameters.
            pairs = ((field, getattr(value, field.name)) for field in fields(value))
            return value.name, [(f.name, v) for f, v in pairs if not _is_default(v, f.default)]
        if isinstance(value, Generator | RandomState | random.Random):
            return []  # each run seeds it afresh
        if isinstance(value, ModuleType | Logger):
            return [value.name if isinstance(value, Logger) else value.__name__]
        if isinstance(value, CodeType):
            return value.co_code, value.co_consts, value.co_names
        if isinstance(value, FunctionType):
            return self._function_parts(value)
        if isinstance(value, type):
            if not is_users(value.__module__):
                return _library_name(value)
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
        library = not is_users(type(value).__module__)
        if library and inspect.getattr_static(value, "__wrapped__", None):
            return [value.__wrapped__]  # a cached or compiled function
        return type(value), self._state(value)

    def _function_parts(self, function: FunctionType) -> Iterator[Any]:
        yield function.__defaults__, function.__kwdefaults__
        yield from _closure(function).values()
        if not is_users(function.__globals__.get("__name__")):
            yield _library_name(function)
            return
        yield (code := function.__code__)
        used = list(_used(function.__globals__, self._globals(code), _names(code)))
        yield from used
        yield from _imported_code(function, used)

    def _globals(self, code: CodeType) -> list[str]:
        return _names(code)

    def _state(self, value: Any) -> Any:
        """What pickling would save, less what changes no result."""
        try:
            reduced = value.__reduce_ex__(4)
        except Exception:  # a file, a lock or a connection: only what it says of itself
            return re.sub(r"0x[0-9a-fA-F]+", "", repr(value))
        if isinstance(reduced, str):
            return reduced
        parts = [list(part) if isinstance(part, Iterator) else part for part in reduced]
        if len(parts) > 2 and isinstance(parts[2], dict):
            parts[2] = {k: item for k, item in parts[2].items() if not _is_derived(value, k, item)}
        return parts


def _hash(value: object, content: bytes) -> str:
    return hashlib.sha256(type(value).__name__.encode() + content).hexdigest()[:32]


def _is_derived(owner: Any, key: Any, item: Any) -> bool:
    """Whether an attribute only remembers what was computed, or is an option that is unset."""
    if isinstance(getattr(type(owner), str(key), None), cached_property):
        return True
    if _is_ours(type(owner).__module__):
        return item is None or item is False or (isinstance(item, tuple) and not item)
    return key == "cache" and any(c.__module__.startswith("pymoo.") for c in type(owner).__mro__)


def _is_default(value: Any, default: Any) -> bool:
    return value is default or (isinstance(value, str | int | float) and value == default)


def _library_name(value: Any) -> tuple[str, str]:
    return "swarmgraph" if _is_ours(value.__module__) else value.__module__, value.__qualname__


# Outlines

# The libraries whose objects are data. Others may hold clocks, addresses and handles.
_DATA = re.compile(
    r"(builtins|collections|types|argparse|array|datetime|decimal|fractions|pathlib|operator"
    r"|numpy|pandas|scipy\.sparse|scipy\.stats)\b"
)
# How many items of a collection are read: as a rule, and once so many have been read in all.
_ITEMS, _FEW_ITEMS, _ALL_ITEMS = 500, 10, 5_000


class Outline(_Fingerprint):
    """A fingerprint of a function, at a bounded cost, to which no unrelated global adds.

    Attributes
    ----------
    digest : str
        Of the function's code and the values that it uses, but for those in `without`.
    """

    def __init__(self, function: object, without: Iterable[object] = ()) -> None:
        self._seen = {id(value): (value, "left out") for value in without}
        self._read = 0
        try:
            self.digest = self.of(function)
        except RecursionError:
            self.digest = "too deep"

    def of(self, value: Any) -> str:
        return repr(value) if isinstance(value, _PLAIN) else super().of(value)

    def may_draw_from_numpy(self) -> bool:
        """Whether the code names NumPy's global generator, or a library that may draw from it."""
        return any(_may_draw_from_numpy(value) for value, _ in self._seen.values())

    def _content(self, value: Any) -> bytes:
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return _sample(value).encode()
        if isinstance(value, CodeType):
            return _instruction_digest(value)
        return super()._content(value)

    def _parts(self, value: Any) -> Iterable[Any]:
        most = _ITEMS if self._read < _ALL_ITEMS else _FEW_ITEMS
        if isinstance(value, nx.Graph):
            views = value.nodes(data=True), value.edges(data=True)
            items = [(len(view), list(itertools.islice(view, most))) for view in views]
            with suppress(TypeError, ValueError):
                return value.graph, json.dumps(items)  # much faster, where all is plain
            return value.graph, items
        if type(value) not in (list, tuple, dict, set, frozenset):
            return super()._parts(value)
        self._read += min(len(value), most)
        if isinstance(value, set | frozenset) and len(value) > most:
            return [len(value)]  # which items come first differs between processes
        return len(value), *itertools.islice(super()._parts(value), most)

    def _globals(self, code: CodeType) -> list[str]:
        return _global_names(code)

    def _state(self, value: Any) -> Any:
        module = str(type(value).__module__)
        readable = is_users(module) or _DATA.match(module)
        return super()._state(value) if readable and self._read < _ALL_ITEMS else None


def _may_draw_from_numpy(value: Any) -> bool:
    if isinstance(value, CodeType):
        imported = (module for each in _imports(value, None) for module in _modules(*each))
        return any(map(_is_drawing_package, imported)) or _names_a_draw(value)
    if isinstance(value, ModuleType | FunctionType | type):
        module = value.__name__ if isinstance(value, ModuleType) else str(value.__module__)
        return not is_users(module) and (_is_drawing_package(module) or _takes_seed(value))
    return value is GLOBAL_GENERATORS["np.random"]


def _is_drawing_package(module: str) -> bool:
    if (package := module.partition(".")[0]) in ("numpy", "networkx", "swarmgraph"):
        return module.startswith("numpy.random")
    return package not in sys.stdlib_module_names


def _names_a_draw(code: CodeType) -> bool:
    """Whether the code has the likes of ``np.random.rand`` or ``nx.spring_layout``."""
    return any(_takes_seed(vars(nx).get(name)) for name in _names(code)) or any(
        first.argval == "random" and hasattr(RandomState, second.argval)
        for first, second in itertools.pairwise(_instructions(code))
        if first.opname == "LOAD_ATTR" and second.opname in ("LOAD_ATTR", "LOAD_METHOD")
    )


def _takes_seed(value: Any) -> bool:
    return isinstance(value, FunctionType) and "seed" in inspect.signature(value).parameters


@lru_cache(maxsize=256)
def _instruction_digest(code: CodeType) -> bytes:
    """A digest of what code does. Its own bytes differ between a notebook and a script."""
    steps = []
    for step in _instructions(code):
        place = step.opcode in dis.hasjrel or isinstance(step.argval, CodeType)
        name = step.opname.replace("LOAD_METHOD", "LOAD_ATTR")
        value = fingerprint(step.argval) if type(step.argval) is frozenset else step.argval
        steps.append((name, step.is_jump_target, None if place else value))
    # The instructions do not show the names of keyword arguments.
    keywords = [c for inner in _nested(code) for c in inner.co_consts if isinstance(c, tuple)]
    return hashlib.sha256(ascii([code.co_varnames, steps, keywords]).encode()).digest()


def _sample(array: np.ndarray) -> str:
    return f"{array.shape}{zlib.crc32(array.flat[:: array.size // 100_000 + 1].tobytes())}"


# Variables

_LAST_ITEMS = 50


def variables(function: Any) -> dict[str, Any]:
    """What a function, a partial, a method or a callable object can see, by name."""
    if isinstance(function, partial):
        given = {f"argument {i + 1}": value for i, value in enumerate(function.args)}
        return {**variables(function.func), **given, **function.keywords}
    found = dict(getattr(getattr(function, "__self__", function), "__dict__", {}))
    if not hasattr(function, "__code__"):
        function = type(function).__call__
    if hasattr(function, "__globals__"):
        code = function.__code__
        found |= {name: function.__globals__.get(name) for name in _global_names(code)}
        found |= _closure(function)
        names = reversed(code.co_varnames[: code.co_argcount])
        found |= dict(zip(names, reversed(function.__defaults__ or ()), strict=False))
    return found


def variable_digests(function: Any) -> dict[str, int]:
    """A checksum of each of the `variables` that holds data or a generator."""
    texts = {name: _text(value) for name, value in variables(function).items()}
    return {name: zlib.crc32(text.encode(errors="replace")) for name, text in texts.items() if text}


def _text(value: Any, depth: int = 2) -> str:
    """Enough of a value to see it change, at a bounded cost; empty for what is not data."""
    if isinstance(value, int | float | str | np.generic | itertools.count):
        return repr(value)
    if isinstance(value, np.ndarray) and value.dtype != object:
        return _sample(value)
    if isinstance(value, Generator):
        return repr(value.bit_generator.state)
    if isinstance(value, random.Random | RandomState):
        return repr(value.getstate() if isinstance(value, random.Random) else value.get_state())
    if isinstance(value, set | nx.Graph):
        return str(len(value) if isinstance(value, set) else value.number_of_edges())
    if isinstance(value, list | tuple | deque | dict):
        items = reversed(value.values() if isinstance(value, dict) else value)
        last = itertools.islice(items, _LAST_ITEMS if depth else 0)
        return str([len(value), *(_text(item, depth - 1) for item in last)])
    if not depth or isinstance(value, ModuleType) or not hasattr(value, "__dict__"):
        return ""
    # A library's objects may hold caches, which change and decide nothing.
    owner = value if isinstance(value, FunctionType | type) else type(value)
    if not (isinstance(value, SimpleNamespace) or is_users(owner.__module__)):
        return ""
    held = variables(value) if isinstance(value, FunctionType) else vars(value)
    return "".join(_text(item, depth - 1) for _, item in sorted(held.items()))


# Generators

# The search goes breadth first, so these limits cut off only what is far from the function.
_MAX_OBJECTS = 200_000
_MAX_ITEMS = 10_000
# These draw from no generator but the two global ones and those that they are given. Any other
# installed package may be a user's model.
_WITHOUT_GENERATORS = frozenset(
    {"swarmgraph", "numpy", "scipy", "pandas", "networkx", "matplotlib", "pymoo", "sklearn"}
    | {"numba", "torch", "jax", "tensorflow", "joblib", "dask", "distributed", "_pytest", "pytest"}
    | sys.stdlib_module_names
)
_LEAVES = (type(None), int, float, complex, str, bytes, np.generic, CodeType, FrameType)


def find_generators(root: object) -> dict[str, Any]:
    """The generators within reach of `root`, by a path that is the same in every process."""
    queue: deque[tuple[str, Any]] = deque([*GLOBAL_GENERATORS.items(), ("", root)])
    seen = {id(value): value for _, value in queue}
    # These come last, so that a generator's path does not depend on what has been imported.
    imported: list[tuple[str, Any]] = []
    found = {}
    while queue or imported:
        path, value = queue.popleft() if queue else imported.pop()
        # Not isinstance, which asks the object, and a simulator's handle may answer anything.
        kind: type = type(value)
        if issubclass(kind, BitGenerator | RandomState | SeedSequence | random.Random):
            if not issubclass(kind, random.SystemRandom):
                found[path] = value
            if not issubclass(kind, BitGenerator):
                continue
        if len(seen) >= _MAX_OBJECTS:
            continue
        if kind is FunctionType and _may_hold_generators(value.__globals__.get("__name__")):
            for each in _imports(value.__code__, value.__globals__.get("__package__")):
                imported += [(name, sys.modules.get(name)) for name in _modules(*each)]
        for name, part in _references(value, kind):
            if not issubclass(type(part), _LEAVES) and id(part) not in seen:
                seen[id(part)] = part
                queue.append((f"{path}/{name}", part))
    return found


def _may_hold_generators(module: object) -> bool:
    return str(module).partition(".")[0] not in _WITHOUT_GENERATORS or is_users(module)


def _references(value: Any, kind: type) -> Iterable[tuple[object, Any]]:
    """The very objects that `value` holds, which unlike a fingerprint's parts are never copies."""
    if issubclass(kind, Generator):
        return [("", value.bit_generator)]
    if issubclass(kind, BitGenerator):
        return [("seed", value.seed_seq)]
    if kind is FunctionType:
        return _function_references(value)
    if issubclass(kind, ModuleType):
        return _attributes(value) if _may_hold_generators(vars(value).get("__name__")) else ()
    if issubclass(kind, type):
        own = _may_hold_generators(value.__module__)
        return [*_attributes(value), *enumerate(value.__bases__)] if own else ()
    if issubclass(kind, np.ndarray):
        return enumerate(value.flat[:_MAX_ITEMS]) if value.dtype == object else ()
    if issubclass(kind, dict):
        items = enumerate(list(dict.items(value))[:_MAX_ITEMS])
        return [(key if type(key) is str else i, item) for i, (key, item) in items]
    if kind in (list, tuple):
        return enumerate(value[:_MAX_ITEMS])
    return [*_attributes(value), *enumerate(gc.get_referents(value)[:_MAX_ITEMS])]


def _function_references(function: FunctionType) -> Iterator[tuple[object, Any]]:
    yield from zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    yield "defaults", (function.__defaults__, function.__kwdefaults__)
    yield from _attributes(function)
    if _may_hold_generators(function.__globals__.get("__name__")):
        for name in _names(function.__code__):
            yield name, function.__globals__.get(name, sys.modules.get(name))


def _attributes(value: Any) -> list[tuple[str, Any]]:
    try:
        members = (
            vars(value) if isinstance(value, type) else object.__getattribute__(value, "__dict__")
        )
    except (AttributeError, TypeError):
        return []
    # Sorted, because a copy need not have them in the original's order.
    names = sorted(name for name in list(members) if type(name) is str)
    return [(name, members[name]) for name in names if name != "__builtins__"]
