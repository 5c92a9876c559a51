"""The pathwidth of trees, against the subset dynamic program and the checker."""

import random

import networkx as nx
import pytest
from checking.forgeries_nets import pathwidth_proof
from net_reference import exact_pathwidth, instance_of, pathwidth_problem, plain_separation
from reference import shuffled

from cwbb.checking.run import check_instance
from cwbb.engine.roles import Task
from cwbb.engine.setting import Setting
from cwbb.methods.nets.trees.exact import TreePathwidth
from cwbb.model.evidence import Scribe
from cwbb.model.options import Limits
from cwbb.solving.options import Options
from cwbb.solving.solver import solve_instance


class Claims(list):
    def claim(self, bound, argument):
        self.append((bound, argument.head | {"node": argument.head["node"].tolist()}))


def checked_bound(G):
    """The method's bound, once the checker has accepted it, and the width of its ordering."""
    G, claims = nx.convert_node_labels_to_integers(G), Claims()
    method = TreePathwidth.joining(Setting(pathwidth_problem(G), "auto", 0, 0))
    outcome = method.expand(method.root(), Task(len(G), None, 10**15, False, scribe=Scribe(claims)))
    ((bound, step),), ordering = claims, outcome.ordering.tolist()
    assert outcome.children[0].bound == bound
    pathwidth_proof(G, bound, step, ordering=ordering)()
    return bound, plain_separation(G, ordering)


def three_branches(width, rng):
    """A smallest tree of that width. Each branch hangs by any of its vertices."""
    if width == 1:
        return nx.path_graph(2)
    G = nx.disjoint_union_all([three_branches(width - 1, rng) for _ in range(3)])
    size = len(G) // 3
    G.add_edges_from([(3 * size, part * size + rng.randrange(size)) for part in range(3)])
    return G


def test_every_small_tree_gets_its_optimum():
    for n in range(2, 11):
        for seed, G in enumerate(nx.nonisomorphic_trees(n)):
            assert checked_bound(shuffled(G, seed)) == (exact_pathwidth(G),) * 2


def test_bound_meets_ordering_on_random_trees():
    for seed in range(120):
        rng = random.Random(seed)
        reach = rng.choice([3, 8, 1000])
        G = nx.Graph((v, rng.randrange(max(v - reach, 0), v)) for v in range(1, rng.randint(12, 150)))
        bound, width = checked_bound(shuffled(G, seed))
        assert bound == width


@pytest.mark.parametrize("width", [2, 3, 4, 5])
def test_smallest_trees_of_a_width_lose_it_with_any_leaf(width):
    for seed in range(8):
        rng = random.Random(seed)
        G = shuffled(three_branches(width, rng), seed)
        assert checked_bound(G) == (width, width)
        G.remove_node(rng.choice([vertex for vertex in G if len(G[vertex]) == 1]))
        assert checked_bound(G) == (width - 1, width - 1)


def test_tree_with_one_more_edge_keeps_its_bound_within_one():
    G = three_branches(4, random.Random(0))
    G.add_edge(0, 40)
    bound, width = checked_bound(G)
    assert 3 <= bound <= width <= bound + 1


@pytest.mark.parametrize(
    ("G", "width"),
    [
        (nx.path_graph(5000), 1),
        (nx.star_graph(5000), 1),
        (nx.balanced_tree(2, 12), 6),
        (nx.balanced_tree(3, 7), 7),
    ],
    ids=["path", "star", "binary", "ternary"],
)
def test_large_tree_is_proved_without_a_search(G, width, proof):
    instance = instance_of(pathwidth_problem(shuffled(G, 1)))
    result = solve_instance(instance, Options(objective="pathwidth"), proof=proof)
    verdict = check_instance(instance, proof, Limits())
    assert result.lower_bound == result.upper_bound == verdict.lower_bound == width
    assert result.nodes == 0
