import networkx as nx
import numpy as np
import pytest
from reference import adjacency, exact_cutwidth, plain_width, random_graph

import cwbb
from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import Incumbent
from cwbb.methods.prefix.walk import Walker
from cwbb.methods.tabu import parameters
from cwbb.methods.tabu.search import TabuBisections
from cwbb.methods.tabu.walk import CUT, Bisection, walk_on
from cwbb.model.problem import Cutwidth


def alone(G):
    graph = adjacency(G)
    incumbent = Incumbent(Cutwidth(graph), np.arange(len(G)))
    Engine(incumbent, {"tabu": TabuBisections(Walker(graph, 10**6), 0)}, lambda *_: 1, 1, 0).run(
        lambda: False
    )
    return incumbent


def test_walk_stops_once_at_each_bisection_within_the_cut_that_it_reports():
    for seed in range(30):
        G, rng = random_graph(seed, least=12, most=14), np.random.default_rng(seed)
        graph, marks, seen = adjacency(G), rng.integers(2**40, size=len(G)), np.zeros(2**20, bool)
        state, tenures, found = Bisection.random(graph, marks, rng), rng.integers(1, 4, 300), []
        most = int(state.counters[CUT])
        while walk_on(graph, state, tenures, marks, seen, most):
            found.append(left := frozenset(np.flatnonzero(state.sign == state.sign[0]).tolist()))
            assert abs(2 * len(left) - len(G)) <= 1
            assert nx.cut_size(G, left, weight="weight") == state.counters[CUT] <= most
        assert len(set(found)) == len(found) > 0


@pytest.mark.parametrize("n", [14, 15])
def test_alone_it_finds_the_optimum_and_ends_without_a_bound(n, monkeypatch):
    monkeypatch.setattr(parameters, "PATIENCE", 0.2)
    G = nx.gnp_random_graph(n, 0.6, seed=n)
    incumbent = alone(G)
    assert (plain_width(G, incumbent.ordering.tolist()), incumbent.lower_bound) == (exact_cutwidth(G), 0)


def test_alone_it_reaches_the_width_that_a_dense_graph_is_proved_to_have():
    G = nx.gnp_random_graph(90, 0.5, seed=1)
    assert alone(G).width == cwbb.cutwidth(G)[0]
