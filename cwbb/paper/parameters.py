"""The paper's parameters, with its own names beside them. Those marked * are in units of the mean weight."""

import math

# Algorithm 1, the separation.
SEPARATION_TEMPERATURE = 0.042  # T_init
SEPARATION_COOLING = 0.97  # f_t

# Algorithm 2, the cutting planes.
MOST_ROUNDS = 7  # maxIterCP
LEAST_IMPROVEMENT = 1e-2  # improvementMin *
LEAST_VIOLATION = 1e-4  # minViolation
RUNS_PER_CUT = 2
IDLE_PART_OF_MEAN = 0.01  # a cut whose dual value is under this part of the mean is dropped
FIRST_ROUND = {"dicycle": 1, "triangle": 3, "lo4": 5, "lifted": 5}

# Algorithm 4, the upper bound.
SWAP_TEMPERATURE = 0.25  # T_init^UB *
SWAP_COOLING = 0.99  # f_t^UB

# Ours, not the paper's.
ORDERING_SDP_MEMORY = 2_000_000_000  # larger graphs are refused: one iteration would take many seconds
ORDERING_TOLERANCE = 5e-4  # relative, of the basic relaxation and the end of an exhaustive run
ORDERING_LATE_TOLERANCE = 1e-3  # of the paper's rounds that may be the last
ORDERING_ROUND_TOLERANCE = 3e-3  # of the other solves, which only steer the separation
ORDERING_FINEST_TOLERANCE = 1e-6  # single precision allows no better
EXHAUSTIVE_CUTS_PER_ROW = 20  # new cuts in a round: fewer rounds against a smaller pool
TRIAL_REDUCTION = 6  # of the order, for timing a certificate: a cheaper trial against a truer forecast
LEAST_TRIAL_ORDER = 300
TRIALS = 3
MEMORY_RESERVE = 16_000_000  # bytes that are left alone, so that an answer can follow if memory runs out


def annealing_steps(vertices: int) -> int:
    """maxIterSep and maxIterUB"""
    return math.comb(vertices, 2)


def separation_plateau(vertices: int) -> int:
    """maxLenPlateau"""
    return vertices // 2


def cuts_per_round(vertices: int) -> int:
    """numCuts"""
    return 2 * vertices**2


def swap_plateau(vertices: int) -> int:
    """maxLenPlateauUB"""
    return 5 * vertices
