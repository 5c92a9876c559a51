"""Refuting a cutwidth of a hypergraph on a graph, with a weighted clique in the place of each net."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
from scipy import sparse

from cwbb.checking.trusted.cutwidth import CUTWIDTH
from cwbb.checking.trusted.graph import MOST_WEIGHT, from_edges
from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.steps import STOPPED, Step, Steps, require

MINORANT_FIELDS = "masses numerator denominator"
MOST_MASS, MOST_PAIRS = 2**8 - 1, 2**22


def refute_by_minorant(nets: Nets, step: Step, steps: Steps, width: int) -> None:
    """Lemmas 40 and 41."""
    scale = Fraction(step.number("numerator", 1, MOST_WEIGHT), step.number("denominator", 1, MOST_WEIGHT))
    masses = step.array("masses", 0, MOST_MASS, len(nets.pin))
    listed, factors, pairs, total = masses.tolist(), [], 0, 0
    for (low, high), weight in zip(pairwise(nets.start.tolist()), nets.weight.tolist(), strict=True):
        require(not steps.stop[0], STOPPED)
        own = [mass for mass in listed[low:high] if mass]
        pairs += len(own) * (len(own) - 1) // 2
        require(pairs <= MOST_PAIRS, "its cliques have too many edges")
        largest = _largest_cut(own)
        factors.append(largest and weight * scale.numerator // (largest * scale.denominator))
        total += factors[-1] * (sum(own) ** 2 - sum(mass**2 for mass in own)) // 2
    require(total <= MOST_WEIGHT, "its cliques are too heavy")
    matrix = sparse.csr_array((masses, nets.pin, nets.start), (len(factors), nets.size), copy=True)
    matrix.eliminate_zeros()
    edges = sparse.triu(matrix.T @ (matrix * np.array(factors, np.int64)[:, None]), 1)
    graph = from_edges(nets.size, edges.row, edges.col, edges.data)
    CUTWIDTH.refute(graph, steps, min(int(scale * width), total))  # no ordering is wider than the total


def _largest_cut(masses: list[int]) -> int:
    """The most that the masses of two sides multiply to. Bit k of `sums` says that some side has k."""
    sums, half = 1, sum(masses) // 2
    for mass in masses:
        sums |= sums << mass
    lighter = (sums % (2 << half)).bit_length() - 1
    return lighter * (sum(masses) - lighter)
