"""A greedy ordering that follows a guide: next comes a free vertex, or that of least gain plus delay."""

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.improve.layout import opening_gains
from cwbb.model.graph import Floats, Ints
from cwbb.model.nets import Nets
from cwbb.runtime.work import CALL_WORK


def guided_sweep(nets: Nets, delay: Floats) -> Ints:
    n, gain = nets.size, opening_gains(nets)
    ordering, winner = np.empty(n, np.int64), np.arange(-n, n).clip(0)
    _sweep(nets, delay, gain, gain + delay, winner, np.zeros_like(nets.heads), nets.heads.copy(), ordering)
    return ordering


def sweep_work(nets: Nets) -> int:
    return 2 * CALL_WORK + 300 * nets.size + 25 * len(nets.pin)


@kernel
def _sweep(
    nets: Nets, delay: Floats, gain: Ints, key: Floats, winner: Ints, opened: Ints, unplaced: Ints,
    ordering: Ints,
) -> None:  # fmt: skip
    """`winner` is a tournament tree over the keys, with the least at index 1. `unplaced` counts heads."""
    n = len(ordering)
    for match in range(n - 1, 0, -1):
        _play(key, winner, match)
    for index in range(n):
        vertex = ordering[index] = winner[1]
        key[vertex], match = np.inf, n + vertex
        while match > 1:
            match //= 2
            _play(key, winner, match)
        for entry in range(nets.first[vertex], nets.first[vertex + 1]):
            net, is_head = nets.net[entry], entry < nets.first[vertex] + nets.headed[vertex]
            unplaced[net] -= is_head
            opens, leaves_one = not opened[net], is_head and unplaced[net] == 1
            opened[net], start = 1, nets.start[net]
            for rank in range(nets.start[net + 1] - start if opens else nets.heads[net] * leaves_one):
                pin = nets.pin[start + rank]
                if key[pin] < np.inf:
                    gain[pin] -= nets.weight[net] * (opens + (leaves_one and rank < nets.heads[net]))
                    key[pin], match = gain[pin] + delay[pin] if gain[pin] > 0 else -np.inf, (n + pin) // 2
                    while match and key[pin] <= key[winner[match]]:
                        winner[match], match = pin, match // 2


@inline_kernel
def _play(key: Floats, winner: Ints, match: int) -> None:
    winner[match] = winner[2 * match + (key[winner[2 * match + 1]] < key[winner[2 * match]])]
