"""The cut SDP: a lower bound on any cut that halves the terminals and agrees with some fixed vertices.

With z = +1 on the left and -1 on the right, the cut is `z' L z / 4` for the Laplacian L. Row 0 stands for the
constant 1 and so for all fixed vertices; the other rows are the free vertices in rising order.

Compare the relaxation of maximum bisection by Frieze and Jerrum, Algorithmica 18 (1997).
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from cwbb.jit import kernel
from cwbb.model.graph import Adjacency, Floats, Ints, Mask
from cwbb.runtime.warmup import PATH
from cwbb.runtime.work import CALL_WORK
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.branching import Advice
from cwbb.sdp.low_rank.certificate import CutCertificate
from cwbb.sdp.low_rank.factored import iteration_work
from cwbb.sdp.low_rank.hypermetric import Pool, subtract_cut
from cwbb.sdp.low_rank.relaxation import RELAXATION_KERNELS, Relaxation
from cwbb.sdp.low_rank.solution import Solution
from cwbb.sdp.low_rank.tiles import TILE
from cwbb.sdp.safe_bound import Dual


@dataclass(frozen=True)
class WarmStart:
    free: Ints
    solution: Solution
    scale: float
    estimate: float

    @property
    def nbytes(self) -> int:
        return self.solution.nbytes


class CutSdp:
    """The cutting-plane loop of one node. `sign` is +1 on the left, -1 on the right and 0 where free."""

    def __init__(
        self, graph: Adjacency, terminal: Mask, sign: Ints, parent: WarmStart | None, count: int | None = None
    ) -> None:
        """The left side takes `count` of the terminals; by default `upper_half`."""
        self._sign, self._free = sign, (sign == 0).nonzero()[0]
        self._order = order = len(self._free) + 1
        self._matrix, self._balance = np.empty((order, order)), np.empty(order)
        self._scale = parent.scale if parent else _scale(graph)
        rows = np.empty(len(sign), np.int64)
        self._trace = _merge_fixed(graph, terminal, sign, rows, self._matrix, self._balance)
        self._balance[0] -= 2 * (upper_half(terminal) if count is None else count)
        start = parent.solution if parent else Solution.random(order, _rank(order, graph))
        fixed_to = sign[parent.free if parent else self._free]
        self._relaxation = Relaxation(self._matrix, self._balance, self._scale, start, fixed_to)
        self._advice: Advice | None = None  # on the last round
        self._is_settled = True  # which multipliers of the diagonal last certified
        self.is_cold = parent is None
        self._least_rounds = parameters.LEAST_ROOT_ROUNDS if self.is_cold else parameters.LEAST_ROUNDS
        self.estimates = [0.0 if parent is None else parent.estimate]  # before each round; they are no bounds
        self.certified = 0.0
        self.certificate: CutCertificate | None = None  # of `certified`
        self._grain = math.ldexp(1, math.frexp(self._scale)[1] - 1 - parameters.MULTIPLIER_BITS)

    @property
    def bound(self) -> int:
        return math.ceil(self.certified)

    @property
    def nbytes(self) -> int:
        return self._matrix.nbytes + self._relaxation.nbytes

    def run_round(self) -> int:
        """Returns the work."""
        work, self._advice = self._relaxation.run_round(), None
        self.estimates.append(self._estimate(settled=False))
        return work

    def _estimate(self, *, settled: bool) -> float:
        return self._trace + self._scale * self._relaxation.value(settled=settled)

    def _settle(self) -> int:
        work = self._relaxation.settle()
        self.estimates[-1] = self._estimate(settled=True)
        return work

    def _settle_fairly(self) -> int:
        """Unequal degrees need many sweeps. They may add a small part to the work of the rounds."""
        work = 0 if self._relaxation.is_settled else self._settle()
        for _ in range(min(len(self.estimates) - 1, parameters.MOST_FURTHER_SETTLINGS)):
            if self._looks_above(self._estimate(settled=True) * (1 - parameters.FAIR_LOSS), settled=True):
                break
            work += self._settle() + self._guess_work()
        return work

    def _looks_above(self, value: float, *, settled: bool) -> bool:
        loss = (self._estimate(settled=settled) - value) / self._scale
        return self._relaxation.looks_feasible(loss, settled=settled)

    def certify_above(self, value: float) -> int:
        """After a round, raise `certified` just past `value` if the multipliers allow. Returns the work."""
        work, excess = 0, parameters.LEAST_EXCESS * self._scale
        is_early = len(self.estimates) <= self._least_rounds
        if is_early and self.estimates[-1] < value + parameters.EARLY_EXCESS * self._scale:
            return 0
        for attempt in range(1, parameters.MOST_SETTLINGS + 1):
            work += self._settle() + self._guess_work()
            if (room := self.estimates[-1] - value) <= excess / attempt**2:
                break
            if self._looks_above(value + room / 32, settled=True):
                return work + self._certify([value + room / 64], settled=True)
        room = self._estimate(settled=False) - value
        if room > excess and self._looks_above(value + room / 32, settled=False):
            work += self._certify([value + room / 64], settled=False)
        return work

    def certify_closely(self, known: float) -> int:
        """After a round, raise `certified` to near the estimate, if it passes `known`. Returns the work."""
        work = self._settle_fairly()
        likely: dict[bool, list[float]] = {True: [], False: []}
        for settled in likely:
            estimate, least = self._estimate(settled=settled), max(known, self.certified, *likely[True][:1])
            values = [
                value for loss in parameters.CERTIFIED_LOSSES if (value := estimate * (1 - loss)) > least
            ]
            is_likely = partial(self._looks_above, settled=settled)
            if values and is_likely(values[-1]):
                likely[settled] = values[bisect_left(values, True, hi=len(values) - 1, key=is_likely) :]
                work += len(values).bit_length() * self._guess_work()
        # The unsettled values are the higher ones, but a guess can be wrong about all of them.
        work += self._certify(likely[False], settled=False)
        rest = [value for value in likely[True] if value > self.certified]
        return work + 2 * self._guess_work() + self._certify(rest, settled=True)

    def _certify(self, values: list[float], *, settled: bool) -> int:
        if not values:
            return 0
        self._is_settled, tries = settled, 0
        dual, grains = self._dual(self._matrix)
        for value in values:
            tries += 1
            if (bound := dual.bound_near(value)) > self.certified:
                self.certified, self.certificate = bound, self._certificate(dual, grains)
                break
        return self._dual_work(tries)

    def settled(self, target: int) -> tuple[Ints, CutCertificate | None, int]:
        """Free vertices that are on the side of their leaning in every cut within `target`; why; the work.

        Take a toll off the cost for each of them that is on the other side. If a bound on the reduced cost
        is within one toll of passing `target`, then no cut within `target` has such a vertex.
        """
        leaning, sure = self._advised().leaning[1:], self._advised().sure
        if sure < parameters.FEWEST_SETTLED:
            return self._free[:0], None, 0
        rows = np.argsort(-np.abs(leaning))[:sure]
        value, work = min(self.estimates[-1], target) * (1 - parameters.FIXING_LOSS), 0
        quarter = 0.26 * (target - value)  # of the toll: (1 - z)**2 is 4 on the other side
        while len(rows) >= parameters.FEWEST_SETTLED:
            reduced, pulls = self._matrix.copy(), quarter * np.sign(leaning[rows])
            reduced[0, 0] -= quarter * len(rows)
            reduced[rows + 1, rows + 1] -= quarter
            reduced[0, rows + 1] = reduced[rows + 1, 0] = reduced[0, rows + 1] + pulls
            work += self._dual_work(1)
            dual, grains = self._dual(reduced)
            if dual.bound_near(value) > target - 4 * quarter:
                return self._free[rows], self._certificate(dual, grains, 4 * quarter), work
            rows = rows[: len(rows) // 2]
        return rows[:0], None, work

    def _dual(self, cost: Floats) -> tuple[Dual, Ints]:
        """And the cuts' multipliers, in whole grains so that a proof can hold them exactly."""
        pool, diagonal = self._relaxation.pool, self._relaxation.diagonal(settled=self._is_settled)
        slack, grains = np.empty(cost.shape), np.empty(len(pool.size), np.int64)
        sums = _form_slack(cost, self._matrix, diagonal, pool, self._scale, self._grain, grains, slack)
        return Dual(slack, self._balance, *sums), grains

    def _certificate(self, dual: Dual, grains: Ints, toll: float = 0.0) -> CutCertificate:
        pool = self._relaxation.pool
        return CutCertificate(pool, self._grain, grains, dual.balance_multipliers, dual.diagonal, toll)

    def _guess_work(self) -> int:
        return CALL_WORK // 4 + self._order**2 + self._order**3 // 200

    def _dual_work(self, tries: int) -> int:
        return 2 * CALL_WORK + 10 * self._order**2 + tries * (5 * self._order**2 + self._order**3 // 100)

    def may_pass(self, target: int) -> bool:
        """Whether the trend says that more rounds could lift the bound above `target`."""
        rounds, estimate = len(self.estimates) - 1, self.estimates[-1]
        if rounds < self._least_rounds:
            return True
        trend = parameters.ROUNDS_OF_HOPE * (estimate - self.estimates[-2])
        hope = max(trend, parameters.FIRST_HOPE * parameters.FADING_HOPE ** (rounds - 1) * self._scale)
        doubt = parameters.GROWING_DOUBT * (rounds - self._least_rounds) * self._scale
        return rounds < parameters.MOST_ROUNDS and estimate + hope > target + doubt

    def lags_behind(self, estimate: float | None) -> bool:
        """Whether a cold start has yet to reach the estimate of its parent, whose solution was not kept."""
        has_rounds = self.is_cold and len(self.estimates) <= parameters.MOST_ROUNDS
        return has_rounds and estimate is not None and self.estimates[-1] < estimate

    def is_near(self, target: int) -> bool:
        """Whether little is left of its subtree."""
        return abs(target - self.estimates[-1]) < parameters.NEAR_GAP * self._scale

    def _advised(self) -> Advice:
        self._advice = self._advice or self._relaxation.advice()
        return self._advice

    def leaning(self) -> Floats:
        """The fractional sign of every vertex."""
        return self._of_vertices(self._advised().leaning)

    def random_projection(self, rng: np.random.Generator) -> Floats:
        """A place on the line for every vertex, close together for those that the solution keeps together."""
        columns = self._relaxation.columns
        return self._of_vertices(rng.standard_normal(len(columns)) @ columns)

    def _of_vertices(self, of_rows: Floats) -> Floats:
        places: Floats = self._sign * of_rows[0]
        places[self._free] = of_rows[1:]
        return places

    def branching_vertex(self) -> int:
        return int(self._free[self._advised().row - 1])

    def warm_start(self) -> WarmStart:
        return WarmStart(self._free, self._relaxation.solution(), self._scale, self.estimates[-1])


def upper_half(terminal: Mask) -> int:
    return (int(np.count_nonzero(terminal)) + 1) // 2


def round_work(free: int) -> int:
    """Typical, for planning."""
    rank = min(int(parameters.RANK_PER_ROOT_OF_ORDER * math.sqrt(free)), parameters.MODEST_RANK)
    iterations = (parameters.ITERATIONS_PER_ROUND + 4) * iteration_work(free, rank, 18 * free)
    return 3 * CALL_WORK + free * (1300 + 7 * free) + iterations


def _rank(order: int, graph: Adjacency) -> int:
    is_dense = len(graph.weight) >= parameters.SPARSE_DENSITY * graph.size**2
    is_full = is_dense and order <= parameters.LARGEST_FULL_RANK_ORDER
    most = parameters.MOST_RANK if is_full else parameters.MODEST_RANK
    rank = min(max(parameters.RANK_PER_ROOT_OF_ORDER * math.sqrt(order), parameters.LEAST_RANK), most)
    return TILE * round(rank / TILE)


@kernel
def _merge_fixed(graph: Adjacency, terminal: Mask, sign: Ints, row: Ints, matrix: Floats, a: Floats) -> float:
    """Returns the trace. The sums of quarters stay under 2**51, so they are exact.

    `a[0]` gets what it would be if the left side took no terminals.
    """
    free, a[0], trace = 0, 0, 0.0
    for vertex in range(len(sign)):
        free += sign[vertex] == 0
        row[vertex] = 0 if sign[vertex] else free
        a[0] += terminal[vertex] * (1 + sign[vertex])
        if not sign[vertex]:
            a[free] = terminal[vertex]
    for i in range(len(a)):
        for j in range(np.uint64(len(a))):
            matrix[i, j] = 0
    for tail in range(len(sign)):
        matrix[row[tail], row[tail]] += graph.degree[tail] / 4
        for edge in range(graph.start[tail], graph.start[tail + 1]):
            head = graph.neighbour[edge]
            matrix[row[tail], row[head]] -= (sign[tail] | 1) * (sign[head] | 1) * graph.weight[edge] / 4
    for i in range(len(a)):
        trace += matrix[i, i]
    return trace


@kernel
def _form_slack(
    cost: Floats,
    laplacian: Floats,
    diagonal: Floats,
    pool: Pool,
    scale: float,
    grain: float,
    grains: Ints,
    slack: Floats,
) -> tuple[float, float, int]:
    """Returns the objective, the magnitude and the terms, as `Dual` takes them.

    The multipliers come in units of `scale`. Overwrites `diagonal`.
    """
    objective, magnitude, terms = 0.0, 0.0, 2 * len(cost)
    for i in range(len(cost)):
        diagonal[i] *= scale
    for cut in range(len(pool.size)):
        rounded = pool.average[cut] * (scale / grain) + 0.5
        grains[cut] = min(rounded, 2.0**31) if rounded > 0 else 0.0
        for term in range(pool.size[cut]):
            diagonal[pool.terms[cut, term] >> 1] -= grains[cut] * grain
    for i in range(len(cost)):
        row_size = 0.0
        for j in range(len(cost)):
            slack[i, j] = cost[i, j]
            row_size += abs(cost[i, j]) + abs(laplacian[i, j])
        multiplier = laplacian[i, i] + diagonal[i]
        slack[i, i] -= multiplier
        objective, magnitude = objective + multiplier, magnitude + row_size + 2 * abs(multiplier)
    for cut in range(len(pool.size)):
        multiplier, square = grains[cut] * grain, int(pool.size[cut]) ** 2
        if multiplier > 0:
            subtract_cut(pool, cut, multiplier, slack)
            objective, magnitude = objective + multiplier, magnitude + multiplier * (square + 1)
            terms += square
    return objective, magnitude, terms


def _scale(graph: Adjacency) -> float:
    """The size of a typical multiplier. Adding one weight to all pairs moves every bisection alike."""
    weight, n = graph.weight.astype(np.float64), graph.size
    return math.sqrt(max(weight @ weight / n - weight.sum() ** 2 / n**3, 0)) / 2 or 1.0


def _call_kernels() -> Iterator[None]:
    sdp = CutSdp(PATH, np.ones(4, bool), np.array([1, 0, 0, 0]), None)
    yield
    sdp.run_round()
    yield
    sdp.certify_above(-1e9)
    yield
    sdp._certify([-1e9], settled=True)
    yield
    sdp.branching_vertex()


CUT_SDP_KERNELS = (*RELAXATION_KERNELS, _call_kernels)
