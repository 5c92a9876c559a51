import json
import os
import signal
import subprocess
import sys

import networkx as nx
import pytest
from reference import INSTANCES, plain_width

import cwbb
from cwbb.cli.parameters import Size

COMMAND = [sys.executable, "-m", "cwbb"]
SMALL = INSTANCES / "er_20_5.dimacs"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def run(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options)


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    # A background job inherits an ignored SIGINT.
    reset = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    return subprocess.Popen([*COMMAND, *map(str, arguments)], text=True, preexec_fn=reset, **options)


@pytest.fixture
def hopeless(tmp_path):
    nx.write_edgelist(nx.random_regular_graph(5, 240, seed=1), tmp_path / "hopeless.txt", data=False)
    return tmp_path / "hopeless.txt"


def test_json_output_file_and_width_agree(tmp_path):
    done = run("solve", SMALL, "--json", "--output", tmp_path / "order", "--memory-limit", "2G", "--quiet")
    result = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    fields = (
        "instance vertices edges status stop_reason lower_bound upper_bound gap ordering method nodes seconds"
    )
    assert list(result) == [
        *fields.split(),
        "statistics",
        "objective",
        "profile",
        "total_cut",
        "at_most",
        "reachable",
        "done",
        "seconds_left",
    ]
    assert (result["instance"], result["status"], result["upper_bound"]) == (SMALL.name, "optimal", 36)
    assert plain_width(cwbb.read_graph(SMALL), result["ordering"]) == 36
    assert (tmp_path / "order").read_text().split() == list(map(str, result["ordering"]))
    assert run("width", SMALL, tmp_path / "order").stdout == "36\n"


def test_generated_grid_is_solved_and_drawn(tmp_path):
    assert run("generate", "grid", 3, 5, "--output", tmp_path / "grid").returncode == 0
    assert run("generate", "grid", 3, 5).stdout == (tmp_path / "grid").read_text()
    done = run("solve", tmp_path / "grid", "--plot", tmp_path / "grid.SVG")
    assert (done.returncode, "15 vertices, 22 edges" in done.stdout) == (0, True)
    assert "grid: cutwidth 4, proved optimal" in (tmp_path / "grid.SVG").read_text(encoding="utf-8")


def test_labels_cannot_steer_the_terminal(tmp_path):
    (tmp_path / "graph").write_text("\x1b[2J [red]\n[red] b\nb b\n")
    done = run("solve", tmp_path / "graph")
    assert "cutwidth 1, proved optimal" in done.stdout
    assert r"\x1b[2J [red] b" in done.stdout
    assert "loops" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "absent"], "absent: cannot be read"),
        (["solve", "."], "cannot be read"),
        (["solve"], "FILE"),
        (["solve", "graph", "--method", "magic"], "magic"),
        (["solve", "graph", "--time-limit", "-1"], "time limit"),
        (["solve", "graph", "--memory-limit", "500"], "Give a unit"),
        (["solve", "graph", "--output", "absent/order"], "folder does not exist"),
        (["solve", "graph", "--output", "graph"], "it is the graph file"),
        (["solve", "graph", "--plot", "picture.jpg"], "must end in .svg, .png or .pdf"),
        (["solve", "graph", "--plot", "absent/picture.svg"], "folder does not exist"),
        (["solve", "graph", "--plot", "both.svg", "--output", "./both.svg"], "cannot hold both"),
        (["batch", "graph"], "--output"),
        (["batch", "graph", "--output", "graph"], "must end in .csv or .jsonl"),
        (["generate", "gnp", "5", "-0.5"], "between 0 and 1"),
        (["width", "graph", "graph"], "line 1: '1 2' is not a vertex"),
        (["width", "graph", "short"], "short: the ordering lists 2 of the 3 vertices"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(tmp_path, arguments, cause):
    (tmp_path / "graph").write_text("1 2\n2 3\n")
    (tmp_path / "short").write_text("1\n2\n")
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr
    assert (tmp_path / "graph").read_text() == "1 2\n2 3\n"


@pytest.mark.parametrize(("text", "size"), [("500MB", 5 * 10**8), ("1.5g", 15 * 10**8), ("2 GiB", 2**31)])
def test_sizes(text, size):
    assert Size().convert(text, None, None) == size


@posix_only
@pytest.mark.parametrize("compiling", [False, True])
def test_ctrl_c_prints_the_best_answer_and_exits_with_130(hopeless, tmp_path, compiling):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)} if compiling else None
    with start("solve", hopeless, "--json", "--output", tmp_path / "order", env=environment) as process:
        first_line = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert ("compiling" if compiling else "gap") in first_line
    assert (process.returncode, result["status"], result["stop_reason"]) == (130, "feasible", "interrupted")
    assert plain_width(cwbb.read_graph(hopeless), result["ordering"]) == result["upper_bound"]
    assert len((tmp_path / "order").read_text().split()) == 240


@posix_only
def test_progress_is_redrawn_in_place_on_a_terminal(hopeless):
    screen, terminal = os.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    with start("solve", hopeless, "--json", stderr=terminal, env=environment) as process:
        os.close(terminal)
        drawn = b""
        while drawn.count(b"gap") < 3:
            drawn += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate()[0])["stop_reason"] == "interrupted"
    os.close(screen)
    assert b"\x1b[2K" in drawn


def test_help_loads_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True)
    assert b"solve" in done.stdout
    assert b"click" in done.stderr
    assert not any(name in done.stderr for name in (b"numpy", b"networkx", b"rich"))
