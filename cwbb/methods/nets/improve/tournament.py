"""A knockout among orderings from many starts, in which each winner is refined for longer."""

import itertools
from collections.abc import Callable, Generator

from cwbb.methods.nets.improve import parameters
from cwbb.methods.nets.improve.refinement import Job, Refinement
from cwbb.methods.nets.improve.starts import Starts
from cwbb.model.graph import Ints


class Tournament:
    def __init__(self, starts: Starts, refinement: Refinement) -> None:
        self._starts, self._refinement = starts, refinement

    def rounds(self, incumbent: Callable[[], Ints]) -> Generator[int, None, None]:
        """Yields its work for ever. The incumbent, whoever found it, may take the lead at each round."""
        leader = yield from self._starts.refined()
        for depth in itertools.count():
            leader = min(leader, incumbent(), key=self._refinement.score)
            leader = yield from self._match(leader, min(depth, parameters.DEEPEST_MATCH))

    def _match(self, best: Ints, depth: int) -> Job:
        """Against rivals that have each won so many matches."""
        for _ in range(parameters.RIVALS - 1):
            rival = yield from self._starts.refined()
            for earlier in range(depth):
                rival = yield from self._match(rival, earlier)
            best = min(best, rival, key=self._refinement.score)
        return (yield from self._refinement.fine(best, parameters.WINNERS_EFFORT * parameters.RIVALS**depth))
