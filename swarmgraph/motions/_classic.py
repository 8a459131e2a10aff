"""The two classic constricted motions."""

from dataclasses import dataclass

import numpy as np

from swarmgraph import equations
from swarmgraph._errors import choice, number
from swarmgraph._network import Network, distinct
from swarmgraph._points import Points
from swarmgraph._space import extent
from swarmgraph.motions._base import Flock, Motion, Move, informants, land
from swarmgraph.motions._memories import best_in_direction, best_neighbour, personal_best

# The most numbers in one block of neighbours' positions.
_BLOCK = 1_000_000


@dataclass(frozen=True, kw_only=True)
class _Constricted(Motion):
    chi: float = 0.729
    phi: float = 4.1
    # At the usual 0.5, a particle on a bound lands exactly on the centre of the box.
    v_max: float = 1.0
    memory: str = "personal"

    def __post_init__(self) -> None:
        number("chi", self.chi, 0, 10)
        number("phi", self.phi, 0, 100)
        number("v_max", self.v_max, 0, 10)
        choice("memory", self.memory, ("personal", "archive"))

    def _remember(
        self,
        memory: Points,
        current: Points,
        archive: Points,
        network: Network,
        rng: np.random.Generator,
    ) -> Points:
        if self.memory == "archive":
            return archive.take(best_in_direction(archive, network.size))
        return personal_best(memory, current)


@dataclass(frozen=True, kw_only=True)
class FullyInformed(_Constricted):
    """The paper's motion (Eq. 2): a particle is drawn to all its neighbours' best positions.

    Parameters
    ----------
    chi, phi : float
        The constriction χ and the acceleration φ.
    v_max : float
        The greatest speed, as a share of each variable's range.
    memory : "personal" or "archive"
        Whether a best position is the particle's own, or a member of the archive.
    """

    name = "fully-informed"

    def _move(self, flock: Flock, rng: np.random.Generator) -> Move:
        network, best = informants(flock), flock.memory.position
        velocity = np.empty_like(flock.velocity)
        # Particles of one degree have neighbourhoods of one shape, and move as one array.
        for degree in distinct(network.degree):
            group = np.flatnonzero(network.degree == degree)
            length = max(1, _BLOCK // (max(degree, 1) * best.shape[1]))
            for rows in (group[i : i + length] for i in range(0, len(group), length)):
                arcs = network.start[rows, None] + np.arange(degree)
                bests = best.take(network.target[arcs] if degree else rows[:, None], axis=0)
                velocity[rows] = equations.fully_informed_velocity(
                    flock.velocity[rows],
                    flock.position[rows],
                    bests,
                    rng.random(bests.shape) * self.phi,
                    chi=self.chi,
                    v_max=self.v_max * (flock.upper - flock.lower),
                )
        nobody = np.full(network.size, -1)
        return land(flock, flock.position, flock.position + velocity, nobody, rng)


@dataclass(frozen=True, kw_only=True)
class BestNeighbour(_Constricted):
    """The classic motion: a particle is drawn to its own best and its best neighbour's.

    With several objectives, "best" is judged in the particle's own fixed direction. The
    parameters are those of `FullyInformed`.
    """

    name = "best-neighbour"

    def _move(self, flock: Flock, rng: np.random.Generator) -> Move:
        memory = flock.memory
        leader = best_neighbour(informants(flock), memory, extent(memory.costs))
        bests = np.stack([memory.position, memory.position[leader]], axis=1)
        velocity = equations.fully_informed_velocity(
            flock.velocity,
            flock.position,
            bests,
            rng.random(bests.shape) * self.phi,
            chi=self.chi,
            v_max=self.v_max * (flock.upper - flock.lower),
        )
        return land(flock, flock.position, flock.position + velocity, leader, rng)
