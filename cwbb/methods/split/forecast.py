"""How much work a tree of bisections has left, from what its branchings have gained so far.

A node's *gap* is the target less the estimate of its parent's SDP. A branching narrows it by a gain G for
each child, and a child with no gap left closes. If the gains go on as they have, a subtree grows like
`exp(r * gap)`, where `2 E[exp(-r G)] = 1`. That is the model of Le Bodic and Nemhauser, Mathematical
Programming 166 (2017), with random gains.
"""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cwbb.methods.split import parameters
from cwbb.model.graph import Floats

_RATES = np.geomspace(0.05, 3, 400)  # for r, over the mean gain


class Sample(NamedTuple):
    gap: float
    gain: float
    work: int


class Forecast:
    """Several threads may use it, as each call changes or copies its queue in one step."""

    def __init__(self) -> None:
        self._samples = deque[Sample](maxlen=parameters.FORECAST_SAMPLES)
        self._usual_gain = 0.0

    def learn(self, samples: Iterable[Sample]) -> None:
        """Only from nodes that were far from closing: the others stop at the target, or strain for it."""
        for sample in samples:
            self._usual_gain += (sample.gain - self._usual_gain) * parameters.GAIN_WEIGHT
            if sample.gap > parameters.FAR_GAINS * max(self._usual_gain, 0):
                self._samples.append(sample)

    def drained(self) -> list[Sample]:
        samples, self._samples = self._samples, deque(maxlen=parameters.FORECAST_SAMPLES)
        return list(samples)

    def work_under(self, gaps: Floats) -> float | None:
        """None while the samples are too few, or gain too little for the tree to end."""
        _, gains, work = np.array(self._samples.copy()).reshape(-1, 3).T
        if len(gains) < parameters.LEAST_FORECAST_SAMPLES or not gains.mean() > 0:
            return None
        rates = _RATES / np.abs(gains).mean()
        with np.errstate(over="ignore"):
            rates = rates[2 * np.exp(-np.outer(rates, gains)).mean(axis=1) <= 1]
            if not len(rates):
                return None
            # By the renewal theorem, which allows for the last gain passing the gap.
            tilted_gain = 2 * (gains * np.exp(-rates[0] * gains)).mean()
            nodes = np.maximum(np.exp(rates[0] * gaps) / (rates[0] * tilted_gain) - 1, 1).sum()
            total = float(nodes * work.mean() * parameters.LATE_NODE_WORK)
        return total if total < parameters.MOST_FORECAST else None
