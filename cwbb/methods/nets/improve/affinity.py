"""A graph that says which vertices belong together, for coordinates and clusters. Its cuts bound nothing."""

import numpy as np

from cwbb.methods.nets.improve import parameters
from cwbb.model.graph import Adjacency
from cwbb.model.nets import owners
from cwbb.model.problem import NetProblem, Pathwidth


def affinity_graph(problem: NetProblem, rng: np.random.Generator) -> Adjacency:
    """A net joins each pin to the next few on a random cycle, which makes a small net a clique."""
    if isinstance(problem, Pathwidth):
        return problem.graph
    nets, owner = problem.nets, owners(problem.nets.start)
    pin = nets.pin[np.argsort(owner + rng.random(len(owner)) / 2)]
    size, start = np.diff(nets.start)[owner], nets.start[owner]
    steps = np.minimum(size - 1, parameters.AFFINITY_STEPS)
    pull = nets.weight[owner] / nets.weight.mean() * parameters.AFFINITY_UNIT / (steps * np.sqrt(size - 1))
    entry = np.repeat(np.arange(len(pin)), steps)
    step = np.arange(len(entry)) - (np.cumsum(steps) - steps)[entry] + 1
    other = start[entry] + (entry - start[entry] + step) % size[entry]
    return Adjacency.from_edges(nets.size, pin[entry], pin[other], np.ceil(pull[entry]).astype(np.int64))
