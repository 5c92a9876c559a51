"""Minorants and their bounds against brute force, with the proofs checked."""

import random
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from forgery import encoded
from net_reference import exact_hyper_cutwidth, hyper_cuts, hypergraph_problem, instance_of, random_hypergraph
from reference import finished

from cwbb.checking.run import check_instance
from cwbb.checking.trusted.nets import minorant as trusted
from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.steps import Step, Steps
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.roles import Task
from cwbb.methods import registry, team
from cwbb.methods.nets.minorant import parameters
from cwbb.methods.nets.minorant.cliques import Minorant
from cwbb.methods.nets.minorant.flows import shift_by_flows
from cwbb.methods.nets.minorant.game import Game
from cwbb.methods.nets.minorant.masses import Masses
from cwbb.methods.nets.minorant.rounding import RoundedIncumbent
from cwbb.model.evidence import Scribe
from cwbb.model.graph import MAX_TOTAL_WEIGHT
from cwbb.model.options import Limits
from cwbb.model.problem import Cutwidth
from cwbb.model.widths import width_of
from cwbb.proof.writer import write_proof
from cwbb.runtime.work import MILLISECOND
from cwbb.solving.journals import journal_for

pytestmark = pytest.mark.usefixtures("one_blas_thread")


def with_total(hypergraph, total):
    n, nets = hypergraph
    factor = total // sum(weight for _, weight in nets)
    return n, [(pins, weight * factor - (weight > 0)) for pins, weight in nets]


def connected(seed, largest, n=9):
    rng = random.Random(seed)
    nets = [[v, *rng.sample(range(v), min(v, rng.randint(1, largest - 1)))] for v in range(1, n)]
    nets += [rng.sample(range(n), rng.randint(2, largest)) for _ in range(rng.randint(1, 2 * n))]
    heaviest = rng.choice([1, 1, 4, 10**6])
    return n, [(pins, rng.randint(1, heaviest)) for pins in nets]


def edges_of(minorant):
    graph, vertex = minorant.graph, minorant.vertices.tolist()
    arcs = zip(graph.tails().tolist(), graph.neighbour.tolist(), graph.weight.tolist(), strict=True)
    return [([vertex[u], vertex[v]], weight) for u, v, weight in arcs if u < v]


def checkers_graph(nets, minorant):
    own = Nets(nets.size, nets.start, nets.pin.astype(np.int64), nets.heads, nets.weight)
    step = minorant.step() | {"masses": minorant.masses.tolist()}
    with patch.object(trusted, "CUTWIDTH") as rules:
        trusted.refute_by_minorant(own, Step(encoded(step)), Steps(None, 0, np.zeros(1, np.int64), 0), 0)
    return rules.refute.call_args.args[0]


def alone(hypergraph, proof, work=float("inf"), inner=None):
    """The incumbent from a bad start, once its proof is checked. `inner` limits the graph methods."""
    problem, rng = hypergraph_problem(hypergraph), np.random.default_rng(0)
    incumbent = Incumbent(problem, max((rng.permutation(problem.size) for _ in range(9)), key=problem.width))
    entries = [
        entry
        for entry in registry.ENTRIES
        if entry.name == "minorant"
        or (Cutwidth in entry.load().problems and entry.name in (inner or [entry.name]))
    ]
    with patch.object(registry, "ENTRIES", entries), journal_for(proof, None, None) as journal:
        engine = team.prover(incumbent, "auto", 0, 1, 10**8)
        engine.scribe = Scribe(journal)
        engine.run(lambda: False, work)
        write_proof(proof, journal, instance_of(problem), incumbent.ordering, incumbent.lower_bound)
        incumbent.last_step = journal.best.kind
    assert check_instance(instance_of(problem), proof, Limits()).lower_bound == incumbent.lower_bound
    return incumbent


@pytest.fixture
def hasty(monkeypatch):
    """Every phase is reached within a little work."""
    for name, value in {
        "EVEN_WORK": 0,
        "LEAST_ROUNDS": 2,
        "ROUNDS_WATCHED": 1,
        "LEAST_RISE": 9,
        "GAME_ROUNDS": 3,
    }.items():
        monkeypatch.setattr(parameters, name, value)


@pytest.mark.parametrize("total", [None, MAX_TOTAL_WEIGHT])
def test_no_cut_of_a_minorant_exceeds_the_scaled_cut_and_the_checker_builds_the_same_graph(total):
    for seed in range(150):
        hypergraph, rng = random_hypergraph(seed, least=3, most=8), np.random.default_rng(seed)
        if not len(hypergraph_problem(hypergraph).nets.weight):
            continue
        hypergraph = with_total(hypergraph, total) if total else hypergraph
        nets = hypergraph_problem(hypergraph).nets
        masses = rng.integers(0, rng.choice([2, 4, 60]), len(nets.pin))
        masses[np.append(nets.start[:-1], nets.start[1:] - 1)] += 1
        minorant = Minorant.of(nets, masses)
        cuts = hyper_cuts((nets.size, edges_of(minorant))).astype(object)
        assert (cuts <= hyper_cuts(hypergraph).astype(object) * minorant.scale).all()
        assert 0 < minorant.graph.weight.sum() <= 2 * MAX_TOTAL_WEIGHT
        theirs = checkers_graph(nets, minorant)
        assert (
            theirs.weight[np.isin(theirs.tail, minorant.vertices)].tolist() == minorant.graph.weight.tolist()
        )


