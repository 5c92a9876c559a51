"""A quick guess whether multipliers will prove a bound, by a Cholesky factor in single precision."""

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.sdp.low_rank.lanes import PIECE, Matrix, filled_piece, piece, put, total
from cwbb.sdp.low_rank.tiles import TILE, put_tile, tile


@kernel
def looks_definite(
    upper: Matrix, diagonal: Matrix, balance: Matrix, order: int, shift: float, R: Matrix
) -> bool:
    """Whether U + U' - diag(diagonal) + shift * I seems positive on the vectors orthogonal to the balance.

    R is overwritten, and must have a row more than a tile can reach.
    """
    w = len(R) - 1
    _leave_out_balance(upper, diagonal, balance, order, shift, R, w)
    for top in range(0, order, TILE):
        left = top - top % PIECE
        for column in range(left, order, PIECE):
            put_tile(R, top, column, tile(R, column, top, R, top, R.shape[1], 1))
        for row in range(top, min(top + TILE, order)):
            for column in range(left, order, PIECE):
                rest = piece(upper, row, column) - piece(R, row, column)
                rest = rest - piece(balance, 0, column) * R[w, row] - piece(R, w, column) * balance[0, row]
                for earlier in range(top, row):
                    rest = rest - piece(R, earlier, column) * R[earlier, row]
                put(R, row, column, rest)
            pivot = R[row, row] + upper[row, row] - diagonal[0, row] + shift
            if not pivot > 0:
                return False
            for column in range(left, order, PIECE):
                put(R, row, column, piece(R, row, column) * (1 / np.sqrt(pivot)))
    return True


@inline_kernel
def _leave_out_balance(
    upper: Matrix, diagonal: Matrix, balance: Matrix, order: int, shift: float, R: Matrix, w: int
) -> None:
    """Row w of R gets the w for which taking off aw' + wa' makes a an eigenvector, with the value 1."""
    a, length, along = balance[0], 1e-9, 0.0
    for column in range(0, order, PIECE):
        put(R, w, column, (filled_piece(shift) - piece(diagonal, 0, column)) * piece(balance, 0, column))
    for row in range(order):
        product = filled_piece(0)
        for column in range(row - row % PIECE, order, PIECE):
            product = product + piece(upper, row, column) * piece(balance, 0, column)
            put(R, w, column, piece(R, w, column) + piece(upper, row, column) * a[row])
        R[w, row] += total(product)
        length, along = length + a[row] * a[row], along + a[row] * R[w, row]
    for row in range(order):
        R[w, row] = (R[w, row] - (along / length + 1) / 2 * a[row]) / length
