"""Lending subtrees, with a stand-in for Dask that answers in any order and loses tasks."""

import itertools
import pickle
import random
from collections import defaultdict
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest
from engine.test_snapshots import METHODS, saved, small_cases, stress
from reference import adjacency, bad_ordering
from tuning import tune

import cwbb
from cwbb.engine.engine import Engine
from cwbb.engine.frontier import Frontier
from cwbb.engine.incumbent import Incumbent
from cwbb.engine.snapshot import resume
from cwbb.errors import InputError
from cwbb.methods import registry
from cwbb.methods.prefix.walk import Walker
from cwbb.model.problem import Cutwidth
from cwbb.solving.cluster import subtree
from cwbb.solving.cluster.connection import ClusterError, Tasks
from cwbb.solving.cluster.dispatcher import Dispatcher

pytestmark = pytest.mark.usefixtures("one_blas_thread")


class Unruly:
    def __init__(self, seed, slots=3, losses=0.1, lifetime=10**9):
        self.rng, self.size, self.losses, self.lifetime = random.Random(seed), slots, losses, lifetime
        self.running, self.requests, self.recalled, self.was_lost = {}, [], 0, False
        self.cancel = self.close = self.running.clear

    def slots(self):
        return self.size

    def share(self, function, *arguments):
        return [function(*arguments) for _ in range(2)]

    def broadcast(self, number):
        self.recalled = number

    def place(self, ticket, function, benches, request, *_):
        self.running[ticket] = self.rng.choice(benches), request
        self.requests.append(pickle.loads(request))

    def collect(self, wait):
        if len(self.requests) > self.lifetime:
            raise ClusterError("lost.")
        if not self.running or self.rng.random() < 0.2:
            return []
        bench, request = self.running.pop(ticket := self.rng.choice(list(self.running)))
        self.was_lost = not self.was_lost and self.rng.random() < self.losses
        if self.was_lost:
            return [(ticket, RuntimeError("lost"))]
        return [(ticket, bench.search(request, 10**5, lambda: self.rng.random() < 0.3))]


def without_heuristics(monkeypatch):
    monkeypatch.setattr(
        registry, "ENTRIES", [entry for entry in registry.ENTRIES if entry.name != "improvement"]
    )


@pytest.fixture(autouse=True)
def bare_workers(monkeypatch):
    """No heuristic hides a lost node, and no clock steers a task."""
    stress(monkeypatch, "short slices")
    without_heuristics(monkeypatch)
    tune(monkeypatch, "WORK_BEFORE_CLUSTER", 0)
    tune(monkeypatch, "SHORTEST_TASK_SECONDS", 100)


def bare_engine(graph, ordering, method):
    methods = {method.split()[0]: METHODS[method](Walker(graph, 10**5))}
    return Engine(Incumbent(Cutwidth(graph), ordering), methods, lambda *_: 1, 1, 10**6)


def watched_run(engine, cluster, optimum):
    """Returns snapshots from while the incumbent could be beaten."""
    incumbent, snapshots = engine.incumbent, []

    def look():
        assert incumbent.lower_bound <= optimum
        if incumbent.width > optimum:
            snapshots.append(saved(engine))
        return False

    Dispatcher(engine, cluster, 0).run(look)
    assert incumbent.lower_bound == incumbent.width == optimum
    return snapshots


@pytest.mark.parametrize(
    ("method", "setting"),
    [(method, "short slices") for method in METHODS if method != "ladder"] + [("split", "one iteration")],
)
def test_lent_subtrees_and_snapshots_meanwhile_lead_to_the_optimum(method, setting, monkeypatch):
    stress(monkeypatch, setting)
    tasks = 0
    for seed, G, graph, optimum in small_cases(method):
        engine, cluster = bare_engine(graph, bad_ordering(G, seed), method), Unruly(seed, 1 + seed % 5)
        if "changing" in method:
            change_terminals_between_replies(engine.methods["split"], cluster)
        for searches, ordering in watched_run(engine, cluster, optimum)[-2:]:
            second = bare_engine(graph, ordering, method.split()[0])
            resume(second, searches)
            second.run(lambda: False)
            assert second.incumbent.width == optimum, seed
        tasks += len(cluster.requests)
    assert tasks > 30


