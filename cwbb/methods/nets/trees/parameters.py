"""Tuning. No answer depends on it."""

from cwbb.runtime.work import MILLISECOND

# For each vertex, the edges that a graph may have beyond a spanning tree. With more, that says too little.
SPARE_EDGES = 0.05

SLICE = 2 * MILLISECOND
LEVEL_WORK = 10_000  # for one vertex
PASS_WORK = 1000  # for one vertex, in any later pass
