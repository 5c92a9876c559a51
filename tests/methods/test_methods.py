"""Every method finds the cutwidth, with and without help from the heuristics."""

import csv
import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from reference import (
    INSTANCES,
    SHARED,
    adjacency,
    bad_ordering,
    exact_cutwidth,
    needs_shared,
    plain_width,
    random_graph,
)
from tuning import tune

import cwbb
from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.roles import Task
from cwbb.methods import registry
from cwbb.methods.prefix.search import PrefixLadder, PrefixSearch
from cwbb.methods.prefix.walk import Walker
from cwbb.methods.split.nodes import root_signs
from cwbb.methods.split.search import SplitSearch
from cwbb.model.problem import Cutwidth
from cwbb.sdp.low_rank.cut_sdp import CutSdp

pytestmark = pytest.mark.usefixtures("one_blas_thread")


def some_terminals(graph, seed=0):
    rng = np.random.default_rng([seed, graph.size, len(graph.weight)])
    return rng.permutation(graph.size) < rng.integers(1, graph.size + 1)


class FickleSplit(SplitSearch):
    def __init__(self, walker):
        super().__init__(walker, some_terminals(walker.graph), 0, rounding=False)
        self.graph, self.calls = walker.graph, itertools.count(1)

    def maybe_propose(self):
        if (call := next(self.calls)) in (2, 3, 6, 15):
            terminal = some_terminals(self.graph, call)
            self.propose(
                terminal, CutSdp(self.graph, terminal, root_signs(self.graph, terminal), None).warm_start()
            )

    def expand(self, node, task):
        self.maybe_propose()
        return super().expand(node, task)


SEARCHES = ["auto", "split", "prefix"]
BARE_METHODS = {
    "prefix": lambda walker: PrefixSearch(walker, 0),
    "ladder": lambda walker: PrefixLadder(walker, 0),
    "split": lambda walker: SplitSearch(walker, np.ones(walker.graph.size, bool), 0, rounding=False),
    "split on terminals": lambda walker: SplitSearch(walker, some_terminals(walker.graph), 0, rounding=False),
    "split on changing terminals": lambda walker: FickleSplit(walker),
}
# Small graphs would otherwise fit in one slice of one worker and never meet the SDP.
STRESS = {
    "defaults": {},
    "short slices": {"FIRST_SLICE": 300, "LONGEST_SLICE": 300, "LEAF_WORK": 0, "FIRST_TABLE_BYTES": 100},
    "sdp at every node": {"COUNTING_WORTH_ROUNDS": 0},
    "one iteration": {"COUNTING_WORTH_ROUNDS": 0, "ITERATIONS_PER_ROUND": 1, "MOST_ROUNDS": 1},
    "past the counting bound": {
        "COUNTING_WORTH_ROUNDS": 0,
        "SURE_REFUSALS": 0,
        "ITERATIONS_PER_ROUND": 1,
        "MOST_ROUNDS": 1,
    },
}


def assert_optimal(G, result, optimum):
    assert (result.status, result.lower_bound, result.upper_bound) == ("optimal", optimum, optimum)
    assert plain_width(G, result.ordering) == optimum


@pytest.mark.parametrize("method", SEARCHES)
def test_method_agrees_with_the_subset_dynamic_program(method):
    for seed in range(200):
        G = random_graph(seed, most=14)
        weight = "weight" if G.edges else None
        assert_optimal(G, cwbb.solve(G, weight=weight, method=method, seed=seed), exact_cutwidth(G))


@pytest.mark.parametrize("seed", range(40))
def test_methods_agree_with_the_oracle(seed):
    G = random_graph(seed, most=9, huge_weights=False)
    optimum = exact_cutwidth(G)
    for method in [*SEARCHES, "cpsat"]:
        assert_optimal(G, cwbb.solve(G, weight="weight", method=method), optimum)


