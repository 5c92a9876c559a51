"""Stored files of format version 2."""

import shutil

import networkx as nx
import pytest
from forgery import read_steps
from reference import ROOT

import cwbb
from cwbb.proof import parameters

SAMPLES = ROOT / "tests" / "samples"


def weighted_windmill():
    G = nx.windmill_graph(39, 3)
    nx.set_edge_attributes(G, {edge: 2 if 0 in edge else 4 for edge in G.edges}, "weight")
    return G


def clique_with_trees():
    G = nx.complete_graph(6)
    for vertex in range(6):
        tree = nx.relabel_nodes(nx.balanced_tree(2, 5), lambda v, vertex=vertex: 100 * (vertex + 1) + v)
        G.add_edges_from([*tree.edges, (vertex, 100 * (vertex + 1))])
    return G


PROVED = {
    "tree": (nx.balanced_tree(3, 4), 5),
    "pendants": (clique_with_trees(), 9),
    "product": (nx.hypercube_graph(5), 21),
    "neighbours": (nx.hoffman_singleton_graph(), 66),
    "pair": (nx.complete_bipartite_graph(2, 4), 4),
    "images": (nx.pappus_graph(), 8),
    "orbits": (nx.pappus_graph(), 8),
    "stream": (nx.triangular_lattice_graph(9, 18), 19),
    "landmarks": (nx.triangular_lattice_graph(9, 18), 19),
}


@pytest.mark.parametrize("kind", PROVED)
def test_sample_proof_is_confirmed(kind):
    (G, width), path = PROVED[kind], SAMPLES / f"version-2-{kind}.proof"
    assert cwbb.check(G, path, weight="weight" if nx.is_weighted(G) else None).lower_bound == width
    assert kind in {step["step"] for step in read_steps(path)}


def test_sample_proof_that_fixes_one_of_an_odd_number_of_terminals_is_confirmed():
    G, path = nx.circulant_graph(21, [1, 3, 4, 8, 9]), SAMPLES / "version-2-odd-split.proof"
    verdict = cwbb.check(G, path)
    assert verdict.lower_bound == verdict.upper_bound == 34
    (split,) = (step for step in read_steps(path) if step["step"] == "split")
    assert (len(split["terminals"]), split["count"], len(split["left"])) == (21, 11, 1)


def test_sample_checkpoint_and_evidence_end_in_a_proof(tmp_path, proof):
    for suffix in "", ".evidence":
        shutil.copy(SAMPLES / f"version-2.checkpoint{suffix}", tmp_path / f"saved{suffix}")
    G, options = weighted_windmill(), {"weight": "weight", "checkpoint": tmp_path / "saved", "proof": proof}
    stored = cwbb.solve(G, time_limit=0, **options)
    assert 70 < cwbb.check(G, proof, weight="weight").lower_bound == stored.lower_bound < 82
    cwbb.solve(G, **options)
    assert cwbb.check(G, proof, weight="weight").lower_bound == 82


def test_steps_that_are_framed_early_give_the_same_proof(tmp_path, monkeypatch):
    G = nx.gnp_random_graph(30, 0.5, seed=1)
    cwbb.solve(G, method="split", workers=1, proof=tmp_path / "late")
    monkeypatch.setattr(parameters, "FRAMED_EARLY_BYTES", 0)
    cwbb.solve(G, method="split", workers=1, proof=tmp_path / "early")
    assert "sdp" in {step["step"] for step in read_steps(tmp_path / "early")}
    assert (tmp_path / "early").read_bytes() == (tmp_path / "late").read_bytes()
