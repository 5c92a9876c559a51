"""The time limit of the SDP bounds, on a clock that only iterations and certificates move."""

import timeit
from functools import partial

import networkx as nx
import pytest

import cwbb
from cwbb.paper import pace
from cwbb.runtime.monitor import Monitor
from cwbb.sdp.admm.ordering_sdp import OrderingSdp

CERTIFYING = 20


@pytest.mark.parametrize("limit", [10, 25, 45, 70, 120, 200])
def test_last_certificate_ends_by_the_limit(monkeypatch, limit):
    def charging(name, seconds):
        real = getattr(OrderingSdp, name)
        monkeypatch.setattr(OrderingSdp, name, lambda *a: (spent.append(seconds), real(*a))[1])

    G, spent = nx.gnp_random_graph(12, 0.5, seed=1), []
    cwbb.sdp_bounds(G, rounds=0)  # the warm-up is not on the clock
    monkeypatch.setattr(Monitor, "seconds", property(lambda _: sum(spent)))
    monkeypatch.setattr(pace, "certifying_seconds", lambda order: CERTIFYING)
    charging("iterate", 2)
    charging("certify", CERTIFYING)
    bounds = cwbb.sdp_bounds(G, time_limit=limit, exhaustive=True)
    assert bounds.stop_reason == "time_limit"
    assert limit - 2 * CERTIFYING < bounds.seconds <= limit
    assert (CERTIFYING in spent) == (limit > CERTIFYING)


def test_one_slow_trial_does_not_spoil_the_forecast(monkeypatch):
    spent, trials = [], iter([50, 1, 2])
    monkeypatch.setattr(pace.Dual, "best_bound", lambda _: spent.append(next(trials)))
    monkeypatch.setattr(timeit, "repeat", partial(timeit.repeat, timer=lambda: sum(spent)))
    assert pace.certifying_seconds(600) == 8  # twice the order of the trial
