"""Tuning. No width depends on it."""

from cwbb.runtime.work import MILLISECOND

# The default polish promises a tenth of the solve or 0.1 s. Work is an estimate, so these leave a margin.
POLISH_PART = 1 / 16
QUICK_POLISH = 30 * MILLISECOND
# For each cube of the vertex count, as a small graph is soon polished as well as it can be:
LEAST_POLISH, MOST_POLISH = 15, 3000
SHORTEST_POLISH, LONGEST_POLISH = 0.35 * MILLISECOND, 30_000 * MILLISECOND

# Of a time limit, the search leaves this much for the polish:
DEFAULT_RESERVE = 1 / 40
MOST_RESERVE = 1 / 2

SET_UP_WORK = 150  # for each vertex, and each end of an edge

# Bytes that the search leaves alone, so that the answer and its files can be written if memory runs out.
LEAST_MEMORY_RESERVE = 32_000_000
MEMORY_RESERVE_PER_ITEM = 100  # for each vertex and edge

# The estimate of the time left.
MARK_GROWTH, PACE_MARKS = 1.05, 20  # so the pace is that of the last three fifths of the run
LEADING_PART = 0.5  # of the work, that a tree must get for its forecast to count
OUTLOOK_PART = 0.005  # of the time, that the forecasts may take
LONGEST_OUTLOOK_PAUSE = 0.1  # of the time so far, as a busy machine can hold one up
