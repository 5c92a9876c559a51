"""Searching some open nodes of one method for a while, with the engine of any other search.

The request and the reply hold the nodes as a checkpoint does. They are pickled here, as Dask would look
through every list in them.
"""

import pickle
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from cwbb import tuning
from cwbb.blas import single_threaded_blas
from cwbb.cluster.warm_starts import warm_starts, warmed
from cwbb.evidence import Argument, Lemma, Scribe
from cwbb.graph import Adjacency
from cwbb.incumbent import Incumbent
from cwbb.sdp.ordering_kernels import call_ordering_kernels
from cwbb.search.engine import Engine
from cwbb.search.improve import Improvement
from cwbb.search.ordering import OrderingSearch
from cwbb.search.prefix import PrefixSearch
from cwbb.search.protocol import Method, Node
from cwbb.search.records import RULES, Record, node_record, resume_tree
from cwbb.search.split import SplitSearch
from cwbb.search.walk import Walker
from cwbb.warmup import load_kernels

TREES = ("split", "prefix", "ordering")  # the methods that branch


class _SubtreeIncumbent(Incumbent):
    """A bound on these nodes is none on the graph: rounding may find a narrower ordering outside them."""

    def raise_bound(self, bound: int) -> None:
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
    """A graph, and what the tasks of one worker process keep for each other."""

    def __init__(self, graph: Adjacency) -> None:
        self._graph = graph
        self._walker: Walker | None = None
        # Methods that no task is using, with the node of their annealing, whose later runs are better.
        self._idle: list[tuple[dict[str, Method], Node]] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Workbench, (self._graph,)

    def search(self, request: bytes, memory: int, is_recalled: Callable[[], bool]) -> bytes:
        asked = pickle.loads(request)
        if asked["tree"]["rules"] != RULES:
            raise RuntimeError("a worker branches by other rules than the client")
        load_kernels()
        if asked["method"] == "ordering":
            load_kernels(calls=call_ordering_kernels)
        with single_threaded_blas():
            return pickle.dumps(self._search(asked, memory, is_recalled))

    def _search(self, asked: Record, memory: int, is_recalled: Callable[[], bool]) -> Record:
        name, start = asked["method"], time.monotonic()
        incumbent = _SubtreeIncumbent(self._graph, np.array(asked["ordering"], np.int64))
        try:
            kept, begun = self._idle.pop()
        except IndexError:
            kept = {"improvement": Improvement(self._graph, asked["seed"] + 2)}
            begun = kept["improvement"].root()
        if name not in kept:
            kept[name] = self._method(name, asked["seed"], memory)
        method, width = kept[name], incumbent.width
        shares = {name: 1, "improvement": tuning.TASK_IMPROVEMENT_SHARE}
        methods = {which: kept[which] for which in shares}
        # With no memory it goes depth first, which leaves the fewest nodes to be started cold elsewhere.
        engine = Engine(incumbent, methods, lambda which, *_: shares[which], workers=1, memory=0)
        engine.resume("improvement", [begun], [])
        engine.resume(name, warmed(resume_tree(method, asked["tree"], self._graph.size), asked["warm"]), [])
        engine.spare_nodes, notebook = asked["pieces"], _Notebook()
        engine.scribe = Scribe(notebook) if asked["proving"] else None

        def rest() -> list[Node]:
            return [node for node in engine.standing(name)[0] if node.bound < incumbent.width]

        # A narrower ordering goes back at once, so only the client ever starts a search again.
        due = False
        while engine.waiting(name) and incumbent.width == width:
            engine.step()
            due = due or notebook.nbytes > tuning.LEMMA_BYTES_PER_MESSAGE
            due = due or time.monotonic() - start >= asked["seconds"] or is_recalled()
            # SDP rounds are not handed back, so a node that needs longer than a task must be seen through.
            if due and list(map(node_record, rest())) != asked["tree"]["nodes"]:
                break
        self._idle.append((kept, begun))
        return {
            "open": list(map(node_record, rest())),
            "lemmas": notebook.lemmas,
            "warm": warm_starts(rest()),
            "ordering": incumbent.ordering.tolist() if incumbent.width < width else None,
            "nodes": int(incumbent.nodes),
            "work": int(engine.work),
            "seconds": time.monotonic() - start,
        }

    def _method(self, name: str, seed: int, memory: int) -> Method:
        if name == "ordering":
            return OrderingSearch(self._graph, seed)
        walker = self._walker = self._walker or Walker(self._graph, int(tuning.FAILURE_TABLE_PART * memory))
        if name == "prefix":
            return PrefixSearch(walker, 0)
        return SplitSearch(walker, np.ones(self._graph.size, bool), seed)
