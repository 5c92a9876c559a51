"""The search for narrower orderings of directed nets."""

from typing import Self

import numpy as np

from cwbb.engine.roles import Heuristic
from cwbb.engine.routine import Routine, Step, Steps
from cwbb.engine.setting import Setting
from cwbb.methods.nets.improve.kernels import call_ordering_kernels
from cwbb.methods.nets.improve.refinement import Refinement
from cwbb.methods.nets.improve.tournament import Tournament
from cwbb.model.problem import NetProblem


class NetImprovement(Routine, Heuristic):
    problems = (NetProblem,)
    kernels = (call_ordering_kernels,)

    def __init__(self, problem: NetProblem, seed: int) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        assert isinstance(setting.problem, NetProblem)
        return cls(setting.problem, setting.seed + 2) if len(setting.problem.nets.weight) else None

    def steps(self) -> Steps:
        self.refinement = refinement = Refinement(self._problem, self._rng)
        seen = refinement.annealing
        for work in Tournament(refinement, self._rng).rounds(lambda: self.task.incumbent):
            yield Step(work, ordering=seen.narrowest if seen.least_width <= self.task.target else None)
