"""The default motion."""

from dataclasses import dataclass

import numpy as np

from swarmgraph._network import Network
from swarmgraph._points import Points
from swarmgraph.motions._base import Flock, Motion, Move, finish, fly, informants
from swarmgraph.motions._memories import best_in_direction


@dataclass(frozen=True, kw_only=True)
class Hybrid(Motion):
    """Ours, not the paper's: fly towards a neighbour's memory, or recombine with it."""

    name = "hybrid"

    def _move(self, flock: Flock, rng: np.random.Generator) -> Move:
        x, own = flock.position, flock.memory.position
        size, span = len(x), flock.upper - flock.lower
        leader = informants(flock).random_neighbours(rng, 1)[0]
        other = own[leader]
        r = rng.random((5, size, 1))
        v = 0.1 * flock.velocity + 2 * r[0] * (own - x) + 2 * r[1] * (other - x)
        position, velocity = fly(flock, v, rng)
        u = rng.random(x.shape)
        child = np.where(u < 0.3, other, own)
        child = (
            child
            + (rng.random(x.shape) < 1 / x.shape[1])
            * rng.normal(size=x.shape)
            * span
            * 0.1
            * r[3] ** 3
        )
        position = np.where((r[2] < 0.5) & ~flock.placed[:, None], child, position)
        return finish(flock, Move(position, velocity, leader), rng)

    def _remember(
        self,
        memory: Points,
        current: Points,
        archive: Points,
        network: Network,
        rng: np.random.Generator,
    ) -> Points:
        return archive.take(best_in_direction(archive, network.size))
