"""A real Dask scheduler and two worker processes, on 127.0.0.1."""

import json
import logging
import os
import random
import runpy
import shutil
import signal
import socket
import sys
import time

import networkx as nx
import pytest
from cli.test_cli import SMALL, posix_only, run
from distributed import Client
from engine.test_engine import HOPELESS
from methods.test_methods import assert_optimal
from reference import INSTANCES, ROOT, exact_cutwidth, random_graph
from tuning import tune

import cwbb
from cwbb.batch import cluster_pool
from cwbb.methods.team import warm_up
from cwbb.solving import progress
from cwbb.solving.cluster import connection
from solving.test_objectives import KNOWN, each_kind, tiny_slices

LoopbackCluster = runpy.run_path(str(ROOT / "scripts" / "loopback_cluster.py"))["LoopbackCluster"]
DENSE = cwbb.read_graph(INSTANCES / "er_100_5.dimacs")


@pytest.fixture(scope="module")
def cluster():
    with LoopbackCluster() as cluster, Client(cluster.address, set_as_default=False) as cluster.client:
        cluster.workers = [cluster.add_worker() for _ in range(2)]
        cluster.client.wait_for_workers(2, timeout=120)
        cluster.client.run(warm_up)
        yield cluster


@pytest.fixture(autouse=True)
def replies(monkeypatch, caplog):
    """Sends even easy graphs to the cluster, in many tasks. Gives the number that have come back."""
    tune(monkeypatch, "SHORTEST_TASK_SECONDS", 0.01)
    tune(monkeypatch, "LONGEST_TASK_SECONDS", 0.01)
    monkeypatch.setattr(progress, "_REPORT_SECONDS", 0)
    tune(monkeypatch, "WORK_BEFORE_CLUSTER", 0)
    caplog.set_level(logging.DEBUG, "cwbb")
    return lambda: sum(record.msg.startswith("a task took") for record in caplog.records)


def busy_workers(client):
    """Their process ids."""
    states = client.run(lambda dask_worker: (os.getpid(), bool(dask_worker.active_threads)))
    return [pid for pid, is_busy in states.values() if is_busy]


def assert_falls_idle(client):
    for _ in range(1200):
        if not busy_workers(client) and not client.run_on_scheduler(
            lambda dask_scheduler: len(dask_scheduler.tasks)
        ):
            return
        time.sleep(0.05)
    pytest.fail("tasks were left behind")


@pytest.mark.parametrize(
    ("method", "G", "optimum"),
    [
        ("auto", cwbb.read_graph(INSTANCES / "er_50_6.dimacs"), 304),
        ("prefix", nx.grid_2d_graph(12, 12), 13),
        ("ordering", nx.petersen_graph(), 6),
    ],
)
def test_cluster_proves_the_optimum(cluster, replies, method, G, optimum, tmp_path):
    assert_optimal(G, cwbb.solve(G, method=method, client=cluster.client, proof=tmp_path / "proof"), optimum)
    assert cwbb.check(G, tmp_path / "proof").lower_bound == optimum
    assert replies() > 0
    assert_falls_idle(cluster.client)


@each_kind
@pytest.mark.parametrize("method", ["auto", "prefix"])
def test_cluster_proves_pathwidth_and_hypergraphs(cluster, replies, kind, method, proof, monkeypatch):
    tiny_slices(monkeypatch)
    G, objective, optimum = KNOWN[kind]
    result = cwbb.solve(G, objective=objective, method=method, client=cluster.client, proof=proof)
    assert result.upper_bound == cwbb.check(G, proof, objective=objective).lower_bound == optimum
    assert replies() > 0 or method == "auto"  # whose bounds may be done before a task is
    assert_falls_idle(cluster.client)


