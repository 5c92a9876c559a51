"""The search over prefixes of nets, and the checker's, against the subset dynamic program."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from forgery import encoded
from net_reference import (
    exact_hyper_cutwidth,
    exact_pathwidth,
    hyper_cuts,
    hypergraph_problem,
    instance_of,
    pathwidth_problem,
    random_hypergraph,
    separations,
)
from reference import random_graph, shuffled, symmetric_graph

from cwbb.checking.run import check_instance
from cwbb.checking.trusted.nets import search as checker
from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.steps import Rejected, Step, Steps
from cwbb.engine import parameters as engine_parameters
from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.snapshot import resume, snapshot
from cwbb.methods.nets.prefix import parameters, placement
from cwbb.methods.nets.prefix.extend import replay
from cwbb.methods.nets.prefix.group import Group, find_group
from cwbb.methods.nets.prefix.search import NetLadder, NetSearch
from cwbb.methods.nets.prefix.walk import NetWalk, NetWalker
from cwbb.model.options import Limits
from cwbb.solving.options import Options
from cwbb.solving.solver import solve_instance


def with_twins(seed):
    """Vertices that move together are what commitments are for."""
    G, rng = random_graph(seed, least=3, most=8), random.Random(seed)
    while len(G) < 13:
        vertex, twin = rng.randrange(len(G)), len(G)
        G.add_node(twin)
        G.add_edges_from((twin, other) for other in [*G[vertex], vertex] if rng.random() < 0.9)
    return shuffled(G, seed)


def with_heavy_pair(seed):
    """Once the last vertex is placed, 0 and 1 lower the cut together, and any light neighbour frees them."""
    n, nets = random_hypergraph(seed, least=6)
    light = [(pins, 1) for pins, _ in nets]
    return n + 1, [*light, ([0, 1], 30), ([0, n], 30 + seed % 5), ([1, n], 30)]


def symmetric_hypergraph(seed):
    G = symmetric_graph(seed)
    return len(G), [([v, *G[v]], 1) for v in G] + [([u, v], w) for u, v, w in G.edges(data="weight")]


def of_graph(G):
    return pathwidth_problem(G), exact_pathwidth(G)


def of_hypergraph(hypergraph):
    return hypergraph_problem(hypergraph), exact_hyper_cutwidth(hypergraph)


KINDS = {
    "graph": lambda seed: of_graph(random_graph(seed, least=1, most=13)),
    "twins": lambda seed: of_graph(with_twins(seed)),
    "symmetric graph": lambda seed: of_graph(symmetric_graph(seed, most=13)),
    "hypergraph": lambda seed: of_hypergraph(random_hypergraph(seed, least=1, most=12)),
    "symmetric hypergraph": lambda seed: of_hypergraph(symmetric_hypergraph(seed)),
}


@pytest.fixture(autouse=True)
def every_rule_at_once(monkeypatch):
    monkeypatch.setattr(parameters, "WORK_BEFORE_SYMMETRY", 0)
    monkeypatch.setattr(parameters, "STATES_PER_LOOK", 1)


def walked(walker, width, budget=10**9):
    """An ordering or None, and the nodes. Each stride's rest is divided, and stored and read again."""
    waiting, nodes = [NetWalk()], 0
    while waiting:
        stride = walker.advance(waiting.pop(nodes % len(waiting)), width, budget)
        nodes += stride.nodes
        if stride.ordering is not None:
            return stride.ordering, nodes
        if stride.rest:
            waiting += [NetWalk.from_record(walk.record()) for walk in stride.rest.divided()]
    return None, nodes


def checkers_nets(nets):
    return Nets(nets.size, nets.start, nets.pin.astype(np.int64), nets.heads, nets.weight)


def is_refuted_by_checker(walker, width):
    own, fields = checkers_nets(walker.problem.nets), walker.step()
    step = Step(encoded(fields | {"rows": fields["rows"].tolist()}))
    try:
        checker.refute_by_search(own, step, Steps(None, own.size, np.zeros(1, np.int64), 10**5), width)
    except Rejected:
        return False
    return True


