"""A graph that says which vertices belong together, for coordinates and clusters. Its cuts bound nothing."""

import numpy as np
from scipy.sparse import csgraph

from cwbb.methods.nets.improve import parameters
from cwbb.model.graph import Adjacency
from cwbb.model.nets import Nets, owners
from cwbb.model.problem import NetProblem, Pathwidth


def affinity_graph(problem: NetProblem, rng: np.random.Generator) -> Adjacency:
    """It is connected, as spectral coordinates need that."""
    graph = problem.graph if isinstance(problem, Pathwidth) else _cycles(problem.nets, rng)
    count, component = csgraph.connected_components(graph.matrix(), connection="strong")
    if count == 1:
        return graph
    chain = np.unique(component, return_index=True)[1]
    tails, heads = np.append(graph.tails(), chain[:-1]), np.append(graph.neighbour, chain[1:])
    return Adjacency.from_edges(
        graph.size, tails, heads, np.append(graph.weight, np.ones(count - 1, np.int64))
    )


def _cycles(nets: Nets, rng: np.random.Generator) -> Adjacency:
    """A net joins each pin to the next few on a random cycle, which makes a small net a clique."""
    owner = owners(nets.start)
    pin = nets.pin[np.argsort(owner + rng.random(len(owner)) / 2)]
    size, start = np.diff(nets.start)[owner], nets.start[owner]
    steps = np.minimum(size - 1, np.clip(parameters.AFFINITY_EDGES // len(pin), 1, parameters.AFFINITY_STEPS))
    pull = nets.weight[owner] / nets.weight.mean() * parameters.AFFINITY_UNIT / (steps * np.sqrt(size - 1))
    entry = np.repeat(np.arange(len(pin)), steps)
    step = np.arange(len(entry)) - (np.cumsum(steps) - steps)[entry] + 1
    other = start[entry] + (entry - start[entry] + step) % size[entry]
    return Adjacency.from_edges(nets.size, pin[entry], pin[other], np.ceil(pull[entry]).astype(np.int64))
