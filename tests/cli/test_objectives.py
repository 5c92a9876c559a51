"""Pathwidth and hypergraphs on the command line."""

import itertools
import json
import sys
from pathlib import Path

import networkx as nx
import pytest
from net_reference import exact_pathwidth
from test_objectives import assert_decomposes

from cli.test_cli import run
from cwbb import cli
from cwbb.cli.progress import describe
from cwbb.result import Progress

PATHWIDTH = "--objective", "pathwidth"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """In this process, which is quicker. Gives the exit code and what was printed."""
    monkeypatch.chdir(tmp_path)
    Path("star.txt").write_text("".join(f"hub {leaf}\n" for leaf in "abcdef"))
    Path("nets.hgr").write_text("3 5 1\n2 1 2 3 4\n3 3 4 5\n4 1 5\n")

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["cwbb", *arguments])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        printed = capsys.readouterr()
        return ending.value.code or 0, printed.out or printed.err

    return command


def read_decomposition(name, size):
    """The bags in the file's numbers, and the labels that its comments give."""
    lines = Path(name).read_text(encoding="ascii").splitlines()
    named = (line.split(" ", 3)[2:] for line in lines if line.startswith("c vertex "))
    header, *rest = (line.split() for line in lines if line[0] != "c")
    count = int(header[2])
    bags = [frozenset(map(int, words[2:])) for words in rest[:count]]
    assert header == ["s", "td", str(count), str(max(map(len, bags))), str(size)]
    assert [words[:2] for words in rest[:count]] == [["b", str(k + 1)] for k in range(count)]
    assert [tuple(map(int, words)) for words in rest[count:]] == list(itertools.pairwise(range(1, count + 1)))
    return bags, {int(number): json.loads(label) for number, label in named}


def test_solve_width_and_check_agree_on_the_pathwidth(command):
    files = "--output", "order", "--proof", "proof", "--plot", "star.svg"
    result = json.loads(command("solve", "star.txt", *PATHWIDTH, "--json", *files)[1])
    assert (result["objective"], result["status"], result["upper_bound"]) == ("pathwidth", "optimal", 1)
    assert "pathwidth 1, proved optimal" in Path("star.svg").read_text(encoding="utf-8")
    assert command("width", "star.txt", "order", *PATHWIDTH) == (0, "1\n")
    assert command("check", "star.txt", "proof", *PATHWIDTH) == (0, "valid: the pathwidth is 1\n")
    code, printed = command("check", "star.txt", "proof", "--json")
    assert (code, json.loads(printed)["objective"], "is for 'pathwidth'" in printed) == (1, "cutwidth", True)


def test_hypergraph_is_solved_with_its_weights(command):
    reading = "--weight", "weight"
    printed = command(
        "solve", "nets.hgr", *reading, "--output", "order", "--proof", "proof", "--plot", "a.svg"
    )[1]
    assert printed.startswith("nets.hgr: 5 vertices, 3 nets\ncutwidth 6, proved optimal")
    assert command("width", "nets.hgr", "order", *reading) == (0, "6\n")
    assert command("check", "nets.hgr", "proof", *reading) == (0, "valid: the cutwidth is 6\n")


def test_decomposition_keeps_the_numbers_from_1_to_n_in_whatever_order_they_appear(command):
    G = nx.relabel_nodes(nx.frucht_graph(), lambda v: 5 * v % 12 + 1)
    nx.write_edgelist(G, "graph.txt", data=False)
    assert command("solve", "graph.txt", *PATHWIDTH, "--decomposition", "graph.td")[0] == 0
    bags, labels = read_decomposition("graph.td", 12)
    assert labels == {}
    assert_decomposes(G, bags, exact_pathwidth(G))


@pytest.mark.parametrize("labels", [[0, 1, 2, 3], ["Zoë", "1", "b 1\n2", "s td"]])
def test_decomposition_of_a_given_ordering_explains_other_labels(command, labels):
    G = nx.star_graph(labels)
    edges = [{"source": u, "target": v} for u, v in G.edges]
    Path("graph.json").write_text(json.dumps({"nodes": [{"id": v} for v in G], "edges": edges}))
    Path("order").write_text("\n".join(json.dumps(v) if "\n" in str(v) else str(v) for v in labels), "utf-8")
    assert command("width", "graph.json", "order", *PATHWIDTH, "--decomposition", "graph.td") == (0, "3\n")
    bags, label_of = read_decomposition("graph.td", 4)
    assert_decomposes(G, [{label_of[number] for number in bag} for bag in bags], 3)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve star.txt --decomposition a.td", "Add --objective pathwidth"),
        ("width star.txt nets.hgr --decomposition a.td", "Add --objective pathwidth"),
        ("solve star.txt --objective pathwidth --decomposition a --output a", "cannot hold both"),
        ("solve star.txt --objective pathwidth --decomposition star.txt", "it is the graph file"),
        ("width star.txt nets.hgr --objective pathwidth --decomposition nets.hgr", "it is the ordering file"),
        ("solve star.txt --objective pathwidth --weight weight", "pathwidth counts vertices"),
        ("width star.txt order --objective pathwidth --weight weight", "pathwidth counts vertices"),
        ("check star.txt proof --objective pathwidth --weight weight", "pathwidth counts vertices"),
        ("batch star.txt --output a.csv --objective pathwidth --weight weight", "pathwidth counts vertices"),
        ("solve nets.hgr --method split", "split cannot solve hypergraph cutwidth"),
        ("bound nets.hgr", "cannot take a hypergraph"),
        ("bound star.txt --objective pathwidth", "cannot take pathwidth"),
    ],
)
def test_refusal_names_its_cause_and_writes_nothing(command, line, cause):
    code, printed = command(*line.split())
    assert (code, cause in printed) == (2, True), printed
    assert sorted(path.name for path in Path().iterdir()) == ["nets.hgr", "star.txt"]


def test_progress_names_the_objective():
    now = Progress(seconds=2, lower_bound=3, upper_bound=4, gap=0.25, nodes=9, objective="pathwidth")
    assert "pathwidth  lower 3  upper 4" in describe(now)


def test_progress_shows_no_open_gap_as_zero():
    now = Progress(seconds=2, lower_bound=2499, upper_bound=2500, gap=1 / 2500, nodes=9)
    assert "gap 4.0e-04" in describe(now)


@pytest.mark.usefixtures("command")
def test_worker_processes_of_a_batch_get_the_objective():
    assert (
        run("batch", "star.txt", "nets.hgr", *PATHWIDTH, "--output", "a.jsonl", "--workers", 1).returncode
        == 0
    )
    rows = map(json.loads, Path("a.jsonl").read_text().splitlines())
    assert [(row["objective"], row["upper_bound"]) for row in rows] == [("pathwidth", 1), ("pathwidth", 3)]
