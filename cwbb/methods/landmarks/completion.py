"""From an order of the landmarks to an ordering of the graph, or to the vertices that stand in its way.

The least left sides of the minimum cuts are nested. So they cut the graph into *pieces*, each with one
landmark as its *pivot*, which can be ordered apart. The piece with the widest gap is swept, and if that is
not enough, its most awkward vertex becomes a pivot too and splits it in two. By submodularity the minimum
cuts within a piece are those of the whole graph.
"""

from bisect import bisect_right
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from cwbb.heuristics.sweep import guided_sweep, sweep_work
from cwbb.methods.landmarks import parameters
from cwbb.methods.landmarks.flows import LEFT, RIGHT, SCALE, Network
from cwbb.methods.landmarks.terrain import Terrain
from cwbb.model.graph import Floats, Ints
from cwbb.model.widths import positions
from cwbb.runtime.work import CALL_WORK


@dataclass(frozen=True)
class Obstacle:
    """The pivots are in an order whose cut after so many of them is too wide; or else one's passage is."""

    pivots: Ints
    count: int
    passing: int | None = None


@dataclass(frozen=True)
class _Piece:
    pivot: int
    start: int
    is_swept: bool = False


class Completion:
    def __init__(self, terrain: Terrain, tuning: parameters.Tuning, rng: np.random.Generator) -> None:
        graph = terrain.graph
        self._terrain, self._graph, self._tuning, self._rng = terrain, graph, tuning, rng
        self._network, self._empty = terrain.network()
        self._typical_edge = float(graph.weight.mean())
        self._rises: Floats = graph.degree.astype(np.float64)  # what each vertex added when it was last tried

    def run(self, landmarks: Ints, guide: Ints, width: int) -> Generator[int, None, Ints | Obstacle]:
        """The landmarks' order is within the width. Each piece starts in the order of `guide`."""
        graph = self._graph
        ordering, pieces = yield from self._pieces(landmarks, guide)
        while (cuts := self._terrain.profile(ordering)).max() > width:
            index = bisect_right(pieces, int(cuts.argmax()), key=lambda piece: piece.start) - 1
            piece, end = pieces[index], pieces[index + 1].start if index + 1 < len(pieces) else graph.size
            # The vertices before the piece become the first one, and those after it the last.
            number = (positions(ordering) - piece.start + 1).clip(0, end - piece.start + 1)
            inner, members = self._terrain.merged(number, end - piece.start + 2), ordering[piece.start : end]
            yield 6 * CALL_WORK + 25 * len(graph.weight)
            if not piece.is_swept:
                members[:] = members[(yield from self._swept(inner, width)) - 1]
                pieces[index] = _Piece(piece.pivot, piece.start, is_swept=True)
                continue
            network, empty = inner.network()
            flow, pair = yield from self._new_pivot(network, empty, members, int(number[piece.pivot]))
            first, second = members[np.array(pair) - 1].tolist()
            goes_left = network.left_side(flow)[1:-1]
            members[:] = members[np.argsort(~goes_left, kind="stable")]
            pieces[index : index + 1] = (
                _Piece(first, piece.start),
                _Piece(second, piece.start + goes_left.sum()),
            )
            pivots = np.array([piece.pivot for piece in pieces])
            if flow[-1] > SCALE * width:
                return Obstacle(pivots, index + 1)
            for vertex, passing in zip(pair, (first, second), strict=True):
                if network.passage_cost(flow, vertex) > width:
                    return Obstacle(pivots, index + 1, passing)
            yield 4 * CALL_WORK + network.spent()
        return ordering

    def needed(self, obstacle: Obstacle, pivots: Ints, width: int) -> Generator[int, None, Ints]:
        """Those of its pivots that the obstacle cannot do without, when they are dropped in this order."""
        network, passing, needed = self._network, obstacle.passing, []
        flow = self._empty
        for place, vertex in enumerate(obstacle.pivots.tolist()):
            flow = network.with_side(flow, vertex, LEFT if place < obstacle.count else RIGHT)
            yield CALL_WORK // 2 + network.spent()
        for vertex in pivots.tolist():
            freed = network.with_side(flow, vertex, 0)
            cost = freed[-1] // SCALE if passing is None else network.passage_cost(freed, passing)
            if vertex == passing or cost <= width:
                needed.append(vertex)
            else:
                flow = freed
            yield CALL_WORK // 2 + network.spent()
        return np.array(needed)

    def _pieces(self, landmarks: Ints, guide: Ints) -> Generator[int, None, tuple[Ints, list[_Piece]]]:
        network, later = self._network, np.zeros(self._graph.size, np.int64)
        flow = self._empty
        for vertex in landmarks.tolist():
            flow = network.with_side(flow, vertex, RIGHT)
        for vertex in landmarks[:-1].tolist():
            flow = network.with_side(flow, vertex, LEFT)
            later += ~network.left_side(flow)
            yield 2 * CALL_WORK + network.spent()
        starts = np.searchsorted(np.sort(later), np.arange(len(landmarks))).tolist()
        return guide[np.argsort(later[guide], kind="stable")], list(map(_Piece, landmarks.tolist(), starts))

    def _swept(self, terrain: Terrain, width: int) -> Generator[int, None, Ints]:
        """The narrowest of the present order of the inner vertices and sweeps from either end."""
        inner = terrain.graph
        best = np.arange(inner.size)
        least = terrain.profile(best).max()
        for way in 1, -1:
            if least > width:
                ends = np.array([0, inner.size - 1])[::way]
                degree = inner.degree - way * terrain.toll
                delay = np.linspace(0, way * self._slope(inner.size), inner.size)
                delay[1:-1][terrain.toll[1:-1] != 0] = 2**60  # these wait until they are free
                degree[ends] = 0, 2**61  # one end is free from the start, and the other never
                swept = guided_sweep(inner._replace(degree=degree), delay)[::way]
                ordering = np.concatenate(
                    ([0], swept[(swept > 0) & (swept < inner.size - 1)], [inner.size - 1])
                )
                if (swept_width := terrain.profile(ordering).max()) < least:
                    best, least = ordering, swept_width
                yield 2 * CALL_WORK + sweep_work(inner)
        return best[1:-1]

    def _slope(self, size: int) -> float:
        """The delay of the last vertex: from breaking ties to following the present order loosely."""
        return self._typical_edge * size ** self._rng.uniform(-0.5, 0.5)

    def _new_pivot(
        self, network: Network, empty: Ints, members: Ints, pivot: int
    ) -> Generator[int, None, tuple[Ints, tuple[int, ...]]]:
        """The flow between the old pivot and the new one, and the two in their order."""
        last = len(members) + 1
        ends = network.with_side(network.with_side(empty, 0, LEFT), last, RIGHT)
        before, after = (network.with_side(ends, pivot, side) for side in (RIGHT, LEFT))
        valley, bonus = min(before[-1], after[-1]) / SCALE, self._bonus(members)
        self._rises[members] += parameters.GUESS_RECOVERY * self._typical_edge
        guess = valley + self._rises[members]
        for end, flow in (0, before), (last, after):
            arcs, gain = slice(*network.start[end : end + 2]), network.degree.copy()
            gain[network.head[arcs]] -= 2 * network.capacity[arcs]
            guess = np.minimum(guess, (flow[-1] + gain[1:-1]) / SCALE)
        ranked = 1 + np.argsort(-(guess + bonus))
        ranked, options = ranked[self._terrain.toll[members[ranked - 1]] == 0], []
        for vertex in ranked[ranked != pivot][: self._tuning.candidates].tolist():
            places = []
            for start, side in (before, LEFT), (after, RIGHT):
                flow = network.with_side(start, vertex, side)
                cost = max(flow[-1] // SCALE, network.passage_cost(flow, vertex))
                places.append((cost, self._rng.random(), flow, (vertex, pivot)[::side]))
            cost, _, flow, pair = min(places, key=lambda place: place[:2])
            self._rises[members[vertex - 1]] = cost - valley
            options.append((cost + bonus[vertex - 1], flow, pair))
            yield 2 * CALL_WORK + network.spent()
        return max(options, key=lambda option: option[0])[1:]

    def _bonus(self, members: Ints) -> Floats:
        noise = parameters.NOISE * self._typical_edge * self._rng.random(len(members))
        return self._tuning.degree_bonus * self._graph.degree[members] + noise
