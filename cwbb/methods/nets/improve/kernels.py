"""Calls each kernel of the search for orderings once."""

from collections.abc import Iterator

import numpy as np

from cwbb.heuristics.spectral import group_neighbours
from cwbb.methods.nets.improve.refinement import Refinement
from cwbb.model.graph import Adjacency
from cwbb.model.problem import Pathwidth


def call_ordering_kernels() -> Iterator[None]:
    n, rng = 16, np.random.default_rng(0)  # a shorter path has no stretches to link
    path = Adjacency.from_edges(n, range(n - 1), range(1, n), [1] * (n - 1))
    group_neighbours(path, np.ones(n), np.arange(n), np.full(n, -1))
    for _ in Refinement(Pathwidth(path), rng).fine(np.arange(n), 1):
        yield
