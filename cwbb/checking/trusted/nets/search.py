"""Refuting a width by a search over prefixes, with the rules of Lemmas 32 to 35."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwbb.checking.trusted.nets.group import elements, orbit_leaders, read_automorphisms
from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.steps import STOPPED, Ints, Step, Steps, require
from cwbb.checking.trusted.table import Table, add, contains, empty_table
from cwbb.jit import inline_kernel, kernel

SEARCH_FIELDS = "rows listed"
MOST_VERTICES = 2**13

_PLACED = 2**61  # as a gain. No gain falls by more than the total weight
_SIZE, _CUT, _CURSOR, _END = range(4)  # of a frame
_STATES_PER_LOOK, _LOOKS_PER_COMMITMENT = 50, 30


class _Search(NamedTuple):
    """Row d of `gain`, `asleep`, `hashes` and `keys` belongs to the set of frame d."""

    first: Ints  # the nets at v are `net[first[v]:first[v + 1]]`
    net: Ints
    is_head: Ints
    pins_in: Ints  # of each net, for the first `placed[0]` vertices of `order`
    heads_out: Ints
    placed: Ints
    order: Ints
    credit: Ints
    frames: Ints
    gain: Ints
    asleep: NDArray[np.bool_]
    images: Ints  # a row for each listed automorphism
    salts: NDArray[np.int32]  # they only suggest one
    hashes: NDArray[np.int32]
    keys: Ints


def refute_by_search(nets: Nets, step: Step, steps: Steps, width: int) -> None:
    require(nets.size <= MOST_VERTICES, "its search is too large")
    rows = read_automorphisms(nets, step)
    search = _at_start(nets, elements(rows[: step.number("listed", 0, len(rows))]))
    table = empty_table(search.keys.shape[1], steps.memory)
    fails = _fails(nets, search, table, orbit_leaders(rows), width, steps.stop)
    require(fails, STOPPED if steps.stop[0] else "an ordering is within the width")


def _at_start(nets: Nets, images: Ints) -> _Search:
    n, owner = nets.size, np.repeat(np.arange(len(nets.weight)), np.diff(nets.start))
    by_vertex = np.argsort(nets.pin, kind="stable")
    is_head = (np.arange(len(owner)) - nets.start[owner] < nets.heads[owner]).astype(np.int64)
    search = _Search(
        np.searchsorted(nets.pin[by_vertex], np.arange(n + 1)),
        owner[by_vertex],
        is_head[by_vertex],
        np.zeros_like(nets.heads),
        nets.heads.copy(),
        np.zeros(1, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros((n + 2, 4), np.int64),
        np.zeros((n + 2, n), np.int64),
        np.zeros((n + 2, n), bool),
        images,
        np.random.default_rng(0).integers(2**18, size=n, dtype=np.int32)[images.T.copy()] << 13,
        np.zeros((n + 2, len(images)), np.int32),
        np.zeros((n + 2, n // 63 + 1), np.int64),
    )
    np.add.at(search.gain[0], nets.pin, nets.weight[owner] * (1 - is_head * (nets.heads[owner] == 1)))
    search.hashes[0], search.frames[0, _END] = np.arange(len(images)), n
    return search


@inline_kernel
def _place(nets: Nets, search: _Search, depth: int, vertex: int) -> None:
    frame, gain = search.frames[depth], search.gain[depth]
    search.order[frame[_SIZE]], search.credit[vertex] = vertex, 0
    frame[_CUT] += gain[vertex]
    search.placed[0] = frame[_SIZE] = frame[_SIZE] + 1
    gain[vertex] = _PLACED
    for entry in range(np.uint64(search.first[vertex]), np.uint64(search.first[vertex + 1])):
        net = np.uint64(search.net[entry])
        search.pins_in[net] += 1
        if search.pins_in[net] == 1:
            for pin in nets.pin[nets.start[net] : nets.start[search.net[entry] + 1]]:
                gain[np.uint64(pin)] -= nets.weight[net]
        if search.is_head[entry]:
            search.heads_out[net] -= 1
            if search.heads_out[net] == 0:
                search.credit[vertex] += nets.weight[net]
            if search.heads_out[net] == 1:
                for head in nets.pin[nets.start[net] : nets.start[net] + nets.heads[net]]:
                    gain[head] -= nets.weight[net] * (gain[head] < _PLACED // 2)


@inline_kernel
def _take_back(search: _Search, vertex: int) -> None:
    search.placed[0] -= 1
    for entry in range(np.uint64(search.first[vertex]), np.uint64(search.first[vertex + 1])):
        search.pins_in[np.uint64(search.net[entry])] -= 1
        search.heads_out[np.uint64(search.net[entry])] += search.is_head[entry]


@kernel
def _commit(nets: Nets, search: _Search, depth: int, width: int) -> bool:
    """Place all free vertices (Lemma 32). Returns whether the set then fails, with no more to try."""
    gain, asleep, has_failed = search.gain[depth], search.asleep[depth], False
    while True:
        room, is_free, is_awake = width - search.frames[depth, _CUT], False, False
        for vertex in range(len(gain)):
            is_free |= gain[vertex] <= 0
            is_awake |= (gain[vertex] <= room) & (not asleep[vertex])
        if not is_free:
            return (has_failed or not is_awake) and search.frames[depth, _SIZE] < len(gain)
        for vertex in range(len(gain)):
            if gain[vertex] <= 0:
                has_failed |= asleep[vertex]
                _place(nets, search, depth, vertex)


@kernel
def _grow(nets: Nets, search: _Search, depth: int, vertex: int, width: int) -> bool:
    """Fill the next frame, and answer as `_commit`. Sleep lasts while a vertex fits (Lemma 34)."""
    frame, child = search.frames[depth], search.frames[depth + 1]
    while search.placed[0] > frame[_SIZE]:
        _take_back(search, search.order[search.placed[0] - 1])
    child[_SIZE], child[_CUT], child[_CURSOR], child[_END] = frame[_SIZE], frame[_CUT], 0, len(search.order)
    before, gain = search.gain[depth], search.gain[depth + 1]
    for other in range(len(gain)):
        gain[other] = before[other]
    _place(nets, search, depth + 1, vertex)
    slept, asleep, room = search.asleep[depth], search.asleep[depth + 1], width - child[_CUT]
    for other in range(len(gain)):
        asleep[other] = slept[other] & (gain[other] <= room)
    return _commit(nets, search, depth + 1, width)


@kernel
def _is_commitment(nets: Nets, search: _Search, depth: int) -> bool:
    """Whether the next frame's new pins can pay for the nets that they open (Lemma 33). Takes them back."""
    while search.placed[0] > search.frames[depth, _SIZE]:
        vertex = search.order[search.placed[0] - 1]
        _take_back(search, vertex)
        for net in search.net[search.first[vertex] : search.first[vertex + 1]]:
            if search.pins_in[net] == 0:
                owed = nets.weight[net]
                for pin in nets.pin[nets.start[net] : nets.start[net + 1]]:
                    paid = min(owed, search.credit[pin]) if search.gain[depth + 1, pin] > _PLACED // 2 else 0
                    owed, search.credit[pin] = owed - paid, search.credit[pin] - paid
                if owed:
                    return False
    return True


