"""The checker's own rules, against brute force, and what it may import."""

import ast
import io
import itertools
import random
import subprocess
import sys
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from forgery import claim, write_steps
from reference import (
    ROOT,
    adjacency,
    bad_ordering,
    completion_widths,
    exact_cutwidth,
    plain_width,
    random_graph,
)

import cwbb
from cwbb.checking.trusted import graph as graphs
from cwbb.checking.trusted import pairs as ordering
from cwbb.checking.trusted import prefix, quadratic
from cwbb.checking.trusted.steps import Rejected, Step, Steps
from cwbb.presolve.twins import twin_chains
from cwbb.proof.encoding import encode

pytestmark = pytest.mark.usefixtures("one_blas_thread")

SOURCES = sorted((ROOT / "cwbb" / "checking" / "trusted").rglob("*.py"))


def test_checker_imports_nothing_of_the_solver():
    assert SOURCES
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                assert not any(alias.name.startswith(("cwbb", "importlib", "pickle")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                foreign = not node.module.startswith("cwbb")
                assert (
                    foreign or node.module == "cwbb.jit" or node.module.startswith("cwbb.checking.trusted.")
                )


def test_checking_loads_no_search_bound_or_sdp(tmp_path):
    G = nx.petersen_graph()
    cwbb.solve(G, method="split", proof=tmp_path / "proof")
    program = "import sys, cwbb, networkx as nx; assert cwbb.check(nx.petersen_graph(), sys.argv[1]); "
    command = [sys.executable, "-c", program + "print(*sys.modules)", tmp_path / "proof"]
    loaded = {
        name.split(".")[1] for name in subprocess.check_output(command, text=True).split() if "cwbb." in name
    }
    assert "checking" in loaded
    assert not loaded & {"engine", "methods", "sdp", "presolve", "heuristics", "proof", "solving"}


def test_checker_stays_short_enough_to_audit():
    lines = Counter(
        path.parent.name for path in SOURCES for line in path.read_text().splitlines() if line.strip()
    )
    assert 0 < lines["trusted"] < 1500
    assert 0 < lines["nets"] < 500


def own_graph(G):
    edges = np.array(list(G.edges(data="weight", default=1)), np.int64).reshape(-1, 3)
    return graphs.from_edges(len(G), *edges.T)


def as_networkx(graph):
    G = nx.empty_graph(graph.size)
    G.add_weighted_edges_from(
        zip(graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True)
    )
    return G


def twins_of(G):
    return twin_chains(adjacency(G))[0].tolist()


def step(**fields):
    return Step(encode({"step": "any", **fields}))


@pytest.fixture
def accepts(tmp_path):
    def accepts(G, bound, *steps):
        proof = write_steps(tmp_path / "proof", [claim(G, bound, bad_ordering(G, 0)), *steps])
        return cwbb.check(G, proof, weight="weight" if nx.get_edge_attributes(G, "weight") else None).valid

    return accepts


def graphs_with_room(count, least=4, most=11):
    """With their cutwidth, which the claim's ordering misses, so that one more is a claim to refute."""
    for seed in range(count):
        G = random_graph(seed, least, most)
        if 0 < (optimum := exact_cutwidth(G)) < plain_width(G, bad_ordering(G, 0).tolist()):
            yield random.Random(seed), G, optimum


@pytest.mark.parametrize("memory", [100, 10**6])
def test_search_extends_exactly_the_sets_that_can_be_extended(memory):
    for seed in range(300):
        rng = np.random.default_rng(seed)
        G = (
            random_graph(seed, 3, 12)
            if seed % 3 == 0
            else nx.gnp_random_graph(12, rng.uniform(0.15, 0.6), seed)
        )
        graph, widths, weights = own_graph(G), completion_widths(G), nx.to_numpy_array(G, dtype=np.int64)
        steps = Steps(io.BytesIO(), len(G), np.zeros(1, np.int64), memory)
        for width in {int(widths[0]), int(widths[0]) - 1, int(widths[0]) + 1}:
            search = prefix.new_search(graph, step(twins=twins_of(G)), steps, width)
            for bits in [0, *rng.integers(len(widths), size=25).tolist()]:
                side = bits >> np.arange(len(G)) & 1
                if (cut := int(side @ weights @ (1 - side))) <= width:
                    answer = prefix.extend(graph, search, side, 1, weights @ side, cut, 2**62)
                    assert answer == (prefix.EXTENDS if widths[bits] <= width else prefix.FAILS), seed


def test_search_and_counting_confirm_the_cutwidth_and_no_more(accepts):
    for rng, G, optimum in graphs_with_room(250):
        terminals = rng.sample(list(G), rng.choice([len(G), rng.randint(0, len(G))]))
        left = terminals[: len(terminals) % 2 == 0]
        split = {"step": "split", "terminals": terminals, "left": left, "twins": twins_of(G)}
        for steps in [{"step": "search", "twins": twins_of(G)}], [split, {"step": "count"}]:
            assert accepts(G, optimum, *steps)
            assert not accepts(G, optimum + 1, *steps)


def test_degree_confirms_no_more_than_the_cutwidth(accepts):
    cases = list(graphs_with_room(100))
    assert not any(accepts(G, optimum + 1, {"step": "degree"}) for _, G, optimum in cases)
    assert sum(accepts(G, optimum, {"step": "degree"}) for _, G, optimum in cases) > 10


def test_no_flow_confirms_more_than_the_cutwidth(accepts):
    reached = 0
    for rng, G, optimum in graphs_with_room(300, 3, 6):
        G.remove_edges_from([edge for *edge, weight in G.edges(data="weight") if not weight])
        if not nx.is_connected(G):
            continue
        roots, exits = rng.choices(list(G), k=rng.choice([1, 2, 20])), []
        for root in roots:
            parent = dict(nx.bfs_predecessors(nx.Graph(rng.sample(list(G.edges), len(G.edges))), root))
            exits += [0 if v == root else sorted(G[v]).index(parent[v]) for v in G]
        head = {"step": "flow", "demand": rng.choices([0, 1, 1, 3], k=len(G))}
        steps = head, {"step": "trees", "roots": roots, "exits": exits}, {"step": "load"}
        assert not accepts(G, optimum + 1, *steps)
        reached += accepts(G, (optimum + 1) // 2, *steps)
    assert reached > 10


def test_no_part_is_wider_than_its_graph():
    with_paths = 0
    for rng, G, optimum in graphs_with_room(300, 5, 8):
        for _ in range(30):
            vertices = rng.sample(list(G), rng.randint(2, len(G) - 1))
            others = [v for v in G if v not in vertices] + [rng.randrange(len(G))] * (rng.random() < 0.2)
            paths = [
                [rng.choice(vertices), *rng.choices(others, k=rng.randint(1, 2)), rng.choice(vertices)]
                for _ in range(rng.randint(1, 3))
            ]
            fields = {"vertices": vertices, "paths": sum(paths, []), "lengths": list(map(len, paths))}  # noqa: RUF017
            try:
                part = as_networkx(graphs.part(own_graph(G), step(**fields), None))
            except Rejected:
                continue
            assert exact_cutwidth(part) <= optimum
            with_paths += part.size("weight") > G.subgraph(vertices).size("weight")
    assert with_paths > 200


def test_only_twins_pass_as_twins():
    passed = 0
    for _, G, _ in graphs_with_room(40, 4, 7):
        weights = nx.to_numpy_array(G, dtype=np.int64)
        for lower, higher in itertools.combinations(G, 2):
            twins, swapped = [lower if v == higher else len(G) for v in G], list(G)
            swapped[lower], swapped[higher] = higher, lower
            if (weights[swapped][:, swapped] == weights).all():
                passed += len(graphs.twins(own_graph(G), step(twins=twins))) > 0
            else:
                with pytest.raises(Rejected, match="no twins"):
                    graphs.twins(own_graph(G), step(twins=twins))
    assert passed > 5


@pytest.mark.parametrize("scale", [1, 2**20, 2**100])
@pytest.mark.parametrize("lying", [False, True])
def test_quadratic_bound_stays_under_the_least_value_whatever_floating_point_suggests(
    scale, lying, monkeypatch
):
    rng, cholesky, close = np.random.default_rng(0), np.linalg.cholesky, 0
    vectors = np.array(list(itertools.product((-1, 1), repeat=5)))

    def lie(matrix):
        if rng.random() < 0.7:
            return cholesky(matrix + 2.0 ** rng.integers(62) * np.eye(5))
        return np.full((5, 5), rng.choice([np.nan, np.inf, 1e30, 2.0**30, 0.0]))

    if lying:
        monkeypatch.setattr(np.linalg, "cholesky", lie)

    def holds(form, value, diagonal):
        try:
            upper = form[np.triu_indices(5)].astype(object) * scale
            quadratic.require_above(upper, 5, value, step(diagonal=diagonal, unit=scale))
        except Rejected:
            return False
        return True

    for _ in range(300):
        # Singular along a vector of signs, so that the bound is tight.
        z, half = vectors[rng.integers(32)], rng.integers(-3, 4, (5, 5))
        root = half @ (5 * np.eye(5, dtype=int) - np.outer(z, z))
        matrix, shift = 1000 * root.T @ root, rng.integers(-99, 99, 5)
        form, diagonal = matrix + np.diag(shift), (matrix.diagonal() + rng.integers(-1, 3)).clip(0)
        assert not holds(form, scale * int(shift.sum()), diagonal)
        close += holds(form, scale * int(shift.sum() - 20), diagonal)
    assert close > (10 if lying else 100)


def random_order(n, rng):
    hidden, before = rng.sample(range(n), n), np.eye(n, dtype=bool)
    for _ in range(rng.randint(0, 2 * n)):
        before = ordering._with_pair(before, *sorted(rng.sample(hidden, 2), key=hidden.index))
    extensions = [p for p in itertools.permutations(range(n)) if not np.tril(before[np.ix_(p, p)], -1).any()]
    return before, extensions


def test_certain_cut_is_at_most_the_width_of_any_extension():
    tight = 0
    for rng, G, _ in graphs_with_room(150, 4, 6):
        before, extensions = random_order(len(G), rng)
        certain, least = (
            ordering._certain_cut(own_graph(G), before),
            min(plain_width(G, p) for p in extensions),
        )
        assert certain <= least
        tight += certain == least
    assert tight > 20


def test_least_value_of_a_polynomial_is_that_over_all_extensions():
    for seed in range(100):
        rng = random.Random(seed)
        before, extensions = random_order(6, rng)
        pairs = np.vstack(([0, 0], np.argwhere(np.triu(~(before | before.T)))))
        rows = np.array(rng.choices(range(len(pairs)), k=8)).reshape(4, 2)
        coefficients, least = np.array(rng.choices(range(-3, 4), k=4)), np.zeros(1, np.int64)
        scratch = np.zeros((3, 6), np.int64)
        assert ordering._least_values(
            np.array([4]), rows, coefficients, pairs, before, ordering._PLACES, least, *scratch
        )
        signs = [
            np.where(np.argsort(p)[pairs[:, 0]] <= np.argsort(p)[pairs[:, 1]], 1, -1) for p in extensions
        ]
        assert least[0] == min(coefficients @ z[rows].prod(axis=1) for z in signs)


def counted_tree(before):
    for u, v in itertools.combinations(range(len(before)), 2):
        if not before[u, v] and not before[v, u]:
            children = (counted_tree(ordering._with_pair(before, *pair)) for pair in ((u, v), (v, u)))
            return [{"step": "branch", "on": u * len(before) + v}, *itertools.chain(*children)]
    return [{"step": "count"}]


def test_symmetries_that_the_checker_allows_keep_a_narrowest_ordering(accepts):
    allowed = 0
    for _, G, optimum in graphs_with_room(45, 4, 5):
        twins, before = twins_of(G), np.eye(len(G), dtype=bool)
        for vertex in np.flatnonzero(np.array(twins) < len(G)):
            before = ordering._with_pair(before, twins[vertex], vertex)
        for pair in itertools.permutations(G, 2):
            head = {"step": "ordering", "twins": twins, "pair": list(pair)}
            steps = head, *counted_tree(ordering._with_pair(before, *pair))
            assert not accepts(G, optimum + 1, *steps)
            allowed += accepts(G, optimum, *steps)
    assert allowed > 100
