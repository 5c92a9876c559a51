"""Tuning. No answer depends on it."""

from cwbb.runtime.work import MILLISECOND

# Long tasks send less; short ones raise the bound sooner and lose less with a worker.
WORK_BEFORE_CLUSTER = 300 * MILLISECOND  # easy components never leave the client
SHORTEST_TASK_SECONDS = 0.2  # while nodes are scarce; also how often a task looks for a recall
LONGEST_TASK_SECONDS = 20.0
TASK_PART = 0.15  # of the time so far
MOST_TASKS_PER_SECOND, MOST_LOOKS_PER_SECOND = 40, 400
TASK_FILL = 1.5  # the forecast for a task's nodes, over its length: a task that runs dry against idle nodes
LEAST_TASK_LOAD = 0.3  # seconds by the forecast, and less as slots fall idle
MOST_NODES_PER_TASK = 32
TASK_BREADTH = 12  # even pieces that a task keeps for others: a shorter end against more traffic
SLOTS_PER_RECALL = 3  # that the nodes of one task are expected to fill
WARM_BYTES_PER_MESSAGE = 8_000_000  # traffic against SDPs that start cold
LEMMA_BYTES_PER_MESSAGE = 16_000_000  # a task with more evidence to hand back ends early
PIECES_PER_TASK = 8  # to hand back, while nodes are scarce
LAST_REPLY_SECONDS = 1.0  # that a stop waits for the tasks' progress
TASK_IMPROVEMENT_SHARE = 0.05  # a weak incumbent wastes the whole cluster's time
IMPROVING_SLOTS = 1  # the most that those shares add up to
CLIENT_PACE = 0.5  # of the other methods' shares: their bounds against a client that leaves its core free
DASK_PROCESS_PART = 0.75  # of a worker's limit, for its whole process; Dask pauses a worker at 0.8
DASK_SEARCH_PART = 2 / 3  # of that, for the tables of one solve's tasks
