"""GraphML. Nested graphs are flattened."""

from collections.abc import Iterator

from cwbb.formats.declared import DeclaredGraph
from cwbb.formats.graph_file import GraphFile
from cwbb.formats.options import ReadOptions
from cwbb.formats.text import Text, excerpt
from cwbb.formats.xml_reader import XmlReader

_PARENTS = {
    "key": ("graphml",),
    "graph": ("graphml", "node", "edge"),
    "node": ("graph",),
    "edge": ("graph",),
}


def read(text: Text, options: ReadOptions) -> Iterator[GraphFile]:
    yield from _Reader(text, options).graphs()


class _Reader(XmlReader):
    _graph: DeclaredGraph
    _default: dict[str, str]  # the one that is asked for as the weight

    def __init__(self, text: Text, options: ReadOptions) -> None:
        super().__init__(text, options)
        self._open: list[str] = []
        self._opaque = 0  # the depth inside data, whose elements mean nothing here
        self._names: dict[str, str] = {}  # of the keys for edges, by id
        self._defaults: dict[str, str] = {}
        self._key: str | None = None
        self._characters: list[str] = []
        self._directed: list[bool] = []  # the default of each open graph
        self._edges: list[tuple[int, int, int, bool, dict[str, str]]] = []  # the open ones

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        if self._opaque:
            self._opaque += 1
            return
        tag, parent = element.rpartition(":")[2].lower(), self._open[-1] if self._open else None
        values = {name.lower(): value for name, value in attributes.items()}
        if parent is None and tag != "graphml":
            self._refuse(f"the XML holds {excerpt(element)}, not GraphML. Export the graph as GraphML.")
        if tag in ("hyperedge", "locator"):
            self._refuse(f"a {tag} is not supported. List ordinary nodes and edges.")
        if tag in _PARENTS and parent not in _PARENTS[tag]:
            self._refuse(f"<{tag}> cannot stand in <{parent!s:.40}>.")
        self._open.append(tag)
        if tag == "node":
            self._graph.node(self._line, values.get("id"))
        elif tag == "edge":
            self._start_edge(values)
        elif tag == "graph":
            if parent == "graphml":
                self._graph = DeclaredGraph(self._text, self._options)
                builder = self._graph.builder
                weight = builder.weight_among(self._defaults)
                self._default = {} if weight is None else {str(builder.chosen(self._defaults)): weight}
            else:
                self._graph.builder.note("nested graphs are flattened, and each group stays a vertex")
            self._directed.append(values.get("edgedefault", "").lower() == "directed")
        elif tag == "key":
            self._key = None
            if values.get("for", "all").lower() in ("edge", "all") and "id" in values:
                self._key = self._names[values["id"]] = values.get("attr.name", values["id"])
        elif tag in ("data", "default", "desc"):
            self._opaque = 1
            if (parent, tag) == ("edge", "data"):
                self._key = self._names.get(values.get("key", ""), values.get("key"))
            if (parent, tag) in (("edge", "data"), ("key", "default")):
                self._parser.CharacterDataHandler = self._characters.append

    def _start_edge(self, values: dict[str, str]) -> None:
        line, graph = self._line, self._graph
        directed = values.get("directed", str(self._directed[-1])).lower() in ("true", "1")
        graph.builder.directed |= directed
        u, v = graph.end(line, values.get("source")), graph.end(line, values.get("target"))
        self._edges.append((line, u, v, directed, dict(self._default)))

    def _end(self, element: str) -> None:
        if self._opaque:
            self._opaque -= 1
            if self._opaque:
                return
        tag = self._open.pop()
        if tag == "edge":
            line, u, v, directed, data = self._edges.pop()
            self._graph.builder.add(line, u, v, self._graph.builder.weight_among(data), not directed)
        elif tag == "graph":
            self._directed.pop()
            if not self._directed:
                self._finished.append(self._graph.finish())
        elif self._parser.CharacterDataHandler is not None:
            if self._key is not None:
                (self._edges[-1][-1] if tag == "data" else self._defaults)[self._key] = "".join(
                    self._characters
                )
            self._parser.CharacterDataHandler = None
            self._characters.clear()
