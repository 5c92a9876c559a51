"""However a command ends, and whatever has become of its streams, it gives its answer and exit code."""

import errno
import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import psutil
import pytest
from reference import INSTANCES, plain_width

import cwbb
from cli.test_cli import COMMAND, SMALL, hopeless, posix_only, start  # noqa: F401
from cwbb import cli
from cwbb.batch.run import Batch
from cwbb.cli import files
from cwbb.methods.polish.annealing import Polish
from cwbb.runtime.atomic import beside
from cwbb.runtime.termination import ENDINGS
from cwbb.sdp.admm.ordering_sdp import OrderingSdp
from cwbb.solving import solver
from cwbb.solving.run import Run


class Failing(io.StringIO):
    def __init__(self, number, *, terminal=False):
        super().__init__()
        self.number, self.isatty = number, lambda: terminal

    def write(self, text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Gives the exit code. The test's process outlives the signals."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "_exit", sys.exit)
    Path("graph").write_text("a b\nb c\nc a\nc c\n")  # the loop brings a note
    before = {number: signal.signal(number, lambda *_: None) for number in ENDINGS}

    def command(*arguments, **streams):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "argv", ["cwbb", *map(str, arguments)])
            for name, stream in streams.items():
                patch.setattr(sys, name, stream)
            with pytest.raises(SystemExit) as ending:
                cli.main()
        return ending.value.code

    yield command
    for number, handler in before.items():
        signal.signal(number, handler)


def signal_before(monkeypatch, owner, name, number):
    real = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: (signal.raise_signal(number), real(*a, **k))[1])


@pytest.mark.parametrize("line", ["solve graph --verbose", "bound graph"])
@pytest.mark.parametrize(
    "stderr",
    [None, Failing(errno.ENOSPC), Failing(errno.EPIPE), Failing(errno.EIO, terminal=True)],
    ids=["closed", "full", "unread", "hung up"],
)
def test_answer_needs_no_standard_error(command, capsys, monkeypatch, line, stderr):
    monkeypatch.setenv("TERM", "xterm")
    assert command(*line.split(), "--json", stderr=stderr) == 0
    assert json.loads(capsys.readouterr().out)["upper_bound"] == 2
    assert command("solve", "absent", stderr=stderr) == 2


@pytest.mark.parametrize(
    ("stdout", "code"), [(None, 0), (Failing(errno.EPIPE), 0), (Failing(errno.ENOSPC), 2)]
)
def test_files_and_verdicts_need_no_standard_output(command, capsys, stdout, code):
    assert command("solve", "graph", "--output", "order", "--proof", "proof", stdout=stdout) == code
    assert sorted(Path("order").read_text().split()) == ["a", "b", "c"]
    assert ("cutwidth 2, proved optimal" in capsys.readouterr().err) == (code == 2)
    assert command("check", "graph", "proof", stdout=stdout) == 0
    assert command("check", SMALL, "proof", stdout=stdout) == 1
    assert command("generate", "grid", 2, 2, stdout=stdout) == code


