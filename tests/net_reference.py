"""Plain, slow answers for pathwidth and hypergraphs, which share no code with cwbb.

A hypergraph is here `(n, [(pins, weight), ...])`, on the vertices 0..n-1.
"""

import random

import numpy as np
from reference import WEIGHT_RANGES, adjacency, completions

from cwbb.model.instance import Instance
from cwbb.model.nets import Nets, starts
from cwbb.model.problem import HypergraphCutwidth, Pathwidth


def random_hypergraph(seed, least=0, most=11, huge_weights=True):
    """With repeated nets, repeated pins, nets of one pin, weights of 0 and isolated vertices."""
    rng = random.Random(seed)
    n, largest = rng.randint(least, most), rng.choice([2, 3, 4, 7])
    low, high = rng.choice(WEIGHT_RANGES if huge_weights else WEIGHT_RANGES[:-1])
    nets = [rng.choices(range(n), k=rng.randint(1, largest)) for _ in range(rng.randint(n // 2, 4 * n))]
    nets += rng.sample(nets, len(nets) // 5)
    return n, [(pins, rng.randint(low, high)) for pins in nets]


def hypergraph_problem(hypergraph):
    n, nets = hypergraph
    pins = np.array([pin for pins, _ in nets for pin in pins], np.int64)
    start, weights = starts([len(pins) for pins, _ in nets]), [weight for _, weight in nets]
    return HypergraphCutwidth(Nets.of_hyperedges(n, start, pins, weights))


def pathwidth_problem(G):
    """With the vertices numbered in G's order. Edges of weight 0 count too."""
    plain = G.copy()
    for _, _, data in plain.edges(data=True):
        data.clear()
    return Pathwidth(adjacency(plain))


def instance_of(problem):
    return Instance(None, range(problem.size), len(problem.nets.weight), problem)


def plain_hyper_width(hypergraph, ordering):
    n, nets = hypergraph
    assert sorted(ordering) == list(range(n))
    prefixes = [set(ordering[:size]) for size in range(n + 1)]
    return max(sum(w for pins, w in nets if set(pins) & S and set(pins) - S) for S in prefixes)


def plain_separation(G, ordering):
    assert len(ordering) == len(G)
    assert set(ordering) == set(G)
    prefixes = [set(ordering[:size]) for size in range(len(G) + 1)]
    return max(len({w for v in S for w in G[v]} - S) for S in prefixes)


def hyper_cuts(hypergraph):
    """The cut of every vertex set, indexed by its bits."""
    n, nets = hypergraph
    sets, cuts = np.arange(1 << n), np.zeros(1 << n, np.int64)
    for pins, weight in nets:
        mask = sum(1 << pin for pin in set(pins))
        cuts += weight * ((sets & mask != 0) & (sets & mask != mask))
    return cuts


def separations(G):
    bit = {vertex: 1 << index for index, vertex in enumerate(G)}
    sets, cuts = np.arange(1 << len(G)), np.zeros(1 << len(G), np.int64)
    for vertex in G:
        cuts += (sets & bit[vertex] == 0) & (sets & sum(bit[other] for other in G[vertex]) != 0)
    return cuts


def exact_hyper_cutwidth(hypergraph):
    return int(completions(hyper_cuts(hypergraph))[0])


def exact_pathwidth(G):
    return int(completions(separations(G))[0])
