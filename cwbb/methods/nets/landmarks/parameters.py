"""Tuning, where it differs from that for graphs. No answer depends on it."""

from cwbb.methods.landmarks.parameters import Choice

# A gate's few nets say little about the flow that it can carry, so more candidates are tried.
NET_CHOICE = Choice(candidates=32, degree_bonus=0.5)
