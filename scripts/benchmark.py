"""Solve a set of benchmark graphs, check each result against known.csv, and time it beside other solvers.

Prints a CSV row for each graph and solver, and a summary on standard error. Exits with 1 if a result
contradicts a known bound. Times leave out start-up and compilation.
"""

import csv
import random
import re
import resource
import shutil
import statistics
import sys
from collections import defaultdict
from pathlib import Path

import click
import networkx as nx
from rivals import Rivals, Timing

import cwbb
from cwbb.options import METHODS

ROOT = Path(__file__).resolve().parent.parent
RIVALS = ("sage", "cut_sdp", "split", "prefix", "star", "prototype")

Row = dict[str, str]


def known_rows(shared: Path, sets: tuple[str, ...], match: str) -> list[Row]:
    with (shared / "benchmarks" / "known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] in sets and re.search(match, row["file"])]
    if not rows:
        raise click.UsageError("known.csv lists no such graph.")
    return rows


def peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def load(benchmarks: Path, row: Row, shuffle: int | None) -> nx.Graph:
    """The graph on the vertices 1 to n, in the file's order or a random one. Each keeps its `label`."""
    folder = benchmarks / row["set"]
    if not folder.is_dir():
        folder = ROOT / "build" / row["set"]
        if not (folder / row["file"]).exists():
            shutil.unpack_archive(benchmarks / f"{row['set']}.tar.xz", folder.parent, filter="data")
    read = cwbb.read_graph(folder / row["file"])
    labels = list(read)
    if shuffle is not None:
        random.Random(shuffle).shuffle(labels)
    number = {label: index for index, label in enumerate(labels, 1)}
    G = nx.Graph()
    G.add_nodes_from((index, {"label": label}) for label, index in number.items())
    G.add_edges_from((number[u], number[v]) for u, v in read.edges)
    return G


def keep_record(folder: Path, G: nx.Graph, result: cwbb.Result, row: Row) -> None:
    if result.upper_bound < int(row["upper"]) or "prototype upper" in row["source"]:
        folder.mkdir(parents=True, exist_ok=True)
        lines = "".join(f"{G.nodes[vertex]['label']}\n" for vertex in result.ordering)
        (folder / f"{row['file'].split('.')[0]}.txt").write_text(lines)


def contradicts(G: nx.Graph, result: cwbb.Result, row: Row) -> bool:
    return (
        result.lower_bound > int(row["upper"])
        or result.upper_bound < int(row["lower"] or 0)
        or result.upper_bound != cwbb.width(G, result.ordering)
    )


def time_rival(rivals: Rivals, rival: str, G: nx.Graph, row: Row, upper: int) -> Timing | None:
    if rival == "prototype":  # the one that known.csv credits with the proof
        credited = re.search("prototype (cut_sdp|split|star)", row["source"])
        if not credited:
            return None
        rival = credited[1]
    dimacs = rivals.workshop / "graph.dimacs"
    dimacs.write_text(f"p edge {len(G)} {len(G.edges)}\n" + "".join(f"e {u} {v}\n" for u, v in G.edges))
    return rivals.run(rival, dimacs, len(G), upper)


def summarise(
    timings: dict[str, dict[str, Timing]], results: dict[str, list[tuple[Row, cwbb.Result]]]
) -> None:
    first, baseline = next(iter(timings.items()))
    for solver, by_graph in timings.items():
        seconds = [timing.seconds for timing in by_graph.values()]
        proved = [name for name, timing in by_graph.items() if timing.proved]
        line = f"{solver}: proved {len(proved)} of {len(seconds)}, {sum(seconds):.2f} s in all"
        line += f", longest {max(seconds):.2f} s"
        both = [name for name in proved if baseline[name].proved and by_graph[name].seconds > 0]
        if solver != first and both:
            ratio = statistics.geometric_mean(
                by_graph[name].seconds / baseline[name].seconds for name in both
            )
            line += f"; {ratio:.2f} times the time of {first} (geometric mean of {len(both)})"
        if pairs := results.get(solver):
            line += f"; mean gap {statistics.mean(result.gap for _, result in pairs):.1%}"
            lowers = sum(result.lower_bound >= int(row["lower"] or 0) for row, result in pairs)
            uppers = sum(result.upper_bound <= int(row["upper"]) for row, result in pairs)
            line += f"; as good as known: {lowers} lower and {uppers} upper bounds"
        click.echo(line, err=True)
    click.echo(f"peak memory of cwbb over the whole run: {peak_memory() / 1e6:.0f} MB", err=True)


@click.command(help=__doc__)
@click.argument("sets", nargs=-1, required=True)
@click.option("--match", default="", help="Only the files whose name this regular expression finds.")
@click.option("--method", type=click.Choice(METHODS), default="auto")
@click.option("--workers", type=int, multiple=True, default=[1], help="Repeat it to compare.")
@click.option("--time-limit", type=float, default=60, show_default=True)
@click.option("--seed", type=int, default=0)
@click.option("--shuffle", type=int, help="Shuffle the vertices with this seed.")
@click.option("--beside", type=click.Choice(RIVALS), multiple=True, help="Time this solver too.")
@click.option("--records", type=Path, help="Keep the orderings that beat the published ones in this folder.")
@click.option("--shared", type=click.Path(exists=True, path_type=Path), default=ROOT.parent / "shared")
def main(
    sets: tuple[str, ...],
    match: str,
    method: str,
    workers: tuple[int, ...],
    time_limit: float,
    seed: int,
    shuffle: int | None,
    beside: tuple[str, ...],
    records: Path | None,
    shared: Path,
) -> None:
    rows = known_rows(shared, sets, match)
    rivals = Rivals(shared / "prototypes", ROOT / "build" / "rivals", time_limit)
    rivals.workshop.mkdir(parents=True, exist_ok=True)
    timings: dict[str, dict[str, Timing]] = defaultdict(dict)
    results: dict[str, list[tuple[Row, cwbb.Result]]] = defaultdict(list)
    wrong = []
    print("graph,solver,proved,seconds,lower,upper,nodes,known_lower,known_upper")
    for row in rows:
        name, G = f"{row['set']}/{row['file']}", load(shared / "benchmarks", row, shuffle)
        for count in workers:
            solver = f"cwbb x{count}"
            result = cwbb.solve(G, method=method, time_limit=time_limit, workers=count, seed=seed)
            timings[solver][name] = Timing(result.seconds, result.status == "optimal")
            results[solver].append((row, result))
            wrong += [name] * contradicts(G, result, row)
            if records:
                keep_record(records, G, result, row)
            figures = result.lower_bound, result.upper_bound, result.nodes, row["lower"], row["upper"]
            print(name, solver, result.gap == 0, f"{result.seconds:.3f}", *figures, sep=",", flush=True)
        for rival in beside:
            if timing := time_rival(rivals, rival, G, row, int(min(result.upper_bound, int(row["upper"])))):
                timings[rival][name] = timing
                print(name, rival, timing.proved, f"{timing.seconds:.3f}", ",,,,", sep=",", flush=True)
    summarise(timings, results)
    if wrong:
        raise SystemExit(f"WRONG: these results contradict known.csv: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