@pytest.mark.parametrize("error", [EOFError(), BrokenPipeError(), KeyError("key")], ids=repr)
def test_unforeseen_error_passes_for_neither_ctrl_c_nor_a_verdict(command, capsys, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(files, "read_file", fail)
    assert command("check", "graph", "proof") == 70
    assert type(error).__name__ in capsys.readouterr().err


def test_lack_of_memory_while_reading_names_the_file(command, capsys, monkeypatch):
    monkeypatch.setattr(files, "read_file", lambda *_: bytearray(2**62))
    assert command("solve", "graph") == 2
    assert capsys.readouterr().err.startswith("cwbb: graph: there is not enough memory to read it.")


@pytest.mark.parametrize("number", ENDINGS)
@pytest.mark.parametrize(
    "moment",
    [(solver, "Monitor"), (Run, "watch"), (Polish, "runs"), (files, "replacing")],
    ids=lambda m: m[1],
)
def test_solve_delivers_whenever_the_signal_comes(command, capsys, monkeypatch, moment, number):
    signal_before(monkeypatch, *moment, number)
    polish = 600 if moment[0] is Polish else 0
    assert command("solve", SMALL, "--json", "--output", "order", "--polish", polish) == 128 + number
    result = json.loads(capsys.readouterr().out)
    assert result["stop_reason"] == ("proved" if moment[0] is files else "interrupted")
    order = list(map(int, Path("order").read_text().split()))
    assert plain_width(cwbb.read_graph(SMALL), order) == result["upper_bound"]


@pytest.mark.parametrize("number", ENDINGS)
def test_bound_delivers_on_a_signal(command, capsys, monkeypatch, number):
    cwbb.sdp_bounds(nx.path_graph(3), rounds=0)  # so that the signal comes from the run, not from its warm-up
    signal_before(monkeypatch, OrderingSdp, "iterate", number)
    assert command("bound", SMALL, "--json") == 128 + number
    assert json.loads(capsys.readouterr().out)["stop_reason"] == "interrupted"


@posix_only
def test_ignored_signal_stays_ignored(command, capsys, monkeypatch):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal_before(monkeypatch, Run, "watch", signal.SIGHUP)
    assert command("solve", SMALL, "--json") == 0
    assert json.loads(capsys.readouterr().out)["stop_reason"] == "proved"


def test_python_function_leaves_the_signals_to_the_program(command):
    def send(_):
        for number in ENDINGS:
            signal.raise_signal(number)

    assert cwbb.solve(cwbb.read_graph(SMALL), callback=send).stop_reason == "proved"


def test_batch_keeps_its_rows_stops_its_workers_and_sums_up(command, capsys, monkeypatch, hopeless):  # noqa: F811
    def record_and_signal(*arguments):
        record(*arguments)
        workers.extend(child for child in psutil.Process().children() if "Loky" in " ".join(child.cmdline()))
        for purpose in "evidence", "evidence.lock":  # as a worker leaves them that is stopped in a solve
            beside(Path("proofs/next"), purpose).touch()
        signal.raise_signal(signal.SIGTERM)

    record, workers = Batch._record, []
    monkeypatch.setattr(Batch, "_record", record_and_signal)
    line = "--output rows.jsonl --proof proofs --workers 1"
    assert command("batch", "graph", hopeless, *line.split()) == 143
    assert "1 of 2 graphs: 1 proved optimal" in capsys.readouterr().out
    assert os.listdir("proofs") == [json.loads(Path("rows.jsonl").read_text())["options"]["proof"]]
    assert workers
    assert not any(worker.is_running() for worker in workers)


@posix_only
def test_closed_terminal_leaves_the_ordering_in_its_file(tmp_path):
    file, (screen, terminal) = INSTANCES / "er_100_5.dimacs", os.openpty()
    streams, environment = {"stdout": terminal, "stderr": terminal}, {**os.environ, "TERM": "xterm"}
    with start(
        "solve", file, "--output", tmp_path / "order", "--polish", 600, env=environment, **streams
    ) as job:
        os.close(terminal)
        drawn = b""
        while b"gap" not in drawn:
            drawn += os.read(screen, 1000)
        os.close(screen)
        job.send_signal(signal.SIGHUP)
    assert job.returncode == -signal.SIGHUP
    assert len((tmp_path / "order").read_text().split()) == 100


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize("megabytes", range(130, 460, 30))
def test_tight_address_limit_gives_an_answer_or_a_message_and_no_hang(megabytes):
    limits = f'ulimit -v {megabytes}000; ulimit -t 60; exec "$@"'  # the second ends a hang
    arguments = "solve", INSTANCES / "er_20_5.dimacs", "--workers", "1"
    job = subprocess.run(["sh", "-c", limits, "sh", *COMMAND, *arguments], capture_output=True, text=True)
    assert (job.returncode, "memory" in job.stdout + job.stderr) in [(0, True), (2, True)], job.stderr
