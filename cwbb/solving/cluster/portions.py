"""How long a task should last, and how many nodes it needs for that."""

from collections.abc import Callable
from dataclasses import dataclass

from cwbb.engine.roles import Node
from cwbb.runtime.work import SECOND
from cwbb.solving.cluster import parameters


def least_seconds(slots: int) -> float:
    """Of a task, unless nodes are scarce. The client and the scheduler handle only so many a second."""
    return max(parameters.SHORTEST_TASK_SECONDS, slots / parameters.MOST_TASKS_PER_SECOND)


def pause_seconds(slots: int) -> float:
    """Between a task's looks for a recall, each of which the scheduler must answer."""
    return max(parameters.SHORTEST_TASK_SECONDS, slots / parameters.MOST_LOOKS_PER_SECOND)


def improvement_share(slots: int) -> float:
    """Of a task's time. A narrower ordering takes so much work, however many share it."""
    return min(parameters.TASK_IMPROVEMENT_SHARE, parameters.IMPROVING_SLOTS / slots)


@dataclass
class Portion:
    """The nodes of one task, as they are taken with the lowest bound first."""

    work_under: Callable[[Node], float | None]  # a forecast
    seconds: float
    waiting: int
    idle: int
    slots: int
    count: int = 0
    load: float = 0

    def is_full_with(self, node: Node) -> bool:
        """Enough to last, or else a fair part. Small nodes stay together, as they are not worth a task."""
        self.count += 1
        if self.count >= parameters.MOST_NODES_PER_TASK:
            return True
        if (work := self.work_under(node)) is None:
            return self.count > self.waiting // (2 * self.slots)
        self.load += work / SECOND
        least = parameters.LEAST_TASK_LOAD * (1 - self.idle / self.slots)
        is_fair = self.count * self.idle >= self.waiting and self.load >= least
        return is_fair or self.load >= parameters.TASK_FILL * self.seconds
