"""Reading a graph from text, and what came of it."""

import io
import zipfile
from itertools import pairwise

import openpyxl

from cwbb.formats import ReadOptions, read_file


def read(folder, content, name="graph", **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_file(path, ReadOptions(**options))


def contents(file):
    """The labels and the edges, in a form that does not depend on their order in the file."""
    names = [str(label) for label in file.labels]
    return sorted(names), sorted((*sorted((names[u], names[v])), float(w)) for u, v, w in file.edges())


def drawn(file):
    """Such as `a-b b-c=2 d`."""
    joined = {*file.tails, *file.heads}
    edges = [f"{file.labels[u]}-{file.labels[v]}" + f"={w}" * (w != 1) for u, v, w in file.edges()]
    return " ".join(edges + [str(label) for v, label in enumerate(file.labels) if v not in joined])


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def saved(save, *arguments, **named):
    """The bytes that `save(file, ...)` writes."""
    file = io.BytesIO()
    save(file, *arguments, **named)
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


# One graph in every format: the path 1-2-3-4 and the isolated vertex 5. graph6 numbers them from 0.
SAMPLES = {
    "edgelist": "# café\n1 2 1.5\n3 2 2\n3 4 7\n5\n",
    "csv": "source,target,weight\n1,2,1.5\n3,2,2\n3,4,7\n5,,\n",
    "matrix": "0 1.5 0 0 0\n1.5 0 2 0 0\n0 2 0 7 0\n0 0 7 0 0\n0 0 0 0 0\n",
    "cmplib": "Nombre del problema: café\n5 5 3\n1 2 1.5\n3 2 2\n3 4 7\n",
    "dimacs": "c café\np edge 5 3\ne 1 2 1.5\ne 3 2 2\ne 3 4 7\n",
    "pace": "c café\np tw 5 3\n1 2 1.5\n3 2 2\n3 4 7\n",
    "metis": "% café\n5 3 1\n2 1.5\n1 1.5 3 2\n2 2 4 7\n3 7\n\n",
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n% café\n5 5 3\n2 1 1.5\n3 2 2\n4 3 7\n",
    "rudy": "5 3\n1 2 1.5\n3 2 2\n3 4 7\n",
    "pajek": "% café\n*Vertices 5\n*Edges\n1 2 1.5\n3 2 2\n3 4 7\n",
    "dot": '// café\ngraph {\n1 -- 2 [weight="1.5"]\n3 -- 2 [weight=2]\nedge [weight=7]\n3 -- 4\n5\n}\n',
    "gml": "# café\ngraph [\n"
    + "".join(f"node [ id {v} ]\n" for v in range(1, 6))
    + "edge [ source 1 target 2 weight 1.5 ]\nedge [ source 3 target 2 weight 2 ]\n"
    + "edge [ source 3 target 4 weight 7 ]\n]\n",
    "graphml": '<!-- café -->\n<graphml>\n<key id="w" for="edge" attr.name="weight">\n<default>7</default>\n'
    + "</key>\n<graph>\n"
    + "".join(f'<node id="{v}"/>\n' for v in range(1, 6))
    + '<edge source="1" target="2"><data key="w">1.5</data></edge>\n'
    + '<edge source="3" target="2"><data key="w">2</data></edge>\n'
    + '<edge source="3" target="4"/>\n</graph>\n</graphml>\n',
    "gexf": "<!-- café -->\n<gexf>\n<graph>\n<nodes>\n"
    + "".join(f'<node id="{v}"/>\n' for v in range(1, 6))
    + '</nodes>\n<edges>\n<edge source="1" target="2" weight="1.5"/>\n'
    + '<edge source="3" target="2" weight="2"/>\n'
    + '<edge source="3" target="4" weight="7"/>\n</edges>\n</graph>\n</gexf>\n',
    "json": '{"name":\n"café"\n,"nodes": [1,2,3,4,5]\n,"links": [{"source": 1,"target": 2,"weight": "1.5"}\n'
    + ',{"source": 3,"target": 2,"weight": 2}\n,{"source": 3,"target": 4,"weight": 7}]}\n',
    "hb": "café\n3 1 1 1\nrsa 5 5 3 0\n(6I3) (3I3) (3E6.1)\n"
    + "  1  2  3  4  4  4\n  2  3  4\n   1.5     2     7\n",
    "graph6": "Dh?\n",
    "sparse6": ":DaY\n",
}

# One hypergraph in every format. A netlist also has a net of one pin for each signal that no gate reads.
SAMPLE_NETS = [[1, 3, 4], [2, 3], [3, 4]]
HYPER_SAMPLES = {
    "hmetis": "% café\n3 5\n1 3 4\n2 3\n3 4\n",
    "cnf": "c café\np cnf 5 3\n1 -3 4 0\n-2 -3 0\n3 4 0\n",
    "bench": "# café\nINPUT(1)\nINPUT(2)\nOUTPUT(4)\nOUTPUT(5)\n3 = NAND(1, 2)\n4 = OR(3, 1)\n5 = vdd\n",
}


def nets_in(file):
    """The labels of each net's pins."""
    return [[file.labels[pin] for pin in file.nets.pins[a:b]] for a, b in pairwise(file.nets.start)]
