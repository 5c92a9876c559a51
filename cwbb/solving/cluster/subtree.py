"""Searching some open nodes of one method for a while, with the engine of any other search.

The request and the reply hold the nodes as a checkpoint does. They are pickled here, as Dask would look
through every list in them.
"""

import pickle
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import START, Incumbent
from cwbb.engine.roles import Heuristic, Node, Record
from cwbb.engine.setting import Setting
from cwbb.methods import registry, team
from cwbb.model.evidence import Argument, Lemma, Scribe
from cwbb.model.problem import Problem
from cwbb.runtime.blas import single_threaded_blas
from cwbb.runtime.warmup import load_kernels
from cwbb.solving.cluster import parameters


class _SubtreeIncumbent(Incumbent):
    """A bound on these nodes is none on the graph: rounding may find a narrower ordering outside them."""

    def raise_bound(self, bound: int, method: str = START) -> None:
        self.lower_bound = 0


class _Notebook:
    """A ledger for the lemmas of one task. Only the client can make claims."""

    def __init__(self) -> None:
        self.lemmas: list[Lemma] = []
        self.nbytes = 0

    def keep(self, lemma: Lemma) -> None:
        self.lemmas.append(lemma)
        self.nbytes += sum(getattr(value, "nbytes", 0) for value in (lemma.step or {}).values())

    def claim(self, bound: int, argument: Argument) -> None:
        pass

    def forget(self, topics: str) -> None:
        pass


class Workbench:
    """A problem, and what the tasks of one worker process keep for each other."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._setting: Setting | None = None  # for the tables that the trees share
        self._joining = threading.Lock()  # or threads that start together would each make those tables
        # Methods that no task is using, with the nodes of the heuristics, whose later runs are better.
        self._idle: list[tuple[dict[str, Any], dict[str, Node]]] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Workbench, (self._problem,)

    def search(self, request: bytes, memory: int, is_recalled: Callable[[], bool], threads: int = 1) -> bytes:
        """`memory` is for all the worker's threads. They share the trees' tables, but not the heuristics'."""
        asked = pickle.loads(request)
        kind = registry.engine_methods()[asked["method"]]
        if asked["tree"]["rules"] != kind.rules:
            raise RuntimeError("a worker branches by other rules than the client")
        setting = Setting(self._problem, asked["method"], asked["seed"], memory)
        try:
            kept, begun = self._idle.pop()
        except IndexError:
            kept = team.members(replace(setting, memory=memory // threads), Heuristic)
            begun = {name: heuristic.root() for name, heuristic in kept.items()}
        if asked["method"] not in kept:
            with self._joining:
                self._setting = self._setting or setting
                kept[asked["method"]] = kind.joining(
                    replace(self._setting, choice=setting.choice, seed=setting.seed)
                )
        load_kernels(calls for method in kept.values() for calls in method.needed_kernels())
        with single_threaded_blas():
            reply = self._search(asked, kept, begun, is_recalled)
        self._idle.append((kept, begun))
        return pickle.dumps(reply)

    def _search(
        self, asked: Record, kept: dict[str, Any], begun: dict[str, Node], is_recalled: Callable[[], bool]
    ) -> Record:
        name, start = asked["method"], time.monotonic()
        incumbent = _SubtreeIncumbent(self._problem, np.array(asked["ordering"], np.int64))
        tree, width, incumbent.at_most = kept[name], incumbent.width, asked["at_most"]
        shares = {name: 1.0} | dict.fromkeys(begun, float(asked["improving"]))
        methods = {which: kept[which] for which in shares}
        # It cuts its largest nodes into even pieces, for others to take. Beyond those it goes depth first,
        # as it has no memory, and that leaves the fewest nodes to be handed back.
        engine = Engine(incumbent, methods, lambda which, *_: shares[which], 1, 0, parameters.TASK_BREADTH)
        for which, node in begun.items():
            engine.resume(which, [node], [])
        engine.resume(name, tree.warmed(tree.resume(asked["tree"]), asked["warm"]), [])
        engine.spare_nodes, notebook = asked["pieces"], _Notebook()
        engine.scribe = Scribe(notebook) if asked["proving"] else None

        def rest() -> list[Node]:
            return [node for node in engine.standing(name)[0] if node.bound < incumbent.aim]

        # A narrower ordering goes back at once, so only the client ever starts a search again.
        due = False
        while engine.waiting(name) and incumbent.width == width:
            engine.step()
            due = due or notebook.nbytes > parameters.LEMMA_BYTES_PER_MESSAGE
            due = due or time.monotonic() - start >= asked["seconds"] or is_recalled()
            # SDP rounds are not handed back, so a node that needs longer than a task must be seen through.
            if due and [node.record() for node in rest()] != asked["tree"]["nodes"]:
                break
        return {
            "open": [node.record() for node in rest()],
            "lemmas": notebook.lemmas,
            "lessons": tree.lessons(),
            "warm": tree.warm_starts(rest(), parameters.WARM_BYTES_PER_MESSAGE),
            "ordering": incumbent.ordering.tolist() if incumbent.width < width else None,
            "nodes": int(incumbent.nodes.total()),
            "work": int(engine.work),
            "seconds": time.monotonic() - start,
        }
