"""Judge the estimates of the time left on solves of over ten seconds, with a solve on each core.

Each graph is a call of NetworkX such as `gnp_random_graph:130:0.5:1`, or a file. A report is good if it is
within a factor of 3 of the truth. Those from a tenth of the solve on count, at even steps of its time.
"""

import ast
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import click
import networkx as nx
import numpy as np

import cwbb

LEAST_SECONDS, FACTOR, MOMENTS = 10, 3, 100


class Accuracy(NamedTuple):
    shown: float  # the share of the moments with an estimate
    good: float  # likewise
    median_ratio: float  # of the estimate to the truth

    def __str__(self) -> str:
        return f"shown {self.shown:.0%}, good {self.good:.0%}, median ratio {self.median_ratio:.2f}"


def accuracy(reports: list[cwbb.Progress], seconds: float) -> Accuracy:
    moments = np.linspace(seconds / 10, seconds, MOMENTS, endpoint=False)
    places = np.searchsorted([report.seconds for report in reports], moments, "right") - 1
    left = [reports[place].seconds_left for place in places]
    ratios = np.array(
        [own / (seconds - at) for own, at in zip(left, moments, strict=True) if own is not None]
    )
    good = np.count_nonzero((ratios >= 1 / FACTOR) & (ratios <= FACTOR))
    return Accuracy(
        len(ratios) / MOMENTS, good / MOMENTS, float(np.median(ratios)) if len(ratios) else np.nan
    )


def judge(name: str, time_limit: float, method: str) -> Accuracy | None:
    generator, *arguments = name.split(":")
    G = (
        cwbb.read_graph(name)
        if os.path.exists(name)
        else getattr(nx, generator)(*map(ast.literal_eval, arguments))
    )
    reports: list[cwbb.Progress] = []
    result = cwbb.solve(G, method=method, workers=1, time_limit=time_limit, callback=reports.append)
    counts = result.status == "optimal" and result.seconds > LEAST_SECONDS
    judged = accuracy(reports, result.seconds) if counts else None
    print(
        f"{name}: {result.summary()}, by {next(iter(result.statistics))}; {judged or 'left out'}", flush=True
    )
    return judged


@click.command(help=__doc__)
@click.argument("graphs", nargs=-1, required=True)
@click.option("--time-limit", default=60.0, show_default=True)
@click.option("--method", default="auto", show_default=True)
def main(graphs: tuple[str, ...], time_limit: float, method: str) -> None:
    with ProcessPoolExecutor() as pool:
        judged = [
            one for one in pool.map(partial(judge, time_limit=time_limit, method=method), graphs) if one
        ]
    shown, good = sum(one.shown for one in judged), sum(one.good for one in judged)
    print(f"{len(judged)} solves, estimated at {shown / len(judged):.0%} of moments: {good / shown:.0%} good")


if __name__ == "__main__":
    main()
