"""Lowering stretches by minimum cuts, on a graph whose cuts stand for those of the nets.

A net gets a node that opens it and one that closes it. The first costs the net's weight when it is placed,
and so does each pin that comes before it. The second refunds the weight, and pays it again for each head that
comes after it. So with the best choice of these nodes, a vertex set has its own cut. For this construction
see Lawler, Networks 3 (1973).
"""

from collections.abc import Generator

import numpy as np

from cwbb.methods.improve.linking import link
from cwbb.methods.improve.window import Window
from cwbb.methods.nets.improve.layout import Layout, small_weights
from cwbb.model.graph import Adjacency, Ints
from cwbb.model.nets import Nets, owners
from cwbb.runtime.work import CALL_WORK


class Network:
    """Its cuts are doubled: an arc is then an edge, a charge on its tail and a refund on its head."""

    def __init__(self, nets: Nets) -> None:
        n, weight, owner, pin = (
            nets.size,
            small_weights(nets)[0],
            owners(nets.start),
            nets.pin.astype(np.int64),
        )
        is_edge = (nets.heads == 2) & (np.diff(nets.start) == 2)
        self._n, self._opened, self._closed = (
            n,
            np.flatnonzero(~is_edge),
            np.flatnonzero(~is_edge & (nets.heads > 1)),
        )
        size = n + len(self._opened) + len(self._closed)
        opens, closes = pin[nets.start[:-1]], pin[nets.start[:-1]]  # a lone head closes its own net
        opens[self._opened], closes[self._closed] = np.split(np.arange(n, size), [len(self._opened)])
        is_head = np.arange(len(pin)) - nets.start[owner] < nets.heads[owner]
        tails, heads = np.append(pin, closes[owner[is_head]]), np.append(opens[owner], pin[is_head])
        capacity = np.append(weight[owner], weight[owner[is_head]])
        graph, charge = Adjacency.from_edges(size, tails, heads, capacity), np.zeros(size, np.int64)
        for node, amount in (tails, capacity), (heads, -capacity), (opens, 2 * weight), (closes, -2 * weight):
            np.add.at(charge, node, amount)
        self.window = Window(graph._replace(degree=graph.degree + charge), 0)

    def nodes_in_order(self, layout: Layout) -> Ints:
        place = 3 * layout.position
        opens, closes = place[layout.opener[self._opened]] - 1, place[layout.closer[self._closed]] + 1
        return np.argsort(np.concatenate((place, opens, closes)), kind="stable")

    def linked(self, layout: Layout, rng: np.random.Generator) -> Generator[int, None, Ints]:
        """No wider, unless the weights had to be rounded."""
        line = self.window.line(self.nodes_in_order(layout))
        yield CALL_WORK + 100 * self.window.size
        yield from link(self.window, line, rng)
        return line.order[line.order < self._n]
