"""Give a user's code that holds random generators the draws that belong to its run.

A copy of a model, in a worker or in another run, starts with copies of its generators, and would
repeat the draws of every other copy. Seeding all of them anew would change a function that only
holds one, for data or for common random numbers. So a generator is left alone until a call is seen
to advance it. That work is done again, and from then on the generator is seeded.
"""

from __future__ import annotations

import pickle
import random
import threading
import zlib
from collections.abc import Callable, Iterable, Set
from contextlib import nullcontext
from typing import Any, TypeVar

from numpy.random import RandomState, SeedSequence

from swarmgraph._base import GLOBAL_GENERATORS, Part, find_generators

T = TypeVar("T")

# Threads share generators, so those that must repeat their draws take turns.
_TURN = threading.RLock()


class _Generators:
    """The generators within reach of one object."""

    def __init__(self, root: object) -> None:
        self._root = root
        self.by_path = find_generators(root)
        self.searched_again = False

    def search_again(self) -> dict[str, Any]:
        """The generators that the code has made, or imported, in its first call."""
        known = set(map(id, self.by_path.values()))
        found = find_generators(self._root)
        new = {path: generator for path, generator in found.items() if id(generator) not in known}
        self.by_path, self.searched_again = new | self.by_path, True
        return new


class _Seeding:
    """Seeds those of some generators that are `drawn` from, and watches the others."""

    def __init__(self, generators: dict[str, Any], drawn: Set[str], key: tuple[int, ...]) -> None:
        self._before = {path: (each, _get_state(each)) for path, each in generators.items()}
        self._seeded = drawn & generators.keys()
        for path in self._seeded:
            stream = zlib.crc32(path.encode(errors="replace"))
            _reseed(generators[path], SeedSequence(key[0], spawn_key=(*key[1:], stream)))

    def advanced(self) -> set[str]:
        """The paths of the generators that were left alone, and have been drawn from."""
        return {
            path
            for path, (generator, state) in self._before.items()
            if path not in self._seeded and not _same(_get_state(generator), state)
        }

    def finish(self, exclusive: bool = False) -> set[str]:
        """Put the states back, and return what had `advanced`."""
        advanced = self.advanced()
        # Putting a state back under another thread's call would make it repeat draws.
        if exclusive or threading.current_thread() is threading.main_thread():
            for path in self._seeded | advanced:
                _set_state(*self._before[path])
        return advanced


class Noise:
    """The draws of an objective, call by call. With `exclusive`, threads take turns."""

    def __init__(self, root: object, exclusive: bool) -> None:
        self._generators, self._exclusive = _Generators(root), exclusive
        self._drawn: frozenset[str] = frozenset()

    def run(self, function: Callable[[], T], key: tuple[int, ...]) -> list[T]:
        """Call `function` with the draws that belong to `key`. Only the last result has them."""
        results = []
        with _TURN if self._exclusive else nullcontext():
            while True:
                known = self._generators.by_path
                seeding = _Seeding(known, self._drawn, key)
                try:
                    results.append(function())
                finally:
                    advanced = seeding.finish(self._exclusive)
                self._drawn |= advanced
                if not self._generators.searched_again:
                    self._generators.search_again()
                if not advanced and len(self._generators.by_path) == len(known):
                    return results


class _StartAgain(Exception):
    """Ends a run whose rule or motion has drawn from a generator that was not seeded."""


class PartNoise:
    """The draws of the own rule and motion in one run of a comparison.

    A call of a rule cannot be made again, since it has changed the graph and perhaps the rule. So
    the generators are seeded once, and what is done again is the run, on new copies.

    Attributes
    ----------
    discarded_calls : int
        The calls of the objective in the attempts that were given up.
    """

    def __init__(self, seed: int) -> None:
        self._key = (seed,)
        # No part holds these for its data, and they are slow to watch.
        self._drawn = set(GLOBAL_GENERATORS)
        self._first_attempt = True
        self._paths: set[str] = set()
        self._generators: _Generators | None = None
        self._seedings: list[_Seeding] = []
        self._calls: Callable[[], int] = lambda: 0
        self.discarded_calls = 0

    def run(self, attempt: Callable[[PartNoise], T]) -> T:
        """The result of `attempt`, which makes new parts, calls `seed` with them, and runs them."""
        while True:
            try:
                result = attempt(self)
                self._check()
            except _StartAgain:
                self._first_attempt = False
                self.discarded_calls += self._calls()
                continue
            finally:
                while self._seedings:
                    self._drawn |= self._seedings.pop().finish()
            return result

    def seed(self, parts: Iterable[Part]) -> None:
        """Seed the generators that these parts are known to draw from."""
        own = [None if p.user_function is None else p for p in parts]
        if any(own):
            self._generators = _Generators(own)
            self._watch(self._generators.by_path)

    def after_generation(self, generation: int, calls: Callable[[], int]) -> None:
        """End an attempt early if it will have to be made again. `calls` counts its calls."""
        self._calls = calls
        if self._generators is None or generation.bit_count() != 1:
            return  # a draw leaves its trace, so it is enough to look at 1, 2, 4, 8 and so on
        if not self._generators.searched_again:
            new = self._generators.search_again()
            self._watch(new)
            # One in a module stays, and later runs in this process find it from their start.
            if new and self._first_attempt:
                raise _StartAgain
        self._check()

    def _watch(self, generators: dict[str, Any]) -> None:
        # Only the first attempt adds to them, or code that keeps making generators would never end.
        if self._first_attempt:
            self._paths.update(generators)
        known = {path: generators[path] for path in self._paths.intersection(generators)}
        self._seedings.append(_Seeding(known, self._drawn, self._key))

    def _check(self) -> None:
        if any(seeding.advanced() for seeding in self._seedings):
            raise _StartAgain


def _get_state(generator: Any) -> Any:
    if isinstance(generator, RandomState):
        return generator.get_state(legacy=False)
    return generator.getstate() if isinstance(generator, random.Random) else generator.state


def _set_state(generator: Any, state: Any) -> None:
    if isinstance(generator, RandomState):
        generator.set_state(state)
    elif isinstance(generator, random.Random):
        generator.setstate(state)
    elif isinstance(generator, SeedSequence):
        SeedSequence.__init__(generator, **state)
    else:
        generator.state = state


def _reseed(generator: Any, seed: SeedSequence) -> None:
    if isinstance(generator, random.Random):
        generator.seed(seed.generate_state(4).tobytes())
    elif isinstance(generator, SeedSequence):
        _set_state(generator, seed.state)
    else:
        bits = generator._bit_generator if isinstance(generator, RandomState) else generator
        _set_state(generator, type(bits)(seed).state)


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, tuple):
        return bool(first == second)
    return pickle.dumps(first) == pickle.dumps(second)
