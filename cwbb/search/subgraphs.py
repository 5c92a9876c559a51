"""Lower bounds from subgraphs. Deleting vertices raises no cut, so a subgraph is no wider than its graph."""

import itertools
import uuid
from collections.abc import Callable, Generator

import numpy as np

from cwbb import tuning
from cwbb.evidence import Scribe, induced
from cwbb.graph import Adjacency, Floats
from cwbb.heuristics.regions import at_peak, region
from cwbb.heuristics.start import cuthill_mckee
from cwbb.incumbent import Incumbent
from cwbb.reductions.paths import SuppressedPaths
from cwbb.search.engine import Engine
from cwbb.search.flows import FlowBound
from cwbb.search.routine import Routine, Step, Steps


class SubgraphBound(Routine):
    """Looks for the size at which a subgraph is wider than the bound so far, and still quick to solve."""

    def __init__(
        self, graph: Adjacency, flows: FlowBound, search: Callable[[Incumbent], Engine], seed: int
    ) -> None:
        self._graph, self._flows, self._search = graph, flows, search
        self._rng = np.random.default_rng(seed)

    def steps(self) -> Steps:
        graph, patience = self._graph, tuning.FIRST_SUBGRAPH_WORK
        seeds: list[Callable[[], Floats]] = [
            lambda: self._flows.importance,
            lambda: at_peak(graph, self.task.incumbent, self._rng),
            lambda: graph.degree.astype(np.float64) ** 2,
        ]
        sizes = [min(graph.size / 4, tuning.FIRST_SUBGRAPH_SIZE)] * len(seeds)
        for kind in itertools.cycle(range(len(seeds))):
            size = 1 + int(min(sizes[kind], graph.size * self._rng.uniform(0.7, 0.9)))
            vertices, subgraph = region(graph, seeds[kind](), size)
            reduced, scribe = SuppressedPaths(subgraph), self.task.scribe
            scribe = scribe and scribe.within(uuid.uuid4().hex, induced(vertices), *reduced.steps())
            yield Step(30 * tuning.CALL_WORK + 100 * len(graph.weight))
            known = self.task.lower_bound
            settled = yield from self._settle(reduced.graph, patience, scribe)
            if scribe:
                scribe.forget()
            sizes[kind] = size * tuning.SUBGRAPH_GROWTH ** (
                1 if settled or self.task.lower_bound > known else -0.5
            )
            if not settled:
                patience = int(patience * tuning.SUBGRAPH_GROWTH)

    def _settle(self, part: Adjacency, patience: int, scribe: Scribe | None) -> Generator[Step, None, bool]:
        """Returns whether there is nothing more to learn from this subgraph."""
        if part.size < 2:
            return True
        incumbent = Incumbent(part, cuthill_mckee(part))
        engine = self._search(incumbent)
        engine.scribe = scribe
        while incumbent.width > max(self.task.lower_bound, incumbent.lower_bound):
            if engine.work > patience:
                return False
            before = engine.work
            engine.run(lambda: False, before + 1)
            yield Step(tuning.CALL_WORK + engine.work - before, incumbent.lower_bound)
        return True
