"""The bounds from flows, terminals and subgraphs, each alone, against the exact cutwidth."""

import gc
import itertools
import weakref
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from reference import adjacency, bad_ordering, exact_cutwidth, plain_width, random_graph
from tuning import tune

import cwbb
from cwbb.engine.engine import Engine
from cwbb.engine.roles import Task
from cwbb.engine.shares import Share, Shares
from cwbb.methods.flow.bound import FlowBound
from cwbb.methods.flow.loads import Flow
from cwbb.methods.flow.routing import Pace, Router
from cwbb.methods.flow.shortest_paths import Tree, grow_tree
from cwbb.methods.prefix.search import PrefixLadder
from cwbb.methods.prefix.walk import Walker
from cwbb.methods.split.search import SplitSearch
from cwbb.methods.subgraphs.bound import SubgraphBound
from cwbb.methods.terminals.choice import TerminalChoice, _rise
from cwbb.methods.terminals.parameters import NARROW_GAP, ROUNDS_PER_CHECK
from cwbb.sdp.low_rank.cut_sdp import CutSdp

pytestmark = pytest.mark.usefixtures("one_blas_thread")


def connected_graphs(count, least=2, most=11):
    for seed in range(count):
        G = random_graph(seed, least, most)
        G.remove_edges_from([(u, v) for u, v, weight in G.edges(data="weight") if weight == 0])
        if nx.is_connected(G):
            yield seed, G


def bound_of(routine, G, work):
    """The incumbent is bad and stays so, which leaves the bound room to overshoot."""
    ordering, node = bad_ordering(G, 0), routine.root()
    target = plain_width(G, ordering.tolist())
    while work > 0:
        outcome = routine.expand(node, Task(target, ordering, 10**6, False, node.bound))
        (node,), work = outcome.children, work - outcome.work
    return node.bound


def ladder_engine(incumbent):
    ladder = PrefixLadder(Walker(incumbent.problem.graph, 10**5), 0)
    return Engine(incumbent, {"ladder": ladder}, lambda *_: 1, 1, 10**6)


ROUTINES = {
    "flows": lambda graph: FlowBound(graph, 0),
    "terminals": lambda graph: TerminalChoice(
        graph, SplitSearch(Walker(graph, 1000), np.ones(graph.size, bool), 0), FlowBound(graph, 0), 0
    ),
    "subgraphs": lambda graph: SubgraphBound(graph, FlowBound(graph, 0), ladder_engine, 0),
}


@pytest.mark.parametrize(("name", "usual"), [("flows", 0.85), ("terminals", 0.9), ("subgraphs", 0.5)])
def test_bound_is_at_most_the_cutwidth_and_not_far_below(name, usual, monkeypatch):
    tune(monkeypatch, "FIRST_POOL_ORDERINGS", 5)
    ratios = [
        Fraction(bound_of(ROUTINES[name](adjacency(G)), G, 3 * 10**7), exact_cutwidth(G))
        for _, G in connected_graphs(100)
    ]
    assert max(ratios) == 1
    assert sum(ratios) / len(ratios) > usual


def test_terminals_that_cannot_beat_the_root_of_the_tree_get_no_sdp(monkeypatch):
    G, rounds = nx.gnp_random_graph(30, 0.3, seed=1), []
    graph, run_round = adjacency(G), CutSdp.run_round
    monkeypatch.setattr(CutSdp, "run_round", lambda sdp: rounds.append(1) or run_round(sdp))
    for root_bound, is_tried in (G.size(), False), (0, True):
        split = SplitSearch(Walker(graph, 1000), np.ones(30, bool), 0)
        split.headway = split.headway._replace(root_bound=root_bound)
        bound_of(TerminalChoice(graph, split, FlowBound(graph, 0), 0), G, 3 * 10**7)
        assert bool(rounds) == is_tried


def test_an_estimate_that_only_jumps_at_each_check_does_not_count_as_rising():
    check = [90.0] * (ROUNDS_PER_CHECK - 1) + [100.0]
    assert _rise([0.0, *check]) == _rise([0.0, *check, *check]) == 0
    for checks in 1, 2:
        assert _rise(list(range(checks * ROUNDS_PER_CHECK + 1))) == ROUNDS_PER_CHECK


