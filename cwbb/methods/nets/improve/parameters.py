"""Tuning. No answer depends on it. Effort is in passes over the nets, and a unit is the mean net's weight."""

from cwbb.engine.shares import Share
from cwbb.runtime.work import MILLISECOND

KERNEL_SLICE = 2 * MILLISECOND
CACHED_PINS, WORST_SLOWDOWN = 20_000, 3  # beyond so many pins, a step counts up to that much more
SMALLEST_HARD_PROBLEM = 120  # from here on the last gains come late, even where the gap is narrow
HARD_SHARE = Share(full=0.25, trial=5000 * MILLISECOND, finds_orderings=True, closes_gaps=True)
MOST_COPIED_PINS = 600_000  # with more, a flow network or a contraction takes too long to build in one step

# The tournament.
RIVALS = 3  # in a match; its winner is refined that many times longer than they were
DEEPEST_MATCH = 5
FIRST_EFFORT = 600  # on a new start
WINNERS_EFFORT = 2000  # after the first match
REHEATS = 2  # annealing runs that share it
SCORE_SOFTNESS, LEAST_SCORE_SOFTNESS = 0.003, 0.25  # a part of the width, and at least so many units
DENSEST_LINKED = 20  # pins for each vertex

# Starts.
RIVAL_STARTS = 0.25  # the part that goes to the kind that has done worse
VERTICES_PER_SWEEP, MOST_SWEEPS = 20, 24
AFFINITY_STEPS = 4  # the pins of a net that each pin is joined to, unless that takes more than these edges:
AFFINITY_EDGES = 1_000_000
AFFINITY_UNIT = 100
COARSEST_LEVEL = (8, 40)
LEVEL_RATIO = 4
LEVEL_EFFORT = 300
LEVEL_BIAS = 0.3  # the power of its coarseness by which a level gets more

# Annealing. Each run draws from the ranges.
ENERGY_BITS = 10  # of the width, that the energy sees
STEEPEST_ENERGY = 12  # softnesses above the width, from where it grows linearly
SOFTNESS = (0.03, 0.2)  # a part of the width: a softer maximum sees more of the profile and less of its peak
LEAST_SOFTNESS = 0.8  # in units
SHARPENING = 0.3  # the last softness over the first
TENSION = (0.005, 0.1)  # the cost of a unit in a valley
HEAT, LAST_HEAT = (0.2, 4), 0.05  # hot runs forget their start; cold runs refine it
PIECE_SHARE = (0.4, 0.85)  # of the work, for moves of clusters
STAGES = 20  # of single moves, each from the other end, unless they take more than this effort:
LONGEST_STAGE = 100
REACH = (100, 3000)  # positions that a vertex may travel
PIECE_REACH = (10, 0.03)  # a piece of size s goes up to (s + 10) / u positions, for u from 0.03 to 1.03
MOST_SCATTER = 16  # a piece that is spread over more times its reach stays
MOST_MOVING_EFFORT = 400  # for one hierarchy; around a hub each cluster is one leaf larger than the last
PLACES = 4  # at which a piece is priced exactly

# Beam search.
BEAM_SHARE = 0.3  # of the effort of annealing, for each beam
BEAM_PART, BEAM_BYTES = 0.02, (1 << 20, 16 << 20)  # of the memory, within these limits
BEAM_FAILURES = 4  # in a row, before it gives up
GUIDANCE = (0.15, 0.8)  # a delay is a position over this power of n; a lower one keeps closer to the guide
