"""Is there an order of the landmarks in which every minimum cut, and every passage, is within the width?

Any ordering of the graph within the width gives one (Lemma 26 of docs/landmarks.md). As in `split`, the
search lists the halvings and extends each to both ends.
"""

from collections.abc import Generator

import numpy as np

from cwbb.methods.landmarks import bisections, extension, parameters
from cwbb.methods.landmarks.bisections import Halving, next_halving
from cwbb.methods.landmarks.extension import Extension, extend, failure_table, has_failed
from cwbb.methods.landmarks.flows import LEFT, RIGHT, SCALE, UNLIMITED, change_toll
from cwbb.methods.landmarks.terrain import Terrain
from cwbb.model.evidence import ProofStep
from cwbb.model.graph import Ints
from cwbb.runtime.work import CALL_WORK, MILLISECOND

_SLICE = 4 * MILLISECOND
_FIRST_TURN = MILLISECOND // 4  # of each half: one that fails at once spares the other


class LandmarkSearch:
    """It tries orders near the one that the landmarks are given in first."""

    def __init__(self, terrain: Terrain, landmarks: Ints, width: int, patience: int) -> None:
        """The table of failures is sized for about so much work."""
        self._terrain, self._landmarks, self._width = terrain, landmarks, width
        bits = min((patience // parameters.WORK_PER_SLOT).bit_length(), parameters.MOST_TABLE_BITS)
        self._failures = failure_table(1 << min(len(landmarks), bits))
        self.has_refuted = False

    def step(self) -> ProofStep:
        return {"step": "landmarks", "vertices": self._tree_order}

    def run(self, rng: np.random.Generator) -> Generator[int, None, Ints | None]:
        """Yields its work as it goes. Returns the landmarks in such an order, if there is one."""
        graph, count, most = self._terrain.graph, len(self._landmarks), SCALE * self._width
        smaller, self._vertices = self._terrain.contracted(self._landmarks)
        network, empty = self._network, _ = smaller.network()
        self._halves = SCALE * ((graph.degree[self._landmarks] + 1) // 2)
        yield 8 * CALL_WORK + 60 * len(graph.weight) + 2 * self._failures.size
        places = np.lexsort((rng.random(count), -(yield from self._own_cuts(empty.copy()))))
        kin = self._terrain.kin[self._landmarks]
        # Twins take their turns from the end of the order that the first landmark is nearer to.
        way = LEFT if places[0] < count // 2 else RIGHT
        places[np.argsort(kin[places], kind="stable")] = np.lexsort((way * np.arange(count), kin))
        tree = Halving.of(network, self._vertices[places], places, kin[places])
        tree.flows[0], self._tree_order = empty, self._landmarks[places]
        walks, bits = [Extension.blank(network, side, kin) for side in (LEFT, RIGHT)], 1 << places
        yield 4 * CALL_WORK + tree.flows.size
        while (status := next_halving(network, tree, most, _SLICE)) != bisections.EXHAUSTED:
            yield CALL_WORK // 2 + network.spent()
            if status == bisections.PAUSED:
                continue
            left = int(bits @ (tree.sides[:count] == LEFT))
            halves = left, (1 << count) - 1 - left
            if any(has_failed(self._failures, half) for half in halves):
                continue
            for walk, half in zip(walks, halves, strict=True):
                walk.begin(half, tree.leaf_flow)
            if (yield from self._both_extend(walks)):
                return self._landmarks[walks[1].path()[::-1] + walks[0].path()]
        self.has_refuted = True
        yield network.spent()
        return None

    def _own_cuts(self, flow: Ints) -> Generator[int, None, Ints]:
        """Between each landmark and the others. Those with large ones go first, and so prune early."""
        network, spare, cuts = self._network, self._network.flows(), []
        pairs = list(zip(self._vertices.tolist(), network.degree[self._vertices].tolist(), strict=True))
        for vertex, degree in pairs:
            change_toll(network, flow, flow, vertex, -degree, UNLIMITED)
        for vertex, degree in pairs:
            change_toll(network, flow, spare, vertex, degree, UNLIMITED)
            cuts.append(spare[-1])
            yield CALL_WORK // 2 + network.spent()
        return np.array(cuts)

    def _both_extend(self, walks: list[Extension]) -> Generator[int, None, bool]:
        network, turn, open_walks = self._network, _FIRST_TURN, list(walks)
        while open_walks:
            walk = open_walks.pop(0)
            status = extend(
                network, self._vertices, self._halves, walk, self._failures, SCALE * self._width, turn
            )
            yield CALL_WORK // 2 + network.spent()
            if status == extension.FAILED:
                return False
            if status == extension.PAUSED:
                open_walks.append(walk)
            turn = min(turn + turn // 2, _SLICE)
        return True
