"""A graph in the place of a hypergraph (Lemmas 40 and 41 of docs/minorants.md).

Each pin has a mass, and two pins of a net are joined in proportion to the product of their masses. A cut then
takes the product of the masses on its two sides, so the largest cut of the clique is easy to find.
"""

import math
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cwbb.jit import kernel
from cwbb.methods.nets.minorant import parameters
from cwbb.methods.nets.minorant.rounding import RoundedLedger
from cwbb.model.evidence import ProofStep, Scribe, induced
from cwbb.model.graph import MAX_TOTAL_WEIGHT, Adjacency, Ints, induced_graph
from cwbb.model.nets import Nets
from cwbb.presolve.paths import places_among
from cwbb.runtime.work import CALL_WORK


@dataclass(frozen=True)
class Minorant:
    """No cut of the graph exceeds `scale` times the same cut of the hypergraph."""

    graph: Adjacency  # the heaviest component of the cliques, as the methods for graphs need a connected one
    vertices: Ints  # of the hypergraph, rising, that the graph has
    others: Ints
    masses: Ints
    scale: Fraction

    @classmethod
    def of(cls, nets: Nets, masses: Ints) -> Self:
        """At least two pins of each net have mass."""
        largest = _largest_cuts(nets.start, masses)
        scale = _scale(nets, masses, largest)
        factors = nets.weight * scale.numerator // scale.denominator // largest
        arrays = masses, nets.pin.astype(np.int64), nets.start
        matrix = sparse.csr_array(arrays, shape=(len(factors), nets.size), copy=True)
        matrix.eliminate_zeros()
        edges = sparse.triu(matrix.T @ (matrix * factors[:, None]), 1)
        graph = Adjacency.from_edges(nets.size, edges.row, edges.col, edges.data)
        count, component = csgraph.connected_components(graph.matrix(), directed=False)
        is_kept = component == np.bincount(component, graph.degree).argmax()
        vertices, others = np.flatnonzero(is_kept), np.flatnonzero(~is_kept)
        return cls(induced_graph(graph, vertices) if count > 1 else graph, vertices, others, masses, scale)

    @property
    def work(self) -> int:
        """Of building it."""
        return 40 * CALL_WORK + 150 * (len(self.masses) + len(self.graph.weight))

    def reduce(self, ordering: Ints) -> Ints:
        return places_among(self.vertices, ordering)

    def restore(self, ordering: Ints) -> Ints:
        return np.append(self.vertices[ordering], self.others)

    def step(self) -> ProofStep:
        numerator, denominator = self.scale.as_integer_ratio()
        return {"step": "minorant", "masses": self.masses, "numerator": numerator, "denominator": denominator}

    def scribe(self, outer: Scribe | None) -> Scribe | None:
        """It takes the evidence for bounds on the graph."""
        if outer is None:
            return None
        rounded = replace(outer, ledger=RoundedLedger(outer.ledger, self.scale))
        return rounded.within(uuid.uuid4().hex, self.step(), induced(self.vertices))


def call_clique_kernels() -> Iterator[None]:
    _largest_cuts(np.array([0, 2]), np.ones(2, np.int64))
    yield


def _scale(nets: Nets, masses: Ints, largest: Ints) -> Fraction:
    """The least at which no edge is rounded, if that is small and keeps the total weight in range."""
    common = np.gcd(nets.weight, largest)
    exact = math.lcm(*np.unique(largest // common).tolist())
    scale = Fraction(exact, int(np.gcd.reduce(nets.weight // common)))
    sums, squares = np.add.reduceat([masses, masses**2], nets.start[:-1], axis=1)
    room = MAX_TOTAL_WEIGHT / float(nets.weight @ ((sums**2 - squares) / 2 / largest))
    if exact <= parameters.LARGEST_SCALE and scale <= room and exact * int(nets.weight.max()) < 2**63:
        return scale
    return min(Fraction(2) ** math.floor(math.log2(room)), Fraction(parameters.LARGEST_SCALE))


def _largest_cuts(start: Ints, masses: Ints) -> Ints:
    """For each net, the most that the masses of two sides multiply to."""
    totals = np.add.reduceat(masses, start[:-1])
    lighter = totals // 2
    _lower_to_sums(start, masses, lighter, np.zeros(lighter.max() + 1, np.int64))
    return lighter * (totals - lighter)


@kernel
def _lower_to_sums(start: Ints, masses: Ints, limit: Ints, is_sum: Ints) -> None:
    """Lower each net's limit to the nearest sum of some of its masses."""
    for net in range(len(limit)):
        for side in range(limit[net] + 1):
            is_sum[side] = side == 0
        for pin in range(start[net], start[net + 1]):
            for side in range(limit[net], masses[pin] - 1, -1):
                is_sum[side] |= is_sum[side - masses[pin]]
        while not is_sum[limit[net]]:
            limit[net] -= 1
