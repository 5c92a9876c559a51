"""For each guard of the checker, a proof that only it rejects. scripts/mutate_checker.py confirms that.

A row is `name: (part of the reason, attempt)`. Without the guard, the attempt must pass or crash. It claims
a false bound where that is easy. No solver runs here, and the graphs are tiny, as the script does without
compiling.
"""

import io
import itertools
import zlib
from unittest.mock import patch

import networkx as nx
import numpy as np
from forgery import FIRST_LINE, claim, encoded, framed, with_checksum
from reference import plain_width

from cwbb.checking.trusted import bisections, prefix, quadratic
from cwbb.checking.trusted.graph import from_edges
from cwbb.checking.trusted.steps import STOPPED, Step, Steps
from cwbb.checking.trusted.verify import Edges, verify

TIME_IS_UP = b""  # among the steps: as soon as the one before it is read


def proof(G, bound, *steps, first_line=FIRST_LINE, **changes):
    """Claims the bound and a widest ordering, with the changes. A step is a dict, or makes its own bytes."""

    def attempt():
        orderings = itertools.permutations(G) if len(G) < 6 else [list(G)]
        head = claim(G, bound, max(orderings, key=lambda ordering: plain_width(G, ordering))) | changes
        content, stop, deadline = first_line, np.zeros(1, np.int64), None
        for step in head, *steps:
            if step is TIME_IS_UP:
                deadline = len(content)
            else:
                content += step() if callable(step) else framed(encoded(step))

        class File(io.BytesIO):
            def read(self, length):
                stop[0] |= self.tell() + length == deadline
                return super().read(length)

        rows = np.array(list(G.edges(data="weight", default=1)), np.int64).reshape(-1, 3)
        start, weights = 2 * np.arange(len(rows) + 1), rows[:, 2].astype(object)
        edges = Edges(list(map(str, G)), start, rows[:, :2].ravel(), weights, 1)
        return verify(edges, Steps(File(content), len(G), stop, 10**4))

    return attempt


def lowering(limit, value, attempt):
    """For a limit that takes too long to reach."""
    return patch(f"cwbb.checking.trusted.{limit}", value)(attempt)


def suggesting(factor, form):
    """Claims that z' form z > -99, which is false, while floating point suggests this factor."""

    @patch("numpy.linalg.cholesky", lambda _: np.array(factor, float))
    def attempt():
        diagonal = Step(encoded({"step": "sdp", "diagonal": np.diag(form).tolist(), "unit": 1}))
        quadratic.require_above(np.array(form, object)[np.triu_indices(len(form))], len(form), -99, diagonal)

    return attempt


def stopping_within_the_last_bisection():
    graph = from_edges(2, *np.array([[0], [1], [1]]))
    sides = bisections.all_open(graph, np.arange(2), 1)
    for vertex in range(2):
        bisections.move(graph, sides, vertex, vertex, 1)
    steps = Steps(io.BytesIO(), 2, np.zeros(1, np.int64), 10**4)
    search = prefix.new_search(graph, Step(encoded(searching(2, 2))), steps, 1)
    # These bits are set as the search of a half begins.
    prefix.require_failure(
        bisections.enumerate_bisections(graph, sides, search._replace(stop=search.bits), 1)
    )


def searching(*twins):
    return {"step": "search", "twins": list(twins)}


def part(vertices, *paths):
    joined = list(itertools.chain(*paths))
    return {"step": "part", "vertices": vertices, "paths": joined, "lengths": list(map(len, paths))}


def flow(demand, roots, exits):
    trees = [{"step": "trees", "roots": roots, "exits": exits}] if roots else []
    return {"step": "flow", "demand": demand}, *trees, {"step": "load"}


def split(n, terminals, left):
    return {"step": "split", "terminals": terminals, "left": left, "twins": [n] * n}


def ordering(twins, pair):
    return {"step": "ordering", "twins": twins, "pair": pair}


def branch(on):
    return {"step": "branch", "on": on}


def sums(size, multiplier=0):
    return {"sizes": [size], "terms": [0] * size, "multipliers": [multiplier]}


def polynomials(*sizes):
    zeros = [0] * sum(sizes)
    return {"sizes": list(sizes), "rows": zeros * 2, "coefficients": zeros, "multipliers": [0] * len(sizes)}


def cut_sdp(*more, **changes):
    """Holds for one edge, until it is changed."""
    step = {"step": "sdp", "scale": 2, "grain": 0, "unit": 1, "balance": [-1, -1], "diagonal": [1, 1]}
    return proof(EDGE, 1, split(2, [0, 1], [0]), step | sums(3) | changes, *more)


