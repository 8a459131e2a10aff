"""What a motion sees, and what it decides."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarmgraph._network import Network
from swarmgraph._part import Part
from swarmgraph._points import Points
from swarmgraph._types import Floats, Ints, Mask


class Flock(NamedTuple):
    """The swarm as it is about to move."""

    network: Network
    position: Floats
    velocity: Floats
    memory: Points
    placed: Mask  # particles whose position or velocity a user has just assigned
    lower: Floats
    upper: Floats


class Move(NamedTuple):
    position: Floats
    velocity: Floats
    leader: Ints  # -1 where a particle followed no other


@dataclass(frozen=True)
class Motion(Part):
    """The type of all motions."""

    def _move(self, flock: Flock, rng: np.random.Generator) -> Move:
        """Where the particles go next, within the bounds."""
        raise NotImplementedError

    def _remember(
        self,
        memory: Points,
        current: Points,
        archive: Points,
        network: Network,
        rng: np.random.Generator,
    ) -> Points:
        """The particles' memories, now that they have been evaluated at `current`."""
        raise NotImplementedError


def informants(flock: Flock) -> Network:
    """The graph without the edges of particles that have yet to find a valid point.

    Such a particle has nothing to tell, and searches at random until it has.
    """
    network, valid = flock.network, np.isfinite(flock.memory.violation)
    if valid.all():
        return network
    low, high = network.ends
    return Network(network.size, network.keys[valid[low] & valid[high]])


def fly(flock: Flock, velocity: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Positions and velocities after x ← x + v.

    A coordinate that would cross a bound lands at random between where it was and the bound, and
    loses its velocity.
    """
    free = flock.position + velocity
    position = np.clip(free, flock.lower, flock.upper)
    crossed = position != free
    if crossed.any():
        wall = position[crossed]
        position[crossed] = wall + rng.random(len(wall)) * (flock.position[crossed] - wall)
        velocity = np.where(crossed, 0.0, velocity)
    return position, velocity


def finish(flock: Flock, move: Move, rng: np.random.Generator) -> Move:
    """Scatter the particles that know no valid point, and clear what rounding did to bounds."""
    position, leader = move.position, move.leader
    lost = np.isinf(flock.memory.violation) & ~flock.placed
    if lost.any():
        position[lost] = rng.uniform(flock.lower, flock.upper, position[lost].shape)
    leader = np.where(leader == np.arange(len(leader)), -1, leader).astype(np.int32)
    return Move(np.clip(position, flock.lower, flock.upper, out=position), move.velocity, leader)
