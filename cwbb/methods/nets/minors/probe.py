"""A quick look for an ordering within a width. That it finds none proves nothing.

It is a cyclic best-first search: each pass expands, for each size, the prefix with the least cut that is
waiting. So an easy ordering costs one pass, and more work acts as a wider beam. Prefixes may be drawn towards
those of the vertices' own order, which repairs an ordering that is nearly good enough.

A vertex is *covered* if it is placed or has a placed neighbour. A prefix is a row. The entry of an unplaced
vertex is twice the uncovered among it and its neighbours, plus 1 if it is uncovered itself. That of a placed
one is -1 less its position.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.minors import parameters
from cwbb.methods.nets.prefix.placement import span
from cwbb.model.graph import Adjacency, Ints
from cwbb.runtime.work import CALL_WORK

_SIZE, _COVERED, _HASH, _NUMBERS = range(4)  # of a prefix; the last is the sum of its vertices
_NEXT, _PARENT, _MOVE = range(3)  # of a waiting move: a vertex, or minus the least entry yet to be tried
_PREFIXES, _MOVES, _WAITING, _LEVEL, _WORK = range(5)
_GAVE_UP, _FOUND, _PAUSED = range(3)
_BEING_PLACED = 2**14
_SPARE_SCORES = 32
_MOVES_PER_PREFIX = 12  # for which there is room


class _Search(NamedTuple):
    rows: NDArray[np.int16]
    prefixes: Ints
    moves: Ints
    latest: NDArray[np.int32]  # by size and score, the head of a list of moves, or 0
    least: Ints  # by size: no lower score has a move
    seen: Ints  # hashes
    salts: Ints
    free: Ints
    counters: Ints
    width: int
    pull: float
    at_once: int


class Probe:
    def __init__(self, memory: int, rng: np.random.Generator) -> None:
        self._memory, self._rng = min(memory, parameters.MOST_PROBE_BYTES), rng

    def ordering(
        self, graph: Adjacency, width: int, budget: int, pull: float
    ) -> Generator[int, None, Ints | None]:
        """For a connected graph with an edge."""
        n = graph.size
        room = 2 * n + 2 + min(budget // 500, self._memory // (2 * n + 32 + 28 * _MOVES_PER_PREFIX))
        search = _Search(
            np.empty((room, n), np.int16),
            np.empty((room, 4), np.int64),
            np.empty((room * _MOVES_PER_PREFIX, 3), np.int64),
            np.zeros((n, width + _SPARE_SCORES), np.int32),
            np.full(n, width + _SPARE_SCORES),
            np.zeros(1 << (room * _MOVES_PER_PREFIX // 4).bit_length(), np.int64),
            self._rng.integers(2**50, size=n),
            np.empty(n + 1, np.int64),
            np.array([1, 2, 1, 0, 0]),
            int(width),
            float(pull),
            parameters.MOVES_AT_ONCE,
        )
        search.rows[0], search.prefixes[0] = 2 * np.diff(graph.start) + 3, 0
        search.moves[1], search.latest[0, 0], search.least[0] = (0, 0, -1), 1, 0
        status, counters = _PAUSED, search.counters
        while status == _PAUSED and budget > 0:
            status = _run(graph, search, int(min(budget, parameters.SLICE)))
            budget -= int(counters[_WORK])
            yield CALL_WORK + int(counters[_WORK])
        return np.argsort(-search.rows[counters[_PREFIXES]]) if status == _FOUND else None


@kernel
def _grow(graph: Adjacency, search: _Search, parent: int, vertex: int) -> None:
    """Fill the first unused row with the parent, the vertex, and all that then become free."""
    child = search.counters[_PREFIXES]
    before, row, free = search.rows[parent], search.rows[child], search.free
    for other in range(len(row)):
        row[other] = before[other]
    old, new = search.prefixes[parent], search.prefixes[child]
    size, covered, mixed, numbers = old[_SIZE], old[_COVERED], old[_HASH], old[_NUMBERS]
    free[0], done, count, work = vertex, 0, 1, 40 + len(row) // 12
    while done < count:
        vertex = free[done]
        entry = row[vertex]
        row[vertex] = _BEING_PLACED + (entry & 1)
        if entry > 1:
            for arc in range(graph.start[vertex] - 1, graph.start[vertex + 1]):
                near = int(vertex if arc < graph.start[vertex] else graph.neighbour[arc])
                if row[near] > 0 and row[near] & 1:
                    row[near] -= 3
                    free[count] = near
                    count += row[near] == 2
                    for onward in span(graph.start, near):
                        other = graph.neighbour[onward]
                        row[other] -= 2
                        free[np.uint64(count)] = other
                        count += row[other] >> 1 == 1
                    covered += 1
                    work += 15 + 2 * (graph.start[near + 1] - graph.start[near])
            work += 2 * (graph.start[vertex + 1] - graph.start[vertex])
        row[vertex] = -1 - size
        size, mixed, numbers, done = size + 1, mixed + search.salts[vertex], numbers + vertex, done + 1
    new[_SIZE], new[_COVERED], new[_HASH], new[_NUMBERS] = size, covered, mixed, numbers
    search.counters[_WORK] += work + 10 * count


@inline_kernel
def _wait(search: _Search, size: int, score: int, parent: int, move: int) -> None:
    score, index = min(score, search.latest.shape[1] - 1), search.counters[_MOVES]
    entry = search.moves[index]
    entry[_NEXT], entry[_PARENT], entry[_MOVE] = search.latest[size, score], parent, move
    search.latest[size, score], search.least[size] = index, min(search.least[size], score)
    search.counters[_MOVES] += 1
    search.counters[_WAITING] += 1


@kernel
def _try(graph: Adjacency, search: _Search, parent: int, vertex: int) -> bool:
    """Let the move wait, if it leads to a new prefix. Returns whether it places all vertices."""
    _grow(graph, search, parent, vertex)
    child = search.prefixes[search.counters[_PREFIXES]]
    size, slot = child[_SIZE], child[_HASH] & len(search.seen) - 1
    if size == len(search.least):
        return True
    if search.seen[slot] != child[_HASH]:
        search.seen[slot] = child[_HASH]
        astray = np.sqrt(child[_NUMBERS] - size * (size - 1) // 2)
        _wait(search, size, child[_COVERED] - size + int(search.pull * astray), parent, vertex)
    search.counters[_WORK] += 40
    return False


@inline_kernel
def _expand(graph: Adjacency, search: _Search, parent: int, entry: int, score: int) -> bool:
    """Try the next few moves, from those with this entry up. Answers as `_try`."""
    row, prefix, tried = search.rows[parent], search.prefixes[parent], 0
    most = 2 * (search.width - prefix[_COVERED] + prefix[_SIZE]) + 3
    if search.pull and entry == 1:
        for vertex in range(len(row)):
            if row[vertex] > 0:
                if row[vertex] <= most and _try(graph, search, parent, vertex):
                    return True
                break
    while True:
        lowest, bar = np.int16(_BEING_PLACED), np.int16(entry)
        for vertex in range(len(row)):
            lowest = min(lowest, row[vertex] if row[vertex] >= bar else np.int16(_BEING_PLACED))
        if lowest > most:
            return False
        if tried >= search.at_once:
            _wait(search, prefix[_SIZE], score + 1, parent, -entry)
            return False
        for vertex in range(len(row) - 1, -1, -1):
            if row[np.uint64(vertex)] == lowest:
                tried += 1
                if _try(graph, search, parent, vertex):
                    return True
        entry = int(lowest) + 1
        search.counters[_WORK] += 30 + len(row)


@kernel
def _run(graph: Adjacency, search: _Search, budget: int) -> int:
    counters, n, scores = search.counters, len(search.least), search.latest.shape[1]
    counters[_WORK] = 0
    while counters[_WORK] < budget:
        is_full = counters[_PREFIXES] + 2 > len(search.rows) or counters[_MOVES] + n + 2 > len(search.moves)
        if is_full or not counters[_WAITING]:
            return _GAVE_UP
        size = counters[_LEVEL]
        score, counters[_LEVEL] = search.least[size], size + 1 if size + 1 < n else 0
        while score < scores and not search.latest[size, score]:
            score += 1
        search.least[size] = score
        counters[_WORK] += 4
        if score < scores:
            move = search.moves[search.latest[size, score]]
            search.latest[size, score], parent, entry = move[_NEXT], move[_PARENT], -move[_MOVE]
            counters[_WAITING] -= 1
            if entry <= 0:
                _grow(graph, search, parent, -entry)
                parent, entry = counters[_PREFIXES], 1
                counters[_PREFIXES] += 1
            if _expand(graph, search, parent, entry, score):
                return _FOUND
    return _PAUSED
