"""ISCAS .bench: `INPUT(a)`, `OUTPUT(y)` and `y = AND(a, b)`, in any order, with comments after `#`.

Each input and gate is a vertex, named as the signal that it drives. Each signal is a net, which joins its
driver and its readers. ABC also writes `y = LUT 0x8 (a, b)` and `y = vdd`.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cwbb.formats.graph_file import GraphFile
from cwbb.formats.hyper.builder import NetBuilder
from cwbb.formats.options import ReadOptions
from cwbb.formats.text import MOST_TITLE_LINES, Text, excerpt

_NAME = r"[^\s(),;=#]+"
_PORT = rf"(?P<port>input|output)\s*\(\s*(?P<signal>{_NAME})\s*\)"
_GATE = rf"(?P<gate>{_NAME})\s*=\s*(?P<kind>{_NAME})(?:(?:[ \t]+0x[0-9a-f]+)?\s*\((?P<reads>[^()=]*)\))?"
_STATEMENT = re.compile(f"{_PORT}|{_GATE}", re.IGNORECASE)
_PORT_LINE = re.compile(rf'^[ \t"]*{_PORT}[ \t",;]*(?:#|$)', re.IGNORECASE | re.MULTILINE)
_DAMAGED = re.compile(r'=.*\(|^[\s"]*(?:in|out)put(?:\s*\(|\s+\S+\s*$)', re.IGNORECASE)  # and so no title
_BETWEEN = re.compile(r"[\s,;]*")
_CONSTANTS = ("gnd", "vdd", "1'b0", "1'b1")


class _Statement(NamedTuple):
    line: int
    kind: str  # input, output or gate
    signal: str
    reads: list[str]


def recognise(text: Text) -> bool:
    return _titles(text) is not None and _PORT_LINE.search(text.content) is not None


def without_title(text: Text) -> Text:
    return text.without_title(_titles(text) or [])


def _titles(text: Text) -> list[int] | None:
    """The lines above the first statement. None if there is none near the top."""
    top = list(islice(text.numbered("#"), MOST_TITLE_LINES + 1))
    for index, (_, row) in enumerate(top):
        if _STATEMENT.match(row.lstrip('"')):
            return [line for line, above in top[:index] if not _DAMAGED.search(above[:200])]
    return None


def read(text: Text, options: ReadOptions) -> Iterator[GraphFile]:
    graph = NetBuilder(text, options)
    drivers: list[_Statement] = []
    outputs = []
    for statement in _statements(text):
        if statement.kind == "output":
            outputs.append(statement)
        elif (vertex := graph.labelled(statement.line, statement.signal)) == len(drivers):
            drivers.append(statement)
        elif "gate" in (statement.kind, drivers[vertex].kind):
            raise text.error(
                statement.line,
                f"the signal {excerpt(statement.signal)} is already defined on line {drivers[vertex].line}. "
                "Rename or remove one of them.",
            )
    if not drivers and not outputs:
        raise text.error(None, "holds no inputs and no gates. Check the file.")
    nets = [[vertex] for vertex in range(len(drivers))]
    for reader, gate in enumerate(drivers):
        for signal in gate.reads:
            if (driver := _driver(graph, gate.line, signal)) is not None:
                nets[driver].append(reader)
    for output in outputs:
        _driver(graph, output.line, output.signal)
    for statement, pins in zip(drivers, nets, strict=True):
        graph.add_net(statement.line, pins)
    yield graph.finish_nets()


def _driver(graph: NetBuilder, line: int, signal: str) -> int | None:
    """None for a constant."""
    if signal in graph.vertices:
        return graph.vertices[signal]
    if signal.lower() not in _CONSTANTS:
        raise graph.text.error(
            line,
            f"the signal {excerpt(signal)} is no input, and no gate drives it. "
            "Check its spelling and that the file is whole, or declare it as an INPUT.",
        )
    graph.note(f"the constant {excerpt(signal)} is no vertex and no net, as the file does not define it")
    return None


def _statements(text: Text) -> Iterator[_Statement]:
    content = re.sub(r'#[^\n]*|"', "", text.content)
    line, start, end = 1, 0, 0
    while (gap := _BETWEEN.match(content, end)) and gap.end() < len(content):
        line, start = line + content.count("\n", start, gap.end()), gap.end()
        if not (match := _STATEMENT.match(content, start)):
            found = excerpt(
                content[content.rfind("\n", 0, start) + 1 : start + 50].partition("\n")[0].strip()
            )
            raise text.error(line, f"expected 'INPUT(a)', 'OUTPUT(y)' or 'y = GATE(a, b)', not {found}.")
        end = match.end()
        if match["port"]:
            yield _Statement(line, match["port"].lower(), match["signal"], [])
        elif match["reads"] is not None:
            yield _Statement(line, "gate", match["gate"], re.findall(_NAME, match["reads"]))
        elif match["kind"].lower() in _CONSTANTS:
            yield _Statement(line, "gate", match["gate"], [])
        else:  # a buffer
            yield _Statement(line, "gate", match["gate"], [match["kind"]])
