"""Certified multipliers as steps of a proof, in whole numbers (Lemmas 11 and 14 of docs/proof-format.md)."""

import math
from dataclasses import dataclass

import numpy as np

from cwbb.evidence import ProofStep
from cwbb.graph import Floats, Ints
from cwbb.sdp.cuts import PEAK, Cuts
from cwbb.sdp.hypermetric import Pool

_BITS = 60
_SCALE = 2**_BITS


@dataclass(frozen=True)
class CutCertificate:
    pool: Pool
    grain: float  # a power of two
    grains: Ints  # each cut's multiplier
    balance: Floats
    diagonal: Floats
    toll: float = 0.0

    def step(self) -> ProofStep:
        """The checker's form is `4 * _SCALE` times the slack."""
        binding = np.flatnonzero(self.grains)
        sizes = self.pool.size[binding]
        terms = 2 * self.pool.member[binding] + (self.pool.sign[binding] < 0)
        unit, (balance, diagonal) = _in_units(4 * self.balance, 4 * self.diagonal)
        return {
            "step": "sdp",
            "scale": _SCALE,
            "grain": int(4 * _SCALE * self.grain),
            "toll": int(_SCALE * self.toll),
            "sizes": sizes,
            "terms": terms[np.arange(terms.shape[1]) < sizes[:, None]],
            "multipliers": self.grains[binding],
            "unit": unit,
            "balance": balance,
            "diagonal": diagonal,
        }


@dataclass(frozen=True)
class OrderingCertificate:
    cuts: Cuts
    multipliers: Floats
    diagonal: Floats

    def step(self) -> ProofStep:
        """The checker's form is `2 * _SCALE` times the slack."""
        is_peak = self.cuts.sense == PEAK
        binding = ~is_peak & (self.multipliers != 0)
        cuts, signed = self.cuts.selected(binding), self.multipliers[binding]
        unit, (multipliers, diagonal) = _in_units(np.abs(signed), 2 * self.diagonal)
        return {
            "step": "sdp",
            "peaks": (self.multipliers[is_peak] * _SCALE).astype(np.int64),
            "sizes": np.diff(cuts.start),
            "rows": np.column_stack((cuts.row, cuts.column)).ravel(),
            "coefficients": (cuts.coefficient * np.sign(signed)[cuts.owners()]).astype(np.int64),
            "unit": unit,
            "multipliers": multipliers,
            "diagonal": diagonal,
        }


def _in_units(*arrays: Floats) -> tuple[int, list[Ints]]:
    """A unit, and `_SCALE` times each array in it."""
    exponent = max(math.frexp(max(np.abs(array).max(initial=0) for array in arrays))[1], 0)
    return 2**exponent, [np.ceil(np.ldexp(array, _BITS - exponent)).astype(np.int64) for array in arrays]
