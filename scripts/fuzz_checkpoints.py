"""Targets for checkpoints, the searches in them, and their evidence.

Whatever is accepted is resumed for some slices. A forged checkpoint is believed, so its answer may be wrong.
"""

import hashlib
import itertools
import json
import shutil
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np
from fuzz_json import as_inputs, changed
from fuzz_proofs import accepts
from fuzz_target import SAMPLE_FOLDER, Target
from net_reference import hypergraph_problem, pathwidth_problem
from proof.test_version_2_samples import weighted_windmill
from reference import adjacency
from solving.test_checkpoints import sample_graph
from solving.test_objectives import KNOWN, scattered_nets

from cwbb.checking.kernels import CHECKER_KERNELS
from cwbb.convert.posing import to_posed
from cwbb.engine import parameters as engine_parameters
from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import ContradictionError, Incumbent
from cwbb.engine.setting import Setting
from cwbb.engine.snapshot import resume, snapshot
from cwbb.methods import registry, team
from cwbb.methods.split import parameters as split_parameters
from cwbb.model.instance import Instance
from cwbb.model.problem import Cutwidth, Problem
from cwbb.model.records import UnfitRecordError
from cwbb.runtime import parameters as runtime_parameters
from cwbb.runtime.warmup import load_kernels
from cwbb.solving import progress
from cwbb.solving.options import Options
from cwbb.solving.solver import solve_instance

_SOLVER = ("cwbb.solving", "cwbb.engine", "cwbb.proof", "cwbb.model.records")
_SEARCHES = (
    "cwbb.engine",
    "cwbb.model.records",
    *(f"cwbb.methods.{name}" for name in ("prefix", "split", "orbits", "pairs", "nets.prefix")),
)
_SLICES = 12
_MEMORY = 10**6
_TABLES = "lemma", "standing"
_CHOICES = ["auto", "prefix", "split"]


@cache
def _samples() -> dict[str, tuple[Instance, int]]:
    """With the width."""
    (G, _, pathwidth), (H, _, cutwidth) = KNOWN["pathwidth"], KNOWN["hypergraph"]
    plain = to_posed(sample_graph(), None, "cutwidth"), 86
    return {
        "version-1-proving.checkpoint": plain,
        "version-2.checkpoint": (to_posed(weighted_windmill(), "weight", "cutwidth"), 82),
        "version-2-pathwidth.checkpoint": (to_posed(G, None, "pathwidth"), pathwidth),
        "version-2-hypergraph.checkpoint": (to_posed(H, None, "cutwidth"), cutwidth),
        "version-1.checkpoint": plain,
    }


@contextmanager
def _short_slices() -> Iterator[None]:
    """Which also stop in the middle of moves, and leave every kind of node open."""
    with (
        patch.multiple(engine_parameters, FIRST_SLICE=300, LONGEST_SLICE=300),
        patch.object(split_parameters, "LEAF_WORK", 0),
        patch.object(runtime_parameters, "DEFAULT_MEMORY", 10 * _MEMORY),
        patch.object(progress, "_REPORT_SECONDS", 0),
    ):
        yield


def _after(slices: int) -> Callable[..., bool]:
    calls = itertools.count()
    return lambda *_: next(calls) >= slices


def _solve_briefly(sample: str, folder: Path, method: str = "auto", proof: Path | None = None) -> None:
    instance = _samples()[sample][0]
    options = Options(method=method, objective=instance.problem.objective, workers=1, polish=0)
    with _short_slices():
        solve_instance(instance, options, _after(_SLICES), checkpoint=folder / "saved", proof=proof)


def _resume_checkpoint(data: bytes, folder: Path) -> bool:
    given = json.loads(data)
    header, state = (json.dumps(given["file"][part]).encode() for part in ("header", "state"))
    content = header + b"\n" + zlib.compress(state)
    checksum = hashlib.sha256(content).hexdigest().encode()
    (folder / "saved").write_bytes(b"\n".join((b"cwbb checkpoint 2", checksum, content)))
    if (evidence := SAMPLE_FOLDER / f"{given['sample']}.evidence").exists():
        shutil.copy(evidence, folder / "saved.evidence")
    _solve_briefly(given["sample"], folder, given["method"])
    return True


