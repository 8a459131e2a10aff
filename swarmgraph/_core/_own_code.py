"""Watching a user's rule and motion for what a run cannot record, and warning of it on resuming."""

import pickle
import random
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from swarmgraph._base import Outline, function_name, notice, variable_digests, variables

T = TypeVar("T")

# Reading NumPy's global generator takes a good part of a small step. So unless the code names it,
# it is read around the first two calls, and then at an interval that few periods share.
_NUMPY_INTERVAL = 13
_DREW = -1  # in place of a digest, none of which equals it


class OwnCode:
    """A swarm's own rule and motion, each of which may be None.

    `saved` is what the method of that name gave for the run that is being resumed. A version 2 run
    file has only its ``"outside"``.
    """

    def __init__(self, rule: Any, motion: Any, saved: Mapping[str, Any] | None = None) -> None:
        given = {"rule": rule, "motion": motion}
        self.functions = {kind: each for kind, each in given.items() if each is not None}
        self._saved = saved or {}
        self._calls = dict.fromkeys(self.functions, 0)
        self._drawn: dict[str, dict[str, int]] = {kind: {} for kind in self.functions}
        self._digests = {kind: variable_digests(each) for kind, each in self.functions.items()}
        self._first_outline, self._names_numpy, self._edited = {}, {}, set()
        for kind, function in self.functions.items():
            outline = Outline(function)
            self._first_outline[kind] = outline.digest
            self._names_numpy[kind] = outline.names_numpy_random()
            before = self._saved.get("outlines", {}).get(kind)
            # Another version of Python compiles the same source to other code.
            if before is None or before["python"] != sys.implementation.cache_tag:
                continue
            last = _outline_without(function, self._saved["outside"][kind])
            if outline.digest == before["first"] or last == before["last"]:
                self._first_outline[kind] = before["first"]
            else:
                self._edited.add(kind)

    def call(self, kind: str, part: Callable[..., T], *arguments: Any) -> T:
        """Call `part`, which calls the ``"rule"`` or the ``"motion"``, and note global draws."""
        if kind not in self.functions:
            return part(*arguments)
        drawn, calls = self._drawn[kind], self._calls[kind]
        self._calls[kind] += 1
        readers: dict[str, Callable[[], Any]] = {"random": random.getstate}
        if self._names_numpy[kind] or calls < 2 or calls % _NUMPY_INTERVAL == 0:
            readers["np.random"] = _numpy_state
        before = {name: read() for name, read in readers.items() if name not in drawn}
        result = part(*arguments)
        for name, state in before.items():
            if readers[name]() != state:
                drawn[name] = _DREW
        return result

    def saved(self) -> dict[str, Any]:
        """Plain data for the run file, by kind of part.

        ``"outside"`` has the digests of the variables that have changed since the run began.
        ``"outlines"`` tells the function from others, as it was at first and as it is now.
        """
        outside, outlines = {}, {}
        for kind, function in self.functions.items():
            now, before = variable_digests(function), self._digests[kind]
            changed = {name: digest for name, digest in now.items() if before.get(name) != digest}
            outside[kind] = self._saved_outside(kind) | changed | self._drawn[kind]
            outlines[kind] = {
                "python": sys.implementation.cache_tag,
                "first": self._first_outline[kind],
                "last": _outline_without(function, outside[kind]),
            }
        return {"outside": outside, "outlines": outlines}

    def warn_on_resuming(self, settings: Mapping[str, Any]) -> None:
        """Say what may keep this from being the run that had these settings."""
        for kind, function in self.functions.items():
            setting = "topology" if kind == "rule" else kind
            before, now = str(settings[setting]).partition(":")[0], function_name(function)
            if before != now:
                notice(
                    f"this run used the {setting} {before}, and goes on with {now}; unless they do "
                    "the same, this is not the run that never stopped"
                )
            elif kind in self._edited:
                notice(
                    f"your {kind} is not the one that this run used: its code, or a value that it "
                    "uses, has changed; unless they do the same, this is not the run that never "
                    "stopped"
                )
            left, found = self._saved_outside(kind), self._digests[kind]
            if names := [name for name in left if found.get(name) != left[name]]:
                notice(
                    f"your {kind} keeps {', '.join(map(repr, names))} outside the graph, where a "
                    "run does not record it; if it decides anything, this is not the run that "
                    "never stopped. Keep state in the graph's attributes, and draw random numbers "
                    "from rng (in NetworkX, pass seed=rng)"
                )

    def _saved_outside(self, kind: str) -> dict[str, int]:
        return dict(self._saved.get("outside", {}).get(kind, {}))


def _outline_without(function: Any, changed: Mapping[str, int]) -> str:
    """The variables that have changed have digests of their own, and may be long logs."""
    values = (value for name, value in variables(function).items() if name in changed)
    return Outline(function, [value for value in values if value is not function]).digest


def _numpy_state() -> bytes:
    return pickle.dumps(np.random.get_state(legacy=False))  # noqa: NPY002
