"""Can the empty set grow, one vertex at a time, to all vertices with every cut at most K?

A depth-first search with the rules of Lemmas 32 to 35 in docs/nets.md: free vertices, commitments, sleeping
vertices and symmetry. A set from which every vertex failed goes into the table of failures.
"""

from typing import NamedTuple, cast

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.prefix.group import INDEX_BITS, Group
from cwbb.methods.nets.prefix.placement import (
    CURSOR,
    CUT,
    DEPTH,
    END,
    FIRST,
    KEPT_COLUMNS,
    LOOKS,
    NODES,
    SHARED,
    SIZE,
    STORED,
    WORK,
    Row,
    Stack,
    begin_child,
    commit_free_vertices,
    has_least_cut,
)
from cwbb.methods.prefix.failures import has_failed, remember_failure
from cwbb.model.graph import Ints
from cwbb.model.nets import Nets

FAILED, FOUND, PAUSED = range(3)

_LOOKUP_WORK = 150
_ROOT = cast(int, np.int64(0))  # a plain number would be a literal to Numba, which compiles a kernel for each


class Goal(NamedTuple):
    width: int
    budget: int
    looks_per_commitment: int
    states_per_look: int


@inline_kernel
def _room(stack: Stack, depth: int, width: int) -> int:
    """In the type of the gains, so that comparing them with it needs no wider lanes."""
    stack.marks[1] = min(width - stack.frames[depth, CUT], stack.marks[0] >> 2)
    return stack.marks[1]


@inline_kernel
def _pass_on_sleep(stack: Stack, before: int, depth: int, width: int) -> bool:
    """A vertex sleeps on for as long as it fits (Lemma 34). Returns whether one that fits is awake."""
    gain, slept, asleep = stack.gain[depth], stack.asleep[before], stack.asleep[depth]
    room, is_awake = _room(stack, depth, width), False
    for vertex in range(len(gain)):
        asleep[vertex] = slept[vertex] & (gain[vertex] <= room)
        is_awake |= (gain[vertex] <= room) & (slept[vertex] == 0)
    return is_awake


@inline_kernel
def _is_any_awake(stack: Stack, depth: int, width: int) -> bool:
    gain, asleep, room, is_awake = stack.gain[depth], stack.asleep[depth], _room(stack, depth, width), False
    for vertex in range(len(gain)):
        is_awake |= (gain[vertex] <= room) & (asleep[vertex] == 0)
    return is_awake


@inline_kernel
def _grow(nets: Nets, stack: Stack, depth: int, vertex: int, width: int) -> bool:
    """Fill the next frame's rows. Returns False if its set is seen to fail."""
    begin_child(nets, stack, depth, vertex)
    is_awake, start = _pass_on_sleep(stack, depth, depth + 1, width), stack.frames[depth, SIZE] + 1
    if stack.frames[depth + 1, SIZE] == start:
        return is_awake
    commit_free_vertices(nets, stack, depth + 1, start)
    for free in stack.order[start : stack.frames[depth + 1, SIZE]]:
        if stack.asleep[depth + 1, free]:
            return False
    return _is_any_awake(stack, depth + 1, width)


@kernel
def _set_key(group: Group, stack: Stack, depth: int) -> None:
    """The frame's set, or with a group that image of it whose hash is least (Lemma 35)."""
    key, start, size = stack.keys[depth], stack.frames[depth - 1, SIZE], stack.frames[depth, SIZE]
    if len(group.images) == 1:
        for word in range(len(key)):
            key[word] = stack.keys[depth - 1, word]
        for vertex in stack.order[start:size]:
            key[vertex >> 6] |= 1 << (vertex & 63)
        return
    before, hashes, least = stack.hashes[depth - 1], stack.hashes[depth], np.int32(2**31 - 1)
    for element in range(len(hashes)):
        hashes[element] = before[element]
    for vertex in stack.order[start:size]:
        salts = group.salts[vertex]
        for element in range(len(hashes)):
            hashes[element] ^= salts[element]
    for element in range(len(hashes)):
        least = min(least, hashes[element])
    for word in range(len(key)):
        key[word] = 0
    for vertex in stack.order[:size]:
        image = np.int64(group.images[least & (1 << INDEX_BITS) - 1, vertex])
        key[image >> 6] |= 1 << (image & 63)
    stack.counters[WORK] += 3 * size + len(hashes) * (2 + size - start) // 12


