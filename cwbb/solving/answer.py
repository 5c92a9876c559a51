"""The `Result` of a solve."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from cwbb.model.graph import Ints
from cwbb.model.problem import Problem
from cwbb.result import MethodStatistics, Result, StopReason, reachability, relative_gap
from cwbb.runtime.monitor import Monitor
from cwbb.solving.goal import Goal
from cwbb.solving.options import Options
from cwbb.solving.outlook import Prospect
from cwbb.solving.progress import statistics
from cwbb.solving.run import Run
from cwbb.solving.state import State


@dataclass(frozen=True)
class Answer:
    """In the numbers and the whole weights of the problem."""

    ordering: Ints
    lower: int
    upper: int
    nodes: int
    statistics: dict[str, MethodStatistics] = field(default_factory=dict)
    prospect: Prospect = field(default_factory=Prospect)

    @classmethod
    def of(cls, run: Run, prospect: Prospect) -> Self:
        return cls(run.answer, run.lower_bound, run.upper_bound, run.nodes, statistics(run), prospect)

    @classmethod
    def without_search(cls, problem: Problem, saved: State | None, initial: Ints | None) -> Self:
        """The best of what the solve was handed."""
        handed = [saved.polished, saved.ordering, initial] if saved else [initial, np.arange(problem.size)]
        best = min((np.asarray(own, np.int64) for own in handed if own is not None), key=problem.width)
        return cls(best, saved.lower_bound if saved else 0, problem.width(best), saved.nodes if saved else 0)


def result_of(goal: Goal, options: Options, answer: Answer, monitor: Monitor) -> Result:
    instance, ordering, lower, upper = goal.instance, answer.ordering, answer.lower, answer.upper
    profile, total_cut = instance.cuts(ordering)
    result = Result(
        instance=instance.name,
        vertices=instance.size,
        edges=instance.edges,
        status="optimal" if lower == upper else "feasible",
        stop_reason=_stop_reason(goal, lower, upper, monitor.stop_reason),
        lower_bound=lower,
        upper_bound=upper,
        gap=relative_gap(lower, upper),
        ordering=[instance.labels[vertex] for vertex in ordering.tolist()],
        method=options.method,
        nodes=answer.nodes,
        seconds=monitor.seconds,
        statistics=answer.statistics,
        objective=instance.problem.objective,
        profile=profile,
        total_cut=total_cut,
        **(answer.prospect if lower < upper else Prospect())._asdict(),
    )
    return _answering(options.at_most, instance.rescale_result(result, ordering))


def _answering(at_most: float | None, result: Result) -> Result:
    """In the owner's units, where rounded weights can leave a width between the bounds."""
    if at_most is None:
        return result
    if (reachable := reachability(result.lower_bound, result.upper_bound, at_most)) is not None:
        return replace(result, at_most=at_most, reachable=reachable)
    reason = "precision" if result.stop_reason == "at_most" else result.stop_reason
    return replace(result, at_most=at_most, stop_reason=reason)


def _stop_reason(goal: Goal, lower: int, upper: int, stopped: StopReason | None) -> StopReason:
    if stopped == "interrupted":  # even if the proof just made it, so that a caller's loop can end
        return stopped
    return "proved" if lower == upper else goal.reason(lower, upper) or stopped or "precision"
