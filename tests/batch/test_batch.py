"""What a batch solves, reuses and replaces. The workers are threads here, as processes are slow to start."""

import csv
import dataclasses
import io
import json
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from reference import ROOT, plain_width

import cwbb
from cwbb.batch import pool
from cwbb.formats.tables import layout
from cwbb.formats.tables.ends import Choice
from cwbb.solving import solver

SAMPLES = ROOT / "tests" / "samples"
both_formats = pytest.mark.parametrize("output", ["results.csv", "results.jsonl"])

# The graphs behind the samples. The graph6 file holds the complete graphs on 3, 4 and 5 vertices.
FILES = {
    "=star; +1.txt": "hub =1+1\nhub Zoë\nhub 007\nhub hub\n",
    "bad.dimacs": "p edge 3 2\ne 1 2\n",
    "more/complete.g6": "Bw\nC~\nD~{\n",
    "path.txt": "1 2\n2 3\n",
}
WIDTHS = [2, None, 2, 4, 6, 1]


class ThreadWorker(ThreadPoolExecutor):
    close = ThreadPoolExecutor.shutdown


@pytest.fixture(autouse=True)
def graphs(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "Worker", ThreadWorker)
    monkeypatch.chdir(tmp_path)
    Path("graphs/more").mkdir(parents=True)
    for name, content in FILES.items():
        Path("graphs", name).write_bytes(content.encode())


def solve(output, paths="graphs", **options):
    """All rows, and the names of the graphs that were solved anew."""
    new = []
    rows = cwbb.solve_many(paths, output, **{"workers": 1, "on_row": new.append, **options})
    return rows, [row.instance for row in new if row.status != "error"]


def table(output):
    with open(output, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file) if output.endswith(".csv") else map(json.loads, file))


@both_formats
@pytest.mark.parametrize("workers", [1, 2])
def test_each_graph_gets_a_row_and_a_bad_file_an_error(output, workers):
    rows, _ = solve(output, workers=workers)
    assert [row.upper_bound for row in rows] == [row.lower_bound for row in rows] == WIDTHS
    assert [row.graph for row in rows] == [None, None, 1, 2, 3, None]
    assert (rows[1].status, "bad.dimacs, line 1" in rows[1].error) == ("error", True)
    assert "loops" in rows[0].notes[0]
    assert sorted(row["status"] for row in table(output)) == ["error"] + 5 * ["optimal"]


def test_rows_have_every_field_of_a_result_but_its_details_and_cuts():
    fields = {field.name for field in dataclasses.fields(cwbb.Result)}
    derived = {"at_most", "reachable"}  # from its options
    details = {"statistics", "profile", "total_cut", "done", "seconds_left"}
    assert fields - set(solve(None)[0][0].to_dict()) == details | derived


@both_formats
def test_row_is_in_the_file_when_it_is_reported(output):
    counts = []
    solve(output, on_row=lambda row: counts.append(len(table(output))))
    assert counts == [1, 2, 3, 4, 5, 6]


@both_formats
def test_finished_batch_is_left_alone_from_any_folder_and_with_any_workers(output, tmp_path, monkeypatch):
    first, content = solve(output)[0], Path(output).read_bytes()
    monkeypatch.chdir("graphs/more")
    assert solve(tmp_path / output, ["..", "complete.g6", tmp_path], workers=2) == (first, [])
    assert (tmp_path / output).read_bytes() == content


@both_formats
def test_file_cut_at_any_byte_resumes_with_no_row_lost_or_doubled(output):
    solve(output)
    content = Path(output).read_bytes()
    ends = [index for index, byte in enumerate(content) if byte == ord("\n")]
    for cut in sorted({*range(0, len(content), 97), 1, *(end + step for end in ends for step in (-1, 0, 1))}):
        Path(output).write_bytes(content[:cut] + b"\0" * (cut % 2))
        assert [row.upper_bound for row in solve(output)[0]] == WIDTHS
        assert len({(row["path"], row["graph"]) for row in table(output)}) == len(table(output)) == 6
        assert Path(output).read_bytes().startswith(content[: content.rfind(b"\n", 0, cut) + 1])


