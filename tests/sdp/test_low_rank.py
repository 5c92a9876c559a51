"""The cut SDP's kernels, against NumPy."""

import itertools

import networkx as nx
import numba
import numpy as np
import pytest
from reference import adjacency
from scipy import linalg
from tuning import tune

from cwbb.methods.split.nodes import root_signs
from cwbb.sdp.low_rank.branching import Advice
from cwbb.sdp.low_rank.cost import Cost
from cwbb.sdp.low_rank.cut_sdp import CutSdp
from cwbb.sdp.low_rank.definite import looks_definite
from cwbb.sdp.low_rank.hypermetric import Layout, Pool, apply_cuts, lay_out
from cwbb.sdp.low_rank.lanes import aligned_matrices, aligned_zeros
from cwbb.sdp.low_rank.separation import Separator
from cwbb.sdp.low_rank.strongest import (
    BATCH,
    add_rows,
    blank_scratch,
    blank_table,
    cancelling_term,
    compare_lanes,
)
from cwbb.sdp.low_rank.tiles import blank_square, stride

pytestmark = pytest.mark.usefixtures("one_blas_thread")


def row(values):
    return np.pad(values, (0, stride(len(values)) - len(values))).astype(np.float32)[None]


@pytest.mark.parametrize("order", [2, 5, 6, 7, 16, 17, 47, 48, 100])
def test_guess_of_definiteness_turns_at_the_least_eigenvalue_on_the_balanced_vectors(order):
    rng, upper = np.random.default_rng(order), blank_square(order)
    upper[:order, :order] = np.triu(rng.normal(size=(order, order)))
    diagonal, balance = rng.normal(size=order), np.append(3, rng.random(order - 1) < 0.7)
    basis, half = linalg.null_space(balance[None]), upper[:order, :order]
    least = np.linalg.eigvalsh(basis.T @ (half + half.T - np.diag(diagonal)) @ basis)[0]
    for shift in -least - 0.01, -least + 0.01:
        guess = looks_definite(upper, row(diagonal), row(balance), order, shift, blank_square(order))
        assert guess == (least + shift > 0)


def test_lagrangian_loses_the_products_of_each_cuts_terms_even_where_they_repeat():
    rng, order, pool = np.random.default_rng(0), 6, Pool.blank(200)
    pool.terms[:], pool.size[:] = rng.integers(2 * order, size=(200, 5)), [3] * 80 + [5] * 120
    upper, layout = blank_square(order), Layout.blank(230, stride(order))
    lay_out(pool, layout)
    for wanted in rng.random((2, 200), np.float32):
        apply_cuts(upper.ravel(), layout, wanted, np.float32(0))
    expected = np.zeros((order, order))
    for terms, size, multiplier in zip(pool.terms.astype(int), pool.size, wanted, strict=True):
        rows = np.eye(order)[terms[:size] >> 1] * (1 - 2 * (terms[:size, None] & 1))
        expected -= multiplier * (np.outer(rows.sum(axis=0), rows.sum(axis=0)) - rows.T @ rows)
    assert np.allclose(upper[:order, :order] + upper[:order, :order].T, expected, atol=1e-3)


def test_matrices_of_one_allocation_start_on_cache_lines_and_do_not_overlap():
    shapes = [(1, 1), (3, 16), (0, 16), (5, 7), (2, 48)]
    matrices = aligned_matrices(*shapes)
    for matrix in matrices:
        matrix += 1
    assert [(matrix.shape, matrix.sum()) for matrix in matrices] == [(s, s[0] * s[1]) for s in shapes]
    assert all(matrix.ctypes.data % 64 == 0 for matrix in matrices if matrix.size)


@pytest.mark.parametrize("balance", [[1, 1, 1, 1, 1, 1], [-2, 1, 0, 1, 0, 0, 1, 1], [0, 0, 0]])
def test_cost_with_the_balance_built_in_is_unchanged_on_balanced_signs(balance):
    order, balance = len(balance), np.array(balance, float)
    half = np.random.default_rng(order).normal(size=(order, order))
    cost, matrix = Cost.of(half + half.T, balance, 2.0, 1.5), half + half.T
    signs = np.array([z for z in itertools.product((-1, 1), repeat=order) if balance @ z == 0])
    built = 2 * (signs @ cost.upper[:order, :order] * signs).sum(axis=1) + cost.trace
    assert np.allclose(2 * built + matrix.trace(), (signs @ matrix * signs).sum(axis=1), atol=1e-3)
    assert cost.trace == pytest.approx(cost.diagonal.sum())


