"""The landmarks' flows, search and bound, against all cuts of small graphs."""

import functools
import io
import itertools
import random

import networkx as nx
import numpy as np
import pytest
from forgery import encoded
from reference import (
    adjacency,
    bad_ordering,
    exact_cutwidth,
    finished,
    plain_width,
    random_graph,
    shuffled,
    subset_cuts,
)
from tuning import tune

import cwbb
from cwbb.checking.trusted import cuts as checker_cuts
from cwbb.checking.trusted import landmarks as checker
from cwbb.checking.trusted.graph import as_matrix, from_edges
from cwbb.checking.trusted.steps import Rejected, Step, Steps
from cwbb.engine.roles import Task
from cwbb.methods import registry
from cwbb.methods.landmarks.bound import LandmarkBound
from cwbb.methods.landmarks.contraction import contracted
from cwbb.methods.landmarks.flows import SCALE, UNLIMITED, Network, change_toll
from cwbb.methods.landmarks.search import LandmarkSearch
from cwbb.methods.landmarks.terrain import Terrain


def sparse_graph(seed, least=4, most=11):
    """Connected, with pendant trees and paths that the contraction works on, or else a random one."""
    rng, G = random.Random(seed), random_graph(seed, least, most)
    heaviest = max((weight for *_, weight in G.edges(data="weight")), default=1)
    kept = [edge for edge in G.edges if G.edges[edge]["weight"] and (seed % 2 or rng.random() < 0.4)]
    G.remove_edges_from(G.edges - kept)
    G.add_weighted_edges_from(
        (v, rng.randrange(v), rng.randint(1, max(heaviest, 1))) for v in range(1, len(G))
    )
    return G


