"""Refuting a width by a tree over the bisections of the terminals (Lemmas 8, 11 and 20)."""

import numpy as np

from cwbb.checking.trusted.bisections import LEFT, OPEN, RIGHT, Sides, all_open, enumerate_bisections, move
from cwbb.checking.trusted.graph import Graph
from cwbb.checking.trusted.prefix import new_search, require_failure
from cwbb.checking.trusted.quadratic import (
    LARGEST_ORDER,
    MOST_CUTS,
    MOST_ENTRY,
    MOST_FACTOR,
    add_cut,
    in_units,
    require_above,
)
from cwbb.checking.trusted.steps import Ints, Step, Steps, require
from cwbb.checking.trusted.symmetry import check_symmetry
from cwbb.jit import kernel

_move = kernel(move)  # for calls from Python
_SDP = "scale grain toll sizes terms multipliers unit balance diagonal"  # only `fix` reads its toll
_NODES = {
    "branch": "on",
    "fix": f"{_SDP} vertices sides",
    "images": "rows vertices",
    "orbits": "rows vertices sides",
    "sdp": _SDP,
    "count": "",
}


def refute_by_split(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    terminals, left = step.vertices("terminals", graph.size), step.vertices("left", graph.size)
    count = step.number("count", 0, len(terminals)) if "count" in step.fields else len(terminals) // 2
    sides, search = all_open(graph, terminals, count), new_search(graph, step, steps, width)
    most_cut = _most_cut(graph, sides, width)
    if len(left):
        may_fix = len(left) == 1 and left[0] in terminals and len(terminals) <= 2 * count
        require(may_fix, "symmetry does not put these vertices on the left")
    trail: list[int] = []
    # Each waiting node keeps so much of the trail, adds these vertices to these sides, and has these turns.
    root = [(vertex, LEFT) for vertex in left.tolist()]
    waiting = [(0, root, root)]
    while waiting:
        depth, additions, turns = waiting.pop()
        while len(trail) > depth:
            _move(graph, sides, trail[-1], int(sides.side[trail.pop()]), -1)
        for vertex, side in additions:
            require(sides.side[vertex] == OPEN, f"vertex {vertex} has a side already")
            _move(graph, sides, vertex, side, 1)
            trail.append(vertex)
        step = steps.next(**_NODES)
        if step.kind == "branch":
            vertex = step.number("on", 0, graph.size - 1)
            waiting += [(len(trail), [(vertex, side)], [*turns, (vertex, side)]) for side in (RIGHT, LEFT)]
        elif step.kind == "sdp":
            _check_sdp(graph, sides, step, most_cut, left[:0], left[:0], 0)
        elif step.kind == "count":
            require_failure(enumerate_bisections(graph, sides, search, most_cut))
        else:
            vertices = step.vertices("vertices", graph.size)
            chosen = np.full(len(vertices), RIGHT)
            if step.kind != "images":
                chosen = step.array("sides", LEFT, RIGHT, len(vertices))
            if step.kind == "fix":
                _check_sdp(
                    graph, sides, step, most_cut, vertices, chosen, step.number("toll", 0, MOST_FACTOR)
                )
            else:
                check_symmetry(graph, sides, step, np.array(turns, np.int64).reshape(-1, 2), vertices, chosen)
            # This node comes next, which refuses any of the vertices that is not open.
            waiting.append((len(trail), list(zip(vertices.tolist(), chosen.tolist(), strict=True)), turns))


def _most_cut(graph: Graph, sides: Sides, width: int) -> int:
    """The largest value within the width that Lemma 20 allows a bisection's cut."""
    unit = max(int(np.gcd.reduce(graph.weight)), 1)
    units, is_odd = width // unit, graph.degree // unit % 2
    if not is_odd.any():
        units -= units % 2
    elif (is_odd == sides.terminal).all():
        units -= (units - int(sides.room[LEFT])) % 2
    return units * unit


def _check_sdp(
    graph: Graph, sides: Sides, step: Step, width: int, vertices: Ints, chosen: Ints, toll: int
) -> None:
    """That every bisection here is wider; or, given vertices, every one that has one off its chosen side."""
    is_open = sides.side == OPEN
    order, scale = 1 + int(is_open.sum()), step.number("scale", 1, MOST_FACTOR)
    require(order <= LARGEST_ORDER, "too many vertices are open")
    row, sign = np.cumsum(is_open) * is_open, np.where(sides.side == RIGHT, -1, 1)
    cut = np.zeros((order, order), np.int64)
    add_cut(cut, graph, row, sign, 1)
    squares, least = _odd_squares(step, order)
    grain, (i, j) = step.number("grain", 0, MOST_FACTOR), np.triu_indices(order)
    form = cut[i, j].astype(object) * scale - squares[i, j].astype(object) * grain
    # The open terminals fill the room on both sides, so their signs add up to the difference.
    a = np.append(sides.room[RIGHT] - sides.room[LEFT], sides.terminal[is_open])
    w, (values, kind) = in_units(step, "balance", -MOST_ENTRY, order), np.unique(a, return_inverse=True)
    products = np.outer(values.astype(object), w)  # large integers are slow, and a has at most three values
    form -= products[kind[i], j] + products[kind[j], i]
    on_diagonal = np.flatnonzero(i == j)  # and row 0 comes first, so its entries keep their numbers
    for vertex, wanted in zip(row[vertices].tolist(), (1 - 2 * chosen).tolist(), strict=True):
        # (z[0] - wanted * z[vertex])**2 is 4 off the chosen side, and 0 on it.
        form[[0, on_diagonal[vertex]]] -= toll
        form[vertex] += toll * wanted
    require_above(form, order, 4 * scale * width - grain * least - 4 * toll, step)


def _odd_squares(step: Step, order: int) -> tuple[Ints, int]:
    """A combination of squares of sums of oddly many signs, and a value that it cannot fall below."""
    sizes = step.array("sizes", 3, 7)
    require(len(sizes) <= MOST_CUTS and (sizes % 2).all(), "it has too many sums, or an even one")
    multipliers = step.array("multipliers", 0, 2**32, len(sizes))
    terms, ends = step.array("terms", 0, 2 * order - 1, int(sizes.sum())), np.cumsum(sizes)
    squares = np.zeros(order * order, np.int64)
    for size in 3, 5, 7:
        sums = terms[ends[sizes == size, None] - np.arange(1, size + 1)]
        rows, signs = sums >> 1, 1 - 2 * (sums & 1)
        products = multipliers[sizes == size, None, None] * signs[:, :, None] * signs[:, None, :]
        np.add.at(squares, (rows[:, :, None] * order + rows[:, None, :]).ravel(), products.ravel())
    return squares.reshape(order, order), int(multipliers.sum())
