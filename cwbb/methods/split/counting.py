"""The counting bound on a cut that halves the terminals, when some vertices are already on their sides.

A free vertex that joins a side cuts its edges to the other side. A terminal also cuts the edges to the free
terminals that find no room beside it, and is charged half of these, as their other ends may be charged too.
The charges do not depend on each other, so the cheapest way to fill both sides is found by selection.

Only cuts count in which every non-terminal has most of its weight on its own side, with ties on the right.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import inline_kernel, kernel
from cwbb.model.graph import Adjacency, Ints, Mask

LEFT, RIGHT, FREE = 0, 1, 2
DOMINATED = 2**60  # the bound where a non-terminal is on the wrong side


class Sides(NamedTuple):
    side: NDArray[np.uint8]
    terminal: Mask
    toward: Ints  # [s, v]: the weight between v and side s
    free_neighbours: Ints  # among the terminals
    lightest: Ints  # the least weight of an edge at each vertex
    room: Ints  # [s]: how many more terminals side s takes
    assigned: Ints  # [0]
    cut: Ints  # [0]: the weight between the two sides
    scratch: Ints

    @classmethod
    def all_free(cls, graph: Adjacency, terminal: Mask, count: int) -> Self:
        """The left side will take `count` of the terminals."""
        n = graph.size
        lightest = graph.degree.copy()
        np.minimum.at(lightest, graph.neighbour, graph.weight)
        return cls(
            side=np.full(n, FREE, np.uint8),
            terminal=terminal,
            toward=np.zeros((2, n), np.int64),
            free_neighbours=np.bincount(graph.neighbour[terminal[graph.tails()]], minlength=n),
            lightest=lightest,
            room=np.array([count, terminal.sum() - count]),
            assigned=np.zeros(1, np.int64),
            cut=np.zeros(1, np.int64),
            scratch=np.zeros(n, np.int64),
        )


@inline_kernel
def assign(graph: Adjacency, sides: Sides, vertex: int, side: int) -> None:
    sides.side[vertex] = side
    _count(graph, sides, vertex, side, 1)


@inline_kernel
def release(graph: Adjacency, sides: Sides, vertex: int) -> None:
    _count(graph, sides, vertex, int(sides.side[vertex]), -1)
    sides.side[vertex] = FREE


@inline_kernel
def _count(graph: Adjacency, sides: Sides, vertex: int, side: int, change: int) -> None:
    terminals = change * sides.terminal[vertex]
    sides.room[side] -= terminals
    sides.assigned[0] += change
    sides.cut[0] += change * sides.toward[1 if side == LEFT else 0, vertex]
    for edge in range(graph.start[vertex], graph.start[vertex + 1]):
        sides.toward[side, graph.neighbour[edge]] += change * graph.weight[edge]
        sides.free_neighbours[graph.neighbour[edge]] -= terminals


@inline_kernel
def may_join(graph: Adjacency, sides: Sides, vertex: int, side: int) -> bool:
    """Whether a free terminal finds room on that side, or a non-terminal could be in place there."""
    if sides.terminal[vertex]:
        return sides.room[side] > 0
    return 2 * sides.toward[1 if side == LEFT else 0, vertex] < graph.degree[vertex] + side


@kernel
def counting_bound(graph: Adjacency, sides: Sides) -> tuple[int, int]:
    """The bound, and the free vertex to branch on, which is -1 if there is none."""
    doubled = 2 * sides.cut[0]
    beside_left, beside_right = sides.room[LEFT] - 1, sides.room[RIGHT] - 1
    free, choice, top_score = 0, -1, -1
    for vertex in range(len(sides.side)):
        if sides.side[vertex] == FREE:
            to_left, to_right = sides.toward[LEFT, vertex], sides.toward[RIGHT, vertex]
            score = 2 * abs(to_left - to_right) + graph.degree[vertex] - to_left - to_right
            if sides.terminal[vertex]:
                neighbours, lightest = sides.free_neighbours[vertex], sides.lightest[vertex]
                on_left = 2 * to_right + max(neighbours - beside_left, 0) * lightest
                on_right = 2 * to_left + max(neighbours - beside_right, 0) * lightest
                doubled += on_right
                sides.scratch[free] = on_left - on_right
                free += 1
            else:
                doubled += 2 * min(to_left, to_right)
                settled = max(2 * to_left - 1, 2 * to_right) >= graph.degree[vertex]
                score = DOMINATED if settled else score // 2
            if score > top_score:
                choice, top_score = vertex, score
        elif not sides.terminal[vertex] and not may_join(graph, sides, vertex, int(sides.side[vertex])):
            return DOMINATED, -1
    doubled += _sum_of_smallest(sides.scratch, free, sides.room[LEFT])
    return (doubled + 1) // 2, choice


@inline_kernel
def _sum_of_smallest(values: Ints, length: int, count: int) -> int:
    """Quickselect on `values[:length]`, with partitions that have no branch to mispredict."""
    low, high = 0, length
    while low < count < high:
        pivot = values[(low + high) // 2]
        below = _move_to_front(values, low, high, pivot)
        if count <= below:
            high = below
        else:
            low = _move_to_front(values, below, high, pivot + 1)
    total = 0
    for index in range(count):
        total += values[index]
    return total


@inline_kernel
def _move_to_front(values: Ints, low: int, high: int, limit: int) -> int:
    """Gather the values under `limit` at the front of the range, and return where they end."""
    for index in range(low, high):
        value = values[index]
        values[index] = values[low]
        values[low] = value
        low += value < limit
    return low
