"""`cwbb width`"""

from pathlib import Path

import click

from cwbb.cli.files import check_writable, load_instance, require_decomposable, write_decomposition
from cwbb.cli.parameters import FILE, decomposition_option, objective_option, reading_options
from cwbb.cli.terminal import show
from cwbb.formats import ReadOptions


@click.command()
@click.argument("file", type=FILE)
@click.argument("ordering_file", type=FILE)
@objective_option
@reading_options
@decomposition_option
def width(
    file: Path, ordering_file: Path, objective: str, reading: ReadOptions, decomposition: Path | None
) -> None:
    """Print the width of an ordering.

    ORDERING_FILE lists each vertex of the graph in FILE once, one label a line.
    """
    from cwbb.formats.ordering_file import read_ordering

    if decomposition:
        require_decomposable(objective)
        check_writable(decomposition, file)
        check_writable(decomposition, ordering_file, "ordering")
    instance = load_instance(file, reading, objective).posed(objective)
    ordering = read_ordering(ordering_file, instance.labels)
    show(str(instance.width(ordering)))
    if decomposition:
        write_decomposition(decomposition, instance, ordering)
