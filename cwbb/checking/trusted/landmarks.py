"""Refuting a width on a few vertices, with least cuts between them (Lemmas 26 to 29)."""

from collections.abc import Generator

import numpy as np

from cwbb.checking.trusted.cuts import Cuts, Flow, contracted
from cwbb.checking.trusted.graph import Graph
from cwbb.checking.trusted.steps import STOPPED, Step, Steps, require

MOST_LANDMARKS, MOST_ENTRIES = 62, 2**18
_SCALE = 16  # of all weights, so that a toll can be a part of an edge. All tolls stay under 2**62
_TOLL_DEPTH = 4  # with fewer open landmarks, a toll costs more time than it saves
_BYTES_PER_FAILURE = 200

Labels = dict[int, int]  # a number for each of some vertices


def refute_by_landmarks(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    refute(graph, {}, {v: v for v in step.vertices("vertices", graph.size).tolist()}, steps, width)


def refute(graph: Graph, tolls: Labels, landmarks: Labels, steps: Steps, width: int) -> None:
    """Other vertices may have tolls, as in Lemma 44. Landmarks with equal labels are twins (Lemma 45)."""
    require(len(landmarks) <= MOST_LANDMARKS and len(graph.head) <= MOST_ENTRIES, "its search is too large")
    search = _Search(graph, tolls, landmarks, steps, _SCALE * width)
    search.refute_halvings(0, 0, search.empty)


class _Search:
    """A set of landmarks is a number, with a bit for each. The left side is 1, and the right side -1."""

    def __init__(self, graph: Graph, tolls: Labels, landmarks: Labels, steps: Steps, most: int) -> None:
        self._halves = (_SCALE * ((graph.degree[list(landmarks)] + 1) // 2)).tolist()
        graph, kept = contracted(graph, [*landmarks, *tolls])
        self._vertices, toll = kept[: len(landmarks)], np.zeros(graph.size, np.int64)
        toll[kept[len(landmarks) :]] = list(tolls.values())
        graph = graph._replace(weight=_SCALE * graph.weight, degree=_SCALE * graph.degree)
        self.cuts, self._forces = Cuts(graph), graph.degree[self._vertices].tolist()
        self.empty = self.cuts.starting(_SCALE * toll)
        most += _SCALE * int(toll.clip(0).sum())  # a flow's value is the cost plus this
        self._steps, self._most, self._all = steps, most, (1 << len(landmarks)) - 1
        kin = list(enumerate(landmarks.values()))
        self._awaited = {  # for each side and landmark, the twins that join that side before it does
            side: [sum(1 << j for j, other in kin if other == own and side * (j - i) > 0) for i, own in kin]
            for side in (1, -1)
        }
        self._failures: dict[int, int] = {}  # each with its least cut

    def refute_halvings(self, depth: int, left: int, flow: Flow) -> None:
        """Those in which, of the first `depth` landmarks, just these are on the left."""
        count, left_room = len(self._vertices), len(self._vertices) // 2 - left.bit_count()
        right_room = count - depth - left_room
        if flow.value > self._most:
            return
        if count - depth >= _TOLL_DEPTH:
            side, (less, more) = 1 if left_room >= right_room else -1, sorted((left_room, right_room))
            toll = 3 * (self._most - flow.value + _SCALE) // (2 * more) + 1
            limit = self._most + toll * less
            if self.cuts.charging(flow, self._vertices[depth:], side * toll, limit) > limit:
                return
        if depth == count:
            return require(self._a_half_fails(left, flow), "its landmarks have an order within the width")
        if right_room and not left & self._awaited[-1][depth]:
            self.refute_halvings(depth + 1, left, self._put(flow, depth, -1))
        if left_room and depth:  # an order or its reverse has the first landmark on the right
            self.refute_halvings(depth + 1, left | 1 << depth, self._put(flow, depth, 1))

    def _put(self, flow: Flow, place: int, side: int) -> Flow:
        require(not self._steps.stop[0], STOPPED)
        return self.cuts.with_toll(flow, self._vertices[place], side * self._forces[place], self._most)

    def _a_half_fails(self, left: int, flow: Flow) -> bool:
        """The two searches take turns, as one may be far longer."""
        searches = [self._extends(left, flow, 1), self._extends(self._all - left, flow, -1)]
        while searches:
            try:
                next(search := searches.pop(0))
                searches.append(search)
            except StopIteration as end:
                if not end.value:
                    return True
        return False

    def _extends(self, members: int, flow: Flow, side: int) -> Generator[None, None, bool]:
        if members == self._all or members in self._failures:
            return members == self._all
        rises = []
        for place in range(len(self._vertices)):
            if (grown := members | 1 << place) == members or self._awaited[side][place] & ~members:
                continue
            if grown in self._failures:
                if self._failures[grown] <= flow.value:
                    return self._fail(members, flow)
                continue
            after = self._put(flow, place, side)
            yield
            if after.value > self._most:
                self._fail(grown, after)
            elif after.value > flow.value:
                rises.append(place)
            elif self._may_pass(flow, after, place):
                return (yield from self._extends(grown, after, side)) or self._fail(members, flow)
        for place in rises:
            if (grown := members | 1 << place) not in self._failures:
                after = self._put(flow, place, side)
                if self._may_pass(flow, after, place) and (yield from self._extends(grown, after, side)):
                    return True
        return self._fail(members, flow)

    def _may_pass(self, before: Flow, after: Flow, place: int) -> bool:
        room = self._most - self._halves[place]
        return (
            min(before.value, after.value) <= room
            or self.cuts.without(after, self._vertices[place], room) <= room
        )

    def _fail(self, members: int, flow: Flow) -> bool:
        if len(self._failures) * _BYTES_PER_FAILURE > self._steps.memory:
            self._failures.clear()
        self._failures[members] = flow.value
        return False
