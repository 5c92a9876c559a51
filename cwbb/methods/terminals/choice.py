"""Choosing the terminals of `split`, by the cut SDP at the root. Each root bound is a bound on the width."""

import itertools
from collections.abc import Generator, Iterator
from typing import Self

import numpy as np

from cwbb.engine.roles import Bound
from cwbb.engine.routine import Routine, Step, Steps
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.heuristics.directions import Course, sweep_along
from cwbb.heuristics.kernels import call_heuristic_kernels
from cwbb.heuristics.spectral import spectral_coordinates
from cwbb.heuristics.sweep import sweep_work
from cwbb.methods.flow.bound import FlowBound
from cwbb.methods.split import parameters as split_parameters
from cwbb.methods.split.nodes import root_signs
from cwbb.methods.split.search import SplitSearch
from cwbb.methods.terminals import parameters
from cwbb.methods.terminals.game import TerminalGame
from cwbb.methods.terminals.pool import OrderingPool, leading_sets, varied
from cwbb.model.evidence import Lemma
from cwbb.model.graph import Adjacency, Floats, Mask
from cwbb.model.widths import cut_profile, positions
from cwbb.runtime.warmup import PATH
from cwbb.runtime.work import CALL_WORK
from cwbb.sdp.low_rank.cut_sdp import CUT_SDP_KERNELS, CutSdp, round_work


def _call_kernels() -> Iterator[None]:
    pool = OrderingPool(PATH)
    pool.add(np.arange(4))
    pool.bisections(np.ones(4, bool))
    pool.shifted(np.full(4, 0.25), 1)
    yield


