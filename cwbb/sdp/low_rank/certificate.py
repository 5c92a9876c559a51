"""The multipliers of the cut SDP as a step of a proof (Lemma 11 of docs/proof-format.md)."""

from dataclasses import dataclass

import numpy as np

from cwbb.model.evidence import ProofStep
from cwbb.model.graph import Floats, Ints
from cwbb.sdp.low_rank.hypermetric import Pool
from cwbb.sdp.whole_units import SCALE, in_units


@dataclass(frozen=True)
class CutCertificate:
    pool: Pool
    grain: float  # a power of two
    grains: Ints  # each cut's multiplier
    balance: Floats
    diagonal: Floats
    toll: float = 0.0

    def step(self) -> ProofStep:
        """The checker's form is `4 * SCALE` times the slack."""
        binding = np.flatnonzero(self.grains)
        sizes = self.pool.size[binding]
        terms = self.pool.terms[binding]
        unit, (balance, diagonal) = in_units(4 * self.balance, 4 * self.diagonal)
        return {
            "step": "sdp",
            "scale": SCALE,
            "grain": int(4 * SCALE * self.grain),
            "toll": int(SCALE * self.toll),
            "sizes": sizes,
            "terms": terms[np.arange(terms.shape[1]) < sizes[:, None]],
            "multipliers": self.grains[binding],
            "unit": unit,
            "balance": balance,
            "diagonal": diagonal,
        }
