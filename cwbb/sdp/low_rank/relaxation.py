"""The cut SDP of one node as the iterations see it: its factor, its cuts, and guesses at its bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from cwbb.model.graph import Floats, Ints
from cwbb.runtime.work import CALL_WORK
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.definite import looks_definite
from cwbb.sdp.low_rank.factored import (
    Cost,
    Factor,
    Steps,
    Workspace,
    iterate,
    iteration_work,
    move_columns,
    shake,
)
from cwbb.sdp.low_rank.hypermetric import Layout, Pool, apply_cuts
from cwbb.sdp.low_rank.lanes import Matrix
from cwbb.sdp.low_rank.separation import Separator
from cwbb.sdp.low_rank.tiles import blank_square, form_gram

_NOISE_COLUMNS = 2048


@dataclass(frozen=True)
class Solution:
    """What a child starts from."""

    columns: Matrix
    pull: Matrix
    strain: Matrix  # how firmly each column is held
    calm: float
    stiffening: float  # of the balance
    pool: Pool

    @classmethod
    def random(cls, order: int, rank: int) -> "Solution":
        blank = np.zeros(max(rank, order), np.float32)
        return cls(_noise()[:rank, -order:], blank[:rank], blank[:order], 1.0, 1.0, Pool.blank(0))

    @property
    def nbytes(self) -> int:
        return self.columns.nbytes + self.pool.nbytes

    def merged(self, fixed_to: Ints) -> "Solution":
        """With the columns that are fixed to a sign merged into column 0, which has the sign 1."""
        is_free = fixed_to == 0
        kept = np.append(0, np.flatnonzero(is_free))
        columns, pulls = self.columns.take(kept, axis=1), (self.strain * fixed_to).astype(np.float32)
        if pulls[0] > 0:
            pulls[1:] *= parameters.MERGING_PULL
            columns[:, 0] = self.columns @ pulls / pulls[0]
        pool = self.pool.merged(np.cumsum(is_free) * is_free, fixed_to)
        return Solution(columns, self.pull, self.strain[kept], self.calm, self.stiffening, pool)


class Relaxation:
    """Its values are in units of `scale`, and lack the trace of the matrix.

    The cuts have their average multipliers. Those of the diagonal are averages too, or else *settled*: the
    best for the cuts' ones, as far as some more iterations find them.
    """

    _layout: Layout  # from the first round on

    def __init__(self, matrix: Floats, balance: Floats, scale: float, start: Solution) -> None:
        self._problem = matrix, balance, scale
        self._stiffen(start.stiffening)
        self._rank, self._order = start.columns.shape
        self._factor = Factor.starting_at(start.columns, start.pull, start.calm)
        self._space, self._steps = Workspace.blank(self._order, self._rank), Steps.suiting(balance)
        self._separator = Separator(self._space.gram, self._order, self._rank)
        self.pool, self._done, self._value_of_rest = start.pool, 0, 0.0
        self._values = [0.0, 0.0]  # by whether the diagonal is settled
        self._settled: Factor | None = None  # with it, the Lagrangian has the average multipliers

    def _stiffen(self, stiffening: float) -> None:
        self._cost, self._own_steepness = Cost.of(*self._problem, stiffening)
        self._stiffening, self._value_of_steepness = stiffening, float(self._own_steepness.sum())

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
        shake(factor.columns, _noise(), seed % (_NOISE_COLUMNS // 2 - 16), size, order)
        form_gram(factor.columns, space.gram, order, order)
        self.pool, work = self._separator.renewed(self.pool, factor.diagonal[0], seed)
        self._layout = Layout.of(self.pool, space.gram.shape[1])
        np.copyto(space.lagrangian, self._cost.upper)
        cuts = iterate(
            self._cost, factor, self.pool, self._layout, space, self._steps, order, self._done, count
        )
        self._value_of_rest = cuts + self._value_of_steepness
        self._done, self._settled = self._done + count, None
        self._values = [float(factor.diagonal.sum()) + self._value_of_rest] * 2
        return work + (count + 1) * iteration_work(order, self._rank, len(self.pool.size)) + 2 * CALL_WORK

    @property
    def is_settled(self) -> bool:
        return self._settled is not None

    def settle(self) -> int:
        """After a round. Each call moves a copy of the factor further. Returns the work."""
        cost, space, sweeps = self._cost, self._space, parameters.SETTLING_SWEEPS
        if self._settled is None:
            self._settled = Factor.starting_at(self.columns, self._factor.pull)
            apply_cuts(space.flat_lagrangian, self._layout, self.pool.average, np.float32(0))
            self._layout.crowd.fill(0)
        crowd = self._layout.crowd
        move_columns(cost, self._settled, crowd, space, self._steps, self._order, np.float32(1), sweeps)
        self._values[True] = float(self._settled.diagonal.sum()) + self._value_of_rest
        return CALL_WORK // 2 + sweeps * iteration_work(self._order, self._rank, 0) * 2 // 3

    @property
    def columns(self) -> Matrix:
        return self._factor.columns[:, : self._order]

    def _diagonal(self, settled: bool) -> Matrix:
        return (self._settled if settled and self._settled else self._factor).diagonal

    def diagonal(self, *, settled: bool) -> Floats:
        """Its multipliers, before the cuts' squares of terms are taken off."""
        return self._diagonal(settled)[0, : self._order] + self._own_steepness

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


@cache
def _noise() -> Matrix:
    return np.random.default_rng(0).standard_normal((parameters.MOST_RANK, _NOISE_COLUMNS), np.float32)


def _smallest() -> Relaxation:
    return Relaxation(np.eye(2), np.ones(2), 1.0, Solution.random(2, parameters.LEAST_RANK))


def _call_separation_kernels() -> Iterator[None]:
    gram = blank_square(2)
    Layout.of(Separator(gram, 2, parameters.LEAST_RANK).renewed(Pool.blank(0), gram[0], 0)[0], gram.shape[1])
    yield


def _call_factor_kernels() -> Iterator[None]:
    small = _smallest()
    cost, factor, space, steps = small._cost, small._factor, small._space, small._steps
    move_columns(cost, factor, cost.stiffness, space, steps, 2, np.float32(1), 1)
    yield
    iterate(cost, factor, small.pool, Layout.of(small.pool, space.gram.shape[1]), space, steps, 2, 0, 1)
    yield


RELAXATION_KERNELS = _call_factor_kernels, _call_separation_kernels
