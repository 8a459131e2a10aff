"""What the panels are given: a whole history to set their axes by, and the states to show."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from swarmgraph._base import Floats, InputError, Ints, check_choice
from swarmgraph._run import GraphHistory, GraphState, Run, State
from swarmgraph.analysis._drawing import LAYOUTS, Layout, Picked, Theme, get_theme, is_fixed
from swarmgraph.analysis._metrics import (
    EDGE,
    Improvements,
    Lineage,
    checked_extra,
    metrics,
)
from swarmgraph.analysis._panels._color_scales import Coloring
from swarmgraph.analysis._panels._colors import Color, coloring
from swarmgraph.analysis._panels._sampling import sample


@dataclass(frozen=True)
class PanelOptions:
    """The options that every panel shares."""

    theme: Theme
    text: float = 12  # font size in points
    layout: Layout = "force"
    color: Color = None
    objective: str | None = None  # the one in the landscape and best panels
    extra: Mapping[str, Callable[..., Any]] = field(default_factory=dict)  # the user's metrics
    velocities: bool = False  # whether the landscape shows them
    cursor: bool = True  # whether curves mark the generation shown


@dataclass(eq=False)
class PanelData:
    """One history, the states of it that will be shown, and the others that share its axes."""

    history: GraphHistory
    clock: Sequence[int]  # the generations shown; a history that has ended waits on its last
    options: PanelOptions
    end: int  # the last generation on the curves
    peers: Sequence[PanelData] = ()  # with this one
    name: str = ""  # what sets it apart from them
    _improvements: dict[int, Improvements | None] = field(default_factory=dict)  # the last asked

    @property
    def run(self) -> Run:
        """The history, for what needs a swarm."""
        if not isinstance(self.history, Run):
            raise InputError(
                "this panel needs a run of a swarm, not graphs alone; "
                "those have network, matrix, degrees and the curves of graph metrics"
            )
        return self.history

    @cached_property
    def states(self) -> Sequence[Any]:
        """The state for each generation of the clock, read when it is asked for."""
        return Picked(self.history.states, [self._index(g) for g in self.clock])

    @cached_property
    def fixed(self) -> bool:
        """Whether the graph keeps its edges."""
        return is_fixed(self.history, self.states)

    @property
    def coloring(self) -> Coloring:
        return self.peers[0]._colorings[self.peers.index(self)]

    def before(self, state: GraphState, back: int = 1) -> Any:
        """The state recorded before `state`, or None."""
        index = self._index(state.generation) - back
        return self.history.states[index] if index >= 0 else None

    def improvements(self, state: GraphState) -> Improvements | None:
        """The personal bests just replaced, as `lineage` sees them; None if that is not known."""
        if state.generation not in self._improvements:
            before, found = self.before(state), None
            if isinstance(state, State) and before and before.generation == state.generation - 1:
                found = Lineage(before, self.run.uses_archive).advance(state)
            self._improvements = {state.generation: found}
        return self._improvements[state.generation]

    def transfers(self, state: GraphState) -> Ints:
        """(k, 2) pairs of a particle, and a neighbour whose personal best it just improved."""
        if (found := self.improvements(state)) is None:
            return np.empty((0, 2), dtype=np.int64)
        return np.column_stack([found.source, found.particle])[found.route == EDGE]

    @property
    def objective(self) -> int:
        """The column of the objective that was asked for."""
        names = self.run.objective_names
        if self.options.objective is None:
            return len(names) - 1
        return names.index(check_choice("objective", self.options.objective, names))

    @cached_property
    def measured(self) -> list[int]:
        """The generations on the curves; fewer for a large swarm, where each costs more."""
        count = int(np.clip(40_000 // max(self.history.size, 1), 24, 300))
        recorded = [g for g in self._recorded if g <= self.end]
        shown = {self._recorded[self._index(g)] for g in self.clock}
        return sorted(shown.union(sample(recorded, count) if len(shown) < count else ()))

    def columns(self, *names: str, **more: Any) -> list[Floats]:
        """Metrics at the `measured` generations."""
        extra = {name: self.options.extra[name] for name in names if name in self.options.extra}
        table = metrics(self.history, names, generations=self.measured, extra=extra, **more)
        return [table[name].to_numpy(dtype=float) for name in names]

    @cached_property
    def _recorded(self) -> list[int]:
        return self.history.recorded

    def _index(self, generation: int) -> int:
        return min(bisect_left(self._recorded, generation), len(self._recorded) - 1)

    @cached_property
    def _colorings(self) -> list[Coloring]:
        histories = [peer.history for peer in self.peers]
        return coloring(self.options.color, histories, self.options.theme, self.clock)


def checked_options(
    theme: str,
    layout: Layout = "force",
    color: Color = None,
    objective: str | None = None,
    extra: Any = None,
    **more: Any,
) -> PanelOptions:
    """`PanelOptions` from what a user passed."""
    if isinstance(layout, str) or not (callable(layout) or np.iterable(layout)):
        check_choice("layout", layout, LAYOUTS)
    colors = get_theme(theme)
    more |= {"text": 8} if colors.paper else {}
    return PanelOptions(
        colors, layout=layout, color=color, objective=objective, extra=checked_extra(extra), **more
    )


def panel_data(
    histories: Sequence[GraphHistory],
    clock: Sequence[int],
    options: PanelOptions,
    end: int,
    names: Sequence[str] = (),
) -> list[PanelData]:
    """The data of each history, with one state for each generation of `clock`."""
    group = [PanelData(history, clock, options, end) for history in histories]
    for data, name in zip(group, names or [""] * len(group), strict=True):
        data.peers, data.name = group, name
        if options.objective is not None:
            check_choice("objective", options.objective, data.run.objective_names)
    return group
