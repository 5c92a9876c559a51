"""Narrowing one ordering by annealing, beam search and minimum cuts."""

from collections.abc import Generator
from functools import cached_property

import numpy as np

from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.affinity import affinity_graph
from cwbb.methods.nets.improve.annealing import Annealing
from cwbb.methods.nets.improve.beam import beam_search
from cwbb.methods.nets.improve.layout import Layout, pass_work
from cwbb.methods.nets.improve.linking import Network
from cwbb.methods.nets.improve.mirror import mirrored
from cwbb.model.graph import Ints
from cwbb.model.problem import NetProblem
from cwbb.runtime.work import CALL_WORK

Job = Generator[int, None, Ints]


class Refinement:
    def __init__(self, problem: NetProblem, rng: np.random.Generator) -> None:
        self._nets, self._rng, self.affinity = problem.nets, rng, affinity_graph(problem, rng)
        self.annealing = Annealing(problem.nets, self.affinity, rng)
        self.tag = ""

    def score(self, order: Ints) -> float:
        return self.annealing.score(Layout.of(self._nets, order))

    def rough(self, order: Ints) -> Job:
        work = parameters.FIRST_EFFORT * pass_work(self._nets)
        if self._rng.random() < parameters.LINKED_STARTS:
            order = yield from self._linked(order)
        self.tag = "a"
        order = yield from self.annealing.run(order, work, parameters.HEAT)
        return (yield from self._beams(order, parameters.BEAM_SHARE * work))

    def fine(self, order: Ints, effort: int) -> Job:
        work = effort * parameters.WINNERS_EFFORT * pass_work(self._nets)
        order = yield from self._linked(order)
        self.tag = f"A{effort}"
        order = yield from self.annealing.run(order, work, parameters.HEAT)
        return (yield from self._beams(order, parameters.BEAM_SHARE * work))

    @cached_property
    def _network(self) -> Network:
        return Network(self._nets)

    def _linked(self, order: Ints) -> Job:
        self.tag = "L"
        linked = yield from self._network.linked(Layout.of(self._nets, order), self._rng)
        return min(linked, order, key=self.score)

    def _beams(self, order: Ints, work: float) -> Job:
        """Follow the ordering from each end in turn, for as long as that narrows it."""
        nets, rng, n = self._nets, self._rng, self._nets.size
        breadth = min(
            int(work / (n * (100 + (n + len(nets.weight)) // 2))),
            parameters.BEAM_CELLS // (3 * n + len(nets.weight)),
        )
        self.tag = f"B{breadth}"
        layout, failures = Layout.of(nets, order), 0
        while breadth >= parameters.LEAST_BREADTH and failures < 2:
            layout = Layout.of(nets, mirrored(nets, layout))
            slope = self.annealing.unit / n ** rng.uniform(*parameters.GUIDANCE)
            prefix = yield from beam_search(nets, slope * layout.position, layout.width - 1, breadth, rng)
            rival = Layout.of(nets, np.append(prefix, np.delete(layout.order, layout.position[prefix])))
            failures = 0 if len(prefix) == n else failures + 1
            layout = min(rival, layout, key=self.annealing.score)
            yield 3 * CALL_WORK + 4 * pass_work(nets)
        return layout.order