@both_formats
def test_changed_or_mended_file_replaces_its_rows(output):
    solve(output)
    before = os.stat("graphs/path.txt")
    Path("graphs/path.txt").write_bytes(b"1 2\n3 4\n")
    os.utime("graphs/path.txt", ns=(before.st_atime_ns, before.st_mtime_ns))
    Path("graphs/bad.dimacs").write_text("p edge 2 1\ne 1 2\n")
    Path("graphs/more/complete.g6").write_text("D~{\nBw\n")
    rows, new = solve(output)
    assert new == ["bad.dimacs", "path.txt", "complete.g6", "complete.g6"]
    assert [row.vertices for row in rows] == [4, 2, 5, 3, 4]
    assert [int(row["vertices"]) for row in table(output)] == [4, 2, 4, 5, 3]


@both_formats
def test_changed_options_add_rows_and_keep_the_old(output):
    solve(output, "graphs/path.txt")
    for options in [{"time_limit": np.float32(7.5)}, {"seed": 1}, {"method": "prefix"}, {"multigraph": True}]:
        assert solve(output, "graphs/path.txt", **options)[1] == ["path.txt"]
        assert solve(output, "graphs/path.txt", **options)[1] == []
    assert solve(output, "graphs/path.txt", time_limit=float("inf"))[1] == []
    assert len(table(output)) == 5


@both_formats
def test_result_outlasts_a_file_that_is_missing_for_a_while(output):
    solve(output, "graphs/path.txt")
    os.rename("graphs", "away")
    assert "No such file" in solve(output, "graphs/path.txt")[0][0].error
    os.rename("away", "graphs")
    assert solve(output, "graphs/path.txt")[1] == []
    assert [row["status"] for row in table(output)] == ["optimal"]


def test_fault_in_the_solver_costs_one_row_and_is_tried_again(monkeypatch):
    real = solver.solve_instance
    with monkeypatch.context() as patch:
        patch.setattr(
            solver, "solve_instance", lambda G, options, _: 1 / 0 if G.edges == 6 else real(G, options)
        )
        rows, _ = solve("results.csv")
    assert [row.upper_bound for row in rows] == [2, None, 2, None, 6, 1]
    assert "ZeroDivisionError" in rows[3].error
    assert (solve("results.csv")[1], len(table("results.csv"))) == (["complete.g6"], 6)


def test_file_that_changes_during_the_batch_gets_no_result_under_its_old_digest():
    rows, _ = solve(None, on_row=lambda row: Path("graphs/path.txt").write_text("1 2\n"))
    assert "changed during the batch" in rows[-1].error


def test_bad_graph6_line_costs_only_its_own_row():
    Path("cut.g6").write_text("no graph\nBw\nD~\n\nC~\nD~\n")
    rows, _ = solve("results.csv", "cut.g6")
    assert [(row.graph, row.upper_bound) for row in rows] == list(enumerate([None, 2, None, 4, None], 1))
    assert [row.error[:14] for row in rows[::2]] == [f"cut.g6, line {line}" for line in (1, 3, 6)]
    assert solve("results.csv", "cut.g6") == (rows, [])
    assert len(table("results.csv")) == 5


def test_graph6_file_without_any_graph_is_one_error():
    Path("edges.g6").write_text("1 2\n2 3\n")
    assert [(row.graph, row.status) for row in solve(None, "edges.g6")[0]] == [(None, "error")]


def test_keys_of_a_dictionary_are_not_taken_for_paths():
    with pytest.raises(cwbb.InputError, match="not a dictionary"):
        cwbb.solve_many({"graphs": nx.path_graph(3)})


def test_each_input_piped_in_keeps_its_rows(monkeypatch):
    for content, new in [(b"Bw\nC~\n", 2), (b"1 2\n", 1), (b"Bw\nC~\n", 0)]:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        assert solve("results.jsonl", "-")[1] == ["standard input"] * new
    assert [row["upper_bound"] for row in table("results.jsonl")] == [2, 4, 1]


@pytest.mark.skipif(os.name != "posix", reason="needs pipes and links")
def test_folder_with_results_hidden_files_a_pipe_and_a_loop():
    solve("graphs/earlier.csv")
    Path("graphs/.DS_Store").write_bytes(b"\0")
    os.mkfifo("graphs/pipe")
    os.symlink("..", "graphs/more/up")
    rows, _ = solve("graphs/now.jsonl")
    assert [row.upper_bound for row in rows] == [*WIDTHS, None]
    assert "not a regular file" in rows[-1].error


