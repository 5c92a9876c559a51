"""New orderings. Sweeps suit meshes, and contraction suits networks, which have no good coordinates."""

import math

import numpy as np

from cwbb.heuristics.directions import Course
from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.layout import pass_work
from cwbb.methods.nets.improve.multilevel import multilevel_ordering
from cwbb.methods.nets.improve.refinement import Job, Refinement
from cwbb.methods.nets.improve.sweep import guided_sweep, sweep_work
from cwbb.model.graph import Floats
from cwbb.model.widths import positions


class Starts:
    def __init__(self, refinement: Refinement, coordinates: Floats, rng: np.random.Generator) -> None:
        self._refinement, self._coordinates, self._rng = refinement, coordinates, rng
        self._least_scores, self._count = [math.inf, math.inf], 0  # of the swept and of the contracted

    def refined(self) -> Job:
        """The kind of start that has done best comes most often."""
        refinement, scores = self._refinement, self._least_scores
        is_rival = self._rng.random() < parameters.RIVAL_STARTS
        kind = self._count if self._count < len(scores) else int((scores[1] < scores[0]) != is_rival)
        if kind and len(refinement.nets.pin) <= parameters.MOST_COPIED_PINS:
            start = yield from multilevel_ordering(refinement.nets, refinement.affinity, self._rng)
        else:
            start = yield from self._swept()
        order = yield from refinement.rough(start)
        scores[kind], self._count = min(scores[kind], refinement.score(order)), self._count + 1
        return order

    def _swept(self) -> Job:
        """The best of new courses, and of ones near the best so far, in turn."""
        refinement, rng, dimensions = self._refinement, self._rng, self._coordinates.shape[1]
        nets, least = refinement.nets, math.inf
        course = Course.drawn(dimensions, rng) if self._count else Course.along_first(dimensions)
        for turn in range(min(1 + nets.size // parameters.VERTICES_PER_SWEEP, parameters.MOST_SWEEPS)):
            guide = positions(np.argsort(self._coordinates @ course.mixture))
            order = guided_sweep(nets, guide * (refinement.annealing.unit / nets.size**course.freedom))
            if (score := refinement.score(order)) <= least:
                best_course, best, least = course, order, score
            yield sweep_work(nets) + 3 * pass_work(nets)
            course = Course.drawn(dimensions, rng) if turn % 2 else best_course.nudged(rng)
        return (yield from refinement.beams(best, parameters.FIRST_EFFORT))