@each_kind
def test_batch_on_a_cluster_keeps_its_objective(cluster, kind, tmp_path):
    G, objective, optimum = KNOWN[kind]
    (row,) = cwbb.solve_many([G], objective=objective, client=cluster.client, proof=tmp_path)
    assert (row.objective, row.format_version, row.upper_bound) == (objective, 2, optimum)
    assert cwbb.check(G, tmp_path / row.proof, objective=objective).lower_bound == optimum


def test_checkpoint_of_a_cluster_is_finished_on_one_machine(cluster, replies, tmp_path):
    path = tmp_path / "saved"
    first = cwbb.solve(DENSE, client=cluster.client, checkpoint=path, callback=lambda _: replies() > 1)
    assert first.lower_bound <= 1077 <= first.upper_bound
    assert_falls_idle(cluster.client)
    assert_optimal(DENSE, cwbb.solve(DENSE, checkpoint=path), 1077)


def test_command_line_stops_at_its_time_limit_and_frees_the_workers(cluster, tmp_path):
    nx.write_edgelist(HOPELESS, tmp_path / "graph.txt", data=False)
    done = run(
        "solve",
        tmp_path / "graph.txt",
        "--scheduler",
        cluster.address,
        "--time-limit",
        2,
        "--json",
        "--quiet",
    )
    assert (done.returncode, done.stderr, json.loads(done.stdout)["stop_reason"]) == (0, "", "time_limit")
    assert_falls_idle(cluster.client)


def test_batch_reads_files_that_the_workers_cannot_see_and_resumes_without_them(cluster, tmp_path):
    (tmp_path / "graphs").mkdir()
    shutil.copy(INSTANCES / "er_30_5.dimacs", tmp_path / "graphs")
    (tmp_path / "graphs" / "bad.dimacs").write_text("p edge 2 1\ne 1 7\n")
    several = [nx.complete_graph(n) for n in (4, 5, 6)]
    (tmp_path / "graphs" / "several.g6").write_bytes(
        b"".join(nx.to_graph6_bytes(G, header=False) for G in several)
    )
    done = run("batch", "graphs", "--output", "rows.jsonl", "--scheduler", cluster.address, cwd=tmp_path)
    assert done.returncode == 1
    assert "graphs/bad.dimacs, line 2" in done.stderr
    rows = cwbb.solve_many(
        tmp_path / "graphs", tmp_path / "rows.jsonl", on_row=lambda row: row.error or 1 / 0
    )
    assert [row.upper_bound for row in rows] == [None, 86, 4, 6, 9]


def test_graphs_in_memory_keep_their_order_and_labels(cluster):
    graphs = [nx.relabel_nodes(random_graph(seed, 5, 9), lambda v: (v, object())) for seed in range(9)]
    graphs = [G for G in graphs if G.edges]
    for G, row in zip(graphs, cwbb.solve_many(graphs, weight="weight", client=cluster.client), strict=True):
        assert_optimal(G, row, exact_cutwidth(G))


def test_interrupted_batch_frees_the_workers(cluster):
    def interrupt(_):
        while not busy_workers(cluster.client):
            time.sleep(0.05)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cwbb.solve_many([nx.path_graph(3), HOPELESS], client=cluster.client, on_row=interrupt)
    assert_falls_idle(cluster.client)


def test_batch_refuses_workers_of_another_release(cluster, monkeypatch):
    monkeypatch.setattr(cluster_pool, "__version__", "0.0")
    with pytest.raises(cwbb.InputError, match=r"a worker has cwbb .* the client 0\.0"):
        cwbb.solve_many([SMALL], client=cluster.client)


def test_unusable_client_or_method_is_refused(cluster):
    closed = Client(cluster.address, set_as_default=False)
    closed.close()
    for options, cause in (
        ({"client": cluster.address}, "not str"),
        ({"client": closed}, "must be open"),
        ({"client": cluster.client, "method": "cpsat"}, "cpsat"),
    ):
        with pytest.raises(cwbb.InputError, match=cause):
            cwbb.solve(DENSE, **options)


