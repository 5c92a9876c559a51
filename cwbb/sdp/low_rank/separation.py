"""Finding violated hypermetric cuts, by a local search on X rounded to bytes.

A step drops the oldest term of a cut, and adds the one that best cancels the others. All searches take a
step in turn, so the processor overlaps them.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.hypermetric import PENTAGON, TRIANGLE, Pool, Terms
from cwbb.sdp.low_rank.lanes import INDEX, Matrix, address, call_llvm, intrinsic, splat

_BYTES = 32  # that are compared at once
_UNIT = np.float32(31)  # so that four entries add up within a byte
_FINGERPRINTS = 1 << 16
_TABLE = types.int8[:, ::1]


class _Search(NamedTuple):
    gram: Matrix
    table: NDArray[np.int8]  # a row of X for each term, and a last one of zeros
    trails: Terms  # [i, s]: the term that search s took as its i-th
    seen: NDArray[np.bool_]
    random: NDArray[np.uint64]  # [0]


class _Wish(NamedTuple):
    size: int
    most: int
    tries: int
    steps: int
    least_violation: float
    first_multiplier: float  # for each unit of violation


def renewed(pool: Pool, gram: Matrix, diagonal: Matrix, order: int, seed: int) -> tuple[Pool, int]:
    """A new pool of the cuts that bind and of some that `gram` violates, and the work that it took.

    A cut that is dropped leaves its squares of terms in `diagonal`, so feasible multipliers stay feasible.
    """
    wishes = [
        _Wish(size, int(most * order), int(tries * order), steps, violation, parameters.FIRST_MULTIPLIER)
        for size, (most, tries, steps, violation) in parameters.SEPARATION.items()
    ]
    longest = max(wish.size + wish.steps for wish in wishes), max(wish.tries for wish in wishes)
    table = np.zeros((2 * order + 1, order + -order % _BYTES), np.int8)
    random = np.array([seed], np.uint64)
    search = _Search(gram, table, np.empty(longest, np.uint16), np.zeros(_FINGERPRINTS, bool), random)
    fresh = Pool.blank(len(pool.size) + 1 + sum(wish.most for wish in wishes))
    count = _renew(pool, fresh, diagonal, search, tuple(wishes))
    work = sum(wish.tries * (30 + wish.steps * (6 + order // 16)) for wish in wishes)
    return Pool(*(array[:count] for array in fresh)), work + 10 * count + order**2 // 4  # type: ignore[arg-type]


@kernel
def _renew(old: Pool, new: Pool, diagonal: Matrix, search: _Search, wishes: tuple[_Wish, ...]) -> int:
    order, trails, done, count = len(search.table) // 2, search.trails, 0, 0
    for i in range(np.uint64(order)):
        plus, minus = search.table[2 * i], search.table[2 * i + 1]
        for j in range(np.uint64(order)):
            plus[j] = np.int32(np.rint(search.gram[i, j] * _UNIT))
            minus[j] = -plus[j]
    for wish in wishes:
        size = wish.size
        while done < len(old.size) and old.size[done] == size:
            if old.multiplier[done] > 0:
                for term in range(PENTAGON):
                    new.terms[count, term] = old.terms[done, term]
                new.size[count], new.multiplier[count] = size, old.multiplier[done]
                new.average[count] = old.average[done]
                _is_new(new.terms[count], size, search)
                count += 1
            else:
                for term in range(size):
                    diagonal[old.terms[done, term] >> 1] -= old.average[done]
            done += 1
        # A pentagon starts from terms of an old cut, so the first round finds triangles alone.
        tries, end = wish.tries if done or size == TRIANGLE else 0, count + wish.most
        for attempt in range(tries):
            _start(old, done if size == PENTAGON else 0, search, attempt, size)
        _walk(search, size, tries, wish.steps)
        for attempt in range(tries):
            terms = new.terms[count]
            for term in range(size):
                terms[term] = trails[wish.steps - 1 + term, attempt]
            violation = _violation(terms, size, search.gram)
            if count < end and violation > wish.least_violation and _is_new(terms, size, search):
                new.size[count], new.multiplier[count] = size, wish.first_multiplier * violation
                count += 1
    return count


@inline_kernel
def _start(old: Pool, sources: int, search: _Search, attempt: int, size: int) -> None:
    source = _draw(search, sources)
    given = int(old.size[source]) if sources else 0
    term = _draw(search, given)
    for place in range(size - 1):
        if place < given:
            search.trails[place, attempt] = old.terms[source, term]
            term = term + 1 if term + 1 < given else 0
        else:
            search.trails[place, attempt] = _draw(search, len(search.table) - 1)


@inline_kernel
def _walk(search: _Search, size: int, tries: int, steps: int) -> None:
    table, trails, blank = search.table, search.trails, np.uint16(len(search.table) - 1)
    for step in range(steps):
        first, second, third, fourth = (
            trails[step],
            trails[step + 1],
            trails[step + 2],
            trails[step + size - 2],
        )
        taken = trails[step + size - 1]
        for attempt in range(np.uint64(tries)):
            p, q = first[attempt], second[attempt]
            r, s = (third[attempt], fourth[attempt]) if size == PENTAGON else (blank, blank)
            j = _strongest(table, p, q, r, s)
            taken[attempt] = j + j + np.uint64(table[p, j] + table[q, j] + table[r, j] + table[s, j] > 0)


@intrinsic
def _strongest(typing_context: Any, table: Any, p: Any, q: Any, r: Any, s: Any) -> Any:
    """A column in which the sum of these four rows has its largest magnitude; 0 if they add up to zeros."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        byte, word = ir.IntType(8), ir.IntType(64)
        vector = ir.VectorType(byte, _BYTES)
        width = builder.extract_value(context.make_array(_TABLE)(context, builder, arguments[0]).shape, 1)
        best, best_run = (cgutils.alloca_once_value(builder, vector(None)) for _ in range(2))
        with cgutils.for_range(builder, builder.udiv(width, width.type(_BYTES))) as loop:
            column, summed = builder.mul(loop.index, width.type(_BYTES)), vector(None)
            for row in arguments[1:]:
                at = address(context, builder, _TABLE, arguments[0], row, column)
                summed = builder.add(summed, builder.load(builder.bitcast(at, vector.as_pointer()), align=1))
            strength = call_llvm(builder, f"abs.v{_BYTES}i8", vector, summed, cgutils.false_bit)
            is_better = builder.icmp_signed(">", strength, builder.load(best))
            run = splat(builder, builder.trunc(loop.index, byte), _BYTES)
            builder.store(builder.select(is_better, run, builder.load(best_run)), best_run)
            builder.store(builder.select(is_better, strength, builder.load(best)), best)
        top = call_llvm(builder, f"vector.reduce.smax.v{_BYTES}i8", byte, builder.load(best))
        is_top = builder.icmp_signed("==", builder.load(best), splat(builder, top, _BYTES))
        lane = builder.cttz(builder.bitcast(is_top, INDEX), cgutils.true_bit)
        run = builder.zext(builder.extract_element(builder.load(best_run), lane), word)
        return builder.add(builder.mul(run, word(_BYTES)), builder.zext(lane, word))

    return types.uint64(_TABLE, *[types.intp] * 4), generate


@inline_kernel
def _violation(terms: Terms, size: int, gram: Matrix) -> float:
    products = np.float32(0)
    for q in range(np.uint64(1), np.uint64(size)):
        for p in range(q):
            sign = np.float32(1 - 2 * np.int64((terms[p] ^ terms[q]) & 1))
            products += sign * gram[terms[p] >> 1, terms[q] >> 1]
    return 1 - size - 2 * float(products)


@inline_kernel
def _is_new(terms: Terms, size: int, search: _Search) -> bool:
    """By a fingerprint that ignores the order and a common sign. A chance match only loses a cut."""
    mixed = 0
    for term in range(np.uint64(size)):
        square = ((int(terms[term]) >> 1) + 1) * 0x9E3779B1 & 0x7FFFFFFF
        mixed += (square * square >> 20) * (1 - 2 * (int(terms[term]) & 1))
    slot = abs(mixed) & _FINGERPRINTS - 1
    seen, search.seen[slot] = search.seen[slot], True
    return not seen


@inline_kernel
def _draw(search: _Search, limit: int) -> int:
    search.random[0] = search.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(search.random[0] >> np.uint64(33)) * limit >> 31  # type: ignore[return-value]
