"""Drawing a graph so that it stays legible from ten edges to a million."""

from __future__ import annotations

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from swarmgraph._network import Network
from swarmgraph._types import Floats, Ints
from swarmgraph.analysis._pictures._panel import key
from swarmgraph.analysis._pictures._style import Theme

MAX_DRAWN = 15_000  # edges; of more, a fixed share is drawn
_BUNDLES = 32


class Web:
    """Nodes, and edges in three kinds: kept, new and just cut. Points are in the unit square."""

    def __init__(self, ax: Axes, theme: Theme, size: int, ink: float = 1.0) -> None:
        self.ax, self.theme, self.size, self.ink = ax, theme, size, ink
        self.share = 1  # one edge in this many is drawn
        self.edges: dict[str, Ints] = {}
        self.counts: dict[str, int] = {}
        self.lines = {
            kind: LineCollection([], colors=color, label=kind, zorder=2, snap=False)
            for kind, color in (("cut", theme.removed), ("kept", theme.edge), ("new", theme.added))
        }
        for lines in self.lines.values():
            ax.add_collection(lines, autolim=False)
        assert ax.figure is not None
        box = ax.get_position(original=True).transformed(ax.figure.transFigure)
        self.scale = float(np.clip(min(box.width, box.height) / ax.figure.dpi / 5.5, 0.55, 1.2))
        self.nodes = ax.scatter(
            np.zeros(size),
            np.zeros(size),
            s=np.clip(5500 / max(size, 1), 2, 110) * self.scale**1.5,
            facecolors=theme.particle,
            edgecolors=theme.background,
            linewidths=0.7 if size <= 400 else 0,
            zorder=4,
            clip_on=False,
        )

    @property
    def artists(self) -> list[Artist]:
        return [*self.lines.values(), self.nodes]

    def keys(self) -> list[Artist]:
        return [
            key("edge kept", self.theme.edge),
            key("new", self.theme.added),
            key("cut", self.theme.removed, linestyle=(0, (2, 1))),
        ]

    def connect(self, edges: Ints, before: Ints | None = None) -> None:
        """Set the (E, 2) edges, and those of the generation before, with which they differ."""
        now = Network.from_pairs(self.size, edges)
        then = now if before is None else Network.from_pairs(self.size, before)
        old = then.has(now.keys)
        kinds = {
            "cut": then.keys[~now.has(then.keys)],
            "kept": now.keys[old],
            "new": now.keys[~old],
        }
        self.counts = {kind: len(keys) for kind, keys in kinds.items()}
        self.share = max(1, -(-sum(self.counts.values()) // MAX_DRAWN))
        for kind, keys in kinds.items():
            # A hash picks the same edges in every frame, so that a sample does not flicker.
            mixed = keys.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)
            self.edges[kind] = Network(self.size, keys[mixed % self.share == 0]).edges

    def place(self, points: Floats) -> None:
        """Move the nodes to (size, 2) points; the more line there is, the fainter it is drawn."""
        self.nodes.set_offsets(points)
        ends = {kind: points[edges] for kind, edges in self.edges.items()}
        length = {kind: np.hypot(*(e[:, 0] - e[:, 1]).T).sum() for kind, e in ends.items()}
        # Steady ink also keeps a rule that flips between dense and sparse from flashing.
        strength = self.ink * 130 / max(sum(length.values()), 1.0)
        for kind, lines in self.lines.items():
            own = strength if kind == "kept" else min(2 * strength, 45 / max(length[kind], 1.0))
            width = self.scale * np.clip(own**0.3, 0.5, 1.3) * (1.25 if kind == "new" else 1.0)
            lines.set(
                segments=_bundled(ends[kind]),
                linewidth=width,
                alpha=float(np.clip(own * self.scale / width, 0.03, 0.75 if kind == "kept" else 1)),
            )
        self.lines["cut"].set_linestyle((0, (3, 2)) if length["cut"] < 150 else "solid")


def _bundled(ends: Floats) -> list[Floats]:
    """(E, 2, 2) segments as a few lines broken by NaN, which Matplotlib draws far faster."""
    broken = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1)
    return [broken[i::_BUNDLES].reshape(-1, 2) for i in range(min(_BUNDLES, len(ends)))]


def blank(ax: Axes) -> None:
    """Make `ax` a bare unit square."""
    ax.set(xlim=(-0.025, 1.025), ylim=(-0.025, 1.025), xticks=[], yticks=[], aspect="equal")
    ax.spines[:].set_visible(False)
