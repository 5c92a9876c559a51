"""The public function that gives the paper's bounds."""

from collections.abc import Hashable, Iterable
from typing import Any

from cwbb.convert import to_instance
from cwbb.paper.options import FAMILIES, BoundOptions, named_families
from cwbb.paper.result import SdpBounds
from cwbb.paper.run import bound_instance
from cwbb.solving.options import Options


def sdp_bounds(
    G: Any,
    *,
    weight: Hashable | None = None,
    objective: str = "cutwidth",
    families: str | Iterable[str] = FAMILIES,
    rounds: int | None = None,
    exhaustive: bool = False,
    backend: str = "admm",
    time_limit: float | None = None,
    seed: int | None = 0,
) -> SdpBounds:
    """Bound the cutwidth by the cutting-plane SDP of Gaar, Puges and Wiegele (arXiv:2301.03900).

    Args:
        G: The graph, as for `solve`.
        weight: As for `solve`.
        objective: Only "cutwidth" can be bounded so, and only that of a graph.
        families: Any of "dicycle", "triangle", "lo4" and "lifted".
        rounds: The most rounds of cuts: by default the paper's 7, or no limit if `exhaustive`.
        exhaustive: Search all constraints, and go on until none is violated.
        backend: "admm", or "mosek", which needs the package and a licence.
        time_limit: Seconds, not counting the first run's compilation.
        seed: Of the annealing. None is 0.

    After the time limit or Ctrl-C it returns the bounds so far, which are valid.

    Raises:
        InputError: If the graph is too large, or an option or the back end is unusable.
    """
    options = BoundOptions(
        families=named_families(families),
        rounds=rounds,
        exhaustive=exhaustive,
        backend=backend,
        run=Options(time_limit=time_limit, seed=0 if seed is None else seed, objective=objective),
    )
    return bound_instance(to_instance(G, weight), options)
