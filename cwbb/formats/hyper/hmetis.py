"""hMETIS: `NETS VERTICES [FMT]`, then a line of pins for each net.

With FMT 1 or 11 each such line starts with the net's weight. With 10 or 11 a line follows for the weight of
each vertex.
"""

import re
from collections.abc import Iterator
from itertools import islice

from cwbb.formats.graph_file import GraphFile
from cwbb.formats.hyper.builder import NetBuilder
from cwbb.formats.options import ReadOptions
from cwbb.formats.text import Text, excerpt
from cwbb.formats.weights import is_number, parse_weights

_HEADER = "'NETS VERTICES [FMT]'"
_WAY_OUT = "Check that the file is whole, or correct the header."


def weights_declared(header: list[str]) -> tuple[bool, bool] | None:
    """Whether the vertices have weights, and the nets. None if this is no header."""
    flags = "".join(header[2:]).zfill(2)
    if len(header) not in (2, 3) or not re.fullmatch("0?[01]{2}", flags):
        return None
    return flags[-2] == "1", flags[-1] == "1"


def read(text: Text, options: ReadOptions) -> Iterator[GraphFile]:
    graph, records = NetBuilder(text, options), text.records()
    header_line, header = next(records, (0, []))
    if not header:
        raise text.error(None, f"the header {_HEADER} is missing.")
    if (declared_weights := weights_declared(header)) is None:
        raise text.error(
            header_line,
            f"expected the header {_HEADER}, with FMT 0, 1, 10 or 11, not {excerpt(header)}.",
        )
    has_vertex_weights, has_net_weights = declared_weights
    declared = graph.declared_nets(header_line, header[0], "nets")
    graph.declare_vertices(header_line, header[1])
    spelled, lines = [], []
    for line, row in islice(records, declared):
        if has_net_weights:
            spelled.append(_weight(text, line, row.pop(0)))
            lines.append(line)
        graph.add_net(line, [graph.numbered(line, word) for word in row])
    if graph.nets < declared:
        raise text.error(
            header_line,
            f"the header declares {declared:,} nets, but the file lists {graph.nets:,}. {_WAY_OUT}",
        )
    if has_vertex_weights:
        _skip_vertex_weights(graph, header_line, records)
    for line, _ in records:
        expected = f"{declared:,} nets" + f" and {graph.size:,} vertex weights" * has_vertex_weights
        raise text.error(line, f"the header declares {expected}, but more lines follow. Correct the header.")
    if not has_net_weights:
        yield graph.finish_nets()
        return
    weights, notes = parse_weights(text, spelled, lines, semicolons=False)
    for note in notes:
        graph.note(note)
    yield graph.finish_nets(weights)


def _weight(text: Text, line: int, word: str) -> str:
    """Checked even without --weight, as `read_graph` keeps the weights."""
    if not is_number(word) or word[0] in "-\u2212":
        raise text.error(line, f"the weight of a net must be a number from 0, not {excerpt(word)}.")
    return word


def _skip_vertex_weights(
    graph: NetBuilder, header_line: int, records: Iterator[tuple[int, list[str]]]
) -> None:
    found = 0
    for line, row in islice(records, graph.size):
        found += 1
        if len(row) > 1 or not is_number(row[0]):
            raise graph.text.error(
                line, f"expected the weight of vertex {found}, not {excerpt(row)}. Check the header's counts."
            )
    if found < graph.size:
        raise graph.text.error(
            header_line,
            f"the header declares {graph.size:,} vertex weights, but the file lists {found:,}. {_WAY_OUT}",
        )
    graph.note("the vertex weights are not used")
