"""One solve from start to end: its files, its search and its result."""

import logging
import signal
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import ContradictionError
from cwbb.errors import InputError
from cwbb.methods import registry, team
from cwbb.model.graph import Ints
from cwbb.model.instance import Instance
from cwbb.proof.journal import Journal
from cwbb.proof.writer import check_provable, write_proof
from cwbb.result import Callback, Result
from cwbb.runtime.addresses import economise_addresses
from cwbb.runtime.blas import single_threaded_blas
from cwbb.runtime.exhaustion import surviving_exhaustion
from cwbb.runtime.monitor import Monitor
from cwbb.runtime.termination import heeding_termination, postponing_termination
from cwbb.runtime.warmup import KernelLoader
from cwbb.solving import parameters, ties
from cwbb.solving.answer import Answer, result_of
from cwbb.solving.checkpoint.file import CheckpointFile
from cwbb.solving.checkpoint.saver import Saver
from cwbb.solving.cluster.connection import Tasks
from cwbb.solving.cluster.dispatcher import Dispatcher
from cwbb.solving.goal import Goal
from cwbb.solving.journals import UnfitEvidence, check_place, journal_for
from cwbb.solving.options import Options
from cwbb.solving.outlook import Outlook, Prospect
from cwbb.solving.progress import Reporter
from cwbb.solving.run import Observer, Run
from cwbb.solving.state import State

logger = logging.getLogger("cwbb")


class ProofNotWritten(InputError):
    """The solve has its answer all the same."""

    result: Result


class _Recorder(Observer):
    """Keeps the evidence, and writes the proof at the end if one is wanted."""

    def __init__(self, journal: Journal, instance: Instance, path: Path | None) -> None:
        self.ledger = self._journal = journal
        self._instance, self._path = instance, path
        self.failure: ProofNotWritten | None = None

    def write(self, answer: Answer) -> None:
        try:
            with surviving_exhaustion(self._give_up):
                if self._path:
                    write_proof(self._path, self._journal, self._instance, answer.ordering, answer.lower)
        except InputError as error:
            self.failure = ProofNotWritten(*error.args)

    def _give_up(self) -> None:
        raise InputError(f"{self._path}: cannot be written: there is not enough memory.")


def solve_instance(
    instance: Instance,
    options: Options,
    callback: Callback | None = None,
    *,
    checkpoint: Path | None = None,
    proof: Path | None = None,
    client: Any = None,
    initial: Ints | None = None,
) -> Result:
    economise_addresses()
    monitor = Monitor(options, ties.reserved_seconds(options, instance.size))
    instance = instance.posed(options.objective)
    with monitor.catching_interrupt(), ExitStack() as cleanup:
        with monitor.clock_paused():  # importing takes a while
            oracle = registry.oracle(options.method)
            registry.require_choice_takes(options.method, instance.problem)
        if oracle:
            _refuse_for_oracle(options.method, checkpoint, proof, client)
            instance = instance.within_total(oracle.most_weight)
        if proof:
            check_provable(instance)
            check_place(proof, checkpoint)
        cleanup.enter_context(single_threaded_blas())
        load = cleanup.enter_context(KernelLoader(monitor))
        if options.polish != 0:
            load.expect(team.polish_kernels(instance.problem))
        cleanup.enter_context(heeding_termination(monitor.interrupt))
        if checkpoint or proof:
            cleanup.enter_context(postponing_termination(monitor.interrupt, [signal.SIGTERM]))
        file = cleanup.enter_context(CheckpointFile(checkpoint, instance)) if checkpoint else None
        saved = file.read() if file else None
        goal = Goal.of(instance, options)
        try:
            journal = cleanup.enter_context(journal_for(proof, checkpoint, saved))
        except UnfitEvidence as error:
            raise _refusal(error, goal, options, monitor, saved, initial) from None
        recorder = _Recorder(journal, instance, proof) if journal else None
        outlook, prospect = Outlook(monitor), Prospect()
        reporter = None if callback is None else Reporter(callback, instance, monitor, outlook)
        saver = Saver(file, monitor, journal) if file else None
        observers = [*filter(None, (outlook, reporter, recorder, saver))]
        run = None
        with _stopping_if_exhausted(monitor, instance):
            run = Run(goal, options, monitor, observers, saved, oracle, initial, load)
            for observer in observers:
                observer.at_start(run)
            if file and saved:
                logger.info("%s: resuming after %s nodes", file.path, f"{saved.nodes:,}")
            run.narrow_widest_components(partial(_drive, client))
            prospect = outlook.now()
        if run:
            _finish(run, goal, options, monitor, on_cluster=client is not None)
            answer = Answer.of(run, prospect)
        else:
            answer = Answer.without_search(instance.problem, saved, initial)
        if run and saver:
            saver.at_end(run)
        if recorder:
            recorder.write(answer)
        if run and reporter:  # after the files, as a callback may raise
            reporter.at_end(run)
    result = result_of(goal, options, answer, monitor)
    if recorder and recorder.failure:
        recorder.failure.result = result
        raise recorder.failure
    return result


def _stopping_if_exhausted(monitor: Monitor, instance: Instance) -> AbstractContextManager[None]:
    reserve = parameters.LEAST_MEMORY_RESERVE + parameters.MEMORY_RESERVE_PER_ITEM * (
        instance.size + instance.edges
    )
    return surviving_exhaustion(partial(monitor.stop, "memory_limit"), reserve)


def _finish(run: Run, goal: Goal, options: Options, monitor: Monitor, *, on_cluster: bool) -> None:
    with surviving_exhaustion(partial(ties.leave_ties, goal.instance, run)):
        ties.break_ties(goal, options, run, monitor, on_cluster=on_cluster)
    lower, upper = run.lower_bound, run.upper_bound
    if lower > upper or not (monitor.stop_reason or goal.accepts(lower, upper)):
        raise ContradictionError(f"internal error: the search ended with the bounds {lower} and {upper}")


def _refusal(
    cause: InputError,
    goal: Goal,
    options: Options,
    monitor: Monitor,
    saved: State | None,
    initial: Ints | None,
) -> ProofNotWritten:
    """No search starts that cannot end in the proof that is wanted, but the saved answer is given."""
    answer, refusal = (
        Answer.without_search(goal.instance.problem, saved, initial),
        ProofNotWritten(*cause.args),
    )
    if not goal.accepts(answer.lower, answer.upper):
        monitor.interrupt()
    refusal.result = result_of(goal, options, answer, monitor)
    return refusal


def _refuse_for_oracle(name: str, checkpoint: Path | None, proof: Path | None, client: Any) -> None:
    wishes = {
        "save its search in a checkpoint": checkpoint,
        "write a proof": proof,
        "share one solve with a cluster": client,
    }
    for wish, value in wishes.items():
        if value is not None:
            raise InputError(f"the method {name} cannot {wish}. Use the method auto.")


def _drive(client: Any, engine: Engine, seed: int, should_stop: Callable[[], bool]) -> None:
    (engine if client is None else Dispatcher(engine, Tasks(client), seed)).run(should_stop)
