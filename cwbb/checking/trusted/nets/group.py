"""Automorphisms of nets, for Lemma 35."""

from collections import Counter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from cwbb.checking.trusted.nets.model import Nets
from cwbb.checking.trusted.steps import Ints, Step, require

MOST_ELEMENTS, MOST_ENTRIES = 2**13, 2**20  # listed; and those times the vertices
MOST_ROW_WORK = 2**26  # rows times pins


def read_automorphisms(nets: Nets, step: Step) -> Ints:
    rows = step.array("rows", 0, nets.size - 1)
    require(len(rows) % nets.size == 0, "its rows are not whole")
    require(len(rows) // nets.size * len(nets.pin) <= MOST_ROW_WORK, "it has too many rows")
    own = _listed(nets, np.arange(nets.size)) if len(rows) else None
    for image in rows.reshape(-1, nets.size):
        require(len(np.unique(image)) == nets.size, "a row is no permutation")
        require(_listed(nets, image) == own, "a row does not keep the nets")
    return rows.reshape(-1, nets.size)


def _listed(nets: Nets, image: Ints) -> Counter[tuple[frozenset[int], frozenset[int], int]]:
    pins, spans = image[nets.pin].tolist(), pairwise(nets.start.tolist())
    return Counter(
        (frozenset(pins[low:high]), frozenset(pins[low : low + heads]), weight)
        for (low, high), heads, weight in zip(spans, nets.heads.tolist(), nets.weight.tolist(), strict=True)
    )


def elements(rows: Ints) -> Ints:
    """Products of the rows, as many as the limits allow. Any would do."""
    found = [np.arange(rows.shape[1])]
    seen, most = {found[0].tobytes()}, min(MOST_ELEMENTS, MOST_ENTRIES // rows.shape[1])
    for element in found:
        for product in rows[:, element] if len(found) < most else ():
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                found.append(product.copy())
    return np.array(found[:most])


def orbit_leaders(rows: Ints) -> NDArray[np.bool_]:
    """Whether each vertex is the lowest that the rows, in any sequence, take it to."""
    size = rows.shape[1]
    moves = np.ones(rows.size, bool), (np.indices(rows.shape)[1].ravel(), rows.ravel())
    _, orbit = csgraph.connected_components(sparse.coo_array(moves, (size, size)), directed=False)
    return np.isin(np.arange(size), np.unique(orbit, return_index=True)[1])
