"""The cost that the iterations minimise, with the balance Va = 0 built in."""

from typing import NamedTuple, Self

import numpy as np

from cwbb.jit import kernel
from cwbb.model.graph import Floats
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.lanes import PIECE, Matrix, aligned_matrices
from cwbb.sdp.low_rank.tiles import square_shape, stride


class Cost(NamedTuple):
    """Off the diagonal, C + caa' - aw' - wa'. That is C on Va = 0, and is steep enough to draw V there.

    A vertex with more edges to the terminals than is usual would follow Va. The w takes that pull from a
    non-terminal, and part of it from a terminal.
    """

    upper: Matrix
    balance: Matrix  # [0]: a
    stiffness: Matrix  # [0]: what the term caa' adds to the curvature of each column
    diagonal: Floats  # of the terms with a, which `upper` lacks
    trace: float  # its sum
    penalty: float  # the part of c that does more than cancel the large eigenvalue of a dense graph

    @classmethod
    def of(cls, matrix: Floats, balance: Floats, scale: float, stiffening: float) -> Self:
        order, row = len(balance), (1, stride(len(balance)))
        least = parameters.BALANCE_PENALTY if is_even(balance) else parameters.UNEVEN_BALANCE_PENALTY
        gains = least, parameters.KEPT_COUPLING, parameters.COUPLING_PENALTY, stiffening
        upper, own_balance, stiffness = aligned_matrices(square_shape(order), row, row)
        arrays = upper, own_balance, stiffness, np.empty(order)
        return cls(*arrays, *_fill(*arrays, matrix, balance, 1 / scale, gains))


def is_even(balance: Floats) -> bool:
    """Whether all free vertices are terminals."""
    return bool(np.count_nonzero(balance[1:]) == len(balance) - 1)


@kernel
def _fill(
    upper: Matrix,
    own_balance: Matrix,
    stiffness: Matrix,
    diagonal: Floats,
    matrix: Floats,
    a: Floats,
    unit: float,
    gains: tuple[float, float, float, float],
) -> tuple[float, float]:
    """Returns the trace and the penalty."""
    least_penalty, kept_coupling, coupling_penalty, stiffening = gains
    order, w, terminals, along, coupling, trace = np.uint64(len(a)), diagonal, 0.0, 0.0, 0.0, 0.0
    for i in range(order):
        w[i] = -matrix[i, i] * a[i]
    for i in range(np.uint64(1), order):
        terminals += a[i]
        for j in range(order):
            w[j] += a[i] * matrix[i, j]
    w[0], length = 0, max(terminals, 1.0)
    for i in range(order):
        along += a[i] * w[i] * unit / length
    for i in range(np.uint64(1), order):
        pull = w[i] * unit - along * a[i]
        kept = pull * a[i] * kept_coupling
        w[i], coupling = (pull - kept) / length, coupling + kept * kept / length
    penalty = (least_penalty + coupling_penalty * coupling) * stiffening / max(terminals + a[0] * a[0], 1.0)
    steepness = penalty + max(-along / length, 0.0)
    for i in range(len(a)):
        own_balance[0, i], together, own, weight = a[i], 0.0, steepness * a[i] - w[i], a[i]
        for j in range(i - i % PIECE, min(i - i % PIECE + PIECE, len(a))):
            together += abs(a[j])
        stiffness[0, i] = penalty * abs(weight) * together
        for j in range(np.uint64(i + 1), order):
            upper[i, j] = matrix[i, j] * unit + own * a[j] - weight * w[j]
        diagonal[i] = (own - w[i]) * weight  # no later row needs this entry of w
        trace += diagonal[i]
    return trace, penalty
