"""The `split` method: branch on the middle cut. It suits dense graphs and large widths.

Every ordering has a prefix S with half of the terminals, rounded up. One of width at most K exists exactly
when, for some such S with `cut(S) <= K`, both S and its complement extend to the whole graph within K. The
cut SDP prunes the top of the tree of bisections, the counting bound the bottom, and `extend` settles the
leaves.
"""

import itertools
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from cwbb.engine.roles import Outcome, Record, Task, Tree
from cwbb.engine.setting import Setting
from cwbb.engine.shares import Share
from cwbb.heuristics import parameters as heuristics_parameters
from cwbb.heuristics.kernels import call_heuristic_kernels
from cwbb.heuristics.rounding import round_and_anneal
from cwbb.methods.prefix.walk import Walker, call_walk_kernels, call_weighted_walk_kernels
from cwbb.methods.split import bisections, parameters
from cwbb.methods.split.counting import LEFT, RIGHT, Sides, counting_bound
from cwbb.methods.split.enumeration import Enumerator
from cwbb.methods.split.evidence import argument_for, keep_branching, path_of, topic_of
from cwbb.methods.split.forecast import Forecast, Growth, Headway, Sample
from cwbb.methods.split.nodes import Bisections, Leaf, SplitNode, root_node
from cwbb.methods.split.saved import check_tree
from cwbb.model.evidence import Argument, Lemma, ProofShape
from cwbb.model.graph import Adjacency, Mask
from cwbb.runtime.warmup import PATH, WEIGHTED_PATH, Calls
from cwbb.runtime.work import CALL_WORK
from cwbb.sdp.low_rank import parameters as low_rank_parameters
from cwbb.sdp.low_rank.cut_sdp import CUT_SDP_KERNELS, CutSdp, WarmStart, round_work


def _call_kernels(graph: Adjacency = PATH) -> Iterator[None]:
    everyone, order = np.ones(4, bool), np.arange(4)
    bisections.looks_affordable(graph, Sides.all_free(graph, everyone, 2), order.copy(), 1, 1, np.zeros(1))
    yield
    split = SplitSearch(Walker(graph, 1000), everyone, seed=0)
    split.expand(split.root(), Task(target=0, incumbent=order, budget=1, divide=False))


def _call_weighted_kernels() -> Iterator[None]:
    return _call_kernels(WEIGHTED_PATH)


_EQUAL_KERNELS = call_walk_kernels, _call_kernels
_WEIGHTED_KERNELS = call_weighted_walk_kernels, _call_weighted_kernels


def _is_rounded(branching: int, task: Task) -> bool:
    """Less often in a long search of a narrow gap, where the incumbent is most likely optimal."""
    period = heuristics_parameters.NODES_PER_ROUNDING
    is_narrow = task.target - task.lower_bound < parameters.RARE_ROUNDING_GAP * task.target
    return branching % (period**2 if is_narrow and branching > period**2 else period) == 0


