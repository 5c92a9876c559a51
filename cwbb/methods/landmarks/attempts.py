"""Refute one width after another on a few landmarks, which grow by counterexamples.

An order of the landmarks within the width is completed to an ordering of the graph. Either that works, or
it meets an obstacle, whose vertices become landmarks. When no order is left, the width is refuted.
"""

from abc import abstractmethod
from collections.abc import Generator, Iterator
from typing import ClassVar

import numpy as np

from cwbb.engine.roles import Bound
from cwbb.engine.routine import Routine, Step, Steps, Value
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.heuristics.kernels import call_heuristic_kernels
from cwbb.methods.landmarks import parameters
from cwbb.methods.landmarks.completion import Completion, Obstacle
from cwbb.methods.landmarks.extension import MOST_LANDMARKS
from cwbb.methods.landmarks.search import LandmarkSearch
from cwbb.methods.landmarks.terrain import Terrain
from cwbb.model.evidence import Argument, ProofStep
from cwbb.model.graph import Ints
from cwbb.runtime.warmup import PATH, Calls


def _call_kernels() -> Iterator[None]:
    rng, order, path = np.random.default_rng(0), np.arange(4), Terrain.of(PATH)
    yield from (None for _ in LandmarkSearch(path, order, 1, 1).run(rng))
    yield from (None for _ in Completion(path, parameters.GRAPH_TUNING, rng).run(order[:2], order, 1))
    network, empty = path.network()
    network.passage_cost(empty, 0)


def has_room(vertices: int, arcs: int, setting: Setting) -> bool:
    flows = 8 * (2 * MOST_LANDMARKS + 20) * (arcs + 2 * vertices)  # bytes, at the most
    return arcs <= parameters.MOST_ARCS and flows <= parameters.FLOWS_PART * setting.memory


class LandmarkAttempts(Routine, Bound):
    """A subclass gives the terrain, whose first vertices are the problem's own."""

    kernels: ClassVar[tuple[Calls, ...]] = call_heuristic_kernels, _call_kernels
    unit = 1  # of the terrain's weights, to one of the problem's
    tuning = parameters.GRAPH_TUNING

    def __init__(self, size: int, seed: int) -> None:
        self._size, self._rng = size, np.random.default_rng(seed)
        self._landmarks: Ints = np.zeros(0, np.int64)  # in their latest order
        self._round, self._needed_in = 0, np.zeros(size, np.int64)  # the last round, for each vertex
        self._patience, self._spent = parameters.FIRST_PATIENCE, 0  # for the present attempt
        self.share = Share(
            full=parameters.SHARE, trial=parameters.TRIAL, delay=parameters.DELAY, closes_gaps=True
        )

    @property
    @abstractmethod
    def _terrain(self) -> Terrain: ...

    def _reach(self) -> int:
        """The highest width that is worth trying."""
        return self.task.target

    def _guide(self) -> Ints:
        """The incumbent, as an ordering of the terrain."""
        return self.task.incumbent

    def _argument(self, refutation: ProofStep) -> Argument:
        return Argument(refutation)

    def steps(self) -> Steps:
        self._landmarks = np.array([self._terrain.graph.degree[: self._size].argmax()])
        completion = Completion(self._terrain, self.tuning, self._rng)
        reach, bound, last_spent = self._reach(), 0, 0
        stride = 1 + self.tuning.first_stride * (self.task.target - self.task.lower_bound)
        while (known := max(self.task.lower_bound, bound)) <= min(self.task.target, reach):
            width, start = min(known + int(stride) - 1, self.task.target), self._landmarks
            self._spent = 0
            if refutation := (yield from self._attempt(completion, width)):
                if self.task.scribe:
                    self.task.scribe.claim(width + 1, self._argument(refutation))
                yield Step(0, bound := width + 1)
                if self._spent < max(parameters.EASY_WORK, parameters.EASY_GROWTH * last_spent):
                    stride *= self.tuning.stride_growth
                last_spent = self._spent
            elif width >= self.task.lower_bound:
                # Landmarks that were chosen for too high a width are many, and would slow the next attempts.
                gap = min(width, self.task.target) + 1 - self.task.lower_bound
                self._landmarks, stride = start, max(gap / parameters.RETREAT, 1)
                if self._spent > self._patience:
                    self._patience = int(self._patience * parameters.PATIENCE_GROWTH)

    def _attempt(self, completion: Completion, width: int) -> Generator[Step, None, ProofStep | None]:
        """Returns the refutation. None if the width is settled otherwise, or patience runs out."""
        first_round = self._needed_in[self._landmarks] = self._round
        most = self.unit * width
        while self.task.lower_bound <= width <= self.task.target and self._spent <= self._patience:
            self._round += 1
            search = LandmarkSearch(self._terrain, self._landmarks, most, self._patience)
            if (order := (yield from self._charged(search.run(self._rng), width))) is None:
                return search.step() if search.has_refuted else None
            found = yield from self._charged(completion.run(order, self._guide(), most), width)
            if not isinstance(found, Obstacle):
                if found is not None:
                    yield Step(0, ordering=found[found < self._size])
                return None
            needed = yield from self.counted(completion.needed(found, self._by_worth(found.pivots), most))
            self._needed_in[needed] = self._round
            memory = parameters.ROUNDS_REMEMBERED + parameters.PART_REMEMBERED * (self._round - first_round)
            kept = self._by_worth(np.union1d(order, needed))[-MOST_LANDMARKS:]
            kept = kept[self._needed_in[kept] >= self._round - memory]
            self._landmarks = found.pivots[np.isin(found.pivots, kept)]
        return None

    def _charged(self, job: Generator[int, None, Value], width: int) -> Generator[Step, None, Value | None]:
        """Gives the job up once the width is settled, or the attempt is well past its patience."""
        try:
            while self.task.lower_bound <= width <= self.task.target:
                if self._spent > parameters.OVERRUN * self._patience:
                    break
                self._spent += (work := next(job))
                yield Step(work)
        except StopIteration as finish:
            return finish.value
        return None

    def _by_worth(self, vertices: Ints) -> Ints:
        """First those that were needed longest ago, and among equals the lightest."""
        return vertices[np.lexsort((self._terrain.graph.degree[vertices], self._needed_in[vertices]))]
