"""What a child starts from."""

from dataclasses import dataclass

import numpy as np

from cwbb.jit import kernel
from cwbb.model.graph import Ints
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.factored import noise
from cwbb.sdp.low_rank.hypermetric import PENTAGON, Pool, Terms
from cwbb.sdp.low_rank.lanes import Matrix


@dataclass(frozen=True)
class Solution:
    columns: Matrix
    pull: Matrix
    strain: Matrix  # how firmly each column is held
    calm: float
    stiffening: float  # of the balance
    pool: Pool

    @classmethod
    def random(cls, order: int, rank: int) -> "Solution":
        blank = np.zeros(max(rank, order), np.float32)
        return cls(noise()[:rank, -order:].copy(), blank[:rank], blank[:order], 1.0, 1.0, Pool.blank(0))

    @property
    def nbytes(self) -> int:
        return self.columns.nbytes + self.pool.nbytes

    def merge(self, fixed_to: Ints, columns: Matrix) -> Pool:
        """Fill in a child's columns, and return its cuts. Columns 1, 2, ... have these signs, or 0 if free.

        Those with a sign are merged into column 0.
        """
        pool, renamed = self.pool, np.empty(2 * len(self.strain), np.uint16)
        terms = np.empty(pool.terms.shape, np.uint16)
        pull = parameters.MERGING_PULL
        _merge(self.columns, self.strain, pool.terms, fixed_to, pull, renamed, columns, terms)
        return Pool(terms, *pool[1:])


@kernel
def _merge(
    old_columns: Matrix,
    strain: Matrix,
    old_terms: Terms,
    fixed_to: Ints,
    merging_pull: float,
    renamed: Terms,
    columns: Matrix,
    terms: Terms,
) -> None:
    count = 0
    for old in range(len(strain)):
        sign = fixed_to[old - 1] if old else 0
        new, term, weight = count, 2 * count, 1.0
        if sign:
            new, term = 0, np.int64(sign < 0)  # type: ignore[assignment]
            weight = sign * merging_pull * strain[old] / strain[0] if strain[0] > 0 else 0.0
        renamed[2 * old], renamed[2 * old + 1], count = term, term ^ 1, count + (sign == 0)
        for k in range(np.uint64(len(columns))):
            columns[k, np.uint64(new)] += weight * old_columns[k, np.uint64(old)]
    for cut in range(np.uint64(len(terms))):
        for place in range(PENTAGON):
            terms[cut, place] = renamed[old_terms[cut, place]]