@kernel
def _narrow_to_commitment(nets: Nets, search: _Search, depth: int, width: int) -> int:
    """1 if it finds one. Looks only where the last move has changed something, unless that was one too."""
    frame, parent, gain = search.frames[depth], search.frames[depth - 1], search.gain[depth]
    old_room = width - parent[_CUT] if depth > 1 and parent[_END] == len(gain) else 0
    for vertex in range(len(gain)):
        is_new = gain[vertex] < search.gain[depth - 1, vertex] or gain[vertex] > old_room
        if is_new and frame[_CUT] + gain[vertex] <= width:
            _grow(nets, search, depth, vertex, width)
            if search.frames[depth + 1, _CUT] <= frame[_CUT] and _is_commitment(nets, search, depth):
                frame[_CURSOR], frame[_END] = vertex, vertex + 1
                return 1
    return 0


@kernel
def _set_key(search: _Search, depth: int) -> None:
    """Some image of the frame's set (Lemma 35). The table takes no key whose last word is 0."""
    before, hashes, key = search.hashes[depth - 1], search.hashes[depth], search.keys[depth]
    for element in range(len(hashes)):
        hashes[element] = before[element]
    for vertex in search.order[search.frames[depth - 1, _SIZE] : search.frames[depth, _SIZE]]:
        salts = search.salts[vertex]
        for element in range(len(hashes)):
            hashes[element] ^= salts[element]
    least = hashes[0]
    for element in range(len(hashes)):
        least = min(least, hashes[element])
    for word in range(len(key)):
        key[word] = 1 << 62 if word == len(key) - 1 else 0
    for vertex in search.order[: search.frames[depth, _SIZE]]:
        image = np.uint32(search.images[least & 2**13 - 1, vertex])
        key[image // 63] |= 1 << image % 63


@kernel
def _fails(
    nets: Nets, search: _Search, table: Table, leads: NDArray[np.bool_], width: int, stop: Ints
) -> bool:
    depth, looks = search.placed[0], _STATES_PER_LOOK * _LOOKS_PER_COMMITMENT
    _commit(nets, search, depth, width)
    while not stop[0] and search.frames[depth, _SIZE] < len(leads):
        frame, gain, asleep = search.frames[depth], search.gain[depth], search.asleep[depth]
        vertex, room = frame[_CURSOR], width - frame[_CUT]
        while vertex < frame[_END] and (gain[np.uint64(vertex)] > room or asleep[np.uint64(vertex)]):
            vertex += 1
        frame[_CURSOR] = vertex + 1
        if vertex == frame[_END]:
            if depth == 0:
                return True
            add(table, search.keys[depth])
            depth -= 1
        elif (depth or leads[vertex]) and not _grow(nets, search, depth, vertex, width):
            _set_key(search, depth + 1)
            if not contains(table, search.keys[depth + 1]):
                depth, looks = depth + 1, looks + 1
                if looks > 0:
                    found = _narrow_to_commitment(nets, search, depth, width)
                    looks += _STATES_PER_LOOK * (found * _LOOKS_PER_COMMITMENT - 1)
                continue
        search.asleep[depth, search.frames[depth, _CURSOR] - 1] = True
    return False
