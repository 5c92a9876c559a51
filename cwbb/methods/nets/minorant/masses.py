"""The masses of the pins, and their moves towards where the narrow cuts divide a net."""

import numpy as np

from cwbb.methods.nets.minorant import parameters
from cwbb.model.graph import Floats, Ints, Mask
from cwbb.model.nets import Nets, owners, starts
from cwbb.runtime.work import CALL_WORK


class Masses:
    """They start equal. In nets of two or three pins they stay so, as those cliques are then exact."""

    def __init__(self, nets: Nets, most_pairs: int) -> None:
        self._owner, self._first = owners(nets.start), nets.start[:-1]
        self._used = _affordable_pins(nets, most_pairs)
        movable = np.flatnonzero(self._used & (np.add.reduceat(self._used, self._first) > 3)[self._owner])
        self._pairs = movable[_pairs_within(self._owner[movable])]
        self.ends: Ints = nets.pin[self._pairs].astype(np.int64)  # two rows, with a column for each pair
        self._even = self._shares = self._normalised(self._used.astype(np.float64))
        self._usual_length = np.zeros(len(nets.weight))
        self.work = 4 * CALL_WORK + 60 * (len(self._owner) + self.ends.size)  # of a shift

    @property
    def can_move(self) -> bool:
        return self.ends.size > 0

    def whole(self) -> Ints:
        """In lowest terms. A pin that is used keeps some mass, so that the edges stay the same."""
        masses = np.maximum(np.rint(self._shares * parameters.WHOLE_MASS).astype(np.int64), self._used)
        return masses // np.gcd.reduceat(masses, self._first)[self._owner]

    def shift(self, lengths: Floats, rate: float) -> None:
        """A step of multiplicative weights, towards the pins that are far from the rest of their net."""
        shares, (first, second) = self._shares, self._pairs
        lengths = lengths / (lengths.sum() + 1e-300)
        distance = np.bincount(first, lengths * shares[second], len(shares))
        distance += np.bincount(second, lengths * shares[first], len(shares))
        mean = np.add.reduceat(distance * shares, self._first)
        self._usual_length = mean + parameters.LENGTH_MEMORY * np.maximum(self._usual_length - mean, 0)
        unit = self._usual_length + parameters.SHORT_NET * self._usual_length.mean() + 1e-300
        gain = np.minimum((distance - mean[self._owner]) / unit[self._owner], parameters.LARGEST_GAIN)
        moved = self._normalised(shares * np.exp(rate * gain))
        self._shares = moved + parameters.EVENING * rate * (self._even - moved)

    def _normalised(self, masses: Floats) -> Floats:
        return masses / np.add.reduceat(masses, self._first)[self._owner]


def _affordable_pins(nets: Nets, most_pairs: int) -> Mask:
    """The largest nets keep only their pins with the most nets, and at least two."""
    sizes, owner = np.diff(nets.start), owners(nets.start)
    limits = np.arange(2, parameters.LARGEST_CLIQUE + 1)
    counts = np.bincount(sizes.clip(max=limits[-1]), minlength=limits[-1] + 1)[2:]
    kept = np.minimum.outer(limits, limits)
    pairs = (kept * (kept - 1) // 2) @ counts
    is_easy = (np.minimum(pairs, nets.size**2 // 2) <= parameters.EASY_PAIRS) | (
        limits <= parameters.SMALL_CLIQUE
    )
    limit = limits[is_easy & (pairs <= most_pairs)].max(initial=2)
    large = np.flatnonzero(sizes[owner] > limit)
    ranked = large[np.lexsort((-np.diff(nets.first)[nets.pin[large]], owner[large]))]
    used = np.ones(len(owner), bool)
    used[ranked] = large - nets.start[owner[large]] < limit
    return used


def _pairs_within(groups: Ints) -> Ints:
    """The places i < j of equal entries, in two rows. The entries rise."""
    later = starts(np.searchsorted(groups, groups, side="right") - np.arange(len(groups)) - 1)
    first = owners(later)
    return np.stack((first, first + 1 + np.arange(len(first)) - later[first]))
