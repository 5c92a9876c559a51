"""Graphs with whole weights, their parts and their twins."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from cwbb.checking.trusted.steps import Ints, Step, Steps, require

MOST_WEIGHT = 2**50  # of all edges together, so that no sum over cuts overflows 64 bits
PART_FIELDS = "vertices paths lengths"


class Graph(NamedTuple):
    """Each edge is an entry in both directions. Those from v are `start[v]:start[v + 1]`, by rising head."""

    start: Ints
    tail: Ints
    head: Ints
    weight: Ints
    degree: Ints

    @property
    def size(self) -> int:
        return len(self.degree)


def from_edges(size: int, tails: Ints, heads: Ints, weights: Ints) -> Graph:
    """Parallel edges add up. Loops and edges of weight 0 cross no gap, and are left out."""
    kept = (tails != heads) & (weights > 0)
    matrix = sparse.csr_array((weights[kept], (tails[kept], heads[kept])), (size, size), np.int64)
    matrix = sparse.csr_array(matrix + matrix.T)
    matrix.sort_indices()
    start, degree = matrix.indptr.astype(np.int64), matrix @ np.ones(size, np.int64)
    tail = np.repeat(np.arange(size), np.diff(start))
    return Graph(start, tail, matrix.indices.astype(np.int64), matrix.data, degree)


def as_matrix(graph: Graph, values: Ints) -> sparse.csr_array:
    return sparse.csr_array((values, graph.head, graph.start), (graph.size, graph.size))


def part(graph: Graph, step: Step, steps: Steps) -> Graph:
    """Some vertices with their edges, and an edge for each of some paths through the others (Lemma 2)."""
    vertices, paths = step.vertices("vertices", graph.size), step.array("paths", 0, graph.size - 1)
    lengths = step.array("lengths", 3, graph.size)
    require(len(vertices) and lengths.sum() == len(paths), "its vertices or paths are missing")
    number = np.full(graph.size, -1)
    number[vertices] = np.arange(len(vertices))
    last = np.cumsum(lengths) - 1
    first = last + 1 - lengths
    inner = np.delete(paths, np.append(first, last))
    require((number[paths[first]] >= 0).all() and (number[paths[last]] >= 0).all(), "a path ends outside")
    require((number[inner] < 0).all() and len(np.unique(inner)) == len(inner), "its paths are not apart")
    lightest = np.zeros(0, np.int64)
    if len(paths):
        onward = as_matrix(graph, graph.weight)[paths, np.roll(paths, -1)].ravel()  # 0 without an edge
        onward[last] = MOST_WEIGHT
        lightest = np.minimum.reduceat(onward, first)
    kept = (graph.tail < graph.head) & (number[graph.tail] >= 0) & (number[graph.head] >= 0)
    tails, heads = np.append(graph.tail[kept], paths[first]), np.append(graph.head[kept], paths[last])
    return from_edges(len(vertices), number[tails], number[heads], np.append(graph.weight[kept], lightest))


def twins(graph: Graph, step: Step) -> Ints:
    """For each vertex a lower one that it can be swapped with, or the graph's size. They form chains."""
    twin = step.array("twins", 0, graph.size, graph.size)
    higher = np.flatnonzero(twin < graph.size)
    lower = twin[higher]
    require((lower < higher).all() and len(np.unique(lower)) == len(lower), "its twins do not form chains")
    matrix = as_matrix(graph, graph.weight)
    pair, differing = (matrix[lower] - matrix[higher]).nonzero()
    require(((differing == lower[pair]) | (differing == higher[pair])).all(), "two vertices are no twins")
    return twin
