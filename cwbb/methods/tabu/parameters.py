"""Tuning. No answer depends on it."""

from cwbb.runtime.work import MILLISECOND

# Elsewhere the width is seldom close to that of a bisection, or the other heuristics suffice.
LEAST_DENSITY = 0.1
SMALLEST_GRAPH, LARGEST_GRAPH = 90, 1000
HEAD_START = 700 * MILLISECOND  # of a method with a full share, so that a short solve compiles nothing
TRIAL = 60 * MILLISECOND

PATIENCE = 0.015  # runs without a narrower ordering, for each square of the vertex count
STEPS_PER_VERTEX = 20  # of a run from a random bisection
LEAST_TENURE, TENURE_PER_VERTEX = 3, 0.12  # steps for which a vertex stays where it went
HALF_WORK = MILLISECOND  # after which a half counts as not extending
FINGERPRINTS = 1 << 20
