"""The public functions on graphs held in Python."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

from cwbb.convert import to_instance
from cwbb.errors import InputError
from cwbb.model.options import file_name
from cwbb.model.widths import number_ordering, width_of
from cwbb.result import Callback, Result
from cwbb.solving.cluster.connection import check_client
from cwbb.solving.options import Options
from cwbb.solving.solver import solve_instance


def solve(
    G: Any,
    *,
    weight: Hashable | None = None,
    objective: str = "cutwidth",
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    workers: int | None = None,
    seed: int | None = 0,
    callback: Callback | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    proof: str | os.PathLike[str] | None = None,
) -> Result:
    """Find an ordering of least cutwidth and prove it, or return the best bounds when stopped.

    Args:
        G: A NetworkX, igraph or rustworkx graph; pairs or weighted triples; a dictionary of neighbours; an
            adjacency matrix; or an array or a pandas or polars table of edges. Direction is ignored.
        weight: The attribute or column with the weights; any name selects a matrix's entries or a triple's
            number. None counts each edge as 1. Real weights are solved to a relative tolerance of 1e-9.
        method: "auto", "split", "prefix", "ordering" or "cpsat".
        time_limit: Seconds, not counting the first run's compilation.
        memory_limit: Bytes that the whole process may hold.
        workers: Threads; all cores by default.
        seed: With one worker and no limits, the same seed gives the same result. None is 0.
        callback: Called with a `Progress` on the calling thread. Returning True stops the solve.
        checkpoint: A file that the search is saved in as it goes, and resumed from if it exists. SIGTERM
            then takes effect after a last save.
        client: A `dask.distributed.Client`, whose workers then search the subtrees.
        proof: A file to write the evidence for both bounds to, which `check` confirms.

    Ctrl-C ends the solve, which then returns with `stop_reason == "interrupted"`.

    Raises:
        InputError: If the graph, an option or a file is unusable. If only the proof cannot be written at
            the end, the error has the answer as its `result`.
    """
    options = Options(
        objective=objective,
        method=method,
        time_limit=time_limit,
        memory_limit=memory_limit,
        workers=workers,
        seed=0 if seed is None else seed,
    )
    if callback is not None and not callable(callback):
        raise InputError(f"the callback must be callable, not {type(callback).__name__}.")
    checkpoint = None if checkpoint is None else file_name("the checkpoint", checkpoint)
    proof = None if proof is None else file_name("the proof", proof)
    if client is not None:
        check_client(client)
    instance = to_instance(G, weight)
    return solve_instance(instance, options, callback, checkpoint=checkpoint, proof=proof, client=client)


def cutwidth(G: Any, *, weight: Hashable | None = None) -> tuple[float, list[Hashable]]:
    """The cutwidth of G and an ordering that has it. Ctrl-C raises, so the answer is always proved."""
    result = solve(G, weight=weight)
    if result.stop_reason == "precision":
        raise InputError(
            f"rounding these weights leaves a relative gap of {result.gap:.1e}, which is no proof. "
            "Give them fewer digits, or use cwbb.solve to get both bounds."
        )
    if result.stop_reason != "proved":
        raise KeyboardInterrupt
    return result.upper_bound, result.ordering


def width(G: Any, ordering: Iterable[Hashable], *, weight: Hashable | None = None) -> float:
    """The most edges, or the most weight, crossing any gap of `ordering`, which lists each vertex once."""
    instance = to_instance(G, weight)
    numbered = number_ordering(instance.labels, ordering)
    return instance.rescale_width(width_of(instance.graph, numbered), numbered)