def test_advice_is_to_branch_on_a_vertex_in_doubt_that_its_edges_hold_and_to_fix_the_sure_ones():
    # Of the three in doubt, the middle of a path has two neighbours that go with it.
    columns = aligned_zeros(6, 16)
    columns[:2, :6] = [1, 1, -1, 0, 0, 0], [0, 0, 0, 1, 1, 1]
    laplacian = nx.laplacian_matrix(nx.disjoint_union(nx.path_graph(3), nx.path_graph(3))).toarray() / 4
    advice = Advice.of(columns, laplacian, blank_square(6))
    assert (advice.leaning.tolist(), advice.row, advice.sure) == ([1, 1, -1, 0, 0, 0], 4, 2)


@pytest.mark.parametrize("terminals", [10, 11, 40])
def test_long_run_comes_to_rest_whichever_vertices_are_terminals(terminals):
    graph, terminal = adjacency(nx.gnp_random_graph(40, 0.3, seed=1)), np.arange(40) < terminals
    sdp = CutSdp(graph, terminal, root_signs(graph, terminal), None)
    for _ in range(40):
        sdp.run_round()
    sdp.certify_closely(0)
    assert sdp.certified > 0.99 * sdp.estimates[-1] > 0


@numba.njit
def _cancelling_terms(scratch, table, rows, barred, terms):
    for search in range(BATCH):
        four = rows[search, 0], rows[search, 1], rows[search, 2], rows[search, 3]
        add_rows(scratch, search, table, four, barred[search])
    compare_lanes(scratch)
    for search in range(BATCH):
        terms[search] = cancelling_term(scratch, np.uint64(search))


@pytest.mark.parametrize("columns", [2, 63, 64, 65, 200])
@pytest.mark.parametrize("largest", [0, 3, 63])
def test_each_search_of_a_batch_gets_its_strongest_column_that_is_not_barred(columns, largest):
    rng, table, terms = np.random.default_rng(columns), blank_table(30, columns), np.zeros(BATCH, np.int64)
    table[:, :columns] = rng.integers(-largest, largest + 1, (30, columns))
    rows = rng.integers(30, size=(BATCH, 4))
    sums = table[rows, :columns].sum(axis=1).clip(-128, 127)
    barred = np.abs(sums).argmax(axis=1)
    _cancelling_terms(blank_scratch(), table, rows, barred, terms)
    sums[range(BATCH), barred] = 0
    assert (sums[range(BATCH), terms // 2] * (2 * (terms % 2) - 1) == np.abs(sums).max(axis=1)).all()


def test_separation_keeps_the_most_violated_cuts_and_repeats_none(monkeypatch):
    vectors = np.random.default_rng(0).normal(size=(40, 4))
    vectors /= np.linalg.norm(vectors, axis=1)[:, None]
    gram, violations = blank_square(40), []
    gram[:40, :40] = vectors @ vectors.T
    for most in 99, 0.5:
        tune(monkeypatch, "SEPARATION", {3: (most, 9, 4, 0.03)})
        terms = Separator(gram, 40, 48).renewed(Pool.blank(0), gram[-1], 1)[0].terms[:, :3].astype(int)
        assert len({min(tuple(sorted(cut)), tuple(sorted(cut ^ 1))) for cut in terms}) == len(terms)
        sums = (vectors[terms // 2] * (1 - 2 * (terms % 2))[..., None]).sum(axis=1)
        violations.append(np.sort(1 - np.square(sums).sum(axis=1)))
    assert len(violations[0]) > 40
    assert np.allclose(violations[1], violations[0][-20:], atol=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_short_run_on_unequal_degrees_certifies_nearly_all_of_its_estimate(seed):
    graph, terminal = adjacency(nx.barabasi_albert_graph(300, 4, seed)), np.ones(300, bool)
    sdp = CutSdp(graph, terminal, root_signs(graph, terminal), None)
    for _ in range(8):
        sdp.run_round()
    sdp.certify_closely(0)
    assert sdp.certified > 0.993 * sdp.estimates[-1]


def test_a_few_hubs_as_terminals_certify_most_of_their_least_cut():
    # Each of the 300 others has an edge to all 14 hubs, so it cuts 7 on either side.
    graph, terminal = adjacency(nx.complete_bipartite_graph(14, 300)), np.arange(314) < 14
    sdp = CutSdp(graph, terminal, root_signs(graph, terminal), None)
    for _ in range(36):
        sdp.run_round()
    sdp.certify_closely(0)
    assert 0.95 * 2100 < sdp.bound <= 2100
