"""Masses from flows. The streams' lengths say what more weight on each edge would be worth."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import sparse

from cwbb.engine.roles import Task
from cwbb.engine.routine import Routine, Step
from cwbb.methods.flow.spread import parameters as spread_parameters
from cwbb.methods.flow.spread.attempt import Attempt
from cwbb.methods.flow.spread.certificate import tamed
from cwbb.methods.flow.spread.network import Network
from cwbb.methods.flow.spread.search import SpreadSearch, affordable_blocks
from cwbb.methods.nets.minorant import parameters
from cwbb.methods.nets.minorant.cliques import Minorant
from cwbb.methods.nets.minorant.masses import Masses
from cwbb.methods.nets.minorant.rounding import scaled, unscaled
from cwbb.model.graph import Floats, Ints
from cwbb.model.nets import Nets


@dataclass(frozen=True)
class Routed:
    """A minorant, and the bound that a flow has proved on its graph."""

    minorant: Minorant
    bound: int

    @property
    def worth(self) -> Fraction:
        return self.bound / self.minorant.scale


def shift_by_flows(
    nets: Nets, masses: Masses, memory: int, rng: np.random.Generator, task: Callable[[], Task]
) -> Generator[Step, None, Routed]:
    """Route and shift in turn while the bound rises. Returns the best flow."""
    attempt, records = None, list[Routed]()
    while not _has_stalled(records):
        minorant = Minorant.of(nets, masses.whole())
        yield Step(minorant.work)
        if not (blocks := affordable_blocks(minorant.graph, memory)):
            return records[-1] if records else Routed(minorant, 0)
        stage, round_ = len(records) // parameters.ROUNDS_A_STAGE, _Round(minorant, blocks, rng, task)
        attempt = yield from round_.start(attempt)
        routed = yield from round_.route(attempt, stage)
        records.append(max([*records[-1:], routed], key=lambda flow: flow.worth))
        rate = parameters.FLOW_RATE * parameters.FLOW_RATE_DECAY**stage
        masses.shift(attempt.lengths(minorant, masses.ends), rate)
        yield Step(3 * masses.work)
    return records[-1]


def _has_stalled(records: list[Routed]) -> bool:
    if len(records) < parameters.LEAST_ROUNDS:
        return False
    return records[-1].worth <= (1 + parameters.LEAST_RISE) * records[-1 - parameters.ROUNDS_WATCHED].worth


class _MovingAttempt(Attempt):
    """Its flows and its demand carry over to other weights on the same edges."""

    def move_to(self, network: Network) -> bool:
        old = self._network
        is_same = np.array_equal(old.tail, network.tail) and np.array_equal(old.head, network.head)
        if is_same:
            self._network = self.streams.network = network
        return is_same

    def lengths(self, minorant: Minorant, ends: Ints) -> Floats:
        """Between these vertices of the hypergraph; 0 where there is no edge."""
        network, size = self._network, len(minorant.vertices) + len(minorant.others)
        vertex = minorant.vertices[np.argsort(network.place)]
        entries = tamed(self.streams.lengths), (vertex[network.tail], vertex[network.head])
        one_way = sparse.csr_array(entries, shape=(size, size))
        return np.asarray((one_way + one_way.T)[ends[0], ends[1]])


class _Round(SpreadSearch):
    """One round of the streams on one minorant, with its certificate."""

    def __init__(
        self, minorant: Minorant, blocks: int, rng: np.random.Generator, task: Callable[[], Task]
    ) -> None:
        outer, self._minorant = task(), minorant
        own = replace(
            outer,
            target=scaled(outer.target, minorant.scale),
            incumbent=minorant.reduce(outer.incumbent),
            lower_bound=scaled(outer.lower_bound, minorant.scale),
            scribe=minorant.scribe(outer.scribe),
        )
        super().__init__(minorant.graph, blocks, rng, lambda: own)

    def start(self, earlier: _MovingAttempt | None) -> Generator[Step, None, _MovingAttempt]:
        graph = self._graph
        self._network = yield from Routine.counted(Network.of(graph, self._task().target + 1, self._rng))
        if earlier and earlier.move_to(self._network):
            return earlier
        demand = self._attempt(np.ones(graph.size), spread_parameters.FIRST_DEGREE_POWER).demand
        return _MovingAttempt(self._network, demand, self._rng)

    def route(self, attempt: Attempt, stage: int) -> Generator[Step, None, Routed]:
        self._first_stage += stage - len(attempt.bounds)
        for step in self._round(attempt):
            yield Step(step.work, unscaled(step.bound, self._minorant.scale))
        return Routed(self._minorant, attempt.bounds[-1])
