"""Every tuning constant. They trade time against time or memory; no answer depends on them.

Effort is counted in *work*, an estimate of nanoseconds made from operation counts. Schedules follow work and
never the clock, which keeps a run with one worker repeatable.
"""

MILLISECOND = 1_000_000
CALL_WORK = 50_000  # the Python around one call of a kernel

# The engine. Short slices keep easy graphs instant and limits prompt; long ones cut the overhead.
FIRST_SLICE = MILLISECOND // 2
LONGEST_SLICE = 20 * MILLISECOND
WORK_BEFORE_THREADS = 30 * MILLISECOND  # starting and joining joblib's threads takes about 10 ms
MOST_THREADS_PER_CORE = 4  # more would only make a stop wait for their slices

# Shares of the work. A method that is closing in on a proof has its full share, which is 1 unless listed.
FULL_SHARES = {"ladder": 0.25, "flows": 0.5, "terminals": 0.5, "subgraphs": 0.5}  # these seldom end a proof
DOUBLINGS_WATCHED = 3  # of a method's work, over which its progress is measured
DOUBLINGS_IN_REACH = 5  # a method that needs no more than these counts as closing in
FAR_BEHIND = 3  # times the least gap; a bound with a wider gap is not taken to be closing in
LEADING_SHARE = 0.3  # for having the best bound: a smaller gap against a sooner proof by another method
NARROW_GAP = 5  # in units of weight; over a wider one, terminals lose their share while their bound stalls
LEAST_SHARE = 0.015  # insurance against backing the wrong method
LEAST_IMPROVEMENT_SHARE = 0.05
# A method is on trial for about this much work. Trials slow down once the gap is no longer wide.
FLOW_TRIAL_TREES = 30_000
TERMINAL_TRIAL_ROUNDS = 300
SUBGRAPH_TRIAL = 5000 * MILLISECOND
WIDE_GAP = 0.04

# Memory, in bytes and in parts of what the limit leaves free.
DEFAULT_MEMORY = 1_500_000_000
LEAST_WORKER_MEMORY = 400_000_000  # of a batch's process: more graphs at once against room for their tables
SUBGRAPH_PART = 0.15  # for the whole search of one subgraph
FAILURE_TABLE_PART = 0.55
OPEN_NODES_PART = 0.15  # beyond it the search goes depth first, and the lower bound rises later
FIRST_TABLE_BYTES = 1 << 18  # a small table stays in the cache
TABLE_GROWTH = 4
TABLE_BYTES_MOVED_PER_SLICE = 1 << 23

# Spectral starts.
COARSEST_GRAPH = 300  # for the dense eigensolver
EIGENVECTORS = 4
SMOOTHING_STEPS = 40  # on each level
SWEEPING_SHARE = 0.7  # of an annealing run's work, spent on finding its start

# Beam search.
LARGEST_BEAM_GRAPH = 3000  # each step looks at every vertex
SWEEPS_PER_BEAM_ROW = 3  # of an annealing run, for each prefix kept by the beam beside it

# Annealing. Softness and heat are in units of a typical edge.
ANNEALING_REACH = 100  # positions that one move may span: better moves against more moves
ANNEALING_SOFTNESS = (1.0, 2.0, 4.0)  # a softer maximum sees more of the profile and less of its peak
ANNEALING_HEAT = (4.0, 0.4)  # hot runs forget their start; cold runs refine it
ANNEALING_COOLING = 0.005  # the last temperature over the first
FIRST_SWEEPS = 30
MOST_SWEEPS = 3000
POLISH_SWEEPS = 200  # before any proof starts: a weak incumbent wastes nodes
LONGEST_POLISH = 300 * MILLISECOND
ROUNDING_SWEEPS = 30
NODES_PER_ROUNDING = 8

# The flow bound. Each phase has more trees and gentler steps than the last: a closer bound, later.
FIRST_FLOW_TREES = 1000
FIRST_FLOW_WORK = 200 * MILLISECOND
FLOW_GROWTH = 1.6
LAST_FLOW_PHASE = 12
FLOW_LENGTHENING = 0.1  # too little and the learning oscillates; too much and the paths take detours
MOST_FLOW_LENGTHENING = 4.0
FLOW_CALMING = 0.6  # of the lengthening, once supply and demand stand still
FLOW_FLOORS = (0.03, 0.01, 0.003)  # a higher floor keeps paths short; a lower one spreads them further
FLOW_FLOOR_DECAY = 0.8
FLOW_LEARNING = 8e-3
FLOW_LEARNING_DECAY = 0.7
CHALLENGER_LAG = 2  # phases by which a new start stays behind the best attempt

