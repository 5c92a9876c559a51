"""Directed nets with whole weights. A set cuts a net if it holds a pin and lacks a head."""

from collections import Counter
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from cwbb.checking.trusted.graph import Graph
from cwbb.checking.trusted.steps import Ints


class Nets(NamedTuple):
    """Net e has the different pins `pin[start[e]:start[e + 1]]`. The first `heads[e]` are its heads."""

    size: int
    start: Ints
    pin: Ints
    heads: Ints
    weight: Ints


def from_hyperedges(size: int, start: Ints, pins: Ints, weights: Ints) -> Nets:
    """Equal ones add up, and those that cross no gap are left out. Nets and pins come sorted."""
    total, listed = Counter[tuple[int, ...]](), pins.tolist()
    for (low, high), weight in zip(pairwise(start.tolist()), weights.tolist(), strict=True):
        total[tuple(sorted(set(listed[low:high])))] += weight
    nets = sorted(net for net, weight in total.items() if weight and len(net) > 1)
    sizes, summed = np.array([(len(net), total[net]) for net in nets], np.int64).reshape(-1, 2).T.copy()
    return Nets(size, np.append(0, np.cumsum(sizes)), np.fromiter(chain(*nets), np.int64), sizes, summed)


def neighbourhoods(graph: Graph) -> Nets:
    """Those of pathwidth: each vertex is the head of one, whose other pins are its neighbours."""
    vertices, ones = np.arange(graph.size), np.ones(graph.size, np.int64)
    pin = np.insert(graph.head, graph.start[:-1], vertices)
    return Nets(graph.size, graph.start + np.arange(graph.size + 1), pin, ones, ones)
