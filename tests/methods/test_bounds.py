"""No bound exceeds the best completion that brute force finds."""

import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from reference import adjacency, bisections, completion_widths, exact_cutwidth, random_graph, subset_cuts
from tuning import tune

from cwbb.methods.split.bisections import assign_all
from cwbb.methods.split.counting import DOMINATED, LEFT, RIGHT, Sides, counting_bound
from cwbb.methods.split.nodes import root_signs
from cwbb.model.problem import degree_bound
from cwbb.sdp.admm.certificate import dual_of
from cwbb.sdp.admm.cuts import Cuts
from cwbb.sdp.admm.splitting import Relaxation
from cwbb.sdp.low_rank.cut_sdp import CutSdp
from cwbb.sdp.low_rank.hypermetric import Pool
from cwbb.sdp.low_rank.lanes import aligned_matrices
from cwbb.sdp.low_rank.separation import Separator
from cwbb.sdp.low_rank.solution import Solution
from cwbb.sdp.low_rank.tiles import form_gram, square_shape, stride
from cwbb.sdp.safe_bound import Dual

pytestmark = pytest.mark.usefixtures("one_blas_thread")


def random_terminals(n, rng):
    return rng.permutation(n) < rng.choice([n, rng.integers(1, n + 1)])


def random_descent(terminal, rng):
    """Signs that fix more and more vertices of one bisection, sometimes several at a time."""
    sign = np.zeros(len(terminal), np.int64)
    final = rng.choice(bisections(terminal, sign))
    for vertex in rng.permutation(len(terminal)):
        if rng.random() < 0.7:
            yield sign.copy()
        sign[vertex] = 1 if final >> vertex & 1 else -1


def undominated(cuts, terminal, sets):
    """Those in which no non-terminal can move to the right without a higher cut, or left for a lower one."""
    for v in np.flatnonzero(~terminal):
        sets = sets[cuts[sets ^ 1 << v] - cuts[sets] >= sets >> v & 1]
    return sets


def cut_values(cuts, z):
    terms = cuts.coefficient * z[cuts.row] * z[cuts.column]
    return np.array([terms[a:b].sum() for a, b in itertools.pairwise(cuts.start)]) - cuts.rhs


def some_triangles(order, rng):
    i, j, k = np.array([rng.permutation(order)[:3] for _ in range(20)]).T
    first, second = rng.choice([-1, 1], (2, 20))
    signs = np.column_stack((first, second, first * second))
    return Cuts.from_table(np.column_stack((i, i, j)), np.column_stack((j, k, k)), signs, rhs=-1)


def sums(pool, z):
    signs = (1 - 2 * (pool.terms & 1).astype(int)) * (np.arange(pool.terms.shape[1]) < pool.size[:, None])
    return np.einsum("ct,ct...->c...", signs, z[pool.terms >> 1])


def test_degree_bound_is_at_most_the_cutwidth_and_exact_on_stars():
    for seed in range(200):
        G = random_graph(seed, most=9)
        assert degree_bound(adjacency(G)) <= exact_cutwidth(G)
    assert degree_bound(adjacency(nx.star_graph(7))) == 4


def test_counting_bound_is_at_most_the_least_cut():
    tight = 0
    for seed in range(300):
        G = random_graph(seed, least=2)
        graph, cuts = adjacency(G), subset_cuts(G)
        rng = np.random.default_rng(seed)
        terminal = random_terminals(len(G), rng)
        for sign in random_descent(terminal, rng):
            sides, fixed = Sides.all_free(graph, terminal, (terminal.sum() + 1) // 2), np.flatnonzero(sign)
            assign_all(graph, sides, fixed, np.where(sign[fixed] > 0, LEFT, RIGHT).astype(np.uint8))
            bound = counting_bound(graph, sides)[0]
            least = cuts[undominated(cuts, terminal, bisections(terminal, sign))].min(initial=DOMINATED)
            assert bound <= least
            tight += bound == least > sides.cut[0]
    assert tight > 100


def test_some_optimal_ordering_passes_through_an_undominated_bisection():
    discarded = 0
    for seed in range(300):
        G = random_graph(seed, least=2, most=10)
        terminal = random_terminals(len(G), np.random.default_rng(seed))
        onward, sets = completion_widths(G), bisections(terminal, root_signs(adjacency(G), terminal))
        kept = undominated(subset_cuts(G), terminal, sets)
        assert np.maximum(onward[kept], onward[len(onward) - 1 - kept]).min() == onward[0]
        discarded += len(sets) - len(kept)
    assert discarded > 1000


@pytest.mark.parametrize(("iterations", "rounds"), [(1, 1), (1, 4), (30, 1), (30, 8)])
def test_sdp_bound_is_at_most_the_least_cut_however_early_its_iterations_stop(
    iterations, rounds, monkeypatch
):
    tune(monkeypatch, "ITERATIONS_PER_ROUND", iterations)
    reached = []
    for seed in range(100):
        G = random_graph(seed, least=2)
        graph, cuts, warm = adjacency(G), subset_cuts(G), None
        rng = np.random.default_rng(seed)
        terminal = random_terminals(len(G), rng)
        for sign in random_descent(terminal, rng):
            sdp = CutSdp(graph, terminal, sign, warm)
            for _ in range(rounds):
                sdp.run_round()
            sdp.certify_closely(0)
            sdp.certify_above(int(cuts[bisections(terminal, sign)].min()))
            least, warm = cuts[bisections(terminal, sign)].min(), sdp.warm_start()
            assert sdp.bound <= least
            reached.append(sdp.bound / least if least else 1)
    assert np.mean(reached) > (0.9 if iterations * rounds >= 80 else 0.05)


def safe_bound(*multipliers):
    return dual_of(*multipliers)[0].best_bound()


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9, 1e18])
def test_safe_bound_holds_for_arbitrary_multipliers(scale):
    rng = np.random.default_rng(0)
    vectors = np.array(list(itertools.product((-1, 1), repeat=6)))
    for _ in range(100):
        half = rng.integers(-9, 10, (6, 6))
        problem, cuts = Relaxation((half + half.T).astype(float), 1.0), some_triangles(6, rng)
        bound = safe_bound(problem, cuts, scale * rng.normal(size=6), scale * rng.normal(size=len(cuts.rhs)))
        assert -math.inf < bound <= min(z @ problem.cost @ z for z in vectors)


