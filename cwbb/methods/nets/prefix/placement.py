"""A stack of growing prefixes. Row d of each table belongs to the set of frame d.

The gain of v is `cut(S + v) - cut(S)`: the weight of its nets without a placed pin, less that of the nets
whose only unplaced head it is. Each frame has its own row of gains, so that going back costs nothing, and a
pass over all vertices takes a few vector instructions.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.prefix import parameters
from cwbb.methods.prefix.failures import key_words
from cwbb.model.graph import Ints
from cwbb.model.nets import Nets, owners

# The columns of `Stack.frames`. A frame tries the vertices from FIRST to END, and is now before CURSOR.
FIRST, CURSOR, END, SHARED, SIZE, OPENED, CUT = range(7)
KEPT_COLUMNS = 4  # the others follow from them
# The entries of `Stack.counters`.
DEPTH, WORK, NODES, STORED, TRAIL, LOOKS = range(6)

_LANES = 64  # rows are padded to a multiple, which leaves the vector loops no remainder
_MOST_ROW_BYTES = 2**21  # of all nets together, which must stay in the cache
_NARROW = 8000  # with less weight in all, gains fit 16 bits

Row = NDArray[np.signedinteger[Any]]


class Stack(NamedTuple):
    order: Ints
    place: Ints  # in `order`, of a vertex that is there
    gain: Row  # near `marks[0]` for a placed vertex
    asleep: Row  # 1 for a vertex that fits, and with which the set is known to fail
    marks: Row  # the largest gain, and a cell that gives a number the type of the gains
    pins: Row  # of large nets, as rows of weights, and then one of zeros; otherwise no rows
    opened: NDArray[np.uint8]  # 1 for a net with a placed pin
    trail: NDArray[np.uint32]  # those nets, as they were opened
    credit: Ints
    keys: Ints
    hashes: NDArray[np.int32]
    frames: Ints
    counters: Ints

    @classmethod
    def blank(cls, first_gains: Row, pins: Row, net_count: int, size: int, images: int) -> Self:
        shape, kind = (size + 2, len(first_gains)), first_gains.dtype
        order, place, credit = np.zeros((3, size + 1), np.int64)
        return cls(
            order,
            place,
            np.empty(shape, kind),
            np.empty(shape, kind),
            np.array([np.iinfo(kind).max, 0], kind),
            pins,
            np.zeros(net_count, np.uint8),
            np.zeros(net_count + 1, np.uint32),
            credit,
            np.empty((size + 2, key_words(size)), np.int64),
            np.empty((size + 2, images), np.int32),
            np.zeros((size + 2, 7), np.int64),
            np.zeros(6, np.int64),
        )


def first_gains(nets: Nets) -> Row:
    """Against the empty set, with the padding as if it were placed."""
    kind: Any = np.int16 if nets.weight.sum() < _NARROW and nets.heads.max(initial=1) == 1 else np.int64
    gain: Row = np.full(-(-nets.size // _LANES) * _LANES, np.iinfo(kind).max, kind)
    gain[: nets.size], lone = 0, nets.heads == 1
    np.add.at(gain, nets.pin, np.repeat(nets.weight, np.diff(nets.start)).astype(kind))
    np.subtract.at(gain, nets.pin[nets.start[:-1][lone]], nets.weight[lone].astype(kind))
    return gain


def pin_rows(nets: Nets, gains: Row) -> Row:
    """Where nets are large, subtracting whole rows from the gains is quicker than following the pins."""
    count = len(nets.weight)
    if (
        len(nets.pin) <= parameters.DENSE_PINS * count * gains.nbytes
        or count * gains.nbytes > _MOST_ROW_BYTES
    ):
        return np.zeros((0, len(gains)), gains.dtype)
    rows, owner = np.zeros((count + 1, len(gains)), gains.dtype), owners(nets.start)
    rows[owner, nets.pin] = nets.weight[owner]
    return rows


@inline_kernel
def span(start: Ints, index: int) -> range:
    """Unsigned, which spares the tests for negative indices."""
    return range(np.uint64(start[index]), np.uint64(start[index + 1]))


@inline_kernel
def _lower(stack: Stack, gain: Row, vertex: int, amount: int, size: int) -> int:
    """A vertex that this sets free joins the order, to be placed in its turn. Returns the order's size."""
    gain[vertex] -= amount
    if np.uint64(-np.int64(gain[vertex])) < np.uint64(amount):
        stack.order[size], stack.place[vertex] = vertex, size
        size += 1
    return size


