"""The bottom of the tree of bisections: subtrees that the counting bound can afford, and their leaves."""

from dataclasses import replace

import numpy as np

from cwbb.engine.roles import Node, Outcome, Task
from cwbb.methods.prefix.placement import NODES, STORED, WORK, Prefix
from cwbb.methods.prefix.walk import Walk, Walker, joined
from cwbb.methods.split import bisections, parameters
from cwbb.methods.split.counting import LEFT, RIGHT, Sides
from cwbb.methods.split.nodes import Leaf, SplitNode
from cwbb.runtime.work import CALL_WORK
from cwbb.sdp.low_rank.cut_sdp import round_work


class Enumerator:
    def __init__(self, walker: Walker, rng: np.random.Generator) -> None:
        self._graph, self._walker, self._rng = walker.graph, walker, rng
        self._refusals = 0  # nodes since the last that was counted

    def passes_over(self) -> bool:
        """Whether to leave the next subtree to the cut SDP unseen, as it got so many in a row."""
        self._refusals += 1
        is_due = self._refusals % parameters.NODES_PER_LATE_PROBE == 0
        return self._refusals > parameters.SURE_REFUSALS and not is_due

    def takes(self, sides: Sides, target: int) -> bool:
        """Whether the subtree is better counted than given to the cut SDP."""
        free = self._graph.size - int(sides.assigned[0])
        if free > parameters.LARGEST_CUT_SDP or not free:
            return True
        budget = parameters.COUNTING_WORTH_ROUNDS * round_work(free)
        path, draws = np.zeros(free, np.int64), self._rng.random(parameters.COUNTING_PROBES)
        return bisections.looks_affordable(self._graph, sides, path, target, budget, draws)

    def count(self, node: SplitNode, sides: Sides, task: Task) -> Outcome:
        """Enumerate with the counting bound for one slice."""
        self._refusals = 0
        graph, n = self._graph, self._graph.size
        trail = bisections.Trail(np.zeros(n, np.int64), np.zeros(n, bool))
        trail.vertex[: len(node.vertices)], trail.pending[: len(node.vertices)] = node.vertices, node.pending
        prefix = Prefix.empty(graph)
        status = bisections.enumerate_bisections(
            graph,
            sides,
            trail,
            self._walker.moves,
            prefix,
            self._walker.table.slots,
            node.tree.parity.down(task.target),
            task.target,
            task.budget,
            parameters.LEAF_WORK,
        )
        self._walker.table.note_stored(int(prefix.counters[STORED]))
        depth = int(sides.assigned[0])
        vertices = trail.vertex[:depth].copy()
        rest = replace(
            node, vertices=vertices, sides=sides.side[vertices], pending=trail.pending[:depth].copy()
        )
        children: list[Node] = []
        if status == bisections.UNFINISHED:
            children += self._divided(rest, task)
        elif status == bisections.AT_LEAF:
            children += [rest.turned(int(index)) for index in np.flatnonzero(rest.pending)[-1:]]
            halves = (np.flatnonzero(sides.side == side) for side in (LEFT, RIGHT))
            walks = tuple(Walk(half, given=len(half)) for half in halves)
            children.append(Leaf(max(node.bound, int(sides.cut[0])), node.tree, walks))
        work = 4 * CALL_WORK + int(prefix.counters[WORK])
        return Outcome(children, work, int(prefix.counters[NODES]))

    def _divided(self, node: SplitNode, task: Task) -> list[SplitNode]:
        """Part with the largest pending branch, if another worker or the SDP could take it."""
        if not node.pending.any():
            return [node]
        first = int(node.pending.argmax())
        if not task.divide and self._graph.size - first > parameters.LARGEST_CUT_SDP:
            return [node]
        pending = node.pending.copy()
        pending[first] = False
        return [node.turned(first), replace(node, pending=pending)]

    def extend_halves(self, leaf: Leaf, task: Task) -> Outcome:
        strides = [self._walker.advance(walk, task.target, task.budget // 2) for walk in leaf.walks]
        work, nodes = sum(stride.work for stride in strides), sum(stride.nodes for stride in strides)
        left, right = (stride.rest for stride in strides)
        if left is None or right is None:
            return Outcome([], work, nodes)
        ordering = joined(left, right) if all(stride.found for stride in strides) else None
        # The leaf stays open after a success, as it may hold a narrower ordering still.
        return Outcome([replace(leaf, walks=(left, right))], work, nodes, ordering)
