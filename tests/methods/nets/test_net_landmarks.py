"""Landmarks in hypergraphs, against all cuts of small ones."""

import functools
import random

import numpy as np
import pytest
from forgery import encoded
from net_reference import (
    exact_hyper_cutwidth,
    hyper_cuts,
    hypergraph_problem,
    instance_of,
    plain_hyper_width,
    random_hypergraph,
)
from reference import finished

from cwbb.checking.run import check_instance
from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.nets.net_landmarks import refute_by_landmarks
from cwbb.checking.trusted.steps import Rejected, Step, Steps
from cwbb.engine.roles import Task
from cwbb.engine.setting import Setting
from cwbb.methods import registry
from cwbb.methods.landmarks.flows import LEFT, RIGHT, SCALE
from cwbb.methods.landmarks.search import LandmarkSearch
from cwbb.methods.nets.landmarks.bound import NetLandmarkBound
from cwbb.methods.nets.landmarks.gadgets import UNIT, Gadgets
from cwbb.model.evidence import Scribe
from cwbb.model.options import Limits
from cwbb.solving.options import Options
from cwbb.solving.solver import solve_instance


def connected_hypergraph(seed, least=4, most=10):
    """Two in three are sparse, with pendant vertices and paths that the contraction works on."""
    (n, nets), rng = random_hypergraph(seed, least, most, huge_weights=False), random.Random(seed)
    heaviest = max(1, *(weight for _, weight in nets))
    nets = [net for net in nets if seed % 3 == 0 or rng.random() < 0.25]
    reached = 1
    while reached < n:
        new = range(reached, min(n, reached + rng.choice([1, 1, 2, 3])))
        nets.append(([*new, *rng.choices(range(reached), k=rng.choice([1, 1, 3]))], rng.randint(1, heaviest)))
        reached += len(new)
    return n, nets


def with_twins(seed):
    """A new vertex joins a vertex's large nets and gets copies of its others. The two may be joined too."""
    (n, nets), rng = connected_hypergraph(seed, least=3, most=6), random.Random(seed)
    for twin in range(n, 10):
        vertex, grown = rng.randrange(twin), []
        for pins, weight in nets:
            is_large = len(set(pins)) > 3
            grown.append(([*pins, twin] if is_large and vertex in pins else pins, weight))
            if vertex in pins and not is_large:
                grown.append(([twin if pin == vertex else pin for pin in pins], weight))
        nets = [*grown, ([vertex, twin], seed % 3)]
    return 10, nets


def least_costs(hypergraph, landmarks):
    """The least cut and the least passage from a set of landmarks, by their definitions."""
    cuts = hyper_cuts(hypergraph)
    sets, chosen = np.arange(len(cuts)), sum(1 << vertex for vertex in landmarks)

    def cost(placed, passing=0):
        fitting = sets[sets & chosen == placed]
        return int((cuts[fitting] + cuts[fitting | passing]).min() + 1) // 2

    return cost


def landmark_width(hypergraph, landmarks):
    cost = least_costs(hypergraph, landmarks)

    @functools.cache
    def onwards(placed):
        bits = [1 << vertex for vertex in landmarks if not placed >> vertex & 1]
        return max(
            cost(placed), min((max(cost(placed, bit), onwards(placed | bit)) for bit in bits), default=0)
        )

    return onwards(0)


def checker_refutes(nets, step, width):
    step = Step(encoded(step | {"vertices": list(step["vertices"]), "twins": list(step["twins"])}))
    checkers = Nets(nets.size, nets.start, nets.pin.astype(np.int64), nets.heads, nets.weight)
    try:
        refute_by_landmarks(checkers, step, Steps(None, nets.size, np.zeros(1), 2000), width)
    except Rejected:
        return False
    return True


