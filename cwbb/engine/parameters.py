"""Tuning. No answer depends on it."""

from cwbb.runtime.work import MILLISECOND

# Short slices keep easy graphs instant and limits prompt; long ones cut the overhead.
FIRST_SLICE = MILLISECOND // 2
LONGEST_SLICE = 20 * MILLISECOND
WORK_BEFORE_THREADS = 30 * MILLISECOND  # starting and joining joblib's threads takes about 10 ms

# Shares of the work.
DOUBLINGS_WATCHED = 3  # of a method's work, over which its progress is measured
DOUBLINGS_IN_REACH = 5  # a method that needs no more than these counts as closing in
FAR_BEHIND = 3  # times the least gap; a bound with a wider gap is not taken to be closing in
LEADING_SHARE = 0.3  # for having the best bound: a smaller gap against a sooner proof by another method
LEAST_SHARE = 0.015  # insurance against backing the wrong method
LEAST_IMPROVEMENT_SHARE = 0.05
WIDE_GAP = 0.04  # trials slow down once the gap is narrower
# The least shares fade, by half after so much work of a method that is closing a gap as narrow as this.
FADING_GAP, SURE_CLOSING = 0.02, 0.1
FADING_WORK, MOST_FADING = 2000 * MILLISECOND, 0.15

OPEN_NODES_PART = 0.15  # of the memory; beyond it the search goes depth first, and the bound rises later
