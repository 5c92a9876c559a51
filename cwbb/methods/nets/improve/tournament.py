"""A knockout among orderings from many starts, in which each winner is refined for longer.

Refining settles the details fast, and seldom changes the course that an ordering takes. So most of the work
goes into trying courses, and little into each until it has beaten some others.
"""

import itertools
from collections.abc import Callable, Generator

import numpy as np

from cwbb.heuristics.directions import Course
from cwbb.heuristics.spectral import spectral_coordinates
from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.refinement import Job, Refinement
from cwbb.model.graph import Floats, Ints


class Tournament:
    _coordinates: Floats

    def __init__(self, refinement: Refinement, rng: np.random.Generator) -> None:
        self._refinement, self._rng = refinement, rng

    def rounds(self, incumbent: Callable[[], Ints]) -> Generator[int, None, None]:
        """Yields its work for ever. The incumbent, whoever found it, may take the lead at each round."""
        score = self._refinement.score
        self._coordinates = yield from spectral_coordinates(self._refinement.affinity, self._rng)
        start = min(np.argsort(self._coordinates[:, 0]), incumbent(), key=score)
        leader = yield from self._refinement.rough(start)
        for depth in itertools.count():
            leader = min(leader, incumbent(), key=score)
            leader = yield from self._match(leader, min(depth, parameters.DEEPEST_MATCH))

    def _champion(self, depth: int) -> Job:
        """The winner of so many rounds."""
        course = Course.drawn(self._coordinates.shape[1], self._rng)
        best = yield from self._refinement.rough(np.argsort(self._coordinates @ course.mixture))
        for round_ in range(depth):
            best = yield from self._match(best, round_)
        return best

    def _match(self, best: Ints, depth: int) -> Job:
        for _ in range(parameters.RIVALS - 1):
            best = min(best, (yield from self._champion(depth)), key=self._refinement.score)
        return (yield from self._refinement.fine(best, parameters.RIVALS**depth))
