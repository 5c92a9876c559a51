"""`cwbb check`"""

import json
import os
import re
from contextlib import suppress
from pathlib import Path

import click

from cwbb.cli.files import load_instance
from cwbb.cli.parameters import FILE, Size, objective_option, reading_options
from cwbb.cli.terminal import REJECTED, show
from cwbb.errors import InputError
from cwbb.formats import ReadOptions
from cwbb.model.options import Limits


@click.command()
@click.argument("file", type=FILE)
@click.argument("proof", type=FILE)
@objective_option
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Give up then. [default: 600, and 5 a megabyte]"
)
@click.option("--memory-limit", type=Size(), help="The memory to plan with, such as 500MB or 4G.")
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as one JSON object.")
@click.option("--quiet", is_flag=True, help="Print no notes.")
def check(
    file: Path,
    proof: Path,
    objective: str,
    time_limit: float | None,
    memory_limit: int | None,
    reading: ReadOptions,
    as_json: bool,
    quiet: bool,
) -> int:
    """Confirm the bounds that a proof claims.

    PROOF is from `cwbb solve FILE --proof PROOF`. Give the same objective and options of reading as then.
    Exits with 1 if the proof does not hold, or if the time is up before that is known.
    """
    limits = Limits(time_limit=time_limit, memory_limit=memory_limit)
    if _is_proof(file):
        raise InputError(f"{file}: is a proof. Give the graph's file first, and then the proof.")
    instance = load_instance(file, reading, objective, quiet=quiet).posed(objective)

    from cwbb.checking.run import check_instance
    from cwbb.cli.progress import showing_notices

    with showing_notices(quiet):
        verdict = check_instance(instance, proof, limits)
    show(json.dumps(verdict.to_dict()) if as_json else verdict.summary())
    return 0 if verdict else REJECTED


def _is_proof(path: Path) -> bool:
    if os.path.isfile(path):  # a pipe can be read only once
        with suppress(OSError), open(path, "rb") as file:
            return bool(re.match(rb"cwbb proof \d+\n...\0", file.read(30), re.DOTALL))
    return False
