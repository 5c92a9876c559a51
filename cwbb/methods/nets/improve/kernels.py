"""Calls each kernel of the search for orderings once."""

from collections.abc import Iterator

import numpy as np

from cwbb.heuristics.spectral import group_neighbours
from cwbb.methods.nets.improve.beam import beam_search
from cwbb.methods.nets.improve.refinement import Refinement
from cwbb.methods.nets.improve.sweep import guided_sweep
from cwbb.model.graph import Adjacency
from cwbb.model.problem import Pathwidth


def call_ordering_kernels() -> Iterator[None]:
    n, rng = 16, np.random.default_rng(0)  # a shorter path has no stretches to link
    path = Adjacency.from_edges(n, range(n - 1), range(1, n), [1] * (n - 1))
    group_neighbours(path, np.ones(n), np.arange(n), np.full(n, -1))
    refinement = Refinement(Pathwidth(path), 0, rng)
    order = guided_sweep(refinement.nets, np.zeros(n))
    yield
    beam = beam_search(refinement.nets, np.zeros(n), 1, 2, rng)
    for job in beam, refinement.linked(order), refinement.annealing.run(order, 100):
        for _ in job:
            yield
