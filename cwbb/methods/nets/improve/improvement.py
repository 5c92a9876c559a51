"""The search for narrower orderings of directed nets."""

import itertools
from collections.abc import Iterator
from typing import Self

import numpy as np

from cwbb.engine.roles import Heuristic
from cwbb.engine.routine import Routine, Step, Steps
from cwbb.engine.setting import Setting
from cwbb.heuristics.directions import Course
from cwbb.heuristics.spectral import group_neighbours, spectral_coordinates
from cwbb.methods.improve.draws import log_uniform
from cwbb.methods.nets.improve.affinity import affinity_graph
from cwbb.methods.nets.improve.insertion import Prices, move_vertices
from cwbb.methods.nets.improve.layout import Energy, Layout, pass_work
from cwbb.methods.nets.improve.mirror import mirrored
from cwbb.model.graph import Ints
from cwbb.model.problem import NetProblem, Pathwidth
from cwbb.runtime.warmup import PATH
from cwbb.runtime.work import CALL_WORK


def _call_kernels() -> Iterator[None]:
    group_neighbours(PATH, np.ones(4), np.arange(4), np.full(4, -1))
    nets, order = Pathwidth(PATH).nets, np.arange(4)
    energy = Energy.around(1, 1.0, 1.0, 0.0)
    move_vertices(nets, Layout.of(nets, order), Prices.blank(nets), energy, 1.0, order, 1, order + 1, 1, 1)
    yield


class NetImprovement(Routine, Heuristic):
    problems = (NetProblem,)
    kernels = (_call_kernels,)

    def __init__(self, problem: NetProblem, seed: int) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        assert isinstance(setting.problem, NetProblem)
        return cls(setting.problem, setting.seed + 2) if len(setting.problem.nets.weight) else None

    def steps(self) -> Steps:
        rng = self._rng
        coordinates = yield from self.counted(spectral_coordinates(affinity_graph(self._problem, rng), rng))
        course = Course.along_first(coordinates.shape[1])
        for round_ in itertools.count(1):
            yield from self._anneal(np.argsort(coordinates @ course.mixture), 500 * round_)
            yield from self._anneal(self.task.incumbent, 500 * round_)
            course = Course.drawn(coordinates.shape[1], rng)

    def _anneal(self, start: Ints, passes: int) -> Steps:
        nets, rng = self._problem.nets, self._rng
        layout, prices, unit = Layout.of(nets, start), Prices.blank(nets), float(nets.weight.mean())
        work, done, seed = passes * pass_work(nets), 0, rng.integers(1, 2**62, 1)
        heat, softness = log_uniform(rng, 0.5, 8), log_uniform(rng, 0.02, 0.2)
        while done < work:
            layout = Layout.of(nets, mirrored(nets, layout))
            energy = Energy.around(layout.width, max(softness * layout.width, unit), unit, 0.05)
            now, budget = heat * (0.1 / heat) ** (done / work), min(work // 20, 4_000_000)
            record = (
                min(self.task.target + 1, layout.width)
                if layout.width > self.task.target + 1
                else layout.width
            )
            spent = move_vertices(
                nets, layout, prices, energy, now, np.arange(nets.size), 200, seed, record, budget
            )
            spent += CALL_WORK + 2 * pass_work(nets)
            done += spent
            yield Step(spent, ordering=layout.order.copy() if layout.width <= self.task.target else None)
