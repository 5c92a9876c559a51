"""The ways to refute a cutwidth of a hypergraph."""

import numpy as np

from cwbb.checking.trusted.graph import PART_FIELDS
from cwbb.checking.trusted.nets.minorant import MINORANT_FIELDS, refute_by_minorant
from cwbb.checking.trusted.nets.model import Nets, from_hyperedges
from cwbb.checking.trusted.nets.net_landmarks import LANDMARK_FIELDS, refute_by_landmarks
from cwbb.checking.trusted.nets.search import SEARCH_FIELDS, refute_by_search
from cwbb.checking.trusted.steps import Rules, Step, Steps, require


def _part(nets: Nets, step: Step, steps: Steps) -> Nets:
    """Lemma 30. The nets keep their pins among these vertices, and any paths are left aside."""
    vertices, number = step.vertices("vertices", nets.size), np.full(nets.size, -1)
    require(len(vertices), "its vertices are missing")
    number[vertices] = np.arange(len(vertices))
    pin = number[nets.pin]
    return from_hyperedges(
        len(vertices), np.append(0, np.cumsum(pin >= 0))[nets.start], pin[pin >= 0], nets.weight
    )


def _refute_by_degree(nets: Nets, step: Step, steps: Steps, width: int) -> None:
    """Lemma 31."""
    degree = np.zeros(nets.size, np.int64)
    np.add.at(degree, nets.pin, np.repeat(nets.weight, nets.heads))
    holds = degree.max(initial=0) > 2 * width or nets.weight.max(initial=0) > width
    require(holds, "no vertex or net is heavy enough for the bound")


_REFUTATIONS = {
    "degree": (_refute_by_degree, ""),
    "search": (refute_by_search, SEARCH_FIELDS),
    "minorant": (refute_by_minorant, MINORANT_FIELDS),
    "landmarks": (refute_by_landmarks, LANDMARK_FIELDS),
}
HYPERGRAPH_CUTWIDTH = Rules({"part": (_part, PART_FIELDS)}, _REFUTATIONS)
