"""Plain, slow answers that share no code with cwbb, and the graphs to ask them about."""

import itertools
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from cwbb.convert import to_instance

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT / "instances"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the benchmark collection is absent")

WEIGHT_RANGES = [(1, 1), (1, 1), (0, 3), (1, 100), (1, 10**6), (10**9, 10**12)]


def random_graph(seed, least=0, most=12, huge_weights=True):
    """Sparse or dense, connected or not, with unit, small, zero or huge weights, on the vertices 0..n-1."""
    rng = random.Random(seed)
    n = rng.randint(least, most)
    if rng.random() < 0.3 and n:
        G = nx.random_geometric_graph(n, rng.uniform(0.3, 0.8), seed=seed)
    else:
        G = nx.gnp_random_graph(n, rng.choice([0.15, 0.3, 0.3, 0.5, 0.7, 0.9]), seed=seed)
    low, high = rng.choice(WEIGHT_RANGES if huge_weights else WEIGHT_RANGES[:-1])
    nx.set_edge_attributes(G, {edge: rng.randint(low, high) for edge in G.edges}, "weight")
    return G


def adjacency(G):
    return to_instance(G, "weight" if nx.get_edge_attributes(G, "weight") else None).graph


def plain_width(G, ordering):
    assert len(ordering) == len(G)
    assert set(ordering) == set(G)
    place = {vertex: index for index, vertex in enumerate(ordering)}
    spans = [(*sorted((place[u], place[v])), w) for u, v, w in G.edges(data="weight", default=1)]
    return max((sum(w for low, high, w in spans if low <= gap < high) for gap in range(len(G))), default=0)


def subset_cuts(G):
    """The cut of every vertex set, indexed by its bits."""
    bit = {vertex: index for index, vertex in enumerate(G)}
    sets = np.arange(1 << len(G))
    cuts = np.zeros(len(sets), np.int64)
    for u, v, w in G.edges(data="weight", default=1):
        cuts += w * ((sets >> bit[u] ^ sets >> bit[v]) & 1)
    return cuts


def completion_widths(G):
    return completions(subset_cuts(G))


def completions(cuts):
    """The subset dynamic program: for every set, the least width from its own cut to the end."""
    best, n = cuts.copy(), len(cuts).bit_length() - 1
    sets = np.arange(1 << n)
    sizes = sum((sets >> v & 1 for v in range(n)), np.zeros_like(sets))
    for size in range(n - 1, -1, -1):
        layer = sets[sizes == size]
        onward = np.full(len(layer), np.iinfo(np.int64).max)
        for v in range(n):
            onward = np.where(layer >> v & 1, onward, np.minimum(onward, best[layer | 1 << v]))
        best[layer] = np.maximum(best[layer], onward)
    return best


def exact_cutwidth(G):
    return int(completion_widths(G)[0])


def bisections(terminal, sign):
    """The bits of every set with the larger half of the terminals that holds each +1 and no -1."""
    members = np.arange(1 << len(sign))[:, None] >> np.arange(len(sign)) & 1
    agrees = ((2 * members - 1) * sign >= 0).all(axis=1)
    return np.flatnonzero(agrees & (members @ terminal == (terminal.sum() + 1) // 2))


def bad_ordering(G, seed):
    rng = np.random.default_rng(seed)
    return max((rng.permutation(len(G)) for _ in range(10)), key=lambda order: plain_width(G, order.tolist()))


def symmetric_graph(seed, least=5, most=12):
    """Whole orbits of edges under a random group, with a weight for each orbit on every third seed."""
    rng = random.Random(seed)
    n, generators = rng.randint(least, most), []
    for _ in range(rng.randint(1, 2)):
        length, order = rng.choice([2, 3, 4, n // 2, n - 1, n]), rng.sample(range(n), n)
        if generators and rng.random() < 0.8:  # two unrelated permutations would leave only the clique
            order, cycle = list(range(n)), nx.DiGraph(list(generators[0].items()))
            cycles = sorted(nx.simple_cycles(cycle), key=len)[-2:]
            swaps = zip(*cycles, strict=True) if len({*map(len, cycles)}) < len(cycles) else []
            generators.append(dict(enumerate(order)) | {a: b for u, v in swaps for a, b in ((u, v), (v, u))})
            continue
        cycles = [order[start : start + length] for start in range(0, n - length + 1, length)]
        generators.append({v: v for v in order} | {c[i - 1]: c[i] for c in cycles for i in range(length)})
    pairs = list(map(frozenset, itertools.combinations(range(n), 2)))
    moves = nx.Graph((pair, frozenset(map(move.get, pair))) for pair in pairs for move in generators)
    G, density, unit = nx.empty_graph(n), rng.uniform(0.3, 0.7), rng.choice([1, 1, 6])
    for orbit in sorted(sorted(map(sorted, orbit)) for orbit in nx.connected_components(moves)):
        if rng.random() < density or not G.edges:
            G.add_edges_from(orbit, weight=unit * (rng.randint(1, 3) if seed % 3 == 0 else 1))
    return G


def shuffled(G, seed=0):
    number = dict(zip(G, random.Random(seed).sample(range(len(G)), len(G)), strict=True))
    H = nx.empty_graph(len(G))
    H.add_edges_from((number[u], number[v], data) for u, v, data in G.edges(data=True))
    return H


def finished(job):
    """What a generator returns."""
    try:
        while True:
            next(job)
    except StopIteration as finish:
        return finish.value
