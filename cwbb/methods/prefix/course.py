"""How much work a prefix search has left, from how far it has come through the first vertices.

A state is searched under the first of its vertices that can start a move. So with c of the n first vertices
done, the states that are left avoid them all. As a rule of thumb, for states of about s vertices, those are
the share `(n - c) / (n + c * s * OVERLAP)`. Unequal weights have other moves, which follow no such rule.
"""

from bisect import bisect_right

from cwbb.methods.prefix import parameters
from cwbb.methods.prefix.walk import Walk


class Course:
    """Of the search at one width, as far as it ran on this machine."""

    def __init__(self) -> None:
        self._cursors: list[int] = []  # of the bottom frame, rising
        self._reached_with: list[int] = []  # so much work
        self._size = self._start = self._spent = self._weighted_sizes = 0

    def note(self, before: Walk, after: Walk, work: int, size: int) -> None:
        """One slice, on a graph of that size."""
        if not self._cursors:
            self._size, self._start = size, before.first_cursor or 0
        if (cursor := after.first_cursor) and cursor > max(self._cursors[-1:], default=0):
            self._cursors.append(cursor)
            self._reached_with.append(self._spent)
        self._spent += work
        self._weighted_sizes += work * len(after.path)

    def work_left(self, walks: int) -> float | None:
        """Each open walk may hold one first vertex. None while those have had much of the work so far."""
        done = self._cursors[-1] - walks if self._cursors and walks else 0
        if done <= self._start:
            return None
        under_way = self._spent - self._reached_with[bisect_right(self._cursors, done)]
        if under_way > parameters.MOST_UNDER_WAY * self._spent:
            return None
        left = self._share_left(done + 0.5 * walks)
        return self._spent * left / (self._share_left(self._start) - left)

    def _share_left(self, done: float) -> float:
        state = self._weighted_sizes / self._spent
        return (self._size - done) / (self._size + done * state * parameters.OVERLAP)