@posix_only
def test_solve_outlives_a_scheduler_that_hangs(cluster, replies, caplog, monkeypatch):
    def freeze_the_scheduler(_):
        if replies():
            monkeypatch.setattr(connection, "_ANSWER_SECONDS", 0.05)
            cluster.scheduler.send_signal(signal.SIGSTOP)

    monkeypatch.setattr(connection, "_CENSUS_SECONDS", 0)
    try:
        assert_optimal(DENSE, cwbb.solve(DENSE, client=cluster.client, callback=freeze_the_scheduler), 1077)
    finally:
        cluster.scheduler.send_signal(signal.SIGCONT)
    assert "does not answer" in caplog.text
    assert "stopped answering. The solve goes on with this machine alone" in caplog.text


def test_subtree_of_a_killed_worker_is_searched_again(cluster, replies, caplog):
    def kill_a_busy_worker(_):
        if replies() and all(worker.poll() is None for worker in cluster.workers):
            for pid in busy_workers(cluster.client)[:1]:
                (victim,) = (worker for worker in cluster.workers if worker.pid == pid)
                victim.kill()
                victim.wait()

    assert_optimal(
        DENSE, cwbb.solve(DENSE, method="split", client=cluster.client, callback=kill_a_busy_worker), 1077
    )
    assert sorted(worker.poll() is None for worker in cluster.workers) == [False, True]
    assert "this machine" not in caplog.text


def test_solve_outlives_its_scheduler(cluster, replies, caplog):
    """The last to use the cluster."""

    def kill_the_scheduler(_):
        if replies():
            cluster.scheduler.kill()

    with connection.connected(cluster.address) as client:
        assert_optimal(DENSE, cwbb.solve(DENSE, client=client, callback=kill_the_scheduler), 1077)
    assert "this machine alone" in caplog.text


@pytest.mark.parametrize("listens", [False, True])
def test_unreachable_or_silent_scheduler_is_named(listens, monkeypatch):
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if listens:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with (
            pytest.raises(cwbb.InputError, match=f"{address}: no Dask scheduler"),
            connection.connected(address),
        ):
            pass


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1:port", "nonsense://127.0.0.1"])
def test_malformed_address_is_refused(address):
    with pytest.raises(cwbb.InputError, match="as a scheduler's address"), connection.connected(address):
        pass


def test_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cwbb.InputError, match=r"\.\[dask\]"):
        cwbb.solve(DENSE, client=object())


def test_simulation_respects_the_order_of_tasks_and_the_number_of_workers(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from simulated_cluster import Costs, Slice, simulate

    tune(monkeypatch, "TASK_IMPROVEMENT_SHARE", 0)
    slices = [Slice(parent, 5, 100.0) for parent in (-1, 0, 0, 0, 1)]
    alone, crowd = (simulate(slices, workers, Costs(0, 0, 0))[0] for workers in (1, 64))
    assert alone / crowd == pytest.approx(5 / 3, rel=0.01)
    assert alone >= 500
    assert simulate(slices, 64, Costs(0, 0, 10))[0] > crowd + 2 * 10


def test_simulated_tasks_take_small_nodes_together_and_keep_most_workers_busy(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from simulated_cluster import Costs, Slice, simulate

    rng, slices, gaps = random.Random(0), [], [(-1, 9.0)]
    for parent, gap in gaps:
        if gap > 0:
            gaps += [(len(slices), gap - rng.uniform(0.3, 1.2)) for _ in range(2)]
        slices.append(Slice(parent, round(100 - gap), 0.01, 0.03e9 * 2.6**gap))
    costs, alone = Costs(0.01, 0.01, 0.04, 0.001), 0.01 * len(slices)
    (seconds, tasks), blind = (
        simulate(tree, 16, costs) for tree in (slices, [Slice(*one[:3]) for one in slices])
    )
    assert alone / seconds > 10
    assert tasks < 0.9 * blind[1]