def test_safe_bound_survives_cancellation_between_huge_multipliers():
    # With no cost the optimum is 0, and equal diagonal multipliers are all optimal: only rounding is left.
    problem = Relaxation(np.zeros((7, 7)), 1.0)
    for size in np.random.default_rng(0).uniform(-1e17, 1e17, 200):
        assert safe_bound(problem, Cuts.none(), np.full(7, size), np.zeros(0)) <= 0


def test_safe_bound_does_not_trust_lapack(monkeypatch):
    problem = Relaxation(np.ones((4, 4)) - np.eye(4), 1.0)
    monkeypatch.setattr(np.linalg, "eigvalsh", lambda matrix: np.full(4, 50.0))
    monkeypatch.setattr(np.linalg, "cholesky", lambda matrix: np.eye(4))
    assert safe_bound(problem, Cuts.none(), np.zeros(4), np.zeros(0)) <= -4


@pytest.mark.parametrize("poison", [math.nan, math.inf])
def test_safe_bound_gives_nothing_for_multipliers_that_are_not_finite(poison):
    problem = Relaxation(np.eye(3), 1.0)
    assert safe_bound(problem, Cuts.none(), np.full(3, poison), np.zeros(0)) == -math.inf


def test_triangles_hold_for_all_signs_before_and_after_merging_rows():
    rng = np.random.default_rng(0)
    for _ in range(50):
        cuts = some_triangles(7, rng)
        assert all((cut_values(cuts, np.array(z)) >= 0).all() for z in itertools.product((-1, 1), repeat=7))
        new_row, sign = rng.integers(0, 4, 7), rng.choice([-1.0, 1.0], 7)
        cuts.multiplier[:] = np.arange(len(cuts.rhs))
        merged = cuts.merged(new_row, sign)
        for z in map(np.array, itertools.product((-1, 1), repeat=4)):
            before = cut_values(cuts, sign * z[new_row])[merged.multiplier.astype(int)]
            assert (cut_values(merged, z) == before).all()


def test_children_inherit_a_better_start_than_a_cold_one():
    graph = adjacency(nx.gnp_random_graph(40, 0.5, seed=1))
    sign, everyone = np.zeros(40, np.int64), np.ones(40, bool)
    sign[0] = 1
    parent = CutSdp(graph, everyone, sign.copy(), None)
    for _ in range(10):
        parent.run_round()
    sign[1] = -1
    warm, cold = CutSdp(graph, everyone, sign, parent.warm_start()), CutSdp(graph, everyone, sign, None)
    warm.run_round()
    cold.run_round()
    warm.certify_closely(0)
    cold.certify_closely(0)
    assert warm.bound > cold.bound