# The ADMM.
OVER_RELAXATION = 1.6
HILDRETH_SWEEPS = 2  # a more exact projection onto the cuts against a cheaper iteration
SPARE_EIGENVECTORS = 6  # followed beyond the positive ones: a truer projection against a cheaper one
LARGEST_SUBSPACE = 0.3  # of the order; beyond it a full decomposition is as cheap

# The cut SDP.
LARGEST_CUT_SDP = 1000  # above this order one certificate would hold up a time limit
ITERATIONS_PER_ROUND = 15
NEW_CUTS_PER_VERTEX = (5, 2, 0.2)  # of 3, 5 and 7 terms: larger cuts save nodes and slow each iteration
TRIES_PER_NEW_CUT = (0.7, 4, 8)
STEPS_PER_TRY = (4, 12, 18)  # of the local search for one cut
LEAST_VIOLATION = 0.09
LEAST_ROOT_ROUNDS = 8
MOST_ROUNDS = 20
ROUNDS_OF_HOPE = 3  # branch when this many more rounds at the last rate would not close the node
LEAST_EXCESS = 0.04  # of a typical multiplier; an estimate that passes the target by less is seldom certified
SURE_LEANING = 0.97  # beyond it, a vertex is worth trying to fix from the dual
SETTLING_LOSS = 5e-4
FEWEST_SETTLED = 3
STRAIN_POWER = 2.5
CERTIFIED_LOSSES = (5e-4, 2e-3, 8e-3, 0.03, 0.1, 0.4)  # parts of the estimate, tried in turn
FACTOR_NOISE = 0.02  # lets the rank grow, and unsettles the multipliers
# Longer steps converge sooner, until they oscillate.
FACTOR_STEPS = {
    "triangle": 0.016,
    "pentagon": 0.012,
    "heptagon": 0.004,
    "anticipation": 0.35,
    "row": 1.18,
    "damping": 0.09,
    "damping_per_cut": 0.0022,
    "steadiness": 0.8,  # the steps shorten while the cosine between two moves is under this
    "calming": 0.1,
    "most_calm": 5,
    "memory": 1.6,  # a lower one averages the multipliers for longer: a surer certificate, later
    "least_weight": 0.02,
    "late_memory": 3,  # takes over from both in a long run
}
BALANCE_PENALTY = 2.9  # a stiffer balance is met sooner, and slows the rows
COUPLING_PENALTY = 1.0

# Choosing terminals. More orderings and more sets make better guesses, and fewer of them in the time.
POOL_ORDERINGS = 600
FIRST_POOL_ORDERINGS = 100
SWEEPS_PER_CHECK = 8  # along the SDP's solution
TERMINAL_SIZES = 40
VARIATIONS_PER_VERTEX = 3
TURNS_BEFORE_VARYING = 2
PROMISE_SOFTNESS = 0.005  # as a part of the cut
SMALL_SET_DOUBT = 0.5  # a set of t terminals is expected to fall short of its promise by this over t
ROUNDS_PER_CHECK = 12
STALLED_RATE = 0.002  # a root bound that rises by less between checks is final
CHECKS_OF_HOPE = 4
MOST_CHECKS = 40
GAIN_WORTH_A_NEW_TREE = 0.05  # of the gap at the root: a smaller tree against the work on the present one

# Subgraphs: small ones are settled quickly, and large ones prove more.
FIRST_SUBGRAPH_SIZE = 60
FIRST_SUBGRAPH_WORK = 200 * MILLISECOND
SUBGRAPH_GROWTH = 1.5  # of the size, and of the work allowed

# Handing a subtree from the cut SDP to the counting bound.
COUNTING_PROBES = 24
COUNTING_WORTH_ROUNDS = 12  # count when the whole subtree looks cheaper than this many SDP rounds
LEAF_WORK = MILLISECOND  # a bisection that resists longer becomes a node of its own

