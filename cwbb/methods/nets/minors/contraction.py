"""A minor of a connected graph, given by pairs of vertices that are merged. Deleting would lose more."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cwbb.jit import allocating_kernel
from cwbb.model.evidence import ProofStep
from cwbb.model.graph import Adjacency, Ints
from cwbb.runtime.work import CALL_WORK


@dataclass(frozen=True)
class Minor:
    graph: Adjacency  # its neighbours are not sorted
    branch: Ints  # the vertex that each of the host's has become

    @classmethod
    def of(cls, host: Adjacency, pairs: Ints, position: Ints) -> Self:
        """Numbered by the last position in each branch set, which widens no ordering of the host."""
        branch = _branches(pairs, np.argsort(position, kind="stable"))
        start, neighbour = _quotient(host, branch, np.argsort(branch, kind="stable"))
        return cls(Adjacency(start, neighbour, np.ones(len(neighbour), np.int64), np.diff(start)), branch)

    @property
    def work(self) -> int:
        """Of making it."""
        return CALL_WORK + 100 * len(self.branch) + 10 * len(self.graph.neighbour)

    def step(self) -> ProofStep:
        return {"step": "minor", "branch": self.branch}

    def lifted(self, ordering: Ints, position: Ints) -> Ints:
        """Positions for the host's vertices. Those of a branch set keep their order."""
        return np.argsort(np.lexsort((position, np.argsort(ordering)[self.branch])))


@allocating_kernel
def _branches(pairs: Ints, ordering: Ints) -> Ints:
    n = len(ordering)
    leader, branch = np.empty(n, np.int64), np.empty(n, np.int64)
    for vertex in range(n):
        leader[vertex], branch[vertex] = vertex, -1
    count = n
    for index in range(len(pairs)):
        one, other = _find(leader, pairs[index, 0]), _find(leader, pairs[index, 1])
        leader[one] = other
        count -= one != other
    for index in range(n - 1, -1, -1):
        root = _find(leader, ordering[index])
        if branch[root] < 0:
            count -= 1
            branch[root] = count
        branch[ordering[index]] = branch[root]
    return branch


@allocating_kernel
def _find(leader: Ints, vertex: int) -> int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


@allocating_kernel
def _quotient(host: Adjacency, branch: Ints, by_branch: Ints) -> tuple[Ints, NDArray[np.uint32]]:
    size, count = branch[by_branch[-1]] + 1, 0
    start, met_by = np.empty(size + 1, np.int64), np.empty(size, np.int64)
    neighbour = np.empty(len(host.neighbour), np.uint32)
    for own in range(size):
        start[own], met_by[own] = 0, own
    for vertex in by_branch:
        own = branch[vertex]
        met_by[own] = own
        for arc in range(host.start[vertex], host.start[vertex + 1]):
            other = branch[host.neighbour[arc]]
            if met_by[other] != own:
                met_by[other], neighbour[count] = own, other
                count += 1
        start[own + 1] = count
    return start, neighbour[:count]
