"""Settling one width of a graph on a minor that is made for it."""

from collections.abc import Generator
from typing import TypeVar

from cwbb.methods.nets.minors import parameters
from cwbb.methods.nets.minors.obstruction import Obstruction
from cwbb.methods.nets.prefix.walk import NetWalk, NetWalker
from cwbb.model.evidence import ProofStep
from cwbb.model.graph import Adjacency
from cwbb.model.problem import Pathwidth
from cwbb.runtime.work import CALL_WORK

Value = TypeVar("Value")


class Attempt:
    """Shrinks the minor, and now and then has the exact search try it. Only that search refutes the width."""

    def __init__(self, hunt: Obstruction, width: int, memory: int) -> None:
        hunt.aim_at(width)
        self._hunt, self._memory = hunt, memory
        self._shrinking = 0  # the work spent on it

    def run(self) -> Generator[int, None, tuple[ProofStep, ProofStep] | None]:
        """The steps of the refutation, or None if the hunt's positions order its host within the width."""
        hunt = self._hunt
        if (yield from hunt.fits(hunt.pairs)) and (yield from self._metered(hunt.uncontract())) is None:
            return None
        while True:
            if steps := (yield from self._shrink_and_search()):
                return steps
            hunt.effort *= parameters.EFFORT_GROWTH
            if (undone := (yield from self._metered(hunt.uncontract()))) is None:
                return None
            yield from self._metered(hunt.contract(undone))

    def _shrink_and_search(self) -> Generator[int, None, tuple[ProofStep, ProofStep] | None]:
        """None if the minor turns out to have an ordering."""
        hunt, searched, patience = self._hunt, None, parameters.FIRST_PATIENCE
        while True:
            is_least = yield from self._shrink()
            patience = max(patience * (1 + is_least), int(parameters.REFUTING_PART * self._shrinking))
            if (yield from hunt.fits(hunt.pairs, int(parameters.DOUBTING_PART * patience))):
                return None
            if searched is not hunt.pairs:
                searched, minor, walk = hunt.pairs, hunt.minor(), NetWalk()
                walker = NetWalker(Pathwidth(Adjacency.from_matrix(minor.graph.matrix())), self._memory)
                yield 20 * CALL_WORK + 100 * len(minor.graph.neighbour)
            left = patience
            while left > 0:
                stride = walker.advance(walk, hunt.width, parameters.SLICE)
                yield stride.work
                if stride.ordering is not None:
                    hunt.position = minor.lifted(stride.ordering, hunt.position)
                    return None
                if stride.rest is None:
                    return minor.step(), walker.step()
                walk, left = stride.rest, left - stride.work

    def _shrink(self) -> Generator[int, None, bool]:
        """Returns whether no edge is left to try."""
        enough = parameters.SHRINKING_GROWTH * self._shrinking
        while self._shrinking <= enough:
            candidates = yield from self._metered(self._hunt.candidates())
            if not len(candidates):
                return True
            yield from self._metered(self._hunt.contract(candidates))
        return False

    def _metered(self, job: Generator[int, None, Value]) -> Generator[int, None, Value]:
        try:
            while True:
                work = next(job)
                self._shrinking += work
                yield work
        except StopIteration as finish:
            return finish.value