# The ordering SDP. The paper's own parameters are in paper/parameters.py.
ORDERING_SDP_MEMORY = 2_000_000_000  # larger graphs are refused: one iteration would take many seconds
ORDERING_FIRST_PENALTY = 0.1  # times the typical edge
ORDERING_PENALTY_BALANCE = 0.5  # times the dual's norm over the primal's; higher favours feasibility
ORDERING_BIAS_STEP = 1.2  # how fast the penalty falls while only the certificate lags
ORDERING_LEAST_BIAS = 0.05
ORDERING_ITERATIONS_PER_CHECK = 10  # a certificate costs several iterations
ORDERING_MOST_ITERATIONS = 2000  # of one solve, should it stall short of its tolerance
ORDERING_TOLERANCE = 5e-4  # relative, of the basic relaxation and the end of an exhaustive run
ORDERING_LATE_TOLERANCE = 1e-3  # of the paper's rounds that may be the last
ORDERING_ROUND_TOLERANCE = 3e-3  # of the other solves, which only steer the separation
ORDERING_FINEST_TOLERANCE = 1e-6  # single precision allows no better
LEAST_ORDER_FOR_SUBSPACE = 100  # under it a full decomposition is as cheap
EXHAUSTIVE_CUTS_PER_ROW = 20  # new cuts in a round: fewer rounds against a smaller pool
ORDERING_STEP_WORK = 100 * MILLISECOND  # between two looks at the clock

# The `ordering` method.
LARGEST_ORDERING_SEARCH = 50  # vertices; above it one iteration would hold up a time limit
NODE_ITERATIONS_PER_ROUND = 8
NODE_PENALTY_BIAS = 3.0  # a more feasible matrix gives better cuts and branching, and a slower certificate
NODE_CUTS_PER_ROW = 4  # new cuts in a round, for each row of the matrix
NODE_LEAST_VIOLATION = 0.01
NODE_SEPARATION_WORK = 2 * MILLISECOND  # for each kind of cut; beyond it a random part is searched
NODE_IDLE_PART_OF_MEAN = 0.01  # a cut with a smaller multiplier is dropped
NODE_CALL_WORK = MILLISECOND // 2  # the Python around a node's set-up, separation or certificate
NODE_LEAST_PEAK_WEIGHT = 0.005  # added when branching, so that idle vertices still differ
NODE_MOST_ROUNDS = 3  # branching gains more than further rounds
NODE_ROUNDS_OF_HOPE = 3

# Checkpoints: the work that a kill loses against the time spent on saving.
FIRST_SAVE_SECONDS = 0.25
LONGEST_SAVE_SECONDS = 30.0
WORK_AT_RISK = 0.1  # of the run so far
SAVING_SHARE = 0.02  # of the time, at most
RESUMED_TERMINALS_MARGIN = 0.01  # by which new terminals must be better, for a saved tree to be given up

# Proofs.
JOURNAL_BATCH_BYTES = 8_000_000  # memory against transactions, and against flows that are written in vain
JOURNAL_MOST_WAITING_BYTES = 250_000_000  # while the disk is full; beyond it the proof is given up
CHECK_SECONDS = 600  # by default, and so many more for each megabyte: a forged proof can ask for any search
CHECK_SECONDS_PER_MEGABYTE = 5
CHECK_TABLE_PART = 0.7  # of the memory; a smaller table forgets failures, which costs time
CHECK_SPARE_MEMORY = 200_000_000  # of a limit, for the kernels and the matrices
MULTIPLIER_BITS = 16  # of a typical cut's multiplier: a closer bound against a smaller proof

# Clusters. Long tasks send less; short ones raise the bound sooner and lose less with a worker.
WORK_BEFORE_CLUSTER = 300 * MILLISECOND  # easy components never leave the client
SHORTEST_TASK_SECONDS = 0.15  # also how often a task looks for a recall
LONGEST_TASK_SECONDS = 20.0
TASK_PART = 0.15  # of the time so far
MOST_TASKS_PER_SECOND = 200
MOST_NODES_PER_TASK = 24  # small subtrees travel together
WARM_BYTES_PER_MESSAGE = 8_000_000  # traffic against SDPs that start cold
LEMMA_BYTES_PER_MESSAGE = 16_000_000  # a task with more evidence to hand back ends early
PIECES_PER_TASK = 8  # to hand back, while nodes are scarce
LAST_REPLY_SECONDS = 1.0  # that a stop waits for the tasks' progress
TASK_IMPROVEMENT_SHARE = 0.05  # a weak incumbent wastes the whole cluster's time
CLIENT_PACE = 0.5  # of the other methods' shares: their bounds against a client that leaves its core free
DASK_MEMORY_PART = 0.5  # of a worker's limit, for the search; Dask pauses a worker at 0.8
DASK_PROCESS_PART = 0.75  # the same for its whole process
