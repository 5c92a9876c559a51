"""The open nodes of one method."""

import heapq
import itertools
from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

from cwbb.engine.roles import Node

_NODE_OVERHEAD = 1000  # bytes in the Python objects around a node's arrays


class Frontier:
    """Lowest bound first and newest first among equals; depth first while over the memory budget.

    A node that was taken still counts in `least_bound` until it is replaced by its children.
    """

    def __init__(self, root: Node, memory: int, breadth: int = 0) -> None:
        """So many nodes as `breadth` stay in the order of their bounds, whatever the memory."""
        self._memory, self._breadth = memory, breadth
        self._heap: list[tuple[int, int, int, Node]] = []
        self._stack: list[tuple[int, int, int, Node]] = []
        self._bounds: Counter[int] = Counter()  # of the nodes on the stack and those taken
        self._taken: dict[int, Node] = {}  # by identity
        self._serial = itertools.count()
        self._bytes = self._open = 0
        self._add(root)

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def is_open(self) -> bool:
        """Whether a node waits or is in a worker's hands."""
        return self._open > 0

    def least_bound(self, width: int) -> int:
        """The lower bound that a tree has proved, given an ordering of that width."""
        return min(width, *self._bounds, self._heap[0][0] if self._heap else width)

    def first(self) -> Node:
        """The one that `take` would give."""
        return (self._stack[-1] if self._stack else self._heap[0])[-1]

    def take(self) -> Node:
        """It is listed as taken first, so that it cannot be lost if memory runs out."""
        bound, _, size, node = self._stack[-1] if self._stack else self._heap[0]
        self._taken[id(node)] = node
        if self._stack:
            self._stack.pop()
        else:
            self._bounds[bound] += 1
            heapq.heappop(self._heap)
        self._bytes -= size
        return node

    def open_nodes(self) -> list[Node]:
        """Oldest first, and then those that were taken."""
        waiting = sorted(self._heap + self._stack, key=itemgetter(1), reverse=True)
        return [entry[-1] for entry in waiting] + list(self._taken.values())

    def replace(self, taken: Node, children: Sequence[Node]) -> None:
        for child in children:
            self._add(child)
        del self._taken[id(taken)]
        self._open -= 1
        self._bounds[taken.bound] -= 1
        if not self._bounds[taken.bound]:
            del self._bounds[taken.bound]

    def _add(self, node: Node) -> None:
        size = node.nbytes + _NODE_OVERHEAD
        entry = node.bound, -next(self._serial), size, node
        self._bytes, self._open = self._bytes + size, self._open + 1
        if self._stack or (self._bytes > self._memory and len(self._heap) >= self._breadth):
            self._bounds[node.bound] += 1
            self._stack.append(entry)
        else:
            heapq.heappush(self._heap, entry)
