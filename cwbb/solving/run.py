"""The search of one solve: its components, their incumbents and their engines."""

import heapq
import logging
import uuid
from collections.abc import Callable, Sequence
from functools import cached_property

import joblib
import numpy as np

from cwbb.engine.engine import Engine
from cwbb.engine.incumbent import START, Incumbent
from cwbb.engine.roles import Oracle, Record
from cwbb.engine.snapshot import resume, snapshot
from cwbb.errors import InputError
from cwbb.methods import team
from cwbb.model.evidence import Argument, Ledger, Scribe, induced
from cwbb.model.graph import Ints
from cwbb.model.problem import Cutwidth
from cwbb.presolve.components import Components
from cwbb.presolve.paths import SuppressedPaths, places_among
from cwbb.runtime import parameters as runtime_parameters
from cwbb.runtime.addresses import most_threads
from cwbb.runtime.monitor import Monitor
from cwbb.runtime.warmup import Loader, loading_on_call
from cwbb.solving.goal import Goal
from cwbb.solving.options import Options
from cwbb.solving.state import Part, State

logger = logging.getLogger("cwbb")

# Runs an engine with a seed, until the function says to stop.
Driver = Callable[[Engine, int, Callable[[], bool]], None]


class Observer:
    """Watches a run from the thread that started it, and changes nothing in it."""

    ledger: Ledger | None = None  # is told of each lemma, from any thread

    def at_start(self, run: "Run") -> None:
        pass

    def between_slices(self, run: "Run") -> None:
        pass

    def at_end(self, run: "Run") -> None:
        pass


