"""The path decomposition of an ordering.

The bag of a vertex holds it, and the later vertices that have a neighbour among it and the earlier ones. So a
vertex is in the bags from its first neighbour's up to its own, and the largest bag has one vertex more than
the ordering's vertex separation.
"""

from collections.abc import Iterator

import numpy as np

from cwbb.errors import InputError
from cwbb.model.graph import Adjacency, Ints
from cwbb.model.widths import positions

# Of vertices in bags, over all bags. Each takes some 50 bytes as a member of a set.
MOST_ENTRIES = 5 * 10**7


class Bags:
    """From left to right, without those that are part of another. The empty graph has one empty bag.

    No bag is part of a later one, as those lack its own vertex. It is part of an earlier one exactly if no
    vertex enters with it.
    """

    def __init__(self, graph: Adjacency, ordering: Ints) -> None:
        self._ordering, place = ordering, positions(ordering)
        self._enters = place.copy()
        np.minimum.at(self._enters, graph.tails(), place[graph.neighbour])
        entering = np.bincount(self._enters, minlength=graph.size)
        self.sizes = (np.cumsum(entering) - np.arange(graph.size))[entering > 0].tolist() or [0]
        if (entries := sum(self.sizes)) > MOST_ENTRIES:
            raise InputError(
                f"the bags of this path decomposition hold {entries:,} vertices in all, and the limit is "
                f"{MOST_ENTRIES:,}. Give a narrower ordering, or use the ordering itself."
            )

    def __iter__(self) -> Iterator[frozenset[int]]:
        entering: list[list[int]] = [[] for _ in self._ordering]
        for vertex, place in enumerate(self._enters.tolist()):
            entering[place].append(vertex)
        bag: set[int] = set()
        for leaving, new in zip(self._ordering.tolist(), entering, strict=True):
            if new:
                bag.update(new)
                yield frozenset(bag)
            bag.remove(leaving)
        if not entering:
            yield frozenset()
