"""How much work a tree of bisections has left, from what its branchings have gained so far.

A node's *gap* is the target less the estimate of its parent's SDP. A branching narrows it by a gain G for
each child, and a child with no gap left closes. If the gains go on as they have, a subtree grows like
`exp(r * gap)`, where `2 E[exp(-r G)] = 1`. That is the model of Le Bodic and Nemhauser, Mathematical
Programming 166 (2017), with random gains.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from cwbb.methods.split import parameters
from cwbb.model.graph import Floats

_NEWTON_STEPS = 12


class Sample(NamedTuple):
    gap: float
    gain: float
    work: int


class Headway(NamedTuple):
    """Of one tree."""

    root_bound: int = 0
    most_cut: int = 0
    spent: int = 0  # on the cut SDP
    counted: int = 0  # the work of the counting bound


class Growth(NamedTuple):
    """A subtree has about `factor * exp(rate * gap)` nodes."""

    rate: float
    factor: float
    node_work: float

    @classmethod
    def fitting(cls, samples: Sequence[Sample]) -> Self | None:
        """None if they gain too little for a tree to end."""
        _, gains, work = np.array(samples).T
        gains, rate = np.maximum(gains, 0), 0.0  # a loss only corrects the parent's estimate
        # The function is convex and falls, so the steps near its root from below.
        for _ in range(_NEWTON_STEPS):
            weights = 2 * np.exp(-rate * gains)
            if not (slope := float((gains * weights).mean())) > 0:
                return None
            rate += (float(weights.mean()) - 1) / slope
            if rate * gains.mean() > parameters.STEEPEST_GROWTH:
                return None
        # By the renewal theorem, which allows for the last gain passing the gap.
        return cls(rate, 1 / (rate * slope), float(work.mean()) * parameters.LATE_NODE_WORK)

    def work_under(self, gaps: Floats) -> float:
        with np.errstate(over="ignore"):
            return float(np.maximum(self.factor * np.exp(self.rate * gaps) - 1, 1).sum() * self.node_work)


class Forecast:
    """Several threads may use it, as each call changes or copies its queue in one step."""

    def __init__(self, earlier: Growth | None = None) -> None:
        """That of an earlier run serves until there are samples enough."""
        self._samples = deque[Sample](maxlen=parameters.FORECAST_SAMPLES)
        self._usual_gain, self._growth, self._unfitted = 0.0, earlier, 0

    def learn(self, samples: Iterable[Sample]) -> None:
        """Only from nodes that were far from closing: the others stop at the target, or strain for it."""
        for sample in samples:
            self._usual_gain += (sample.gain - self._usual_gain) * parameters.GAIN_WEIGHT
            if sample.gap > parameters.FAR_GAINS * max(self._usual_gain, 0):
                self._samples.append(sample)
                self._unfitted += 1

    def drained(self) -> list[Sample]:
        samples, self._samples = self._samples, deque(maxlen=parameters.FORECAST_SAMPLES)
        return list(samples)

    def growth(self) -> Growth | None:
        count = len(self._samples)
        if count >= parameters.LEAST_FORECAST_SAMPLES and self._unfitted > parameters.STALE_SAMPLES * count:
            self._growth, self._unfitted = Growth.fitting(self._samples.copy()), 0
        return self._growth

    def work_under(self, gaps: Floats) -> float | None:
        work = growth.work_under(gaps) if (growth := self.growth()) else np.inf
        return work if work < parameters.MOST_FORECAST else None

    def is_worth_finishing(self, gap: float, spent: int, other_gap: float) -> bool:
        """Whether a tree from the first gap is well under way, and has less left than one from the other."""
        whole, other = (self.work_under(np.array([root])) for root in (gap, other_gap))
        if whole is None or other is None or spent < parameters.WELL_UNDER_WAY * whole:
            return False
        return max(whole - spent, parameters.LEAST_REST * spent) < other
