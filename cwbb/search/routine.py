"""A method that does not branch, written as a generator. Its one node carries the bound it has proved."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass
from typing import TypeVar

from cwbb.graph import Ints
from cwbb.search.protocol import Outcome, Task

Value = TypeVar("Value")


@dataclass(frozen=True)
class Step:
    work: int
    bound: int = 0
    ordering: Ints | None = None


Steps = Generator[Step, None, None]


@dataclass(frozen=True)
class RoutineNode:
    steps: Steps  # here and not in the routine, where a cycle would keep its tables alive after the search
    bound: int = 0
    nbytes: int = 0


class Routine(ABC):
    task: Task  # that of the current slice

    @abstractmethod
    def steps(self) -> Steps:
        """Never ends: a method without nodes would claim a proof."""

    def root(self) -> RoutineNode:
        return RoutineNode(self.steps())

    def argument(self) -> None:
        """A routine tells the task's scribe of each bound itself."""
        return None

    def expand(self, node: RoutineNode, task: Task) -> Outcome:
        self.task, work, step = task, 0, Step(0)
        while work < task.budget and step.ordering is None and step.bound <= node.bound:
            step = next(node.steps)
            work += step.work
        return Outcome([RoutineNode(node.steps, max(node.bound, step.bound))], work, ordering=step.ordering)

    @staticmethod
    def counted(job: Generator[int, None, Value]) -> Generator[Step, None, Value]:
        """Pass on the work of a job that yields nothing else."""
        try:
            while True:
                yield Step(next(job))
        except StopIteration as finish:
            return finish.value
