"""Rows that another release wrote, which may have read the file as another graph."""

import logging
import math

from cwbb.batch.jobs import graphs_or_error
from cwbb.batch.row import Row
from cwbb.batch.sources import Source
from cwbb.errors import InputError
from cwbb.formats import GraphFile, ReadOptions

logger = logging.getLogger("cwbb")


def still_valid(rows: dict[int | None, Row], source: Source, reading: ReadOptions) -> dict[int | None, Row]:
    """Those of a file's rows, by their `graph`, that fit the file as it is read now."""
    valid = {}
    for number, graph in enumerate(graphs_or_error(source, reading), 1):
        key = None if None in rows and number == 1 else number
        if key in rows and isinstance(graph, GraphFile) and _fits(rows[key], graph):
            valid[key] = rows[key]
    if len(valid) < len(rows):
        logger.warning(
            "%s: is now read otherwise than for its stored result, which does not count", source.shown
        )
    return valid


def _fits(row: Row, file: GraphFile) -> bool:
    from cwbb.model.widths import number_ordering

    try:
        instance = file.instance().posed(row.objective)
        ordering = number_ordering(instance.labels, row.ordering or [])
    except InputError:
        return False
    if instance.is_hypergraph and row.format_version == 1:  # it is the result of a graph
        return False
    width = instance.width(ordering)
    return instance.edges == row.edges and math.isclose(width, row.upper_bound or 0, rel_tol=1e-15)
