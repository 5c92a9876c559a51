"""The landmarks' bound on a hypergraph. Only the terrain differs from that of a graph."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from cwbb.engine.routine import Steps
from cwbb.engine.setting import Setting
from cwbb.methods.landmarks.attempts import LandmarkAttempts, has_room
from cwbb.methods.landmarks.terrain import Terrain
from cwbb.methods.nets.landmarks import parameters
from cwbb.methods.nets.landmarks.gadgets import UNIT, Gadgets, terrain_size
from cwbb.model.evidence import Argument, ProofStep
from cwbb.model.graph import MAX_TOTAL_WEIGHT, Ints
from cwbb.model.nets import Nets
from cwbb.model.problem import HypergraphCutwidth


def _call_kernels() -> Iterator[None]:
    Gadgets(Nets.of_hyperedges(4, np.array([0, 4]), np.arange(4), [1])).terrain.network()
    yield


class NetLandmarkBound(LandmarkAttempts):
    problems = (HypergraphCutwidth,)
    kernels = *LandmarkAttempts.kernels, _call_kernels
    unit, tuning = UNIT, parameters.NET_TUNING

    def __init__(self, nets: Nets, seed: int) -> None:
        super().__init__(nets.size, seed)
        self._nets = nets

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        assert isinstance(setting.problem, HypergraphCutwidth)
        nets = setting.problem.nets
        is_light = nets.weight @ (2.0 * nets.heads + 1) <= MAX_TOTAL_WEIGHT  # and then so is the terrain
        fits = is_light and has_room(*terrain_size(nets), setting)
        return cls(nets, setting.seed + 6) if fits and setting.inner_engine else None

    def steps(self) -> Steps:
        slowness = 1 + len(self._terrain.graph.weight) / parameters.ARCS_IN_CACHE
        for step in super().steps():
            yield replace(step, work=int(slowness * step.work))

    @cached_property
    def _gadgets(self) -> Gadgets:
        return Gadgets(self._nets)

    @property
    def _terrain(self) -> Terrain:
        return self._gadgets.terrain

    def _guide(self) -> Ints:
        return self._gadgets.extended(self.task.incumbent)

    def _argument(self, refutation: ProofStep) -> Argument:
        return Argument(refutation | {"twins": self._gadgets.twins})