def test_graphs_held_in_python_keep_their_order_and_their_own_labels():
    cycle = nx.cycle_graph([object() for _ in range(5)])
    rows = cwbb.solve_many(iter([cycle, 7, "graphs/path.txt", np.ones((4, 4))]), workers=2)
    assert [row.upper_bound for row in rows] == [2, None, 1, 4]
    assert plain_width(cycle, rows[0].ordering) == 2
    assert cwbb.solve_many([]) == []


def test_limits_and_weights_reach_the_solver():
    Path("roads.csv").write_text("source,target,cost\na,b,5\nb,c,7\n")
    assert solve(None, "roads.csv", weight="cost")[0][0].upper_bound == 7
    assert solve(None, "graphs/more", time_limit=0)[0][2].stop_reason == "time_limit"


@both_formats
def test_real_weights_keep_their_digits_and_say_that_they_are_rounded(output):
    Path("roads.csv").write_text(f"source,target,cost\na,b,{1 / 3}\nb,c,{1 / 7}\n")
    rows, _ = solve(output, "roads.csv", weight="cost")
    assert rows[0].lower_bound <= rows[0].upper_bound == 1 / 3
    assert "rounded" in rows[0].notes[-1]
    assert solve(output, "roads.csv", weight="cost") == (rows, [])
    assert cwbb.solve_many(np.array([[0, 0.25], [0.25, 0]]), weight="weight")[0].upper_bound == 0.25


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("graphs", "results.txt"), "must end in .csv or .jsonl"),
        (("graphs", "absent/results.csv"), "cannot be written"),
        (([], "results.csv"), "no file to solve"),
        ((nx.path_graph(2), "results.csv"), "only graphs from files"),
        ((5,), "must be a path"),
        (("",), "name of a file or folder"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(cwbb.InputError, match=cause):
        cwbb.solve_many(*arguments)
    assert os.listdir() == ["graphs"]


@pytest.mark.parametrize("sample", ["version-1.csv", "version-1.jsonl"])
def test_stored_samples_open_whole(sample):
    """Users keep such files. Never rewrite a sample: add one for each new format version."""
    shutil.copy(SAMPLES / sample, sample)
    rows, new = solve(sample, time_limit=60)
    assert (new, [row.upper_bound for row in rows]) == ([], WIDTHS)
    assert (rows[0].instance, set(rows[0].ordering)) == ("=star; +1.txt", {"hub", "=1+1", "Zoë", "007"})
    results = [line for line in (SAMPLES / sample).read_bytes().splitlines() if b"optimal" in line]
    assert [line for line in Path(sample).read_bytes().splitlines() if b"optimal" in line] == results


TABLE = "key,one,two\nL1,1,2\nL2,2,3\nL3,3,1\n"


@both_formats
def test_columns_are_options_that_only_format_version_2_holds(output):
    Path("table.csv").write_text(TABLE)
    assert solve(output, "table.csv", source="one", target=3)[0][0].vertices == 3
    assert solve(output, "table.csv", source="one", target=3)[1] == []
    assert solve(output, "table.csv", source="key", target=3)[0][0].vertices == 6
    assert "source" not in solve(output, "graphs/path.txt")[0][0].options
    assert [int(row["format_version"]) for row in table(output)] == [2, 2, 1]
    assert solve(None, output)[0] == []  # a results file is no graph


@pytest.mark.parametrize("sample", ["version-2.csv", "version-2.jsonl"])
def test_stored_samples_of_version_2_open_whole(sample):
    Path("table.csv").write_text(TABLE)
    shutil.copy(SAMPLES / sample, sample)
    (row,), new = solve(sample, "table.csv", source="one", target="two")
    assert (new, row.upper_bound, Path(sample).read_bytes()) == ([], 2, (SAMPLES / sample).read_bytes())


@both_formats
def test_result_for_a_table_that_an_earlier_release_misread_is_replaced(output, monkeypatch, caplog):
    Path("table.csv").write_text("UID,From Bus,To Bus\nL1,1,2\nL2,2,3\nL3,3,1\n")
    with monkeypatch.context() as earlier:
        earlier.setattr(layout, "choose_ends", lambda *_: Choice((0, 1)))
        assert solve(output, ["table.csv", "graphs"])[0][0].upper_bound == 1
    Path(output).write_bytes(Path(output).read_bytes().replace(cwbb.__version__.encode(), b"0.1.0"))
    rows, new = solve(output, ["table.csv", "graphs"])
    assert (new, rows[0].upper_bound, len(table(output))) == (["table.csv"], 2, len(rows))
    assert "table.csv: is now read otherwise" in caplog.text