def test_some_gap_is_crossed_by_as_much_as_the_flow_bound_counts_on():
    rng, tight = np.random.default_rng(0), 0
    for _ in range(3000):
        supply, demand = rng.integers(0, 4, (2, rng.integers(1, 6)))
        sent = np.outer(supply, demand)
        crossing = max(sent[:gap, gap:].sum() + sent[gap:, :gap].sum() for gap in range(len(sent)))
        counted = Flow(supply, demand, np.ones(1, np.int64)).bound(np.ones(1, np.int64))
        assert counted <= crossing
        tight += counted == crossing > 0
    assert tight > 10


def test_loads_carry_the_flow_across_every_cut():
    for seed, G in connected_graphs(40, most=7):
        rng, router = np.random.default_rng(seed), Router(adjacency(G))
        flow = Flow.towards(rng.random(len(G)), len(router.weight))
        router.route(flow, rng.random(len(G)), 50, Pace(5.0, 0.01, 0.0))
        edges = sorted(tuple(sorted(edge)) for edge in G.edges)
        assert flow.supply.sum() == 50
        for left in map(np.array, itertools.product((False, True), repeat=len(G))):
            sent = np.outer(flow.supply, flow.demand)[left[:, None] != left].sum()
            assert (
                sum(load for (u, v), load in zip(edges, flow.load, strict=True) if left[u] != left[v]) >= sent
            )


def test_tree_has_the_shortest_distances():
    for seed, G in connected_graphs(60, most=40):
        graph, tree = adjacency(G), Tree.blank(len(G))
        grow_tree(graph, np.arange(len(graph.weight)), graph.weight.astype(float), 0.0, tree, seed % len(G))
        assert dict(enumerate(tree.distance)) == nx.single_source_dijkstra_path_length(G, seed % len(G))
        assert sorted(tree.order) == list(G)


def test_flows_alone_prove_a_grid():
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 12))
    assert bound_of(FlowBound(adjacency(G), 0), G, 10**9) == 9


def test_terminals_find_a_clique_that_the_middle_cut_misses():
    G = nx.complete_graph(12)
    G.add_edges_from(nx.relabel_nodes(nx.ladder_graph(15), lambda v: v + 11).edges)
    assert bound_of(ROUTINES["terminals"](adjacency(G)), G, 10**8) == 36
    assert cwbb.solve(G, method="split").upper_bound == 36


def test_split_keeps_its_tree_when_terminals_are_barely_better(monkeypatch):
    G, proposed = nx.gnp_random_graph(40, 0.5, seed=1), []
    monkeypatch.setattr(SplitSearch, "propose", lambda _, terminal, warm: proposed.append(terminal))

    def proposals_and_bound():
        proposed.clear()
        bound = bound_of(ROUTINES["terminals"](adjacency(G)), G, 10**9)
        return len(proposed), bound

    choosy, bound = proposals_and_bound()
    tune(monkeypatch, "GAIN_WORTH_A_NEW_TREE", 0)
    eager, same_bound = proposals_and_bound()
    assert 0 < choosy < eager
    assert bound == same_bound


def test_work_goes_to_the_method_that_is_closing_in():
    spent = {"rising": 0, "stalled": 0}
    shares = Shares(dict.fromkeys(spent, Share()))
    for doubling in range(1, 10):
        spent = dict.fromkeys(spent, 2**doubling)
        bounds = {"rising": 8 * doubling, "stalled": 80}
        rising, stalled = (shares(name, bounds, spent, 100) for name in bounds)
    assert rising > 2 * stalled > 0


def test_stalled_terminals_lose_their_share_only_across_a_wide_gap():
    def part_kept(gap):
        shares, bounds = Shares({"terminals": Share(narrow_gap=NARROW_GAP)}), {"terminals": 1000 - gap}
        first, last = (shares("terminals", bounds, {"terminals": work}, 1000) for work in (100, 10_000))
        return last / first

    assert 0 < part_kept(gap=30) < 0.2
    assert part_kept(gap=2) == 1


def test_tables_are_freed_without_the_cycle_collector(monkeypatch):
    alive, made, build = weakref.WeakSet(), [], Walker.__init__

    def tracked(walker, graph, memory):
        build(walker, graph, memory)
        alive.add(walker)
        made.append(graph.size)

    monkeypatch.setattr(Walker, "__init__", tracked)
    gc.disable()
    try:
        cwbb.solve(nx.random_regular_graph(3, 300, seed=1), workers=2, callback=lambda _: len(made) > 2)
        assert len(made) > 2
        assert not alive
    finally:
        gc.enable()
