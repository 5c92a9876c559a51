"""Moves of one vertex, to a position drawn from the Boltzmann distribution over all within reach.

The gain of a vertex falls as it travels right: by a net's weight where it passes the net's first other pin,
and, if it is a head, again where it passes the last other head. So one walk prices every position.
"""

from typing import NamedTuple, Self

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.methods.nets.improve.layout import Energy, Layout, cost, uniform
from cwbb.model.graph import Floats, Ints
from cwbb.model.nets import Nets

_NEGLIGIBLE = 7.0  # positions this many temperatures above the best are never drawn
_STEPS = 32
_BOLTZMANN = np.append(np.exp(-np.arange(_NEGLIGIBLE * _STEPS) / _STEPS), 0)


class Prices(NamedTuple):
    # By position, for the vertex that is moving:
    fall: Ints  # of its gain, as it passes the vertex there; one more entry takes the falls that never come
    new_cut: Ints  # the cut that changes then
    energy: Floats  # the change in energy if it lands there
    # By net of that vertex, the positions of the other vertices' ends:
    first: Ints
    last: Ints  # -1 if there is no other head

    @classmethod
    def blank(cls, nets: Nets) -> Self:
        fall, new_cut = np.zeros((2, nets.size + 1), np.int64)
        first, last = np.zeros((2, np.diff(nets.first).max()), np.int64)
        return cls(fall, new_cut, np.zeros(nets.size), first, last)


@kernel
def move_vertices(
    nets: Nets, layout: Layout, prices: Prices, energy: Energy, heat: float, reach: int,
    seed: Ints, record: int, budget: int,
) -> int:  # fmt: skip
    """Stops early if the width falls below the record. Returns the work."""
    peaks, work = 0, len(layout.cut) // 2
    for cut in layout.cut:
        peaks += cut >= record
    while work < budget and peaks:
        vertex = int(uniform(seed) * len(layout.order))
        source = layout.position[vertex]
        gain, pins = _mark_falls(nets, layout, prices, vertex)
        low, high, least = _price_positions(layout, prices, energy, source, gain, reach, _NEGLIGIBLE * heat)
        target = _draw_position(prices.energy, low, high, least, heat, uniform(seed))
        _update_ends(nets, layout, prices, vertex, target)
        peaks += _shift(layout, prices.new_cut, source, target, record)
        work += 150 + 2 * pins + 8 * (high - low) + 3 * abs(target - source)
    return work


@inline_kernel
def _mark_falls(nets: Nets, layout: Layout, prices: Prices, vertex: int) -> tuple[int, int]:
    """Returns the vertex's gain where it stands, and the work."""
    position, source = layout.position, layout.position[vertex]
    work = 0
    for index in range(nets.first[vertex + 1] - nets.first[vertex]):
        net = nets.net[nets.first[vertex] + index]
        first, last, start = position[layout.opener[net]], -1, nets.start[net]
        if first == source:
            first = len(position)
            for pin in nets.pin[start : nets.start[net + 1]]:
                first = min(first, position[pin] if pin != vertex else first)
            work += 8 + nets.start[net + 1] - start
        if index < nets.headed[vertex]:
            last = position[layout.closer[net]]
            if last == source:
                last = -1
                for head in nets.pin[start : start + nets.heads[net]]:
                    last = max(last, position[head] if head != vertex else last)
                work += 8 + nets.heads[net]
        prices.first[index], prices.last[index] = first, last
        prices.fall[first] += nets.weight[net]
        prices.fall[last] += nets.weight[net]
        work += 8
    return layout.cut[source + 1] - layout.cut[source], work


@inline_kernel
def _price_positions(
    layout: Layout, prices: Prices, energy: Energy, source: int, gain: int, reach: int, margin: float
) -> tuple[int, int, float]:
    """Returns the range that it priced, and the least price.

    Once the gain has the wrong sign it keeps it. The price can then fall by no more than one gap's cost.
    """
    cut, low, high, least = layout.cut, source, source, 0.0
    prices.energy[source] = price = 0.0
    ahead, behind, passed = gain, gain, cost(energy, cut[source + 1])
    while high < min(source + reach, len(cut) - 2) and (ahead > 0 or price - passed < least + margin):
        high += 1
        ahead -= prices.fall[high]
        new_cut = prices.new_cut[high] = cut[high + 1] - ahead
        price = prices.energy[high] = price + cost(energy, new_cut) - passed
        least, passed = min(least, price), cost(energy, cut[high + 1])
    price, passed = 0.0, cost(energy, cut[source])
    while low > max(source - reach, 0) and (behind < 0 or price - passed < least + margin):
        low -= 1
        behind += prices.fall[low]
        new_cut = prices.new_cut[low] = cut[low] + behind
        price = prices.energy[low] = price + cost(energy, new_cut) - passed
        least, passed = min(least, price), cost(energy, cut[low])
    return low, high, least


@inline_kernel
def _draw_position(price: Floats, low: int, high: int, least: float, heat: float, draw: float) -> int:
    total, steps = 0.0, _STEPS / heat
    for index in range(np.uint64(low), np.uint64(high + 1)):
        total += _BOLTZMANN[np.uint64(min((price[index] - least) * steps, _NEGLIGIBLE * _STEPS))]
        price[index] = total
    while low < high and price[low] <= draw * total:
        low += 1
    return low


@inline_kernel
def _update_ends(nets: Nets, layout: Layout, prices: Prices, vertex: int, target: int) -> None:
    """Before the shift. It also clears the falls."""
    gap = target + (target > layout.position[vertex])  # where the vertex lands, in the old positions
    for index in range(nets.first[vertex + 1] - nets.first[vertex]):
        net, first, last = nets.net[nets.first[vertex] + index], prices.first[index], prices.last[index]
        prices.fall[first] = prices.fall[last] = 0
        layout.opener[net] = vertex if gap <= first else layout.order[first]
        if index < nets.headed[vertex]:
            layout.closer[net] = vertex if gap > last else layout.order[last]


@inline_kernel
def _shift(layout: Layout, new_cut: Ints, source: int, target: int, record: int) -> int:
    """Returns the change in the number of gaps that reach the record."""
    vertex, step, peaks = layout.order[source], 1 if target > source else -1, 0
    for index in range(source, target, step):
        layout.order[index] = layout.order[index + step]
        layout.position[layout.order[index]] = index
        gap = max(index, index + step)
        peaks += (new_cut[index + step] >= record) - (layout.cut[gap] >= record)
        layout.cut[gap] = new_cut[index + step]
    layout.order[target], layout.position[vertex] = vertex, target
    return peaks
