"""The options of `cwbb bound`, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass

from cwbb.errors import InputError
from cwbb.model.options import require_integer
from cwbb.paper.parameters import FIRST_ROUND
from cwbb.solving.options import Options

FAMILIES = tuple(FIRST_ROUND)
BACKENDS = ("admm", "mosek")


@dataclass(frozen=True, kw_only=True)
class BoundOptions:
    families: tuple[str, ...]
    rounds: int | None
    exhaustive: bool
    backend: str
    run: Options  # for its time limit, seed and objective

    def __post_init__(self) -> None:
        if self.rounds is not None:
            require_integer("the number of rounds", self.rounds, least=0)
        if self.backend not in BACKENDS:
            raise InputError(f"the back end {self.backend!r} is unknown. Choose from {', '.join(BACKENDS)}.")
        if self.run.objective != "cutwidth":
            raise unfit_problem(self.run.objective)


def unfit_problem(name: str) -> InputError:
    return InputError(
        f"the SDP bounds are for the cutwidth of a graph, and cannot take {name}. "
        "Use `cwbb solve` or cwbb.solve, which give both bounds within any time limit."
    )


def named_families(names: str | Iterable[str]) -> tuple[str, ...]:
    """In the paper's order. A string lists them with commas."""
    if isinstance(names, str):
        names = [name.strip() for name in names.split(",") if name.strip()]
    if not isinstance(names, Iterable):
        raise InputError(f"the families must be a list of names, not {type(names).__name__}.")
    chosen = list(names)
    for name in chosen:
        if name not in FAMILIES:
            raise InputError(f"the family {name!r} is unknown. Choose from {', '.join(FAMILIES)}.")
    return tuple(family for family in FAMILIES if family in chosen)
