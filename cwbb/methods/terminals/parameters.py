"""Tuning. No answer depends on it."""

TERMINAL_TRIAL_ROUNDS = 300  # before the bound says anything
NARROW_GAP = 5  # across a wider one, any useful set would have raised the bound

# More orderings and more sets make better guesses, and fewer of them in the time.
POOL_ORDERINGS = 600
FIRST_POOL_ORDERINGS = 100
SWEEPS_PER_CHECK = 8  # along the SDP's solution
TERMINAL_SIZES = 40
VARIATIONS_PER_VERTEX = 3
PROMISE_SOFTNESS = 0.005  # as a part of the cut
SMALL_SET_DOUBT = 0.5  # a set of t terminals is expected to fall short of its promise by this over t
ROUNDS_PER_CHECK = 12
STALLED_RATE = 0.002  # a root bound that rises by less between checks is final
CHECKS_OF_HOPE = 4
MOST_CHECKS = 40
GAIN_WORTH_A_NEW_TREE = 0.05  # of the gap at the root: a smaller tree against the work on the present one

# The game between masses and sweeps, which is far cheaper than an SDP.
TURNS_BEFORE_GAME = 2
GAME_ROUNDS = 16
MASS_STEPS = 12  # in a round
MASS_RATE = 0.3
MOST_MASS = 6  # times the mean: the SDP is weak on small sets
AMBITION = 0.5  # of the way from the best bound to the width: the cuts that count as high
CHALLENGERS = 6  # orderings that are varied, to find a narrower bisection
CHALLENGES = 80  # sweeps in a round
MOST_TILT = 0.3  # of a challenger, towards another direction
