"""Forgeries for the step `minorant`. See forgeries.py."""

import numpy as np
from forgery import encoded

from checking.forgeries import lowering
from checking.forgeries_nets import DEGREE, hypergraph_proof
from cwbb.checking.trusted.nets.minorant import refute_by_minorant
from cwbb.checking.trusted.nets.model import from_hyperedges
from cwbb.checking.trusted.steps import STOPPED, Step, Steps


def minorant(masses, numerator, denominator=1):
    return {"step": "minorant", "masses": masses, "numerator": numerator, "denominator": denominator}


def after_the_time_is_up():
    nets = from_hyperedges(2, np.array([0, 2]), np.arange(2), np.ones(1, np.int64))
    refute_by_minorant(nets, Step(encoded(minorant([1, 1], 1))), Steps(None, 2, np.ones(1, np.int64), 0), 0)


CLAW = 5, [([0, 1, 2], 1), ([0, 3], 1), ([0, 4], 1)]  # of width 2, and 3 as it is numbered
SEARCH = {"step": "search", "twins": [5] * 5}
HONEST_CLAW = hypergraph_proof(CLAW, 2, minorant([1] * 7, 2), DEGREE)
HEAVY_CLAW = 5, [(pins, 4) for pins, _ in CLAW[1]]

HONEST = {
    "minorant with a triangle of halves": HONEST_CLAW,
    "minorant with a pin left out": hypergraph_proof(CLAW, 2, minorant([1, 0, 1, 1, 1, 1, 1], 1), SEARCH),
    "minorant with a net left out": hypergraph_proof(CLAW, 1, minorant([9, 0, 0, 1, 1, 0, 0], 1), DEGREE),
    "minorant scaled down": hypergraph_proof(HEAVY_CLAW, 6, minorant([1] * 7, 1, 2), DEGREE),
}

FORGERIES = {
    "minorant refuted at the unscaled width": (
        "heavy enough",
        hypergraph_proof(CLAW, 3, minorant([1] * 7, 2), DEGREE),
    ),
    "minorant with a scale of nothing": (
        "numerator",
        hypergraph_proof(CLAW, 3, minorant([1] * 7, 0), DEGREE),
    ),
    "minorant with a negative mass": (
        "out of range",
        hypergraph_proof(CLAW, 3, minorant([2, 2, -1, 1, 1, 1, 1], 2), DEGREE),
    ),
    "minorant with too few masses": ("entries", hypergraph_proof(CLAW, 2, minorant([1] * 6, 2), DEGREE)),
    "minorant with too many edges": ("too many edges", lowering("nets.minorant.MOST_PAIRS", 4, HONEST_CLAW)),
    "minorant too heavy": ("too heavy", hypergraph_proof(CLAW, 2, minorant([1] * 7, 2**50), DEGREE)),
    "minorant past the time limit": (
        STOPPED,
        lowering("nets.minorant._largest_cut", None, after_the_time_is_up),
    ),
}