@kernel
def _commitment(nets: Nets, stack: Stack, depth: int, width: int) -> int:
    """A vertex that may be the frame's only move, or -1. Unless the last move was one, only near that."""
    frame, parent = stack.frames[depth], stack.frames[depth - 1]
    gain, before, room = stack.gain[depth], stack.gain[depth - 1], _room(stack, depth, width)
    old_room = 0 if depth == 1 or parent[END] - parent[FIRST] == 1 else width - parent[CUT]
    stack.counters[WORK] += len(nets.headed)
    for vertex in range(len(nets.headed)):
        if gain[vertex] <= room and (gain[vertex] < before[vertex] or gain[vertex] > old_room):
            begin_child(nets, stack, depth, vertex)
            commit_free_vertices(nets, stack, depth + 1, frame[SIZE] + 1)
            if stack.frames[depth + 1, CUT] <= frame[CUT] and has_least_cut(nets, stack, depth):
                return vertex
    return -1


@kernel
def replay(nets: Nets, group: Group, stack: Stack, gains: Row, frames: Ints, width: int) -> None:
    """Each frame but the last is at work on the vertex before its cursor."""
    for vertex in range(len(gains)):
        stack.gain[0, vertex], stack.asleep[0, vertex] = gains[vertex], 0
        if gains[vertex] <= 0:
            stack.order[stack.frames[0, SIZE]], stack.place[vertex] = vertex, stack.frames[0, SIZE]
            stack.frames[0, SIZE] += 1
    commit_free_vertices(nets, stack, _ROOT, _ROOT)
    for word in range(stack.keys.shape[1]):
        stack.keys[0, word] = 0
    for vertex in stack.order[: stack.frames[0, SIZE]]:
        stack.keys[0, vertex >> 6] |= 1 << (vertex & 63)
    for element in range(len(group.images)):
        stack.hashes[0, element] = element
    for depth in range(len(frames)):
        frame, is_last = stack.frames[depth], depth == len(frames) - 1
        for column in range(KEPT_COLUMNS):
            frame[column] = frames[depth, column]
        if not frame[SHARED]:
            for vertex in range(frame[FIRST], frame[CURSOR] - (not is_last)):
                stack.asleep[depth, vertex] = stack.gain[depth, vertex] <= _room(stack, depth, width)
        if not is_last:
            _grow(nets, stack, depth, frame[CURSOR] - 1, width)
            _set_key(group, stack, depth + 1)
    stack.counters[DEPTH] = len(frames)


@kernel
def extend(nets: Nets, group: Group, stack: Stack, slots: Ints, goal: Goal) -> int:
    """Work off the frames. A frame is shared if another walk has some of its moves, or of those below it."""
    n, counters, width = len(nets.headed), stack.counters, goal.width
    if stack.frames[0, SIZE] == n:
        return FOUND
    while counters[DEPTH]:
        if counters[WORK] > goal.budget:
            return PAUSED
        depth = counters[DEPTH] - 1
        frame, gain, asleep = stack.frames[depth], stack.gain[depth], stack.asleep[depth]
        vertex, end, room = np.uint64(frame[CURSOR]), np.uint64(frame[END]), _room(stack, depth, width)
        while vertex < end and ((gain[vertex] > room) | (asleep[vertex] != 0)):
            vertex += np.uint64(1)
        counters[WORK] += 10 + np.int64(vertex) - frame[CURSOR]
        if vertex == end:
            counters[DEPTH] = depth
            if not frame[SHARED]:
                remember_failure(slots, stack.keys[depth], width)
                counters[STORED] += 1
                if depth:
                    _fall_asleep(stack, depth - 1)
            continue
        frame[CURSOR] = np.int64(vertex) + 1
        if depth == 0 and not group.leads[vertex]:
            _fall_asleep(stack, depth)
            continue
        is_hopeful = _grow(nets, stack, depth, frame[CURSOR] - 1, width)
        if stack.frames[depth + 1, SIZE] == n:
            return FOUND
        counters[NODES] += 1
        if is_hopeful:
            _set_key(group, stack, depth + 1)
            counters[WORK] += _LOOKUP_WORK
            if not has_failed(slots, stack.keys[depth + 1], width):
                _push(nets, stack, depth + 1, goal)
                continue
        _fall_asleep(stack, depth)
    return FAILED


@inline_kernel
def _fall_asleep(stack: Stack, depth: int) -> None:
    """The frame's latest move has failed; in a shared frame, perhaps only if another walk's does."""
    if not stack.frames[depth, SHARED]:
        stack.asleep[depth, stack.frames[depth, CURSOR] - 1] = 1


@inline_kernel
def _push(nets: Nets, stack: Stack, depth: int, goal: Goal) -> None:
    frame, counters = stack.frames[depth], stack.counters
    frame[FIRST], frame[END], frame[SHARED], counters[DEPTH] = 0, len(nets.headed), 0, depth + 1
    counters[LOOKS] += 1
    if counters[LOOKS] > 0:
        counters[LOOKS] -= goal.states_per_look
        vertex = _commitment(nets, stack, depth, goal.width)
        if vertex >= 0:
            frame[FIRST], frame[END] = vertex, vertex + 1
            counters[LOOKS] += goal.looks_per_commitment * goal.states_per_look
    frame[CURSOR] = frame[FIRST]
