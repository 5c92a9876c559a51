"""Telling the caller how a solve stands, and what each method did for it."""

from collections import Counter

import numpy as np

from cwbb.model.instance import Instance
from cwbb.result import Callback, MethodStatistics, Progress, relative_gap
from cwbb.runtime.monitor import Monitor
from cwbb.solving.outlook import Outlook, Prospect
from cwbb.solving.run import Observer, Run

_REPORT_SECONDS = 0.1


class Reporter(Observer):
    """Calls back if a bound has moved or some time has passed."""

    def __init__(self, callback: Callback, instance: Instance, monitor: Monitor, outlook: Outlook) -> None:
        self._callback, self._instance, self._monitor, self._outlook = callback, instance, monitor, outlook
        self._reported: tuple[int, int] | None = None
        self._due = 0.0

    def between_slices(self, run: Run) -> None:
        lower, seconds = run.lower_bound, self._monitor.seconds
        upper = max(run.upper_bound, lower)
        if (lower, upper) == self._reported and seconds < self._due:
            return
        self._reported, self._due = (lower, upper), seconds + _REPORT_SECONDS
        now = Progress(
            seconds=seconds,
            lower_bound=lower,
            upper_bound=upper,
            gap=relative_gap(lower, upper),
            nodes=run.nodes,
            objective=self._instance.problem.objective,
            **(self._outlook.lately() if lower < upper else Prospect())._asdict(),
        )
        answer = self._callback(self._instance.rescale_progress(now))
        if answer is True or answer is np.True_:
            self._monitor.stop("callback")

    at_end = between_slices


def statistics(run: Run) -> dict[str, MethodStatistics]:
    """Of the methods that worked or gave something, the busiest first."""
    work, nodes = Counter({run.bound_by: 0, run.ordering_by: 0}), Counter[str]()
    for incumbent in run.incumbents.values():
        work.update(incumbent.work)
        nodes.update(incumbent.nodes)
    return {
        name: MethodStatistics(
            work=int(own),
            share=float(own / (work.total() or 1)),
            nodes=int(nodes[name]),
            gave_lower_bound=name == run.bound_by,
            gave_ordering=name == run.ordering_by,
        )
        for name, own in work.most_common()
    }