def pair_sdp(*more, n=2, **changes):
    """Holds for one edge among n vertices, until it is changed."""
    step = {"step": "sdp", "peaks": [99] + [0] * (2 * n - 1), "unit": 1, "diagonal": [1] * (n * (n - 1) // 2)}
    G = nx.compose(EDGE, nx.empty_graph(n))
    return proof(G, 1, ordering([n] * n, [0, 1]), step | polynomials(1) | changes, *more)


def degree_packed(spoil, padding=0, level=1):
    """Holds, but for how its last step is packed."""
    return proof(EDGE, 1, lambda: spoil(zlib.compress(encoded(DEGREE) + bytes(padding), level)))


def line(content):
    return proof(EDGE, 1, lambda: framed(content))


# All of these have the cutwidth 1.
EDGE, PATH = nx.path_graph(2), nx.path_graph(3)
TWO_EDGES, PATH_AND_VERTEX = nx.Graph([(0, 1), (2, 3)]), nx.disjoint_union(PATH, nx.empty_graph(1))

HEAVY_PATH = nx.Graph([(0, 1, {"weight": 2}), (0, 2, {"weight": 2})])
TOO_HEAVY = nx.Graph([(0, 1, {"weight": 2**50 + 1})])

DEGREE, COUNT, WHOLE = {"step": "degree"}, {"step": "count"}, part([0, 1])
FIX = {"step": "fix", "vertices": [1], "sides": [1], "toll": 0}
EVEN_SUM = {"step": "sdp", "scale": 1, "grain": 99, "unit": 1, "balance": [0] * 4, "diagonal": [9] * 4}
HALF, ROOT = 2**59, 2**29

HONEST = {
    "degree": degree_packed(with_checksum),
    "part": proof(EDGE, 1, WHOLE, DEGREE),
    "flow": proof(EDGE, 1, *flow([1, 1], [0], [0, 0])),
    "cut sdp": cut_sdp(),
    "cut sdp with a toll, as the solver writes it": cut_sdp(toll=5),
    "fix": cut_sdp(COUNT, **FIX),
    "pair sdp": pair_sdp(),
    "pair sdp with open pairs": pair_sdp(n=8),
}

FILE = {
    "no first line": ("not a proof", proof(EDGE, 0, first_line=b"cwbb\n")),
    "later version": ("version 3 needs", proof(EDGE, 0, first_line=b"cwbb proof 3\n")),
    "field in the first line": ("unknown field 'pins'", proof(EDGE, 0, first_line=b"cwbb proof 1 pins\n")),
    "step missing": ("ends before", proof(EDGE, 1)),
    "step after the end": ("goes on", proof(EDGE, 1, DEGREE, DEGREE)),
    "step too large when packed": ("too large", degree_packed(with_checksum, 2**24, level=0)),
    "wrong checksum": ("checksum", degree_packed(lambda z: with_checksum(z)[:4] + bytes(4) + z)),
    "not packed": ("badly packed", degree_packed(lambda z: with_checksum(z[1:]))),
    "wrong sum in the stream": ("badly packed", degree_packed(lambda z: with_checksum(z[:-4] + bytes(4)))),
    "stream unfinished": ("badly packed", degree_packed(lambda z: with_checksum(z[:-1]))),
    "bytes after the stream": ("badly packed", degree_packed(lambda z: with_checksum(z + b"\0"))),
    "fields too long": ("fields of a step", line(b'{"step": "degree"}' + b" " * 2**16)),
    "fields not JSON": ("fields of a step", line(b"{")),
    "fields not an object": ("fields of a step", line(b"[]")),
    "fields without a kind": ("fields of a step", line(b"{}")),
    "kind out of place": ("it is 'count'", proof(EDGE, 1, COUNT)),
    "unknown field in a step": ("unknown field 'weights'", proof(EDGE, 1, DEGREE | {"weights": [1]})),
    "field of another kind": ("unknown field 'sides'", cut_sdp(sides=[])),
    "field of the other tree": ("unknown field 'toll'", pair_sdp(toll=0)),
    "field that would steer a terminal": (r"field '\x1b[2J'", proof(EDGE, 1, DEGREE | {"\x1b[2J": 1})),
    "number not whole": ("lower_bound is missing or out", proof(EDGE, 1, DEGREE, lower_bound=0.5)),
    "number too small": ("lower_bound is missing or out", proof(EDGE, -1, DEGREE)),
    "number too large": ("unit_numerator is", proof(nx.empty_graph(1), 0, unit_numerator=2**8192 + 1)),
    "array missing": ("twins is missing", proof(EDGE, 1, {"step": "search"})),
    "array of floats": ("paths is missing", proof(EDGE, 1, WHOLE | {"paths": ("f8", 0, 0)}, DEGREE)),
    "array before the start": ("paths is missing", proof(EDGE, 1, WHOLE | {"paths": ("i8", -8, 0)}, DEGREE)),
    "array past the end": ("cut short", proof(EDGE, 1, WHOLE | {"paths": ("i8", 0, 9)}, DEGREE)),
    "array too long": ("3 entries, not 2", proof(EDGE, 1, searching(2, 2, 2))),
    "time up between steps": (STOPPED, proof(EDGE, 1, TIME_IS_UP, DEGREE)),
}

CLAIM = {
    "unknown field in the claim": ("unknown field 'cyclic'", proof(EDGE, 0, cyclic=1)),
    "unknown field before its effects": ("unknown field 'pins'", proof(EDGE, 0, pins=[0], width_numerator=9)),
    "other size": ("of 3 vertices, not 2", proof(EDGE, 0, vertices=3)),
    "other edges": ("edges or the weights differ", proof(EDGE, 0, fingerprint=[0] * 32)),
    "weights that could overflow": ("the weights differ", proof(TOO_HEAVY, 0)),
    "vertex twice": ("repeats a vertex", proof(EDGE, 0, ordering=[0, 0])),
    "width too low": ("claimed width", proof(EDGE, 0, width_numerator=0)),
    "bound on no vertices": ("exceeds the width", proof(nx.empty_graph(0), 1, *flow([], [], []))),
    "degree of twice the width": ("heavy enough", proof(PATH, 2, DEGREE)),
}

PARTS_AND_TWINS = {
    "empty part": ("are missing", proof(EDGE, 1, part([]), *flow([], [], []))),
    "path shorter than said": ("are missing", proof(PATH, 1, part([0], [0]) | {"lengths": [3]}, DEGREE)),
    "path from outside": ("ends outside", proof(PATH, 1, part([2], [0, 1, 2]), DEGREE)),
    "path to outside": ("ends outside", proof(PATH, 1, part([0], [0, 1, 2]), DEGREE)),
    "path through the part": ("not apart", proof(PATH, 2, part([0, 1, 2], [0, 1, 2]), searching(3, 3, 3))),
    "path twice": ("not apart", proof(PATH, 2, part([0, 2], [0, 1, 2], [0, 1, 2]), DEGREE)),
    "edge twice, as a path": ("lengths has an entry out", proof(PATH, 2, part([0, 1], [0, 1]), DEGREE)),
    "twins in a cycle": ("chains", proof(HEAVY_PATH, 3, searching(3, 2, 1))),
    "twins in a fork": ("chains", proof(nx.star_graph(3), 2, searching(4, 4, 1, 1))),
    "false twins": ("no twins", proof(HEAVY_PATH, 2, searching(3, 0, 1))),
}

FLOW = {
    "negative demand": ("demand has an entry out", proof(PATH, 1, *flow([2, 2, -1], [0], [0, 0, 0]))),
    "demand that could overflow": ("demand is too large", proof(EDGE, 1, *flow([2**30] * 2, [0], [0, 0]))),
    "exit to no neighbour": ("graph lacks", proof(EDGE, 1, *flow([1, 1], [0], [1, 0]))),
    "trees that could overflow": ("supply is too large", lowering("flow._MOST_SUPPLY", 0, HONEST["flow"])),
    "demand caught in a cycle": ("does not reach", proof(TWO_EDGES, 2, *flow([0, 0, 1, 1], [0], [0] * 4))),
    "flow without edges": ("nothing flows", proof(PATH, 2, part([0]), *flow([1], [], []))),
    "load that meets the limit": ("too much flow", proof(PATH, 2, *flow([1, 0, 1], [1], [0, 0, 0]))),
}

SEARCH = {
    "search that succeeds": ("narrower ordering", proof(PATH, 2, searching(3, 3, 3))),
    "time up in a search": (STOPPED, proof(PATH, 2, searching(3, 3, 3), TIME_IS_UP)),
}

SPLIT = {
    "two terminals put left": ("symmetry", proof(PATH, 2, split(3, [0, 2], [0, 2]), COUNT)),
    "non-terminal put left": ("symmetry", proof(PATH_AND_VERTEX, 2, split(4, [0, 2], [3]), COUNT)),
    "one of oddly many put left": ("symmetry", proof(PATH, 2, split(3, [0, 1, 2], [1]), COUNT)),
    "branch twice": ("side already", proof(EDGE, 1, split(2, [0, 1], [0]), branch(0), COUNT, COUNT)),
    "fix twice": ("side already", cut_sdp(COUNT, **FIX | {"vertices": [0]})),
    "bisection that works": ("narrower ordering", proof(PATH, 2, split(3, [0, 1, 2], []), COUNT)),
    "time up in a count": (STOPPED, proof(PATH, 2, split(3, [0, 1, 2], []), COUNT, TIME_IS_UP)),
    "time up in the last bisection": (STOPPED, stopping_within_the_last_bisection),
    "matrix too large": ("too many vertices", lowering("split.LARGEST_ORDER", 1, cut_sdp())),
    "too many sums": ("too many sums", lowering("split.MOST_CUTS", 0, cut_sdp())),
    "even sum": ("an even one", proof(PATH, 2, split(3, [], []), EVEN_SUM | sums(4, 1))),
    "sum of nine": ("sizes has an entry out", proof(PATH, 2, split(3, [], []), EVEN_SUM | sums(9, 1))),
    "sum taken negatively": ("multipliers has an entry out", cut_sdp(multipliers=[-1])),
    "sum that could overflow": ("multipliers has an entry out", cut_sdp(multipliers=[2**32 + 1])),
    "negative grain": ("grain is missing or out", cut_sdp(grain=-1)),
    "scale of zero": ("scale is missing or out", cut_sdp(scale=0)),
    "negative toll": ("toll is missing or out", cut_sdp(COUNT, **FIX | {"toll": -1})),
}

ORDERING = {
    "51 vertices": ("too large for it", proof(nx.path_graph(51), 1, ordering([51] * 51, [0, 1]), COUNT)),
    "pair of three": ("no such pair", proof(PATH, 1, ordering([3, 3, 3], [0, 1, 2]), COUNT)),
    "pair from a chain's end": ("no such pair", proof(PATH, 2, ordering([3, 3, 0], [2, 1]), COUNT)),
    "pair to a chain's start": ("no such pair", proof(PATH, 2, ordering([3, 3, 0], [1, 0]), COUNT)),
    "branch along the order": ("in order", proof(EDGE, 1, ordering([2, 2], [0, 1]), branch(1), COUNT, COUNT)),
    "branch against it": ("in order", proof(EDGE, 1, ordering([2, 2], [0, 1]), branch(2), COUNT, COUNT)),
    "cut of just the width": ("no cut is certain", proof(PATH, 2, ordering([3, 3, 3], [0, 1]), COUNT)),
    "negative peak": ("peaks has an entry out", pair_sdp(peaks=[99, -1, 0, 0])),
    "polynomial taken negatively": ("multipliers has an entry out", pair_sdp(multipliers=[-1])),
    "too many polynomials": ("too many", lowering("pairs.MOST_CUTS", 1, pair_sdp(**polynomials(1, 1)))),
    "too many terms": ("too many", lowering("pairs.MOST_CUTS", 1, pair_sdp(**polynomials(9)))),
    "seven vertices": ("more than six", pair_sdp(n=8, **polynomials(3) | {"rows": [1, 2, 3, 4, 5, 6]})),
    "time up among polynomials": (STOPPED, pair_sdp(TIME_IS_UP)),
}

QUADRATIC = {
    "unit of zero": ("unit is missing or out", pair_sdp(unit=0)),
    "indefinite matrix": ("not positive definite", cut_sdp(balance=[0, 0])),
    "entries past 64 bits": ("not positive definite", cut_sdp(scale=2**100)),
    "bound only met": ("do not prove", cut_sdp(diagonal=[8, 8])),
    "factor whose products wrap around": (
        "out of range",
        suggesting(
            [[2**31] * 4 + [ROOT, ROOT, 0], [ROOT, 0, 0, 0, 0, 0, ROOT]], [[HALF, 2**60], [2**60, HALF]]
        ),
    ),
    "low entry whose remainder wraps around": (
        "out of range",
        suggesting([[ROOT, ROOT], [ROOT, -ROOT]], [[HALF, -(2**63)], [-(2**63), HALF]]),
    ),
    "high entry whose remainder wraps around": (
        "out of range",
        suggesting([[ROOT, ROOT], [-ROOT, -ROOT]], [[HALF, 2**63 - HALF], [2**63 - HALF, HALF]]),
    ),
    "remainders whose sum wraps around": (
        "could not be factored",
        suggesting([[0]] * 4, (HALF * (3 * np.eye(4, dtype=np.int64) - 2)).tolist()),
    ),
}

_TABLES = FILE, CLAIM, PARTS_AND_TWINS, FLOW, SEARCH, SPLIT, ORDERING, QUADRATIC
FORGERIES = {name: row for table in _TABLES for name, row in table.items()}
assert len(FORGERIES) == sum(map(len, _TABLES)), "two forgeries share a name"