@cache
def _checkpoints() -> list[dict[str, Any]]:
    found = []
    for sample, (instance, _) in _samples().items():
        *_, header, body = (SAMPLE_FOLDER / sample).read_bytes().split(b"\n", 3)
        file = {"header": json.loads(header), "state": json.loads(zlib.decompress(body))}
        methods = _CHOICES if isinstance(instance.problem, Cutwidth) else _CHOICES[:2]
        found += [{"sample": sample, "method": method, "file": file} for method in methods]
    return found


def _mutate_checkpoint(data: bytes, rng: Random) -> bytes:
    given, part = json.loads(data), "header" if rng.random() < 0.1 else "state"
    given["file"][part] = changed(given["file"][part], rng, [rng.choice(_checkpoints())["file"][part]])
    return json.dumps(given).encode()


def _resume_bytes(data: bytes, folder: Path) -> bool:
    """The header and the packed state, under a right checksum; or a whole file."""
    signed = b"cwbb checkpoint 2\n%s\n%s" % (hashlib.sha256(data).hexdigest().encode(), data)
    (folder / "saved").write_bytes(data if data.startswith(b"cwbb") else signed)
    _solve_briefly("version-2-hypergraph.checkpoint", folder, "prefix")
    return True


def _checkpoint_bytes() -> list[bytes]:
    whole = (SAMPLE_FOLDER / "version-2-hypergraph.checkpoint").read_bytes()
    return [whole, whole.split(b"\n", 2)[2]]


@cache
def _problems() -> dict[str, Problem]:
    sparse, weighted = nx.random_regular_graph(3, 16, seed=1), nx.gnp_random_graph(12, 0.4, seed=1)
    nx.set_edge_attributes(weighted, {edge: 1 + sum(edge) % 4 for edge in weighted.edges}, "weight")
    graphs = {
        "sparse": sparse,
        "weighted": weighted,
        "symmetric": nx.pappus_graph(),
        "tiny": nx.wheel_graph(6),
    }
    return {name: Cutwidth(adjacency(G)) for name, G in graphs.items()} | {
        "pathwidth": pathwidth_problem(sparse),
        "hypergraph": hypergraph_problem(scattered_nets(17)),
    }


def search_alone(problem: str, name: str, ordering: list[int] | None = None) -> Engine:
    posed = _problems()[problem]
    method = registry.engine_methods()[name].joining(Setting(posed, "auto", 0, _MEMORY))
    incumbent = Incumbent(posed, np.array(ordering or range(posed.size)))
    engine = Engine(incumbent, {name: method}, lambda *_: 1, 1, _MEMORY)
    engine.spare_nodes = 3  # so that nodes are divided
    return engine


def _resume_search(data: bytes, folder: Path) -> bool:
    """One method alone, which gets to its nodes far sooner than in a whole solve."""
    given = json.loads(data)
    with _short_slices(), suppress(UnfitRecordError, ContradictionError):  # which a solve blames on the file
        engine = search_alone(given["problem"], given["method"], given["ordering"])
        resume(engine, {given["method"]: given["search"]})
        engine.run(_after(_SLICES))
        return bool(json.dumps(snapshot(engine)))
    return False


@cache
def saved_searches() -> list[dict[str, Any]]:
    cases = [
        *itertools.product(["sparse", "weighted"], ["prefix", "ladder", "split"]),
        *itertools.product(["pathwidth", "hypergraph"], ["net_prefix", "net_ladder"]),
        *[("symmetric", "orbits"), ("tiny", "ordering"), ("sparse", "flows")],
    ]
    found = []
    for problem, name in cases:
        with _short_slices():
            for slices in 3, 12, 40, 100:
                engine = search_alone(problem, name)
                engine.run(_after(slices))
                state = {"ordering": engine.incumbent.ordering.tolist(), "search": snapshot(engine)[name]}
                found.append({"problem": problem, "method": name, **state})
    return json.loads(json.dumps(found))


