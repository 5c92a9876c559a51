"""Tuning, where it differs from that for graphs. No answer depends on it."""

from cwbb.methods.landmarks.parameters import Tuning

# Early incumbents are many times too wide to set the stride by. A gate's few nets say little about the flow
# that it can carry, so more candidates are tried.
NET_TUNING = Tuning(first_stride=0, stride_growth=1.25, candidates=32, degree_bonus=0.5)
ARCS_IN_CACHE = 50_000  # in a terrain of so many, the flows take about twice the work that they count
