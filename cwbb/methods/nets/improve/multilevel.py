"""A new ordering: contract clusters, order the small hypergraph, and anneal on each level on the way back."""

from collections.abc import Generator

import numpy as np
from scipy import sparse

from cwbb.methods.improve.clusters import merge_neighbours
from cwbb.methods.improve.draws import log_uniform
from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.annealing import Annealing
from cwbb.model.graph import Adjacency, Ints, merged
from cwbb.model.nets import Nets
from cwbb.model.widths import positions
from cwbb.runtime.work import CALL_WORK


def multilevel_ordering(
    nets: Nets, affinity: Adjacency, rng: np.random.Generator
) -> Generator[int, None, Ints]:
    """The last level is left unrefined."""
    n, coarsest, levels = nets.size, int(log_uniform(rng, *parameters.COARSEST_LEVEL)), []
    while nets.size > coarsest:
        wanted = max(nets.size // parameters.LEVEL_RATIO, coarsest)
        clusters = yield from merge_neighbours(affinity, np.zeros(nets.size), wanted, rng)
        cluster = np.cumsum(clusters.first == np.arange(nets.size))[clusters.first] - 1
        coarse = contracted(nets, cluster, rng)
        yield 15 * CALL_WORK + 100 * len(nets.pin) + 40 * len(affinity.weight)
        if 2 * len(clusters.formed_size) < nets.size - wanted or not len(coarse.weight):
            break
        levels.append((nets, affinity, cluster))
        nets, affinity = coarse, merged(affinity, cluster, coarse.size)
    order = rng.permutation(nets.size)
    for finer, finer_affinity, cluster in reversed(levels):
        effort = parameters.LEVEL_EFFORT * (n / nets.size) ** parameters.LEVEL_BIAS
        order = yield from Annealing(nets, affinity, rng).run(order, effort)
        nets, affinity, place = finer, finer_affinity, positions(order)[cluster]
        # Within a cluster, those with neighbours on the left come first.
        order = np.lexsort((affinity.matrix() @ place.astype(np.float64) / affinity.degree.clip(1), place))
        yield 3 * CALL_WORK + 150 * nets.size + 10 * len(affinity.weight)
    return order


def contracted(nets: Nets, cluster: Ints, rng: np.random.Generator) -> Nets:
    """Every pin becomes a head. Nets are told apart by a hash, whose failure would cost only quality."""
    size = int(cluster.max()) + 1
    arrays = np.ones(len(nets.pin), bool), cluster[nets.pin], nets.start.copy()
    pins = sparse.csr_array(arrays, shape=(len(nets.weight), size))
    pins.sum_duplicates()
    kept = np.flatnonzero(np.diff(pins.indptr) > 1)
    _, first, same = np.unique(
        (pins @ rng.integers(2**40, size=size))[kept], return_index=True, return_inverse=True
    )
    pins, weight = pins[kept[first]], np.zeros(len(first), np.int64)
    np.add.at(weight, same, nets.weight[kept])
    start = pins.indptr.astype(np.int64)
    return Nets.from_pins(size, start, pins.indices.astype(np.int64), np.diff(start), weight)
