"""How the methods share the work."""

from bisect import bisect_right
from collections.abc import Mapping

from cwbb import tuning

# The prefix search has no bound until it ends, and `split` catches up with the root bound of its terminals.
_SPOKESMEN = {"prefix": "ladder", "split": "terminals"}
# These rise fast at first and then level off, so a rise says little while they are far behind.
_LEVELLING_OFF = ("flows", "subgraphs")


class Shares:
    """A method earns work by closing in on a proof, by having the best bound, or by being untried.

    `trials` gives the work that a method needs before its bound says anything.
    """

    def __init__(self, trials: Mapping[str, int]) -> None:
        self._trials = trials
        self._rises: dict[str, tuple[list[int], list[int]]] = {}  # the work spent, and the bound it reached

    def __call__(self, name: str, bounds: Mapping[str, int], spent: Mapping[str, int], width: int) -> float:
        when, reached = self._rises.setdefault(name, ([0], [0]))
        if bounds[name] > reached[-1]:
            when.append(spent[name])
            reached.append(bounds[name])
        least_gap = max(width - max(bounds.values()), 1)
        if name == "improvement":
            # While all bounds are far off, an ordering is what the run is most likely to yield.
            return max(least_gap / max(width, 1), tuning.LEAST_IMPROVEMENT_SHARE)
        witnesses = [other for other in (name, _SPOKESMEN.get(name)) if other in self._rises]
        closing = max(self._closing(other, spent[other], width) for other in witnesses)
        gap = max(width - max(self._rises[other][1][-1] for other in witnesses), 1)
        if name in _LEVELLING_OFF:
            closing *= min(tuning.FAR_BEHIND * least_gap / gap, 1) ** 2
        leading = 0 if name == "prefix" else tuning.LEADING_SHARE * min(least_gap / gap, 1) ** 2
        earned = max(closing, leading)
        if name == "terminals":
            # Across a wide gap any useful set would have raised the bound. Across a narrow one it need not.
            earned *= min(max(when[-1] / (spent[name] + 1), tuning.NARROW_GAP / gap), 1) ** 2
        trial, need = self._trials.get(name, 0), min(least_gap / (tuning.WIDE_GAP * max(width, 1)), 1)
        untried = need ** (3 if name in _LEVELLING_OFF else 2) * (trial / (trial + spent[name] + 1)) ** 2
        return tuning.FULL_SHARES.get(name, 1) * max(earned, untried, tuning.LEAST_SHARE)

    def _closing(self, name: str, spent: int, width: int) -> float:
        """A bound tends to rise by the same amount with each doubling of its method's work."""
        when, reached = self._rises[name]
        earlier = max(bisect_right(when, spent >> tuning.DOUBLINGS_WATCHED) - 1, min(len(when) - 1, 1))
        rise = reached[-1] - reached[earlier] + max(0.5, width / 400)
        doublings_needed = tuning.DOUBLINGS_WATCHED * max(width - reached[-1], 1) / rise
        return min(tuning.DOUBLINGS_IN_REACH / doublings_needed, 1) ** 2
