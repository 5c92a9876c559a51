"""The real dispatcher on a simulated clock, with a recorded tree and a model of Dask."""

import pickle
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, NamedTuple, Self
from unittest.mock import patch

import numpy as np

from cwbb.engine.engine import Engine
from cwbb.engine.frontier import Frontier
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.roles import Outcome, Record, Task, Tree
from cwbb.methods.split.search import SplitSearch
from cwbb.model.graph import Adjacency
from cwbb.model.problem import Cutwidth
from cwbb.runtime.work import SECOND
from cwbb.solving.cluster import dispatcher, parameters
from cwbb.solving.cluster.portions import improvement_share

POLL_SECONDS = 0.01  # as in `Tasks`


class Slice(NamedTuple):
    parent: int  # the slice that left its node, or -1
    bound: int
    seconds: float
    forecast: float | None = None  # of the work under its node


class Costs(NamedTuple):
    """Seconds for each task."""

    client: float
    scheduler: float
    round_trip: float  # for which its slot idles, besides any queue at those two
    look: float = 0  # for each look for a recall: the task waits so long, and the scheduler works as long


@contextmanager
def recording(vertices: int) -> Iterator[list[Slice]]:
    """The slices of `split` on a graph of that size, each with its processor time.

    New terminals discard those so far, as a cluster would get them at a time that depends on its client.
    """
    slices, origins, expand = list[Slice](), dict[int, tuple[int, object]](), SplitSearch.expand

    trees: list[object] = []

    def recorded(split: SplitSearch, node: Any, task: Task) -> Outcome:
        start, outcome = time.thread_time(), expand(split, node, task)
        with split._lock:
            if split._graph.size == vertices and node.tree is split._current.tree:
                if node.tree not in trees:
                    trees.append(node.tree)
                    slices.clear()
                    origins.clear()
                parent, _ = origins.pop(id(node), (-1, None))
                # Holding each child keeps its id from being reused.
                origins.update({id(child): (len(slices), child) for child in outcome.children})
                seconds, forecast = time.thread_time() - start, split.work_left([node], task.target)
                slices.append(Slice(parent, int(node.bound), seconds, forecast))
        return outcome

    with patch.object(SplitSearch, "expand", recorded):
        yield slices


@dataclass(frozen=True)
class Place:
    index: int
    bound: int
    nbytes: int = 0

    def record(self) -> Record:
        return {"index": self.index, "bound": self.bound}

    def relative(self, record: Record) -> "Place":
        return Place(**record)


class Replay(Tree):
    """It keeps the client's clock too."""

    def __init__(self, slices: list[Slice]) -> None:
        self.slices, self.now = slices, 0.0
        self.children: dict[int, list[Place]] = {}
        for index, one in enumerate(slices):
            self.children.setdefault(one.parent, []).append(Place(index, one.bound))

    @classmethod
    def joining(cls, setting: Any) -> Self | None:
        return None

    def root(self) -> Place:
        (root,) = self.children[-1]
        return root

    def work_left(self, nodes: Sequence[Place], target: int) -> float | None:
        forecasts: list[Any] = [self.slices[node.index].forecast for node in nodes]
        return None if None in forecasts else sum(forecasts)

    def expand(self, node: Place, task: Task) -> Outcome:
        self.now += (seconds := self.slices[node.index].seconds)
        return Outcome(self.children.get(node.index, []), int(seconds * SECOND))


@dataclass
class Running:
    nodes: Frontier
    now: float
    due: float
    pause: float
    next_look: float
    work: float = 0
    is_over: bool = False


@dataclass
class SimulatedTasks:
    tree: Replay
    workers: int
    costs: Costs
    running: dict[int, Running] = field(default_factory=dict)
    recalls: list[tuple[float, int]] = field(default_factory=list)
    scheduler_free: float = 0
    count: int = 0

    def slots(self) -> int:
        return self.workers

    def share(self, *_: object) -> None:
        pass

    def close(self) -> None:
        pass

    def broadcast(self, number: int) -> None:
        self.tree.now += self.costs.round_trip
        self.recalls.append((self.tree.now, number))

    def place(self, ticket: int, function: Any, bench: Any, request: bytes, *rest: Any) -> None:
        self.tree.now += self.costs.client / 2
        self.scheduler_free = max(self.scheduler_free, self.tree.now) + self.costs.scheduler
        asked, start, pause = pickle.loads(request), self.scheduler_free + self.costs.round_trip / 2, rest[-1]
        nodes = Frontier(self.tree.root(), 0, parameters.TASK_BREADTH)
        nodes.replace(nodes.take(), [Place(**record) for record in asked["tree"]["nodes"]])
        self.running[ticket] = Running(nodes, start, start + asked["seconds"], pause, start + pause)
        self.count += 1

    def collect(self, *, wait: bool) -> list[tuple[int, bytes]]:
        if not (ready := self._ready()) and wait:
            self.tree.now += POLL_SECONDS
            ready = self._ready()
        self.tree.now += len(ready) * self.costs.client / 2
        return [(ticket, self._reply(self.running.pop(ticket))) for ticket in ready]

    def _ready(self) -> list[int]:
        for ticket, task in self.running.items():
            while not task.is_over and task.now <= self.tree.now:
                self._step(ticket, task)
        arrived = self.tree.now - self.costs.round_trip / 2
        return [ticket for ticket, task in self.running.items() if task.is_over and task.now <= arrived]

    def _step(self, ticket: int, task: Running) -> None:
        node: Any = task.nodes.take()
        task.nodes.replace(node, self.tree.children.get(node.index, []))
        task.work += (seconds := self.tree.slices[node.index].seconds)
        task.now += seconds * (1 + improvement_share(self.workers))
        task.is_over = not task.nodes or task.now >= task.due
        if not task.is_over and task.now >= task.next_look:
            task.now, task.next_look = task.now + self.costs.look, task.now + task.pause
            self.scheduler_free = max(self.scheduler_free, self.tree.now) + self.costs.look
            task.is_over = any(when <= task.now and ticket < number for when, number in self.recalls[-20:])

    def _reply(self, task: Running) -> bytes:
        reply = {"open": [node.record() for node in task.nodes.open_nodes()], "work": int(task.work * SECOND)}
        return pickle.dumps(
            reply | {"warm": {}, "lessons": [], "ordering": None, "nodes": 0, "seconds": task.work}
        )


def simulate(slices: list[Slice], workers: int, costs: Costs) -> tuple[float, int]:
    """The seconds until the proof, and the tasks."""
    tree, edge = Replay(slices), Adjacency.from_edges(2, [0], [1], [max(one.bound for one in slices) + 1])
    engine = Engine(Incumbent(Cutwidth(edge), np.arange(2)), {"split": tree}, lambda *_: 1, 1, 2**60)
    tasks: Any = SimulatedTasks(tree, workers, costs)
    with patch.object(dispatcher, "time", SimpleNamespace(monotonic=lambda: tree.now)):
        dispatcher.Dispatcher(engine, tasks, 0).run(lambda: False)
    return tree.now, tasks.count
