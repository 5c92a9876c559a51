"""One side of the scoreboard: a process that solves graphs with whichever cwbb is on its path.

It reads a graph and its options from each line, and answers with a line, both in JSON. It must work with
every earlier commit.
"""

import ast
import json
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import networkx as nx

import cwbb


def parameter_modules() -> dict[str, ModuleType]:
    """By the name of their folder, as `nets_prefix` for one in `nets/`."""
    package = Path(cwbb.__file__).parent
    return {
        "nets_" * (path.parts[-3] == "nets") + path.parent.name: import_module(
            ".".join(path.relative_to(package.parent).with_suffix("").parts)
        )
        for path in sorted(package.rglob("parameters.py"))
        if path.parent.name != "cli"
    }


def override(setting: str) -> None:
    """`FOLDER.NAME=VALUE`"""
    name, _, value = setting.partition("=")
    folder, _, constant = name.partition(".")
    modules = parameter_modules()
    if folder not in modules:
        raise SystemExit(f"--set {setting}: start with one of {', '.join(modules)}.")
    if not (constant.isupper() and hasattr(modules[folder], constant)):
        names = ", ".join(filter(str.isupper, vars(modules[folder])))
        raise SystemExit(f"--set {setting}: {folder} has the parameters {names}.")
    try:
        setattr(modules[folder], constant, ast.literal_eval(value))
    except (ValueError, SyntaxError):
        raise SystemExit(f"--set {setting}: the value must be a Python literal, such as 0.5.") from None


def switch_off(name: str) -> None:
    registry = import_module("cwbb.methods.registry")
    if name not in (names := [entry.name for entry in registry.ENTRIES]):
        raise SystemExit(f"--without {name}: the methods are {', '.join(names)}.")
    del registry.ENTRIES[names.index(name)]


def counting_work() -> list[int]:
    """For commits whose results have no statistics. The list gets the work of each outermost engine."""
    engine, counted, depth = import_module("cwbb.search.engine").Engine, [], []
    run = engine.run

    def counting_run(self: Any, *arguments: Any, **options: Any) -> None:
        depth.append(self)
        run(self, *arguments, **options)
        depth.pop()
        if not depth:
            counted.append(self.work)

    engine.run = counting_run
    return counted


def main() -> None:
    asked = json.loads(sys.argv[1])
    for setting in asked["set"]:
        override(setting)
    for name in asked["without"]:
        switch_off(name)
    counted = [] if "statistics" in cwbb.Result.__dataclass_fields__ else counting_work()
    for line in sys.stdin:
        job, G = json.loads(line), nx.Graph()
        G.add_nodes_from(range(1, job["vertices"] + 1))
        G.add_weighted_edges_from(job["edges"])
        counted.clear()
        result = cwbb.solve(G, **job["options"]).to_dict()
        work = sum(counted) + sum(method["work"] for method in result.get("statistics", {}).values())
        print(json.dumps(result | {"work": int(work), "package": cwbb.__file__}), flush=True)


if __name__ == "__main__":
    main()
