"""DIMACS CNF: comments `c ...`, the header `p cnf VARIABLES CLAUSES`, and literals, with 0 after each clause.

A variable is a vertex, and a clause is a net. Line ends mean nothing within the clauses. CryptoMiniSat starts
an XOR clause with `x`, and QDIMACS has lines of quantified variables, which start with `a` or `e`.
"""

import re
from collections.abc import Iterator

from cwbb.formats.blocks import words
from cwbb.formats.graph_file import GraphFile
from cwbb.formats.hyper.builder import NetBuilder
from cwbb.formats.options import ReadOptions
from cwbb.formats.text import Text, excerpt, is_count

_HEADER = "'p cnf VARIABLES CLAUSES'"
_COMMENTS = "cC#%"
_TRAILER = re.compile(r"^[ \t]*%[ \t,;]*\n[\s,;]*0[\s,;]*\Z", re.MULTILINE)  # of SATLIB's files


def read(text: Text, options: ReadOptions) -> Iterator[GraphFile]:
    graph, records = NetBuilder(text, options), _records(text)
    header_line, header = next(records, (0, []))
    if not header:
        raise text.error(None, f"the header {_HEADER} is missing.")
    kind = " ".join(header[:2]).lower()
    if kind == "p wcnf":
        raise text.error(
            header_line,
            "this is weighted CNF, which cwbb does not read. Write it as CNF, without the clauses' weights.",
        )
    if kind != "p cnf" or len(header) != 4:
        raise text.error(header_line, f"expected the header {_HEADER}, not {excerpt(header)}.")
    graph.declare_vertices(header_line, header[2])
    declared = graph.declared_nets(header_line, header[3], "clauses")
    xors = 0
    for line, pins, is_xor in _clauses(graph, records):
        xors += is_xor
        if pins or graph.nets - xors < declared:  # some files end with a second 0
            graph.add_net(line, pins)
    if declared not in (graph.nets, graph.nets - xors):  # writers differ in whether they count those
        raise text.error(
            header_line,
            f"the header declares {declared:,} clauses, but the file lists {graph.nets:,}. "
            "Check that the file is whole and that each clause ends with 0, or correct the header.",
        )
    yield graph.finish_nets()


def _records(text: Text) -> Iterator[tuple[int, list[str]]]:
    trailer = _TRAILER.search(text.content, max(text.content.rfind("\n", 0, text.content.rfind("%")), 0))
    end = text.content.count("\n", 0, trailer.start()) if trailer else len(text.content) + 1
    for line, content in text.numbered():
        if line <= end and (row := words(content)) and row[0][0] not in _COMMENTS:
            yield line, row


def _clauses(
    graph: NetBuilder, records: Iterator[tuple[int, list[str]]]
) -> Iterator[tuple[int, list[int], bool]]:
    """The line on which each ends, its variables, and whether it is an XOR."""
    pins: list[int] = []
    line, is_xor = 0, False
    for line, row in records:
        if not pins and not graph.nets and row[0].lower() in ("a", "e") and row[-1] == "0":
            graph.note("the quantifiers are not used: the variables may come in any order")
            continue
        for word in row:
            if word in ("c", "C"):
                break
            if not pins and word[0] in "xX":
                is_xor = True
                graph.note("an XOR clause is a net like any other")
                if len(word) == 1:
                    continue
            if variable := _variable(graph, line, word if pins else word.lstrip("xX")):
                pins.append(variable - 1)
            else:
                yield line, pins, is_xor
                pins, is_xor = [], False
    if pins:
        graph.warn(f"the last clause, on line {line}, does not end with 0; check that the file is whole")
        yield line, pins, is_xor


def _variable(graph: NetBuilder, line: int, literal: str) -> int:
    digits = literal[1:] if literal[:1] in "+-\u2212" else literal
    if not is_count(digits):
        raise graph.text.error(
            line, f"expected a literal, such as 3 or -3, not {excerpt(literal)}. Only plain clauses are read."
        )
    if int(digits) > graph.size:
        raise graph.text.error(
            line, f"the variable {digits} is not between 1 and {graph.size}, as the header requires."
        )
    return int(digits)
