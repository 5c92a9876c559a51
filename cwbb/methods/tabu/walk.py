"""Tabu search over the bisections (Glover, ORSA Journal on Computing 1, 1989)."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import kernel
from cwbb.model.graph import Adjacency, Ints

STEP, CUT, FINGERPRINT, SURPLUS = range(4)
_BARRED = 2**61


class Bisection(NamedTuple):
    sign: Ints  # 1 on the left, -1 on the right; they add up to the surplus, from -2 to 2
    gain: Ints  # what moving each vertex adds to the cut
    free_from: Ints  # the step at which it may move again
    counters: Ints

    @classmethod
    def random(cls, graph: Adjacency, marks: Ints, rng: np.random.Generator) -> Self:
        sign = 1 - 2 * (rng.permutation(graph.size) % 2)
        gain = sign * (graph.matrix() @ sign)
        cut = (graph.degree.sum() - gain.sum()) // 4
        return cls(sign, gain, np.zeros_like(sign), np.array([0, cut, marks @ sign, sign.sum()]))


def step_work(graph: Adjacency) -> int:
    return 20 + graph.size // 2 + len(graph.weight) // graph.size


@kernel
def walk_on(
    graph: Adjacency, state: Bisection, tenures: Ints, marks: Ints, seen: NDArray[np.bool_], most_cut: int
) -> bool:
    """Stops at a bisection within `most_cut` that it has not seen, or after a step for each tenure.

    Each step takes the best vertex from the larger side. `marks` are random, and give the fingerprints.
    """
    sign, gain, counters = state.sign, state.gain, state.counters
    for step in range(counters[STEP], len(tenures)):
        giving, least, vertex = 1 if counters[SURPLUS] + (tenures[step] & 1) > 0 else -1, _BARRED, 0
        for other in range(len(sign)):
            is_barred = (sign[other] != giving) | (state.free_from[other] > step)
            price = gain[other] + _BARRED * is_barred
            if price < least:
                least, vertex = price, other
        counters[CUT] += gain[vertex]
        counters[FINGERPRINT] -= 2 * sign[vertex] * marks[vertex]
        counters[SURPLUS] -= 2 * sign[vertex]
        counters[STEP], state.free_from[vertex] = step + 1, step + tenures[step]
        sign[vertex], gain[vertex], twice = -sign[vertex], -gain[vertex], -2 * sign[vertex]
        for edge in range(np.uint64(graph.start[vertex]), np.uint64(graph.start[vertex + 1])):
            gain[graph.neighbour[edge]] += twice * sign[graph.neighbour[edge]] * graph.weight[edge]
        if counters[CUT] <= most_cut and abs(counters[SURPLUS]) <= 1:
            slot = abs(counters[FINGERPRINT]) % len(seen)
            if not seen[slot]:
                seen[slot] = True
                return True
    return False
