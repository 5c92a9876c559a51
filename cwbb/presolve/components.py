"""An ordering of a graph with its connected components side by side. Its width is that of the widest."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csgraph

from cwbb.model.graph import Ints
from cwbb.model.problem import Problem
from cwbb.model.widths import positions
from cwbb.presolve.start import cuthill_mckee


class Components:
    def __init__(self, problem: Problem, order: Ints | None = None) -> None:
        """Each component starts in the narrower of its given order and its Cuthill-McKee order."""
        self._problem, graph = problem, problem.graph
        count, component = csgraph.connected_components(graph.matrix(), directed=False)
        self._component = component
        sizes = np.bincount(component, minlength=count)
        ends = np.concatenate(([0], np.cumsum(sizes)))
        self._spans = [slice(*span) for span in pairwise(ends.tolist())]
        given, banded = (
            start[np.argsort(component[start], kind="stable")]
            for start in (np.arange(graph.size) if order is None else order, cuthill_mckee(graph))
        )
        given_widths, banded_widths = (
            np.maximum.reduceat(problem.profile(start), ends[:-1]) for start in (given, banded)
        )
        self.ordering: Ints = np.where(np.repeat(given_widths <= banded_widths, sizes), given, banded)
        self.first_widths: list[int] = np.minimum(given_widths, banded_widths).tolist()
        self._first_ordering, self._first_position = self.ordering.copy(), positions(self.ordering)

    def subproblem(self, index: int) -> Problem:
        """The component, with its vertices numbered in their first order."""
        return self._problem.part(self.vertices(index))

    def vertices(self, index: int) -> Ints:
        """Those of `subproblem`, in its numbering."""
        return self._first_ordering[self._spans[index]]

    def index_of(self, vertex: int) -> int:
        return int(self._component[vertex])

    def renumber(self, vertices: Ints) -> int | None:
        """If these vertices make up a component, number it in their order and return its index."""
        index = self.index_of(vertices[0])
        if not np.array_equal(np.sort(vertices), np.sort(self.vertices(index))):
            return None
        span = self._spans[index]
        self._first_ordering[span], self._first_position[vertices] = (
            vertices,
            np.arange(span.start, span.stop),
        )
        return index

    def order_of(self, index: int) -> Ints:
        """The component's present order, in the numbering of `subproblem`."""
        span = self._spans[index]
        return self._first_position[self.ordering[span]] - span.start

    def reorder(self, index: int, ordering: Ints) -> None:
        span = self._spans[index]
        self.ordering[span] = self._first_ordering[span][ordering]
