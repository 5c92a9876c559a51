"""A tree as nested paths, which give both its narrowest ordering and the proof (Lemma 39 in docs/minors.md).

Each vertex gets a level. In each component of the vertices up to a level, those of that level form a path;
at level 0, a single vertex. The rule for a vertex is that of Ellis, Sudborough and Turner, *The vertex
separation and search number of a graph* (1994). Each job yields its work.
"""

from collections import defaultdict
from collections.abc import Generator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from cwbb.methods.nets.trees import parameters
from cwbb.model.graph import Ints

# Of width 1, an edge. Of a greater one, a vertex and a witness of one less in each of three of its branches.
Witness = tuple[Any, ...]


class Path(NamedTuple):
    level: int
    top: int
    witnesses: tuple[Witness, ...]  # of its level: two if it goes down on two sides, and so cannot go up


class NestedPaths:
    """Vertex 0 is the root, and each other has a higher number than its parent."""

    def __init__(self, parent: list[int]) -> None:
        self._parent = parent
        # By rising level, the paths that a vertex reaches down through no higher one; first its own.
        self._visible: list[tuple[Path, ...]] = [()] * len(parent)
        self._arms: list[tuple[int, ...]] = [()] * len(parent)  # the children on its own path

    @property
    def width(self) -> int:
        return self._visible[0][-1].level

    def assign_levels(self) -> Generator[int, None, None]:
        waiting = defaultdict[int, dict[int, list[Path]]](dict)
        for vertex in reversed(range(len(self._parent))):
            meeting = waiting.pop(vertex, {})
            own = _own_path(vertex, meeting)
            self._arms[vertex] = tuple(path.top for path in meeting.get(own.level, ()))
            self._visible[vertex] = (
                own,
                *(meeting[level][0] for level in sorted(meeting) if level > own.level),
            )
            for path in self._visible[vertex]:
                if len(alike := waiting[self._parent[vertex]].setdefault(path.level, [])) < 3:
                    alike.append(path)
            yield parameters.LEVEL_WORK

    def ordering(self) -> Generator[int, None, Ints]:
        """Along the highest path, each vertex follows what hangs from it, which is ordered likewise."""
        hanging, outside = defaultdict[int, list[int]](list), -1
        for vertex, visible in enumerate(self._visible):
            parent = self._parent[vertex] if vertex else outside
            hidden = [
                path.top for path in visible if not vertex or path.level < self._visible[parent][0].level
            ]
            for top, holder in pairwise([*hidden, parent]):
                hanging[holder].append(top)
            yield 2 * parameters.PASS_WORK
        backwards, stack = [], [outside]
        while stack:
            backwards.append(stack.pop())
            for top in hanging.pop(backwards[-1], ()):
                path = [top]
                for vertex in self._arms[top]:
                    path.reverse()
                    path.append(vertex)
                    while self._arms[path[-1]]:
                        path.append(self._arms[path[-1]][0])
                        yield parameters.PASS_WORK // 2
                stack += path
                yield parameters.PASS_WORK
            yield parameters.PASS_WORK // 2
        return np.array(backwards[:0:-1], np.int64)

    def nodes(self) -> Generator[int, None, Ints]:
        """For the step `branches`. A witness takes the free vertices on the way to its parts."""
        witnesses, node = [self._visible[0][-1].witnesses[0]], [-1] * len(self._parent)
        for witness in witnesses:
            witnesses += witness[1:] if len(witness) > 2 else ()
            yield parameters.PASS_WORK // 2
        for index in reversed(range(len(witnesses))):
            centre, *parts = witnesses[index]
            for end in parts if len(parts) == 1 else [part[0] for part in parts]:
                high, low = sorted((centre, end))
                while True:
                    node[low] = index if node[low] < 0 else node[low]
                    yield parameters.PASS_WORK // 2
                    if high == low:
                        break
                    high, low = sorted((high, self._parent[low]))
        return np.array(node, np.int64)


def _own_path(vertex: int, meeting: dict[int, list[Path]]) -> Path:
    """The vertex takes up every path that can go on, parts any two of a level, and stays as low as it can."""
    level, witness = 0, tuple[Any, ...]()
    for own, paths in meeting.items():
        if len(paths) > 1 or len(paths[0].witnesses) == 1:
            level = max(level, own)
    while paths := meeting.get(level, []):
        forked = next((path for path in paths if len(path.witnesses) == 2), None)
        if level == 0:
            witness = vertex, paths[0].top
        elif len(paths) == 3:
            witness = vertex, *(path.witnesses[0] for path in paths)
        elif forked:
            third = next((path.witnesses[0] for path in paths if path is not forked), witness)
            witness = forked.top, *forked.witnesses, third
        else:
            return Path(level, vertex, tuple(path.witnesses[0] for path in paths))
        level += 1
    return Path(level, vertex, (witness,))
