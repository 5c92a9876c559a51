"""Lists of edges. As in a file, an edge that is listed again counts once."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sized
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from cwbb.convert.doubts import warn
from cwbb.convert.libraries import weights_in
from cwbb.convert.matrices import present_rows
from cwbb.errors import InputError
from cwbb.model.edges import Edge, from_edges, is_label, undirected
from cwbb.model.instance import Instance

# Two labels, and a weight, a dictionary of attributes or None.
Listed = tuple[Any, Any, Any]


def from_pairs(pairs: Iterable[Any], weight: Hashable | None, *, multigraph: bool) -> Instance:
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in pairs]
    _refuse_other_lists(rows)
    listed = list(map(_edge, rows))
    if weight is None and 2 in map(len, rows) and any(isinstance(data, Number) for _, _, data in listed):
        warn("the third entry of a row was taken for a weight. If the rows are nets, give a cwbb.Hypergraph.")
    return from_listed([], listed, weight, multigraph=multigraph)


def _edge(row: Any) -> Listed:
    is_row = (
        isinstance(row, Sized) and isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping)
    )
    if is_row and len(row) == 2:
        u, v = row
        return u, v, None
    if is_row and len(row) == 3 and not isinstance(row, set | frozenset):
        u, v, data = row
        if is_data(data):
            return u, v, data
    raise InputError(
        f"an edge must be two vertices and perhaps a weight, not {reprlib.repr(row)}. "
        "Give a matrix as a NumPy array, records as a pandas.DataFrame, and nets as a cwbb.Hypergraph."
    )


def is_data(value: Any) -> bool:
    return value is None or isinstance(value, Number | np.bool_ | Mapping)


def _refuse_other_lists(rows: list[Any]) -> None:
    """A matrix of three rows would pass for triples, and so would the neighbours in a cubic graph."""
    size = len(rows)
    if size < 3 or not all(
        isinstance(row, list | tuple) and all(isinstance(x, Number) for x in row) for row in rows
    ):
        return
    is_matrix = all(len(row) == size for row in rows) and (
        all(x in (0, 1) for row in rows for x in row)
        or all(rows[u][v] == rows[v][u] and not rows[u][u] for u in range(size) for v in range(size))
        or not any(rows[u][v] for u in range(size) for v in range(u + 1))
        or not any(rows[v][u] for u in range(size) for v in range(u + 1))
    )
    are_neighbours = size > 3 and all(
        type(v) is int and 0 <= v < size and v != u and u in rows[v]
        for u, row in enumerate(rows)
        for v in row
    )
    if is_matrix or are_neighbours:
        other = (
            "a matrix. Give numpy.array(rows)"
            if is_matrix
            else "lists of neighbours. Give dict(enumerate(rows))"
        )
        raise InputError(f"the rows could be edges, or {other} for that, and a networkx.Graph for edges.")


def from_listed(
    vertices: Iterable[Any], listed: list[Listed], weight: Hashable | None, *, multigraph: bool
) -> Instance:
    number: dict[Hashable, int] = {}

    def vertex(label: Any) -> int:
        if not is_label(label):
            raise InputError(
                f"{reprlib.repr(label)} cannot be a vertex. A label must be hashable, and not missing."
            )
        return number.setdefault(label, len(number))

    for label in chain(vertices, (end for row in listed for end in row[:2])):
        vertex(label)
    if weight is None and listed and all(isinstance(data, Number | np.bool_) for _, _, data in listed):
        tails, heads, values = zip(*listed, strict=True)
        rows = present_rows(list(range(len(listed))), tails, heads, {"the value": values})
        listed = [listed[row] for row in rows if values[row] is not False and values[row] is not np.False_]
    weights = weights_in([data for _, _, data in listed], weight)
    if odd := [value for value in weights if isinstance(value, np.ndarray) and value.ndim]:
        raise InputError(f"a weight must be one number, not {reprlib.repr(odd[0])}.")
    arcs = [(vertex(u), vertex(v), value) for (u, v, _), value in zip(listed, weights, strict=True)]
    labels = list(number)
    edges = undirected(labels, arcs, weighted=weight is not None) if multigraph else _one_each(labels, arcs)
    return from_edges(None, labels, edges)


def _one_each(labels: list[Hashable], arcs: list[Edge]) -> list[Edge]:
    first: dict[tuple[int, int], Edge] = {}
    for arc in arcs:
        u, v, value = arc
        earlier = first.setdefault((u, v) if u < v else (v, u), arc)
        if earlier is not arc and u != v and earlier[2] != value:
            raise InputError(
                f"the edge between {labels[u]!r} and {labels[v]!r} has the weights {earlier[2]!r} and "
                f"{value!r}. Give it one, or use a networkx.MultiGraph to add them up."
            )
    directed = [(u, v) for u, v, _ in arcs if u != v]
    if repeats := len(directed) - len(set(directed)):
        warn(f"a repeated edge counts once: {repeats:,} left out. A networkx.MultiGraph counts them.")
    return list(first.values())
