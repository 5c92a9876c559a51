"""Hypermetric cuts: a sum of 3 or 5 signs is odd, so its square is at least 1.

These are the triangle and the pentagonal inequalities. The terms need not be different vertices, so a cut
stays valid when its vertices are merged or negated.

See Deza and Laurent, "Geometry of Cuts and Metrics" (1997).
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.model.graph import Floats
from cwbb.sdp.low_rank.lanes import Matrix

TRIANGLE, PENTAGON = 3, 5
_ZERO = np.float32(0)
_FAINT = np.float32(1e-12)  # keeps an average from fading into denormal numbers, which are slow

Terms = NDArray[np.uint16]  # twice the row, and one more for a negative sign


class Pool(NamedTuple):
    """Cut t is the sum of its first `size[t]` terms. The triangles come first."""

    terms: Terms
    size: NDArray[np.uint8]
    multiplier: Matrix
    average: Matrix  # of the multiplier, over recent iterations

    @classmethod
    def blank(cls, count: int) -> Self:
        multipliers = np.zeros(count, np.float32), np.zeros(count, np.float32)
        return cls(np.zeros((count, PENTAGON), np.uint16), np.zeros(count, np.uint8), *multipliers)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)


class Layout(NamedTuple):
    """A pool as the iterations want it. Of each cut, the terms with the sign of the majority come first."""

    places: NDArray[np.uint32]  # in a flat U, of the pairs 01, 02, 12, 03, ...; 3 or 10 for each cut
    last_sign: Matrix  # against the majority
    fourth_sign: Matrix
    applied: Matrix  # the multiplier that the cut has in the Lagrangian
    violation: Matrix  # times the step, as it was an iteration ago
    change: Matrix
    changed: NDArray[np.uint32]
    crowd: Matrix  # [0]: how many cuts hold each row
    counts: NDArray[np.int64]  # of the triangles, and of all cuts

    @classmethod
    def blank(cls, room: int, stride: int) -> Self:
        """For up to so many cuts."""
        places, numbers = np.empty(10 * room, np.uint32), (np.empty(room, np.float32) for _ in range(5))
        rest = np.empty(room, np.uint32), np.empty((1, stride), np.float32), np.empty(2, np.int64)
        return cls._make([places, *numbers, *rest])


def _arrangement(size: int, negative: int) -> list[int]:
    """For the terms with these bits of sign: their order, and then the fourth and the last sign."""
    signs = [negative >> place & 1 for place in range(size)]
    majority = 2 * sum(signs) > size
    order, front = sorted(range(size), key=lambda place: signs[place] != majority), signs.count(majority)
    return [*order, *range(size, PENTAGON), 2 * (front > 3) - 1, 2 * (front == size) - 1]


_ARRANGEMENTS = np.array([[_arrangement(size, bits) for bits in range(32)] for size in (3, 5)], np.int8)


@inline_kernel
def lay_out(pool: Pool, layout: Layout) -> None:
    """For a Lagrangian that has none of the cuts yet."""
    place, stride, triangles = 0, layout.crowd.shape[1], 0
    for row in range(stride):
        layout.crowd[0, row] = 0
    for cut in range(np.uint64(len(pool.size))):
        terms, size, negative = pool.terms[cut], int(pool.size[cut]), 0
        layout.applied[cut], layout.violation[cut], triangles = 0, 0, triangles + (size == TRIANGLE)
        for p in range(PENTAGON):
            negative |= (terms[p] & 1) << p
            layout.crowd[0, np.uint64(terms[p] >> 1)] += np.float32(p < size)
        own = _ARRANGEMENTS[np.uint64(size == PENTAGON), np.uint64(negative)]
        layout.fourth_sign[cut], layout.last_sign[cut] = own[5], own[6]
        a, b, c = terms[np.uint8(own[0])] >> 1, terms[np.uint8(own[1])] >> 1, terms[np.uint8(own[2])] >> 1
        d, e = terms[np.uint8(own[3])] >> 1, terms[np.uint8(own[4])] >> 1
        for at, (i, j) in enumerate(
            ((a, b), (a, c), (b, c), (a, d), (b, d), (c, d), (a, e), (b, e), (c, e), (d, e))
        ):
            layout.places[np.uint64(place + at)] = min(i, j) * stride + max(i, j)
        place += size * (size - 1) // 2
    layout.counts[0], layout.counts[1] = triangles, len(pool.size)


@inline_kernel
def measure_cuts(gram: Matrix, layout: Layout) -> None:
    """Leaves in `change` by how much each square falls short of 1. The matrix is flat."""
    X, at, triangles, start = gram, layout.places, layout.counts[0], np.uint64(0)
    for cut in range(np.uint64(triangles)):
        e = _ten_from(start + np.uint64(3) * cut)
        products = X[at[e[0]]] + layout.last_sign[cut] * (X[at[e[1]]] + X[at[e[2]]])
        layout.change[cut] = np.float32(-2) - products - products
    start = np.uint64(-7 * triangles)
    for cut in range(np.uint64(triangles), np.uint64(layout.counts[1])):
        e, sign = _ten_from(start + np.uint64(10) * cut), layout.fourth_sign[cut]
        products = X[at[e[0]]] + X[at[e[1]]] + X[at[e[2]]] + sign * (X[at[e[3]]] + X[at[e[4]]] + X[at[e[5]]])
        products += layout.last_sign[cut] * (X[at[e[6]]] + X[at[e[7]]] + X[at[e[8]]] + sign * X[at[e[9]]])
        layout.change[cut] = np.float32(-4) - products - products


@inline_kernel
def move_multipliers(pool: Pool, layout: Layout, first: int, end: int, gains: tuple[float, ...]) -> None:
    """The Lagrangian is to get more than the multiplier while a violation lasts or grows, which damps it."""
    step, anticipation, braking, weight = gains
    for cut in range(np.uint64(first), np.uint64(end)):
        violation = layout.change[cut] * step
        multiplier = pool.multiplier[cut] = max(pool.multiplier[cut] + violation, _ZERO)
        ahead = anticipation * violation + braking * (violation - layout.violation[cut])
        layout.violation[cut], layout.change[cut] = violation, max(multiplier + ahead, _ZERO)
    for cut in range(np.uint64(first), np.uint64(end)):
        pool.average[cut] += weight * (layout.change[cut] + _FAINT - pool.average[cut])


@kernel
def apply_cuts(upper: Matrix, layout: Layout, wanted: Matrix, least: np.float32) -> None:
    """Give each cut the wanted multiplier in the Lagrangian, unless that is within `least` of its own.

    The Lagrangian is a flat U, and lacks the squares of the terms.
    """
    U, at, triangles, count = upper, layout.places, layout.counts[0], np.uint64(0)
    for cut in range(np.uint64(layout.counts[1])):
        layout.changed[count] = cut
        count += np.uint64(abs(wanted[cut] - layout.applied[cut]) > least)
    for index in range(count):
        cut = np.uint64(layout.changed[index])  # type: ignore[assignment]
        change, layout.applied[cut] = layout.applied[cut] - wanted[cut], wanted[cut]
        last = change * layout.last_sign[cut]
        if cut < np.uint64(triangles):
            e = _ten_from(np.uint64(3) * cut)
            U[at[e[0]]] += change
            U[at[e[1]]] += last
            U[at[e[2]]] += last
        else:
            e, sign = _ten_from(np.uint64(10) * cut - np.uint64(7 * triangles)), layout.fourth_sign[cut]
            for pair in range(3):
                U[at[e[0] + np.uint64(pair)]] += change
                U[at[e[3] + np.uint64(pair)]] += change * sign
                U[at[e[6] + np.uint64(pair)]] += last
            U[at[e[9]]] += last * sign


@inline_kernel
def _ten_from(n: np.uint64) -> tuple[np.uint64, ...]:
    """Unsigned, so that indexing skips the test for a negative index."""
    u = np.uint64
    return n, n + u(1), n + u(2), n + u(3), n + u(4), n + u(5), n + u(6), n + u(7), n + u(8), n + u(9)


@inline_kernel
def subtract_cut(pool: Pool, cut: int, multiplier: float, matrix: Floats) -> None:
    """Take `multiplier * b b'` off the matrix, where b holds the cut's signs."""
    terms = pool.terms[cut]
    for p in range(pool.size[cut]):
        row = matrix[np.uint64(terms[p] >> 1)]
        for q in range(pool.size[cut]):
            row[np.uint64(terms[q] >> 1)] -= multiplier * (1 - 2 * np.int64((terms[p] ^ terms[q]) & 1))
