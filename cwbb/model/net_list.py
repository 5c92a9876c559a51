"""Nets as their owner gave them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cwbb.model.weight_range import Weight


@dataclass(frozen=True)
class NetList:
    """Net k has the distinct pins `pins[start[k]:start[k + 1]]`, perhaps none."""

    start: NDArray[np.int64]
    pins: NDArray[np.int64]
    weights: Sequence[Weight] | None  # in range

    @property
    def count(self) -> int:
        return len(self.start) - 1
