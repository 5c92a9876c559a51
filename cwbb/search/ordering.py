"""The `ordering` method: branch on which of two vertices comes first, and bound by the ordering SDP.

A node stands for the orderings that extend a partial order.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cwbb import tuning
from cwbb.errors import InputError
from cwbb.evidence import Argument, Lemma, Literals
from cwbb.graph import Adjacency, Ints
from cwbb.heuristics.rounding import round_and_anneal
from cwbb.sdp.ordering import WarmStart
from cwbb.sdp.ordering_node import NodeSdp
from cwbb.search.precedence import symmetries, with_precedence, without_symmetry
from cwbb.search.protocol import Outcome, Task

_TOPIC = "ordering"


@dataclass(frozen=True)
class OrderingNode:
    bound: int
    fixed: Ints
    seed: int  # its own, so that the search does not depend on which worker takes it
    parent: WarmStart | None = None
    started: NodeSdp | None = None
    path: Literals = ()

    @property
    def nbytes(self) -> int:
        held = self.started.sdp if self.started else self.parent
        return self.fixed.nbytes + (held.state.nbytes if held else 0)


@dataclass(frozen=True)
class OrderingSearch:
    """Without `rounding`, only leaves give orderings. Without `warm`, every node starts afresh."""

    graph: Adjacency
    seed: int
    rounding: bool = True
    warm: bool = True

    def __post_init__(self) -> None:
        if self.graph.size > tuning.LARGEST_ORDERING_SEARCH:
            raise InputError(
                f"the method 'ordering' takes components of up to {tuning.LARGEST_ORDERING_SEARCH} vertices, "
                f"and this graph has one of {self.graph.size:,}. Use the method 'auto'."
            )

    def root(self) -> OrderingNode:
        return OrderingNode(0, without_symmetry(self.graph), self.seed)

    def argument(self) -> Argument:
        twins, pair = symmetries(self.graph)
        return Argument({"step": "ordering", "twins": twins, "pair": pair}, _TOPIC)

    def expand(self, node: OrderingNode, task: Task) -> Outcome:
        loop = node.started or NodeSdp(self.graph, node.fixed, node.parent, np.random.default_rng(node.seed))
        nodes = int(node.started is None)
        work = loop.advance(task.target, task.budget)
        bound = max(node.bound, math.ceil(loop.sdp.bound))
        if task.scribe and bound > node.bound:
            step = loop.sdp.certificate.step() if loop.sdp.certificate else {"step": "count"}
            task.scribe.keep(Lemma(_TOPIC, node.path, step, bound))
        if bound > task.target:
            return Outcome([], work, nodes)
        if node.fixed.all():
            return Outcome([], work, nodes, np.argsort(loop.sdp.positions()))
        if loop.may_pass(task.target):
            return Outcome([replace(node, bound=bound, parent=None, started=loop)], work, nodes)
        ordering = None
        if self.rounding and loop.rng.integers(tuning.NODES_PER_ROUNDING) == 0:
            ordering, spent = round_and_anneal(self.graph, loop.sdp.positions(), loop.rng)
            work += spent
        first, second = loop.branching_pair()
        warm = loop.sdp.warm_start() if self.warm else None
        children = [
            OrderingNode(
                bound,
                with_precedence(node.fixed, self.graph.size, *pair),
                int(loop.rng.integers(2**63)),
                warm,
                path=(*node.path, self._literal(*pair)),
            )
            for pair in ((second, first), (first, second))
        ]
        if task.scribe:
            task.scribe.keep(Lemma(_TOPIC, children[0].path))
        return Outcome(children, work, nodes, ordering)

    def _literal(self, first: int, second: int) -> int:
        return int(2 * (min(first, second) * self.graph.size + max(first, second)) + (first > second))
