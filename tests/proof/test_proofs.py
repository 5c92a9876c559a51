"""Every way of solving writes a proof that holds, and a solver with a fault writes one that does not."""

import itertools
import math
import random
import sqlite3
from collections import Counter
from contextlib import closing, suppress
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from engine.test_engine import HOPELESS
from engine.test_snapshots import METHODS, stress
from forgery import read_steps
from methods.test_routines import ROUTINES
from reference import INSTANCES, adjacency, bad_ordering, exact_cutwidth, plain_width, random_graph
from solving.test_dispatcher import Unruly, without_heuristics
from tuning import tune

import cwbb
from cwbb.convert import to_instance
from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import Incumbent
from cwbb.methods import team
from cwbb.methods.flow.bound import FlowBound
from cwbb.methods.flow.loads import Flow
from cwbb.methods.prefix.walk import Stride, Walker
from cwbb.methods.split.search import SplitSearch
from cwbb.model.evidence import Scribe
from cwbb.model.problem import Cutwidth
from cwbb.proof.writer import write_proof
from cwbb.sdp.low_rank.cut_sdp import CutSdp
from cwbb.sdp.safe_bound import Dual
from cwbb.solving.cluster.dispatcher import Dispatcher
from cwbb.solving.journals import journal_for

pytestmark = pytest.mark.usefixtures("one_blas_thread")

SEARCHES = ["auto", "split", "prefix", "ordering"]
BARE = METHODS | {name: lambda walker, make=make: make(walker.graph) for name, make in ROUTINES.items()}


def weight_of(G):
    return "weight" if nx.get_edge_attributes(G, "weight") else None


def assert_confirms(G, proof, result):
    """Returns how many steps of each kind it has."""
    verdict = cwbb.check(G, proof, weight=weight_of(G))
    assert verdict, verdict.reason
    assert repr(verdict.upper_bound) == repr(result.upper_bound)
    assert verdict.lower_bound in (result.lower_bound, math.nextafter(result.upper_bound, 0))
    assert verdict.lower_bound <= result.lower_bound
    return Counter(step["step"] for step in read_steps(proof))


def prove_barely(G, proof, method, *, workers=1, slices=math.inf, run=None):
    """One method alone, from a bad ordering. Returns the bound."""
    instance, calls = to_instance(G, weight_of(G)), itertools.count()
    incumbent = Incumbent(Cutwidth(instance.graph), bad_ordering(G, 0))
    methods = {method.split()[0]: BARE[method](Walker(instance.graph, 10**5))}
    engine = Engine(incumbent, methods, lambda *_: 1, workers, 10**6)
    with journal_for(proof, None, None) as journal:
        engine.scribe = Scribe(journal)
        (run or Engine.run)(engine, lambda: next(calls) >= slices)
        write_proof(proof, journal, instance, incumbent.ordering, incumbent.lower_bound)
    return incumbent.lower_bound


def eager_fixing(monkeypatch):
    tune(monkeypatch, "SURE_LEANING", 0.5)
    tune(monkeypatch, "FEWEST_SETTLED", 1)


@pytest.mark.parametrize("method", SEARCHES)
def test_proof_of_a_random_graph_confirms_its_cutwidth(method, proof):
    for seed in range(25 if method == "ordering" else 150):
        G = random_graph(seed, most=8 if method == "ordering" else 14)
        result = cwbb.solve(G, weight=weight_of(G), method=method, seed=seed, proof=proof)
        assert result.lower_bound == exact_cutwidth(G)
        assert_confirms(G, proof, result)
    assert [path.name for path in proof.parent.iterdir()] == ["proof"]


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(
    ("method", "setting", "kinds"),
    [
        ("prefix", "short slices", "search"),
        ("ladder", "short slices", "search"),
        ("split", "short slices", "count"),
        ("split", "sdp at every node", "sdp branch fix"),
        ("split on terminals", "one iteration", "sdp branch count"),
        ("split on changing terminals", "sdp at every node", "sdp branch"),
        ("ordering", "defaults", "sdp branch count"),
    ],
)
def test_bare_method_proves_the_bound_that_it_has_at_any_moment(
    method, setting, kinds, workers, proof, monkeypatch
):
    stress(monkeypatch, setting)
    eager_fixing(monkeypatch)
    tune(monkeypatch, "JOURNAL_BATCH_BYTES", 3000)
    seen = set()
    for seed in range(12 if method == "ordering" else 40):
        G = random_graph(seed, 4, 7 if method == "ordering" else 12)
        for slices in random.Random(seed).randint(1, 12), math.inf:
            bound = prove_barely(G, proof, method, workers=workers, slices=slices)
            assert cwbb.check(G, proof, weight=weight_of(G)).lower_bound == bound, seed
            seen |= {step["step"] for step in read_steps(proof)}
        assert bound == exact_cutwidth(G)
    assert seen >= set(kinds.split())


