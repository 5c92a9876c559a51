"""`cwbb batch` with real worker processes, which are killed and interrupted."""

import json
import os
import signal
import time
from contextlib import contextmanager, suppress

import networkx as nx
import psutil
import pytest

from cli.test_cli import posix_only, run, start

pytestmark = posix_only


@pytest.fixture
def folder(tmp_path):
    """Files are taken in the order of their names. Nothing proves the second."""
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "a").write_text("1 2\n")
    nx.write_edgelist(nx.random_regular_graph(5, 240, seed=1), tmp_path / "graphs" / "b", data=False)
    (tmp_path / "graphs" / "c").write_text("1 2\n2 3\n3 1\n")
    return tmp_path


def arguments(workers):
    return "batch", "graphs", "--output", "results.jsonl", "--workers", workers


def rows(folder):
    lines = (folder / "results.jsonl").read_text().splitlines()
    return sorted((row["instance"], row["upper_bound"]) for row in map(json.loads, lines))


def wait_until(condition):
    deadline = time.monotonic() + 300  # only so that a fault cannot hang the tests
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def batch_with_rows(folder, count, *arguments, **options):
    (folder / "results.jsonl").touch()
    with start(*arguments, cwd=folder, start_new_session=True, **options) as process:
        try:
            wait_until(lambda: (folder / "results.jsonl").read_text().count("\n") >= count)
            yield process
        finally:
            process.kill()


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_kill_ends_the_workers_and_the_same_command_solves_the_rest(folder):
    with batch_with_rows(folder, 2, *arguments(2)) as process:
        children = psutil.Process(process.pid).children()
        process.kill()
    wait_until(lambda: all(map(has_ended, children)))
    before = (folder / "results.jsonl").read_text()
    (folder / "graphs" / "b").write_text("1 2\n1 3\n1 4\n1 5\n1 6\n")
    done = run(*arguments(2), "--quiet", cwd=folder)
    assert (done.returncode, done.stderr, rows(folder)) == (0, "", [("a", 1), ("b", 3), ("c", 2)])
    assert "3 graphs: 3 proved optimal, 0 not proved, 0 failed (2 from an earlier run" in done.stdout
    assert (folder / "results.jsonl").read_text().startswith(before)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_signal_to_the_whole_group_ends_with_one_message(folder, name):
    with batch_with_rows(folder, 2, *arguments(2), "--quiet") as process:
        os.killpg(process.pid, number := getattr(signal, name))
        output, errors = process.communicate()
    assert "2 of 3 graphs: 2 proved optimal" in output
    assert (process.returncode, errors) == (-number, "cwbb: interrupted. The same command solves the rest.\n")


def test_dead_worker_and_bad_file_cost_a_row_each_and_exit_with_1(folder):
    (folder / "graphs" / "d\x1b[2J").write_text("p edge 3 2\ne 1 2\n")
    with batch_with_rows(folder, 1, *arguments(1)) as process:
        worker = max(psutil.Process(process.pid).children(), key=lambda child: child.memory_info().rss)
        busy = worker.cpu_times().user + 0.1
        wait_until(lambda: worker.cpu_times().user > busy)
        worker.kill()
        output, errors = process.communicate()
    assert (process.returncode, rows(folder)) == (1, [("a", 1), ("b", None), ("c", 2), ("d\x1b[2J", None)])
    assert "2 failed" in output
    assert "graphs/b: its process died" in errors
    assert (r"d\x1b[2J, line 1" in errors, "\x1b" in errors) == (True, False)


def test_terminal_shows_a_bar_and_ctrl_c_keeps_only_finished_rows(folder):
    screen, terminal = os.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    with batch_with_rows(folder, 0, *arguments(2), stderr=terminal, env=environment) as process:
        os.close(terminal)
        drawn = b""
        while b"2 of 3 graphs" not in drawn:
            drawn += os.read(screen, 1000)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        with suppress(OSError):  # the last process has closed the terminal
            while more := os.read(screen, 1000):
                drawn += more
        assert "2 of 3 graphs: 2 proved optimal" in process.communicate()[0]
    os.close(screen)
    assert (process.returncode, rows(folder)) == (130, [("a", 1), ("c", 2)])
    assert ("━".encode() in drawn, b"Traceback" in drawn, b"Warning" in drawn) == (True, False, False), drawn[
        -600:
    ]
