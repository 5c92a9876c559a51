"""Stopping the SDP early enough for its certificate, which cannot be cut short, to end by the time limit."""

import math
import timeit
from collections import deque

import numpy as np

from cwbb.paper import parameters
from cwbb.runtime.monitor import Monitor
from cwbb.sdp.safe_bound import Dual


class Pace:
    def __init__(self, monitor: Monitor, order: int) -> None:
        self._monitor = monitor
        self._certifying = certifying_seconds(order) if 0 < monitor.seconds_left < math.inf else 0.0
        self._asked_at = monitor.seconds
        self._steps = deque([0.0], maxlen=2)  # of two in a row, at most one holds a certificate

    def should_stop(self) -> bool:
        """Whether another step and a certificate after it no longer fit."""
        monitor, now = self._monitor, self._monitor.seconds
        self._steps.append(now - self._asked_at)
        self._asked_at = now
        if monitor.seconds_left <= min(self._steps) + self._certifying:
            monitor.stop("time_limit")
        return monitor.should_stop()


def certifying_seconds(order: int) -> float:
    """From trials on a smaller matrix, as the time goes with the cube of the order.

    The quickest counts: the first one loads LAPACK, and the cube would magnify that or any other delay.
    """
    size = min(order, max(order // parameters.TRIAL_REDUCTION, parameters.LEAST_TRIAL_ORDER))
    matrix = np.random.default_rng(0).random((size, size))
    dual = Dual(matrix + matrix.T, np.zeros(size), objective=0, magnitude=1, terms=0)
    return min(timeit.repeat(dual.best_bound, repeat=parameters.TRIALS, number=1)) * (order / size) ** 3
