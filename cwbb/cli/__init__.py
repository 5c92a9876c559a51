"""The command line: the only code that prints. Commands import the solver late, to keep `--help` quick."""

import gc
import os
import sys
import traceback
from typing import Any

import click

from cwbb import __version__
from cwbb.cli.batch import batch
from cwbb.cli.bound import bound
from cwbb.cli.check import check
from cwbb.cli.compile import compile_all
from cwbb.cli.generate import generate
from cwbb.cli.solve import solve
from cwbb.cli.streams import lost_output, tolerant_streams
from cwbb.cli.terminal import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, SIGNALLED, say, show
from cwbb.cli.width import width
from cwbb.errors import InputError
from cwbb.runtime.addresses import load_blas_first
from cwbb.runtime.exhaustion import is_out_of_memory
from cwbb.runtime.termination import postponing_termination


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        load_blas_first()
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError) as error:  # Click takes one for Ctrl-C, and exits 1 on the other
            raise RuntimeError(f"{type(error).__name__}: {error}") from error


@click.group(
    cls=_Commands,
    commands=[solve, check, batch, bound, width, generate, compile_all],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="cwbb")
def commands() -> None:
    """Order the vertices of a graph or hypergraph for the least cutwidth or pathwidth, and prove it."""


def main() -> None:
    with postponing_termination(_interrupt) as termination, tolerant_streams():
        status = _run()
        if cause := lost_output():
            say(f"standard output cannot be written: {cause}.")
            if sys.argv[1:2] != [check.name]:  # whose exit code is its answer
                status = status or BAD_INPUT
        if termination.received or status == INTERRUPTED:
            gc.collect()  # no exit handler will run, so this is where a thread pool gives up its semaphores
    if termination.received:  # the first process of a container outlives the signal
        os._exit(SIGNALLED + termination.received)
    if status == INTERRUPTED:
        os._exit(status)  # a normal exit would wait for the compiler's thread, if that is still at work
    sys.exit(status)


def _interrupt() -> None:
    raise KeyboardInterrupt


def _run() -> int:
    try:
        return commands(prog_name="cwbb", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.ClickException as error:
        say(error.format_message())
    except InputError as error:
        say(str(error))
    except (click.Abort, KeyboardInterrupt):
        say("interrupted before there was an answer.")
        return INTERRUPTED
    except Exception as error:
        return _report_unforeseen(error)
    return BAD_INPUT


def _report_unforeseen(error: Exception) -> int:
    if is_out_of_memory(error):
        traceback.clear_frames(error.__traceback__)
        say("there is not enough memory. Allow the command more, or use a larger machine.")
        return BAD_INPUT
    if isinstance(error, OSError):
        say(str(error))
        return BAD_INPUT
    for line in "".join(traceback.format_exception(error)).splitlines():
        show(line, sys.stderr)
    say("internal error. Please report it, with the lines above.")
    return INTERNAL_ERROR
