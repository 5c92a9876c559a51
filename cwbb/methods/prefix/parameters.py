"""Tuning. No answer depends on it."""

RUNGS_TO_TARGET = 16  # of the ladder: with large weights, steps of 1 would never arrive
# Where weights differ. A centre's subsets are tried afresh from each set, so with more neighbours at any
# vertex a move can stall, and the search takes single vertices. The checker has the same limit.
MOST_NEIGHBOURS_FOR_MOVES = 24
FAILURE_TABLE_PART = 0.55  # of the memory
FIRST_TABLE_BYTES = 1 << 18  # a small table stays in the cache
TABLE_GROWTH = 4
TABLE_BYTES_MOVED_PER_SLICE = 1 << 23

# The forecast of the work that is left.
OVERLAP = 0.7  # fitted; a higher one expects more of the work under the first vertices
MOST_UNDER_WAY = 0.5  # of the work so far; a first vertex that has taken more may take any amount