def test_hypermetric_cuts_are_violated_when_found_and_hold_for_all_signs_after_merging():
    rng, sizes = np.random.default_rng(0), set()
    for order in (2, 3, 7, 16, 32, 33, 100):
        vectors = np.zeros((order, 6), np.float32)
        vectors[:, :3] = rng.normal(size=(order, 3))
        vectors /= np.linalg.norm(vectors, axis=1)[:, None]
        columns, gram, merged_columns = aligned_matrices((6, stride(order)), square_shape(order), (6, 16))
        columns[:, :order] = vectors.T
        form_gram(columns, gram, order, order)
        assert np.allclose(gram[:order, :order], vectors @ vectors.T, atol=1e-6)
        pool = Pool.blank(0)
        for seed in 1, 2:
            pool = Separator(gram, order, 48).renewed(pool, np.zeros(order, np.float32), seed)[0]
        assert (np.square(sums(pool, vectors)).sum(axis=1) < 1).all()
        sizes |= set(pool.size)
        fixed_to, free = rng.choice([-1, 1], order - 1), np.sort(rng.permutation(order - 1)[:3])
        fixed_to[free] = 0
        start = replace(Solution.random(order, 6), columns=vectors.T.copy(), pool=pool)
        merged = start.merge(fixed_to, merged_columns)
        assert (merged_columns[:, 1 : len(free) + 1] == vectors[free + 1].T).all()
        for z in map(np.array, itertools.product((-1, 1), repeat=len(free) + 1)):
            whole = z[0] * np.append(1, fixed_to)
            whole[free + 1] = z[1:]
            assert (sums(merged, z) == sums(pool, whole)).all()
            assert (sums(pool, whole) ** 2 >= 1).all()
    assert sizes == {3, 5}


def test_no_cut_within_the_target_has_a_settled_vertex_on_the_other_side(monkeypatch):
    tune(monkeypatch, "SURE_LEANING", 0.1)  # so that wrong guesses reach the certificate
    tune(monkeypatch, "FEWEST_SETTLED", 1)
    settled = refused = 0
    for seed in range(150):
        G, rng = random_graph(seed, least=4), np.random.default_rng(seed)
        terminal, cuts = random_terminals(len(G), rng), subset_cuts(G)
        for sign in random_descent(terminal, rng):
            sdp, sets = CutSdp(adjacency(G), terminal, sign, None), bisections(terminal, sign)
            for _ in range(rng.integers(1, 8)):
                sdp.run_round()
            for target in np.unique(cuts[sets])[:2].tolist():
                vertices = sdp.settled(target)[0]
                assert (
                    sets[cuts[sets] <= target, None] >> vertices & 1 == (sdp.leaning()[vertices] > 0)
                ).all()
                settled, refused = settled + len(vertices), refused + (len(vertices) == 0)
    assert settled > 500
    assert refused > 100


def test_balanced_dual_proves_no_more_than_the_least_cost():
    rng = np.random.default_rng(0)
    vectors = np.array([z for z in itertools.product((-1, 1), repeat=6) if sum(z) == 0])
    for _ in range(100):
        half, diagonal = rng.integers(-9, 10, (6, 6)), rng.normal(size=6)
        cost = half + half.T
        least = min(z @ cost @ z for z in vectors)
        dual = Dual(cost - np.diag(diagonal), np.ones(6), diagonal.sum(), 1e3, 6)
        assert -math.inf < dual.best_bound() <= least
        assert dual.bound_near(least + 1e-9) == -math.inf


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5, 9, 37, 130])
def test_dual_proves_its_least_eigenvalue_and_no_more_even_if_its_triangles_differ(order):
    slack = np.random.default_rng(order).normal(size=(order, order))
    least = order * np.linalg.eigvalsh(slack + slack.T)[0] / 2
    dual = Dual(slack, np.zeros(order), 0.0, np.abs(slack).sum(), 1)
    assert least - 0.02 < dual.bound_near(least - 0.01) <= least
    assert dual.bound_near(least + 1e-6) == -math.inf


def test_dual_allows_for_underflow():
    signs, tiny = np.array(list(itertools.product((-1, 1), repeat=4))), math.ulp(0)
    for cost in np.random.default_rng(0).integers(-4, 5, (2000, 4, 4)):
        least = (signs @ cost * signs).sum(axis=1).min()
        dual = Dual(cost * tiny, np.zeros(4), 0.0, np.abs(cost).sum() * tiny, 1)
        assert dual.bound_near((least + 1) * tiny) <= least * tiny


def test_a_long_run_on_a_sparse_graph_certifies_most_of_its_estimate():
    graph = adjacency(nx.watts_strogatz_graph(400, 6, 0.03, seed=0))
    terminal = np.ones(graph.size, bool)
    sdp = CutSdp(graph, terminal, root_signs(graph, terminal), None)
    for _ in range(60):
        sdp.run_round()
    sdp.certify_closely(0)
    assert sdp.certified > 0.95 * sdp.estimates[-1] > 26


def test_root_puts_a_terminal_left_exactly_if_no_ordering_and_its_reverse_can_both_avoid_it():
    for terminals, count in itertools.product(range(1, 7), range(7)):
        if count <= terminals:
            graph, terminal = adjacency(nx.path_graph(7)), np.arange(7) < terminals
            is_safe = all(place < count or terminals - 1 - place < count for place in range(terminals))
            assert root_signs(graph, terminal, count)[terminal].sum() == is_safe
