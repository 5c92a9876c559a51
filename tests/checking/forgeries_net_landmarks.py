"""Forgeries for landmarks in hypergraphs. See forgeries.py."""

from checking.forgeries import lowering
from checking.forgeries_nets import FAN, hypergraph_proof


def by_landmarks(hypergraph, bound, vertices, twins=None):
    """`twins` maps vertices to lower ones."""
    n, nets = hypergraph
    size = n + 2 * sum(len(pins) > 3 for pins, _ in nets)
    lower = [(twins or {}).get(vertex, size) for vertex in range(size)]
    return hypergraph_proof(
        hypergraph, bound, {"step": "landmarks", "vertices": list(vertices), "twins": lower}
    )


# Two large nets that share a vertex, which is the only one that can stand between them. Its width is 1.
BOW = 7, [([0, 2, 4, 6], 1), ([1, 3, 5, 6], 1)]
PAIR = 5, [([0, 1, 2, 3], 1), ([0, 1, 4], 1)]
THREE_LEAVES = 10, [([0, first, first + 1, first + 2], 1) for first in (1, 4, 7)]
HEAVY = 9, [(range(9), 2**46)]

HONEST = {
    "landmarks with a cut of nets": by_landmarks(PAIR, 2, [0, 1]),
    "landmarks that are twins": by_landmarks(PAIR, 2, range(4), {1: 0, 3: 2}),
    "landmark with a passage through nets": by_landmarks(THREE_LEAVES, 2, [0]),
}

FORGERIES = {
    "landmarks whose small nets fit": ("have an order", by_landmarks(FAN, 2, range(4))),
    "landmarks whose large nets fit": ("have an order", by_landmarks(BOW, 2, range(7), {2: 0, 3: 1})),
    "landmarks of different nets as twins": (
        "no twins",
        by_landmarks(BOW, 2, range(7), {vertex + 1: vertex for vertex in range(6)}),
    ),
    "landmark that is a net's opener": ("out of range", by_landmarks(BOW, 1, [7, 6])),
    "landmarks among many pins": (
        "too large",
        lowering("nets.net_landmarks.MOST_ENTRIES", 4, by_landmarks(FAN, 1, [0])),
    ),
    "landmarks in heavy nets": ("too heavy", by_landmarks(HEAVY, 1, [0])),
}
