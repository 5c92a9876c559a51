"""Telling an hMETIS file from a graph where its name does not. Both may be only rows of numbers."""

from itertools import islice

from cwbb.errors import InputError
from cwbb.formats import counted
from cwbb.formats.hyper import hmetis
from cwbb.formats.options import ReadOptions
from cwbb.formats.tables.cells import SAMPLE_ROWS, Table
from cwbb.formats.tables.neighbours import has_shape_of_lists
from cwbb.formats.text import Text, is_count


def is_hmetis(text: Text) -> bool:
    """Also if it is a damaged one that is no graph either, so that its reader names the fault.

    Raises:
        InputError: If it may as well be a graph.
    """
    line, header = next(text.records(), (0, []))
    weights = hmetis.weights_declared(header)
    if weights is None or not all(map(is_count, header)) or not int(header[0]):
        return False
    has_vertex_weights, has_net_weights = weights
    count, size = int(header[0]), int(header[1])
    top = [row[has_net_weights:] for _, row in islice(text.records(), 1, 1 + min(count, SAMPLE_ROWS))]
    if not all(is_count(word) and int(word) <= size for pins in top for word in pins):
        return False
    if not _reads(text):
        is_uneven = len({len(pins) + has_net_weights for pins in top} - {1}) > 1
        return is_uneven and not _lists_neighbours(text) and not _are_lists(text)
    rows = [row for _, row in islice(text.records(), 1, 1 + count)]
    nets = [[*map(int, row[has_net_weights:])] for row in rows]
    widths = {len(row) for row in rows}
    repeats_pins = any(len(set(pins)) < len(pins) for pins in nets)
    is_plain = not repeats_pins and len(set().union(*nets)) == size
    if not has_vertex_weights and widths <= {1, len(header)}:
        rival = "edgelist"
        if count == 1:  # two edges, as nobody orders one net
            return False
    elif counted.is_metis(text):
        rival = "metis"
        if not is_plain:  # as is any METIS file with more edges than vertices
            return False
    elif _lists_neighbours(text) and size > count:  # a METIS file with a fault
        rival = "metis"
    elif len(header) == 2 and len(widths) == 1 and count == size:
        rival = "rudy"
        if not is_plain:
            return False
    elif _are_lists(text):
        rival = "adjlist"
    else:
        return True
    raise text.error(
        line,
        f"'{' '.join(header)}' starts an hMETIS hypergraph, or a graph. "
        f"Give --format hmetis or --format {rival}, or end the file's name with .hgr or .{rival}.",
    )


def _reads(text: Text) -> bool:
    try:
        next(hmetis.read(text, ReadOptions()))
    except InputError:
        return False
    return True


def _are_lists(text: Text) -> bool:
    return has_shape_of_lists(Table(text, ReadOptions()), ReadOptions())


def _lists_neighbours(text: Text) -> bool:
    """Whether, as in METIS, the rows hold the numbers of other rows, and mostly name each other."""
    records = text.records()
    header = next(records)[1]
    has_vertex_weights, has_edge_weights = hmetis.weights_declared(header) or (False, False)
    arcs = {
        (vertex, int(word) if is_count(word) else vertex)
        for vertex, (_, row) in enumerate(records, 1)
        for word in row[has_vertex_weights :: 1 + has_edge_weights]
    }
    are_neighbours = all(u != v <= int(header[0]) for u, v in arcs)
    return are_neighbours and 2 * sum((v, u) in arcs for u, v in arcs) > len(arcs)
