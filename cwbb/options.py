"""The options of a solve, checked once."""

import math
import os
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path

from cwbb.errors import InputError

METHODS = ("auto", "split", "prefix", "ordering", "cpsat")
MAX_WORKERS = 1024


@dataclass(frozen=True, kw_only=True)
class Options:
    method: str = "auto"
    time_limit: float | None = None
    memory_limit: int | None = None
    workers: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"the method {self.method!r} is unknown. Choose from {', '.join(METHODS)}.")
        if self.time_limit is not None and not (isinstance(self.time_limit, Real) and self.time_limit >= 0):
            raise InputError(f"the time limit must be 0 or more seconds, not {self.time_limit!r}.")
        memory = self.memory_limit
        if memory is not None and not (isinstance(memory, Real) and 1 <= memory < math.inf):
            raise InputError(f"the memory limit must be a positive number of bytes, not {memory!r}.")
        if self.workers is not None:
            require_integer("the number of workers", self.workers, least=1)
            if self.workers > MAX_WORKERS:
                raise InputError(f"the number of workers must be at most {MAX_WORKERS}, not {self.workers}.")
        require_integer("the seed", self.seed, least=0)


def file_name(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or value == "" or "\0" in str(value):
        raise InputError(f"{name} must be the name of a file, not {value!r}.")
    return Path(os.fsdecode(value))


def require_integer(name: str, value: object, *, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}.")
