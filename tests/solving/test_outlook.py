"""The share of a proof that is done, and the time left."""

from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest
from reference import adjacency

import cwbb
from cwbb.cli.progress import describe
from cwbb.methods.prefix.course import Course
from cwbb.methods.prefix.walk import Walk, Walker
from cwbb.methods.split import parameters
from cwbb.methods.split.forecast import Forecast, Headway, Sample
from cwbb.methods.split.search import SplitSearch
from cwbb.result import outlook_text
from cwbb.solving import parameters as solving_parameters

DENSE = nx.gnp_random_graph(160, 0.5, seed=1)


def taught(gains):
    forecast = Forecast()
    forecast.learn(Sample(gap=100, gain=gain, work=1) for gain in gains)
    return forecast


@pytest.mark.parametrize("spread", [0.1, 0.5, 0.9])
def test_forecast_counts_the_nodes_of_a_tree_with_random_gains(spread):
    rng, gaps, nodes = np.random.default_rng(0), np.full(20, 9.0), 0
    forecast = taught(np.linspace(1 - spread, 1 + spread, 300)).work_under(gaps)
    while len(gaps):
        nodes, gaps = nodes + len(gaps), gaps - rng.uniform(1 - spread, 1 + spread, len(gaps))
        gaps = gaps[gaps > 0].repeat(2)
    assert 2 / 3 < forecast / parameters.LATE_NODE_WORK / nodes < 3 / 2


@pytest.mark.parametrize(
    "gains", [[], [1] * 5, [0] * 50, [-1] * 50, [0, 0, 1] * 50, [np.nan] * 50, [1e-9] * 50]
)
def test_no_forecast_without_enough_gains_that_end_the_tree(gains):
    assert taught(gains).work_under(np.array([10.0])) is None


@pytest.fixture
def stopped(monkeypatch):
    """After so many nodes, however fast the machine is."""
    monkeypatch.setattr(solving_parameters, "OUTLOOK_PART", 1)

    def stopped(G=DENSE, nodes=100, **options):
        reports = []
        result = cwbb.solve(G, workers=1, callback=lambda p: reports.append(p) or p.nodes > nodes, **options)
        return result, reports

    return stopped


def test_stopped_run_and_its_reports_have_an_outlook_once_there_is_a_basis(stopped):
    result, reports = stopped(method="split")
    assert (reports[0].done, reports[0].seconds_left, "done" in describe(reports[0])) == (None, None, False)
    for state in result, reports[-2]:
        assert 0 < state.done < 0.2
        assert state.seconds_left > 0
    assert describe(reports[-2]).endswith(" left")
    assert result.summary().endswith(" left)")


def test_resumed_run_goes_on_from_its_share(stopped, tmp_path):
    first, second = (
        stopped(nodes=nodes, method="split", checkpoint=tmp_path / "c")[0] for nodes in (100, 300)
    )
    assert 1.3 * first.done < second.done < 0.5


def test_resumed_run_has_an_outlook_before_it_has_samples_of_its_own(stopped, tmp_path, monkeypatch):
    first = stopped(method="split", checkpoint=tmp_path / "c")[0]
    monkeypatch.setattr(parameters, "LEAST_FORECAST_SAMPLES", 10**6)
    second = stopped(nodes=first.nodes + 20, method="split", checkpoint=tmp_path / "c")[0]
    assert first.done < second.done < 0.5


def test_a_few_losses_do_not_end_the_forecast():
    steady, shaken = (taught(gains).work_under(np.array([10.0])) for gains in ([2] * 99, [2] * 97 + [-9] * 2))
    assert steady < shaken < 1.5 * steady


@pytest.mark.parametrize(
    ("done", "other_gap", "stays"),
    [(0.5, 9.5, True), (0.5, 8, False), (0.01, 10, False), (9, 9, False), (1, 10, True)],
)
def test_tree_stays_only_if_it_is_under_way_and_its_rest_is_less_than_a_new_one(done, other_gap, stays):
    forecast = taught([1] * 50)
    spent = done * forecast.work_under(np.array([10.0]))
    assert forecast.is_worth_finishing(10, spent, other_gap) == stays


@pytest.mark.parametrize(
    "options",
    [
        {"method": "prefix", "G": nx.random_regular_graph(3, 300, seed=1), "nodes": 10**5},
        {"method": "split", "gap": 1e-4},
    ],
)
def test_no_outlook_within_the_first_move_of_prefix_or_for_another_goal(stopped, options):
    result, reports = stopped(**options)
    assert {(state.done, state.seconds_left) for state in (result, *reports)} == {(None, None)}


