"""A run of `extend` that can be paused, resumed, and divided between workers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from cwbb.engine.roles import Record
from cwbb.engine.setting import Setting
from cwbb.methods.prefix import extend as search
from cwbb.methods.prefix import parameters
from cwbb.methods.prefix.failures import FailureTable, copy_entries
from cwbb.methods.prefix.fans import Fans
from cwbb.methods.prefix.moves import STATE, Moves
from cwbb.methods.prefix.placement import (
    CURSOR,
    CUT,
    DEPTH,
    KIND,
    LENGTH,
    NODES,
    SIZE,
    STORED,
    WORK,
    Prefix,
    replay,
)
from cwbb.methods.prefix.saved import check_walk
from cwbb.methods.prefix.weighted_moves import CENTRES
from cwbb.model.evidence import ProofStep
from cwbb.model.graph import Adjacency, Ints
from cwbb.runtime.warmup import PATH, WEIGHTED_PATH, Calls
from cwbb.runtime.work import CALL_WORK


@dataclass(frozen=True)
class Walk:
    path: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    given: int = 0  # the first so many of `path` are the set to extend, in no order
    width: int | None = None  # that the frames belong to; None before the walk has begun
    frames: Ints = field(default_factory=lambda: np.zeros((0, 4), np.int64))
    shared: bool = False  # another walk has some moves of the bottom frame, so failing it proves nothing

    @property
    def nbytes(self) -> int:
        return self.path.nbytes + self.frames.nbytes

    @property
    def first_cursor(self) -> int | None:
        """How many first vertices it has begun; None if another walk has those."""
        if len(self.frames) and self.frames[0, LENGTH] == 0 and self.frames[0, KIND] == STATE:
            return int(self.frames[0, CURSOR])
        return None

    def record(self) -> Record:
        return vars(self) | {"path": self.path.tolist(), "frames": self.frames.tolist()}

    @classmethod
    def from_record(cls, record: Record) -> Self:
        path, frames = np.array(record["path"], np.int64), np.array(record["frames"], np.int64).reshape(-1, 4)
        return cls(path, record["given"], record["width"], frames, record["shared"])

    def divided(self) -> list[Self]:
        """The untried moves of the bottom frame as one walk, and the move under way as another."""
        if len(self.frames) < 2:
            return [self]
        return [
            replace(self, path=self.path[: self.frames[0, LENGTH]], frames=self.frames[:1], shared=True),
            replace(self, frames=self.frames[1:], shared=False),
        ]


def joined(left: Walk, right: Walk) -> Ints:
    """From finished walks of a set and its complement. The second orders the set from the middle outwards."""
    return np.concatenate((right.path[right.given :][::-1], left.path[left.given :]))


@dataclass(frozen=True)
class Stride:
    rest: Walk | None  # None if nothing is left to try
    found: bool  # then `rest.path` holds every vertex
    work: int
    nodes: int

    @property
    def ordering(self) -> Ints | None:
        return self.rest.path if self.rest and self.found else None


class Walker:
    """What all walks on one graph share."""

    def __init__(self, graph: Adjacency, memory: int) -> None:
        self.graph, self.moves, self.table = graph, Moves.of(graph), FailureTable(graph.size, memory)

    @classmethod
    def of(cls, setting: Setting) -> Self:
        if (setting.graph.weight != setting.graph.weight[:1]).any():
            setting.load([_call_fan_kernel])
        return cls(setting.graph, int(parameters.FAILURE_TABLE_PART * setting.memory))

    @property
    def kernels(self) -> tuple[Calls, ...]:
        return (call_walk_kernels,) if self.moves.unit else (call_weighted_walk_kernels,)

    def step(self) -> ProofStep:
        """Confirming a failed prefix costs as much as finding it, so the checker is left to find them."""
        return {"step": "search", "twins": self.moves.lower_twin}

    def check(self, record: object) -> list[int]:
        return check_walk(self.graph, self.moves, record)

    def advance(self, walk: Walk, width: int, budget: int) -> Stride:
        """At a new width the walk starts again from its given set, as the hub moves depend on the width."""
        # So does one from a checkpoint with moves that the parameters no longer allow.
        if walk.width != width or (not self.moves.stars and (walk.frames[:, KIND] >= CENTRES).any()):
            walk = Walk(walk.path[: walk.given], walk.given, width)
        if growing := self.table.grow():
            return Stride(walk, False, growing, 0)
        graph, prefix, slots = self.graph, Prefix.empty(self.graph), self.table.slots
        counters = prefix.counters
        replay(graph, prefix, walk.path)
        prefix.frames[: len(walk.frames)], counters[DEPTH] = walk.frames, len(walk.frames)
        if not len(walk.frames) and counters[CUT] <= width:
            search.begin(graph, prefix, slots, width)
        limit = int(counters[WORK]) + budget
        status = search.extend(graph, self.moves, prefix, slots, width, limit, walk.shared)
        self.table.note_stored(int(counters[STORED]))
        rest = None
        if status != search.FAILED:
            path, frames = prefix.order[: counters[SIZE]].copy(), prefix.frames[: counters[DEPTH]].copy()
            rest = replace(walk, path=path, frames=frames)
        work = CALL_WORK + int(counters[WORK])
        return Stride(rest, status == search.FOUND, work, int(counters[NODES]))


def call_walk_kernels(graph: Adjacency = PATH) -> Iterator[None]:
    walker = Walker(graph, 1000)
    walker.advance(Walk(), width=2, budget=1)
    copy_entries(walker.table.slots.copy(), walker.table.slots, 1)
    yield


def call_weighted_walk_kernels() -> Iterator[None]:
    return call_walk_kernels(WEIGHTED_PATH)


def _call_fan_kernel() -> Iterator[None]:
    Fans.of(PATH)
    yield
