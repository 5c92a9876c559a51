"""What the engine and a method know of each other. A method's role says what the engine believes of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, Self

from cwbb.engine.incumbent import Incumbent
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.model.evidence import Argument, ProofShape, Scribe
from cwbb.model.graph import Ints
from cwbb.model.problem import Cutwidth, Problem
from cwbb.runtime.warmup import Calls

# Plain data, for checkpoints and other machines. It outlives a release: docs/checkpoints.md fixes the fields.
Record = dict[str, Any]


class Node(Protocol):
    @property
    def bound(self) -> int:
        """No ordering in this node is narrower."""

    @property
    def nbytes(self) -> int: ...

    def record(self) -> Record:
        """Without any warm start."""

    def relative(self, record: Record) -> "Node":
        """The recorded node of the same tree."""


@dataclass(frozen=True)
class Task:
    target: int  # the incumbent's width minus one, or a lower width that is in question; it never rises
    incumbent: Ints
    budget: int  # the work after which to hand back what is left
    divide: bool  # workers are short of nodes, so hand it back in more than one piece
    lower_bound: int = 0  # the best that any method has proved
    scribe: Scribe | None = None  # takes the evidence, if a proof is wanted


@dataclass(frozen=True)
class Outcome:
    children: Sequence[Node]  # the most promising last
    work: int
    nodes: int = 0
    ordering: Ints | None = None


class Method(ABC):
    """Knows no clock, thread or file. `expand` is called from several threads, never on the same node."""

    problems: tuple[type[Problem], ...] = (Cutwidth,)
    kernels: ClassVar[tuple[Calls, ...]] = ()  # all that it may call, on any problem
    share = Share()
    # It looks for structure that the reductions may spoil: it runs before them, needs no kernels, and ends.
    goes_first = False
    proof_shape: ProofShape | None = None  # if lemmas follow the head of its argument
    # Raise this when a node comes to stand for other orderings: new moves or frames, or another rule of
    # dominance or symmetry. Half a tree under each set of rules proves nothing, so it then starts again.
    rules = 1

    @classmethod
    @abstractmethod
    def joining(cls, setting: Setting) -> Self | None:
        """None if it is of no use there."""

    def needed_kernels(self) -> Iterable[Calls]:
        """Those for this problem. The engine loads them before the method's first slice."""
        return self.kernels

    @abstractmethod
    def root(self) -> Node: ...

    @abstractmethod
    def expand(self, node: Any, task: Task) -> Outcome: ...

    def argument(self) -> Argument | None:
        """For the least bound of the open nodes. None if the method tells the task's scribe itself."""
        return None

    def record(self, nodes: Sequence[Any]) -> Record:
        """Open nodes, which must have been listed before this call, and the state that they rest on."""
        return {"rules": self.rules, "nodes": [node.record() for node in nodes]}

    def check(self, record: Record) -> None:  # noqa: B027
        """For a record from a file, whose nodes have their bounds. Raises `UnfitRecordError`."""

    def resume(self, record: Record) -> list[Any]:
        """Put a new method in the recorded state, and return its open nodes."""
        return list(map(self.root().relative, record["nodes"]))


class Heuristic(Method):
    """Offers orderings. Nothing that it does, or leaves undone, raises the lower bound."""

    share = Share(finds_orderings=True)


class Bound(Method):
    """Proves the least bound of the nodes that it hands back. Running out of nodes proves nothing more."""


class Tree(Method):
    """A node stands for a set of orderings, and the root for enough of them to hold an optimal one.

    Expanding a node may discard only orderings wider than the task's target, or ones that a kept ordering is
    no wider than. So when no node is left, no ordering is within the target.
    """

    def is_current(self, node: Any, target: int) -> bool:
        """False if the tree has started again, so that the node will turn into the new root, or go."""
        return True

    def warm_starts(self, nodes: Sequence[Any], room: int) -> dict[int, Any]:
        """What may travel beside the records in so many bytes, by the node's place. It proves nothing."""
        return {}

    def warmed(self, nodes: Sequence[Any], starts: dict[int, Any]) -> Sequence[Any]:
        return nodes

    def work_left(self, nodes: Sequence[Any], target: int) -> float | None:
        """A guess at the work under these open nodes, if no ordering is within the target, or None."""
        return None

    def lessons(self) -> Sequence[Any]:
        """What it has seen since the last call, for another machine to `learn` and base that guess on."""
        return ()

    def learn(self, lessons: Sequence[Any], work: int) -> None:
        """From so much work on another machine."""


class Oracle(ABC):
    """Another solver. It gets each component as it is, so that it checks the reductions too."""

    problems: tuple[type[Problem], ...] = (Cutwidth,)
    most_weight: int  # in all

    @abstractmethod
    def solve(
        self, incumbent: Incumbent, seed: int, workers: int, should_stop: Callable[[], bool]
    ) -> None: ...
