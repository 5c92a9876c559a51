"""Beam search: keep the most promising prefixes of each length whose cuts all stay within a width."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.layout import opening_gains, small_weights
from cwbb.model.graph import Floats, Ints
from cwbb.model.nets import Nets
from cwbb.runtime.work import CALL_WORK

Row = NDArray[np.int32]

_PLACED = 2**30  # the gain of a placed vertex stays above half of this
CUT, KEY, SCORE, PARENT, VERTEX = range(5)  # the columns of `Beam.prefixes`


class Beam(NamedTuple):
    delay: Row  # by vertex, in the unit of scores
    unit: int  # the bits that a score has below those of a cut
    signature: Ints  # by vertex
    # By the parity of the length, and by prefix:
    rows: Row  # each vertex's gain; then each net's unplaced heads, doubled, plus 1 while it is unopened
    prefixes: Ints
    heap: Ints  # of the next prefixes, with the worst on top
    seen: Ints  # their keys
    steps: Row  # by length and prefix: its parent and its last vertex
    progress: Ints  # the length, and the number of prefixes that have it


def affordable_breadth(nets: Nets, work: float, memory: int) -> int:
    n, row = nets.size, nets.size + len(nets.weight)
    return min(int(work / (n * (150 + row // 2))), memory // (8 * (n + row) + 350))


def beam_search(
    nets: Nets, delay: Floats, width: int, breadth: int, rng: np.random.Generator
) -> Generator[int, None, Ints]:
    """The best of the longest prefixes found. A prefix scores its cut plus the delays of its vertices."""
    n, (weight, divisor) = nets.size, small_weights(nets)
    nets = nets._replace(weight=weight)
    rows = np.empty((2, breadth, n + len(weight)), np.int32)
    gain = opening_gains(nets)
    rows[0, 0] = np.append(gain, 2 * nets.heads + 1)
    unit = max(20 - int(max(gain.max(), np.abs(delay).max() / divisor)).bit_length(), 0)
    beam = Beam(
        (delay / divisor * 2**unit).clip(-(2**29), 2**29).astype(np.int32),
        unit,
        rng.integers(1, 2**62, n),
        rows,
        np.zeros((2, breadth, 5), np.int64),
        np.zeros(breadth, np.int64),
        np.zeros(16 << breadth.bit_length(), np.int64),
        np.empty((n, breadth, 2), np.int32),
        np.array([0, 1]),
    )
    yield 2 * CALL_WORK + 10 * len(nets.pin)
    while work := _advance(nets, beam, width // divisor, parameters.KERNEL_SLICE):
        yield work
    length, count = beam.progress
    prefix, row = np.empty(length, np.int64), beam.prefixes[length % 2, :count, SCORE].argmin()
    for index in reversed(range(length)):
        row, prefix[index] = beam.steps[index, row]
    yield CALL_WORK + 600 * length
    return prefix


@kernel
def _advance(nets: Nets, beam: Beam, width: int, budget: int) -> int:
    """Returns the work, which is 0 if no prefix can grow."""
    work = 0
    while work < budget and beam.progress[0] < len(beam.delay):
        length = beam.progress[0]
        count, offers = _choose(beam, length & 1, width)
        if not count:
            break
        for index in range(count):
            child = beam.prefixes[1 - (length & 1), index]
            beam.steps[length, index, 0], beam.steps[length, index, 1] = child[PARENT], child[VERTEX]
            source, row = beam.rows[length & 1, child[PARENT]], beam.rows[1 - (length & 1), index]
            for entry in range(len(row)):
                row[entry] = source[entry]
            work += 100 + len(row) // 2 + _place(nets, row, child[VERTEX])
        work += 70 * offers
        beam.progress[0], beam.progress[1] = length + 1, count
    return work


@inline_kernel
def _choose(beam: Beam, parity: int, width: int) -> tuple[int, int]:
    """Fill in the children, and count them and the offers. A prefix with a free vertex takes only that."""
    parents, children, n = beam.prefixes[parity], beam.prefixes[1 - parity], len(beam.delay)
    count, offers, worst = 0, 0, 2**62
    for parent in range(beam.progress[1]):
        gain, least = beam.rows[parity, parent], np.int32(_PLACED)
        for vertex in range(n):
            least = min(least, gain[vertex])
        room = np.int32(least if least <= 0 else min(width - parents[parent, CUT], _PLACED // 2))
        for vertex in range(n if least <= room else 0):
            if gain[vertex] > room:
                continue
            score = parents[parent, SCORE] + (np.int64(gain[vertex]) << beam.unit) + beam.delay[vertex]
            key = parents[parent, KEY] ^ beam.signature[vertex]
            if score < worst and beam.seen[key & (len(beam.seen) - 1)] != key:
                beam.seen[key & (len(beam.seen) - 1)] = key
                child = children[_make_room(beam.heap, children, count, score)]
                child[CUT], child[KEY], child[SCORE] = parents[parent, CUT] + gain[vertex], key, score
                child[PARENT], child[VERTEX] = parent, vertex
                count, offers = min(count + 1, len(children)), offers + 1
                worst = children[beam.heap[0], SCORE] if count == len(children) else worst
            if least <= 0:
                break
    return count, offers


@inline_kernel
def _make_room(heap: Ints, children: Ints, count: int, score: int) -> int:
    """The row for a child with this score: a new one, or that of the worst."""
    if count < len(heap):
        row = index = count
        while index and children[heap[(index - 1) // 2], SCORE] < score:
            heap[index], index = heap[(index - 1) // 2], (index - 1) // 2
    else:
        row, index = heap[0], 0
        while 2 * index + 1 < count:
            below = 2 * index + 1
            below += below + 1 < count and children[heap[below + 1], SCORE] > children[heap[below], SCORE]
            if children[heap[below], SCORE] <= score:
                break
            heap[index], index = heap[below], below
    heap[index] = row
    return row


@inline_kernel
def _place(nets: Nets, row: Row, vertex: int) -> int:
    """Returns the work."""
    n, work = len(nets.headed), 0
    row[vertex] = _PLACED
    for entry in range(nets.first[vertex], nets.first[vertex + 1]):
        net = np.int64(nets.net[entry])
        state = row[n + net]
        is_head = entry < nets.first[vertex] + nets.headed[vertex]
        row[n + net] = (state & -2) - 2 * is_head
        if state & 1:
            for pin in nets.pin[nets.start[net] : nets.start[net + 1]]:
                row[pin] -= nets.weight[net]
            work += 5 + nets.start[net + 1] - nets.start[net]
        if is_head and row[n + net] == 2:
            for head in nets.pin[nets.start[net] : nets.start[net] + nets.heads[net]]:
                row[head] -= nets.weight[net] * (row[head] < _PLACED // 2)
            work += 5 + nets.heads[net]
        work += 3
    return work
