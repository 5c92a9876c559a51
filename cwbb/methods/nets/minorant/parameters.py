"""Tuning. No answer depends on it."""

from cwbb.runtime.work import MILLISECOND

SHARE = 1.5
DELAY = 20 * MILLISECOND  # the search over prefixes settles a small input sooner
TRIAL, TRIAL_A_PIN = 10_000 * MILLISECOND, MILLISECOND  # before the bound says anything

# Parts of the memory.
SEARCH_PART = 0.2
FLOW_PART = 0.5  # of which the streams take a tenth, or half on a large graph
BYTES_A_PAIR = 2000  # of all the memory, so that the graphs themselves take a small part

# The cliques.
MOST_PINS = 10**6  # in all nets. With more, or with more pairs, one step would hold up a time limit
MOST_PAIRS = 400_000
EASY_PAIRS = 60_000  # on more, flows even out slowly, so large cliques are cut down as far as the next line
SMALL_CLIQUE, LARGEST_CLIQUE = 6, 128
WHOLE_MASS = 60  # of a net: a finer choice against more rounding of its edges
LARGEST_SCALE = 2**20

# Shifting the masses.
LENGTH_MEMORY = 0.7  # a net whose lengths have just fallen moves less
SHORT_NET = 0.05  # of the mean length; a shorter net is far from the bottleneck, and hardly moves
LARGEST_GAIN = 2.0
EVENING = 0.02  # the pull towards equal masses, which lets a pin return

# Flows.
FLOW_RATE, FLOW_RATE_DECAY = 1.0, 0.8  # at the first stage, and from each to the next
ROUNDS_A_STAGE = 2
LEAST_ROUNDS = 9
ROUNDS_WATCHED, LEAST_RISE = 3, 0.007  # the flows end when so many rounds add less than this part

# The game against narrow orderings.
GAME_ROUNDS = 30
GAME_RATE = 0.4  # it falls to nothing in the course of a game
GAME_SWEEPS = 20
GAME_ORDERINGS = 30
PEAK_SOFTNESS = 0.03  # as a part of the width

# The searches on a minorant.
EVEN_WORK = 300 * MILLISECOND  # with equal masses, which keep twins and symmetries
MOST_EVEN_ARCS = 10_000
FIRST_PATIENCE, PATIENCE_GROWTH = 1000 * MILLISECOND, 1.5  # before other masses are considered
HEURISTIC_WORK, HEURISTIC_PART = 100 * MILLISECOND, 0.1  # for orderings of a minorant that is not exact