def _mutate_search(data: bytes, rng: Random) -> bytes:
    given = json.loads(data)
    donors = [other["search"] for other in saved_searches() if other["method"] == given["method"]]
    for _ in range(rng.choice([1, 1, 2, 3])):
        given["search"] = changed(given["search"], rng, donors)
    return json.dumps(given).encode()


def _prove_from(sample: str, folder: Path, data: bytes) -> bool:
    """With an honest checkpoint, so the proof may hold no false bound."""
    shutil.copy(SAMPLE_FOLDER / sample, folder / "saved")
    _solve_briefly(sample, folder, "prefix", folder / "proof")
    instance, width = _samples()[sample]
    return accepts(instance, folder / "proof", width, data)


def _with_evidence() -> list[str]:
    return [sample for sample in _samples() if (SAMPLE_FOLDER / f"{sample}.evidence").exists()]


def _resume_evidence(data: bytes, folder: Path) -> bool:
    """The first byte chooses the checkpoint. The rest is the SQLite file."""
    (folder / "saved.evidence").write_bytes(data[1:])
    return _prove_from(_with_evidence()[sum(data[:1]) % len(_with_evidence())], folder, data)


def _evidence() -> list[bytes]:
    files = [(SAMPLE_FOLDER / f"{sample}.evidence").read_bytes() for sample in _with_evidence()]
    return [bytes([index]) + file for index, file in enumerate(files)]


def _resume_rows(data: bytes, folder: Path) -> bool:
    """In a sound SQLite file without a checksum, as earlier releases wrote it. A list stands for bytes."""
    given = json.loads(data)
    shutil.copy(SAMPLE_FOLDER / f"{given['sample']}.evidence", folder / "saved.evidence")
    with closing(sqlite3.connect(folder / "saved.evidence")) as database, database:
        for table in _TABLES:
            database.execute(f"DELETE FROM {table}")
            for row in given["rows"][table]:
                with suppress(sqlite3.Error, TypeError, OverflowError):
                    database.execute(
                        f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", [*map(_stored, row)]
                    )
    return _prove_from(given["sample"], folder, data)


def _stored(cell: Any) -> Any:
    with suppress(TypeError, ValueError):
        return bytes(cell) if isinstance(cell, list) else cell
    return None


@cache
def _rows() -> list[dict[str, Any]]:
    found = []
    for sample in _with_evidence():
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize((SAMPLE_FOLDER / f"{sample}.evidence").read_bytes())
            rows = {table: database.execute(f"SELECT * FROM {table}").fetchall() for table in _TABLES}
        found.append({"sample": sample, "rows": rows})
    return json.loads(json.dumps(found, default=list))


def _mutate_rows(data: bytes, rng: Random) -> bytes:
    given, table = json.loads(data), rng.choice(_TABLES)
    if rows := given["rows"][table]:
        row = rng.choice(rows)
        at = rng.randrange(len(row))
        cell = changed(row[at], rng, [rng.choice(rng.choice(rows))])
        for other in rng.choice([[row], rows]):  # a proof reads few of the rows
            other[at] = cell
    return json.dumps(given).encode()


def _load_all_kernels() -> None:
    """A forged history can bring any method forward."""
    load_kernels(team.all_kernels())


def _load_checker() -> None:
    """Damaged evidence can lead to steps that no seed's proof has."""
    load_kernels(CHECKER_KERNELS)


TARGETS = {
    "checkpoint": Target(
        _resume_checkpoint,
        lambda: as_inputs(_checkpoints()),
        _SOLVER,
        _mutate_checkpoint,
        warm_up=_load_all_kernels,
    ),
    "checkpoint-bytes": Target(_resume_bytes, _checkpoint_bytes, _SOLVER),
    "search": Target(_resume_search, lambda: as_inputs(saved_searches()), _SEARCHES, _mutate_search),
    "evidence": Target(_resume_evidence, _evidence, _SOLVER, warm_up=_load_checker),
    "evidence-rows": Target(
        _resume_rows, lambda: as_inputs(_rows()), _SOLVER, _mutate_rows, warm_up=_load_checker
    ),
}
