"""Masses from orderings: those that are narrow on the minorant are made wider, and annealing answers."""

from collections import deque
from collections.abc import Generator

import numpy as np

from cwbb.heuristics import parameters as heuristics_parameters
from cwbb.heuristics.annealing import Annealing
from cwbb.methods.nets.minorant import parameters
from cwbb.methods.nets.minorant.cliques import Minorant
from cwbb.methods.nets.minorant.masses import Masses
from cwbb.model.graph import Floats, Ints
from cwbb.model.nets import Nets
from cwbb.model.widths import cut_profile, positions
from cwbb.runtime.work import CALL_WORK, MILLISECOND


class Game:
    def __init__(self, nets: Nets, rng: np.random.Generator) -> None:
        self._nets, self._rng = nets, rng
        self._pool = deque[Ints](maxlen=parameters.GAME_ORDERINGS)

    def play(self, masses: Masses, ordering: Ints) -> Generator[int, None, Minorant]:
        """Shift the masses against this ordering, and against those of earlier games."""
        self._pool.append(ordering)
        for rate in np.linspace(parameters.GAME_RATE, 0, parameters.GAME_ROUNDS, endpoint=False):
            minorant = Minorant.of(self._nets, masses.whole())
            yield minorant.work
            answer = yield from self._answer(minorant)
            widths, lengths = yield from self._lengths(minorant, [*self._pool, answer], masses.ends)
            if widths[-1] < widths[:-1].min():
                self._pool.append(answer)
            masses.shift(lengths, rate)
            yield masses.work
        return Minorant.of(self._nets, masses.whole())

    def _answer(self, minorant: Minorant) -> Generator[int, None, Ints]:
        start = minorant.reduce(self._pool[self._rng.integers(len(self._pool))])
        heat = self._rng.choice(heuristics_parameters.ANNEALING_HEAT)
        run = Annealing(minorant.graph, start, self._rng, parameters.GAME_SWEEPS, heat)
        while not run.finished:
            yield CALL_WORK + run.advance(5 * MILLISECOND)
        return minorant.restore(run.best_order)

    @staticmethod
    def _lengths(
        minorant: Minorant, orderings: list[Ints], ends: Ints
    ) -> Generator[int, None, tuple[Floats, Floats]]:
        """The widths, and how often the peaks of the narrowest orderings divide each pair."""
        work, profiles = 2 * CALL_WORK + 15 * len(minorant.graph.weight), []
        for ordering in orderings:
            profiles.append(cut_profile(minorant.graph, minorant.reduce(ordering)))
            yield work + 100 * len(ordering)
        widths, lengths = np.max(profiles, axis=1) + 1.0, np.zeros(ends.shape[1])
        for ordering, profile, width in zip(orderings, profiles, widths, strict=True):
            peaks = np.cumsum(np.exp((profile / width - 1) / parameters.PEAK_SOFTNESS))
            place = np.zeros(len(ordering))
            place[minorant.vertices] = peaks[positions(minorant.reduce(ordering))] / peaks[-1]
            narrowness = np.exp((1 - width / widths.min()) / parameters.PEAK_SOFTNESS)
            lengths += narrowness * np.abs(place[ends[0]] - place[ends[1]])
            yield work + 100 * len(ordering)
        return widths, lengths