def test_nets_of_up_to_three_pins_keep_every_cut_at_a_scale_of_at_most_two():
    for seed in range(40):
        hypergraph = connected(seed, largest=3)
        nets = hypergraph_problem(hypergraph).nets
        minorant = Minorant.of(nets, Masses(nets, 1000).whole())
        assert minorant.scale <= 2
        assert (hyper_cuts((9, edges_of(minorant))) == hyper_cuts(hypergraph) * minorant.scale).all()


@pytest.mark.parametrize("inner", [None, ["prefix"], ["split"]])
def test_method_alone_solves_nets_of_up_to_three_pins(inner, proof):
    for seed in range(15):
        hypergraph = connected(seed, largest=3)
        incumbent = alone(hypergraph, proof, inner=inner)
        assert incumbent.lower_bound == incumbent.width == exact_hyper_cutwidth(hypergraph)


@pytest.mark.usefixtures("hasty")
@pytest.mark.parametrize("total", [None, MAX_TOTAL_WEIGHT])
def test_bounds_on_larger_nets_hold_and_come_close(total, proof):
    kinds = set()
    for seed in range(12):
        hypergraph = connected(seed, largest=7)
        hypergraph = with_total(hypergraph, total) if total else hypergraph
        inner = [None, ["split"], ["prefix", "ladder"]][seed % 3]
        incumbent, optimum = (
            alone(hypergraph, proof, 120 * MILLISECOND, inner),
            exact_hyper_cutwidth(hypergraph),
        )
        assert 0.8 * optimum <= incumbent.lower_bound <= optimum
        kinds.add(incumbent.last_step)
    assert {"split", "search"} <= kinds


@pytest.mark.usefixtures("hasty")
def test_flows_alone_give_a_checked_bound(proof):
    hypergraph = connected(0, largest=6, n=14)
    incumbent = alone(hypergraph, proof, 100 * MILLISECOND, inner=["flows"])
    assert incumbent.last_step == "flow"
    assert 0.7 < incumbent.lower_bound / exact_hyper_cutwidth(hypergraph) <= 1


def test_tree_is_solved_without_a_search(proof):
    tree = nx.balanced_tree(3, 4)
    incumbent = alone((len(tree), [(edge, 5) for edge in tree.edges]), proof)
    assert incumbent.lower_bound == incumbent.width == 5 * 5  # Lengauer: ceil((h - 1)(d - 1) / 2) + 1, h = 5
    assert incumbent.last_step == "tree"


@pytest.mark.usefixtures("hasty")
def test_net_that_is_too_large_keeps_its_busiest_pins_and_the_rest_fall_away(proof, monkeypatch):
    monkeypatch.setattr(parameters, "LARGEST_CLIQUE", 4)
    core = [8, 3, 5, 9]
    hypergraph = 11, [(range(11), 3), *(([u, v], 1) for u in core for v in core if u < v)]
    nets = hypergraph_problem(hypergraph).nets
    assert Minorant.of(nets, Masses(nets, 1000).whole()).vertices.tolist() == sorted(core)
    assert alone(hypergraph, proof, 100 * MILLISECOND).lower_bound == exact_hyper_cutwidth(hypergraph) == 7


def test_cliques_keep_to_the_pairs_allowed():
    nets = hypergraph_problem((40, [(range(40), 1), (range(5, 15), 1), (range(3), 1)])).nets
    used = np.add.reduceat(Masses(nets, 120).whole(), nets.start[:-1])
    assert sorted(used) == [3, 10, 12]  # 3 + 45 + 66 pairs, and a thirteenth pin would add 12


def fringed_clique():
    """Each edge of K6 has four pins of its own as well. The width is 9, which equal masses are far from."""
    edges = list(nx.complete_graph(6).edges)
    nets = [([*edge, *range(6 + 4 * index, 10 + 4 * index)], 1) for index, edge in enumerate(edges)]
    return hypergraph_problem((66, nets))


def test_flows_move_the_masses_to_the_pins_that_matter():
    problem = fringed_clique()
    masses, task = Masses(problem.nets, 1000), Task(8, np.arange(66), MILLISECOND, False)
    steps = list(shift_by_flows(problem.nets, masses, 10**8, np.random.default_rng(0), lambda: task))
    bounds = [step.bound for step in steps if step.bound]
    assert bounds[0] + 2 <= max(bounds) <= 9


def test_game_widens_the_ordering_that_it_is_given():
    problem = fringed_clique()
    masses = Masses(problem.nets, 1000)
    owner = np.append(np.arange(6), np.repeat(list(nx.complete_graph(6).edges), 4, axis=0)[:, 0])
    ordering = np.argsort(owner, kind="stable")
    before = Minorant.of(problem.nets, masses.whole())
    after = finished(Game(problem.nets, np.random.default_rng(0)).play(masses, ordering))
    widths = [width_of(minorant.graph, ordering) / minorant.scale for minorant in (before, after)]
    assert widths[0] + 1 < widths[1] <= problem.width(ordering)


def test_search_aims_only_at_widths_that_survive_rounding():
    graph = hypergraph_problem((3, [([0, 1], 23), ([1, 2], 14)])).graph
    incumbent = RoundedIncumbent(Cutwidth(graph), np.array([1, 0, 2]), Fraction(10))
    assert incumbent.width == 31  # 37 is worth 4, and so is all above 30
    incumbent.offer(np.arange(3))
    incumbent.raise_bound(23)
    assert incumbent.lower_bound == incumbent.width == 21
