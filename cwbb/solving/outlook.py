"""How much of a proof is done, and how long the rest will take."""

from collections import deque
from typing import NamedTuple

from cwbb.engine.engine import Engine
from cwbb.engine.roles import Tree
from cwbb.runtime.monitor import Monitor
from cwbb.solving import parameters
from cwbb.solving.run import Observer, Run


class Prospect(NamedTuple):
    done: float | None = None
    seconds_left: float | None = None


class _Mark(NamedTuple):
    seconds: float
    spent: dict[str, int]


class Outlook(Observer):
    """Divides the work that a tree expects by the pace that the tree has had of late."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._marks = monitor, deque[_Mark](maxlen=parameters.PACE_MARKS)
        self._engine: Engine | None = None
        self._latest, self._due = Prospect(), 0.0

    def between_slices(self, run: Run) -> None:
        if (engine := run.last_proof) is not self._engine:
            self._engine, self._latest = engine, Prospect()
            self._marks.clear()
        seconds = self._monitor.seconds
        if engine and (not self._marks or seconds > self._marks[-1].seconds * parameters.MARK_GROWTH):
            self._marks.append(_Mark(seconds, engine.spent.copy()))

    def lately(self) -> Prospect:
        """Listing the open nodes takes time, so it is done again only after far longer."""
        if (start := self._monitor.seconds) >= self._due:
            self._latest = self.now()
            pause = (self._monitor.seconds - start) / parameters.OUTLOOK_PART
            self._due = start + min(pause, parameters.LONGEST_OUTLOOK_PAUSE * start)
        return self._latest

    def now(self) -> Prospect:
        """Nothing unless one tree gets most of the work, as another method may then end first."""
        if not self._engine or self._engine.proved or len(self._marks) < 2:
            return Prospect()
        engine, first, last = self._engine, self._marks[0], self._marks[-1]
        recent = {name: spent - first.spent[name] for name, spent in last.spent.items()}
        name = max(recent, key=recent.__getitem__)
        tree = engine.methods[name]
        if not isinstance(tree, Tree) or recent[name] <= parameters.LEADING_PART * sum(recent.values()):
            return Prospect()
        if (left := tree.work_left(engine.standing(name)[0], engine.incumbent.aim - 1)) is None:
            return Prospect()
        pace, spent = recent[name] / (last.seconds - first.seconds), engine.spent[name]
        return Prospect(float(spent / (spent + left)), float(left / pace))
