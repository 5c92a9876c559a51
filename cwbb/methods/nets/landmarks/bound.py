"""The landmarks' bound on a hypergraph. Only the terrain differs from that of a graph."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from cwbb.engine.setting import Setting
from cwbb.methods.landmarks.bound import LandmarkBound, has_room
from cwbb.methods.nets.landmarks.gadgets import UNIT, Gadgets
from cwbb.model.graph import MAX_TOTAL_WEIGHT, Ints
from cwbb.model.nets import Nets
from cwbb.model.problem import HypergraphCutwidth


def _call_kernels() -> Iterator[None]:
    Gadgets(Nets.of_hyperedges(4, np.array([0, 4]), np.arange(4), [1])).terrain.network()
    yield


class NetLandmarkBound(LandmarkBound):
    problems = (HypergraphCutwidth,)
    kernels = *LandmarkBound.kernels, _call_kernels
    unit = UNIT

    def __init__(self, nets: Nets, seed: int) -> None:
        self._gadgets = Gadgets(nets)
        super().__init__(self._gadgets.terrain, seed)

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        assert isinstance(setting.problem, HypergraphCutwidth)
        nets = setting.problem.nets
        edges = 2.0 * nets.heads + 1  # at the most, for each net
        if not setting.inner_engine or nets.weight @ edges > MAX_TOTAL_WEIGHT:
            return None
        arcs = 2 * int(np.where(nets.heads > 3, edges, 2 * nets.heads - 3).sum())
        return cls(nets, setting.seed + 6) if has_room(nets.size + 2 * len(edges), arcs, setting) else None

    def _guide(self) -> Ints:
        return self._gadgets.extended(self.task.incumbent)

    def _reach(self) -> int:
        return 10**18
