"""One solve from start to end: its files, its search and its result."""

import logging
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from cwbb.blas import single_threaded_blas
from cwbb.checkpoint.file import CheckpointFile
from cwbb.checkpoint.saver import Saver
from cwbb.errors import InputError
from cwbb.graph import MAX_CPSAT_WEIGHT, Instance
from cwbb.monitor import Monitor
from cwbb.options import Options
from cwbb.ordering import width_of
from cwbb.proof.storage import check_place, journal_for
from cwbb.proof.writer import check_provable, write_proof
from cwbb.result import Callback, Result, relative_gap
from cwbb.run import Run
from cwbb.termination import postponing_termination

logger = logging.getLogger("cwbb")


class ProofNotWritten(InputError):
    """The solve has its answer all the same."""

    result: Result


def solve_instance(
    instance: Instance,
    options: Options,
    callback: Callback | None = None,
    *,
    checkpoint: Path | None = None,
    proof: Path | None = None,
    client: Any = None,
) -> Result:
    if options.method == "cpsat":
        wishes = {
            "save its search in a checkpoint": checkpoint,
            "write a proof": proof,
            "share one solve with a cluster": client,
        }
        for wish, value in wishes.items():
            if value is not None:
                raise InputError(f"the method cpsat cannot {wish}. Use the method auto.")
        instance = instance.within_total(MAX_CPSAT_WEIGHT)
    if proof:
        check_provable(instance)
        check_place(proof, checkpoint)
    in_owners_units = None if callback is None else lambda now: callback(instance.rescale_progress(now))
    monitor = Monitor(options, in_owners_units)
    with monitor.catching_interrupt(), single_threaded_blas(), ExitStack() as cleanup:
        if checkpoint or proof:
            cleanup.enter_context(postponing_termination(monitor.interrupt))
        file = cleanup.enter_context(CheckpointFile(checkpoint, instance)) if checkpoint else None
        saved = file.read() if file else None
        journal = cleanup.enter_context(journal_for(proof, checkpoint, saved))
        run = Run(instance.graph, options, monitor, client, saved, journal)
        if file:
            file.write(run.state())  # a place that cannot be written is refused before the search
            run.saver = Saver(file, monitor)
            if saved:
                logger.info("%s: resuming after %s nodes", file.path, f"{saved.nodes:,}")
        run.narrow_widest_components()
        ordering = run.ordering()
        lower, upper = run.lower_bound, width_of(instance.graph, ordering)
        if lower > upper or (lower < upper and monitor.stop_reason is None):
            raise RuntimeError(f"internal error: the search ended with the bounds {lower} and {upper}")
        if run.saver:
            run.saver.save(run.state, last=True)
        failure = None
        if proof and journal:
            try:
                write_proof(proof, journal, instance, ordering, lower)
            except InputError as error:
                failure = ProofNotWritten(*error.args)
        monitor.report(lower, upper, run.nodes)
    # Ctrl-C is reported even if the proof just made it, so that a caller's loop can end.
    proved = lower == upper and monitor.stop_reason != "interrupted"
    result = Result(
        instance=instance.name,
        vertices=instance.graph.size,
        edges=instance.edges,
        status="optimal" if lower == upper else "feasible",
        stop_reason="proved" if proved or monitor.stop_reason is None else monitor.stop_reason,
        lower_bound=lower,
        upper_bound=upper,
        gap=relative_gap(lower, upper),
        ordering=[instance.labels[vertex] for vertex in ordering.tolist()],
        method=options.method,
        nodes=run.nodes,
        seconds=monitor.seconds,
    )
    result = instance.rescale_result(result, ordering)
    if failure:
        failure.result = result
        raise failure
    return result