@inline_kernel
def _lower_by_rows(stack: Stack, gain: Row, opened: NDArray[np.uint32], size: int) -> int:
    """As `_lower`, for all pins of these nets. They go in fours, as starting a loop is what costs."""
    rows, zeros, is_free = stack.pins, len(stack.pins) - 1, False
    for at in range(0, len(opened), 4):
        a, b = rows[opened[at]], rows[opened[at + 1] if at + 1 < len(opened) else zeros]
        c = rows[opened[at + 2] if at + 2 < len(opened) else zeros]
        d = rows[opened[at + 3] if at + 3 < len(opened) else zeros]
        for vertex in range(len(gain)):
            gain[vertex] -= a[vertex] + b[vertex] + c[vertex] + d[vertex]
    for vertex in range(len(gain)):
        is_free |= gain[vertex] <= 0
    for vertex in range(len(gain) * is_free):
        if gain[vertex] <= 0 and not (
            stack.place[vertex] < size and stack.order[stack.place[vertex]] == vertex
        ):
            stack.order[size], stack.place[vertex] = vertex, size
            size += 1
    stack.counters[WORK] += (2 + len(opened)) * len(gain) * gain.itemsize // 48 + len(gain) * is_free
    return size


@inline_kernel
def place(nets: Nets, stack: Stack, depth: int, index: int) -> None:
    """Place `order[index]` in the set of that frame."""
    frame, gain, vertex = stack.frames[depth], stack.gain[depth], stack.order[index]
    size, opened, work = frame[SIZE], frame[OPENED], 0
    frame[CUT] += gain[vertex]
    gain[vertex], stack.place[vertex] = stack.marks[0], index
    for entry in span(nets.first, vertex):
        net = stack.trail[np.uint64(opened)] = nets.net[entry]
        opened += 1 - stack.opened[net]
        stack.opened[net] = 1
    if len(stack.pins):
        size = _lower_by_rows(stack, gain, stack.trail[frame[OPENED] : opened], size)
    else:
        for net in stack.trail[frame[OPENED] : opened]:
            weight = nets.weight[net]
            for entry in span(nets.start, net):
                size = _lower(stack, gain, nets.pin[entry], weight, size)
            work += 6 + nets.start[net + 1] - nets.start[net]
    for net in nets.net[nets.first[vertex] : nets.first[vertex] + nets.headed[vertex]]:
        unplaced, last = 0, 0
        for head in nets.pin[nets.start[net] : nets.start[net] + nets.heads[net]]:
            work += 2
            if gain[head] < stack.marks[0] >> 1:
                unplaced, last = unplaced + 1, head
                if unplaced > 1:
                    break
        if unplaced == 1:
            size = _lower(stack, gain, last, nets.weight[net], size)
    frame[SIZE], frame[OPENED], stack.counters[TRAIL] = size, opened, opened
    stack.counters[WORK] += 15 + work + nets.first[vertex + 1] - nets.first[vertex]


@inline_kernel
def begin_child(nets: Nets, stack: Stack, depth: int, vertex: int) -> None:
    """Make the next frame's set that of this one with the vertex. Any that it sets free are yet to come."""
    frame, child = stack.frames[depth], stack.frames[depth + 1]
    for net in stack.trail[frame[OPENED] : stack.counters[TRAIL]]:
        stack.opened[net] = 0
    gain, copy = stack.gain[depth], stack.gain[depth + 1]
    for other in range(len(gain)):
        copy[other] = gain[other]
    stack.counters[WORK] += 30 + len(gain) * gain.itemsize // 8
    child[SIZE], child[OPENED], child[CUT] = frame[SIZE] + 1, frame[OPENED], frame[CUT]
    stack.order[frame[SIZE]] = vertex
    place(nets, stack, depth + 1, frame[SIZE])


@kernel
def commit_free_vertices(nets: Nets, stack: Stack, depth: int, start: int) -> None:
    """Place the vertices that wait in the order from `start` on, and all that they set free (Lemma 32)."""
    while start < stack.frames[depth, SIZE]:
        place(nets, stack, depth, start)
        start += 1


@kernel
def has_least_cut(nets: Nets, stack: Stack, depth: int) -> bool:
    """True only if no set between the frame's and the next one's has a smaller cut than that (Lemma 33).

    Each net that closes is a credit to its last head. Each net that opens must be paid for by its new pins.
    """
    frame, child, gain = stack.frames[depth], stack.frames[depth + 1], stack.gain[depth + 1]
    placed = stack.marks[0] >> 1
    for vertex in stack.order[frame[SIZE] : child[SIZE]]:
        stack.credit[vertex] = 0
        for net in nets.net[nets.first[vertex] : nets.first[vertex] + nets.headed[vertex]]:
            is_last = True
            for head in nets.pin[nets.start[net] : nets.start[net] + nets.heads[net]]:
                is_last &= gain[head] >= placed and stack.place[head] <= stack.place[vertex]
            stack.credit[vertex] += is_last * nets.weight[net]
            stack.counters[WORK] += 5 + 2 * nets.heads[net]
    for index in range(child[OPENED] - 1, frame[OPENED] - 1, -1):  # the later have fewer to choose from
        net = stack.trail[index]
        owed = nets.weight[net]
        for pin in nets.pin[nets.start[net] : nets.start[net + 1]]:
            if gain[pin] >= placed:
                paid = min(owed, stack.credit[pin])
                owed, stack.credit[pin] = owed - paid, stack.credit[pin] - paid
        stack.counters[WORK] += 5 + 2 * (nets.start[net + 1] - nets.start[net])
        if owed:
            return False
    return True
