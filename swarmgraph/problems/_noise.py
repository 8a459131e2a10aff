"""Give a noisy function its own random numbers in each call.

A copy of a model, in a worker or in another run, starts with copies of its generators, and would
repeat the draws of every other copy. Seeding all of them anew would change a function that only
holds one, for data or for common random numbers. So a generator is left alone until a call is seen
to advance it. That call is made again, and from then on the generator is seeded for each call.
"""

import pickle
import random
import threading
import zlib
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

from numpy.random import RandomState, SeedSequence

from swarmgraph._base import find_generators

T = TypeVar("T")

# Threads share generators, so those that must repeat their draws take turns.
_TURN = threading.RLock()


class Noise:
    """The generators within reach of one object. With `exclusive`, threads take turns."""

    def __init__(self, root: object, exclusive: bool) -> None:
        self._root, self._exclusive = root, exclusive
        self._generators = find_generators(root)
        self._drawn: frozenset[str] = frozenset()
        self._searched_again = False

    def run(self, function: Callable[[], T], key: tuple[int, ...]) -> list[T]:
        """Call `function` with the draws that belong to `key`. Only the last result has them."""
        results = []
        with _TURN if self._exclusive else nullcontext():
            while True:
                result, settled = self._attempt(function, key)
                results.append(result)
                if settled:
                    return results

    def _attempt(self, function: Callable[[], T], key: tuple[int, ...]) -> tuple[T, bool]:
        generators, drawn = self._generators, self._drawn
        before = {path: _get_state(generator) for path, generator in generators.items()}
        for path in drawn:
            stream = zlib.crc32(path.encode(errors="replace"))
            _reseed(generators[path], SeedSequence(key[0], spawn_key=(*key[1:], stream)))
        try:
            result = function()
        finally:
            advanced = {
                path
                for path, generator in generators.items()
                if path not in drawn and not _same(_get_state(generator), before[path])
            }
            # Putting a state back under another thread's call would make it repeat draws.
            if self._exclusive or _in_main_thread():
                for path in drawn | advanced:
                    _set_state(generators[path], before[path])
        self._drawn |= advanced
        if not self._searched_again:
            self._find_new_generators()
        return result, not advanced and len(self._generators) == len(generators)

    def _find_new_generators(self) -> None:
        """A model may make its generator, or import it, in its first call."""
        known = set(map(id, self._generators.values()))
        found = find_generators(self._root)
        new = {path: generator for path, generator in found.items() if id(generator) not in known}
        self._generators, self._searched_again = new | self._generators, True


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


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
