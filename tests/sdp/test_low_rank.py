"""The cut SDP's kernels, against NumPy."""

import networkx as nx
import numpy as np
import pytest
from reference import adjacency
from scipy import linalg

from cwbb.methods.split.nodes import root_signs
from cwbb.sdp.low_rank.cut_sdp import CutSdp
from cwbb.sdp.low_rank.definite import looks_definite
from cwbb.sdp.low_rank.hypermetric import Layout, Pool, apply_cuts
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
    upper, layout = blank_square(order), Layout.of(pool, stride(order))
    for wanted in rng.random((2, 200), np.float32):
        apply_cuts(upper.ravel(), layout, wanted, np.float32(0))
    expected = np.zeros((order, order))
    for terms, size, multiplier in zip(pool.terms.astype(int), pool.size, wanted, strict=True):
        rows = np.eye(order)[terms[:size] >> 1] * (1 - 2 * (terms[:size, None] & 1))
        expected -= multiplier * (np.outer(rows.sum(axis=0), rows.sum(axis=0)) - rows.T @ rows)
    assert np.allclose(upper[:order, :order] + upper[:order, :order].T, expected, atol=1e-3)


@pytest.mark.parametrize("terminals", [10, 11, 40])
def test_long_run_comes_to_rest_whichever_vertices_are_terminals(terminals):
    graph, terminal = adjacency(nx.gnp_random_graph(40, 0.3, seed=1)), np.arange(40) < terminals
    sdp = CutSdp(graph, terminal, root_signs(graph, terminal), None)
    for _ in range(40):
        sdp.run_round()
    sdp.certify_closely(0)
    assert sdp.certified > 0.99 * sdp.estimates[-1] > 0
