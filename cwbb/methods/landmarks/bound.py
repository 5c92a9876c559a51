"""The landmarks' bound on a graph."""

from functools import cached_property
from typing import Self

import numpy as np

from cwbb.engine.setting import Setting
from cwbb.methods.landmarks import parameters
from cwbb.methods.landmarks.attempts import LandmarkAttempts, has_room
from cwbb.methods.landmarks.terrain import Terrain
from cwbb.model.graph import Adjacency


class LandmarkBound(LandmarkAttempts):
    def __init__(self, graph: Adjacency, seed: int) -> None:
        super().__init__(graph.size, seed)
        self._graph = graph

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        graph, arcs = setting.graph, len(setting.graph.weight)
        fits = arcs <= parameters.DENSEST * graph.size**2 and has_room(graph.size, arcs, setting)
        return cls(graph, setting.seed + 6) if fits and setting.inner_engine else None

    @cached_property
    def _terrain(self) -> Terrain:
        return Terrain.of(self._graph)

    def _reach(self) -> int:
        heaviest = np.sort(self._graph.degree)[::-1][: parameters.MOST_LANDMARKS_TO_A_CUT]
        return int(heaviest[: self._graph.size // parameters.LEAST_VERTICES_TO_A_LANDMARK].sum())
