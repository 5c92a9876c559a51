"""Minors and three branches, for pathwidth. docs/minors.md proves the lemmas."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cwbb.checking.trusted.graph import Graph, from_edges
from cwbb.checking.trusted.steps import STOPPED, Ints, Step, Steps, require

MINOR_FIELDS, BRANCHES_FIELDS = "branch", "node"


def _require_connected_sets(graph: Graph, number: Ints, count: int) -> None:
    """Each number from 0 to below the count has a connected set of vertices. None has a higher one."""
    inside, used = number[graph.tail] == number[graph.head], number >= 0
    edges = np.ones(inside.sum(), bool), (graph.tail[inside], graph.head[inside])
    _, piece = csgraph.connected_components(sparse.coo_array(edges, (graph.size,) * 2), directed=False)
    require(len(np.unique(number[used])) == count, "one of its sets is empty")
    require(len(np.unique(piece[used])) == count, "one of its sets is not connected")


def minor(graph: Graph, step: Step, steps: Steps) -> Graph:
    """Each branch set becomes one vertex (Lemma 36)."""
    branch = step.array("branch", 0, graph.size - 1, graph.size)
    size = int(branch.max()) + 1
    _require_connected_sets(graph, branch, size)
    once = graph.tail < graph.head
    return from_edges(size, branch[graph.tail[once]], branch[graph.head[once]], graph.weight[once])


def refute_by_branches(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    """Lemma 38, for a full tree of this height in which node i has the children 3i + 1 to 3i + 3."""
    inner = (3 ** min(width, 30) - 1) // 2  # no graph has the vertices to fill a tree of that height
    node = step.array("node", -1, 3 * inner, graph.size)
    _require_connected_sets(graph, node, 3 * inner + 1)
    require(np.bincount(node[node >= inner] - inner).min() > 1, "a leaf has only one vertex")
    above, below = node[graph.tail], node[graph.head]
    is_joined = np.arange(3 * inner + 1) == 0
    for _ in range(width):
        require(not steps.stop[0], STOPPED)
        onward = below > np.maximum(above, 0)
        above, below = above[onward], below[onward]
        parent = (below - 1) // 3
        is_joined[below[parent == above]] = True
        below = parent
    require(is_joined.all(), "a branch does not touch the set of its parent")
