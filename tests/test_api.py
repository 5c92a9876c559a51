import copy
import re
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import exact_cutwidth, plain_width
from scipy import sparse

import cwbb

LABELS = st.sampled_from([0, 1, "1", "a b", (1, 2), frozenset({3}), 2.5, b"x"])
MULTIGRAPHS = st.lists(st.tuples(LABELS, LABELS, st.integers(0, 9)), min_size=1, max_size=20)


def weighted(edges, kind=nx.Graph):
    G = kind()
    G.add_weighted_edges_from(edges)
    return G


@given(MULTIGRAPHS)
def test_any_labels_loops_and_parallel_edges(edges):
    G = weighted(edges, nx.MultiGraph)
    width, ordering = cwbb.cutwidth(G, weight="weight")
    assert width == exact_cutwidth(G) == plain_width(G, ordering)


@given(MULTIGRAPHS, st.randoms())
def test_width_agrees_with_counting_edges_gap_by_gap(edges, rng):
    G = weighted(edges, nx.MultiGraph)
    ordering = rng.sample(list(G), len(G))
    assert cwbb.width(G, iter(ordering), weight="weight") == plain_width(G, ordering)


def test_result_has_the_documented_fields():
    result = cwbb.solve(nx.petersen_graph()).to_dict()
    assert sorted(result.pop("ordering")) == list(range(10))
    assert result.pop("seconds") > 0
    assert sum(result.pop("profile")) == result.pop("total_cut")
    assert result.pop("nodes") == sum(method["nodes"] for method in result.pop("statistics").values())
    assert result == {
        "objective": "cutwidth",
        "instance": "Petersen Graph",
        "vertices": 10,
        "edges": 15,
        "status": "optimal",
        "stop_reason": "proved",
        "lower_bound": 6,
        "upper_bound": 6,
        "gap": 0.0,
        "method": "auto",
        "at_most": None,
        "reachable": None,
        "done": None,
        "seconds_left": None,
    }


def test_weights_count_only_when_asked_for():
    G = weighted([(0, 1, 5), (1, 2, 7.0)])
    assert (cwbb.cutwidth(G)[0], cwbb.cutwidth(G, weight="weight")[0]) == (1, 7)


def test_direction_is_ignored_and_an_edge_given_both_ways_is_one_edge():
    G = nx.petersen_graph()
    for directed in (G.to_directed(), nx.DiGraph(list(G.edges)), nx.MultiDiGraph(G)):
        result = cwbb.solve(directed)
        assert (result.edges, result.upper_bound) == (15, 6)


@pytest.mark.parametrize("container", [np.array, sparse.csr_array, sparse.coo_matrix, sparse.lil_array])
@pytest.mark.parametrize("part", [np.copy, np.triu, np.tril])
def test_matrix_is_a_pattern_or_holds_weights(container, part):
    matrix = container(part([[9, 2, 3], [2, 0, 4], [3, 4, 0]]))
    assert (cwbb.cutwidth(matrix)[0], cwbb.cutwidth(matrix, weight="weight")[0]) == (2, 6)


def test_duplicate_entries_add_up_beyond_their_own_type():
    matrix = sparse.coo_array((np.array([128, 128], np.uint8), ([0, 0], [1, 1])), shape=(2, 2))
    assert (cwbb.cutwidth(matrix)[0], cwbb.cutwidth(matrix, weight="weight")[0]) == (1, 256)


def test_stored_zero_is_no_edge_and_stays_stored():
    matrix = sparse.csr_array(([0, 1], ([0, 1], [1, 2])), shape=(3, 3))
    assert (cwbb.solve(matrix).edges, matrix.nnz) == (1, 2)


@pytest.mark.parametrize("method", ["auto", "split", "prefix", "cpsat"])
def test_library_prints_nothing_and_leaves_the_graph_alone(method, capfd):
    G = weighted([(0, 0, 1), (0, 1, 2), (1, 2, 0), (2, 3, 4), (3, 0, 1), (1, 3, 2), (0, 2, 2)])
    before = copy.deepcopy(G)
    cwbb.solve(G, weight="weight", method=method)
    assert nx.utils.graphs_equal(G, before)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("method", "n"), [("auto", 44), ("split", 44), ("prefix", 20), ("cpsat", 9)])
def test_same_seed_with_one_worker_gives_the_same_result(method, n):
    G = nx.gnp_random_graph(n, 0.4, seed=5)
    with ThreadPoolExecutor(2) as pool:  # side by side, so that their clocks differ
        first, second = pool.map(lambda _: cwbb.solve(G, method=method, workers=1, seed=3), range(2))
    assert (first.ordering, first.nodes) == (second.ordering, second.nodes)


@pytest.mark.parametrize(
    ("G", "options", "cause"),
    [
        ("graph.txt", {}, "read_graph"),
        (np.ones((2, 3)), {}, "square"),
        (np.array([["a"]]), {}, "numbers"),
        (np.array([[0, np.nan], [1, 0]]), {}, "(0, 1) is not a number"),
        (sparse.csr_array([[0, 2], [3, 0]]), {"weight": "weight"}, "weighs 2 one way and 3 the other"),
        (weighted([("a", "b", -1)]), {"weight": "weight"}, "between 'a' and 'b' is negative"),
        (weighted([(0, 1, "7")]), {"weight": "weight"}, "not a finite number"),
        (weighted([(0, 1, float("inf"))]), {"weight": "weight"}, "not a finite number"),
        (weighted([(0, 1, 1e300)]), {"weight": "weight"}, "too far from 1"),
        (weighted([(0, 1, 2**70)]), {"weight": "weight"}, "add up to more than"),
        (weighted([(0, 1, 1)]), {"weight": "wieght"}, "no edge has the attribute 'wieght'"),
        (nx.Graph(), {"method": "magic"}, "'magic' is unknown"),
        (nx.Graph(), {"time_limit": float("nan")}, "time limit"),
        (nx.Graph(), {"workers": 0}, "workers"),
        (nx.Graph(), {"seed": -1}, "seed"),
        (nx.Graph(), {"callback": 3}, "callback"),
        (
            weighted([(0, 1, 10**9), (1, 2, 10**9), (2, 0, 1)]),
            {"weight": "weight", "method": "cpsat"},
            "reliable",
        ),
        (nx.Graph(), {"weight": []}, "name of an edge attribute"),
        (nx.cycle_graph(1000), {"method": "cpsat"}, "too large for the method cpsat"),
    ],
)
def test_bad_input_names_its_cause(G, options, cause):
    with pytest.raises(cwbb.InputError, match=re.escape(cause)):
        cwbb.solve(G, **options)


@pytest.mark.parametrize(
    ("ordering", "cause"),
    [([0, 1], "2 is missing"), ([0, 1, 1], "1 twice"), ([0, 1, "2"], "'2', which is not")],
)
def test_width_refuses_what_is_no_ordering(ordering, cause):
    with pytest.raises(cwbb.InputError, match=cause):
        cwbb.width(nx.path_graph(3), ordering)


def test_nets_that_pass_for_pairs_and_weighted_triples_get_a_warning():
    with pytest.warns(UserWarning, match="give a cwbb.Hypergraph"):
        assert cwbb.cutwidth([[1, 2, 3], [3, 4], [2, 4, 5]])[0] == 1
