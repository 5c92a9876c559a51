"""The command line: the only code that prints. Commands import the solver late, to keep `--help` quick."""

import os
import sys

import click

from cwbb import __version__
from cwbb.cli.batch import batch
from cwbb.cli.bound import bound
from cwbb.cli.check import check
from cwbb.cli.generate import generate
from cwbb.cli.solve import solve
from cwbb.cli.terminal import BAD_INPUT, INTERRUPTED, say
from cwbb.cli.width import width
from cwbb.errors import InputError


@click.group(
    commands=[solve, check, batch, bound, width, generate],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="cwbb")
def commands() -> None:
    """Order the vertices of a graph or hypergraph for the least cutwidth or pathwidth, and prove it."""


def main() -> None:
    try:
        status = commands(prog_name="cwbb", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        status = BAD_INPUT
    except click.ClickException as error:
        say(error.format_message())
        status = BAD_INPUT
    except InputError as error:
        say(str(error))
        status = BAD_INPUT
    except OSError as error:  # such as standard output on a full disk
        say(str(error))
        status = BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        say("interrupted before there was an answer.")
        status = INTERRUPTED
    if status == INTERRUPTED:
        # A normal exit would wait for the compiler's thread, if that is still at work.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
