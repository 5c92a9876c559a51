"""The cut SDP of one node as the iterations see it: its factor, its cuts, and guesses at its bound."""

from collections.abc import Iterator

import numpy as np

from cwbb.model.graph import Floats, Ints
from cwbb.runtime.work import CALL_WORK
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.branching import Advice
from cwbb.sdp.low_rank.cost import Cost, is_even
from cwbb.sdp.low_rank.definite import looks_definite
from cwbb.sdp.low_rank.factored import (
    NOISE_COLUMNS,
    Factor,
    Steps,
    Workspace,
    iterate,
    iteration_work,
    move_columns,
    noise,
    shake,
    start_settling,
)
from cwbb.sdp.low_rank.hypermetric import Layout, Pool
from cwbb.sdp.low_rank.lanes import Matrix
from cwbb.sdp.low_rank.separation import Separator
from cwbb.sdp.low_rank.solution import Solution
from cwbb.sdp.low_rank.tiles import blank_square

_WHOLE = np.float32(1)


class Relaxation:
    """Its values are in units of `scale`, and lack the trace of the matrix.

    The cuts have their average multipliers. Those of the diagonal are averages too, or else *settled*: the
    best for the cuts' ones, as far as some more iterations find them.
    """

    def __init__(
        self, matrix: Floats, balance: Floats, scale: float, start: Solution, fixed_to: Ints
    ) -> None:
        """`fixed_to` is as `Solution.merge` takes it."""
        self._problem = matrix, balance, scale
        self._stiffen(start.stiffening)
        self._rank, self._order = rank, order = len(start.columns), len(balance)
        self._factor, self._settled = Factor.blank(order, rank), Factor.blank(order, rank)
        self._factor.pull[:], self._factor.calm[0] = start.pull, start.calm
        self.pool = start.merge(fixed_to, self._factor.columns)
        self._space, self._steps = Workspace.blank(order, rank), Steps.suiting(even=is_even(balance))
        self._separator = Separator(self._space.gram, order, rank)
        self._layout = self._roomy_layout()
        self._done, self._value_of_rest = 0, 0.0
        self._values = [0.0, 0.0]  # by whether the diagonal is settled
        self.is_settled = False  # if so, the Lagrangian has the average multipliers

    def _stiffen(self, stiffening: float) -> None:
        self._cost, self._stiffening = Cost.of(*self._problem, stiffening), stiffening

    def _roomy_layout(self) -> Layout:
        return Layout.blank(len(self.pool.size) + self._separator.room, self._space.gram.shape[1])

    def _watch_balance(self) -> None:
        """A few terminals of high degree would swing from side to side together, and never settle."""
        balance = self._cost.balance[0]
        imbalance = self._factor.columns @ balance
        if imbalance @ imbalance > parameters.LOOSE_BALANCE * (balance @ balance):
            self._stiffen(min(self._stiffening * parameters.STIFFENING, parameters.MOST_STIFFENING))

    @property
    def nbytes(self) -> int:
        return 4 * self._cost.upper.nbytes + 4 * self._factor.columns.nbytes + 4 * self.pool.nbytes

    def run_round(self) -> int:
        """Swap idle cuts for violated ones and iterate. Returns the work."""
        order, factor, space, count = self._order, self._factor, self._space, parameters.ITERATIONS_PER_ROUND
        if self._done and self._done % (parameters.ROUNDS_PER_STIFFENING * count) == 0:
            self._watch_balance()
        seed = (self._done * 137 + order) * 7919
        size = parameters.LATER_NOISE if self._done else parameters.FIRST_NOISE
        shake(factor.columns, noise(), seed % (NOISE_COLUMNS // 2 - 16), size, order, space.gram)
        self.pool, work = self._separator.renewed(self.pool, factor.diagonal[0], seed)
        if len(self.pool.size) > len(self._layout.change):
            self._layout = self._roomy_layout()
        cuts, diagonal = iterate(
            self._cost, factor, self.pool, self._layout, space, self._steps, order, self._done, count
        )
        self._value_of_rest = cuts + self._cost.trace
        self._done, self.is_settled = self._done + count, False
        self._values = [diagonal + self._value_of_rest] * 2
        return work + (count + 1) * iteration_work(order, self._rank, len(self.pool.size)) + 2 * CALL_WORK

    def advice(self) -> Advice:
        return Advice.of(self._factor.columns, self._problem[0], self._space.gram)

    def settle(self) -> int:
        """After a round. Each call moves a copy of the factor further. Returns the work."""
        cost, space, sweeps = self._cost, self._space, parameters.SETTLING_SWEEPS
        if not self.is_settled:
            start_settling(
                self._factor, self._settled, self.pool.average, self._layout, space.flat_lagrangian
            )
            self.is_settled = True
        crowd = self._layout.crowd
        diagonal = move_columns(cost, self._settled, crowd, space, self._steps, self._order, _WHOLE, sweeps)
        self._values[True] = diagonal + self._value_of_rest
        return CALL_WORK // 2 + sweeps * iteration_work(self._order, self._rank, 0) * 2 // 3

    @property
    def columns(self) -> Matrix:
        return self._factor.columns[:, : self._order]

    def _diagonal(self, settled: bool) -> Matrix:
        return (self._settled if settled and self.is_settled else self._factor).diagonal

    def diagonal(self, *, settled: bool) -> Floats:
        """Its multipliers, before the cuts' squares of terms are taken off."""
        return self._diagonal(settled)[0, : self._order] + self._cost.diagonal

    def value(self, *, settled: bool) -> float:
        """That of the multipliers, if they are feasible."""
        return self._values[settled]

    def looks_feasible(self, loss: float, *, settled: bool) -> bool:
        """After `settle`, whether the multipliers seem to prove their value less this."""
        space, diagonal, shift = self._space, self._diagonal(settled), loss / self._order
        return looks_definite(space.lagrangian, diagonal, self._cost.balance, self._order, shift, space.gram)

    def solution(self) -> Solution:
        """Children start from the average multipliers, as the last ones are in mid-swing."""
        binding = np.flatnonzero(self.pool.average > parameters.LEAST_INHERITED)
        average = self.pool.average[binding]
        pool = Pool(self.pool.terms.take(binding, axis=0), self.pool.size[binding], average, average)
        strain = np.abs(self.diagonal(settled=False)).astype(np.float32)
        pull, calm = self._factor.pull.copy(), float(self._factor.calm[0])
        return Solution(self.columns.copy(), pull, strain, calm, self._stiffening, pool)


def _smallest() -> Relaxation:
    start = Solution.random(2, parameters.LEAST_RANK)
    return Relaxation(np.eye(2), np.ones(2), 1.0, start, np.zeros(1, np.int64))


def _call_separation_kernels() -> Iterator[None]:
    gram = blank_square(2)
    Separator(gram, 2, parameters.LEAST_RANK).renewed(Pool.blank(0), gram[0], 0)
    yield


def _call_factor_kernels() -> Iterator[None]:
    small = _smallest()
    cost, factor, space, steps = small._cost, small._factor, small._space, small._steps
    move_columns(cost, factor, cost.stiffness, space, steps, 2, _WHOLE, 1)
    yield
    iterate(cost, factor, small.pool, small._layout, space, steps, 2, 0, 1)
    yield


RELAXATION_KERNELS = _call_factor_kernels, _call_separation_kernels
