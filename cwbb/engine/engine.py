"""The branch-and-bound engine: node queues, workers and the global lower bound. It knows no mathematics.

Several methods can run at once. Each covers the whole problem, so the best of their bounds holds.
"""

import math
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence

from joblib import Parallel, delayed

from cwbb.engine import parameters
from cwbb.engine.frontier import Frontier
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.roles import Bound, Heuristic, Method, Node, Outcome, Task, Tree
from cwbb.model.evidence import Scribe
from cwbb.runtime.warmup import Loader, loading_on_call

# A method's share of the work, from its name, each method's bound and work so far, and the incumbent's width.
Shares = Callable[[str, Mapping[str, int], Mapping[str, int], int], float]

# A method's work and bound after each doubling of its work, and now. Its share rests on them.
History = Sequence[tuple[int, int]]

_IDLE_SECONDS = 0.02


class Engine:
    def __init__(
        self,
        incumbent: Incumbent,
        methods: Mapping[str, Method],
        shares: Shares,
        workers: int,
        memory: int,
        breadth: int = 0,
    ) -> None:
        self.incumbent, self.methods, self._shares, self._workers = incumbent, methods, shares, workers
        self._frontiers = {name: Frontier(method.root(), memory, breadth) for name, method in methods.items()}
        self._offered = {
            name: self._first_offer(name) for name in methods if not isinstance(methods[name], Tree)
        }
        # Work over share: the least charged goes next.
        self.charged = {name: float(method.share.delay) for name, method in methods.items()}
        self.last_share = dict.fromkeys(methods, 1.0)
        self.spent = dict.fromkeys(methods, 0)
        self._history: dict[str, dict[int, tuple[int, int]]] = {name: {} for name in methods}
        for tally in incumbent.work, incumbent.nodes:  # so that no worker adds a key while they are read
            tally.update(dict.fromkeys(methods, 0))
        self.work = 0
        self.spare_nodes = workers - 1  # with fewer waiting, a method is asked to divide its nodes
        self.scribe: Scribe | None = None
        self.load: Loader = loading_on_call
        self._unloaded = set(methods)
        self._lock = threading.Condition()
        self._stopped = False

    @property
    def proved(self) -> bool:
        return self.incumbent.lower_bound >= self.incumbent.aim

    @property
    def is_idle(self) -> bool:
        """Whether no method has anything left to do. That proves nothing."""
        return not any(frontier.is_open for frontier in self._frontiers.values())

    def run(self, should_stop: Callable[[], bool], most_work: float = math.inf) -> None:
        """Search until the bounds meet. `should_stop` is asked between slices, on the calling thread."""

        def lead(until: float) -> None:
            while self.work < until and not self._over():
                if should_stop():
                    self._stopped = True
                else:
                    self.step()

        lead(most_work if self._workers == 1 else min(most_work, parameters.WORK_BEFORE_THREADS))
        if self._over() or self.work >= most_work:
            return
        # All is spelled out, or the caller's `parallel_config` would fill it in.
        pool = Parallel(
            self._workers, "threading", "generator", verbose=0, batch_size=1, prefer="threads", require=None
        )
        followers: Iterable[Exception | None] = ()
        try:
            followers = pool(delayed(self._follow)() for _ in range(self._workers - 1))
            lead(most_work)
        finally:
            self._stop()
            failures = list(filter(None, followers))
        if failures:
            raise failures[0]

    def step(self, names: Iterable[str] | None = None) -> None:
        """One slice for whichever of these methods is next; of all, by default."""
        with self._lock:
            ready = [name for name in names or self.methods if self._frontiers[name]]
            if not ready:
                self._lock.wait(_IDLE_SECONDS)
                return
            name = min(ready, key=self.charged.__getitem__)
            if name in self._unloaded and not self._load_for(name):
                self._stopped = True
                return
            node = self._frontiers[name].take()
            # A heuristic narrows an ordering step by step, however far off the aim is.
            beaten = self.incumbent.width if isinstance(self.methods[name], Heuristic) else self.incumbent.aim
            task = Task(
                target=beaten - 1,
                incumbent=self.incumbent.ordering,
                lower_bound=self.incumbent.lower_bound,
                budget=min(parameters.FIRST_SLICE + self.work // 16, parameters.LONGEST_SLICE),
                divide=len(self._frontiers[name]) < self.spare_nodes,
                scribe=self.scribe,
            )
        outcome = Outcome([], 0) if node.bound > task.target else self.methods[name].expand(node, task)
        self.take_back(name, [node], outcome)

    def waiting(self, name: str) -> int:
        return len(self._frontiers[name])

    def is_current(self, name: str, node: Node) -> bool:
        method = self.methods[name]
        return not isinstance(method, Tree) or method.is_current(node, self.incumbent.aim - 1)

    def lend(self, name: str, is_full_with: Callable[[Node], bool]) -> list[Node]:
        """Nodes to be expanded elsewhere, the most promising last. For an engine that runs no threads.

        If the first would start its search again, or be discarded, it gets a slice here and none is lent.
        """
        frontier, nodes = self._frontiers[name], list[Node]()
        while frontier and not (nodes and is_full_with(nodes[-1])):
            if frontier.first().bound >= self.incumbent.aim or not self.is_current(name, frontier.first()):
                break
            nodes.append(frontier.take())
        if frontier and not nodes:
            self.step([name])
        return nodes[::-1]

    def take_back(self, name: str, nodes: Sequence[Node], outcome: Outcome, slots: int = 1) -> None:
        """Replace taken nodes by what is left of them. The method is charged the work over `slots`."""
        with self._lock:
            # The ordering comes first: its node may be gone for good once it is replaced.
            if outcome.ordering is not None:
                self.incumbent.offer(outcome.ordering, name)
            self.incumbent.nodes[name] += outcome.nodes
            self.incumbent.work[name] += outcome.work
            if isinstance(self.methods[name], Bound) and outcome.children:
                self._offered[name] = max(self._offered[name], min(child.bound for child in outcome.children))
            width = self.incumbent.aim
            self._frontiers[name].replace(
                nodes[0], [child for child in outcome.children if child.bound < width]
            )
            for node in nodes[1:]:
                self._frontiers[name].replace(node, [])
            bounds = {other: self._proved_by(other, width) for other in self.methods}
            self._raise_bound(max(bounds, key=bounds.__getitem__), max(bounds.values()))
            self.work += outcome.work
            self.spent[name] += outcome.work
            self._note_progress(name, bounds)
            self.charged[name] += outcome.work / slots / self.last_share[name]
            self._lock.notify_all()

    def standing(self, name: str) -> tuple[list[Node], History]:
        """A method's open nodes, counting those in workers' hands, and its history."""
        with self._lock:
            return self._frontiers[name].open_nodes(), list(self._history[name].values())

    def resume(self, name: str, nodes: Sequence[Node], history: History) -> None:
        """Before the run, put an earlier standing in the place of the method's root."""
        frontier, bounds = self._frontiers[name], dict.fromkeys(self.methods, 0)
        frontier.replace(frontier.take(), nodes)
        if name in self._offered:
            self._offered[name] = self._first_offer(name)
        for spent, bound in history:
            self.spent[name], bounds[name] = spent, bound
            self._note_progress(name, bounds)

    def _load_for(self, name: str) -> bool:
        """Those that start at once come together, as other cores can then compile some of them."""
        due = [name, *(other for other, method in self.methods.items() if not method.share.delay)]
        if is_loaded := self.load(calls for other in due for calls in self.methods[other].needed_kernels()):
            self._unloaded.difference_update(due)
        return is_loaded

    def _proved_by(self, name: str, width: int) -> int:
        """Only in a tree does the lack of nodes prove anything."""
        return self._offered[name] if name in self._offered else self._frontiers[name].least_bound(width)

    def _first_offer(self, name: str) -> int:
        nodes = self._frontiers[name].open_nodes() if isinstance(self.methods[name], Bound) else []
        return min((node.bound for node in nodes), default=0)

    def _raise_bound(self, name: str, bound: int) -> None:
        if self.scribe and bound > self.incumbent.lower_bound and (argument := self.methods[name].argument()):
            self.scribe.claim(bound, argument)
        self.incumbent.raise_bound(bound, name)

    def _follow(self) -> Exception | None:
        """Returns its failure: if it raised, joblib would not wait for the other workers' slices."""
        try:
            while not self._over():
                self.step()
        except Exception as error:
            return error
        finally:
            self._stop()
        return None

    def _over(self) -> bool:
        return self._stopped or self.proved or self.is_idle

    def _stop(self) -> None:
        with self._lock:
            self._stopped = True
            self._lock.notify_all()

    def _note_progress(self, name: str, bounds: Mapping[str, int]) -> None:
        spent = int(self.spent[name])
        self._history[name][spent.bit_length()] = spent, int(bounds[name])
        self.last_share[name] = self._shares(name, bounds, self.spent, self.incumbent.aim)
