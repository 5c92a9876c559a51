"""Forgeries for landmarks in hypergraphs. See forgeries.py."""

from checking.forgeries import lowering
from checking.forgeries_landmarks import landmarks
from checking.forgeries_nets import FAN, hypergraph_proof

# Two large nets that share a vertex, which is the only one that can stand between them. Its width is 1.
BOW = 7, [([0, 2, 4, 6], 1), ([1, 3, 5, 6], 1)]
THREE_LEAVES = 10, [([0, first, first + 1, first + 2], 1) for first in (1, 4, 7)]
HEAVY = 9, [(range(9), 2**46)]

HONEST = {
    "landmarks with a cut of nets": hypergraph_proof(
        (5, [([0, 1, 2, 3], 1), ([0, 1, 4], 1)]), 2, landmarks(0, 1)
    ),
    "landmark with a passage through nets": hypergraph_proof(THREE_LEAVES, 2, landmarks(0)),
}

FORGERIES = {
    "landmarks whose small nets fit": ("have an order", hypergraph_proof(FAN, 2, landmarks(*range(4)))),
    "landmarks whose large nets fit": ("have an order", hypergraph_proof(BOW, 2, landmarks(*range(7)))),
    "landmark that is no vertex but a net's opener": (
        "out of range",
        hypergraph_proof(BOW, 1, landmarks(7, 6)),
    ),
    "landmarks among many pins": (
        "too large",
        lowering("nets.net_landmarks.MOST_ENTRIES", 4, hypergraph_proof(FAN, 1, landmarks(0))),
    ),
    "landmarks in heavy nets": ("too heavy", hypergraph_proof(HEAVY, 1, landmarks(0))),
}
