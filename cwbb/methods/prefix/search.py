"""The `prefix` method: build orderings from the left. It suits sparse graphs and small widths."""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from cwbb.engine.roles import Bound, Outcome, Record, Task, Tree
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.methods.prefix import parameters
from cwbb.methods.prefix.course import Course
from cwbb.methods.prefix.walk import Walk, Walker, call_walk_kernels, call_weighted_walk_kernels
from cwbb.model.evidence import Argument
from cwbb.model.records import require
from cwbb.runtime.warmup import Calls


@dataclass(frozen=True)
class PrefixNode:
    bound: int
    walk: Any  # a `Walk`, or its like for nets

    @property
    def nbytes(self) -> int:
        return self.walk.nbytes

    def record(self) -> Record:
        return {"bound": int(self.bound), "walk": self.walk.record()}

    def relative(self, record: Record) -> "PrefixNode":
        return PrefixNode(record["bound"], self.walk.from_record(record["walk"]))


def _check_walks(walker: Any, record: Record) -> None:
    """Each extends the empty set."""
    for node in record["nodes"]:
        require(not walker.check(node.get("walk")))


class PrefixSearch(Tree):
    """Looks for an ordering narrower than the incumbent. Its bound rises only when it ends."""

    kernels: ClassVar[tuple[Calls, ...]] = call_walk_kernels, call_weighted_walk_kernels
    first_walk: ClassVar[Any] = Walk()
    share = Share(spokesman="ladder", can_lead=False)

    def __init__(self, walker: Any, known_bound: int) -> None:
        self._walker, self._known_bound = walker, known_bound
        self._width, self._course, self._lock = math.inf, Course(), threading.Lock()

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        return cls(setting.shared(Walker.of), setting.known_bound)

    def needed_kernels(self) -> Iterable[Calls]:
        return tuple(self._walker.kernels)

    def root(self) -> PrefixNode:
        return PrefixNode(self._known_bound, self.first_walk)

    def argument(self) -> Argument:
        return Argument(self._walker.step())

    def is_current(self, node: PrefixNode, target: int) -> bool:
        return node.walk.width == self._width == target

    def record(self, nodes: Sequence[PrefixNode]) -> Record:
        """Of the open nodes at some earlier moment, those that cover the rest; or else the root.

        A node of the latest width shows that its search had begun by then, and none of it is discarded yet.
        """
        width = self._width
        latest = [node for node in nodes if node.walk.width == width]
        return super().record(latest or [self.root() for _ in nodes[:1]])

    def check(self, record: Record) -> None:
        _check_walks(self._walker, record)

    def resume(self, record: Record) -> list[PrefixNode]:
        nodes = super().resume(record)
        if nodes and nodes[0].walk.width is not None:
            self._width = nodes[0].walk.width
        return nodes

    def work_left(self, nodes: Sequence[PrefixNode], target: int) -> float | None:
        with self._lock:
            return self._course.work_left(len(nodes)) if target == self._width else None

    def learn(self, lessons: Sequence[Any], work: int) -> None:
        """Another machine has done a part, which the course has not seen."""
        self._course = Course()

    def expand(self, node: PrefixNode, task: Task) -> Outcome:
        # The first node to meet a new target starts the whole search again, which covers all the others.
        with self._lock:
            if task.target < self._width:
                self._width, self._course = task.target, Course()
            elif node.walk.width != self._width:
                return Outcome([], 0)
        stride = self._walker.advance(node.walk, task.target, task.budget)
        if stride.rest is None:
            return Outcome([], stride.work, stride.nodes)
        with self._lock:
            if isinstance(stride.rest, Walk) and self._walker.moves.unit and task.target == self._width:
                begun = node.walk if node.walk.width == self._width else self.first_walk
                self._course.note(begun, stride.rest, stride.work, self._walker.graph.size)
        walks = stride.rest.divided() if task.divide else [stride.rest]
        children = [PrefixNode(node.bound, walk) for walk in walks]
        return Outcome(children, stride.work, stride.nodes, stride.ordering)


@dataclass(frozen=True)
class PrefixLadder(Bound):
    """Refutes one width after another from below, so that a run that is stopped early has a useful bound."""

    walker: Any
    known_bound: int
    kernels: ClassVar[tuple[Calls, ...]] = call_walk_kernels, call_weighted_walk_kernels
    first_walk: ClassVar[Any] = Walk()
    share = Share(full=0.25)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        return cls(setting.shared(Walker.of), setting.known_bound)

    def needed_kernels(self) -> Iterable[Calls]:
        return tuple(self.walker.kernels)

    def root(self) -> PrefixNode:
        return PrefixNode(self.known_bound, self.first_walk)

    def argument(self) -> Argument:
        return Argument(self.walker.step())

    def check(self, record: Record) -> None:
        _check_walks(self.walker, record)

    def expand(self, node: PrefixNode, task: Task) -> Outcome:
        rung = node.bound + (task.target - node.bound) // parameters.RUNGS_TO_TARGET
        stride = self.walker.advance(node.walk, rung, task.budget)
        if stride.rest is None:
            return Outcome([PrefixNode(rung + 1, self.first_walk)], stride.work, stride.nodes)
        return Outcome([PrefixNode(node.bound, stride.rest)], stride.work, stride.nodes, stride.ordering)
