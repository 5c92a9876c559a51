"""The pathwidth of a tree, without a search."""

from collections.abc import Generator
from typing import Self, TypeVar

import numpy as np
from scipy.sparse import csgraph

from cwbb.engine.roles import Bound
from cwbb.engine.routine import Routine, Step, Steps
from cwbb.engine.setting import Setting
from cwbb.methods.nets.trees import parameters
from cwbb.methods.nets.trees.levels import NestedPaths
from cwbb.model.evidence import Argument
from cwbb.model.graph import Adjacency
from cwbb.model.problem import Pathwidth
from cwbb.runtime.work import CALL_WORK

Value = TypeVar("Value")


class TreePathwidth(Routine, Bound):
    """For a graph with a few more edges, it gives the bound and the ordering of a spanning tree."""

    problems = (Pathwidth,)
    goes_first = True

    def __init__(self, graph: Adjacency) -> None:
        self._graph = graph

    @classmethod
    def joining(cls, setting: Setting) -> Self | None:
        graph = setting.graph  # is connected
        spare = len(graph.weight) // 2 - (graph.size - 1)
        return cls(graph) if graph.size > 1 and spare <= parameters.SPARE_EDGES * graph.size else None

    def steps(self) -> Steps:
        vertices, parent = csgraph.breadth_first_order(self._graph.matrix(), 0)
        number = np.empty(len(vertices), np.int64)
        number[vertices] = np.arange(len(vertices))
        paths = NestedPaths([-1, *number[parent[vertices[1:]]].tolist()])
        yield Step(4 * CALL_WORK + 100 * len(vertices))
        yield from _sliced(paths.assign_levels())
        ordering = yield from _sliced(paths.ordering())
        if scribe := self.task.scribe:
            node = yield from _sliced(paths.nodes())
            scribe.claim(paths.width, Argument({"step": "branches", "node": node[number]}))
        yield Step(CALL_WORK, paths.width, vertices[ordering].astype(np.int64))


def _sliced(job: Generator[int, None, Value]) -> Generator[Step, None, Value]:
    """A step for each vertex would cost as much as the job."""
    work = 0
    try:
        while True:
            work += next(job)
            if work >= parameters.SLICE:
                yield Step(work)
                work = 0
    except StopIteration as finish:
        yield Step(work)
        return finish.value
