"""The minorant bound as a method: choose the masses, bound their graph, and choose again."""

from dataclasses import replace
from typing import Self

import numpy as np

from cwbb.engine.roles import Bound
from cwbb.engine.routine import Routine, Step, Steps
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.methods.nets.minorant import parameters
from cwbb.methods.nets.minorant.cliques import Minorant, call_clique_kernels
from cwbb.methods.nets.minorant.flows import shift_by_flows
from cwbb.methods.nets.minorant.game import Game
from cwbb.methods.nets.minorant.masses import Masses
from cwbb.methods.nets.minorant.search import MinorantSearch
from cwbb.model.nets import Nets
from cwbb.model.problem import Cutwidth, HypergraphCutwidth


class MinorantBound(Routine, Bound):
    problems = (HypergraphCutwidth,)
    delegates = (Cutwidth,)
    kernels = (call_clique_kernels,)

    def __init__(self, setting: Setting, nets: Nets, most_pairs: int) -> None:
        self._setting = replace(setting, _made={})  # the shared objects include this method
        self._nets, self._most_pairs, self._rng = nets, most_pairs, np.random.default_rng(setting.seed + 9)
        trial = parameters.TRIAL + parameters.TRIAL_A_PIN * len(nets.pin)
        self.share = Share(full=parameters.SHARE, trial=trial, delay=parameters.DELAY, closes_gaps=True)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        assert isinstance(setting.problem, HypergraphCutwidth)
        nets, most_pairs = (
            setting.problem.nets,
            min(parameters.MOST_PAIRS, setting.memory // parameters.BYTES_A_PAIR),
        )
        fits = 0 < len(nets.weight) <= most_pairs and len(nets.pin) <= parameters.MOST_PINS
        return cls(setting, nets, most_pairs) if fits and setting.inner_engine else None

    def steps(self) -> Steps:
        masses = Masses(self._nets, self._most_pairs)
        yield Step(2 * masses.work)
        even = Minorant.of(self._nets, masses.whole())
        yield Step(even.work)
        if not masses.can_move:
            yield from MinorantSearch(self._setting, even, lambda: self.task, is_exact=True).run()
            return
        if len(even.graph.weight) <= parameters.MOST_EVEN_ARCS:
            search = self._search(even)
            yield from search.run(parameters.EVEN_WORK)
            search.close()
        yield from self._alternate(masses)

    def _alternate(self, masses: Masses) -> Steps:
        """Flows choose the first masses. Orderings mend them once they lose more than the search leaves."""
        memory = int(parameters.FLOW_PART * self._setting.memory)
        flow = yield from shift_by_flows(self._nets, masses, memory, self._rng, lambda: self.task)
        search, game = self._search(flow.minorant, flow.bound), Game(self._nets, self._rng)
        patience = float(parameters.FIRST_PATIENCE)
        while True:
            yield from search.run(patience)
            if not search.has_ended:
                patience *= parameters.PATIENCE_GROWTH
            lost, left = self.task.target + 1 - search.ceiling, search.ceiling - self.task.lower_bound
            if search.has_ended or lost >= left:
                search.close()
                search = self._search((yield from self.counted(game.play(masses, search.ordering()))))

    def _search(self, minorant: Minorant, known: int = 0) -> MinorantSearch:
        return MinorantSearch(self._setting, minorant, lambda: self.task, known)
