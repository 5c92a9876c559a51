"""Quadratic forms in signs, and exact lower bounds on them (Lemma 10)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cwbb.checking.trusted.graph import Graph
from cwbb.checking.trusted.steps import Ints, Rejected, Step, require

Form = NDArray[np.object_]  # of Python's integers

LARGEST_ORDER, MOST_CUTS = 1300, 2**18
MOST_ENTRY, MOST_FACTOR = 2**62, 2**128
_COLUMNS = 64


def add_cut(form: Form | Ints, graph: Graph, row: Ints, sign: Ints, factor: int) -> None:
    """Add `4 * factor` times the cut between the signs, where vertex v has the sign `sign[v] * z[row[v]]`."""
    weight: Any = graph.weight.astype(form.dtype)
    weight, rows = weight * factor, row[graph.tail] * len(form)
    np.add.at(form.reshape(-1), rows + row[graph.tail], weight)
    np.add.at(form.reshape(-1), rows + row[graph.head], -weight * (sign[graph.tail] * sign[graph.head]))


def in_units(step: Step, name: str, least: int, length: int) -> NDArray[np.object_]:
    return step.array(name, least, MOST_ENTRY, length).astype(object) * step.number("unit", 1, MOST_FACTOR)


def require_above(upper: Form, order: int, value: int, step: Step) -> None:
    """That `z'Fz > value` for all signs z. Overwrites `upper`, the symmetric F at `triu_indices`."""
    diagonal, (i, j) = in_units(step, "diagonal", 0, order), np.triu_indices(order)
    value += diagonal.sum() - upper[i == j].sum()
    upper[i == j] = diagonal
    # Scaled to 60 bits and rounded down, which loses less than 1 in each entry.
    bits, matrix = diagonal.max().bit_length(), np.empty((order, order), np.int64)
    try:
        matrix[i, j] = matrix[j, i] = (upper >> bits - 60 if bits > 60 else upper << 60 - bits).astype(
            np.int64
        )
        suggestion = np.linalg.cholesky(matrix.astype(np.float64))  # the only floating point in the checker
    except (OverflowError, np.linalg.LinAlgError):
        raise Rejected("its multipliers leave a matrix that is not positive definite") from None
    factor = np.rint(np.nan_to_num(suggestion).clip(-(2**31), 2**31)).astype(np.int64)
    # The rows' squares add up to under 2**62, and so by Cauchy-Schwarz do their products.
    is_small = ((factor**2 >> 20) + 1).sum(axis=1).max() < 2**42
    require(is_small and matrix.min() >= -(2**60) and matrix.max() <= 2**60, "its matrix is out of range")
    for first in range(0, factor.shape[1], _COLUMNS):  # a few at a time, to skip the zeros above them
        top = int(factor[:, first : first + _COLUMNS].any(axis=1).argmax())
        part = factor[top:, first : first + _COLUMNS]
        matrix[top:, top:] -= np.einsum("ik,jk->ij", part, part)
    remainder = np.abs(matrix)
    require(remainder.max() < 2**40, "its matrix could not be factored")
    loss = int(remainder.sum()) + order**2
    require(-loss << bits > value << 60, "its multipliers do not prove the bound")