@pytest.mark.parametrize("seed", range(15))
def test_oracle_recovers_from_a_bad_incumbent(seed):
    G = random_graph(seed, least=4, most=8, huge_weights=False)
    incumbent = Incumbent(Cutwidth(adjacency(G)), bad_ordering(G, seed))
    registry.oracle("cpsat").solve(incumbent, seed, 1, lambda: False)
    assert incumbent.lower_bound == incumbent.width == exact_cutwidth(G)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(
    ("method", "stress"),
    [
        (method, stress)
        for method in BARE_METHODS
        for stress in STRESS
        if "split" in method or "slices" in stress
    ]
    + [("prefix", "defaults")],
)
def test_bare_method_recovers_from_a_bad_incumbent_with_valid_bounds_throughout(
    method, stress, workers, monkeypatch
):
    for name, value in {**STRESS[stress], "WORK_BEFORE_THREADS": 0}.items():
        tune(monkeypatch, name, value)
    bad_starts = 0
    for seed in range(40):
        # The ladder takes thousands of rungs to climb huge weights, so it gets them on a few graphs only.
        G = random_graph(1000 * workers + seed, 2, 12, huge_weights=method != "ladder" or seed < 8)
        graph, optimum = adjacency(G), exact_cutwidth(G)
        incumbent = Incumbent(Cutwidth(graph), bad_ordering(G, seed))
        bad_starts += incumbent.width > optimum
        memory = 10**6 if seed % 2 else 2000  # the small one forgets failures and goes depth first

        def check_bounds(incumbent=incumbent, optimum=optimum):
            assert incumbent.lower_bound <= optimum <= incumbent.width
            return False

        methods = {method: BARE_METHODS[method](Walker(graph, memory))}
        Engine(incumbent, methods, lambda *_: 1, workers, memory).run(check_bounds)
        assert incumbent.lower_bound == incumbent.width == optimum, seed
        assert plain_width(G, incumbent.ordering.tolist()) == optimum
    assert bad_starts > 20


def test_old_nodes_stay_until_one_without_a_bound_stands_in_for_the_new_root():
    """Otherwise, while one worker held that node, the others could discard every lower bound than its own."""
    graph = adjacency(nx.petersen_graph())
    split, task = BARE_METHODS["split"](Walker(graph, 1000)), Task(9, np.arange(10), 1, False)
    old, terminal = replace(split.root(), bound=4), np.arange(10) < 4
    split.propose(terminal, CutSdp(graph, terminal, root_signs(graph, terminal), None).warm_start())
    (stand_in,), (other,) = (split.expand(old, task).children for _ in range(2))
    assert stand_in.bound == other.bound == 0
    assert split.expand(stand_in, task).children[0].tree.terminal is terminal
    assert split.expand(other, task).children == []


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize("n", [0, 1, 2, 3, 10, 11, 40])
def test_complete_graph_has_width_floor_of_n_squared_over_four(method, n):
    G = nx.complete_graph(min(n, 11) if method == "prefix" else n)
    assert_optimal(G, cwbb.solve(G, method=method), len(G) ** 2 // 4)


@pytest.mark.parametrize(("rows", "columns"), [(4, 16), (5, 13), (6, 22), (7, 7)])
def test_grid_across_the_word_boundaries_has_width_shorter_side_plus_one(rows, columns):
    G = nx.grid_2d_graph(rows, columns)
    assert_optimal(G, cwbb.solve(G, method="prefix"), rows + 1)


def test_long_ladder_needs_no_deep_recursion():
    result = cwbb.solve(nx.circular_ladder_graph(2000), method="prefix")
    assert (result.status, result.upper_bound) == ("optimal", 5)


def test_disconnected_graph_is_as_wide_as_its_widest_component():
    parts = [random_graph(seed, least=5, most=10) for seed in range(40, 70)]
    G = nx.disjoint_union_all(parts)
    assert_optimal(G, cwbb.solve(G, weight="weight"), max(map(exact_cutwidth, parts)))


def test_component_that_fits_under_the_bound_needs_no_proof():
    hopeless = nx.random_regular_graph(3, 300, seed=1)
    result = cwbb.solve(nx.disjoint_union(hopeless, nx.complete_graph(24)))
    assert (result.status, result.upper_bound) == ("optimal", 144)


@pytest.mark.parametrize(("name", "optimum"), [("er_30_5", 86), ("er_50_6", 304), ("geo_50_7", 298)])
def test_shipped_instance_has_its_known_width(name, optimum):
    G = cwbb.read_graph(INSTANCES / f"{name}.dimacs")
    assert_optimal(G, cwbb.solve(G, workers=2), optimum)


@needs_shared
@pytest.mark.parametrize("collection", ["small", "paper"])
def test_benchmark_collection_is_proved_with_the_known_values(collection):
    with (SHARED / "benchmarks" / "known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == collection]
    assert rows
    for row in rows:
        G = cwbb.read_graph(SHARED / "benchmarks" / collection / row["file"])
        assert_optimal(G, cwbb.solve(G), int(row["upper"]))