@pytest.mark.parametrize("method", ["prefix", "split"])
def test_lent_subtrees_answer_a_question_about_one_width(method):
    tasks = 0
    for seed, G, graph, optimum in small_cases(method):
        for asked in max(optimum - 2, 0), optimum:
            engine, cluster = bare_engine(graph, bad_ordering(G, seed), method), Unruly(seed, 1 + seed % 5)
            incumbent = engine.incumbent
            incumbent.at_most = asked
            Dispatcher(engine, cluster, 0).run(lambda: incumbent.width <= incumbent.at_most)  # noqa: B023
            assert incumbent.lower_bound <= optimum
            assert (incumbent.width <= asked, incumbent.lower_bound > asked) == (
                asked >= optimum,
                asked < optimum,
            )
            tasks += len(cluster.requests)
    assert tasks > 30


def change_terminals_between_replies(split, cluster):
    collect = cluster.collect

    def propose_and_collect(wait):
        split.maybe_propose()
        return collect(wait)

    cluster.collect = propose_and_collect


def petersen_engine():
    return bare_engine(adjacency(nx.petersen_graph()), np.array([0, 2, 6, 4, 1, 3, 5, 9, 7, 8]), "split")


def test_narrower_ordering_recalls_the_tasks_and_goes_out_with_the_next():
    G = nx.gnp_random_graph(12, 0.5, seed=1)
    best, cluster = np.array(cwbb.cutwidth(G)[1]), Unruly(0, losses=0)
    engine = bare_engine(adjacency(G), bad_ordering(G, 0), "split")

    def improve_once_a_task_is_out():
        if cluster.running:
            engine.incumbent.offer(best)
        return False

    draws = itertools.chain([0.1], itertools.repeat(0.25))  # the first reply is late, and all are partial
    cluster.rng.random = draws.__next__
    Dispatcher(engine, cluster, 0).run(improve_once_a_task_is_out)
    first, second, *_ = (request["ordering"] for request in cluster.requests)
    assert cluster.recalled > 0
    assert first != second == best.tolist()


@pytest.mark.parametrize(
    ("cluster", "notice"), [({"lifetime": 3}, "this machine alone"), ({"slots": 0}, "no workers")]
)
def test_client_finishes_alone_without_a_cluster(cluster, notice, caplog):
    caplog.set_level("INFO", "cwbb")
    watched_run(petersen_engine(), Unruly(0, **cluster), 6)
    assert caplog.text.count(notice) == 1


def test_overdue_task_is_reported(monkeypatch, caplog):
    watched_run(petersen_engine(), Unruly(0), 6)
    assert "overdue" not in caplog.text
    monkeypatch.setattr("cwbb.solving.cluster.dispatcher._OVERDUE_SECONDS", -1)
    watched_run(petersen_engine(), Unruly(0), 6)
    assert "overdue" in caplog.text


def test_workers_of_another_release_are_refused(monkeypatch):
    cluster = Unruly(0, losses=0)
    collect = cluster.collect

    def catching(wait):
        tickets = set(cluster.running)
        try:
            return collect(wait)
        except RuntimeError as error:
            return [((tickets - set(cluster.running)).pop(), error)]

    cluster.collect = catching
    monkeypatch.setattr(subtree.registry, "engine_methods", lambda: defaultdict(lambda: Mock(rules=0)))
    with pytest.raises(InputError, match=r"other rules.*same release"):
        watched_run(petersen_engine(), cluster, 6)


def test_tasks_go_to_the_workers_with_the_most_free_threads():
    client = Mock(status="running", nthreads=lambda **_: {"a": 1, "b": 3, "c": 1})
    client.submit.side_effect = lambda *_, **__: Mock()
    tasks = Tasks(client)
    tasks._finished = Mock()
    for ticket in range(tasks.slots()):
        tasks.place(ticket, print)
    assert sorted(call.kwargs["workers"][0] for call in client.submit.call_args_list) == [*"abbbc"]


def test_task_with_a_breadth_hands_back_its_open_nodes_evenly_cut():
    def widest_after_slices(breadth):
        frontier = Frontier(Mock(bound=0, nbytes=0), 0, breadth)
        for _ in range(40):
            node = frontier.take()
            frontier.replace(node, [Mock(bound=node.bound + 1, nbytes=0) for _ in range(2)])
        return frontier.least_bound(99)

    assert (widest_after_slices(0), widest_after_slices(8)) == (1, 3)
