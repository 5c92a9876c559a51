"""GEXF, the format of Gephi. Nested nodes are flattened, and the times of a dynamic graph are ignored."""

from collections.abc import Iterator

from cwbb.formats.builder import UNNAMED
from cwbb.formats.declared import DeclaredGraph
from cwbb.formats.graph_file import GraphFile
from cwbb.formats.options import ReadOptions
from cwbb.formats.text import Text, excerpt
from cwbb.formats.xml_reader import XmlReader

_PARENTS = {"graph": "gexf", "node": "nodes", "edge": "edges"}


def read(text: Text, options: ReadOptions) -> Iterator[GraphFile]:
    yield from _Reader(text, options).graphs()


class _Reader(XmlReader):
    _graph: DeclaredGraph
    _edge: tuple[int, int, int, bool]  # the open one

    def __init__(self, text: Text, options: ReadOptions) -> None:
        super().__init__(text, options)
        self._open: list[str] = []
        self._edge_type = ""  # the default
        self._for_edges = False  # whether the open list of attributes is
        self._title = ""  # of the open attribute
        self._titles: dict[str, str] = {}  # by id
        self._defaults: dict[str, str] = {}
        self._values: dict[str, str] = {}  # of the open edge

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        tag, parent = element.rpartition(":")[2].lower(), self._open[-1] if self._open else None
        values = {name.lower(): value for name, value in attributes.items()}
        if parent is None and tag != "gexf":
            self._refuse(f"the XML holds {excerpt(element)}, not GEXF.")
        if tag in _PARENTS and (
            parent != _PARENTS[tag] or ("graph" in self._open) == (tag == "graph") or "edge" in self._open
        ):
            self._refuse(f"<{tag}> cannot stand in this <{parent!s:.40}>.")
        self._open.append(tag)
        if tag == "graph":
            self._graph, self._edge_type = (
                DeclaredGraph(self._text, self._options),
                values.get("defaultedgetype", ""),
            )
            if values.get("mode", "").lower() == "dynamic":
                self._graph.builder.note("the times of the dynamic graph are ignored, so all its edges count")
        elif tag == "node":
            if self._open.count("node") > 1:
                self._graph.builder.note("nested nodes are flattened, and each group stays a vertex")
            self._graph.node(self._line, values.get("id"))
        elif tag == "edge":
            self._start_edge(values)
        elif tag == "attributes":
            self._for_edges = values.get("class", "").lower() == "edge"
        elif tag == "attribute" and self._for_edges:
            self._title = self._titles[values.get("id", "")] = values.get("title", values.get("id", ""))
        elif (parent, tag) == ("attribute", "default") and self._for_edges:
            self._defaults[self._title] = ""
            self._parser.CharacterDataHandler = self._add_to_default
        elif tag == "attvalue" and "edge" in self._open:
            key = values.get("for", values.get("id", ""))
            title, value = self._titles.get(key, key), values.get("value", "")
            # Several values, one for each time, are no weight.
            earlier = self._values.get(title, value)
            self._values[title] = value if earlier == value else f"{earlier[:40]} {value}"

    def _add_to_default(self, characters: str) -> None:
        self._defaults[self._title] += characters

    def _start_edge(self, values: dict[str, str]) -> None:
        line, graph = self._line, self._graph
        directed = values.get("type", self._edge_type).lower() == "directed"
        graph.builder.directed |= directed
        self._edge = (
            line,
            graph.end(line, values.get("source")),
            graph.end(line, values.get("target")),
            directed,
        )
        self._values = {UNNAMED: values["weight"]} if "weight" in values else {}

    def _end(self, element: str) -> None:
        tag = self._open.pop()
        if tag == "edge":
            builder, (line, u, v, directed) = self._graph.builder, self._edge
            builder.add(line, u, v, builder.weight_among(self._defaults | self._values), not directed)
        elif tag == "default":
            self._parser.CharacterDataHandler = None
        elif tag == "graph":
            self._finished.append(self._graph.finish())
