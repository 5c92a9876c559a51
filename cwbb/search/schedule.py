"""Which methods run for each choice of `method`."""

from collections.abc import Callable

import numpy as np

from cwbb import tuning
from cwbb.bounds.flow import tree_work
from cwbb.graph import Adjacency
from cwbb.heuristics.annealing import move_work
from cwbb.incumbent import Incumbent
from cwbb.sdp.bisection import round_work
from cwbb.search.engine import Engine
from cwbb.search.flows import FlowBound
from cwbb.search.improve import Improvement
from cwbb.search.ordering import OrderingSearch
from cwbb.search.prefix import PrefixLadder, PrefixSearch
from cwbb.search.protocol import Method
from cwbb.search.shares import Shares
from cwbb.search.split import SplitSearch
from cwbb.search.subgraphs import SubgraphBound
from cwbb.search.terminals import TerminalChoice
from cwbb.search.walk import Walker


def polish(incumbent: Incumbent, seed: int, should_stop: Callable[[], bool]) -> None:
    """Improve the ordering briefly, so that the exact methods start from a good width."""
    graph = incumbent.graph
    work = min(tuning.POLISH_SWEEPS * graph.size * move_work(graph), tuning.LONGEST_POLISH)
    methods = {"improvement": Improvement(graph, seed)}
    Engine(incumbent, methods, Shares({}), workers=1, memory=0).run(should_stop, work)


def prover(incumbent: Incumbent, method: str, seed: int, workers: int, memory: int) -> Engine:
    return _engine(incumbent, method, seed, workers, memory, subgraphs=method == "auto")


def _engine(
    incumbent: Incumbent, method: str, seed: int, workers: int, memory: int, *, subgraphs: bool
) -> Engine:
    graph, subgraph_memory = incumbent.graph, int(tuning.SUBGRAPH_PART * memory)
    walker = Walker(graph, int(tuning.FAILURE_TABLE_PART * memory))
    methods: dict[str, Method] = {"improvement": Improvement(graph, seed + 2)}
    if method in ("auto", "prefix"):
        methods["prefix"] = PrefixSearch(walker, incumbent.lower_bound)
        methods["ladder"] = PrefixLadder(walker, incumbent.lower_bound)
    if method in ("auto", "split"):
        flows, fits_sdp = FlowBound(graph, seed + 5), graph.size <= tuning.LARGEST_CUT_SDP
        if fits_sdp or method == "split":
            methods["split"] = split = SplitSearch(walker, np.ones(graph.size, bool), seed + 1)
        if fits_sdp:
            methods["terminals"] = TerminalChoice(graph, split, flows, seed + 3)
        methods["flows"] = flows
    if method == "ordering":
        methods["ordering"] = OrderingSearch(graph, seed + 1)
    if subgraphs:
        methods["subgraphs"] = SubgraphBound(
            graph,
            flows,
            lambda part: _engine(part, method, seed, 1, subgraph_memory, subgraphs=False),
            seed + 4,
        )
    return Engine(incumbent, methods, Shares(_trials(graph)), workers, int(tuning.OPEN_NODES_PART * memory))


def _trials(graph: Adjacency) -> dict[str, int]:
    return {
        "flows": tuning.FLOW_TRIAL_TREES * tree_work(graph),
        "terminals": tuning.TERMINAL_TRIAL_ROUNDS * round_work(graph.size),
        "split": tuning.MOST_ROUNDS * round_work(graph.size),
        "subgraphs": tuning.SUBGRAPH_TRIAL,
    }
