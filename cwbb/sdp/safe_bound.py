"""A lower bound from any multipliers at all. This is the only road from floating point to a bound.

Let z be a vector of signs of length r with `a . z = 0` that satisfies the cuts `z' A_t z >= b_t`. For any y,
w, s and L, and any m >= 0, define the residual R by

    C = diag(y) + sum(m_t A_t) + a w' + w a' + s I + L L' + R.

Then `z' C z >= sum(y) + m . b + r s - sum(|R|)`. The eigenvalue and Cholesky routines only suggest an s and
an L that make R small. The bound rests on the sums and products that form R, and a margin covers their
rounding.

An equation's m_t may have either sign. Peaks say `level + z' A_t z >= b_t` with `level >= 0`, so if their m_t
add up to at most 1, the same sum is a lower bound on `z' C z + level`.

For such bounds see Jansson, Chaykin and Keil, SIAM Journal on Numerical Analysis 46 (2007).
"""

import math

import numpy as np

from cwbb.jit import kernel
from cwbb.model.graph import Floats

EPSILON = float(np.finfo(np.float64).eps)
_UNDERFLOW = 1e-300  # more than all products together can lose near zero, where errors are not relative
_CHOLESKY_ROOM = 1e-11  # relative distance kept from a singular matrix
_CHECKERS_ROUNDING = 2.0**-28  # about six times what a factor of 30 bits loses on average


class Dual:
    """Multipliers as their objective and their slack `C - diag(y) - sum(m_t A_t)`, which is overwritten.

    Forming the two took sums of at most `terms` terms, whose absolute values add up to at most `magnitude`.

    A bound for a proof keeps an allowance for the checker, which forms the slack exactly and rounds its own
    factor to 30 bits. Half of it makes the matrix safely definite, and half pays for that rounding.
    """

    diagonal: Floats  # of the matrix for the checker to factor, after a finite bound

    def __init__(
        self, slack: Floats, balance: Floats, objective: float, magnitude: float, terms: int
    ) -> None:
        self._finite = math.isfinite(magnitude)
        self.balance_multipliers = np.zeros(len(slack))
        if self._finite and np.count_nonzero(balance):
            magnitude += _take_off_balance(slack, balance, self.balance_multipliers)
        self._slack, self._objective, self._magnitude, self._terms = slack, objective, magnitude, terms

    def best_bound(self, *, for_proof: bool = False) -> float:
        if not self._finite:
            return -math.inf
        try:
            values = np.linalg.eigvalsh(self._slack)
        except np.linalg.LinAlgError:
            return -math.inf
        shift = values[0] - _CHOLESKY_ROOM * (1 + np.abs(values).max())
        return self._bound(shift, self._allowance(shift) if for_proof else 0.0)

    def bound_near(self, value: float) -> float:
        """A little under `value`, or minus infinity if the multipliers do not prove that much."""
        if not self._finite:
            return -math.inf
        shift = (value - self._objective) / len(self._slack)
        allowance = self._allowance(shift)
        return self._bound(shift + allowance / len(self._slack), allowance)

    def _allowance(self, shift: float) -> float:
        order, (total, largest) = len(self._slack), _roots(self._slack, shift)
        forming = self._rounding(self._magnitude + 2 * order * abs(shift))
        return float(order * (_CHECKERS_ROUNDING * total * largest + 2 * forming))

    def _rounding(self, magnitude: float) -> float:
        """No term passes through more than `depth` roundings, each of relative size at most epsilon / 2."""
        depth = len(self._slack) + self._terms + 16
        return 2 * depth * EPSILON * magnitude + _UNDERFLOW

    def _bound(self, shift: float, allowance: float) -> float:
        order = len(self._slack)
        self.diagonal = self._slack.diagonal() - shift + allowance / (2 * order)
        residual, products = _factor(self._slack, shift, np.zeros((order + 3, order)), np.empty(order))
        magnitude = self._magnitude + 2 * order * abs(shift) + products
        bound = float(self._objective + order * shift - 2 * residual - self._rounding(magnitude) - allowance)
        return bound if math.isfinite(bound) else -math.inf


@kernel
def _factor(slack: Floats, shift: float, U: Floats, rest: Floats) -> tuple[float, float]:
    """Cholesky's method on the symmetric part. Returns the sums of `|R|` and of `|L| |L'|`, or infinities.

    Row i of U = L' is what the earlier rows leave of the slack, scaled, and what it leaves in turn is R's.
    U starts as zeros, so that the earlier rows can be taken four at a time.
    """
    order, residual, products = np.uint64(len(slack)), 0.0, 0.0
    for i in range(order):
        for j in range(i, order):
            rest[j] = (slack[i, j] + slack[j, i]) / 2
        rest[i] -= shift
        for k in range(0, np.int64(i), 4):
            a, b, c, d = U[k], U[k + 1], U[k + 2], U[k + 3]
            p, q, r, s = a[i], b[i], c[i], d[i]
            for j in range(i, order):
                rest[j] -= (p * a[j] + q * b[j]) + (r * c[j] + s * d[j])
        if not rest[i] > 0:
            return math.inf, math.inf
        inverse, row_size = 1 / math.sqrt(rest[i]), 0.0
        pivot = rest[i] * inverse
        for j in range(i, order):
            U[i, j] = rest[j] * inverse
            residual, row_size = residual + 2 * abs(rest[j] - pivot * U[i, j]), row_size + abs(U[i, j])
        products += row_size * row_size
    return residual, products


@kernel
def _take_off_balance(slack: Floats, balance: Floats, image: Floats) -> float:
    """Subtract the `a w' + w a'` that leaves no part along a. `image` is zero, and becomes w.

    Returns the sum of the absolute values of those terms.
    """
    for i in range(len(balance)):
        for j in range(len(balance)):
            image[j] += balance[i] * slack[i, j]
    length, along, size_of_a, size_of_w = 0.0, 0.0, 0.0, 0.0
    for i in range(len(balance)):
        length, along = length + balance[i] ** 2, along + balance[i] * image[i]
    for i in range(len(balance)):
        image[i] = (image[i] - along / (2 * length) * balance[i]) / length
        size_of_a, size_of_w = size_of_a + abs(balance[i]), size_of_w + abs(image[i])
    for i in range(len(balance)):
        for j in range(len(balance)):
            slack[i, j] -= balance[i] * image[j] + image[i] * balance[j]
    return 2 * size_of_a * size_of_w


@kernel
def _roots(slack: Floats, shift: float) -> tuple[float, float]:
    """The sum and the largest of the square roots of the shifted diagonal."""
    total, largest = 0.0, 0.0
    for i in range(len(slack)):
        root = math.sqrt(abs(slack[i, i] - shift))
        total, largest = total + root, max(largest, root)
    return total, largest
