"""Landmarks in a hypergraph: the search for a graph, on one with tolls and twice the cuts (Lemma 44)."""

from itertools import combinations

import numpy as np

from cwbb.checking.trusted.graph import MOST_WEIGHT, from_edges, twins
from cwbb.checking.trusted.landmarks import MOST_ENTRIES, refute
from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.steps import Step, Steps, require

LANDMARK_FIELDS = "vertices twins"


def refute_by_landmarks(nets: Nets, step: Step, steps: Steps, width: int) -> None:
    require(len(nets.pin) <= MOST_ENTRIES, "its search is too large")
    require(nets.weight @ (2.0 * nets.heads + 1) <= MOST_WEIGHT, "the nets are too heavy for landmarks")
    edges, tolls = [], dict[int, int]()
    for net, weight in enumerate(nets.weight.tolist()):
        pins = nets.pin[nets.start[net] : nets.start[net + 1]].tolist()
        if len(pins) <= 3:
            edges += [(*pair, 2 * weight // (len(pins) - 1)) for pair in combinations(pins, 2)]
        else:
            opener, closer = ends = nets.size + len(tolls), nets.size + len(tolls) + 1
            tolls[opener], tolls[closer] = (len(pins) - 1) * weight, (1 - len(pins)) * weight
            edges += [(opener, closer, weight), *((pin, end, weight) for pin in pins for end in ends)]
    graph = from_edges(nets.size + len(tolls), *np.array(edges, np.int64).reshape(-1, 3).T)
    lowest: list[int] = []  # of each vertex's twins
    for vertex, twin in enumerate(twins(graph, step).tolist()):
        lowest.append(lowest[twin] if twin < vertex else vertex)
    landmarks = {vertex: lowest[vertex] for vertex in step.vertices("vertices", nets.size).tolist()}
    refute(graph, tolls, landmarks, steps, 2 * width)