class Run:
    answer: Ints  # from `finish` on
    _answer_width: int | None = None

    def __init__(
        self,
        goal: Goal,
        options: Options,
        monitor: Monitor,
        observers: Sequence[Observer],
        saved: State | None = None,
        oracle: Oracle | None = None,
        initial: Ints | None = None,
        load: Loader = loading_on_call,
    ) -> None:
        self._goal, self.load, problem = goal, load, goal.instance.problem
        self._options, self._monitor, self._observers, self._oracle = options, monitor, observers, oracle
        self._paths = SuppressedPaths(problem.graph) if isinstance(problem, Cutwidth) and not oracle else None
        self._kept = self._paths.kept if self._paths else np.arange(problem.size)
        reduced = Cutwidth(self._paths.graph) if self._paths else problem
        self._polished = np.array(saved.polished, np.int64) if saved and saved.polished else None
        self._handed = [ordering for ordering in (initial, self._polished) if ordering is not None]
        own = np.array(saved.ordering, np.int64) if saved else np.arange(problem.size)
        starts = [own, *self._handed] if saved else [*self._handed, own]
        self.components = Components(reduced, list(map(self._without_paths, starts)))
        self._problem = problem
        self._lower_bound = max(reduced.degree_bound(), saved.lower_bound if saved else 0)
        self.bound_by = START
        self._ledger = ledger = next((observer.ledger for observer in observers if observer.ledger), None)
        self._scribe = ledger and Scribe(ledger, parts=tuple(self._paths.steps() if self._paths else ()))
        if self._scribe:
            self._scribe.claim(reduced.degree_bound(), Argument({"step": "degree"}))
        self._settled_nodes = saved.nodes if saved else 0
        self._seed = int(options.seed) + self._settled_nodes  # a resumed run tries other orderings
        self.incumbents: dict[int, Incumbent] = {}
        self._searches: dict[int, dict[str, Record]] = {}  # as last saved, also of idle methods
        self._searching: Incumbent | None = None
        self._proving: tuple[int, Engine] | None = None
        for part in saved.parts if saved else []:
            self._adopt(part)
        self._unopened = set(self.incumbents)  # an earlier run may have been stopped, or known fewer methods
        # The widest comes first, and among equals one that is begun, as its proof may settle the others.
        self._waiting = [
            (-width, index not in self.incumbents, index)
            for index, width in enumerate(self.components.first_widths)
        ]
        heapq.heapify(self._waiting)

    @property
    def lower_bound(self) -> int:
        return max(self._lower_bound, self._searching.lower_bound if self._searching else 0)

    @property
    def upper_bound(self) -> int:
        if self._answer_width is not None:
            return self._answer_width
        return max(self._searching.width if self._searching else 0, self._widest_waiting(), self.lower_bound)

    @property
    def nodes(self) -> int:
        return int(self._settled_nodes + (self._searching.nodes.total() if self._searching else 0))

    @property
    def ordering_by(self) -> str:
        """The method that ordered the widest component. For a run that has ended."""
        widest = self.incumbents.get(self._waiting[0][2]) if self._waiting else None
        return widest.ordering_by if widest else START

    def ordering(self) -> Ints:
        return self._paths.restore(self.components.ordering) if self._paths else self.components.ordering

    @cached_property
    def workers(self) -> int:
        cores = joblib.cpu_count()
        most = min(runtime_parameters.MOST_THREADS_PER_CORE * int(cores), most_threads())
        return min(int(self._options.workers or cores), most)

    @property
    def work(self) -> int:
        return int(sum(incumbent.work.total() for incumbent in self.incumbents.values()))

    @property
    def last_proof(self) -> Engine | None:
        """The search that is under way or was stopped, if its end would be that of the run."""
        if (
            self._proving
            and self._goal.gap is None
            and self._widest_waiting() <= self._proving[1].incumbent.width
        ):
            return self._proving[1]
        return None

    @property
    def repeats_answer(self) -> bool:
        """Whether it has only read the answer of an earlier run."""
        return self._polished is not None and not self.work

    def orderings(self) -> list[Ints]:
        """Those that the run was handed, as they were, and its own."""
        return [*self._handed, self.ordering()]

    def finish(self, answer: Ints) -> None:
        self.answer = self._polished = answer
        self._answer_width = self._problem.width(answer)

    def side_by_side(self, ordering: Ints) -> Ints:
        return self._given.side_by_side(ordering) if len(self._waiting) > 1 else ordering

    def watch(self) -> None:
        for observer in self._observers:
            observer.between_slices(self)

    def state(self) -> State:
        """Workers may be at work, so the searches are read first, and then the incumbents."""
        self._save_search()
        lower, parts = self._lower_bound, []
        for index, incumbent in self.incumbents.items():
            lower, ordering = max(lower, int(incumbent.lower_bound)), incumbent.ordering
            self.components.reorder(index, ordering)
            if (width := incumbent.problem.width(ordering)) > lower:
                vertices = self._kept[self.components.vertices(index)].tolist()
                own, searches = min(int(incumbent.lower_bound), lower), self._searches.get(index, {})
                searches = {key: search for key, search in searches.items() if _is_open(key, lower, width)}
                parts.append(Part(vertices, incumbent.problem.fingerprint(), own, width, searches))
        polished = None if self._polished is None else self._polished.tolist()
        return State(self.ordering().tolist(), int(lower), self.nodes, parts, polished=polished)

    def _save_search(self) -> None:
        if self._proving:
            index, engine = self._proving
            self._searches[index] = self._searches.get(index, {}) | {
                name + self._question: search for name, search in snapshot(engine).items()
            }

    def _incumbent(self, index: int) -> Incumbent:
        incumbent = Incumbent(self.components.subproblem(index), self.components.order_of(index))
        incumbent.at_most = self._goal.at_most
        return incumbent

    @property
    def _question(self) -> str:
        """A search at a given width has discarded more than others may, so it is saved and proved apart."""
        return "" if self._goal.at_most is None else f"@{self._goal.at_most}"

    def _without_paths(self, vertices: list[int] | Ints) -> Ints:
        """Those of the vertices that are kept, by their numbers in the reduced graph."""
        return places_among(self._kept, np.array(vertices, np.int64))

    def _adopt(self, part: Part) -> None:
        """Another release may reduce the graph differently, and a search holds for its own graph only."""
        vertices = self._without_paths(part.vertices)
        index = self.components.renumber(vertices) if len(vertices) else None
        if index is not None:
            incumbent = self._incumbent(index)
            if incumbent.problem.fingerprint() == part.fingerprint and incumbent.width <= part.width:
                incumbent.raise_bound(part.lower_bound)
                self.incumbents[index], self._searches[index] = incumbent, part.searches
                return
        logger.warning("a saved search does not fit this release, and starts again from the saved bounds")

    def narrow_widest_components(self, drive: Driver) -> None:
        """Search the widest component briefly, and then to the end, until the goal accepts them all."""
        while not (
            self._goal.accepts(self._lower_bound, self._widest_waiting()) or self._monitor.should_stop()
        ):
            _, rough, index = heapq.heappop(self._waiting)
            if rough:
                self.incumbents[index] = self._incumbent(index)
                self.incumbents[index].raise_bound(self.incumbents[index].problem.degree_bound())
            self._searching = incumbent = self.incumbents[index]
            self._settled_nodes -= incumbent.nodes.total()
            try:
                self._search(index, rough, drive)
            finally:  # what was found counts even if memory has run out
                self.components.reorder(index, incumbent.ordering)
                if incumbent.lower_bound > self._lower_bound:
                    self._lower_bound, self.bound_by = incumbent.lower_bound, incumbent.bound_by
                self._settled_nodes, self._searching = self.nodes, None
                heapq.heappush(self._waiting, (-incumbent.width, False, index))

    def _widest_waiting(self) -> int:
        return -self._waiting[0][0] if self._waiting else 0

    @cached_property
    def _given(self) -> Components:
        """Before the paths are suppressed."""
        return self.components if len(self._kept) == self._problem.size else Components(self._problem)

    def _open(self, index: int, should_stop: Callable[[], bool]) -> None:
        """Run the methods that go first, on the component as it was given."""
        self._unopened.discard(index)
        kept = self._kept[self.components.vertices(index)]
        own = self._given.index_of(kept[0])
        vertices, problem = self._given.vertices(own), self.incumbents[index].problem
        if self._given is not self.components:
            problem = self._given.subproblem(own)
        whole = Incumbent(problem, self._given.order_of(own))
        with self._monitor.clock_paused():  # importing takes a while
            engine = team.opener(whole, self._options.method, self._seed)
        if self._ledger:
            engine.scribe = Scribe(self._ledger).within(uuid.uuid4().hex, induced(vertices))
        engine.run(should_stop)
        if engine.work:
            self.incumbents[index].absorb(whole, places_among(kept, vertices[whole.ordering]))

    def _search(self, index: int, rough: bool, drive: Driver) -> None:
        options, monitor, incumbent = self._options, self._monitor, self.incumbents[index]

        def should_stop() -> bool:
            self.watch()
            return monitor.should_stop() or is_done()

        def is_done() -> bool:
            return self._goal.accepts(self.lower_bound, incumbent.width)

        seed, workers = self._seed, self.workers
        if self._oracle:
            return None if rough else self._oracle.solve(incumbent, seed, workers, should_stop)
        if rough or index in self._unopened:
            self._open(index, should_stop)
            if is_done():
                return
        if monitor.should_stop():
            return
        if rough:
            return team.narrow_briefly(incumbent, options.method, seed, should_stop, self.load)
        engine = team.prover(incumbent, options.method, seed, workers, monitor.spare_memory(), self.load)
        if self._scribe:
            name = incumbent.problem.fingerprint()[:16] + self._question
            engine.scribe = self._scribe.within(name, induced(self.components.vertices(index)))
        saved = self._searches.get(index, {})
        resume(
            engine, {name: saved[key] for name in engine.methods if (key := name + self._question) in saved}
        )
        self._save_search()
        self._proving = index, engine
        drive(engine, seed, should_stop)
        if incumbent.width <= self.lower_bound:  # or else a later run may go on with this search
            self._proving = None
        elif engine.is_idle and not is_done():
            raise InputError(f"the method {options.method} has ended without a proof. Use the method auto.")


def _is_open(search: str, lower: int, width: int) -> bool:
    """False for the name of a search whose question is answered."""
    asked = search.partition("@")[2]
    return not asked or lower <= int(asked) < width
