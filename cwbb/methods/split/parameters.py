"""Tuning. No answer depends on it."""

from cwbb.runtime.work import MILLISECOND

LARGEST_CUT_SDP = 1000  # above this order one certificate would hold up a time limit
RESUMED_TERMINALS_MARGIN = 0.01  # by which new terminals must be better, for a saved tree to be given up
SLIGHT_GAP = 0.003  # within it, a node with a small subtree keeps its parent's bound
RARE_ROUNDING_GAP = 0.02  # within it, a long search rounds fewer solutions of the SDP

# Handing a subtree from the cut SDP to the counting bound.
COUNTING_PROBES = 24
COUNTING_WORTH_ROUNDS = 12  # count when the whole subtree looks cheaper than this many SDP rounds
SURE_REFUSALS, NODES_PER_LATE_PROBE = 64, 8  # after so many in a row, only some nodes are probed
LEAF_WORK = MILLISECOND  # a bisection that resists longer becomes a node of its own

# The forecast of the work that is left.
FORECAST_SAMPLES, LEAST_FORECAST_SAMPLES = 300, 20  # a steadier one against one that follows the depth
FAR_GAINS, GAIN_WEIGHT = 2, 0.1  # a node is far from closing beyond so many times a running mean of the gains
LATE_NODE_WORK = 2.0  # of a node near the leaves, over that of one far above them
STALE_SAMPLES = 0.1  # of them, that may be newer than the fit
STEEPEST_GROWTH = 3  # the rate times the mean gain; beyond it, no basis
MOST_FORECAST = 1e30  # of work; likewise
MOST_COUNTED = 0.05  # of the work of the cut SDP; likewise
WELL_UNDER_WAY = 0.1  # of a tree's work; from then on, new terminals must promise less work than its rest
LEAST_REST = 0.5  # of the work so far, in case the forecast was too low
