"""Widths of a minorant as the hypergraph counts them: over the scale, and rounded up."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from cwbb.engine.incumbent import START, Incumbent
from cwbb.model.evidence import Argument, Ledger, Lemma
from cwbb.model.graph import Ints
from cwbb.model.problem import Problem


def unscaled(width: int, scale: Fraction) -> int:
    return math.ceil(int(width) / scale)


def scaled(width: int, scale: Fraction) -> int:
    """The widest that the minorant can be in an ordering of this width."""
    return math.floor(int(width) * scale)


class RoundedIncumbent(Incumbent):
    """Its `width` is the least that is worth as much as the ordering's, so no search aims any higher."""

    def __init__(self, problem: Problem, ordering: Ints, scale: Fraction) -> None:
        super().__init__(problem, ordering)
        self._scale, self.true_width = scale, self.width
        self.aim_at(unscaled(self.width, scale))

    def aim_at(self, bound: int) -> None:
        """Look for no more than this bound on the hypergraph."""
        self.width = min(self.width, scaled(bound - 1, self._scale) + 1)
        self.lower_bound = min(self.lower_bound, self.width)

    def offer(self, ordering: Ints, method: str = START) -> None:
        if (width := self.problem.width(ordering)) < self.true_width:
            self.ordering, self.true_width, self.ordering_by = ordering, width, method
            self.aim_at(unscaled(width, self._scale))

    def raise_bound(self, bound: int, method: str = START) -> None:
        super().raise_bound(min(bound, self.width), method)


@dataclass(frozen=True)
class RoundedLedger:
    ledger: Ledger
    scale: Fraction

    def keep(self, lemma: Lemma) -> None:
        self.ledger.keep(replace(lemma, bound=unscaled(lemma.bound, self.scale)))

    def claim(self, bound: int, argument: Argument) -> None:
        self.ledger.claim(unscaled(bound, self.scale), argument)

    def forget(self, topics: str) -> None:
        self.ledger.forget(topics)
