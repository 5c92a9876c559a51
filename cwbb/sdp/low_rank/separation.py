"""Finding violated hypermetric cuts, by a local search on X rounded to bytes.

A step drops the oldest term of a cut, and adds the one that best cancels the others. The searches of a batch
take a step in turn, so the processor overlaps them. Most violated pentagons lie a few steps from a cut of the
pool, so each of those starts a search, and then another with its terms in a new order.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.hypermetric import PENTAGON, TRIANGLE, Pool, Terms
from cwbb.sdp.low_rank.lanes import Matrix
from cwbb.sdp.low_rank.strongest import (
    BATCH,
    Bytes,
    add_rows,
    blank_scratch,
    blank_table,
    cancelling_term,
    compare_lanes,
)

_UNIT = 63  # so that two entries add up within a byte
_LEVELS = 256  # of violation
_FINGERPRINTS = 1 << 16
_SHIFTED = (np.add.outer(range(PENTAGON), range(PENTAGON)) % PENTAGON).astype(np.uint8)
_SIGNS = np.array([1, -1], np.float32)


class _Search(NamedTuple):
    gram: Matrix
    table: Bytes  # a row of X for each term
    scratch: Bytes
    marks: NDArray[np.int32]  # random, and opposite for opposite terms
    trails: Terms  # [i, s]: the term that search s of the batch took as its i-th
    found: Terms  # each with its level of violation as a last entry
    tally: NDArray[np.int32]  # of the levels
    seen: NDArray[np.bool_]


class _Wish(NamedTuple):
    size: int
    most: int
    tries: int
    steps: int
    least_level: int
    first_multiplier: float  # for each level


class Separator:
    """For one relaxation. A triangle ends in the terms 0 and 1, which cancel, so it reads as a pentagon."""

    def __init__(self, gram: Matrix, order: int, rank: int) -> None:
        effort = (rank / parameters.MOST_RANK) ** 2
        multiplier, wishes = parameters.FIRST_MULTIPLIER * 2 / _LEVELS, []
        for size, (most, tries, steps, violation) in parameters.SEPARATION.items():
            count, level = tries * order * (effort if size == PENTAGON else 1), violation * _LEVELS / 2
            wishes.append(_Wish(size, int(most * order), int(count), steps, round(level), multiplier))
        self._wishes, self._order = tuple(wishes), order
        self._search = _Search(
            gram,
            blank_table(2 * order, order),
            blank_scratch(),
            _marks(),
            np.empty((PENTAGON + max(wish.steps for wish in wishes), BATCH), np.uint16),
            np.empty((max(wish.tries for wish in wishes) + BATCH, PENTAGON + 1), np.uint16),
            np.empty(_LEVELS, np.int32),
            np.empty(_FINGERPRINTS, bool),
        )
        self.room = 1 + sum(wish.most for wish in wishes)

    def renewed(self, pool: Pool, diagonal: Matrix, seed: int) -> tuple[Pool, int]:
        """A new pool of the cuts that bind and of some that the Gram matrix violates, and the work.

        A cut that is dropped leaves its squares of terms in `diagonal`, so feasible multipliers stay so.
        """
        fresh, order = Pool.blank(len(pool.size) + self.room), self._order
        count, steps = _renew(pool, fresh, diagonal, self._search, self._wishes, seed)
        work = steps * (4 + order // 40) + 10 * count + order**2 // 4
        return Pool._make([array[:count] for array in fresh]), work


@cache
def _marks() -> NDArray[np.int32]:
    return (np.random.default_rng(0).integers(1 << 27, size=(1 << 15, 1)) * (1, -1)).astype(np.int32).ravel()


@kernel
def _renew(
    old: Pool, new: Pool, diagonal: Matrix, search: _Search, wishes: tuple[_Wish, ...], seed: int
) -> tuple[int, int]:
    """Returns the size of the new pool, and the steps that were taken."""
    order, done, count, steps = len(search.table) // 2, 0, 0, 0
    for slot in range(_FINGERPRINTS):
        search.seen[slot] = False
    for i in range(np.uint64(order)):
        plus, minus = search.table[2 * i], search.table[2 * i + 1]
        for j in range(np.uint64(order)):
            plus[j] = np.int32(np.rint(search.gram[i, j] * np.float32(_UNIT)))
            minus[j] = -plus[j]
    for wish in wishes:
        while done < len(old.size) and old.size[done] == wish.size:
            terms = old.terms[np.uint64(done)]
            if old.multiplier[done] > 0:
                _put(new, count, terms, wish.size, old.multiplier[done])
                new.average[count] = old.average[done]
                search.seen[_fingerprint(terms, search)] = True
                count += 1
            else:
                for term in range(wish.size):
                    diagonal[terms[term] >> 1] -= old.average[done]
            done += 1
        # The first round has no cuts to start from, and so finds triangles alone.
        tries = min(wish.tries, PENTAGON * done) if wish.size == PENTAGON else wish.tries
        found = 0
        for first in range(0, tries, BATCH):
            _start(old, search, first, seed, wish.size)
            _walk(search, wish.size, wish.steps)
            found = _collect(search, wish, found)
        count = _put_most_violated(new, count, search, wish, found)
        steps += tries * (wish.steps + 1)
    return count, steps


@inline_kernel
def _put(pool: Pool, cut: int, terms: Terms, size: int, multiplier: float) -> None:
    place = np.uint64(cut)
    for term in range(PENTAGON):
        pool.terms[place, term] = terms[term]
    pool.size[place], pool.multiplier[place] = size, multiplier


@inline_kernel
def _start(old: Pool, search: _Search, first: int, seed: int, size: int) -> None:
    sources, terms = max(len(old.size), 1), np.uint64(len(search.table))
    turn, source = divmod(first + seed, sources)
    for lane in range(BATCH):
        given = np.uint64(old.size[source] if size == PENTAGON else 0)
        if given == PENTAGON:
            shift = np.uint64(2 * turn + source) % np.uint64(PENTAGON)
            for place in range(PENTAGON):
                search.trails[place, lane] = old.terms[np.uint64(source), _SHIFTED[shift, place]]
        else:
            for place in range(PENTAGON):
                mark = search.marks[(seed + PENTAGON * (first + lane) + place) * 2 & 0xFFFF]
                drawn = np.uint64(mark) * terms >> np.uint64(27)
                search.trails[place, lane] = old.terms[source, place] if place < given else drawn
        turn, source = (turn, source + 1) if source + 1 < sources else (turn + 1, 0)


@inline_kernel
def _walk(search: _Search, size: int, steps: int) -> None:
    table, trails = search.table, search.trails
    for step in range(steps):
        first, second, third, fourth = trails[step], trails[step + 1], trails[step + 2], trails[step + 3]
        taken = trails[step + size - 1]
        barred = taken if step == 0 else first  # at first the term left out, so that the search moves
        for lane in range(np.uint64(trails.shape[1])):
            p, q = first[lane], second[lane]
            r, s = (third[lane], fourth[lane]) if size == PENTAGON else (np.uint16(0), np.uint16(1))
            add_rows(search.scratch, lane, table, (p, q, r, s), barred[lane] >> 1)
        compare_lanes(search.scratch)
        for lane in range(np.uint64(trails.shape[1])):
            taken[lane] = cancelling_term(search.scratch, lane)  # type: ignore[arg-type]


@inline_kernel
def _collect(search: _Search, wish: _Wish, count: int) -> int:
    """Add the batch's cuts that are violated and new to the `count` found. No branch depends on them."""
    for lane in range(BATCH):
        terms = search.found[np.uint64(count)]
        for place in range(PENTAGON):
            taken = search.trails[np.uint64(wish.steps - 1 + place), lane]
            terms[place] = taken if place < wish.size else place - TRIANGLE
        products = np.float32(0)
        for q in range(1, PENTAGON):
            links = np.float32(0)
            for p in range(q):
                links += _SIGNS[terms[p] & 1] * search.gram[terms[p] >> 1, terms[q] >> 1]
            products += _SIGNS[terms[q] & 1] * links
        level = np.int64((np.float32(-2) - products) * np.float32(_LEVELS))
        terms[PENTAGON], slot = min(level, _LEVELS - 1), _fingerprint(terms, search)
        is_wanted = (level >= wish.least_level) & ~search.seen[slot]
        search.seen[slot] |= is_wanted
        count += is_wanted
    return count


@inline_kernel
def _put_most_violated(pool: Pool, count: int, search: _Search, wish: _Wish, found: int) -> int:
    for level in range(_LEVELS):
        search.tally[level] = 0
    for cut in range(np.uint64(found)):
        search.tally[search.found[cut, PENTAGON]] += 1
    room = wish.most
    for level in range(_LEVELS - 1, -1, -1):
        search.tally[level] = min(search.tally[level], room)
        room -= search.tally[level]
    for cut in range(np.uint64(found)):
        level = search.found[cut, PENTAGON]
        _put(pool, count, search.found[cut], wish.size, wish.first_multiplier * level)
        count += search.tally[level] > 0
        search.tally[level] -= 1
    return count


@inline_kernel
def _fingerprint(terms: Terms, search: _Search) -> np.uint64:
    """It ignores the order and a common sign. A chance match only loses a cut."""
    mixed = 0
    for place in range(PENTAGON):
        mixed += search.marks[terms[place]]
    return np.uint64(abs(mixed) & _FINGERPRINTS - 1)