def landmark_width(G, landmarks):
    """By the definition, from the cuts of all sets."""
    cuts = subset_cuts(G)
    sets, chosen = np.arange(len(cuts)), sum(1 << vertex for vertex in landmarks)

    @functools.cache
    def onwards(placed):
        fitting = sets[sets & chosen == placed]
        steps = [
            max(int((cuts[fitting] + cuts[fitting | bit]).min() + 1) // 2, onwards(placed | bit))
            for bit in (1 << vertex for vertex in landmarks)
            if not placed & bit
        ]
        return max(int(cuts[fitting].min()), min(steps, default=0))

    return onwards(0)


def for_checker(G):
    return from_edges(len(G), *np.array(list(G.edges(data="weight")), np.int64).T)


def checker_refutes(G, step, width):
    step = Step(encoded(step | {"vertices": list(step["vertices"])}))
    try:
        checker.refute_by_landmarks(
            for_checker(G), step, Steps(io.BytesIO(), len(G), np.zeros(1), 2000), width
        )
    except Rejected:
        return False
    return True


def test_flow_follows_any_change_of_tolls():
    for seed in range(60):
        G, rng = sparse_graph(seed), random.Random(seed)
        network, cuts, tolls = Network.of(adjacency(G)), SCALE * subset_cuts(G), np.zeros(len(G), np.int64)
        flow, is_left = network.flows(), np.arange(len(cuts))[:, None] >> np.arange(len(G)) & 1
        for vertex in rng.choices(range(len(G)), k=12):
            tolls[vertex] = rng.randint(-1, 1) * int(network.degree[vertex]) // rng.choice([1, 1, 3])
            change_toll(network, flow, flow, vertex, int(tolls[vertex]), UNLIMITED)
            assert flow[-1] == (cuts + tolls.clip(0).sum() - is_left @ tolls).min(), seed


@pytest.mark.parametrize("toll_depth", [1, 4])
def test_search_and_checker_refute_just_the_widths_under_that_of_the_landmarks(monkeypatch, toll_depth):
    tune(monkeypatch, "TOLL_DEPTH", toll_depth)
    monkeypatch.setattr(checker, "_TOLL_DEPTH", toll_depth)
    for seed in range(toll_depth * 200, toll_depth * 200 + 80):
        G, rng = sparse_graph(seed), np.random.default_rng(seed)
        landmarks = rng.permutation(len(G))[: rng.integers(1, len(G) + 1)]
        width = landmark_width(G, landmarks.tolist())
        assert width <= exact_cutwidth(G), seed
        for asked in width - 1, width:
            search = LandmarkSearch(Terrain.of(adjacency(G)), landmarks, asked, 10**12)
            order = finished(search.run(rng))
            assert search.has_refuted == (order is None) == (asked < width), seed
            assert checker_refutes(G, search.step(), asked) == (asked < width), seed


def test_search_and_checker_agree_that_the_optimum_is_reached():
    """Many landmarks and light weights, so that a wrong commitment loses the few orders that there are."""
    for seed in range(400):
        rng = np.random.default_rng(seed)
        G = nx.compose(
            nx.gnm_random_graph(n := 9 + seed % 4, seed % 7, seed), nx.random_labeled_tree(n, seed=seed)
        )
        nx.set_edge_attributes(G, {edge: int(rng.integers(1, 2 + seed % 3)) for edge in G.edges}, "weight")
        G, landmarks = shuffled(G, seed), rng.permutation(n)[seed % 2 :]
        search = LandmarkSearch(Terrain.of(adjacency(G)), landmarks, optimum := exact_cutwidth(G), 10**12)
        assert finished(search.run(rng)) is not None, seed
        assert not checker_refutes(G, search.step(), optimum), seed


def test_contractions_agree_with_the_least_cuts_between_landmarks():
    for seed in range(0, 200, 2):
        G, kept = sparse_graph(seed, least=8), random.Random(seed).sample(range(8), 3)
        smaller, numbers = contracted(adjacency(G), np.array(kept))
        checkers, their_numbers = checker_cuts.contracted(for_checker(G), kept)
        for matrix, landmarks in (
            (smaller.matrix(), numbers.tolist()),
            (as_matrix(checkers, checkers.weight), their_numbers),
        ):
            assert own_cuts(nx.from_scipy_sparse_array(matrix), landmarks) == own_cuts(G, kept), seed


def own_cuts(G, landmarks):
    all_cuts = subset_cuts(G)
    held = np.arange(len(all_cuts)) & sum(1 << vertex for vertex in landmarks)
    return [all_cuts[held == 1 << vertex].min() for vertex in landmarks]


def test_alone_from_a_bad_ordering_it_finds_the_optimum_and_proves_it(monkeypatch):
    tune(monkeypatch, "LEAST_VERTICES_TO_A_LANDMARK", 1)
    for seed in range(60):
        G = sparse_graph(seed, least=6, most=12)
        if max(weight for *_, weight in G.edges(data="weight")) > 100:
            continue
        routine, ordering = LandmarkBound(adjacency(G), seed), bad_ordering(G, seed)
        node, optimum = routine.root(), exact_cutwidth(G)
        while node.bound < (width := plain_width(G, ordering.tolist())):
            outcome = routine.expand(node, Task(width - 1, ordering, 10**7, False, node.bound))
            (node,) = outcome.children
            ordering = ordering if outcome.ordering is None else outcome.ordering
        assert node.bound == width == optimum, seed


def three_grids(side, bridges):
    """In a ring, with so many edges between each two."""
    G = nx.disjoint_union_all([nx.grid_2d_graph(side, side)] * 3)
    for one, other in itertools.combinations(range(3), 2):
        G.add_edges_from((one * side**2 + k, other * side**2 + side**2 - 1 - k) for k in range(bridges))
    return shuffled(G)


def test_it_proves_a_ring_of_grids_that_no_one_cut_shows(monkeypatch, proof):
    wanted = [entry for entry in registry.ENTRIES if entry.name in ("improvement", "landmarks")]
    monkeypatch.setattr(registry, "ENTRIES", wanted)
    G = three_grids(9, 2)
    result = cwbb.solve(G, workers=1, proof=proof)
    assert result.status == "optimal"
    assert result.statistics["landmarks"]["gave_lower_bound"]
    assert cwbb.check(G, proof).lower_bound == result.upper_bound > 10  # the width of one grid
