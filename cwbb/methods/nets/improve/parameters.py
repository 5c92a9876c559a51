"""Tuning. No answer depends on it."""

ENERGY_BITS = 10  # of a cut, that the energy sees
STEEPEST_ENERGY = 12  # softnesses above the width, from where it grows linearly
AFFINITY_STEPS, AFFINITY_UNIT = 4, 100
