"""Least cuts with tolls, by maximum flows (Lemma 28). A flow is never changed once it is made."""

from typing import NamedTuple

import numpy as np

from cwbb.checking.trusted.graph import Graph, from_edges
from cwbb.checking.trusted.steps import Ints
from cwbb.jit import kernel

_ROOT, _UNSEEN = -1, -2  # in the place of the entry by which a vertex was reached
_MOST_NEIGHBOURS = 32  # of a vertex that is merged, which keeps the time for that linear


class Flow(NamedTuple):
    carried: Ints  # along each entry of the graph
    excess: Ints  # each vertex's toll, less what it sends
    toll: Ints
    value: int


class Cuts:
    """Each answer is exact if the flow before was, unless it passes `limit`; and is never too large."""

    def __init__(self, graph: Graph) -> None:
        self._arrays = graph, np.argsort(graph.head, kind="stable"), np.zeros((2, graph.size), np.int64)

    def starting(self, toll: Ints) -> Flow:
        carried, excess = np.zeros_like(self._arrays[0].weight), toll.copy()
        value = _augment(*self._arrays, carried, excess, toll, -1, 1, -1, 2**62)
        return Flow(carried, excess, toll, int(value))

    def with_toll(self, flow: Flow, vertex: int, amount: int, limit: int) -> Flow:
        carried, excess, toll = flow.carried.copy(), flow.excess.copy(), flow.toll.copy()
        rise, toll[vertex] = amount - int(toll[vertex]), amount
        excess[vertex] += rise
        value = _augment(*self._arrays, carried, excess, toll, vertex, -1 if rise < 0 else 1, -1, limit)
        return Flow(carried, excess, toll, int(value))

    def charging(self, flow: Flow, vertices: list[int], amount: int, limit: int) -> int:
        """The value once these vertices have that much more toll."""
        excess, toll = flow.excess.copy(), flow.toll.copy()
        excess[vertices] += amount
        toll[vertices] += amount
        return _augment(*self._arrays, flow.carried.copy(), excess, toll, -1, 1, -1, limit)

    def without(self, flow: Flow, vertex: int, limit: int) -> int:
        """The value once the vertex is deleted."""
        graph, excess, toll = self._arrays[0], flow.excess.copy(), flow.toll.copy()
        entries = slice(graph.start[vertex], graph.start[vertex + 1])
        excess[graph.head[entries]] -= flow.carried[entries]
        excess[vertex] = toll[vertex] = 0
        return _augment(*self._arrays, flow.carried.copy(), excess, toll, -1, 1, vertex, limit)


@kernel
def _augment(
    graph: Graph,
    mate: Ints,
    scratch: Ints,
    carried: Ints,
    excess: Ints,
    toll: Ints,
    only: int,
    sign: int,
    absent: int,
    limit: int,
) -> int:
    """Returns the value. Paths start, or with the sign -1 end, at the vertex `only`, or at any for -1."""
    queue, via, moved, value = scratch[0], scratch[1], True, 0
    for vertex in range(len(toll)):
        value += max(toll[vertex], 0) - max(excess[vertex], 0)
    while moved and value <= limit:
        index, size, unsent, moved = 0, 0, 0, False
        for vertex in range(len(toll)):
            via[vertex] = _ROOT if vertex == absent else _UNSEEN
        for root in range(max(only, 0), len(toll) if only < 0 else only + 1):
            if sign * excess[root] > 0:
                queue[size], via[root], size, unsent = root, _ROOT, size + 1, unsent + sign * excess[root]
        while index < size and unsent and value <= limit:
            end = root = queue[index]
            index, amount = index + 1, -sign * excess[end]
            while amount > 0 and via[root] != _ROOT:
                amount = min(amount, graph.weight[via[root]] - sign * carried[via[root]])
                root = graph.tail[via[root]]
            amount, vertex = min(amount, sign * excess[root]), end
            if amount > 0:
                while vertex != root:
                    carried[via[vertex]] += sign * amount
                    carried[mate[via[vertex]]] -= sign * amount
                    vertex = graph.tail[via[vertex]]
                excess[root], excess[end] = excess[root] - sign * amount, excess[end] + sign * amount
                unsent, value, moved = unsent - amount, value + amount, True
                if excess[end]:  # the path is full, and so of no use to the vertices behind it
                    continue
            for entry in range(np.uint64(graph.start[end]), np.uint64(graph.start[end + 1])):
                head = np.uint64(graph.head[entry])
                if via[head] == _UNSEEN and sign * carried[entry] < graph.weight[entry]:
                    queue[size], via[head], size = head, entry, size + 1
    return value


def contracted(graph: Graph, kept: list[int]) -> tuple[Graph, list[int]]:
    """A graph with no larger cuts between the kept vertices (Lemma 29), and their numbers in it."""
    around: dict[int, dict[int, int]] = {vertex: {} for vertex in range(graph.size)}
    for tail, head, weight in zip(
        graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True
    ):
        around[tail][head] = weight
    waiting, stays = list(around), set(kept)
    while waiting:
        edges = around.get(vertex := waiting.pop())
        if edges and len(edges) <= _MOST_NEIGHBOURS and vertex not in stays:
            host = max(edges, key=lambda other: (edges[other], other not in stays))
            if 2 * edges[host] >= sum(edges.values()) and (len(edges) < 3 or host not in stays):
                for other, weight in around.pop(vertex).items():
                    del around[other][vertex]
                    waiting.append(other)
                    if other != host:
                        around[other][host] = around[host][other] = around[host].get(other, 0) + weight
    number = {vertex: place for place, vertex in enumerate(around)}
    rows = [(number[v], number[w], weight) for v in around for w, weight in around[v].items() if v < w]
    return from_edges(len(number), *np.array(rows, np.int64).reshape(-1, 3).T), [number[v] for v in kept]
