"""Tuning. No answer depends on it."""

# More rows of V hold the solution more closely, and slow each iteration.
RANK_PER_ROOT_OF_ORDER = 4.7
LEAST_RANK, MOST_RANK = 18, 72
# For graphs that are sparse, or too large to be proved unless they have structure.
MODEST_RANK, SPARSE_DENSITY, LARGEST_FULL_RANK_ORDER = 48, 0.1, 260

ITERATIONS_PER_ROUND = 16
# By size: the most new cuts and the searches, for each vertex; the steps of a search; the least violation.
# The searches for pentagons are for the most rank, and go with its square, as the cuts that can bind do.
SEPARATION = {3: (4, 4, 4, 0.03), 5: (7, 50, 7, 0.1)}
FIRST_MULTIPLIER = 0.005  # of a new cut, for each unit of its violation
FIRST_NOISE, LATER_NOISE = 0.006, 0.003  # lets the rank grow, and unsettles the multipliers

# What a child starts from.
MERGING_PULL = 0.4  # of a vertex that is fixed, on column 0
LEAST_INHERITED = 1.5e-4  # multiplier of a cut

# A node branches once its estimate, with what it may hope for, is within the target.
LEAST_ROOT_ROUNDS = 8
LEAST_ROUNDS, MOST_ROUNDS = 2, 20
ROUNDS_OF_HOPE = 1  # at the last rate
FIRST_HOPE, FADING_HOPE = 0.22, 0.75  # or this part of a typical multiplier, less with each round
GROWING_DOUBT = 0.05  # of a typical multiplier, by which each further round must promise more
NEAR_GAP = 2  # of a typical multiplier; within it, three branchings mostly close a node

# Certifying. An estimate that passes the target by less than so much of a typical multiplier seldom holds.
SETTLING_SWEEPS, MOST_SETTLINGS = 4, 4
EARLY_EXCESS, LEAST_EXCESS = 1, 0.1  # before the least rounds are done, and from then on
FAIR_LOSS, MOST_FURTHER_SETTLINGS = 0.003, 8  # of the estimate; settling goes on while more would be lost
CERTIFIED_LOSSES = tuple(1.5e-4 * 1.65**step for step in range(17))  # parts of the estimate

SURE_LEANING = 0.97  # beyond it, a vertex is worth trying to fix from the dual
FIXING_LOSS = 5e-4
FEWEST_SETTLED = 3

# A vertex's score for branching.
DOUBT_POWER, INFLUENCE_POWER = 0.5, 0.16
ANCHOR_WEIGHT = 0.7  # of its edges to fixed vertices, against those to free ones

# Longer steps converge sooner, until they oscillate.
FACTOR_STEPS = {
    "triangle": 0.0112,
    "pentagon": 0.0072,
    "slowing": 0.02,  # of the multipliers, with each iteration of a node
    "most_slowing": 1.2,
    "anticipation": 3.4,
    "braking": 0.7,
    "least_change": 1.5e-4,  # of a multiplier, to be worth writing into the Lagrangian
    "column": 1.0,
    "momentum": 0.46,
    "damping": 0.06,
    "damping_per_cut": 0.0016,
    "damping_by_neighbours": 0.2,
    "pull": 0.75,
    "steadiness": 0.5,  # the steps shorten while the cosine between two moves is under this
    "calming": 0.1,
    "most_calm": 5,
    "memory": 1.35,  # a lower one averages the multipliers for longer: a surer certificate, later
    "least_weight": 0.03,
    "late_memory": 3,  # takes over from both in a long run
}
# Where some vertices are no terminals, the balance must be stiffer, and momentum would set it swinging.
UNEVEN_STEPS = {"momentum": 0.12, "anticipation": 1, "braking": 0}
BALANCE_PENALTY, UNEVEN_BALANCE_PENALTY = 1.3, 2.9  # a stiffer balance is met sooner, and slows the columns
KEPT_COUPLING, COUPLING_PENALTY = 0.5, 1.0  # of the terminals to Va; the penalty grows with its square
# Both grow while the square of Va stays over this part of that of a.
LOOSE_BALANCE, ROUNDS_PER_STIFFENING = 0.2, 4
STIFFENING, MOST_STIFFENING = 1.6, 20
MULTIPLIER_BITS = 16  # of a typical cut's multiplier: a closer bound against a smaller proof
