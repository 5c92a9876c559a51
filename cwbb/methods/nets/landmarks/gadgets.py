"""A hypergraph as a graph with tolls, whose least costs are twice its cuts (Lemma 44 of docs/landmarks.md).

A net of two or three pins is a clique. A larger one gets an *opener* and a *closer*, which are joined to each
other and to its pins. The opener is best placed just after the first pin, and the closer before the last.
"""

import numpy as np

from cwbb.methods.landmarks.terrain import Terrain
from cwbb.model.graph import Adjacency, Ints
from cwbb.model.nets import Nets, entries, owners
from cwbb.model.widths import positions
from cwbb.presolve.twins import twin_chains

UNIT = 2  # of the terrain's weights, to one of the hypergraph's
_LARGEST_CLIQUE = 3


def terrain_size(nets: Nets) -> tuple[int, int]:
    """Its vertices, and at least its arcs."""
    is_large = nets.heads > _LARGEST_CLIQUE
    edges = np.where(is_large, 2 * nets.heads + 1, nets.heads * (nets.heads - 1) // 2)
    return nets.size + 2 * int(is_large.sum()), 2 * int(edges.sum())


class Gadgets:
    """The hypergraph's vertices keep their numbers. The openers follow, and then the closers."""

    def __init__(self, nets: Nets) -> None:
        pins, large = nets.pin.astype(np.int64), np.flatnonzero(nets.heads > _LARGEST_CLIQUE)
        self._start, listed = entries(nets.start, large)
        self._pins, owner, weight = pins[listed], owners(self._start), nets.weight[large]
        opener, closer = nets.size + np.arange(2 * len(large)).reshape(2, -1)
        edges = [(opener, closer, weight)]
        edges += [(self._pins, end[owner], weight[owner]) for end in (opener, closer)]
        for size, one, other in (2, 0, 1), (3, 0, 1), (3, 0, 2), (3, 1, 2):
            first, weights = nets.start[:-1][nets.heads == size], nets.weight[nets.heads == size]
            edges.append((pins[first + one], pins[first + other], UNIT * weights // (size - 1)))
        graph = Adjacency.from_edges(nets.size + 2 * len(large), *np.hstack(edges))
        toll = (nets.heads[large] - 1) * weight
        self.terrain, self.twins = Terrain.of(graph), twin_chains(graph)[0]
        self.terrain.toll[opener], self.terrain.toll[closer] = toll, -toll
        self.twins[nets.size :] = graph.size
        for vertex in np.flatnonzero(self.twins < graph.size).tolist():
            self.terrain.kin[vertex] = self.terrain.kin[self.twins[vertex]]

    def extended(self, ordering: Ints) -> Ints:
        """An ordering of the terrain that is as wide."""
        place, firsts = 3 * positions(ordering), self._start[:-1]
        opens, closes = (end.reduceat(place[self._pins], firsts) for end in (np.minimum, np.maximum))
        return np.argsort(np.concatenate((place, opens + 1, closes - 1)), kind="stable")
