"""A whole proof: an ordering of the claimed width, and a refutation of every width under the lower bound."""

import hashlib
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwbb.checking.trusted.cutwidth import CUTWIDTH
from cwbb.checking.trusted.graph import MOST_WEIGHT, Graph, from_edges
from cwbb.checking.trusted.nets.hypergraph import HYPERGRAPH_CUTWIDTH
from cwbb.checking.trusted.nets.model import from_hyperedges
from cwbb.checking.trusted.nets.pathwidth import PATHWIDTH
from cwbb.checking.trusted.steps import Ints, Rejected, Step, Steps, require

_LARGEST = 2**8192  # of a numerator or denominator
_OTHER_GRAPH = "the proof is for another graph"
_CLAIM = (
    "vertices unit_numerator unit_denominator width_numerator width_denominator lower_bound "
    "ordering fingerprint by_label objective"
)
_RULES = {"cutwidth": CUTWIDTH, "pathwidth": PATHWIDTH, "hypergraph cutwidth": HYPERGRAPH_CUTWIDTH}


class Edges(NamedTuple):
    """The user's graph or hypergraph. For pathwidth every edge weighs 1, and none is repeated.

    Edge k joins `pins[start[k]:start[k + 1]]`, at least one, and weighs `numerators[k] / denominator` >= 0.
    """

    labels: Sequence[str]
    start: Ints
    pins: Ints
    numerators: NDArray[np.object_]  # Python's integers, which cannot overflow
    denominator: int
    objective: str = "cutwidth"


def verify(edges: Edges, steps: Steps) -> tuple[Fraction, Fraction]:
    """The lower and the upper bound on the width. Raises `Rejected` at the first step that fails."""
    steps.begin()
    claim = steps.next(claim=_CLAIM)
    objective = str(claim.fields.get("objective", "cutwidth"))[:40]
    way_out = "Check it with the objective and the file of its solve"
    require(
        objective == edges.objective, f"the proof is for {objective!a}, not {edges.objective!a}. {way_out}"
    )
    unit, upper = _fraction(claim, "unit", 1), _fraction(claim, "width", 0)
    require(unit == 1 or edges.objective != "pathwidth", "pathwidth has no unit")
    lower = claim.number("lower_bound", 0, MOST_WEIGHT)
    edges, problem = _identified(edges, unit, claim)
    ordering = claim.vertices("ordering", problem.size, problem.size)
    width = _separation(problem, ordering) if edges.objective == "pathwidth" else _width(edges, ordering)
    require(width == upper, "the ordering does not have the claimed width")
    require(lower * unit <= upper, "the lower bound exceeds the width of the ordering")
    if lower:
        _RULES[edges.objective].refute(problem, steps, lower - 1)
    steps.end()
    return lower * unit, upper


def _fraction(claim: Step, name: str, least: int) -> Fraction:
    above = claim.number(f"{name}_numerator", least, _LARGEST)
    return Fraction(above, claim.number(f"{name}_denominator", 1, _LARGEST))


def _identified(edges: Edges, unit: Fraction, claim: Step) -> tuple[Edges, Any]:
    """The graph in the proof's numbering, and with its weights rounded down to whole units (Lemma 1)."""
    size, claimed = len(edges.labels), claim.number("vertices", 0, 2**31)
    require(claimed == size, f"{_OTHER_GRAPH}, of {claimed} vertices, not {size}")
    above, below = unit.denominator, edges.denominator * unit.numerator
    weights = [min(numerator * above // below, MOST_WEIGHT + 1) for numerator in edges.numerators]
    require(sum(weights) <= MOST_WEIGHT, f"{_OTHER_GRAPH}: the weights differ")
    by_label = np.zeros(size, np.int64)
    by_label[sorted(range(size), key=edges.labels.__getitem__)] = claim.vertices("by_label", size, size)
    for number in np.arange(size), by_label:
        renumbered = edges._replace(pins=number[edges.pins])
        problem, listed = _rounded(renumbered, np.array(weights, np.int64))
        digest = hashlib.sha256(np.append(size, listed).astype("<i8").tobytes()).digest()
        if list(digest) == claim.array("fingerprint", 0, 255, 32).tolist():
            return renumbered, problem
    raise Rejected(f"{_OTHER_GRAPH}: the edges or the weights differ")


def _rounded(edges: Edges, weights: Ints) -> tuple[Any, Ints]:
    """With the numbers that its fingerprint is taken of."""
    if edges.objective == "hypergraph cutwidth":
        nets = from_hyperedges(len(edges.labels), edges.start, edges.pins, weights)
        return nets, np.concatenate(([len(nets.weight)], nets.weight, nets.heads, nets.pin))
    graph = from_edges(len(edges.labels), edges.pins[::2], edges.pins[1::2], weights)
    return graph, np.column_stack((graph.tail, graph.head, graph.weight))[graph.tail < graph.head]


def _width(edges: Edges, ordering: Ints) -> Fraction:
    place, change = np.argsort(ordering)[edges.pins], np.zeros(len(ordering), object)
    np.add.at(change, np.minimum.reduceat(place, edges.start[:-1]), edges.numerators)
    np.subtract.at(change, np.maximum.reduceat(place, edges.start[:-1]), edges.numerators)
    return Fraction(np.cumsum(change).max(initial=0), edges.denominator)


def _separation(graph: Graph, ordering: Ints) -> Fraction:
    """A vertex counts from its first neighbour's place up to its own."""
    place, reached = np.argsort(ordering), np.argsort(ordering)
    np.minimum.at(reached, graph.tail, place[graph.head])
    return Fraction(int(np.cumsum(np.bincount(reached, minlength=graph.size) - 1).max(initial=0)))