def _rise(estimates: list[float]) -> float:
    """Over one check. The estimate at a check is a settled one, and comparable only with others like it."""
    rounds = parameters.ROUNDS_PER_CHECK
    if len(estimates) > rounds + 1:
        return estimates[-1] - estimates[-1 - rounds]
    return 2 * (estimates[-2] - estimates[-2 - rounds // 2])  # the first rounds overstate the trend


class TerminalChoice(Routine, Bound):
    """Tries the most promising set, learns from its narrowest bisection, and hands the best to `split`."""

    kernels = call_heuristic_kernels, _call_kernels, *CUT_SDP_KERNELS
    proof_shape = SplitSearch.proof_shape

    def __init__(self, graph: Adjacency, split: SplitSearch, flows: FlowBound, seed: int) -> None:
        self._graph, self._split, self._flows = graph, split, flows
        self._rng = np.random.default_rng(seed)
        self._best, self._best_bound = np.ones(graph.size, bool), 0.0
        self._proposed_bound = 0.0
        self._tried: set[bytes] = set()
        trial = parameters.TERMINAL_TRIAL_ROUNDS * round_work(graph.size)
        self.share = Share(full=0.5, trial=trial, narrow_gap=parameters.NARROW_GAP)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        split = setting.shared(SplitSearch.joining)
        if split is None or setting.graph.size > split_parameters.LARGEST_CUT_SDP:
            return None
        return cls(setting.graph, split, setting.shared(FlowBound.joining), setting.seed + 3)

    def steps(self) -> Steps:
        self._pool = OrderingPool(self._graph)
        coordinates = yield from self.counted(spectral_coordinates(self._graph, self._rng))
        game = TerminalGame(self._graph, self._pool, coordinates, self._rng)
        for _ in range(parameters.FIRST_POOL_ORDERINGS):
            yield from self._learn_from(coordinates @ Course.drawn(coordinates.shape[1], self._rng).mixture)

        def played() -> Generator[Step, None, Mask]:
            return self.counted(game.play(self._best_bound, self.task.target + 1))

        sources = [played, lambda: self._climb(self._best), played, self._most_promising]
        for source in itertools.chain(sources[-1:] * parameters.TURNS_BEFORE_GAME, itertools.cycle(sources)):
            self._pool.add(self.task.incumbent)
            terminal = yield from source()
            yield Step(CALL_WORK)
            if terminal.tobytes() not in self._tried:
                self._tried.add(terminal.tobytes())
                yield from self._try(terminal)

    def _most_promising(self) -> Generator[Step, None, Mask]:
        peak = cut_profile(self._graph, self.task.incumbent).argmax()
        near_peak = -np.abs(positions(self.task.incumbent) + 0.5 - peak)
        best, top = self._best, 0.0
        for score in (self._flows.importance, self._graph.degree.astype(np.float64), near_peak):
            for terminal in leading_sets(score):
                # The pool knows least about small sets, and the SDP is weakest on them.
                promise = self._pool.promise(terminal) * (1 - parameters.SMALL_SET_DOUBT / terminal.sum())
                if promise > top and terminal.tobytes() not in self._tried:
                    best, top = terminal, promise
                yield Step(self._pool.work)
        return best

    def _climb(self, terminal: Mask) -> Generator[Step, None, Mask]:
        top = self._pool.promise(terminal)
        for _ in range(int(self._graph.size * parameters.VARIATIONS_PER_VERTEX * self._rng.random())):
            other = varied(terminal, self._rng)
            if (promise := self._pool.promise(other)) > top:
                terminal, top = other, promise
            yield Step(CALL_WORK + self._pool.work)
        return terminal

    def _try(self, terminal: Mask) -> Steps:
        if self._pool.bisections(terminal).min() <= self._bound_to_beat():
            return
        sdp = CutSdp(self._graph, terminal, root_signs(self._graph, terminal), None)
        for _ in range(parameters.MOST_CHECKS):
            certified_before = sdp.certified
            for _ in range(parameters.ROUNDS_PER_CHECK):
                yield Step(sdp.run_round())
            work = sdp.certify_closely(0)
            self._claim(terminal, sdp)
            # A rising bound earns work, which this one does not deserve if the set's own tree is past it.
            is_overtaken = sdp.bound <= self.task.lower_bound and self._split.has_terminals(terminal)
            yield Step(work, 0 if is_overtaken else sdp.bound)
            for _ in range(parameters.SWEEPS_PER_CHECK):
                yield from self._learn_from(sdp.random_projection(self._rng))
            if not self._deserves_more(sdp, certified_before, self._pool.bisections(terminal).min()):
                break
        if sdp.certified > self._best_bound:
            self._best, self._best_bound = terminal, sdp.certified
            # New terminals cost `split` its whole tree, and sets that are as good differ by noise.
            present = max(self._proposed_bound, self._split.headway.root_bound)
            if sdp.certified - present >= parameters.GAIN_WORTH_A_NEW_TREE * (self.task.target - present):
                self._proposed_bound = sdp.certified
                self._split.propose(terminal, sdp.warm_start())

    def _bound_to_beat(self) -> float:
        return max(self._best_bound, self._split.headway.root_bound)

    def _deserves_more(self, sdp: CutSdp, certified_before: float, ceiling: int) -> bool:
        """The certified bound lags behind the estimate."""
        estimate, stalled = sdp.estimates[-1], parameters.STALLED_RATE * sdp.estimates[-1]
        rise = _rise(sdp.estimates)
        hope = min(estimate + parameters.CHECKS_OF_HOPE * max(rise, stalled), ceiling)
        if sdp.bound >= ceiling or hope <= self._bound_to_beat():
            return False
        lag = estimate - sdp.certified
        return max(rise, min(sdp.certified - certified_before, lag), lag / 8) >= stalled

    def _claim(self, terminal: Mask, sdp: CutSdp) -> None:
        if (scribe := self.task.scribe) and sdp.certificate and sdp.bound > self.task.lower_bound:
            argument = self._split.argument(terminal)
            scribe.keep(Lemma(argument.topic, argument.root, sdp.certificate.step(), sdp.bound))
            scribe.claim(sdp.bound, argument)

    def _learn_from(self, guide: Floats) -> Steps:
        ordering = sweep_along(self._graph, guide, self._rng.random())
        narrow = self._pool.add(ordering) <= self.task.target
        yield Step(sweep_work(self._graph), ordering=ordering if narrow else None)
