"""Measure a solve on Dask workers on 127.0.0.1, and simulate more of them on a recorded tree."""

import json
import logging
import math
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import click
import numpy as np
import psutil
from distributed import Client, Variable
from loopback_cluster import LoopbackCluster
from simulated_cluster import Costs, Slice, simulate

import cwbb
from cwbb.solving.cluster import parameters

LONG_TASK_SECONDS = 1.0
NODES_PER_TASK = 12  # about the mean of a simulated run; their warm starts are most of a task's cost
LOOKS = 100

graph_argument = click.argument("graph", type=click.Path(exists=True))
seconds_option = click.option("--seconds", default=30.0, show_default=True, help="The time limit.")


class Reply(NamedTuple):
    when: float
    busy: float  # the task's own seconds
    lent: float
    client: float  # processor seconds so far
    scheduler: float


class Recorder(logging.Handler):
    def __init__(self, cluster: LoopbackCluster) -> None:
        super().__init__()
        self.replies: list[Reply] = []
        self._scheduler = psutil.Process(cluster.scheduler.pid)

    def emit(self, record: Any) -> None:
        if record.msg.startswith("a task took"):
            spent = time.process_time(), sum(self._scheduler.cpu_times()[:2])
            self.replies.append(Reply(time.monotonic(), record.args[0], record.args[1], *spent))


@contextmanager
def warm_cluster(G: Any, workers: int) -> Iterator[tuple[Client, list[Reply]]]:
    """The workers yield to the client and the scheduler, which would have cores of their own."""
    with LoopbackCluster() as cluster, Client(cluster.address) as client:
        for _ in range(workers):
            psutil.Process(cluster.add_worker().pid).nice(19)
        client.wait_for_workers(workers, timeout=300)
        client.run(
            lambda: cwbb.solve(G, workers=1, method="split", callback=lambda state: state.nodes > 2).gap
        )
        cwbb.solve(G, client=client, time_limit=3)
        logger, recorder = logging.getLogger("cwbb"), Recorder(cluster)
        logger.setLevel(logging.DEBUG)
        logger.addHandler(recorder)
        yield client, recorder.replies
        logger.removeHandler(recorder)


def replies_to_tasks(
    G: Any, client: Client, replies: list[Reply], length: float, seconds: float
) -> list[Reply]:
    """Of one length, once the solve is under way, and with no other method on the client."""
    replies.clear()
    with patch.multiple(
        parameters,
        SHORTEST_TASK_SECONDS=length,
        LONGEST_TASK_SECONDS=0,
        CLIENT_PACE=0,
        MOST_NODES_PER_TASK=NODES_PER_TASK,
        TASK_FILL=math.inf,
    ):
        cwbb.solve(G, client=client, time_limit=seconds)
    return replies[len(replies) // 3 : -2]


def look_seconds(client: Client) -> float:
    """How long a task waits for the scheduler, when it looks for a recall."""

    def look(name: str) -> float:
        signal, times = Variable(name), []
        for _ in range(LOOKS):
            time.sleep(0.01)
            start = time.perf_counter()
            signal.get()
            times.append(time.perf_counter() - start)
        return statistics.mean(times[1:])

    Variable("look", client).set(0)
    return client.submit(look, "look").result()


def rates(first: Reply, later: list[Reply]) -> np.ndarray:
    """The tasks, and the processor time of the client and of the scheduler, for each second."""
    last = later[-1]
    counts = np.array([len(later), last.client - first.client, last.scheduler - first.scheduler])
    return counts / (last.when - first.when)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@graph_argument
def speed(graph: str) -> None:
    """Time a solve on one worker process and on two."""
    G = cwbb.read_graph(graph)
    for workers in 1, 2:
        with warm_cluster(G, workers) as (client, replies):
            print(f"{workers} worker(s): {cwbb.solve(G, client=client).summary()}; {len(replies):,} tasks")


@main.command()
@graph_argument
@seconds_option
@click.option("--workers", default=16, show_default=True)
def supply(graph: str, seconds: float, workers: int) -> None:
    """Count the workers that are inside a task, as a mean from the first quarter of a solve to its limit."""
    G = cwbb.read_graph(graph)
    with warm_cluster(G, workers) as (client, replies):
        start = time.monotonic()
        print(cwbb.solve(G, client=client, time_limit=seconds).summary())
    # Tasks that are under way at the limit may not be waited for.
    first, last = start + seconds / 4, start + seconds * (0.95 - parameters.TASK_PART)
    busy = sum(max(min(one.when, last) - max(one.when - one.busy, first), 0) for one in replies)
    print(f"{busy / (last - first):.1f} of {workers} workers had a task; {len(replies):,} tasks")


@main.command("simulate")
@graph_argument
@click.argument("tree", type=click.Path(exists=True, path_type=Path))
@seconds_option
def simulate_more(graph: str, tree: Path, seconds: float) -> None:
    """Take the costs of a task from two real workers, and replay a TREE of measure_dense.py."""
    G = cwbb.read_graph(graph)
    with warm_cluster(G, 2) as (client, replies):
        (first, *later), (slow_first, *slow) = (
            replies_to_tasks(G, client, replies, length, seconds)
            for length in (parameters.SHORTEST_TASK_SECONDS, LONG_TASK_SECONDS)
        )
        look = look_seconds(client)
    # Polling and heartbeats cost as much with few tasks as with many, so the difference is the tasks' own.
    tasks, client_cost, scheduler_cost = rates(first, later) - rates(slow_first, slow)
    round_trip = statistics.mean(one.lent - one.busy for one in later)
    costs = Costs(client_cost / tasks, scheduler_cost / tasks, round_trip, look)
    print(
        f"measured on {len(later)} tasks:",
        *(f"{name} {1e3 * cost:.1f} ms" for name, cost in costs._asdict().items()),
    )
    slices = [Slice(*one) for one in json.loads(tree.read_text())]
    alone = sum(one.seconds for one in slices)
    for workers in 16, 64, 256, 1000:
        took, tasks = simulate(slices, workers, costs)
        print(
            f"simulated, {workers:,} workers: {alone / took:.1f} times, in {took:.1f} s and {tasks:,} tasks"
        )


if __name__ == "__main__":
    main()
