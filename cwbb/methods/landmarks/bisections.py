"""The halvings of the landmarks that a cut within the width can make, one after another."""

from typing import NamedTuple, Self

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.landmarks import parameters
from cwbb.methods.landmarks.flows import LEFT, RIGHT, SCALE, WORK, Network, change_toll, value_with_tolls
from cwbb.model.graph import Ints

EXHAUSTED, AT_LEAF, PAUSED = range(3)


class Halving(NamedTuple):
    """A depth-first search. Entry d of each array belongs to depth d."""

    vertices: Ints
    likely: Ints  # the side to try first
    twin_above: Ints  # its depth, or -1. Of twins, those on the first vertex's side come first (Lemma 45)
    left_count: int
    sides: Ints
    tried: Ints
    lefts: Ints  # above this depth
    flows: Ints  # with the vertices above this depth on their sides; and a spare one
    depth: Ints  # [0]
    toll: float
    toll_depth: int

    @classmethod
    def of(cls, network: Network, vertices: Ints, places: Ints, kin: Ints) -> Self:
        """`places` are those in a likely order. The first vertex stays in its half, which is the larger."""
        left_count = (len(vertices) + int(places[0] < len(vertices) // 2)) // 2
        likely = np.where(places < left_count, LEFT, RIGHT)
        twin_above = np.where(np.tril(kin == kin[:, None], -1), np.arange(len(kin)), -1).max(axis=1)
        sides, tried, lefts = np.zeros((3, len(vertices) + 1), np.int64)
        flows, depth = network.flows(len(vertices) + 2), np.zeros(1, np.int64)
        return cls(
            vertices,
            likely,
            twin_above,
            left_count,
            sides,
            tried,
            lefts,
            flows,
            depth,
            parameters.TOLL,
            parameters.TOLL_DEPTH,
        )

    @property
    def leaf_flow(self) -> Ints:
        return self.flows[-2]


@kernel
def next_halving(network: Network, tree: Halving, most: int, budget: int) -> int:
    """Go on to the next one with a cut of at most `most`."""
    count = len(tree.vertices)
    while tree.depth[0] >= 0:
        if network.counters[WORK] > budget:
            return PAUSED
        depth = tree.depth[0]
        if tree.tried[depth] == (2 if depth else 1):
            tree.depth[0] -= 1
            continue
        side = tree.sides[depth] = -tree.likely[depth] if tree.tried[depth] else tree.likely[depth]
        tree.tried[depth] += 1
        lefts = tree.lefts[depth + 1] = tree.lefts[depth] + (side == LEFT)
        left_room, right_room = tree.left_count - lefts, count - tree.left_count - (depth + 1 - lefts)
        twin = tree.twin_above[depth]
        if min(left_room, right_room) < 0 or (twin >= 0 and tree.sides[twin] != side == tree.likely[0]):
            continue
        vertex, flow = tree.vertices[depth], tree.flows[depth + 1]
        change_toll(network, tree.flows[depth], flow, vertex, side * network.degree[vertex], most)
        if flow[-1] > most or _filling_is_too_dear(network, tree, depth + 1, left_room, right_room, most):
            continue
        if depth + 1 == count:
            return AT_LEAF
        tree.depth[0], tree.tried[depth + 1] = depth + 1, 0
    return EXHAUSTED


@inline_kernel
def _filling_is_too_dear(
    network: Network, tree: Halving, depth: int, left_room: int, right_room: int, most: int
) -> bool:
    """A toll draws the open landmarks to the emptier side. The other side's room pays it (Lemma 28)."""
    flow, side = tree.flows[depth], LEFT if left_room >= right_room else RIGHT
    if left_room + right_room < tree.toll_depth:
        return False
    toll = int(tree.toll * (most - flow[-1] + SCALE) / max(left_room, right_room)) + 1
    limit, unsent = most + toll * min(left_room, right_room), 0
    for vertex in tree.vertices[:depth]:
        unsent += max(-side * flow[len(network.head) + vertex], 0)
    if flow[-1] + unsent <= limit:  # the other side could not take enough
        return False
    return value_with_tolls(network, flow, tree.flows[-1], tree.vertices[depth:], side * toll, limit) > limit
