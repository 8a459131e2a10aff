"""A swarm's changing state, and the steps that change it."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from swarmgraph._base import KERNELS, Floats, InputError, Network, Points, restored
from swarmgraph._core._edits import amended, pending_edits, same_graph
from swarmgraph._core._engine import Engine, Proposal, Step
from swarmgraph._core._live import LiveGraph
from swarmgraph._core._scratch import changed_settings
from swarmgraph._core._setup import started_header
from swarmgraph._core._stopping import Stopping
from swarmgraph._core._textbook import TextbookSteps
from swarmgraph._core._warnings import Warnings, warn_if_told_before
from swarmgraph._run import Contents, Progress, Recorder, Saved
from swarmgraph.motions import SwarmState
from swarmgraph.problems import conditions, configuration


class Stepper:
    """Takes generations, whole or as ask and tell. A step that fails changes nothing."""

    def __init__(self, engine: Engine, kept: Sequence[Any] = (), last: Step | None = None) -> None:
        self.engine, self._last = engine, last
        self.recorder = Recorder(engine.header.settings["record_every"], kept)
        self.stopping = Stopping()
        self.stop_reason: str | None = None
        self.warnings = Warnings(watch_penalties=engine.evaluate.problem.spec is None)
        self.invalid = 0
        self.pins: dict[int, Floats] = {}  # where particles are to be evaluated next
        # The points that wait for their values. After generation 0, also their velocity and leader.
        self.asked: dict[str, np.ndarray] = {}
        self.first_points: Floats | None = None
        self.saved: Saved | None = None  # a run file that holds the start of this recording
        self._textbook: tuple[Network | None, TextbookSteps | None] = None, None
        self._proposal: Proposal | None = None
        self._live: LiveGraph | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "saved": None, "_textbook": (None, None)}

    @property
    def started(self) -> bool:
        return self._last is not None

    @property
    def last(self) -> Step:
        if self._last is None:
            raise InputError("this swarm has no generation yet; call ask(), and then tell()")
        return self._last

    @property
    def evaluations(self) -> int:
        if self._last is None:
            return 0
        return self._last.state.evaluations

    @property
    def graph(self) -> nx.Graph:
        live = self._live or LiveGraph(self.engine.header)
        live.show(self.last)
        self._live = live
        return live.graph

    @property
    def graph_in_use(self) -> bool:
        return self._live is not None

    def start(self, points: Points) -> None:
        """Make generation 0."""
        engine = self.engine
        first = engine.start(points)
        engine.header = started_header(engine, points)
        self.invalid = _invalid(points.violation)
        first.state.evaluations = len(points.costs)
        self._last, self.asked, self.first_points = first, {}, None

    def step(self) -> None:
        engine, last = self.engine, self.last
        KERNELS.count(engine.size)
        if self._live is not None or self.asked or self.pins:
            last, proposal = self._propose()
        else:
            self.recorder.make_room(last.state)
            if KERNELS.on and not self.invalid and (textbook := self._textbook_steps(last)):
                return self._take(last, textbook.after(last))
            proposal = engine.propose(last, engine.swarm_state(last, self.stopping.end))
        current = engine.evaluate(proposal.move.position, last.state.generation + 1)
        self._complete(last, proposal, current)

    def _textbook_steps(self, last: Step) -> TextbookSteps | None:
        # The first move may start from a random velocity.
        if self._textbook[0] is not last.network and last.state.generation:
            self._textbook = last.network, TextbookSteps.of(self.engine, last)
        return self._textbook[1]

    def ask(self) -> Floats:
        if self.asked:
            return self.asked["position"]
        evaluate = self.engine.evaluate
        if self.first_points is not None:
            self.asked = {"position": evaluate.prepare(self.first_points)}
        else:
            proposal = self._propose()[1]
            move = proposal.move._replace(position=evaluate.prepare(proposal.move.position))
            self._proposal = proposal._replace(move=move)
            asked = dict(zip(("position", "velocity", "leader"), move[:3], strict=True))
            self.asked = asked | {"origin": _origin(proposal.start)}
        return self.asked["position"]

    def tell(self, objectives: ArrayLike, constraints: ArrayLike | None) -> None:
        if not self.asked:
            raise InputError("tell() takes the values of the points from ask(); call ask() first")
        evaluate = self.engine.evaluate
        before = evaluate.calls, evaluate.names, evaluate.signs, evaluate.told_constraints
        try:
            points = evaluate.points(self.asked["position"], objectives, constraints)
            if self._last is None:
                self.start(points)
            else:
                warn_if_told_before(self._last.state, points)
                self._complete(*self._propose(), points)
        except BaseException:
            if self.asked:
                evaluate.calls, evaluate.names, evaluate.signs, evaluate.told_constraints = before
            raise

    def warn(self) -> None:
        """Say what is left to say at the end of a call."""
        if self.last.state.generation == 0:
            self.warnings.look_at(self.last.state)
        self.warnings.invalid_points(self.invalid, self.evaluations)

    def contents(self) -> Contents:
        """The run so far, with all that resuming needs."""
        entries: Sequence[Any] = []
        edits: dict[str, Any] = {}
        if (last := self._last) is not None:
            # An edit that cannot be honoured is for the next step to refuse.
            with suppress(InputError):
                start = self._edited()
                last, edits = amended(last, start), pending_edits(last, start)
            entries = self.recorder.entries(last.state)
        elif not self.asked:
            edits["first_points"] = self.first_points
        if self.pins:
            edits["pins"] = dict(self.pins)
        progress = Progress(
            invalid=self.invalid,
            planned=self.stopping.planned,
            calls=self.engine.evaluate.calls,
            repair_calls=self.engine.evaluate.repair_calls,
            conditions=conditions(self.engine.evaluate.problem),
            told_constraints=self.engine.evaluate.told_constraints,
            evaluation=configuration(self.engine.evaluate.problem),
            stop_reason=self.stop_reason,
            stopping=self.stopping.saved(),
            edits=edits,
            asked=self.asked,
            **self.engine.own_code.saved(),
            attributes_recorded=self.warnings.attributes_recorded,
        )
        return Contents(self.engine.header, entries, progress)

    def _edited(self) -> SwarmState:
        """What the next step starts from."""
        last = self.last
        start = self.engine.swarm_state(last, self.stopping.end)
        if self._live is None:
            return start
        self._live.show(last)
        start = self._live.read(start)
        self.engine.ignored.update(changed_settings(self._live.graph, self.engine.header))
        if start.network is last.network and start.attributes is last.attributes:
            return start
        return start._replace(network=self.engine.weigh(start.network, start.attributes))

    def _propose(self) -> tuple[Step, Proposal]:
        """The last generation as it is to be recorded, and the move from it."""
        self.recorder.make_room(self.last.state)
        start = self._edited()
        last, asked, known = amended(self.last, start), self.asked, self._proposal
        if asked and not np.array_equal(_origin(start), asked["origin"]):
            raise InputError(
                "a particle was moved after ask(), but the asked points stand; undo that edit, "
                "and make it after tell()"
            )
        if asked and known is not None and same_graph(start, known.start):
            return last, known._replace(rng=copy.deepcopy(known.rng))
        # The same state and seed give the same move, so one that was asked for can be made again.
        proposal = self.engine.propose(last, start)
        move = proposal.move
        if asked:
            move = move._replace(
                position=asked["position"], velocity=asked["velocity"], leader=asked["leader"]
            )
        elif self.pins:
            position, velocity = move.position.copy(), move.velocity.copy()
            leader = move.leader.copy()
            pinned = list(self.pins)
            position[pinned], velocity[pinned], leader[pinned] = list(self.pins.values()), 0, -1
            move = move._replace(position=position, velocity=velocity, leader=leader)
        return last, proposal if move is proposal.move else proposal._replace(move=move)

    def _complete(self, last: Step, proposal: Proposal, current: Points) -> None:
        try:
            step = self.engine.complete(last, proposal, current)
        except BaseException:
            self._proposal = None
            self._restore_objects(proposal.start)
            raise
        self._take(last, step)

    def _take(self, last: Step, step: Step) -> None:
        step.state.evaluations = last.state.evaluations + step.state.size
        self.recorder.keep(last.state)
        self._last, self.invalid = step, self.invalid + _invalid(step.state.violation)
        self.asked, self.pins, self._proposal, self.stop_reason = {}, {}, None, None
        if self._live is not None:
            self._live.show(step)
        self.warnings.look_at_rule(last.state, step.state)
        if self.engine.ignored:
            self.warnings.ignored_edits(self.engine.ignored)
        if last.state.generation == 0 or last.state.attributes.lost:
            self.warnings.look_at(last.state)
        self.warnings.look_at(step.state)

    def _restore_objects(self, start: SwarmState) -> None:
        """A rule that failed may already have changed a user's list or array in place."""
        if self._live is not None:
            self._live.show_attributes(restored(start.attributes))
        elif self.last.attributes.objects:
            self._last = self.last._replace(attributes=restored(self.last.attributes))


def _origin(start: SwarmState) -> Floats:
    """The positions and velocities that a user has assigned."""
    placed = np.flatnonzero(start.placed)
    return np.column_stack([placed, start.position[placed], start.velocity[placed]])


def _invalid(violation: Floats) -> int:
    return len(violation.nonzero()[0]) and int(np.count_nonzero(violation == np.inf))