class SplitSearch(Tree):
    kernels: ClassVar[tuple[Calls, ...]] = (
        call_heuristic_kernels,
        *_EQUAL_KERNELS,
        *_WEIGHTED_KERNELS,
        *CUT_SDP_KERNELS,
    )
    proof_shape = ProofShape("split")
    family = "split"  # keeps its lemmas apart from those of another tree over the same bisections

    def __init__(self, walker: Walker, terminal: Mask, seed: int, *, rounding: bool = True) -> None:
        self._graph, self._walker, self._rounding = walker.graph, walker, rounding
        self._rng = np.random.default_rng(seed)
        self._enumerator = Enumerator(walker, self._rng)
        self._current = self._proposed = root_node(walker.graph, terminal, None)
        self._branchings, self._lock = itertools.count(), threading.Lock()
        self._forecast, self.headway = Forecast(), Headway()
        self._merit = self._merit_to_beat = 0.0  # estimates of the cut SDP at a root
        trial = low_rank_parameters.MOST_ROUNDS * round_work(walker.graph.size)
        self.share = Share(trial=trial, spokesman="terminals")

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        if setting.graph.size > parameters.LARGEST_CUT_SDP and setting.choice == "auto":
            return None
        return cls(setting.shared(Walker.of), np.ones(setting.graph.size, bool), setting.seed + 1)

    def needed_kernels(self) -> Iterable[Calls]:
        others = _WEIGHTED_KERNELS if self._walker.moves.unit else _EQUAL_KERNELS
        return [calls for calls in self.kernels if calls not in others]

    def has_terminals(self, terminal: Mask) -> bool:
        return bool((terminal == self._proposed.tree.terminal).all())

    def propose(self, terminal: Mask, warm: WarmStart) -> None:
        """Have the search start again with these terminals, from the cut SDP at their root."""
        merit = warm.estimate
        if self.has_terminals(terminal):
            self._merit = max(self._merit, merit)
        elif merit >= self._merit_to_beat and not self._is_worth_finishing(merit):
            self._proposed, self._merit = root_node(self._graph, terminal, warm), merit
            self.headway = Headway(most_cut=self.headway.most_cut)

    def _is_worth_finishing(self, other_merit: float) -> bool:
        root_bound, most_cut, spent, _ = self.headway
        gap = most_cut - max(self._merit, root_bound)
        return self._forecast.is_worth_finishing(gap, spent, most_cut - other_merit)

    def is_current(self, node: SplitNode | Leaf, target: int) -> bool:
        return self._proposed is self._current and node.tree is self._current.tree

    def record(self, nodes: Sequence[SplitNode | Leaf]) -> Record:
        """The latest terminals, their merit, and their tree among the open nodes of some earlier moment.

        A node of that tree shows that it had begun by then, and none of it is discarded yet. Failing such a
        node, its root covers all the others.
        """
        root = self._proposed
        latest = [node for node in nodes if node.tree is root.tree]
        terminals = np.flatnonzero(root.tree.terminal).tolist()
        state = {"merit": self._merit, "terminals": terminals, "count": root.tree.count}
        growth = list(self._forecast.growth() or ()) or None
        return super().record(latest or [root for _ in nodes[:1]]) | state | {"growth": growth}

    def check(self, record: Record) -> None:
        check_tree(self._walker, record)

    def resume(self, record: Record) -> list[SplitNode | Leaf]:
        """The choice of terminals starts afresh, and must do better."""
        terminal, merit = np.isin(np.arange(self._graph.size), record["terminals"]), record["merit"]
        count = int(terminal.sum()) // 2 if record.get("count") is None else record["count"]  # as in format 1
        self._current = self._proposed = root_node(self._graph, terminal, None, count)
        self._merit, self._merit_to_beat = merit, merit * (1 + parameters.RESUMED_TERMINALS_MARGIN)
        self._forecast = Forecast(Growth(*record["growth"]) if record.get("growth") else None)
        return super().resume(record)

    def warm_starts(self, nodes: Sequence[SplitNode | Leaf], room: int) -> dict[int, WarmStart]:
        starts = {}
        for place, node in enumerate(nodes):
            if isinstance(node, SplitNode) and (start := node.sdp.warm_start() if node.sdp else node.warm):
                room -= start.nbytes
                if room >= 0:
                    starts[place] = start
        return starts

    def warmed(self, nodes: Sequence[Any], starts: dict[int, WarmStart]) -> list[SplitNode | Leaf]:
        return [replace(node, warm=starts[at]) if at in starts else node for at, node in enumerate(nodes)]

    def work_left(self, nodes: Sequence[SplitNode | Leaf], target: int) -> float | None:
        """None once much is counted: many bisections are then within the target, and no gain closes those."""
        if self.headway.counted > parameters.MOST_COUNTED * self.headway.spent:
            return None
        tree = self._proposed.tree
        own = [node for node in nodes if node.tree is tree and node.bound <= target]
        estimates = np.array([getattr(node, "estimate", None) or node.bound for node in own], float)
        return self._forecast.work_under(tree.parity.down(target) - estimates) if own else None

    def lessons(self) -> list[Sample]:
        return self._forecast.drained()

    def learn(self, lessons: Sequence[Sample], work: int) -> None:
        self._forecast.learn(lessons)
        self.headway = self.headway._replace(spent=self.headway.spent + work)

    def root(self) -> SplitNode:
        return self._current

    def argument(self, terminal: Mask | None = None) -> Argument:
        """For the present tree, or for one with these terminals."""
        root = self._current if terminal is None else root_node(self._graph, terminal, None)
        return argument_for(root, self._topic(root.tree), self._walker.moves.lower_twin)

    def _topic(self, tree: Bisections) -> str:
        return topic_of(self.family, tree)

    def expand(self, node: SplitNode | Leaf, task: Task) -> Outcome:
        # The first node to meet new terminals gives way to their root, which covers all the others.
        with self._lock:
            if self._proposed is not self._current:
                if node.bound:  # until the root is queued, this node's bound stands for the whole tree
                    return Outcome([replace(node, bound=0)], 0)
                self._current = self._proposed
                return Outcome([self._current], CALL_WORK)
            if node.tree is not self._current.tree:
                return Outcome([], 0)
        if isinstance(node, Leaf):
            return self._enumerator.extend_halves(node, task)
        if node.sdp is not None:
            return self._relax(node, node.sdp, task)
        if growing := self._walker.table.grow():
            return Outcome([node], growing)
        is_whole = not np.count_nonzero(node.pending)
        if is_whole and node.warm and self._enumerator.passes_over() and node.has_room:
            return self._relax(node, self._new_sdp(node), task)
        sides = Sides._make(array.copy() for array in node.tree.all_free)
        bisections.assign_all(self._graph, sides, node.vertices, node.sides)
        if sides.room.min() < 0:  # the SDP branches without regard to room
            return Outcome([], CALL_WORK)
        if is_whole:
            tree = node.tree
            node = replace(node, bound=max(node.bound, tree.parity.up(counting_bound(self._graph, sides)[0])))
            if node.bound <= task.target and not self._enumerator.takes(sides, tree.parity.down(task.target)):
                return self._relax(node, self._new_sdp(node), task)
        outcome = self._enumerator.count(node, sides, task)
        self.headway = self.headway._replace(counted=self.headway.counted + outcome.work)
        return outcome

    def _new_sdp(self, node: SplitNode) -> CutSdp:
        return CutSdp(self._graph, node.tree.terminal, node.signs(), node.warm, node.tree.count)

    def _relax(self, node: SplitNode, sdp: CutSdp, task: Task) -> Outcome:
        """Run rounds of the cut SDP until the node closes, is worth branching, or the slice is over."""
        work, most_cut = 6 * CALL_WORK, node.tree.parity.down(task.target)
        while sdp.may_pass(most_cut) or sdp.lags_behind(node.estimate):
            work += sdp.run_round() + sdp.certify_above(most_cut)
            if sdp.bound > most_cut:
                self._keep_bound(node, sdp, task)
                self._note(node, sdp, most_cut, work)
                return Outcome([], work, nodes=1)
            if work >= task.budget:
                return Outcome([replace(node, warm=None, sdp=sdp, spent=node.spent + work)], work)
        if node.bound < (1 - parameters.SLIGHT_GAP) * most_cut or not sdp.is_near(most_cut):
            work += sdp.certify_closely(node.bound)
        bound = self._keep_bound(node, sdp, task)
        self._note(node, sdp, most_cut, work)
        leaning, vertex, warm = sdp.leaning(), self._branching_vertex(node, sdp), sdp.warm_start()
        ordering = None
        if self._rounding and _is_rounded(next(self._branchings), task):
            ordering, rounding_work = round_and_anneal(self._graph, -leaning, self._rng)
            work += rounding_work
        settled, reason, settling_work = sdp.settled(most_cut)
        fixed = [other for other in settled.tolist() if other != vertex] + [vertex]
        likely = np.array([LEFT if leaning[other] > 0 else RIGHT for other in fixed], np.uint8)
        child = node.extended(
            np.array(fixed),
            likely,
            len(settled),
            bound=bound,
            warm=warm,
            sdp=None,
            estimate=warm.estimate,
            spent=0,
        )
        is_branched = len(fixed) > len(settled)
        children = [child.turned(len(child.vertices) - 1), child] if is_branched else [child]
        if task.scribe:
            path = path_of(child.vertices, child.sides)
            keep_branching(
                task.scribe, self._topic(node.tree), path, len(node.vertices), len(settled), reason
            )
        return Outcome(children, work + settling_work, 1, ordering)

    def _note(self, node: SplitNode, sdp: CutSdp, most_cut: int, work: int) -> None:
        root_bound, _, spent, counted = self.headway
        self.headway = Headway(root_bound or sdp.bound, most_cut, spent + node.spent + work, counted)
        if node.estimate is not None and not sdp.is_cold:
            gain = sdp.estimates[-1] - node.estimate
            self._forecast.learn([Sample(most_cut - node.estimate, gain, node.spent + work)])

    def _branching_vertex(self, node: SplitNode, sdp: CutSdp) -> int:
        return sdp.branching_vertex()

    def _keep_bound(self, node: SplitNode, sdp: CutSdp, task: Task) -> int:
        """Returns the node's new bound."""
        bound = node.tree.parity.up(sdp.bound)
        if task.scribe and sdp.certificate and bound > node.bound:
            path = path_of(node.vertices, node.sides)
            task.scribe.keep(Lemma(self._topic(node.tree), path, sdp.certificate.step(), bound))
        return max(node.bound, bound)
