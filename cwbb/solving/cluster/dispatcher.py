"""Runs an engine with the threads of a Dask cluster as its workers.

A task borrows some open nodes of one tree, and they stay open, for the bound and for checkpoints, until its
reply replaces them. The methods that do not branch stay with the client.
"""

import logging
import math
import pickle
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cwbb import __version__
from cwbb.engine.engine import Engine
from cwbb.engine.roles import Node, Outcome, Tree
from cwbb.errors import InputError
from cwbb.runtime.work import SECOND
from cwbb.solving.cluster import parameters, worker
from cwbb.solving.cluster.connection import ClusterError, Tasks, failure, is_death
from cwbb.solving.cluster.portions import Portion, improvement_share, least_seconds, pause_seconds

logger = logging.getLogger("cwbb")

_FAILURES_IN_A_ROW = 3
_OVERDUE_SECONDS = parameters.LONGEST_TASK_SECONDS + 70  # a first task also compiles


@dataclass(frozen=True)
class _Loan:
    method: str
    nodes: list[Node]
    width: int  # of the incumbent that went with them
    seconds: float
    charge: float  # that the method can expect for it
    start: float


class Dispatcher:
    def __init__(self, engine: Engine, tasks: Tasks, seed: int) -> None:
        self._engine, self._tasks, self._seed = engine, tasks, seed
        self._trees = {name: method for name, method in engine.methods.items() if isinstance(method, Tree)}
        self._routines = [name for name in engine.methods if name not in self._trees]
        self._loans: dict[int, _Loan] = {}
        self._expected = dict.fromkeys(self._trees, 0.0)
        self._tickets = self._recalled = self._replies = self._failures = 0
        self._warned_of = -1  # the last ticket
        self._slots, self._start = -1, time.monotonic()

    def run(self, should_stop: Callable[[], bool]) -> None:
        engine = self._engine
        if not self._trees:
            return engine.run(should_stop)
        while engine.work < parameters.WORK_BEFORE_CLUSTER:
            if engine.proved or should_stop():
                return
            engine.step()
        try:
            with closing(self._tasks):
                self._lead(should_stop)
        except ClusterError as error:
            logger.warning("%s The solve goes on with this machine alone.", error)
            self._take_all_back()
            engine.run(should_stop)

    def _lead(self, should_stop: Callable[[], bool]) -> None:
        engine, tasks = self._engine, self._tasks
        self._signal = tasks.broadcast(0)
        self._bench = tasks.share(worker.workbench, __version__, pickle.dumps(engine.incumbent.problem))
        while not engine.proved and not should_stop():
            if self._count_slots():
                self._recall_if_outdated()
                self._warn_if_overdue()
                is_busy = not self._lend() or self._run_a_routine()
                self._receive(wait=not is_busy)
            else:
                engine.step()
        if engine.proved:
            return
        deadline = time.monotonic() + parameters.LAST_REPLY_SECONDS
        with suppress(InputError):  # what does not come back stays open
            self._recall(self._tickets)
            while self._loans and time.monotonic() < deadline:
                self._receive(wait=True)

    def _warn_if_overdue(self) -> None:
        """Only the scheduler can drop a worker that hangs: a task that is sent again might go to it again."""
        ticket, loan = next(iter(self._loans.items()), (-1, None))
        if loan and ticket > self._warned_of and time.monotonic() > loan.start + _OVERDUE_SECONDS:
            self._warned_of = self._tickets
            logger.warning(
                "a task is overdue. If its worker hangs, Dask will drop it and run the task again."
            )

    def _count_slots(self) -> int:
        slots = self._tasks.slots()
        if slots == 0 and self._slots != 0:
            logger.info("the cluster has no workers; searching on this machine until some join")
            self._tasks.cancel()
            self._take_all_back()
        self._slots = slots
        return slots

    def _run_a_routine(self) -> bool:
        """Loans are charged as the work of one slot, so this is paced as if beside a single worker."""
        charged = self._engine.charged
        name = min(filter(self._engine.waiting, self._routines), key=charged.__getitem__, default=None)
        if name is None or charged[name] > parameters.CLIENT_PACE * min(
            charged[tree] for tree in self._trees
        ):
            return False
        self._engine.step([name])
        return True

    def _lend(self) -> bool:
        """Fill the idle slots as far as there are nodes. False if a node needed a slice here first."""
        engine = self._engine
        while (idle := self._slots - len(self._loans)) > 0:
            turns = sorted(self._trees, key=lambda name: engine.charged[name] + self._expected[name])
            name = next((name for name in turns if engine.waiting(name)), None)
            if name != turns[0]:
                self._recall_some(turns[0], idle)
            if name is None:
                break
            waiting, seconds = engine.waiting(name), self._task_seconds(name)
            portion = Portion(partial(self._work_under, name), seconds, waiting, idle, self._slots)
            if not (nodes := engine.lend(name, portion.is_full_with)):
                return False
            is_scarce = waiting < idle or name != turns[0]
            self._submit(name, nodes, parameters.SHORTEST_TASK_SECONDS if is_scarce else seconds)
        return True

    def _work_under(self, name: str, node: Node) -> float | None:
        return self._trees[name].work_left([node], self._engine.incumbent.aim - 1)

    def _task_seconds(self, name: str) -> float:
        shares = self._engine.last_share
        usual = min(parameters.TASK_PART * (time.monotonic() - self._start), parameters.LONGEST_TASK_SECONDS)
        part = shares[name] / max(shares[tree] for tree in self._trees)
        return max(usual * part, least_seconds(self._slots))

    def _submit(self, name: str, nodes: list[Node], seconds: float) -> None:
        engine, ticket = self._engine, self._tickets
        request = {
            "method": name,
            "tree": self._trees[name].record(nodes),
            "warm": self._trees[name].warm_starts(nodes, parameters.WARM_BYTES_PER_MESSAGE),
            "ordering": engine.incumbent.ordering.tolist(),
            "at_most": engine.incumbent.at_most,
            "seed": self._seed + ticket,
            "seconds": seconds,
            "improving": improvement_share(self._slots),
            "proving": engine.scribe is not None,
            "pieces": parameters.PIECES_PER_TASK if engine.waiting(name) < self._slots else 0,
        }
        charge = seconds * SECOND / self._slots / engine.last_share[name]
        self._loans[ticket] = _Loan(name, nodes, engine.incumbent.width, seconds, charge, time.monotonic())
        self._expected[name] += charge
        self._tickets += 1
        pause = pause_seconds(self._slots)
        arguments = self._bench, pickle.dumps(request), __version__, self._signal, ticket, pause
        self._tasks.place(ticket, worker.subtree, *arguments)

    def _receive(self, *, wait: bool) -> None:
        for ticket, reply in self._tasks.collect(wait=wait):
            if isinstance(reply, BaseException):
                self._settle(ticket, Outcome(self._loans[ticket].nodes, 0))
                self._note_failure(reply)
            else:
                self._accept(ticket, pickle.loads(reply))

    def _accept(self, ticket: int, reply: dict[str, Any]) -> None:
        loan = self._loans[ticket]
        lent, tree = loan.nodes, self._trees[loan.method]
        # They belong to the tree that was lent, which may have been given up since.
        rest = tree.warmed(list(map(lent[0].relative, reply["open"])), reply["warm"])
        ordering = None if reply["ordering"] is None else np.array(reply["ordering"], np.int64)
        tree.learn(reply["lessons"], reply["work"])
        if scribe := self._engine.scribe:
            for lemma in reply["lemmas"]:
                scribe.keep(lemma)
        self._settle(ticket, Outcome(rest, reply["work"], reply["nodes"], ordering))
        self._replies, self._failures = self._replies + 1, 0
        logger.debug(
            "a task took %.3f s, and its loan %.3f s", reply["seconds"], time.monotonic() - loan.start
        )

    def _note_failure(self, error: BaseException) -> None:
        self._failures += 1
        if self._failures < _FAILURES_IN_A_ROW:
            return
        if is_death(error):
            raise ClusterError("the Dask workers keep dying, most often for lack of memory.") from error
        raise (ClusterError if self._replies else InputError)(failure(error)) from error

    def _settle(self, ticket: int, outcome: Outcome) -> None:
        loan = self._loans.pop(ticket)
        self._expected[loan.method] -= loan.charge
        self._engine.take_back(loan.method, loan.nodes, outcome, max(self._slots, 1))

    def _take_all_back(self) -> None:
        for ticket, loan in list(self._loans.items()):
            self._settle(ticket, Outcome(loan.nodes, 0))

    def _recall_if_outdated(self) -> None:
        """A recalled task hands back its open nodes, and they go out again with the new incumbent."""
        engine = self._engine
        if any(
            loan.width > engine.incumbent.width or not engine.is_current(loan.method, loan.nodes[0])
            for ticket, loan in self._loans.items()
            if ticket >= self._recalled
        ):
            self._recall(self._tickets)

    def _recall_some(self, name: str, idle: int) -> None:
        """Tasks hold all the method's nodes, so the oldest are to hand back enough for the idle slots."""
        own = [(ticket, loan) for ticket, loan in self._loans.items() if loan.method == name]
        long = [ticket for ticket, loan in own if loan.seconds > pause_seconds(self._slots)]
        short = len(own) - len(long)  # these will be back as soon
        oldest = long[: max(math.ceil(idle / parameters.SLOTS_PER_RECALL) - short, 0)]
        if oldest and oldest[-1] >= self._recalled:
            self._recall(oldest[-1] + 1)

    def _recall(self, tickets: int) -> None:
        """All tasks with a lower ticket."""
        self._recalled = tickets
        self._tasks.broadcast(tickets)
