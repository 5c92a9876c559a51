"""What a solution of the cut SDP says about branching."""

from typing import NamedTuple, Self

import numpy as np

from cwbb.jit import kernel
from cwbb.model.graph import Floats
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.lanes import Matrix
from cwbb.sdp.low_rank.tiles import form_gram


class Advice(NamedTuple):
    leaning: Floats  # the fractional sign of each row
    row: int  # an undecided one that its edges hold firmly, and that many others follow
    sure: int  # how many rows but the first are worth trying to fix

    @classmethod
    def of(cls, columns: Matrix, laplacian: Floats, gram: Matrix) -> Self:
        """`gram` is overwritten."""
        sums, powers = np.zeros((3, len(laplacian))), (parameters.INFLUENCE_POWER, parameters.DOUBT_POWER)
        gains = parameters.ANCHOR_WEIGHT, parameters.SURE_LEANING, *powers
        row, sure = _judge(columns, gram, laplacian, sums, gains)
        return cls(sums[0], row, sure)


@kernel
def _judge(
    V: Matrix, X: Matrix, laplacian: Floats, sums: Floats, gains: tuple[float, ...]
) -> tuple[int, int]:
    form_gram(V, X, len(laplacian), len(laplacian))
    anchor, certainty, influence_power, doubt_power = gains
    order, leaning, hold, influence = np.uint64(len(laplacian)), sums[0], sums[1], sums[2]
    for i in range(order):
        leaning[i], hold[i] = X[0, i], laplacian[i, i] - anchor * laplacian[0, i] * X[0, i]
    for j in range(np.uint64(1), order):
        own = leaning[j]
        for i in range(order):
            beyond = X[j, i] - own * leaning[i]
            hold[i] -= laplacian[j, i] * X[j, i]
            influence[i] += beyond * beyond
    best, top, sure = 1, -np.inf, 0
    for row in range(1, len(laplacian)):
        doubt = 1.01 - leaning[row] * leaning[row]
        score = hold[row] * influence[row] ** influence_power * doubt**doubt_power
        if score > top:
            best, top = row, score
        sure += abs(leaning[row]) > certainty
    return best, sure
