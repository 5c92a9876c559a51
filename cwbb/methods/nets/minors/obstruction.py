"""The hunt for a small minor that has no ordering within a width.

It contracts edges for as long as a probe finds no such ordering. Where one turns up after all, it undoes
contractions and repairs the ordering, until the repair fails. Tamaki does the like for treewidth, in *A
contraction-recursive algorithm for treewidth* (2023). Nothing here proves anything.
"""

from collections.abc import Generator

import numpy as np

from cwbb.methods.nets.minors import parameters
from cwbb.methods.nets.minors.contraction import Minor
from cwbb.methods.nets.minors.probe import Probe
from cwbb.model.graph import Adjacency, Ints
from cwbb.runtime.work import CALL_WORK


class Obstruction:
    """Each job yields its work."""

    def __init__(self, host: Adjacency, pairs: Ints, memory: int, rng: np.random.Generator) -> None:
        self.host, self.pairs, self._probe, self._rng = host, pairs, Probe(memory, rng), rng
        self.position = np.arange(host.size)  # of the host's vertices, by the latest ordering that was found
        self.width, self.effort = 0, float(parameters.FIRST_EFFORT)
        self._needed = pairs[:0]  # merging one of these pairs made the minor narrow enough
        self._batch = 1  # the pairs to merge at once

    def minor(self) -> Minor:
        return Minor.of(self.host, self.pairs, self.position)

    def aim_at(self, width: int) -> None:
        self.width, self._needed = width, self.pairs[:0]

    def fits(self, pairs: Ints, budget: int = 0) -> Generator[int, None, bool]:
        """Whether a probe orders that minor within the width: near the latest ordering, or freely."""
        for pull, is_reversed in (parameters.PULL, False), (parameters.PULL, True), (0, False):
            position = self._reversed(pairs) if is_reversed else self.position
            minor = Minor.of(self.host, pairs, position)
            if minor.graph.size <= self.width + 1:
                return True
            yield minor.work + len(self.host.neighbour) * 4
            own = max(budget, int(self.effort * minor.graph.size)) // (2 if pull else 1)
            ordering = yield from self._probe.ordering(minor.graph, self.width, own, pull)
            if ordering is not None:
                self.position = minor.lifted(ordering, position)
                return True
        return False

    def _reversed(self, pairs: Ints) -> Ints:
        """The path decomposition read backwards: what was covered last is placed first."""
        minor = Minor.of(self.host, pairs, self.position)
        graph, own = minor.graph, np.arange(minor.graph.size)
        covered = np.minimum(np.minimum.reduceat(graph.neighbour, graph.start[:-1]), own)
        return minor.lifted(np.argsort(covered, kind="stable")[::-1], -self.position)

    def uncontract(self) -> Generator[int, None, Ints | None]:
        """From a minor that fits to one that seems not to. Returns the pairs undone before the last one.

        None if the host itself fits.
        """
        pairs, kept, count = self.pairs, len(self.pairs), 1
        while kept:
            count = min(count, kept)
            if (yield from self.fits(pairs[: kept - count])):
                kept, count = kept - count, count + 1 + count // 2
            elif count > 1:
                count = max(count // 3, 1)
            else:
                self.pairs, self._needed = pairs[: kept - 1], np.vstack((self._needed, pairs[kept - 1]))
                return pairs[kept:]
        self.pairs = pairs[:0]
        return None

    def contract(self, candidates: Ints) -> Generator[int, None, None]:
        """Merge those of the pairs with which the minor still seems too wide, many at a time if it can."""
        count = self._batch
        while len(candidates):
            batch = candidates[:count]
            pairs = np.vstack((self.pairs, batch))
            if not (yield from self.fits(pairs)):
                self.pairs, candidates, count = pairs, candidates[count:], min(2 * count, self.host.size)
            elif len(batch) > 1:
                count = len(batch) // 2
            else:
                self._needed, candidates, count = np.vstack((self._needed, batch)), candidates[1:], 1
        self._batch = count

    def candidates(self) -> Generator[int, None, Ints]:
        """Disjoint edges that are not known to be needed: at low degrees, and in few triangles."""
        minor, tails, heads = self.minor(), self.host.tails(), self.host.neighbour.astype(np.int64)
        branch, degree, size = minor.branch, minor.graph.degree, minor.graph.size
        is_open = np.triu(np.ones((size, size), bool), 1)
        one, other = branch[self._needed].T
        is_open[one, other] = is_open[other, one] = False
        arcs = np.flatnonzero(is_open[branch[tails], branch[heads]])
        arcs = arcs[np.unique(branch[tails[arcs]] * size + branch[heads[arcs]], return_index=True)[1]]
        one, other, matrix = branch[tails[arcs]], branch[heads[arcs]], minor.graph.matrix()
        common = (matrix @ matrix).toarray()[one, other]
        low, high = np.minimum(degree[one], degree[other]), np.maximum(degree[one], degree[other])
        cost = low + common + high / size + self._rng.random(len(arcs)) / size
        chosen, taken = list[int](), set[int]()
        for index in np.argsort(cost)[:size].tolist():
            if taken.isdisjoint(ends := (one[index], other[index])) and len(chosen) <= size // 8:
                taken.update(ends)
                chosen.append(arcs[index])
        yield 10 * CALL_WORK + 3 * int(degree @ degree) + 5 * size**2 + 50 * len(tails)
        return np.column_stack((tails[chosen], heads[chosen]))
