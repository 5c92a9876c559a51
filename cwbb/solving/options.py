"""The options of a solve, checked once."""

from dataclasses import dataclass

from cwbb.errors import InputError
from cwbb.methods.registry import choices
from cwbb.model.options import Limits, require_integer, require_objective

MAX_WORKERS = 1024


@dataclass(frozen=True, kw_only=True)
class Options(Limits):
    method: str = "auto"
    workers: int | None = None
    seed: int = 0
    objective: str = "cutwidth"

    def __post_init__(self) -> None:
        if self.method not in choices():
            raise InputError(f"the method {self.method!r} is unknown. Choose from {', '.join(choices())}.")
        require_objective(self.objective)
        super().__post_init__()
        if self.workers is not None:
            require_integer("the number of workers", self.workers, least=1)
            if self.workers > MAX_WORKERS:
                raise InputError(f"the number of workers must be at most {MAX_WORKERS}, not {self.workers}.")
        require_integer("the seed", self.seed, least=0)
