"""Refuting a width by a tree over which of two vertices comes first (Lemmas 12 to 14)."""

import itertools

import numpy as np
from numpy.typing import NDArray

from cwbb.checking.trusted.graph import Graph, as_matrix, twins
from cwbb.checking.trusted.quadratic import MOST_CUTS, MOST_ENTRY, add_cut, in_units, require_above
from cwbb.checking.trusted.steps import STOPPED, Ints, Step, Steps, require
from cwbb.jit import kernel

Order = NDArray[np.bool_]  # [u, v]: u is v, or comes before it

_MOST_VERTICES, _MOST_TERMS = 50, 64
_SDP = "peaks sizes rows coefficients multipliers unit diagonal"
# The first k! rows put the last k columns in every order.
_PLACES = np.array(list(itertools.permutations(range(6))))


def refute_by_ordering(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    n = graph.size
    require(n <= _MOST_VERTICES, "the graph is too large for it")
    twin, pair, before = twins(graph, step), step.vertices("pair", n), np.eye(n, dtype=bool)
    for vertex in np.flatnonzero(twin < n).tolist():
        before = _with_pair(before, twin[vertex], vertex)
    if len(pair):
        require(len(pair) == 2 and twin[pair[0]] == n and pair[1] not in twin, "symmetry allows no such pair")
        before = _with_pair(before, pair[0], pair[1])
    waiting = [before]
    while waiting:
        before, step = waiting.pop(), steps.next(branch="on", sdp=_SDP, count="")
        if step.kind == "branch":
            u, v = divmod(step.number("on", 0, n * n - 1), n)
            require(not before[u, v] and not before[v, u], f"vertices {u} and {v} are in order already")
            waiting += [_with_pair(before, v, u), _with_pair(before, u, v)]
        elif step.kind == "sdp":
            _check_sdp(graph, before, step, width, steps.stop)
        else:
            require(_certain_cut(graph, before) > width, "no cut is certain to be wide enough")


def _with_pair(before: Order, first: int, second: int) -> Order:
    return before | np.outer(before[:, first], before[second])


def _certain_cut(graph: Graph, before: Order) -> int:
    """Row v of `left` and `right` holds the vertices known to be on each side of a gap beside v."""
    weight, itself = as_matrix(graph, graph.weight).toarray(), np.eye(graph.size, dtype=bool)
    left, right = np.vstack((before.T, before.T & ~itself)), np.vstack((before & ~itself, before))
    to_left, to_right = left @ weight, right @ weight
    return int((to_left * right + np.minimum(to_left, to_right) * ~(left | right)).sum(axis=1).max())


def _check_sdp(graph: Graph, before: Order, step: Step, width: int, stop: Ints) -> None:
    """z[0] is 1, and z[r] is 1 if the r-th open pair u < v has u first, and -1 if not."""
    n, is_open = graph.size, np.triu(~(before | before.T))
    pairs = np.vstack(([0, 0], np.argwhere(is_open)))
    row = np.zeros((n, n), np.int64)
    row[is_open] = np.arange(1, len(pairs))
    row, sign = row + row.T, np.where(before | is_open, 1, -1)  # sign[v, u] * z[row[v, u]]: u is after v
    form, peaks = np.zeros((len(pairs), len(pairs)), object), step.array("peaks", 0, MOST_ENTRY, 2 * n)
    for gap in np.flatnonzero(peaks).tolist():
        vertex = gap % n
        sign[vertex, vertex] = -1 if gap < n else 1
        add_cut(form, graph, row[vertex], sign[vertex], int(peaks[gap]))
    sizes = step.array("sizes", 1, _MOST_TERMS)
    require(len(sizes) <= MOST_CUTS and sizes.sum() <= 8 * MOST_CUTS, "it has too many polynomials")
    rows = step.array("rows", 0, len(pairs) - 1, 2 * int(sizes.sum())).reshape(-1, 2)
    coefficients, least = step.array("coefficients", -(2**16), 2**16, len(rows)), np.zeros_like(sizes)
    scratch = np.zeros(6, np.int64), np.zeros(n, np.int64)
    is_local = _least_values(sizes, rows, coefficients, pairs, before, _PLACES, least, *scratch, stop)
    require(is_local, STOPPED if stop[0] else "a polynomial involves more than six vertices")
    multipliers = in_units(step, "multipliers", 0, len(sizes))
    for first, second in rows.T, rows.T[::-1]:
        np.subtract.at(form, (first, second), np.repeat(multipliers, sizes) * coefficients)
    value = 4 * width * sum(peaks.tolist()) - 2 * (multipliers * least).sum()
    require_above(form[np.triu_indices(len(form))], len(form), value, step)


@kernel
def _least_values(
    sizes: Ints,
    rows: Ints,
    coefficients: Ints,
    pairs: Ints,
    before: Order,
    places: Ints,
    least: Ints,
    involved: Ints,
    column: Ints,
    stop: Ints,
) -> bool:
    """Of each polynomial, by trying every order of its vertices that agrees with `before`."""
    end = 0
    for cut in range(len(sizes)):
        if stop[0]:
            return False
        start, end, count, orders = end, end + sizes[cut], 0, 1
        for vertex in range(len(column)):
            column[vertex] = -1
        for index in range(4 * start, 4 * end):
            row = rows[index >> 2, index >> 1 & 1]
            vertex = pairs[row, index & 1]
            if row and column[vertex] < 0:
                if count == 6:
                    return False
                involved[count], column[vertex] = vertex, 5 - count
                count += 1
                orders *= count
        least[cut] = 2**30  # more than any value
        for order in range(orders):
            place, value = places[order], 0
            for term in range(start, end):
                product = coefficients[term]
                for row in rows[term, 0], rows[term, 1]:
                    if row and place[column[pairs[row, 0]]] > place[column[pairs[row, 1]]]:
                        product = -product
                value += product
            agrees = value < least[cut]
            for u in involved[: count * agrees]:
                for v in involved[:count]:
                    agrees &= not before[u, v] or place[column[u]] <= place[column[v]]
            if agrees:
                least[cut] = value
    return True