def ratios_of_course(G, first_slice=0, pieces=1):
    """Of the forecast to the true work left, after each slice of a refutation."""
    walker, width = Walker(adjacency(G), 10**8), cwbb.solve(G).upper_bound - 1
    walks, course, works, forecasts = [Walk()], Course(), [], []
    while walks:
        stride = walker.advance(before := walks.pop(0), width, 200_000)
        if stride.rest:
            walks += stride.rest.divided() if len(walks) + 1 < pieces else [stride.rest]
            if len(works) >= first_slice:
                course.note(before, stride.rest, stride.work, len(G))
        works.append(stride.work)
        forecasts.append(course.work_left(len(walks)) or np.nan)
    return (np.array(forecasts)[:-1] / (sum(works) - np.cumsum(works)[:-1]))[first_slice:]


@pytest.mark.parametrize(("first_slice", "pieces"), [(0, 1), (40, 1), (0, 3)])
def test_course_of_prefix_mostly_tells_the_work_left_within_a_factor_of_3(first_slice, pieces):
    ratios = ratios_of_course(nx.random_regular_graph(4, 50, seed=3), first_slice, pieces)
    shown = ratios[~np.isnan(ratios)]
    assert np.isnan(ratios[0])
    assert len(shown) > 0.6 * len(ratios) > 50
    assert np.mean((shown > 1 / 3) & (shown < 3)) > 0.85


def test_course_tells_nothing_while_one_first_vertex_has_had_most_of_the_work():
    def at(cursor):
        return Walk(np.arange(5), 0, 9, np.array([[0, 0, 0, cursor]]))

    course = Course()
    for cursor in range(1, 6):
        course.note(at(cursor - 1), at(cursor), 100, 50)
    assert course.work_left(1) > 0
    course.note(at(5), at(5), 1000, 50)
    assert course.work_left(1) is None


def test_stopped_prefix_search_has_an_outlook(stopped):
    G = nx.random_regular_graph(3, 84, seed=1)
    whole = cwbb.solve(G, method="prefix", workers=1)
    assert 0.2 < stopped(G, whole.nodes // 2, method="prefix")[0].done < 0.8


def test_no_outlook_for_prefix_with_unequal_weights(stopped):
    G = nx.gnp_random_graph(28, 0.5, seed=2)
    nx.set_edge_attributes(G, {(u, v): 1 + u * v % 100 for u, v in G.edges}, "weight")
    whole = cwbb.solve(G, method="prefix", weight="weight", workers=1)
    result = stopped(G, whole.nodes * 3 // 4, method="prefix", weight="weight")[0]
    assert (result.status, result.done) == ("feasible", None)


def test_no_outlook_where_the_counting_bound_does_much_of_the_work(stopped, monkeypatch):
    monkeypatch.setattr(Forecast, "work_under", lambda *_: 1e9)
    shown = []
    for rounds in 0, 10**9:
        monkeypatch.setattr(parameters, "COUNTING_WORTH_ROUNDS", rounds)
        G = nx.gnp_random_graph(60, 0.5, seed=1) if rounds else DENSE
        shown.append(stopped(G, 10**5 if rounds else 10, method="split")[0])
    assert [(result.status, result.done is None) for result in shown] == [
        ("feasible", False),
        ("feasible", True),
    ]


def test_proved_result_has_no_outlook():
    result = cwbb.solve(nx.gnp_random_graph(70, 0.5, seed=1))
    assert (result.status, result.done, result.seconds_left) == ("optimal", None, None)


@pytest.mark.parametrize(
    ("done", "seconds", "text"),
    [
        (0.999, 0.2, "99% done, about 1 s left"),
        (0.5, 119, "50% done, about 120 s left"),
        (0.012, 1234, "1% done, about 21 min left"),
        (0.001, 3 * 86400, "under 1% done, about 3 days left"),
        (0.0, 1e20, "under 1% done, over 1,000 years left"),
    ],
)
def test_outlook_is_rounded_to_two_digits_of_a_fitting_unit(done, seconds, text):
    assert outlook_text(done, seconds) == text


@pytest.mark.parametrize(("done", "stays"), [(0, False), (0.8, True)])
def test_work_on_a_cluster_keeps_a_tree_from_slightly_better_terminals(done, stays):
    graph, others = adjacency(nx.petersen_graph()), np.arange(10) < 8
    split = SplitSearch(Walker(graph, 1000), np.ones(10, bool), 0)
    root, split.headway = split.root(), Headway(root_bound=90, most_cut=100)
    whole = taught([1] * 50).work_under(np.array([10.0]))
    split.learn([Sample(gap=100, gain=1, work=1)] * 50, int(done * whole))
    split.propose(others, Mock(estimate=90.5))
    assert split.is_current(root, 100) == stays
