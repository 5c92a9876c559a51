"""Moves of a whole cluster: it is taken out, and put back in one run, forwards or reversed.

Its gain falls along the ordering as that of one vertex does, so one scan prices the gaps outside the run at
every place. The gaps within the run are estimated there, and priced exactly at the few best places.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.improve.layout import Energy, Layout, cost, uniform
from cwbb.model.graph import Floats, Ints
from cwbb.model.nets import Nets

# The columns of `Parts.touched`: a net, the positions of its ends outside the piece, and the ranks of its
# first and last pin and head within it. A missing first is n, and a missing last -1.
NET, FIRST, LAST, FIRST_PIN, LAST_PIN, FIRST_HEAD, LAST_HEAD = range(7)


class Moves(NamedTuple):
    following: Ints  # the lists of `Clusters`
    # By move:
    first: Ints
    size: Ints
    reach: Ints  # the positions that it may go beyond its ends
    done: Ints  # [0]
    most_scatter: int
    places: int  # that are priced exactly


class Parts(NamedTuple):
    """The positions within reach, parted into the piece and the rest."""

    is_member: Ints  # by vertex
    piece: Ints
    own: Ints  # [i]: what its first i vertices add to the cut
    row: Ints  # by net: its row in `touched`, or -1
    touched: Ints
    rest: Ints
    # [k], for the gap after k vertices of the rest:
    gap: Ints  # its number in the ordering
    before: Ints  # its cut if the piece comes later
    after: Ints  # and if it came earlier
    outer: Floats  # the energy of the gaps outside the run, if that goes there

    @classmethod
    def blank(cls, nets: Nets) -> Self:
        n, count = nets.size, len(nets.weight)
        is_member, piece, own, rest, gap, before, after = np.zeros((7, n + 2), np.int64)
        row, touched = np.full(count, -1), np.zeros((count, 7), np.int64)
        return cls(is_member, piece, own, row, touched, rest, gap, before, after, np.zeros(n + 1))


@kernel
def move_pieces(
    nets: Nets,
    layout: Layout,
    parts: Parts,
    moves: Moves,
    energy: Energy,
    heat: float,
    seed: Ints,
    budget: int,
) -> int:
    work = 0
    while work < budget and moves.done[0] < len(moves.first):
        move = moves.done[0]
        moves.done[0] += 1
        vertex, size, reach = moves.first[move], moves.size[move], moves.reach[move]
        begin, end = len(layout.order), 0
        for _ in range(size):
            begin, end = min(begin, layout.position[vertex]), max(end, layout.position[vertex] + 1)
            vertex = moves.following[vertex]
        work += 20 + 5 * size
        if end - begin > moves.most_scatter * reach:
            continue
        vertex = moves.first[move]
        for _ in range(size):
            parts.is_member[vertex], vertex = 1, moves.following[vertex]
        low, high = max(begin - reach, 0), min(end + reach, len(layout.order))
        count, pins = _gather(nets, layout, parts, begin, end)
        kept, price = high - low - size, _take_out(nets, layout, parts, energy, count, low, high)
        price -= heat * math.log(1 - uniform(seed))
        place, is_reversed, priced = _best_place(
            nets, parts, energy, count, size, kept, moves.places, price, seed
        )
        work += 150 + pins + 16 * (high - low) + 6 * priced * (count + size)
        if place >= 0:
            _put_back(nets, layout, parts, count, size, low, kept, place, is_reversed)
            work += 4 * (high - low) + 12 * count
        for rank in range(size):
            parts.is_member[parts.piece[rank]] = 0
        for row in range(count):
            parts.row[parts.touched[row, NET]] = -1
    return work


@inline_kernel
def _gather(nets: Nets, layout: Layout, parts: Parts, begin: int, end: int) -> tuple[int, int]:
    """List the piece in its order, and the nets that it touches. Returns their number, and the work."""
    touched, position, n = parts.touched, layout.position, len(layout.order)
    rank = count = work = 0
    for vertex in layout.order[begin:end]:
        if parts.is_member[vertex]:
            for entry in range(nets.first[vertex], nets.first[vertex + 1]):
                net = nets.net[entry]
                row = parts.row[net]
                if row < 0:
                    row = parts.row[net] = count
                    count += 1
                    touched[row, NET], touched[row, FIRST_PIN] = net, rank
                    touched[row, FIRST_HEAD], touched[row, LAST_HEAD] = n, -1
                touched[row, LAST_PIN] = rank
                if entry < nets.first[vertex] + nets.headed[vertex]:
                    touched[row, FIRST_HEAD], touched[row, LAST_HEAD] = (
                        min(touched[row, FIRST_HEAD], rank),
                        rank,
                    )
                work += 6
            parts.piece[rank] = vertex
            rank += 1
    for row in range(count):
        net = touched[row, NET]
        first, last = position[layout.opener[net]], position[layout.closer[net]]
        if parts.is_member[layout.opener[net]] or parts.is_member[layout.closer[net]]:
            first, last = n, -1
            for entry in range(nets.start[net], nets.start[net + 1]):
                if not parts.is_member[nets.pin[entry]]:
                    first = min(first, position[nets.pin[entry]])
                    if entry < nets.start[net] + nets.heads[net]:
                        last = max(last, position[nets.pin[entry]])
                work += 4
        touched[row, FIRST], touched[row, LAST] = first, last
    return count, work + 30 * count


@inline_kernel
def _take_out(
    nets: Nets, layout: Layout, parts: Parts, energy: Energy, count: int, low: int, high: int
) -> float:
    """Fill in the gaps of the rest. Returns the present energy, on the scale of `outer`."""
    before, after, width = parts.before, parts.after, high - low
    for index in range(width + 2):
        before[index] = after[index] = 0
    # First they hold, as differences by gap, what the piece adds to the cut as it stands, and as a whole.
    for row in range(count):
        ends, weight = parts.touched[row], nets.weight[parts.touched[row, NET]]
        opened = min(max(ends[FIRST] + 1 - low, 0), width + 1)
        before[min(layout.position[parts.piece[ends[FIRST_PIN]]] + 1 - low, opened)] += weight
        before[opened] -= weight
        after[0] += weight
        after[opened] -= weight
        if ends[LAST_HEAD] >= 0:
            closed = min(max(ends[LAST] + 1 - low, 0), width + 1)
            before[max(layout.position[parts.piece[ends[LAST_HEAD]]] + 1 - low, closed)] -= weight
            after[closed] -= weight
    kept = added = gain = 0
    present = left = right = 0.0
    for gap in range(low, high + 1):
        added, gain = added + before[gap - low], gain + after[gap - low]
        present += cost(energy, layout.cut[gap])
        if gap == high or not parts.is_member[layout.order[gap]]:
            cut = layout.cut[gap] - added
            parts.gap[kept], before[kept], after[kept] = gap, cut, cut + gain
            parts.rest[kept] = layout.order[min(gap, high - 1)]
            left += cost(energy, cut)
            parts.outer[kept] = left - right
            right += cost(energy, cut + gain)
            kept += 1
    return present - right


@kernel
def _fill_own(nets: Nets, parts: Parts, count: int, size: int, gap: int, is_reversed: int) -> None:
    own = parts.own
    for rank in range(size + 1):
        own[rank] = 0
    for row in range(count):
        ends, weight = parts.touched[row], nets.weight[parts.touched[row, NET]]
        if gap <= ends[FIRST]:
            own[size - ends[LAST_PIN] if is_reversed else ends[FIRST_PIN] + 1] += weight
        if gap > ends[LAST] and ends[LAST_HEAD] >= 0:
            own[size - ends[FIRST_HEAD] if is_reversed else ends[LAST_HEAD] + 1] -= weight
    for rank in range(size):
        own[rank + 1] += own[rank]


@inline_kernel
def _best_place(
    nets: Nets, parts: Parts, energy: Energy, count: int, size: int, kept: int, places: int, price: float,
    seed: Ints,
) -> tuple[int, int, int]:  # fmt: skip
    """The place is -1 if none is below the price. Also returns the direction, and how many were priced."""
    best, direction, priced, hump = -1, 0, 0, 0
    stride = kept // places + 1
    start = stride * int(uniform(seed) * places)
    for turn in range(places):
        first = (start + turn * stride) % (stride * places)
        place, least = -1, np.inf
        for index in range(first, min(first + stride, kept + 1)):
            middle = max(((parts.before[index] + parts.after[index]) >> 1) + hump, 0)
            estimate = parts.outer[index] + (size - 1) * cost(energy, middle)
            if estimate < least:
                place, least = index, estimate
        for is_reversed in range(2):
            if place >= 0 and parts.outer[place] < price:
                _fill_own(nets, parts, count, size, parts.gap[place], is_reversed)
                total, top = parts.outer[place], 0
                for rank in range(1, size):
                    total += cost(energy, parts.before[place] + parts.own[rank])
                    top = max(top, parts.own[rank] - (parts.own[size] >> 1))
                priced, hump = priced + 1, 2 * top // 3
                if total < price:
                    best, direction, price = place, is_reversed, total
    return best, direction, priced


@inline_kernel
def _put_back(
    nets: Nets, layout: Layout, parts: Parts, count: int, size: int, low: int, kept: int, place: int,
    is_reversed: int,
) -> None:  # fmt: skip
    order, gap = layout.order, parts.gap[place]
    _fill_own(nets, parts, count, size, gap, is_reversed)
    for row in range(count):
        ends = parts.touched[row]
        opener = parts.piece[ends[LAST_PIN if is_reversed else FIRST_PIN]]
        layout.opener[ends[NET]] = opener if gap <= ends[FIRST] else order[ends[FIRST]]
        if ends[LAST_HEAD] >= 0:
            closer = parts.piece[ends[FIRST_HEAD if is_reversed else LAST_HEAD]]
            layout.closer[ends[NET]] = closer if gap > ends[LAST] else order[ends[LAST]]
    for index in range(kept + size):
        if index < place:
            vertex, cut = parts.rest[index], parts.before[index]
        elif index < place + size:
            vertex = parts.piece[place + size - 1 - index if is_reversed else index - place]
            cut = parts.before[place] + parts.own[index - place]
        else:
            vertex, cut = parts.rest[index - size], parts.after[index - size]
        order[low + index], layout.position[vertex], layout.cut[low + index] = vertex, low + index, cut
