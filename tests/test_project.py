"""The shape of the project: imports, compilation and shipped files."""

import ast
import re
import runpy
import shutil
import subprocess
import sys

import pytest
from reference import INSTANCES, ROOT

from cwbb import jit

LINT = "from importlinter.cli import lint_imports; raise SystemExit(lint_imports(no_cache=True))"

# Prints the kernels that were first called after the warm-up, be they compiled or loaded from the cache.
LATE_KERNELS = """
import gc, sys, cwbb, networkx as nx
from numba.core.dispatcher import Dispatcher
from cwbb.methods import registry, team

def ready():
    kernels = (kernel for kernel in gc.get_objects() if isinstance(kernel, Dispatcher))
    return {(kernel.__name__, signature) for kernel in kernels for signature in kernel.signatures}

method, *forgotten = sys.argv[1:]
for name in forgotten:
    registry.engine_methods()[name].kernels = ()
team.warm_up(method)
before, weighted = ready(), nx.gnp_random_graph(12, 0.5, seed=1)
nx.set_edge_attributes(weighted, {edge: 1 + sum(edge) % 3 for edge in weighted.edges}, "weight")
larger = [nx.gnp_random_graph(45, 0.4, seed=1), nx.grid_2d_graph(8, 9), nx.paley_graph(29)]
for G in [weighted, nx.balanced_tree(3, 3), *larger * (method != "ordering")]:
    weight = "weight" if G is weighted else None
    cwbb.solve(G, method=method, weight=weight, time_limit=0.5)
print(*sorted(name for name, _ in ready() - before))
"""
LATE_NET_KERNELS = (
    LATE_KERNELS[: LATE_KERNELS.index("method, *forgotten")]
    + """
from cwbb.model.problem import HypergraphCutwidth, Pathwidth

G, late = nx.random_regular_graph(4, 150, seed=1), set()
H = cwbb.Hypergraph([v, *G[v]] for v in G)
for given, problem in (G, Pathwidth), (H, HypergraphCutwidth):
    team.warm_up(problem=problem)
    before = ready()
    cwbb.solve(given, objective=problem.objective, time_limit=2)
    late |= ready() - before
print(*sorted(name for name, _ in late))
"""
)


def python(program, *arguments, **options):
    return subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True, **options
    )


def test_imports_keep_the_contracts():
    done = python(LINT, cwd=ROOT)
    assert done.returncode == 0, done.stdout + done.stderr


def test_each_contract_can_be_broken(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    package = shutil.copytree(ROOT / "cwbb", tmp_path / "cwbb")
    (package / "engine" / "stray.py").write_text("import cwbb.sdp.safe_bound")
    (package / "checking" / "trusted" / "stray.py").write_text("import cwbb.model.widths")
    (package / "solving" / "stray.py").write_text("import cwbb.methods.split.search")
    assert "0 kept, 3 broken" in python(LINT, cwd=tmp_path).stdout


def test_no_pattern_is_possessive_or_atomic():
    """Python 3.11.0 to 3.11.4 match them wrongly."""
    for path in (ROOT / "cwbb").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                outside_sets = re.sub(r"\\.|\[(?:\\.|[^]\\])*]", "_", node.value)
                assert not re.search(r"[*+?}]\+|\(\?>", outside_sets), f"{path}, line {node.lineno}"


@pytest.mark.parametrize("method", ["auto", "prefix", "split", "ordering"])
def test_nothing_is_left_to_compile_once_the_clock_runs(method):
    assert python(LATE_KERNELS, method, check=True).stdout.split() == []


def test_nothing_is_left_to_compile_for_pathwidth_and_hypergraphs():
    assert python(LATE_NET_KERNELS, check=True).stdout.split() == []


def test_kernel_that_is_not_warmed_up_would_be_noticed():
    assert "extend" in python(LATE_KERNELS, "prefix", "prefix", "ladder", check=True).stdout.split()


def test_kernel_cache_passes_over_a_folder_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(jit, "_cache_roots", lambda: [tmp_path / "file" / "cache", tmp_path / "spare"])
    assert jit._cache_folder.__wrapped__().parent == tmp_path / "spare"


def test_instances_are_what_the_script_generates():
    script = runpy.run_path(str(ROOT / "scripts" / "generate_instances.py"))
    made = {"{}_{}_{}.dimacs".format(*recipe): script["dimacs"](*recipe) for recipe in script["RECIPES"]}
    assert {path.name: path.read_text() for path in INSTANCES.iterdir()} == made
