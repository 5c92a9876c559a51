"""How the methods share the work."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass

from cwbb.engine import parameters


@dataclass(frozen=True)
class Share:
    """What a method says about the work that it deserves."""

    full: float = 1  # while it is closing in; less if it seldom ends a proof
    trial: int = 0  # the work that it needs before its bound says anything
    delay: int = 0  # the work that a method with a full share does before this one starts
    finds_orderings: bool = False
    spokesman: str | None = None  # a method whose bound this one will catch up with
    can_lead: bool = True  # False if it has no bound until it ends
    levels_off: bool = False  # it rises fast at first, so a rise says little while it is far behind
    closes_gaps: bool = False  # its trial is worth as much where the gap is narrow
    narrow_gap: float | None = None  # in units of weight; over a wider one it loses its share as it stalls


class Shares:
    """A method earns work by closing in on a proof, by having the best bound, or by being untried."""

    def __init__(self, shares: Mapping[str, Share]) -> None:
        self._shares = shares
        self._rises: dict[str, tuple[list[int], list[int]]] = {}  # the work spent, and the bound it reached

    def __call__(self, name: str, bounds: Mapping[str, int], spent: Mapping[str, int], width: int) -> float:
        when, reached = self._rises.setdefault(name, ([0], [0]))
        if bounds[name] > reached[-1]:
            when.append(spent[name])
            reached.append(bounds[name])
        share, least_gap = self._shares[name], max(width - max(bounds.values()), 1)
        trial, need = share.trial, min(least_gap / (parameters.WIDE_GAP * max(width, 1)), 1)
        need = 1 if share.closes_gaps else need
        fading = self._fading(bounds, spent, width)
        untried = need ** (3 if share.levels_off else 2) * (trial / (trial + spent[name] + 1)) ** 2
        if share.finds_orderings:
            # While all bounds are far off, an ordering is what the run is most likely to yield.
            return max(
                least_gap / max(width, 1), share.full * untried, fading * parameters.LEAST_IMPROVEMENT_SHARE
            )
        witnesses = [other for other in (name, share.spokesman) if other in self._rises]
        closing = max(self._closing(other, spent[other], width) for other in witnesses)
        gap = max(width - max(self._rises[other][1][-1] for other in witnesses), 1)
        if share.levels_off:
            closing *= min(parameters.FAR_BEHIND * least_gap / gap, 1) ** 2
        leading = share.can_lead * parameters.LEADING_SHARE * min(least_gap / gap, 1) ** 2
        earned = max(closing, leading)
        if share.narrow_gap is not None:
            earned *= min(max(when[-1] / (spent[name] + 1), share.narrow_gap / gap), 1) ** 2
        return share.full * max(earned, untried, fading * parameters.LEAST_SHARE)

    def _fading(self, bounds: Mapping[str, int], spent: Mapping[str, int], width: int) -> float:
        """The others need less insurance, the longer one method has been closing a narrow gap."""
        leader = max(bounds, key=bounds.__getitem__)
        if leader not in self._rises or width - bounds[leader] > parameters.FADING_GAP * width:
            return 1
        if self._closing(leader, spent[leader], width) < parameters.SURE_CLOSING:
            return 1
        return max(parameters.FADING_WORK / (parameters.FADING_WORK + spent[leader]), parameters.MOST_FADING)

    def _closing(self, name: str, spent: int, width: int) -> float:
        """A bound tends to rise by the same amount with each doubling of its method's work."""
        when, reached = self._rises[name]
        earlier = max(bisect_right(when, spent >> parameters.DOUBLINGS_WATCHED) - 1, min(len(when) - 1, 1))
        rise = reached[-1] - reached[earlier] + max(0.5, width / 400)
        doublings_needed = parameters.DOUBLINGS_WATCHED * max(width - reached[-1], 1) / rise
        return min(parameters.DOUBLINGS_IN_REACH / doublings_needed, 1) ** 2
