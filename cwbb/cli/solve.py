"""`cwbb solve`"""

import json
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cwbb.cli.files import check_writable, load_instance, write_whole
from cwbb.cli.parameters import FILE, Size, reading_options
from cwbb.cli.terminal import INTERRUPTED, show
from cwbb.errors import InputError
from cwbb.formats import ReadOptions
from cwbb.methods.registry import choices
from cwbb.pictures.image import image_format, render
from cwbb.result import Result
from cwbb.runtime.termination import postponing_termination
from cwbb.solving.options import Options

if TYPE_CHECKING:
    from cwbb.model.instance import Instance

_SOLVING = [
    click.option(
        "--method", type=click.Choice(choices()), default="auto", help="The search to use. [default: auto]"
    ),
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Stop a search then, with the best bounds so far."
    ),
    click.option("--memory-limit", type=Size(), help="The most memory to hold, such as 500MB or 4G."),
    click.option("--workers", type=int, metavar="N", help="Cores to use. [default: all]"),
    click.option("--seed", type=int, default=0, metavar="N", help="Seed of the random choices. [default: 0]"),
    click.option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster of this scheduler."),
]


def solving_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add an option for each field of `Options`, and `scheduler`."""
    for option in reversed(_SOLVING):
        command = option(command)
    return command


@click.command()
@click.argument("file", type=FILE)
@solving_options
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("--output", type=FILE, metavar="ORDERING_FILE", help="Write the ordering, one label a line.")
@click.option("--plot", type=FILE, metavar="PICTURE", help="Draw the ordering in a .svg, .png or .pdf file.")
@click.option("--checkpoint", type=FILE, metavar="FILE", help="Save the search there, and resume from it.")
@click.option("--proof", type=FILE, metavar="FILE", help="Write evidence for both bounds, for cwbb check.")
@click.option("--verbose", is_flag=True, help="Say what each method did, on standard error.")
@click.option("--quiet", is_flag=True, help="Print no progress and no notes.")
def solve(
    file: Path,
    reading: ReadOptions,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    checkpoint: Path | None,
    proof: Path | None,
    scheduler: str | None,
    verbose: bool,
    quiet: bool,
    **settings: Any,
) -> int:
    """Find an ordering of least cutwidth, and prove it.

    FILE holds one graph. Ctrl-C prints the best answer so far.
    """
    options = Options(**settings)
    if plot:
        image_format(plot)
    _check_outputs({"ordering": output, "picture": plot, "checkpoint": checkpoint, "proof": proof}, file)
    instance = load_instance(file, reading, quiet=quiet)

    from cwbb.cli.progress import showing_progress
    from cwbb.formats.ordering_file import ordering_text
    from cwbb.solving.cluster.connection import connected
    from cwbb.solving.solver import ProofNotWritten, solve_instance

    with ExitStack() as afterwards:  # last in, first out; each copy survives a failure of the others
        if checkpoint or proof:
            afterwards.enter_context(postponing_termination())
        try:
            with connected(scheduler) as client, showing_progress(quiet) as callback:
                result = solve_instance(
                    instance, options, callback, checkpoint=checkpoint, proof=proof, client=client
                )
        except ProofNotWritten as error:
            result = error.result
            afterwards.callback(_raise, error)
        if plot:
            afterwards.callback(_write_picture, plot, instance, result)
        if output:
            afterwards.callback(lambda: write_whole(output, ordering_text(result.ordering).encode()))
        _print(result, as_json)
        if verbose:
            _print_statistics(result)
    return INTERRUPTED if result.stop_reason == "interrupted" else 0


def _raise(error: InputError) -> None:
    raise error


def _check_outputs(outputs: dict[str, Path | None], source: Path) -> None:
    holds: dict[str, str] = {}
    for content, path in outputs.items():
        if path:
            check_writable(path, source)
            if (other := holds.setdefault(os.path.realpath(path), content)) != content:
                raise InputError(f"{path}: cannot hold both the {other} and the {content}. Give two names.")


def _print(result: Result, as_json: bool) -> None:
    if as_json:
        show(json.dumps(result.to_dict()))
    else:
        show(f"{result.instance}: {result.vertices:,} vertices, {result.edges:,} edges")
        show(result.summary())
        show(f"ordering: {' '.join(map(str, result.ordering))}")


def _print_statistics(result: Result) -> None:
    show(f"{'method':12}{'work':>7}{'nodes':>16}  gave", sys.stderr)
    for name, own in result.statistics.items():
        gave = ["the lower bound"] * own["gave_lower_bound"] + ["the ordering"] * own["gave_ordering"]
        show(f"{name:12}{own['share']:7.1%}{own['nodes']:16,}  {' and '.join(gave)}".rstrip(), sys.stderr)


def _write_picture(path: Path, instance: "Instance", result: Result) -> None:
    from cwbb.model.widths import number_ordering
    from cwbb.pictures.drawing import draw

    figure = draw(instance, number_ordering(instance.labels, result.ordering), result)
    write_whole(path, render(figure, image_format(path)))
