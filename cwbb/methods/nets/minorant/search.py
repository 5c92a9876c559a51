"""The methods for graphs at work on one minorant."""

import math
import uuid
from collections.abc import Callable
from typing import NamedTuple

from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.roles import Heuristic, Task
from cwbb.engine.routine import Step, Steps
from cwbb.methods.nets.minorant import parameters
from cwbb.methods.nets.minorant.cliques import Minorant
from cwbb.methods.nets.minorant.rounding import RoundedIncumbent, unscaled
from cwbb.model.evidence import Argument
from cwbb.model.graph import Ints
from cwbb.model.problem import Cutwidth
from cwbb.presolve.paths import SuppressedPaths, places_among
from cwbb.runtime.work import CALL_WORK


class Engines(NamedTuple):
    opener: Callable[[Incumbent], Engine]
    prover: Callable[[Incumbent], Engine]


class MinorantSearch:
    """Like a solve of the graph: first the methods that look for structure, then all on the reduced graph."""

    def __init__(
        self,
        engines: Engines,
        minorant: Minorant,
        task: Callable[[], Task],
        known: int = 0,
        *,
        is_exact: bool = False,
    ) -> None:
        """`known` is a bound on the minorant's graph that is already proved."""
        self._engines, self.minorant, self._task, self._is_exact = engines, minorant, task, is_exact
        self._known, self._seen = known, task().incumbent
        self._paths: SuppressedPaths | None = None
        self._incumbent = RoundedIncumbent(
            Cutwidth(minorant.graph), minorant.reduce(self._seen), minorant.scale
        )
        self._scribe = minorant.scribe(task().scribe)
        self._steps, self.has_ended = self._all_steps(), False

    @property
    def ceiling(self) -> int:
        """The most that this minorant may still prove of the hypergraph."""
        return unscaled(self._incumbent.width, self.minorant.scale)

    @property
    def bound(self) -> int:
        return unscaled(self._incumbent.lower_bound, self.minorant.scale)

    def ordering(self) -> Ints:
        """Of the hypergraph: the narrowest on the minorant."""
        ordering = self._incumbent.ordering
        return self.minorant.restore(self._paths.restore(ordering) if self._paths else ordering)

    def run(self, work: float = math.inf) -> Steps:
        try:
            for step in self._steps:
                yield step
                if (work := work - step.work) < 0:
                    return
        except GeneratorExit:
            self._steps.close()  # they refer back to this search, and would keep its tables alive
            raise
        self.has_ended = True

    def close(self) -> None:
        self._steps.close()
        if self._scribe:
            self._scribe.forget()

    def _all_steps(self) -> Steps:
        minorant = self.minorant
        if self._scribe:
            self._scribe.claim(self._incumbent.problem.degree_bound(), Argument({"step": "degree"}))
        self._incumbent.raise_bound(self._incumbent.problem.degree_bound())
        self._incumbent.raise_bound(self._known, "flows")
        yield Step(minorant.work, self.bound)
        yield from self._drive(self._engines.opener(self._incumbent))
        if self._is_open():
            whole, self._paths = self._incumbent, SuppressedPaths(minorant.graph)
            ordering = places_among(self._paths.kept, whole.ordering)
            self._incumbent = RoundedIncumbent(Cutwidth(self._paths.graph), ordering, minorant.scale)
            self._incumbent.raise_bound(whole.lower_bound, whole.bound_by)
            yield Step(minorant.work)
            yield from self._drive(self._engines.prover(self._incumbent))

    def _is_open(self) -> bool:
        return self.ceiling > max(self.bound, self._task().lower_bound)

    def _drive(self, engine: Engine) -> Steps:
        incumbent, parts = self._incumbent, self._paths.steps() if self._paths else []
        engine.scribe = self._scribe and self._scribe.within(uuid.uuid4().hex, *parts)
        yield Step(self.minorant.work)
        while self._is_open() and not engine.is_idle:
            work, ordering = engine.work - self._follow(), incumbent.ordering
            if self._is_open():
                engine.step(self._deserving(engine, incumbent))
            if incumbent.ordering is ordering:
                yield Step(CALL_WORK + engine.work - work, self.bound)
            else:
                yield Step(self.minorant.work // 4 + engine.work - work, self.bound, self.ordering())

    def _follow(self) -> int:
        """Take over a new incumbent of the hypergraph. Returns the work."""
        task = self._task()
        self._incumbent.aim_at(task.target + 1)
        if task.incumbent is self._seen:
            return 0
        self._seen, ordering = task.incumbent, self.minorant.reduce(task.incumbent)
        self._incumbent.offer(places_among(self._paths.kept, ordering) if self._paths else ordering)
        return self.minorant.work // 4

    def _deserving(self, engine: Engine, incumbent: Incumbent) -> list[str]:
        """Unless the minorant is exact, its orderings serve only to show what it cannot prove."""
        allowed = (
            math.inf
            if self._is_exact
            else parameters.HEURISTIC_WORK + parameters.HEURISTIC_PART * engine.work
        )
        return [
            name
            for name, method in engine.methods.items()
            if engine.waiting(name) and (not isinstance(method, Heuristic) or incumbent.work[name] < allowed)
        ]
