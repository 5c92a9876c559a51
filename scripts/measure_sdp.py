"""Profile the solve of one graph with one worker, and set the cut SDP's kernel beside the machine's BLAS."""

import cProfile
import pstats
import statistics
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
import numpy as np

import cwbb
from cwbb.convert import to_instance
from cwbb.methods.split.nodes import root_signs
from cwbb.model.graph import Adjacency
from cwbb.runtime.blas import single_threaded_blas
from cwbb.sdp.low_rank.cut_sdp import CutSdp
from cwbb.sdp.low_rank.factored import iterate, move_columns
from cwbb.sdp.low_rank.parameters import ITERATIONS_PER_ROUND
from cwbb.sdp.low_rank.tiles import form_gram

# Each part is the time under these functions, none of which calls another.
PARTS = {
    "SDP iterations": ["factored.py iterate"],
    "finding cuts": ["separation.py renewed"],
    "certificates and fixing": [
        f"cut_sdp.py {name}" for name in ("certify_above", "certify_closely", "settled")
    ],
    "setting up nodes and branching": [
        *(f"cut_sdp.py {name}" for name in ("__init__", "warm_start", "leaning")),
        "enumeration.py takes",
    ],
    "annealing and tabu search": ["annealing.py advance", "walk.py walk_on"],
}
ROUNDS = 30


def profile(path: Path, seconds: float) -> None:
    G, profiler = cwbb.read_graph(path), cProfile.Profile()
    result = profiler.runcall(cwbb.solve, G, workers=1, time_limit=seconds)
    entries = pstats.Stats(profiler).stats.items()  # type: ignore[attr-defined]
    times = [(f"{Path(file).name} {name}", entry[3]) for (file, _, name), entry in entries]
    print(result.summary())
    rest = result.seconds
    for part, functions in PARTS.items():
        seconds = sum(seconds for function, seconds in times if function in functions)
        rest -= seconds
        print(f"{part}: {seconds / result.seconds:.0%}")
    print(f"all else: {rest / result.seconds:.0%}")


def least_seconds(call: Callable[[], object], number: int = 1) -> float:
    return min(timeit.repeat(call, number=number, repeat=15)) / number


def rates(graph: Adjacency) -> None:
    """An iteration needs half of V'V and one product with V: 3 n^2 r operations. Its cuts count as none."""
    everyone, n = np.ones(graph.size, bool), graph.size
    sdp = CutSdp(graph, everyone, root_signs(graph, everyone), None)
    for _ in range(10):
        sdp.run_round()
    own = sdp._relaxation
    cost, factor, space, steps, rank = own._cost, own._factor, own._space, own._steps, len(own.columns)
    # A round at a time, as the multipliers of one pool would soon come to rest and cost less.
    count, times = ITERATIONS_PER_ROUND, []
    for _ in range(ROUNDS):
        sdp.run_round()
        layout = own._layout
        state = cost, factor, own.pool, layout, space, steps, n
        times.append(timeit.timeit(partial(iterate, *state, 0, count), number=1) / count)
    iteration = statistics.median(times)
    gram = least_seconds(partial(form_gram, factor.columns, space.gram, n, 0), 100)
    sweep = (
        least_seconds(partial(move_columns, cost, factor, layout.crowd, space, steps, n, np.float32(1), 20))
        / 20
    )
    large = np.ones((1000, 1000), np.float32)
    print(f"one iteration at rank {rank} with {len(own.pool.size)} cuts: {1e6 * iteration:.0f} microseconds")
    print(f"iteration: {3e-9 * n * n * rank / iteration:.0f} GFLOP/s")
    print(f"without its cuts: {3e-9 * n * n * rank / (gram + sweep):.0f} GFLOP/s")
    print(f"BLAS, order 1000, single precision: {2 / least_seconds(lambda: large @ large):.0f} GFLOP/s")


@click.command(help=__doc__)
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=20.0, show_default=True, help="The time limit of the profiled solve.")
def main(file: Path, seconds: float) -> None:
    cwbb.solve(cwbb.read_graph(file), workers=1, time_limit=2)  # loads what the solve needs
    with single_threaded_blas():
        rates(to_instance(cwbb.read_graph(file), None).graph)
        profile(file, seconds)


if __name__ == "__main__":
    main()
