"""What is compiled, when, and how it is kept."""

import logging
import os
import sys
import types

import pytest
from test_project import python

from cwbb import jit, kernel_cache
from cwbb.runtime.compilers import Compilers

# Prints the kernels that were compiled or loaded anywhere but by the loader, and then all that were.
LATE_KERNELS = """
import sys, threading, cwbb, networkx as nx
from cwbb.kernel_cache import KernelCache
from cwbb.methods import registry

late, loaded, load = set(), set(), KernelCache.load_overload

def noting(cache, *arguments):
    frame, is_early = sys._getframe(), False
    while frame := frame.f_back:
        is_early |= frame.f_code.co_filename.endswith("warmup.py")
    (loaded if is_early else late).add(cache._function.__name__)
    return load(cache, *arguments)

def solve(G, **options):
    cwbb.solve(G, time_limit=0.5, **options)

KernelCache.load_overload = noting
weighted = nx.gnp_random_graph(16, 0.5, seed=1)
nx.set_edge_attributes(weighted, {edge: 1 + sum(edge) % 3 for edge in weighted.edges}, "weight")
regular = nx.random_regular_graph(4, 300, seed=1)
exec(sys.argv[1])
print(*sorted(late), "|", *sorted(loaded))
"""


def kernels(program):
    return [part.split() for part in python(LATE_KERNELS, program, check=True).stdout.split("|")]


@pytest.mark.parametrize(
    "program",
    [
        "for G in nx.gnp_random_graph(45, 0.4, seed=1), nx.paley_graph(29), regular: solve(G)",
        "for method in 'split', 'ordering', 'auto': solve(weighted, weight='weight', method=method)",
        "solve(regular, objective='pathwidth'); solve(cwbb.Hypergraph([v, *regular[v]] for v in regular))",
    ],
)
def test_every_kernel_is_loaded_before_its_method_runs(program):
    late, loaded = kernels(program)
    assert late == []
    assert "extend" in loaded


def test_kernel_that_is_left_out_would_be_noticed_and_one_that_is_not_needed_is_not_loaded():
    late, loaded = kernels(
        "from cwbb.methods.prefix.walk import Walker; Walker.kernels = (); solve(weighted, method='prefix')"
    )
    assert "extend" in late
    assert not {"_iterate", "_route", "move_pieces"} & {*loaded}


def test_tiny_graph_needs_no_kernel():
    program = "for objective in 'cutwidth', 'pathwidth': solve(nx.heawood_graph(), objective=objective)"
    assert kernels(program) == [[], []]


def test_compile_command_leaves_nothing_for_a_check():
    program = """
from cwbb.cli import commands
commands(["compile"], standalone_mode=False)
sys.path.insert(0, "tests")
from proof.test_version_2_samples import PROVED, SAMPLES
for kind in "stream", "landmarks", "orbits":
    assert cwbb.check(PROVED[kind][0], SAMPLES / f"version-2-{kind}.proof")
"""
    done = python(LATE_KERNELS, program, check=True, cwd=os.path.dirname(os.path.dirname(__file__)))
    folder, kernels = done.stdout.splitlines()
    assert "holds the compiled code" in folder
    assert kernels.startswith("| ")
    assert {"_least_values", "_fails"} <= {*kernels.split()}


@pytest.fixture
def roots(tmp_path, monkeypatch):
    """The folders for the cache, which is empty."""
    roots = [tmp_path / "cache"]
    monkeypatch.setattr(kernel_cache, "_roots", lambda: roots)
    monkeypatch.setattr(kernel_cache, "_unsaved", set())
    kernel_cache._folders.cache_clear()
    yield roots
    kernel_cache._folders.cache_clear()


STEP = 1


def _stepped(number):
    return number + STEP


def answer_and_misses():
    compiled = jit.kernel(types.FunctionType(_stepped.__code__, globals()))
    return compiled(1), sum(compiled.stats.cache_misses.values())


def test_damaged_file_is_compiled_again(roots, caplog):
    assert [answer_and_misses(), answer_and_misses()] == [(2, 1), (2, 0)]
    (file,) = roots[0].glob("*/*")
    whole = file.read_bytes()
    for damaged in b"", whole[:-9], whole[:99] + bytes([whole[99] ^ 1]) + whole[100:]:
        file.write_bytes(damaged)
        assert [answer_and_misses(), answer_and_misses()] == [(2, 1), (2, 0)]
    assert caplog.text.count("is damaged") == 1


def test_damaged_file_is_not_mentioned_once_a_later_folder_has_a_sound_one(roots, monkeypatch, caplog):
    answer_and_misses()
    (file,) = roots[0].glob("*/*")
    (roots[0] / file.name).write_bytes(b"")
    monkeypatch.setattr(kernel_cache, "_folders", lambda: {roots[0]: "read-only", file.parent: None})
    assert (answer_and_misses(), caplog.text) == ((2, 0), "")
    monkeypatch.undo()


def test_changed_constant_is_not_served_from_the_cache(roots, monkeypatch):
    assert answer_and_misses() == (2, 1)
    monkeypatch.setattr(sys.modules[__name__], "STEP", 5)
    assert answer_and_misses() == (6, 1)


@pytest.mark.parametrize("has_spare", [True, False])
def test_folder_that_cannot_be_written_is_named_and_done_without(roots, tmp_path, caplog, has_spare):
    (tmp_path / "file").touch()
    roots[:] = [tmp_path / "file" / "cache", *[tmp_path / "spare"] * has_spare]
    assert [answer_and_misses(), answer_and_misses()] == [(2, 1), (2, 1 - has_spare)]
    (record,) = caplog.records
    assert record.levelno == logging.WARNING
    assert f"{roots[0]}: cannot be written" in record.getMessage()


def test_full_disk_is_named_and_leaves_no_draft(roots, monkeypatch, caplog):
    def fail(path, target):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(kernel_cache.Path, "replace", fail)
    assert answer_and_misses() == (2, 1)
    assert "No space left" in caplog.text
    assert (kernel_cache.has_failed_to_save(), list(roots[0].glob("*/*"))) == (True, [])


def test_folder_is_named_after_the_processor():
    program = "from cwbb.kernel_cache import _folder_name; print(_folder_name())"
    generic = python(program, env=os.environ | {"NUMBA_CPU_NAME": "generic"}).stdout
    assert generic.startswith("kernels-generic-")
    assert generic.strip() != kernel_cache._folder_name()


def leave_a_mark():
    open(os.environ["MARK"], "x").close()
    yield


def die():
    os._exit(1)


@pytest.mark.parametrize("calls", [leave_a_mark, die])
def test_another_process_takes_calls_and_is_not_waited_for_once_it_has_died(calls, tmp_path, monkeypatch):
    monkeypatch.setenv("MARK", str(tmp_path / "mark"))
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    others = Compilers()
    others.offer([die, calls])
    others.start()
    assert others._processes[0].wait(60) == 1
    while not others.take_back(die):
        pass
    others.close()
    assert (tmp_path / "mark").exists() == (calls is leave_a_mark)
