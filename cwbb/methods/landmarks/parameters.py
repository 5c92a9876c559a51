"""Tuning. No answer depends on it."""

from dataclasses import dataclass

from cwbb.runtime.work import MILLISECOND


@dataclass(frozen=True)
class Tuning:
    """What differs between graphs and hypergraphs."""

    first_stride: float  # of the gap
    stride_growth: float
    candidates: int  # whose cuts are computed, for each new landmark
    degree_bonus: float  # a heavy landmark carries more of the flows to come


GRAPH_TUNING = Tuning(first_stride=0.06, stride_growth=1.6, candidates=8, degree_bonus=2.0)

MOST_ARCS = 150_000  # with more, each flow takes too long
DENSEST = 0.15  # of all pairs; beyond it the cut SDP is quicker
FLOWS_PART = 0.25  # of the memory; a search seldom needs a third of that
MOST_LANDMARKS_TO_A_CUT = 9  # of the heaviest vertices, to outweigh the width; with more it is hopeless
LEAST_VERTICES_TO_A_LANDMARK = 20  # of those; with fewer, the other searches are quicker
DELAY = 100 * MILLISECOND  # small graphs are over by then
TRIAL = 4000 * MILLISECOND
SHARE = 2.0

# Attempts. Short strides lead to few landmarks, and long ones to fewer refutations.
RETREAT = 1.6**2  # the stride after a failed attempt is its own, divided by this
EASY_WORK = 100 * MILLISECOND  # the stride grows after an attempt under this,
EASY_GROWTH = 1.5  # or under this times the one before
FIRST_PATIENCE = 1500 * MILLISECOND  # for one attempt, before other landmarks are tried
PATIENCE_GROWTH = 1.5
OVERRUN = 2.5  # times the patience, up to which a search that has begun goes on

# The search.
TOLL = 1.5  # of the least that could prune: a higher one allows for landmarks that go over cheaply
TOLL_DEPTH = 4  # with fewer open landmarks, a toll costs more than it saves
WORK_PER_SLOT = 30_000  # of the table of failures
MOST_TABLE_BITS = 20

# Choosing landmarks.
NOISE = 0.5  # in typical edges
GUESS_RECOVERY = 1 / 32  # of a typical edge: a candidate that disappointed gets another chance in time
ROUNDS_REMEMBERED = 15  # a landmark goes once it has been in no obstacle for so many rounds,
PART_REMEMBERED = 0.2  # and this part of the attempt's rounds