@pytest.mark.parametrize("kind", KINDS)
def test_solver_and_checker_refute_just_the_widths_under_the_optimum(kind, monkeypatch):
    groups = 0
    for seed in range(150):
        monkeypatch.setattr(parameters, "MOST_IMAGE_ENTRIES", 60 if seed % 4 == 0 else 2**20)
        monkeypatch.setattr(parameters, "DENSE_PINS", 0 if seed % 5 < 2 else 1)
        problem, optimum = KINDS[kind](seed)
        walker, budget = NetWalker(problem, 10**5 if seed % 2 else 500), 300 if seed % 3 else 10**9
        if optimum:
            assert walked(walker, optimum - 1, budget)[0] is None
            assert is_refuted_by_checker(walker, optimum - 1)
        assert problem.width(walked(walker, optimum, budget)[0]) == optimum
        assert not is_refuted_by_checker(walker, optimum)
        groups += len(walker.group.generators) > 0
    assert groups > 50 or "symmetric" not in kind


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("method", [NetSearch, NetLadder])
def test_bare_method_recovers_from_a_bad_incumbent_across_a_snapshot(method, workers, monkeypatch):
    for name, value in ("FIRST_SLICE", 300), ("LONGEST_SLICE", 300), ("WORK_BEFORE_THREADS", 0):
        monkeypatch.setattr(engine_parameters, name, value)
    bad_starts = 0
    for seed in range(25):
        problem, optimum = list(KINDS.values())[seed % len(KINDS)](1000 + seed)
        rng = np.random.default_rng(seed)
        incumbent = Incumbent(
            problem, max((rng.permutation(problem.size) for _ in range(9)), key=problem.width)
        )
        bad_starts += incumbent.width > optimum
        saved = {}
        for work in 3 * 10**5, float("inf"):
            methods = {"bare": method(NetWalker(problem, 10**5), 0)}
            engine = Engine(incumbent, methods, lambda *_: 1, workers, 10**5)
            resume(engine, saved)
            engine.run(lambda: False, work)
            saved = snapshot(engine)
            assert incumbent.lower_bound <= optimum <= incumbent.width
        assert incumbent.lower_bound == incumbent.width == optimum
    assert bad_starts > 12


@pytest.mark.parametrize("method", ["auto", "prefix"])
@pytest.mark.parametrize("kind", KINDS)
def test_solve_ends_in_a_proof_of_the_optimum(kind, method, proof):
    for seed in range(500, 530):
        problem, optimum = KINDS[kind](seed)
        instance, options = instance_of(problem), Options(objective=problem.objective, method=method)
        result = solve_instance(instance, options, proof=proof)
        verdict = check_instance(instance, proof, Limits())
        assert result.lower_bound == result.upper_bound == optimum
        assert verdict.lower_bound == verdict.upper_bound == optimum


def test_commitment_has_the_least_cut_of_all_sets_on_the_way():
    found = Counter()
    for seed in range(400):
        given = with_twins(seed) if seed % 2 else with_heavy_pair(seed)
        problem = pathwidth_problem(given) if seed % 2 else hypergraph_problem(given)
        cuts, nets, n = separations(given) if seed % 2 else hyper_cuts(given), problem.nets, problem.size
        gains, own = placement.first_gains(nets), checkers_nets(nets)
        stack, state = (
            placement.Stack.blank(gains, placement.pin_rows(nets, gains), len(nets.weight), n, 1),
            checker._at_start(own, np.arange(n)[None]),
        )
        replay(nets, Group.trivial(n), stack, gains, np.array([[0, 0, n, 0]]), 0)
        checker._commit(own, state, 0, 0)
        for depth in range(2):
            before = stack.order[: stack.frames[depth, placement.SIZE]].tolist()
            for vertex in sorted(set(range(n)) - set(before)):
                placement.begin_child(nets, stack, depth, vertex)
                placement.commit_free_vertices(nets, stack, depth + 1, len(before) + 1)
                checker._grow(own, state, depth, vertex, 0)
                after = stack.order[: stack.frames[depth + 1, placement.SIZE]].tolist()
                low, high, sets = sum(1 << v for v in before), sum(1 << v for v in after), np.arange(1 << n)
                is_least = cuts[high] == cuts[(sets & low == low) & (sets | high == high)].min()
                claims = (
                    placement.has_least_cut(nets, stack, depth),
                    checker._is_commitment(own, state, depth),
                )
                assert is_least or not any(claims)
                found[all(claims), not is_least and cuts[high] <= cuts[low]] += 1
            if len(before) == n:
                break
            checker._grow(own, state, depth, vertex, 0)
    assert found[True, False] > 100
    assert found[False, True] > 10


def test_symmetry_merges_the_states_of_an_orbit(monkeypatch):
    problem = pathwidth_problem(nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5))  # Tutte's 8-cage
    assert len(find_group(problem).images) == 1440
    _, merged = walked(NetWalker(problem, 10**7), 8)
    monkeypatch.setattr(parameters, "WORK_BEFORE_SYMMETRY", 10**12)
    assert 20 * merged < walked(NetWalker(problem, 10**7), 8)[1]


def test_commitments_move_twins_together(monkeypatch):
    problem = pathwidth_problem(nx.strong_product(nx.balanced_tree(3, 3), nx.complete_graph(3)))
    monkeypatch.setattr(parameters, "WORK_BEFORE_SYMMETRY", 10**12)
    ordering, committed = walked(NetWalker(problem, 10**7), 10)
    monkeypatch.setattr(parameters, "STATES_PER_LOOK", 10**9)
    monkeypatch.setattr(parameters, "LOOKS_PER_COMMITMENT", 0)
    assert ordering is None
    assert 3 * committed < walked(NetWalker(problem, 10**7), 10)[1]
