"""The nodes of `split`, and their records."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cwbb.engine.roles import Record
from cwbb.methods.prefix.walk import Walk
from cwbb.methods.split.counting import LEFT, Sides
from cwbb.methods.split.parity import Parity
from cwbb.model.graph import Adjacency, Ints, Mask
from cwbb.sdp.low_rank.cut_sdp import CutSdp, WarmStart, upper_half

_SIGNS = np.where(np.arange(2) == LEFT, 1, -1)


@dataclass(frozen=True, eq=False)
class Bisections:
    """What one tree branches over: the sets with `count` of the terminals."""

    terminal: Mask
    count: int
    parity: Parity
    all_free: Sides


@dataclass(frozen=True)
class _InTree:
    bound: int
    tree: Bisections

    def relative(self, record: Record) -> "SplitNode | Leaf":
        if "walks" in record:
            return Leaf(record["bound"], self.tree, tuple(map(Walk.from_record, record["walks"])))
        vertices, sides = np.array(record["vertices"], np.int64), np.array(record["sides"], np.uint8)
        pending, implied = np.zeros(len(vertices), bool), np.array(record.get("implied", []), np.int64)
        pending[record["pending"]] = True
        return SplitNode(
            record["bound"], self.tree, vertices, sides, pending, implied, estimate=record.get("estimate")
        )


@dataclass(frozen=True)
class SplitNode(_InTree):
    """The bisections that put `vertices` on `sides`, and those that turn the other way at a pending one."""

    vertices: Ints
    sides: NDArray[np.uint8]
    pending: NDArray[np.bool_]
    implied: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # the vertices that no branch chose
    warm: WarmStart | None = None  # of an ancestor
    sdp: CutSdp | None = None  # this node's, while its rounds go on
    estimate: float | None = None  # of its parent's SDP; it proves nothing
    spent: int = 0  # on its SDP so far

    @property
    def nbytes(self) -> int:
        held = self.sdp or self.warm
        return 10 * len(self.vertices) + (held.nbytes if held else 0)

    def record(self) -> Record:
        trail = {"vertices": self.vertices.tolist(), "sides": self.sides.tolist()}
        marks = {"pending": np.flatnonzero(self.pending).tolist(), "implied": self.implied.tolist()}
        return {"bound": int(self.bound), **trail, **marks, "estimate": self.estimate}

    def left_turns(self) -> Ints:
        return np.setdiff1d(self.vertices[self.sides == LEFT], self.implied)

    def extended(self, vertices: Ints, sides: NDArray[np.uint8], implied: int, **changes: Any) -> Self:
        """With these on their sides too, the first `implied` of them without a branching."""
        return replace(
            self,
            vertices=np.concatenate((self.vertices, vertices)),
            sides=np.concatenate((self.sides, sides)),
            pending=np.zeros(len(self.vertices) + len(vertices), bool),
            implied=np.concatenate((self.implied, vertices[:implied])),
            **changes,
        )

    def signs(self) -> Ints:
        """As the cut SDP takes them."""
        sign = np.zeros(len(self.tree.terminal), np.int64)
        sign[self.vertices] = _SIGNS[self.sides]
        return sign

    @property
    def has_room(self) -> bool:
        """Whether so few vertices are assigned that each side surely takes more terminals."""
        return len(self.vertices) < min(self.tree.all_free.room.tolist())

    def turned(self, index: int) -> Self:
        """The branch that is pending at `index`, with the pending ones before it."""
        sides, pending = self.sides[: index + 1].copy(), self.pending[: index + 1].copy()
        sides[index], pending[index] = 1 - sides[index], False
        return replace(self, vertices=self.vertices[: index + 1], sides=sides, pending=pending)


@dataclass(frozen=True)
class Leaf(_InTree):
    """One bisection, with the searches that extend its two halves."""

    walks: tuple[Walk, ...]

    @property
    def nbytes(self) -> int:
        return sum(walk.nbytes for walk in self.walks)

    def record(self) -> Record:
        return {"bound": int(self.bound), "walks": [walk.record() for walk in self.walks]}


def root_signs(graph: Adjacency, terminal: Mask, count: int | None = None) -> Ints:
    """If the left side takes half or more, any one terminal is there in an ordering or in its reverse."""
    sign = np.zeros(graph.size, np.int64)
    sign[np.where(terminal, graph.degree, -1).argmax()] = count is None or count >= upper_half(terminal)
    return sign


def root_node(
    graph: Adjacency, terminal: Mask, warm: WarmStart | None, count: int | None = None
) -> SplitNode:
    """By default the left side takes half of the terminals, rounded up."""
    count = upper_half(terminal) if count is None else count
    all_free = Sides.all_free(graph, terminal, count)
    tree = Bisections(terminal, count, Parity.of(graph, terminal, count), all_free)
    fixed = np.flatnonzero(root_signs(graph, terminal, count))
    return SplitNode(
        0, tree, fixed, np.full(len(fixed), LEFT, np.uint8), np.zeros(len(fixed), bool), warm=warm
    )
