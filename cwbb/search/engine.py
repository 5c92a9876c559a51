"""The branch-and-bound engine: node queues, workers and the global lower bound. It knows no mathematics.

Several methods can run at once. Each covers the whole problem, so the best of their bounds holds.
"""

import math
import threading
from collections.abc import Callable, Mapping, Sequence

from joblib import Parallel, delayed

from cwbb import tuning
from cwbb.incumbent import Incumbent
from cwbb.search.frontier import Frontier
from cwbb.search.protocol import Method, Node, Task

# A method's share of the work, from its name, each method's bound and work so far, and the incumbent's width.
Shares = Callable[[str, Mapping[str, int], Mapping[str, int], int], float]

# A method's work and bound after each doubling of its work, and now. Its share rests on them.
History = Sequence[tuple[int, int]]

_IDLE_SECONDS = 0.02


class Engine:
    def __init__(
        self, incumbent: Incumbent, methods: Mapping[str, Method], shares: Shares, workers: int, memory: int
    ) -> None:
        self.incumbent, self.methods, self._shares, self._workers = incumbent, methods, shares, workers
        self._frontiers = {name: Frontier(method.root(), memory) for name, method in methods.items()}
        self._charged = dict.fromkeys(methods, 0.0)  # work over share: the least charged goes next
        self._spent = dict.fromkeys(methods, 0)
        self._history: dict[str, dict[int, tuple[int, int]]] = {name: {} for name in methods}
        self.work = 0
        self._lock = threading.Condition()
        self._stopped = False

    def run(self, should_stop: Callable[[], bool], most_work: float = math.inf) -> None:
        """Search until the bounds meet. `should_stop` is asked between slices, on the calling thread."""

        def lead(until: float) -> None:
            while self.work < until and not self._over():
                if should_stop():
                    self._stopped = True
                else:
                    self._step()

        lead(most_work if self._workers == 1 else min(most_work, tuning.WORK_BEFORE_THREADS))
        if self._over() or self.work >= most_work:
            return
        pool = Parallel(self._workers, require="sharedmem", return_as="generator", batch_size=1)
        followers = pool(delayed(self._follow)() for _ in range(self._workers - 1))
        try:
            lead(most_work)
        finally:
            self._stop()
            list(followers)

    def standing(self, name: str) -> tuple[list[Node], History]:
        """A method's open nodes, counting those in workers' hands, and its history."""
        with self._lock:
            return self._frontiers[name].open_nodes(), list(self._history[name].values())

    def resume(self, name: str, nodes: Sequence[Node], history: History) -> None:
        """Before the run, put an earlier standing in the place of the method's root."""
        frontier, bounds = self._frontiers[name], dict.fromkeys(self.methods, 0)
        frontier.replace(frontier.take(), nodes)
        for spent, bound in history:
            self._spent[name], bounds[name] = spent, bound
            self._note_progress(name, bounds)

    def _follow(self) -> None:
        try:
            while not self._over():
                self._step()
        finally:
            self._stop()

    def _over(self) -> bool:
        return self._stopped or self.incumbent.lower_bound == self.incumbent.width

    def _stop(self) -> None:
        with self._lock:
            self._stopped = True
            self._lock.notify_all()

    def _step(self) -> None:
        with self._lock:
            ready = [name for name, frontier in self._frontiers.items() if frontier]
            if not ready:
                self._lock.wait(_IDLE_SECONDS)
                return
            name = min(ready, key=self._charged.__getitem__)
            node = self._frontiers[name].take()
            task = Task(
                target=self.incumbent.width - 1,
                incumbent=self.incumbent.ordering,
                lower_bound=self.incumbent.lower_bound,
                budget=min(tuning.FIRST_SLICE + self.work // 16, tuning.LONGEST_SLICE),
                divide=len(self._frontiers[name]) < self._workers - 1,
            )
            if node.bound > task.target:
                self._settle(name, node, [], work=0)
                return
        outcome = self.methods[name].expand(node, task)
        with self._lock:
            # The ordering comes first: its node may be gone for good once it is replaced.
            if outcome.ordering is not None:
                self.incumbent.offer(outcome.ordering)
            self.incumbent.nodes += outcome.nodes
            children = [child for child in outcome.children if child.bound < self.incumbent.width]
            self._settle(name, node, children, outcome.work)

    def _settle(self, name: str, node: Node, children: list[Node], work: int) -> None:
        width = self.incumbent.width
        self._frontiers[name].replace(node, children)
        bounds = {other: frontier.least_bound(width) for other, frontier in self._frontiers.items()}
        self.incumbent.raise_bound(max(bounds.values()))
        self.work += work
        self._spent[name] += work
        self._charged[name] += work / self._note_progress(name, bounds)
        self._lock.notify_all()

    def _note_progress(self, name: str, bounds: Mapping[str, int]) -> float:
        """Returns the method's share from here on."""
        spent = int(self._spent[name])
        self._history[name][spent.bit_length()] = spent, int(bounds[name])
        return self._shares(name, bounds, self._spent, self.incumbent.width)
