"""The search of one solve: its components, their incumbents and their engines."""

import heapq
import logging
from typing import Any

import joblib
import numpy as np

from cwbb import tuning
from cwbb.bounds.degree import degree_bound
from cwbb.checkpoint.saver import Saver
from cwbb.checkpoint.state import Part, State
from cwbb.cluster.connection import Tasks
from cwbb.cluster.dispatcher import Dispatcher
from cwbb.components import Components
from cwbb.evidence import Argument, Scribe, induced
from cwbb.graph import Adjacency, Ints, fingerprint
from cwbb.incumbent import Incumbent
from cwbb.monitor import Monitor
from cwbb.options import Options
from cwbb.ordering import width_of
from cwbb.proof.journal import Journal
from cwbb.reductions.paths import SuppressedPaths
from cwbb.sdp.ordering_kernels import call_ordering_kernels
from cwbb.search import schedule
from cwbb.search.engine import Engine
from cwbb.search.records import Record
from cwbb.search.snapshot import resume, snapshot
from cwbb.warmup import load_kernels

logger = logging.getLogger("cwbb")


class Run:
    def __init__(
        self,
        graph: Adjacency,
        options: Options,
        monitor: Monitor,
        client: Any,
        saved: State | None,
        journal: Journal | None,
    ) -> None:
        self._options, self._monitor, self._client, self._journal = options, monitor, client, journal
        self.saver: Saver | None = None
        # The oracle gets the graph as it is, so that it checks the reduction too.
        self._paths = None if options.method == "cpsat" else SuppressedPaths(graph)
        self._kept = self._paths.kept if self._paths else np.arange(graph.size)
        reduced = self._paths.graph if self._paths else graph
        self.components = Components(reduced, self._without_paths(saved.ordering) if saved else None)
        self.lower_bound = max(degree_bound(reduced), saved.lower_bound if saved else 0)
        self._scribe = Scribe(journal, parts=tuple(self._paths.steps())) if journal and self._paths else None
        if self._scribe:
            self._scribe.claim(degree_bound(reduced), Argument({"step": "degree"}))
        self.nodes = saved.nodes if saved else 0
        self._seed = int(options.seed) + self.nodes  # or every resumed run would try the same orderings
        self._polished: dict[int, Incumbent] = {}
        self._searches: dict[int, dict[str, Record]] = {}  # as last saved, also of idle methods
        self._proving: tuple[int, Engine] | None = None
        for part in saved.parts if saved else []:
            self._adopt(part)
        # The widest comes first, and among equals one that is polished, as its proof may settle the others.
        self._waiting = [
            (-width, index not in self._polished, index)
            for index, width in enumerate(self.components.first_widths)
        ]
        heapq.heapify(self._waiting)

    def ordering(self) -> Ints:
        return self._paths.restore(self.components.ordering) if self._paths else self.components.ordering

    def state(self) -> State:
        """Workers may be at work, so the searches are read first, then the incumbents, then the evidence."""
        self._keep_searches()
        lower, parts = self.lower_bound, []
        for index, incumbent in self._polished.items():
            lower, ordering = max(lower, int(incumbent.lower_bound)), incumbent.ordering
            self.components.reorder(index, ordering)
            if (width := width_of(incumbent.graph, ordering)) > lower:
                vertices = self._kept[self.components.vertices(index)].tolist()
                own, searches = min(int(incumbent.lower_bound), lower), self._searches.get(index, {})
                parts.append(Part(vertices, fingerprint(incumbent.graph), own, width, searches))
        nodes = self.nodes + sum(incumbent.nodes for incumbent in self._polished.values())
        mark = self._journal.mark() if self._journal else None
        return State(self.ordering().tolist(), int(lower), int(nodes), parts, mark)

    def _keep_searches(self) -> None:
        if self._proving:
            index, engine = self._proving
            self._searches[index] = self._searches.get(index, {}) | snapshot(engine)

    def _without_paths(self, vertices: list[int]) -> Ints:
        """Those of the vertices that are kept, by their numbers in the reduced graph."""
        listed = np.array(vertices, np.int64)
        return np.searchsorted(self._kept, listed[np.isin(listed, self._kept)])

    def _adopt(self, part: Part) -> None:
        """Another release may reduce the graph differently, and a search holds for its own graph only."""
        vertices = self._without_paths(part.vertices)
        index = self.components.renumber(vertices) if len(vertices) else None
        if index is not None:
            incumbent = Incumbent(self.components.subgraph(index), self.components.order_of(index))
            if fingerprint(incumbent.graph) == part.fingerprint and incumbent.width <= part.width:
                incumbent.raise_bound(part.lower_bound)
                self._polished[index], self._searches[index] = incumbent, part.searches
                return
        logger.warning("a saved search does not fit this release, and starts again from the saved bounds")

    def narrow_widest_components(self) -> None:
        """Polish and then prove the widest component, until all fit under the lower bound."""
        monitor = self._monitor
        while self._widest_waiting() > self.lower_bound and not monitor.should_stop():
            _, rough, index = heapq.heappop(self._waiting)
            if rough:
                graph = self.components.subgraph(index)
                self._polished[index] = Incumbent(graph, self.components.order_of(index))
                self._polished[index].raise_bound(degree_bound(graph))
            incumbent = self._polished[index]
            self._search(index, rough)
            self.components.reorder(index, incumbent.ordering)
            self.lower_bound = max(self.lower_bound, incumbent.lower_bound)
            self.nodes, incumbent.nodes = self.nodes + incumbent.nodes, 0
            heapq.heappush(self._waiting, (-incumbent.width, False, index))

    def _widest_waiting(self) -> int:
        return -self._waiting[0][0] if self._waiting else 0

    def _search(self, index: int, rough: bool) -> None:
        options, monitor, incumbent = self._options, self._monitor, self._polished[index]

        def should_stop() -> bool:
            lower = max(self.lower_bound, incumbent.lower_bound)
            monitor.report(
                lower, max(incumbent.width, self._widest_waiting(), lower), self.nodes + incumbent.nodes
            )
            if self.saver:
                self.saver.save_if_due(self.state)
            return monitor.should_stop() or incumbent.width <= self.lower_bound

        cores, seed = joblib.cpu_count(), self._seed
        workers = min(int(options.workers or cores), tuning.MOST_THREADS_PER_CORE * cores)
        if options.method == "cpsat":
            if not rough:
                with monitor.clock_paused():
                    from cwbb.oracle import solve_with_cpsat  # OR-Tools is slow to import
                solve_with_cpsat(incumbent, seed, workers, should_stop)
            return
        with monitor.clock_paused():
            load_kernels(cancelled=lambda: monitor.stop_reason is not None)
            if options.method == "ordering":
                load_kernels(lambda: monitor.stop_reason is not None, call_ordering_kernels)
        if monitor.should_stop():
            return
        if rough:
            schedule.polish(incumbent, seed, should_stop)
            return
        engine = schedule.prover(incumbent, options.method, seed, workers, monitor.spare_memory())
        if self._scribe:
            name = fingerprint(incumbent.graph)[:16]
            engine.scribe = self._scribe.within(name, induced(self.components.vertices(index)))
        resume(engine, self._searches.get(index, {}))
        self._proving = index, engine
        if self._client is None:
            engine.run(should_stop)
        else:
            Dispatcher(engine, Tasks(self._client), seed).run(should_stop)
        if self.saver and incumbent.width > max(self.lower_bound, incumbent.lower_bound):
            self._keep_searches()
        self._proving = None
