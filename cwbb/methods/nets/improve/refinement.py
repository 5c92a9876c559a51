"""Narrowing one ordering by minimum cuts, annealing and beam search. Effort is in passes over the nets."""

from collections.abc import Generator
from functools import cached_property

import numpy as np

from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.affinity import affinity_graph
from cwbb.methods.nets.improve.annealing import Annealing
from cwbb.methods.nets.improve.beam import affordable_breadth, beam_search
from cwbb.methods.nets.improve.layout import Layout, pass_work
from cwbb.methods.nets.improve.linking import Network
from cwbb.methods.nets.improve.mirror import mirrored
from cwbb.methods.nets.improve.sweep import guided_sweep, sweep_work
from cwbb.model.graph import Ints
from cwbb.model.problem import NetProblem
from cwbb.runtime.work import CALL_WORK

Job = Generator[int, None, Ints]


class Refinement:
    def __init__(self, problem: NetProblem, memory: int, rng: np.random.Generator) -> None:
        self.nets, self.affinity, self._rng = problem.nets, affinity_graph(problem, rng), rng
        self.annealing = Annealing(self.nets, self.affinity, rng)
        self._beam_bytes = int(np.clip(parameters.BEAM_PART * memory, *parameters.BEAM_BYTES))

    def score(self, order: Ints) -> float:
        return self.annealing.score(Layout.of(self.nets, order))

    def rough(self, order: Ints) -> Job:
        order = yield from self.linked(order)
        order = yield from self.annealing.run(order, parameters.FIRST_EFFORT)
        return (yield from self.beams(order, parameters.FIRST_EFFORT))

    def fine(self, order: Ints, effort: int) -> Job:
        for _ in range(parameters.REHEATS):
            order = yield from self.annealing.run(order, effort / parameters.REHEATS)
            order = yield from self.linked(order)
        return (yield from self.beams(order, effort))

    @cached_property
    def _network(self) -> Network:
        return Network(self.nets)

    def linked(self, order: Ints) -> Job:
        nets = self.nets
        if len(nets.pin) > min(parameters.MOST_COPIED_PINS, parameters.DENSEST_LINKED * nets.size):
            return order
        linked = yield from self._network.linked(Layout.of(nets, order), self._rng)
        return min(linked, order, key=self.score)

    def beams(self, order: Ints, effort: int) -> Job:
        """Follow the ordering from each end in turn, for as long as that narrows it.

        A beam copies a row for each prefix, so on a large problem a sweep stands in for it.
        """
        nets, rng, n = self.nets, self._rng, self.nets.size
        breadth = affordable_breadth(nets, parameters.BEAM_SHARE * effort * pass_work(nets), self._beam_bytes)
        layout, failures = Layout.of(nets, order), 0
        while failures < parameters.BEAM_FAILURES:
            layout = Layout.of(nets, mirrored(nets, layout))
            slope = self.annealing.unit / n ** rng.uniform(*parameters.GUIDANCE)
            if breadth > 1:
                prefix = yield from beam_search(nets, slope * layout.position, layout.width - 1, breadth, rng)
            else:
                prefix = guided_sweep(nets, slope * layout.position)
                yield sweep_work(nets)
            rival = Layout.of(nets, np.append(prefix, np.delete(layout.order, layout.position[prefix])))
            failures = 0 if rival.width < layout.width else failures + 1
            if self.annealing.score(rival) <= self.annealing.score(layout) or not failures:
                layout = rival
            yield 3 * CALL_WORK + 4 * pass_work(nets)
        return layout.order
