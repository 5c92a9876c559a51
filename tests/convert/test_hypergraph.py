import pickle
import random
import re
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from net_reference import exact_hyper_cutwidth, plain_hyper_width, random_hypergraph
from scipy import sparse

import cwbb
from cwbb import Hypergraph
from cwbb.convert import is_one_graph, to_instance


def test_vertices_are_numbered_as_given_and_then_as_they_appear():
    H = Hypergraph([["b", (1, 2), "b"], [], [7, "a"]], vertices=["a", "alone"], name="mixed")
    assert H.vertices == ("a", "alone", "b", (1, 2), 7)
    assert H.nets == (("b", (1, 2)), (), (7, "a"))
    assert repr(H) == "<Hypergraph 'mixed' with 5 vertices and 3 nets>"
    assert is_one_graph(H)


def test_pins_in_a_set_are_numbered_alike_in_every_run():
    assert Hypergraph([{*"hgfedcba", 10, 9}]).vertices == (9, 10, *"abcdefgh")


@pytest.mark.parametrize(
    "nets",
    [
        np.array([[0, 1, 2], [2, 3, 4]]),
        (range(start, start + 3) for start in (0, 2)),
        {"a": (0, 1, 2), "b": {2, 3, 4}}.values(),
        pd.Series([[0, 1, 2], [2, 3, 4]]),
        sparse.lil_array(np.array([[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]])).rows,
    ],
)
def test_nets_in_any_container_survive_pickling(nets):
    H = pickle.loads(pickle.dumps(Hypergraph(nets, np.array([2, 0.1]))))
    assert (H.nets, H.weights) == (((0, 1, 2), (2, 3, 4)), (2, 0.1))


@pytest.mark.parametrize("weight", [None, "weight"])
def test_given_weights_always_count(weight):
    assert cwbb.solve(Hypergraph([[1, 2, 3], [3, 4]], [5, 2]), weight=weight).upper_bound == 5


@pytest.mark.parametrize(
    ("weights", "weight", "cause"), [(None, "weight", "no weights"), ([2], "w", "not 'w'")]
)
def test_weight_that_is_not_there_is_refused(weights, weight, cause):
    with pytest.raises(cwbb.InputError, match=cause):
        cwbb.solve(Hypergraph([[1, 2]], weights), weight=weight)


@pytest.mark.parametrize("unit", [1, Fraction(1, 8)])
@pytest.mark.parametrize("seed", range(15))
def test_width_and_checked_optimum_are_those_of_brute_force(tmp_path, seed, unit):
    n, nets = random_hypergraph(seed, most=8, huge_weights=False)
    listed = [([], 3), *nets, ([], 1)]
    H = Hypergraph([pins for pins, _ in listed], [w * unit for _, w in listed], vertices=range(n))
    ordering = random.Random(seed).sample(range(n), n)
    assert (
        to_instance(H, None).width(np.array(ordering, int)) == plain_hyper_width((n, nets), ordering) * unit
    )
    result = cwbb.solve(H, proof=tmp_path / "proof", workers=1)
    assert result.lower_bound == result.upper_bound == exact_hyper_cutwidth((n, nets)) * unit
    assert (result.vertices, result.edges) == (n, len(listed))
    assert cwbb.check(H, tmp_path / "proof").lower_bound == result.lower_bound


def test_net_that_crosses_no_gap_does_not_coarsen_the_weights():
    instance = to_instance(Hypergraph([[1, 1], [1, 2], []], [1e200, 0.5, 1e200]), None)
    assert (instance.unit, instance.notes) == (0.5, [])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"nets": ["abc"]}, "nets[0] must be a list of labels, not 'abc'"),
        ({"nets": [[1, 2], 3]}, "nets[1] must be a list of labels"),
        ({"nets": [{"pins": [1, 2]}]}, "nets[0] must be a list of labels"),
        ({"nets": [([1, 2], 5)]}, "[1, 2] in nets[0] cannot be a vertex"),
        ({"nets": [[1, float("nan")]]}, "nan in nets[0] cannot be a vertex"),
        ({"nets": "circuit.hgr"}, "cwbb.read_graph"),
        ({"nets": {(1, 2): 5}}, "keys() and values()"),
        ({"nets": np.eye(3)}, "incidence matrix"),
        ({"nets": sparse.eye_array(3)}, "incidence matrix"),
        ({"nets": nx.grid_2d_graph(2, 2)}, "not this Graph"),
        ({"nets": None}, "the nets must be lists of pins"),
        ({"weights": [1, 2]}, "1 nets and 2 weights"),
        ({"weights": "weight"}, "a number for each net"),
        ({"weights": {0: 5}}, "a number for each net"),
        ({"weights": 5}, "a number for each net"),
        ({"weights": [-1]}, "the weight -1 of nets[0] is negative"),
        ({"weights": [float("nan")]}, "not a finite number"),
        ({"weights": ["2"]}, "not a finite number"),
        ({"weights": [10**16]}, "add up to more than"),
        ({"vertices": 5}, "range(n)"),
        ({"vertices": [None]}, "None in the vertices cannot be a vertex"),
        ({"name": 5}, "must be text"),
    ],
)
def test_bad_argument_is_refused_with_the_cause(arguments, cause):
    with pytest.raises(cwbb.InputError, match=re.escape(cause)):
        to_instance(Hypergraph(**{"nets": [[1, 2]]} | arguments), None)
