"""Forgeries for the claims, degrees and searches of pathwidth and hypergraphs. See forgeries.py."""

import hashlib
import io
from collections import Counter

import networkx as nx
import numpy as np
from forgery import FIRST_LINE, claim, encoded, framed
from net_reference import plain_hyper_width, plain_separation

from checking.forgeries import lowering
from cwbb.checking.trusted.nets import search as checker
from cwbb.checking.trusted.nets.model import from_hyperedges
from cwbb.checking.trusted.steps import Steps, require
from cwbb.checking.trusted.verify import Edges, verify


def _attempt(n, nets, objective, steps):
    def attempt():
        start = np.cumsum([0, *(len(pins) for pins, _ in nets)])
        pins, weights = np.array([pin for pins, _ in nets for pin in pins]), [weight for _, weight in nets]
        edges = Edges(list(map(str, range(n))), start, pins, np.array(weights, object), 1, objective)
        file = io.BytesIO(FIRST_LINE + b"".join(framed(encoded(step)) for step in steps))
        return verify(edges, Steps(file, n, np.zeros(1, np.int64), 10**4))

    return attempt


def pathwidth_proof(G, bound, *steps, ordering=None, asked="pathwidth", **changes):
    """For a graph without weights on 0..n-1. The ordering must be at least as wide as the bound."""
    ordering = ordering or sorted(G)
    head = claim(G, bound, ordering) | {"objective": "pathwidth"}
    head |= {"width_numerator": plain_separation(G, ordering)} | changes
    return _attempt(len(G), [(edge, 1) for edge in G.edges], asked, [head, *steps])


def hypergraph_proof(hypergraph, bound, *steps, ordering=None, **changes):
    (n, nets), total = hypergraph, Counter()
    for pins, weight in nets:
        total[tuple(sorted(set(pins)))] += weight
    kept, ordering = sorted(net for net in total if len(net) > 1 and total[net]), ordering or list(range(n))
    numbers = [n, len(kept), *map(total.get, kept), *map(len, kept), *(pin for net in kept for pin in net)]
    head = claim(nx.empty_graph(n), bound, ordering) | {
        "objective": "hypergraph cutwidth",
        "width_numerator": plain_hyper_width(hypergraph, ordering),
        "fingerprint": list(hashlib.sha256(np.array(numbers, "<i8").tobytes()).digest()),
    }
    return _attempt(n, nets, "hypergraph cutwidth", [head | changes, *steps])


def search(*rows, listed=0):
    return {"step": "search", "rows": [entry for row in rows for entry in row], "listed": listed}


def false_commitment():
    """A whole proof that this spoils is hard to find. The vertex 0 frees 1, and leaves a net to 2 cut."""
    nets = from_hyperedges(4, np.array([0, 2, 4, 6]), np.array([0, 1, 0, 2, 2, 3]), np.array([1, 1, 5]))
    state = checker._at_start(nets, np.arange(4)[None])
    checker._grow(nets, state, 0, 0, 9)
    require(checker._is_commitment(nets, state, 0), "it is no commitment")


DEGREE = {"step": "degree"}
STAR, PATH, TRIANGLE = nx.star_graph(3), nx.Graph([(1, 0), (0, 2)]), nx.cycle_graph(3)
DOUBLED = claim(nx.Graph([(0, 1, {"weight": 2}), (0, 2, {"weight": 2})]), 0, range(3))["fingerprint"]
FAN = 4, [([0, 1, 2], 1), ([0, 3], 1)]  # of width 1, and 2 as it is numbered

HONEST = {
    "pathwidth by degree": pathwidth_proof(TRIANGLE, 2, DEGREE),
    "pathwidth by an edge": pathwidth_proof(PATH, 1, DEGREE),
    "pathwidth by search": pathwidth_proof(TRIANGLE, 2, search([1, 2, 0], listed=1)),
    "hypergraph by degree": hypergraph_proof(FAN, 1, DEGREE),
    "hypergraph by search": hypergraph_proof(FAN, 1, search([0, 2, 1, 3])),
}

FORGERIES = {
    "pathwidth taken for cutwidth": (
        "is for 'pathwidth'",
        pathwidth_proof(TRIANGLE, 1, DEGREE, asked="cutwidth"),
    ),
    "pathwidth in halves": ("no unit", pathwidth_proof(PATH, 0, unit_denominator=2, fingerprint=DOUBLED)),
    "pathwidth by the greatest degree": ("too few neighbours", pathwidth_proof(STAR, 2, DEGREE)),
    "pathwidth by a missing edge": (
        "too few neighbours",
        pathwidth_proof(PATH, 1, {"step": "part", "vertices": [1, 2], "paths": [], "lengths": []}, DEGREE),
    ),
    "hypergraph by a whole degree": ("heavy enough", hypergraph_proof(FAN, 2, DEGREE)),
    "hypergraph without vertices": (
        "vertices are missing",
        hypergraph_proof(FAN, 2, {"step": "part", "vertices": [], "paths": [], "lengths": []}, search()),
    ),
    "nets with a narrower ordering": ("within the width", pathwidth_proof(PATH, 2, search())),
    "nets with a move that is no commitment": ("no commitment", false_commitment),
    "nets too many to search": (
        "too large",
        lowering("nets.search.MOST_VERTICES", 2, pathwidth_proof(TRIANGLE, 2, search())),
    ),
    "nets with half a row": ("not whole", pathwidth_proof(TRIANGLE, 2, search([0, 1]))),
    "nets with too many rows": (
        "too many rows",
        lowering("nets.group.MOST_ROW_WORK", 8, pathwidth_proof(TRIANGLE, 2, search([1, 2, 0]))),
    ),
    "nets with a row that merges": (
        "no permutation",
        hypergraph_proof((4, [([0, 1], 1)]), 1, search([0, 1, 2, 2])),
    ),
    "nets with a false symmetry": ("keep the nets", pathwidth_proof(PATH, 2, search([1, 2, 0]))),
}