@pytest.mark.parametrize("method", ["split on terminals", "ordering"])
def test_proof_survives_a_cluster_that_loses_and_reorders_tasks(method, proof, monkeypatch):
    stress(monkeypatch, "one iteration")
    without_heuristics(monkeypatch)
    tune(monkeypatch, "WORK_BEFORE_CLUSTER", 0)
    tune(monkeypatch, "LEMMA_BYTES_PER_MESSAGE", 3000)
    certificates = 0
    for seed in range(8):
        G, cluster = nx.gnp_random_graph(8 if method == "ordering" else 13, 0.5, seed), Unruly(seed)
        prove_barely(
            G, proof, method, run=lambda engine, stop, tasks=cluster: Dispatcher(engine, tasks, 0).run(stop)
        )
        assert cwbb.check(G, proof, weight=weight_of(G)).lower_bound == exact_cutwidth(G)
        certificates += sum(step["step"] == "sdp" for step in read_steps(proof))
    assert certificates > 15


def test_flows_prove_a_grid_and_those_in_vain_leave_the_journal(tmp_path, proof):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 12))
    incumbent = Incumbent(Cutwidth(adjacency(G)), np.arange(96))
    engine = Engine(incumbent, {"flows": FlowBound(incumbent.problem.graph, 0)}, lambda *_: 1, 1, 10**6)
    with journal_for(proof, tmp_path / "saved", None) as journal:
        engine.scribe = Scribe(journal)
        engine.run(lambda: False, 10**9)
        write_proof(proof, journal, to_instance(G, None), incumbent.ordering, incumbent.lower_bound)
    assert cwbb.check(G, proof).lower_bound == 9
    with closing(sqlite3.connect(tmp_path / "saved.evidence")) as database:
        assert database.execute("SELECT count(DISTINCT topic) FROM lemma").fetchone()[0] <= 2


def test_bound_from_a_subgraph_with_suppressed_paths_is_confirmed(proof, monkeypatch):
    tune(monkeypatch, "LONGEST_SLICE", 10**5)
    parts = 0
    for seed in range(20):
        G = nx.connected_watts_strogatz_graph(30, 4, 0.5, seed=seed)
        bound = prove_barely(G, proof, "subgraphs", slices=30)
        assert cwbb.check(G, proof).lower_bound == bound
        parts += sum(bool(step.get("paths")) for step in read_steps(proof))
    assert parts > 10


@pytest.mark.parametrize(
    "draw",
    [
        random.Random.random,
        lambda rng: round(rng.uniform(0, 9), 2),
        lambda rng: 10.0 ** rng.randint(-300, 280),
    ],
)
def test_real_weights_and_parallel_edges_are_confirmed_in_the_owners_units(draw, proof):
    for seed in range(15):
        rng, G = random.Random(seed), nx.MultiGraph(nx.gnp_random_graph(9 + seed, 0.5, seed))
        G.add_edges_from([*rng.sample(list(G.edges()), 3), (0, 0)])
        nx.set_edge_attributes(G, {edge: draw(rng) for edge in G.edges}, "weight")
        assert_confirms(G, proof, cwbb.solve(G, weight="weight", proof=proof))


def test_proof_changes_nothing_in_the_search(proof):
    G = cwbb.read_graph(INSTANCES / "er_100_5.dimacs")
    plain, proved = cwbb.solve(G, workers=1), cwbb.solve(G, workers=1, proof=proof)
    assert (plain.nodes, plain.ordering) == (proved.nodes, proved.ordering)
    assert assert_confirms(G, proof, proved)["sdp"] > 5


@pytest.mark.parametrize("slices", [1, 30, 100])
@pytest.mark.parametrize("G", [HOPELESS, nx.gnp_random_graph(130, 0.5, 1)])
def test_stopped_run_proves_the_bound_that_it_reached(G, slices, proof, solve_briefly):
    result = solve_briefly(G, None, slices, proof=proof, workers=2)
    assert result.status == "feasible"
    assert_confirms(G, proof, result)


