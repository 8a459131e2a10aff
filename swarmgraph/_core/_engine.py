"""One generation of the swarm. Nothing here changes state: a step that fails leaves no trace."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from swarmgraph._base import (
    NO_ATTRIBUTES,
    Attributes,
    Crowding,
    Floats,
    Grid,
    Network,
    Points,
    scaled,
)
from swarmgraph._core._algorithms import Parts
from swarmgraph._core._own_code import OwnCode
from swarmgraph._core._random import MOTION, TOPOLOGY, Stream
from swarmgraph._core._scratch import ScratchGraph
from swarmgraph._core._warm_start import chosen_particles
from swarmgraph._run import EdgeList, Header, State, edge_changes
from swarmgraph.motions import Bests, Move, SwarmState
from swarmgraph.problems import Evaluator
from swarmgraph.topologies import View


def view_of(
    state: State, network: Network, attributes: Attributes, lower: Floats, upper: Floats
) -> View:
    """What a rule sees of a generation that has moved, and is still on `network`."""
    return View(
        network,
        lambda: (state.position - lower) / np.where(upper > lower, upper - lower, 1.0),
        scaled(state.costs),
        state.crowding,
        state.spread,
        generation=state.generation,
        bests=state.bests,
        archive=state.archive,
        attributes=attributes,
    )


class Step(NamedTuple):
    """A finished generation."""

    state: State
    network: Network
    attributes: Attributes  # those of the state, with the user's own objects


class Proposal(NamedTuple):
    """A move that has yet to be evaluated."""

    start: SwarmState
    move: Move
    rng: np.random.Generator


class Engine:
    def __init__(
        self, parts: Parts, evaluate: Evaluator, header: Header, saved: dict[str, Any] | None = None
    ) -> None:
        self.parts, self.evaluate, self.header = parts, evaluate, header
        settings = header.settings
        self.size, self.seed, self.grid = settings["size"], settings["seed"], settings["grid"]
        self.directed, self.weighted = (
            bool(settings.get("directed")),
            bool(settings.get("weighted")),
        )
        self.boundary = settings.get("boundary", "mixed")
        self._nobody, self._no_target = np.zeros(self.size, bool), np.full(self.size, np.nan)
        self._integers = header.integers if header.integers.any() else None
        self.moving, self._wiring = Stream(self.seed, MOTION), Stream(self.seed, TOPOLOGY)
        self._rewires = parts.topology.rewires
        # What a user's code has been seen to do that a run cannot keep. It only leads to warnings.
        self.ignored: set[str] = set()
        rule, motion = (
            getattr(parts.topology, "rule", None),
            getattr(parts.motion, "function", None),
        )
        self.own_code = OwnCode(rule, motion, saved)

    def starting_positions(self, given: Floats | None) -> Floats:
        """The points of generation 0: those given, and random ones for the other particles."""
        lower, upper = self.evaluate.lower, self.evaluate.upper
        drawn = self.moving.new(0).uniform(lower, upper, (self.size, len(lower)))
        drawn = np.minimum(drawn, upper)
        return drawn if given is None else np.concatenate([given, drawn[len(given) :]])

    def start(self, points: Points) -> Step:
        """Generation 0: the evaluated starting points on the starting graph."""
        topology, _, archive = self.parts
        current = chosen_particles(points, self.size)
        count = partial(self._count, current)
        archive = archive.initialized(current, count)
        members = archive.update(points.take(np.arange(0)), points, count)

        rest = Move(current.position, np.zeros_like(current.position), np.full(self.size, -1))
        empty = Network(self.size, np.arange(0), self.directed)
        state = self._state(0, rest, current, Bests(current), members, EdgeList.of(empty))
        given = topology.starting_graph()
        attributes = NO_ATTRIBUTES if given is None else given.attributes
        view = view_of(state, empty, attributes, self.header.lower, self.header.upper)
        network = topology.build(view, self._wiring.new(0)).oriented(self.directed)
        if (wanted := topology.target_degrees(view._replace(network=network))) is not None:
            state.target_degree = wanted
        state.edge_list, state.attributes = EdgeList.of(network), attributes.recorded()
        step = Step(state, self.weigh(network, attributes), attributes)
        self.parts = self.parts._replace(archive=archive)
        return step

    def swarm_state(self, last: Step, planned: int | None) -> SwarmState:
        """What the next step starts from, unless the live graph has been edited."""
        state, evaluate = last.state, self.evaluate
        return SwarmState(
            last.network,
            state.position,
            state.velocity,
            state.bests,
            self._nobody,
            evaluate.lower,
            evaluate.upper,
            state.generation,
            last.attributes,
            self.boundary,
            state.current,
            planned,
            state.signs,
            None,
            self._integers,
        )

    def propose(self, last: Step, start: SwarmState) -> Proposal:
        """The first half of a generation: where the particles go."""
        motion = self.parts.motion
        if motion.name != "custom":
            rng = self.moving.lent(start.generation + 1)
            return Proposal(start, motion.move(start, rng), rng)
        rng = self.moving.new(start.generation + 1)
        edited = replace(last.state, position=start.position, velocity=start.velocity)
        scratch = ScratchGraph(self.header, edited, start.network, start.attributes, copies=True)
        move = self.own_code.call("motion", motion.move, start._replace(graph=scratch.draw), rng)
        move = move._replace(attributes=scratch.after_motion(motion))
        self.ignored.update(scratch.overwritten(None, but="position"))
        return Proposal(start, move, rng)

    def complete(self, last: Step, proposal: Proposal, current: Points) -> Step:
        """The second half, once the move has been evaluated as `current`."""
        (topology, motion, archive), (start, move, rng) = self.parts, proposal
        generation, network = start.generation + 1, start.network
        if move.attributes is not None:
            start = start._replace(attributes=move.attributes)

        # Update the archive and the personal bests.
        members = archive.update(last.state.archive, current, partial(self._count, current))
        bests = motion.update_bests(start, move, current, members, rng)
        attributes = start.attributes if bests.attributes is None else bests.attributes
        state = self._state(generation, move, current, bests, members, last.state.edge_list)

        # Rewire.
        if self._rewires:
            state.target_degree = last.state.target_degree
            scratch = ScratchGraph(self.header, state, network, attributes)
            view = view_of(state, network, attributes, self.header.lower, self.header.upper)
            improved = members.costs.tobytes() != last.state.front_costs.tobytes()
            view = view._replace(graph=scratch.draw, improved=improved)
            if topology.name == "custom":
                rng = self._wiring.new(generation)
                rewiring = self.own_code.call("rule", topology.rewire, view, rng)
                self.ignored.update(scratch.overwritten(rewiring.graph, but="target_degree"))
            else:
                rewiring = topology.rewire(view, self._wiring.lent(generation))
            network, wanted = rewiring.network.oriented(self.directed), rewiring.target_degree
            state.target_degree = self._no_target if wanted is None else wanted
            if rewiring.graph is not None:
                attributes = scratch.attributes_on(rewiring.graph)
            elif rewiring.attributes is not None:
                attributes = rewiring.attributes

        # Record the graph.
        if network is not last.network:
            state.edges_added, state.edges_removed = edge_changes(last.network, network)
            if state.edges_added or state.edges_removed:
                state.edge_list = EdgeList.of(network)
            attributes = attributes.on(network)
        state.attributes = attributes.recorded()
        if network is not last.network or attributes is not last.attributes:
            network = self.weigh(network, attributes)
        return Step(state, network, attributes)

    def weigh(self, network: Network, attributes: Attributes) -> Network:
        """`network` with its weights, if they count."""
        return attributes.weighted(network) if self.weighted else network

    def _crowding_weight(self, members: Floats) -> float:
        # The paper's swarm and archive are of one size. Weighting keeps τ on that scale for others.
        return (self.parts.archive.capacity if members.shape[1] > 1 else 1) / self.size

    def _count(self, particles: Points, members: Floats) -> Grid:
        return Grid.of(particles.costs, members, self.grid, self._crowding_weight(members))

    def _state(
        self,
        generation: int,
        move: Move,
        current: Points,
        bests: Bests,
        members: Points,
        edge_list: EdgeList,
    ) -> State:
        weight = self._crowding_weight(members.costs)
        return State(
            generation=generation,
            edge_list=edge_list,
            weighted=self.weighted,
            signs=self.evaluate.signs,
            position=current.position,
            velocity=move.velocity,
            costs=current.costs,
            violation=current.violation,
            best_position=bests.points.position,
            best_costs=bests.points.costs,
            best_violation=bests.points.violation,
            best_source=None if bests.source is None else bests.source.astype(np.int32, copy=False),
            leader=move.leader.astype(np.int32, copy=False),
            target_degree=self._no_target,
            solutions=members.position,
            front_costs=members.costs,
            front_violation=members.violation,
            grid=Crowding(current.costs, members.costs, self.grid, weight),
        )
