"""What the engine and a method know of each other.

A node stands for a set of orderings, and a method's root for enough of them to hold an optimal one. Expanding
a node may discard only orderings wider than the task's target, or ones that a kept ordering is no wider than.
So when a method has no nodes left, the incumbent is optimal.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from cwbb.evidence import Argument, Scribe
from cwbb.graph import Ints


class Node(Protocol):
    @property
    def bound(self) -> int:
        """No ordering in this node is narrower."""

    @property
    def nbytes(self) -> int: ...


@dataclass(frozen=True)
class Task:
    target: int  # the incumbent's width minus one; it never rises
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


class Method(Protocol):
    """Knows no clock, thread or file. `expand` is called from several threads, never on the same node."""

    def root(self) -> Node: ...

    def expand(self, node: Any, task: Task) -> Outcome: ...

    def argument(self) -> Argument | None:
        """For the least bound of the open nodes. None if the method makes its own claims."""


class Restarting(ABC):
    """A method whose tree can start again: one old node then turns into the new root, and the rest go."""

    @abstractmethod
    def is_current(self, node: Any, target: int) -> bool:
        """Whether expanding the node would search it, and do neither."""
