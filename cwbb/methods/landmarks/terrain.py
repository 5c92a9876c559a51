"""What landmarks are chosen in: a graph, some of whose vertices may have a standing toll.

The *cost* of a left side is its cut less its tolls. The tolls add up to 0, and no cost is negative. A graph
has no tolls, and a hypergraph has two such vertices for each large net. They are never landmarks.
"""

from dataclasses import dataclass

import numpy as np

from cwbb.methods.landmarks.contraction import contracted
from cwbb.methods.landmarks.flows import SCALE, UNLIMITED, Network, value_with_tolls
from cwbb.model.graph import Adjacency, Ints, merged
from cwbb.model.widths import cut_profile


@dataclass(frozen=True)
class Terrain:
    graph: Adjacency
    toll: Ints
    kin: Ints  # vertices with equal numbers here are twins

    @classmethod
    def of(cls, graph: Adjacency) -> "Terrain":
        """Without tolls, and with no twins known."""
        return cls(graph, np.zeros(graph.size, np.int64), np.arange(graph.size))

    def profile(self, ordering: Ints) -> Ints:
        costs = cut_profile(self.graph, ordering)
        costs[1:] -= np.cumsum(self.toll[ordering])
        return costs

    def network(self) -> tuple[Network, Ints]:
        """With the flow that all others start from. It has sent on the standing tolls, and its value is 0."""
        network = Network.of(self.graph)
        empty = network.flows()
        if self.toll.any():
            network.degree[:] += SCALE * abs(self.toll)  # so that it still forces a side
            empty[len(network.head) :][: len(self.toll)] = SCALE * self.toll
            value_with_tolls(network, empty, empty, np.zeros(0, np.int64), 0, UNLIMITED)
            empty[-1] = 0
        return network, empty

    def merged(self, number: Ints, size: int) -> "Terrain":
        smaller = Terrain.of(merged(self.graph, number, size))
        np.add.at(smaller.toll, number, self.toll)
        return smaller

    def contracted(self, landmarks: Ints) -> tuple["Terrain", Ints]:
        """A smaller one with the same least costs between the landmarks, and their numbers in it."""
        tolled = np.flatnonzero(self.toll)
        graph, numbers = contracted(self.graph, np.append(landmarks, tolled))
        smaller = Terrain.of(graph)
        smaller.toll[numbers[len(landmarks) :]] = self.toll[tolled]
        return smaller, numbers[: len(landmarks)]
