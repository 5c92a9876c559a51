"""Contraction degeneracy: a graph is as wide as the least degree of any of its minors.

The vertex of least degree joins the neighbour with which it shares the fewest, as in Bodlaender, Koster and
Wolle, *Contraction and treewidth lower bounds* (2006).
"""

import heapq
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from cwbb.methods.nets.minors import parameters
from cwbb.model.graph import Adjacency, Ints


class Contractions(NamedTuple):
    pairs: Ints  # a row each; a vertex stands for all that have joined it
    edges: Ints  # that are left after none, one, ... of them
    degree: int  # the highest least degree
    densest: int  # the number of contractions that reaches it


def contract_by_degree(graph: Adjacency) -> Generator[int, None, Contractions]:
    """Down to one vertex, for a connected graph. Yields its work."""
    near: list[set[int]] = []
    for vertex in range(graph.size):
        near.append(set(graph.neighbour[graph.start[vertex] : graph.start[vertex + 1]].tolist()))
        yield 1500 + 60 * len(near[-1])
    waiting = [(len(others), vertex) for vertex, others in enumerate(near)]
    heapq.heapify(waiting)
    pairs: list[tuple[int, int]] = []
    edges, best, densest = [len(graph.neighbour) // 2], 0, 0
    while edges[-1]:
        degree, vertex = heapq.heappop(waiting)
        own = near[vertex]
        if degree != len(own):
            if own:
                heapq.heappush(waiting, (len(own), vertex))
            yield 1500
            continue
        if degree > best:
            best, densest = degree, len(pairs)
        partners = sorted(own, key=lambda other: len(near[other]))[: parameters.PARTNERS_COMPARED]
        partner = min(partners, key=lambda other: len(own & near[other]))
        near[vertex], lost = set(), own & near[partner] | {partner}
        for other in own:
            near[other].remove(vertex)
            if other not in lost:
                near[other].add(partner)
                near[partner].add(other)
        for other in lost:  # a degree that has risen is put right when its turn comes
            heapq.heappush(waiting, (len(near[other]), other))
        pairs.append((vertex, partner))
        edges.append(edges[-1] - len(lost))
        yield 8000 + degree * (500 + 30 * len(partners))
    return Contractions(np.array(pairs, np.int64).reshape(-1, 2), np.array(edges), best, densest)
