"""Can one side's landmarks take over the others, one at a time, with every cut and passage in the width?"""

from typing import NamedTuple, Self

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.landmarks.flows import LEFT, UNLIMITED, WORK, Network, change_toll, value_without
from cwbb.model.graph import Ints

MOST_LANDMARKS = 62  # a set of them is the bits of one number
FAILED, FOUND, PAUSED = range(3)

_SPREAD = 0x1E3779B97F4A7C15


class Extension(NamedTuple):
    """A depth-first search. Entry d of each array belongs to the set with d more landmarks."""

    side: int
    awaited: Ints  # by each landmark: the set of its twins that go before it
    sets: Ints
    cursors: Ints  # one round over the landmarks for a free one, and one for the others
    flows: Ints  # and a spare one
    size: Ints  # [0]: of the stack

    @classmethod
    def blank(cls, network: Network, side: int, kin: Ints) -> Self:
        (sets, cursors), places = np.zeros((2, len(kin) + 1), np.int64), np.arange(len(kin))
        awaited = ((kin == kin[:, None]) & (side * places < side * places[:, None])) @ (1 << places)
        return cls(side, awaited, sets, cursors, network.flows(len(kin) // 2 + 3), np.zeros(1, np.int64))

    def begin(self, members: int, flow: Ints) -> None:
        self.sets[0], self.cursors[0], self.flows[0], self.size[0] = members, 0, flow, 1

    def path(self) -> list[int]:
        """The landmarks that it has added, by their places."""
        return [bit.bit_length() - 1 for bit in np.diff(self.sets[: self.size[0]]).tolist()]


def failure_table(slots: int) -> Ints:
    """Rows of a set and its cut. A new one takes the place of an old one, which costs only time."""
    return np.full((slots, 2), -1, np.int64)


@inline_kernel
def _slot(failures: Ints, members: int) -> int:
    return (members * _SPREAD + (members >> 31) * _SPREAD >> 32) & len(failures) - 1


@kernel
def has_failed(failures: Ints, members: int) -> bool:
    return failures[_slot(failures, members), 0] == members


@inline_kernel
def _remember(failures: Ints, members: int, cut: int) -> None:
    slot = _slot(failures, members)
    failures[slot, 0], failures[slot, 1] = members, cut


@kernel
def extend(
    network: Network, vertices: Ints, halves: Ints, walk: Extension, failures: Ints, most: int, budget: int
) -> int:
    """`halves` are half the landmarks' degrees. A landmark is free if it raises no cut (Lemma 27)."""
    count = len(vertices)
    while walk.size[0]:
        top = walk.size[0] - 1
        members, cursor, cut = walk.sets[top], walk.cursors[top], walk.flows[top, -1]
        if members == (1 << count) - 1:
            return FOUND
        if network.counters[WORK] > budget:
            return PAUSED
        network.counters[WORK] += 10
        if cursor >= 2 * count:
            _remember(failures, members, cut)
            walk.size[0] -= 1
            continue
        walk.cursors[top] += 1
        place = cursor % count if walk.side == LEFT else count - 1 - cursor % count
        grown, vertex, flow = members | 1 << place, vertices[place], walk.flows[top + 1]
        if grown == members or walk.awaited[place] & ~members:
            continue
        if has_failed(failures, grown):
            if failures[_slot(failures, grown), 1] <= cut:
                walk.cursors[top] = 2 * count
            continue
        change_toll(network, walk.flows[top], flow, vertex, walk.side * network.degree[vertex], most)
        if flow[-1] > most:
            _remember(failures, grown, UNLIMITED)
            continue
        if cursor < count and flow[-1] > cut:
            continue
        room = most - halves[place]
        if min(cut, flow[-1]) > room and value_without(network, flow, walk.flows[-1], vertex, room) > room:
            continue
        if flow[-1] <= cut:
            walk.cursors[top] = 2 * count
        walk.sets[top + 1], walk.cursors[top + 1] = grown, 0
        walk.size[0] += 1
    return FAILED
