"""A batch's rows name their objective, and count for no other."""

import json
import shutil
from pathlib import Path

import networkx as nx
import pytest

import cwbb
from batch.test_batch import SAMPLES, ThreadWorker, both_formats, solve, table
from cwbb.batch import pool
from cwbb.batch.lines import LINE_FORMATS

# The inputs behind the samples, with their cutwidth and pathwidth.
FILES = {
    "cycle.txt": ("1 2\n2 3\n3 4\n4 1\n", 2, 2),
    "nets.hgr": ("3 5\n1 2 3 4\n3 4 5\n1 5\n", 2, 3),
    "star.txt": ("".join(f"hub {leaf}\n" for leaf in "abcdef"), 3, 1),
}
WIDTHS = {"cutwidth": [file[1] for file in FILES.values()], "pathwidth": [file[2] for file in FILES.values()]}


@pytest.fixture(autouse=True)
def graphs(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "Worker", ThreadWorker)
    monkeypatch.chdir(tmp_path)
    Path("graphs").mkdir()
    for name, (content, *_) in FILES.items():
        Path("graphs", name).write_bytes(content.encode())


def assert_solves(output, objective, anew, **options):
    rows, new = solve(output, objective=objective, **options)
    assert [(row.objective, row.upper_bound) for row in rows] == [(objective, w) for w in WIDTHS[objective]]
    assert sorted(new) == list(anew)
    return rows


@both_formats
@pytest.mark.parametrize("objectives", [("cutwidth", "pathwidth"), ("pathwidth", "cutwidth")])
def test_one_file_holds_both_objectives_and_each_resumes_its_own(output, objectives):
    for anew in FILES, []:
        for objective in objectives:
            assert_solves(output, objective, anew)
    if output.endswith(".jsonl") or objectives[0] == "pathwidth":
        assert [row["objective"] for row in table(output)] == [name for name in objectives for _ in FILES]
    assert (len(table(output)), solve(None, output)[0]) == (6, [])  # a results file is no graph


def test_only_the_cutwidth_of_a_graph_is_written_as_earlier_releases_read_it():
    rows = assert_solves("results.csv", "cutwidth", FILES)
    assert [row.format_version for row in rows] == [1, 2, 1]
    old_header, old_row, *_ = (SAMPLES / "version-1.csv").read_bytes().splitlines()
    assert Path("results.csv").read_bytes().splitlines()[0] == old_header
    assert rows[0].options.keys() == LINE_FORMATS[".csv"].decode(old_row).options.keys()
    assert [row.format_version for row in assert_solves("results.csv", "pathwidth", FILES)] == [2, 2, 2]


def test_row_that_is_torn_in_its_objective_is_written_again():
    assert_solves("results.csv", "pathwidth", FILES)
    whole = Path("results.csv").read_bytes()
    for torn in range(2, len(",pathwidth\n") + 1):
        Path("results.csv").write_bytes(whole[:-torn])
        assert_solves("results.csv", "pathwidth", ["star.txt"])
        assert [row["objective"] for row in table("results.csv")] == ["pathwidth"] * 3


def rewrite(output, **changes):
    Path(output).write_text("".join(json.dumps(row | changes) + "\n" for row in table(output)))


@pytest.mark.parametrize("objective", WIDTHS)
def test_rows_of_another_release_are_measured_by_their_own_objective(objective):
    assert_solves("results.jsonl", objective, FILES)
    rewrite("results.jsonl", cwbb_version="9.0")
    assert_solves("results.jsonl", objective, [])
    rewrite("results.jsonl", upper_bound=2, lower_bound=2)
    wrong = [name for name, width in zip(FILES, WIDTHS[objective], strict=True) if width != 2]
    assert_solves("results.jsonl", objective, wrong)


def test_row_of_a_release_that_knew_no_hypergraphs_is_none_for_a_hypergraph():
    assert_solves("results.jsonl", "cutwidth", FILES)
    rewrite("results.jsonl", cwbb_version="0.1.0", format_version=1)
    assert_solves("results.jsonl", "cutwidth", ["nets.hgr"])


def test_objectives_share_a_folder_of_proofs_but_no_proof():
    rows = [row for name in WIDTHS for row in assert_solves("results.csv", name, FILES, proof="proofs")]
    for row in rows:
        assert cwbb.check(cwbb.read_graph(row.path), f"proofs/{row.proof}", objective=row.objective)
    assert_solves("results.csv", "cutwidth", [], proof="proofs")
    shutil.copy(f"proofs/{rows[0].proof}", f"proofs/{rows[3].proof}")  # the cycle's, with equal bounds
    assert_solves("results.csv", "pathwidth", ["cycle.txt"], proof="proofs")


def test_graphs_in_memory_keep_their_labels_and_a_bad_one_is_a_row():
    G, H, weighted = nx.path_graph("abc"), cwbb.Hypergraph([[*"abc"]]), cwbb.Hypergraph([[1, 2]], [5])
    *rows, bad = cwbb.solve_many([G, H, weighted], objective="pathwidth", workers=1, proof="proofs")
    assert [(row.upper_bound, sorted(row.ordering)) for row in rows] == [(1, [*"abc"]), (2, [*"abc"])]
    assert cwbb.check(H, f"proofs/{rows[1].proof}", objective="pathwidth")
    assert (bad.status, bad.objective, "without weights" in bad.error) == ("error", "pathwidth", True)
    assert [(row.upper_bound, row.format_version) for row in cwbb.solve_many(weighted)] == [(5, 2)]


@pytest.mark.parametrize("sample", ["version-2-objectives.csv", "version-2-objectives.jsonl"])
def test_stored_samples_open_whole(sample):
    shutil.copy(SAMPLES / sample, sample)
    for objective in WIDTHS:
        assert_solves(sample, objective, [])
    assert Path(sample).read_bytes() == (SAMPLES / sample).read_bytes()
