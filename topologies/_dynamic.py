"""The base of rules that rewire a starting graph of the user's choice."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from swarmgraph._network import Network
from swarmgraph.topologies._base import Topology, View


@dataclass(frozen=True, kw_only=True)
class Dynamic(Topology):
    start: Any = "complete"

    def __post_init__(self) -> None:
        self._origin()

    def __str__(self) -> str:
        named = self.start is None or (isinstance(self.start, str) and "." not in self.start)
        if named:
            return super().__str__()
        own = str(replace(self, start=type(self).start))
        return f"{own}{',' if ':' in own else ':'}start={self._starter}"

    @cached_property
    def _starter(self) -> Topology:
        # Imported here because the catalogue lists the subclasses of this class.
        from swarmgraph.topologies._catalog import resolve

        return resolve(self._default_start() if self.start is None else self.start)

    def _default_start(self) -> Any:
        return "complete"

    def _origin(self) -> Topology:
        return self._starter._origin()

    def _recipe(self) -> dict[str, Any] | None:
        recipe = super()._recipe()
        if recipe:
            # A resumed run takes its graph from the recording.
            del recipe["parameters"]["start"]
        return recipe

    def _check(self, size: int) -> None:
        self._starter._check(size)

    def _build(self, view: View, rng: np.random.Generator) -> Network:
        return self._starter._build(view, rng)
