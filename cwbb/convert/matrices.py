"""Adjacency matrices, dense, sparse or in long form."""

import logging
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from cwbb.convert.doubts import warn
from cwbb.errors import InputError
from cwbb.formats.arrays import looks_like_edges, matrix_entries
from cwbb.formats.tables import long_matrix
from cwbb.model.edges import from_edges, undirected
from cwbb.model.graph import Adjacency
from cwbb.model.instance import Instance
from cwbb.model.problem import Cutwidth

logger = logging.getLogger("cwbb")


def from_matrix(matrix: Any, weight: Hashable | None, labels: Sequence[Hashable] | None = None) -> Instance:
    rows, columns, values = matrix_entries(matrix)
    if labels is None:
        labels = range(matrix.shape[0])
        if not sparse.issparse(matrix) and looks_like_edges(matrix):
            warn(
                f"the {len(labels)} by {len(labels)} array was taken for an adjacency matrix, though it "
                "looks like an edge in each row. For edges, give a list of tuples."
            )
    if weight is None or weight is False:
        pattern = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), matrix.shape)
        edges = sparse.triu(pattern + pattern.T, 1)
        graph = Adjacency.from_edges(len(labels), edges.row, edges.col, edges.data)
        return Instance(None, labels, edges.nnz, Cutwidth(graph))
    weights = values.tolist()
    if matrix.dtype.kind in "iu":
        weights = [int(value) for value in weights]
    arcs = list(zip(rows.tolist(), columns.tolist(), weights, strict=True))
    return from_edges(None, labels, undirected(labels, arcs, weighted=True))


def present_rows(
    rows: list[int], tails: Sequence[Any], heads: Sequence[Any], others: Mapping[str, Sequence[Any]]
) -> list[int]:
    """Of a list of edges, without the zeros if it is a matrix in long form."""
    number: dict[str, int] = {}
    edges = [row for row in rows if str(tails[row]) != str(heads[row])]
    ends = [
        np.array([number.setdefault(str(side[row]), len(number)) for row in edges], np.intc)
        for side in (tails, heads)
    ]
    columns = ((name, spelled(cells[row] for row in edges)) for name, cells in others.items())
    zeros = long_matrix.find_zeros(ends[0], ends[1], len(rows) - len(edges), columns)
    if not zeros or zeros.are_stray:
        return rows
    if not zeros.are_surely_absent:
        raise InputError(f"{zeros.doubt}. Remove such rows, give weight=, or give only the ends.")
    logger.info(zeros.note)
    return [row for row, is_zero in zip(edges, zeros.rows, strict=True) if not is_zero]


def spelled(cells: Iterable[Any]) -> list[str]:
    return ["" if cell is None else str(cell) for cell in cells]
