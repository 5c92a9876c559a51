"""A dense graph has its peak near the middle, and few bisections that are narrow enough for it.

A tabu search finds those far sooner than annealing finds an ordering, and `extend` tries their halves.
"""

from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np

from cwbb.engine.roles import Heuristic
from cwbb.engine.routine import Routine, Step, Steps
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.methods.prefix.walk import Walk, Walker, call_walk_kernels, call_weighted_walk_kernels, joined
from cwbb.methods.tabu import parameters
from cwbb.methods.tabu.walk import STEP, Bisection, step_work, walk_on
from cwbb.model.graph import Ints
from cwbb.runtime.warmup import PATH, Calls
from cwbb.runtime.work import CALL_WORK


def _call_kernels() -> Iterator[None]:
    marks = np.arange(4)
    walk_on(PATH, Bisection.random(PATH, marks, np.random.default_rng(0)), marks, marks, np.zeros(1, bool), 0)
    yield


class TabuBisections(Routine, Heuristic):
    kernels = _call_kernels, call_walk_kernels, call_weighted_walk_kernels
    share = Share(trial=parameters.TRIAL, delay=parameters.HEAD_START, finds_orderings=True, closes_gaps=True)

    def __init__(self, walker: Walker, seed: int) -> None:
        self._walker, self._rng = walker, np.random.default_rng(seed)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        graph = setting.graph
        is_dense = len(graph.weight) >= parameters.LEAST_DENSITY * graph.size**2
        if (
            is_dense
            and parameters.SMALLEST_GRAPH <= graph.size <= parameters.LARGEST_GRAPH
            and setting.memory
        ):
            return cls(setting.shared(Walker.of), setting.seed + 12)
        return None

    def needed_kernels(self) -> Iterable[Calls]:
        return _call_kernels, *self._walker.kernels

    def steps(self) -> Steps:
        graph, rng = self._walker.graph, self._rng
        marks, seen = rng.integers(2**40, size=graph.size), np.zeros(parameters.FINGERPRINTS, bool)
        longest = parameters.LEAST_TENURE + int(parameters.TENURE_PER_VERTEX * graph.size)
        vain_runs, target = 0, self.task.target
        while vain_runs < parameters.PATIENCE * graph.size**2:
            state = Bisection.random(graph, marks, rng)
            tenures = rng.integers(
                parameters.LEAST_TENURE, longest + 1, parameters.STEPS_PER_VERTEX * graph.size
            )
            while (before := int(state.counters[STEP])) < len(tenures):
                is_new = walk_on(graph, state, tenures, marks, seen, self.task.target)
                yield Step(CALL_WORK + (int(state.counters[STEP]) - before) * step_work(graph))
                if is_new:
                    yield from self._extend(state.sign)
            vain_runs, target = (vain_runs + 1) * (target == self.task.target), self.task.target

    def _extend(self, sign: Ints) -> Steps:
        """At ever lower widths, for as long as both halves extend."""
        while True:
            walks = []
            for half in np.flatnonzero(sign > 0), np.flatnonzero(sign < 0):
                stride = self._walker.advance(Walk(half, len(half)), self.task.target, parameters.HALF_WORK)
                yield Step(stride.work)
                if not (stride.found and stride.rest):
                    return
                walks.append(stride.rest)
            yield Step(CALL_WORK, ordering=joined(*walks))