def test_flows_give_the_least_cuts_and_passages_also_after_contraction():
    for seed in range(120):
        hypergraph, rng = connected_hypergraph(seed), np.random.default_rng(seed)
        whole = Gadgets(hypergraph_problem(hypergraph).nets).terrain
        landmarks = rng.permutation(hypergraph[0])[: rng.integers(1, 5)]
        cost, sides = least_costs(hypergraph, landmarks.tolist()), rng.choice([LEFT, RIGHT], len(landmarks))
        placed = int((1 << landmarks[sides == LEFT]).sum())
        for terrain, numbers in (whole, landmarks), whole.contracted(landmarks):
            network, flow = terrain.network()
            for vertex, side in zip(numbers.tolist(), sides.tolist(), strict=True):
                flow = network.with_side(flow, vertex, side)
            assert flow[-1] == SCALE * UNIT * cost(placed), seed
            for vertex, number in zip(landmarks.tolist(), numbers.tolist(), strict=True):
                lost = (whole.graph.degree[vertex] + 1) // 2 - (terrain.graph.degree[number] + 1) // 2
                passage = network.passage_cost(flow, number) + lost
                assert -(-passage // UNIT) == cost(placed & ~(1 << vertex), 1 << vertex), seed


def test_an_extended_ordering_is_as_wide_as_it_was():
    for seed in range(60):
        hypergraph = connected_hypergraph(seed)
        gadgets = Gadgets(hypergraph_problem(hypergraph).nets)
        ordering = np.random.default_rng(seed).permutation(hypergraph[0])
        costs = gadgets.terrain.profile(gadgets.extended(ordering))
        assert costs.max() == UNIT * plain_hyper_width(hypergraph, ordering.tolist()), seed


@pytest.mark.parametrize("make", [connected_hypergraph, with_twins])
def test_search_and_checker_refute_just_the_widths_under_that_of_the_landmarks(make):
    twins = 0
    for seed in range(100):
        hypergraph, rng = make(seed), np.random.default_rng(seed)
        gadgets = Gadgets(nets := hypergraph_problem(hypergraph).nets)
        landmarks = rng.permutation(nets.size)[: rng.integers(1, nets.size + 1)]
        width = landmark_width(hypergraph, landmarks.tolist())
        assert width <= exact_hyper_cutwidth(hypergraph), seed
        for asked in width - 1, width:
            search = LandmarkSearch(gadgets.terrain, landmarks, UNIT * asked, 10**12)
            order = finished(search.run(rng))
            assert search.has_refuted == (order is None) == (asked < width), seed
            step = search.step() | {"twins": gadgets.twins}
            assert checker_refutes(nets, step, asked) == (asked < width), seed
        twins += len(landmarks) - len(set(gadgets.terrain.kin[landmarks]))
    assert twins > (150 if make is with_twins else 0)


class Claims(dict):
    claim = dict.__setitem__


def test_alone_from_a_bad_ordering_it_finds_the_optimum_and_proves_it():
    for seed in range(60):
        hypergraph = connected_hypergraph(seed, least=6, most=12) if seed % 4 else with_twins(seed)
        claims = Claims()
        nets, ordering = (
            hypergraph_problem(hypergraph).nets,
            np.random.default_rng(seed).permutation(hypergraph[0]),
        )
        routine = NetLandmarkBound(nets, seed)
        node = routine.root()
        while node.bound < (width := plain_hyper_width(hypergraph, ordering.tolist())):
            outcome = routine.expand(
                node, Task(width - 1, ordering, 10**7, False, node.bound, Scribe(claims))
            )
            (node,) = outcome.children
            ordering = ordering if outcome.ordering is None else outcome.ordering
        assert node.bound == width == exact_hyper_cutwidth(hypergraph), seed
        assert checker_refutes(nets, claims[width].head, width - 1), seed


@pytest.mark.parametrize(("weight", "joins"), [(10**12, True), (10**14, False)])
def test_it_leaves_out_weights_whose_flows_could_overflow(weight, joins):
    problem = hypergraph_problem((40, [(range(40), weight), ([0, 1], 1)]))
    setting = Setting(problem, "auto", 0, 10**9, inner_engine=print)
    assert (NetLandmarkBound.joining(setting) is not None) == joins


def test_it_proves_the_rows_and_columns_of_a_table(monkeypatch, proof):
    monkeypatch.setattr(registry, "ENTRIES", [e for e in registry.ENTRIES if e.name == "net_landmarks"])
    cells = np.random.default_rng(0).permutation(16).reshape(4, 4)
    hypergraph = 16, [(line, 1) for line in [*cells.tolist(), *cells.T.tolist()]]
    instance = instance_of(hypergraph_problem(hypergraph))
    result = solve_instance(instance, Options(workers=1), proof=proof)
    assert result.statistics["net_landmarks"]["gave_lower_bound"]
    assert check_instance(instance, proof, Limits()).lower_bound == exact_hyper_cutwidth(hypergraph)
