"""Moving the terminals until every narrow ordering halves them at one of its wide gaps.

Masses on the vertices answer the pool's orderings, and new orderings answer the heaviest vertices.
"""

from collections.abc import Generator

import numpy as np

from cwbb.heuristics.directions import sweep_along
from cwbb.heuristics.sweep import sweep_work
from cwbb.methods.terminals import parameters
from cwbb.methods.terminals.pool import OrderingPool, leading_sets, middle_cut
from cwbb.model.graph import Adjacency, Floats, Mask
from cwbb.model.widths import positions


class TerminalGame:
    def __init__(
        self, graph: Adjacency, pool: OrderingPool, coordinates: Floats, rng: np.random.Generator
    ) -> None:
        self._graph, self._pool, self._coordinates, self._rng = graph, pool, coordinates, rng
        self._masses = np.full(graph.size, 1 / graph.size)

    def play(self, bound: float, width: int) -> Generator[int, None, Mask]:
        """Returns the most promising of the sets that were challenged."""
        pool, challenged, n = self._pool, [], self._graph.size
        for _ in range(parameters.GAME_ROUNDS):
            level = width - (1 - parameters.AMBITION) * self._rng.random() * (width - bound)
            for _ in range(parameters.MASS_STEPS):
                self._masses = pool.shifted(self._masses, level)
                yield 6 * pool.work
            sets = leading_sets(self._masses, least=n // parameters.MOST_MASS)
            challenged.append(max(sets, key=pool.promise))
            yield 2 * len(sets) * pool.work
            yield from self._challenge(challenged[-1])
        return max(challenged, key=pool.promise)

    def _challenge(self, terminal: Mask) -> Generator[int, None, None]:
        """Tilt the orderings with the narrowest bisections, and keep those that get narrower."""
        graph, rng, matrix = self._graph, self._rng, self._graph.matrix()
        leaders, improved = self._pool.narrowest(terminal, parameters.CHALLENGERS), set()
        for index in rng.integers(len(leaders), size=parameters.CHALLENGES):
            cut, ordering = leaders[index]
            place = positions(ordering) / graph.size
            tilt = self._coordinates @ rng.normal(size=self._coordinates.shape[1])
            if rng.random() < 0.5:
                tilt = positions(self._pool.any_ordering(rng)) * rng.choice([-1.0, 1.0])
            guide = place + matrix @ place / graph.degree
            guide += 2 * parameters.MOST_TILT * rng.random() ** 2 * tilt / (tilt.std() + 1e-30)
            ordering = sweep_along(graph, guide * rng.choice([-1, 1]), rng.random())
            if (new_cut := middle_cut(graph, ordering, terminal)) < cut:
                leaders[index] = new_cut, ordering
                improved.add(index)
            yield sweep_work(graph)
        for index in sorted(improved):
            self._pool.add(leaders[index][1])