def test_proof_spans_many_short_runs_with_changing_options(tmp_path, proof, solve_briefly, monkeypatch):
    monkeypatch.setattr(team, "narrow_briefly", lambda *_: None)
    stress(monkeypatch, "short slices")
    stress(monkeypatch, "one iteration")
    resumed = 0
    for seed in range(8):
        rng, path = random.Random(seed), tmp_path / f"saved {seed}"
        G = nx.disjoint_union_all([random_graph(2 * seed + k, 7, 9) for k in range(2)])
        for turn in range(2000):
            wanted = proof if turn == 0 or rng.random() < 0.7 else None
            options = {"method": rng.choice(SEARCHES), "workers": rng.randint(1, 3), "proof": wanted}
            result = solve_briefly(G, path, rng.randint(2, 12), weight="weight", seed=turn, **options)
            if wanted:
                assert_confirms(G, proof, result)
                if result.status == "optimal":
                    break
            resumed += 1
        assert result.status == "optimal"
    assert resumed > 30


def test_lemmas_of_a_run_whose_checkpoint_was_lost_do_not_mislead(
    tmp_path, proof, solve_briefly, monkeypatch
):
    """As after a kill between saving the evidence and saving the checkpoint."""
    tune(monkeypatch, "LONGEST_SLICE", 10**6)
    G, path = cwbb.read_graph(INSTANCES / "er_100_5.dimacs"), tmp_path / "saved"
    options = {"method": "split", "workers": 1, "proof": proof}
    cwbb.solve(G, checkpoint=path, callback=lambda now: now.nodes > 5, **options)
    earlier = path.read_bytes()
    cwbb.solve(G, checkpoint=path, callback=lambda now: now.nodes > 25, **options)
    path.write_bytes(earlier)
    tune(monkeypatch, "DOUBT_POWER", 3)  # so that it branches differently
    result = cwbb.solve(G, checkpoint=path, **options)
    assert result.lower_bound == cwbb.check(G, proof, time_limit=60).lower_bound == 1077


def raised(function, change):
    return lambda *arguments, **options: change(function(*arguments, **options))


FAULTS = {
    "the SDP bound is too high": ("split", Dual, "_bound", lambda real: raised(real, lambda b: 1.2 * b + 2)),
    "the ordering SDP is too high": (
        "ordering",
        Dual,
        "_bound",
        lambda real: raised(real, lambda b: 1.5 * b + 2),
    ),
    "the flow bound is too high": (
        "flows",
        Flow,
        "bound",
        lambda real: raised(real, lambda b: b * Fraction(3, 2)),
    ),
    "prefix gives up": ("prefix", Walker, "advance", lambda _: lambda *_: Stride(None, False, 1, 1)),
    "split drops a child": (
        "split",
        SplitSearch,
        "_relax",
        lambda real: raised(real, lambda outcome: type(outcome)(outcome.children[:-1], outcome.work)),
    ),
    "fixing takes every vertex": (
        "split",
        CutSdp,
        "settled",
        lambda real: lambda sdp, target: (sdp._free, *real(sdp, target)[1:]),
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_wrong_bound_of_a_faulty_solver_is_rejected(fault, proof, monkeypatch):
    method, owner, name, spoil = FAULTS[fault]
    stress(monkeypatch, "sdp at every node")
    eager_fixing(monkeypatch)
    tune(monkeypatch, "LONGEST_SLICE", 10**6)
    monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    wrong = 0
    for seed in range(8 if method == "ordering" else 40):
        G = nx.gnp_random_graph(7 if method == "ordering" else 12, 0.5, seed)
        with suppress(RuntimeError):  # the solver has noticed the contradiction itself
            if nx.is_connected(G) and prove_barely(
                G, proof, method, slices=1 + 7 * seed % 20
            ) > exact_cutwidth(G):
                assert cwbb.check(G, proof).reason.startswith("step ")
                wrong += 1
    assert wrong >= 2


def test_wrong_optimum_of_a_whole_solve_is_rejected(proof, monkeypatch):
    G = nx.gnp_random_graph(14, 0.5, seed=1)
    monkeypatch.setattr(
        "cwbb.model.problem.degree_bound", lambda graph: min(plain_width(G, list(G)), exact_cutwidth(G) + 1)
    )
    result = cwbb.solve(G, proof=proof, time_limit=0)
    assert result.lower_bound > exact_cutwidth(G)
    assert "(degree)" in cwbb.check(G, proof).reason
