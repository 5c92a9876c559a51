"""Solve random graphs G(n, p), each given as N:SEED or N:SEED:P. Times leave out start-up and compilation."""

import json
import statistics
import tempfile
import time
from contextlib import ExitStack, closing, nullcontext
from pathlib import Path

import click
import networkx as nx
from collection import ROOT
from measure_outlook import accuracy
from scoreboard import Side, export
from simulated_cluster import recording

import cwbb

graphs_argument = click.argument("graphs", nargs=-1, required=True)


def generated(name: str) -> nx.Graph:
    n, seed, p, *_ = *name.split(":"), "0.5"
    return nx.convert_node_labels_to_integers(nx.gnp_random_graph(int(n), float(p), int(seed)), first_label=1)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@graphs_argument
@click.option("--against", metavar="COMMIT", help="Time this with two workers too.")
@click.option("--one-worker", is_flag=True, help="Time the working tree with one worker too.")
def compare(graphs: tuple[str, ...], against: str | None, one_worker: bool) -> None:
    """Time the working tree with two workers, and others in turn with it."""
    with ExitStack() as stack:
        now = stack.enter_context(closing(Side("now", ROOT, [], [])))
        runs = {"two workers": (now, 2)} | ({"one worker": (now, 1)} if one_worker else {})
        if against:
            earlier = export(against, Path(stack.enter_context(tempfile.TemporaryDirectory())))
            runs[against] = stack.enter_context(closing(Side("then", earlier, [], []))), 2

        def solved(side: Side, name: str, **options: float) -> tuple[float, int]:
            side.ask(generated(name), options)
            result = side.answer(name)
            return result["seconds"], result["upper_bound"]

        for side in dict.fromkeys(side for side, _ in runs.values()):
            solved(side, graphs[0], workers=2, time_limit=1)
        times: dict[str, list[float]] = {label: [] for label in runs}
        for name in graphs:
            for label, (side, workers) in runs.items():
                seconds, width = solved(side, name, workers=workers)
                times[label].append(seconds)
                print(f"{name}, {label}: {width} in {seconds:.1f} s", flush=True)
    first, *others = times
    for label in others:
        ratio = statistics.geometric_mean(times[label]) / statistics.geometric_mean(times[first])
        print(f"{label} over {first}: {ratio:.2f}")


@main.command()
@graphs_argument
@click.option("--time-limit", type=float)
@click.option("--proof", is_flag=True, help="Write a proof, and time its check.")
@click.option(
    "--record", type=click.Path(path_type=Path), help="Keep the tree there, for measure_cluster.py."
)
def solve(graphs: tuple[str, ...], time_limit: float | None, proof: bool, record: Path | None) -> None:
    """Solve with two workers, and judge the estimates of the time left."""
    for name in graphs:
        G, reports = generated(name), list[cwbb.Progress]()
        with (
            tempfile.TemporaryDirectory() as folder,
            recording(len(G)) if record else nullcontext() as slices,
        ):
            path = Path(folder, "proof") if proof else None
            result = cwbb.solve(G, workers=2, time_limit=time_limit, callback=reports.append, proof=path)
            judged = accuracy(reports, result.seconds) if result.status == "optimal" else ""
            print(f"{name}: {result.summary()} {judged}", flush=True)
            if record:
                record.write_text(json.dumps(slices))
            if path:
                start, verdict = time.perf_counter(), cwbb.check(G, path)
                size = path.stat().st_size / 1e6
                print(
                    f"{verdict.summary()}; {size:.0f} MB in {time.perf_counter() - start:.1f} s", flush=True
                )


if __name__ == "__main__":
    main()
