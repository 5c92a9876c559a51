"""Graphs as plain arrays, with the vertices numbered from 0."""

import hashlib
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Eight times this is still exact in a double, and so in JSON, CP-SAT and the Laplacian.
MAX_TOTAL_WEIGHT = 10**15


class Adjacency(NamedTuple):
    """The neighbours of v are `neighbour[start[v]:start[v + 1]]`. Every weight is positive."""

    start: Ints
    neighbour: NDArray[np.uint32]  # unsigned, so that kernels skip the test for a negative index
    weight: Ints
    degree: Ints  # the total weight at each vertex

    @classmethod
    def from_edges(cls, size: int, tails: ArrayLike, heads: ArrayLike, weights: ArrayLike) -> Self:
        """Parallel edges add up. Loops and edges of weight 0 are left out."""
        tail, head, weight = (np.asarray(values, np.int64) for values in (tails, heads, weights))
        counts = (tail != head) & (weight > 0)
        one_way = sparse.csr_array((weight[counts], (tail[counts], head[counts])), shape=(size, size))
        return cls.from_matrix(one_way + one_way.T)

    @classmethod
    def from_matrix(cls, matrix: sparse.csr_array) -> Self:
        matrix.sort_indices()
        return cls(
            matrix.indptr.astype(np.int64),
            matrix.indices.astype(np.uint32),
            matrix.data.astype(np.int64),
            np.asarray(matrix.sum(axis=1), np.int64),
        )

    @property
    def size(self) -> int:
        return len(self.degree)

    def matrix(self) -> sparse.csr_array:
        arrays = self.weight, self.neighbour.astype(np.int32), self.start.astype(np.int32)
        return sparse.csr_array(arrays, shape=(self.size, self.size))

    def tails(self) -> Ints:
        """The vertex that each entry of `neighbour` belongs to."""
        return np.repeat(np.arange(self.size), np.diff(self.start))


def merged(graph: Adjacency, number: Ints, size: int) -> Adjacency:
    """Each vertex becomes the one with its number, in a graph of that size."""
    tails, heads = number[graph.tails()], number[graph.neighbour]
    once = tails < heads
    return Adjacency.from_edges(size, tails[once], heads[once], graph.weight[once])


def places_in(vertices: Ints, listed: NDArray[np.integer]) -> Ints:
    """The index of each listed vertex among these, or -1. It takes no time for the rest of a large graph."""
    by_number = np.argsort(vertices)
    place = by_number[np.searchsorted(vertices[by_number], listed).clip(max=len(vertices) - 1)]
    return np.where(vertices[place] == listed, place, -1)


def induced_graph(graph: Adjacency, vertices: Ints) -> Adjacency:
    """Numbered in their order."""
    counts = graph.start[vertices + 1] - graph.start[vertices]
    arcs = np.repeat(graph.start[vertices] + counts - np.cumsum(counts), counts) + np.arange(counts.sum())
    tails, heads = np.repeat(np.arange(len(vertices)), counts), places_in(vertices, graph.neighbour[arcs])
    kept = heads >= 0
    entries = graph.weight[arcs[kept]], (tails[kept], heads[kept])
    return Adjacency.from_matrix(sparse.csr_array(entries, shape=(len(vertices),) * 2))


def fingerprint(graph: Adjacency) -> str:
    """SHA-256 of the vertex count and the sorted edges (u, v, weight), u < v, as little-endian int64."""
    edges: Ints = np.column_stack((graph.tails(), graph.neighbour, graph.weight))
    numbers = np.append(graph.size, edges[edges[:, 0] < edges[:, 1]])
    return hashlib.sha256(numbers.astype("<i8").tobytes()).hexdigest()
