"""Matrix products in tiles of `TILE` pieces, whose sums fill the registers of AVX2 and Neon.

A symmetric matrix is held as a U with nothing below its diagonal, and stands for U + U'.
"""

from typing import Any

from llvmlite import ir
from numba import types

from cwbb.jit import inline_kernel, kernel
from cwbb.sdp.low_rank.lanes import (
    FLOAT,
    INDEX,
    MATRIX,
    PIECE,
    Matrix,
    address,
    aligned_zeros,
    entry,
    filled_piece,
    intrinsic,
    piece,
    put,
)

TILE = 6
_SQUARE = 8  # the side of what is transposed at once
# Three rounds of shuffles, each on pairs of rows so far apart. AVX2 has an instruction for each.
_SHUFFLES = {
    1: ([0, 8, 2, 10, 4, 12, 6, 14], [1, 9, 3, 11, 5, 13, 7, 15]),
    2: ([0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]),
    4: ([0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]),
}


def stride(order: int) -> int:
    """An odd number of cache lines, which spreads a column over the cache."""
    return (-(-order // PIECE) | 1) * PIECE


def square_shape(order: int) -> tuple[int, int]:
    """With spare rows, so that no tile has to be cut short."""
    return order + -order % PIECE + TILE, stride(order)


def blank_square(order: int) -> Matrix:
    return aligned_zeros(*square_shape(order))


@inline_kernel
def tile(pieces: Matrix, column: int, count: int, numbers: Matrix, at: int, down: int, across: int) -> Any:
    """For each q, the sum over t of `pieces[t, column:] * numbers.flat[at + t*down + q*across]`."""
    s0 = s1 = s2 = s3 = s4 = s5 = filled_piece(0)
    for t in range(count):
        v, here = piece(pieces, t, column), at + t * down
        s0, s1 = s0 + v * entry(numbers, 0, here), s1 + v * entry(numbers, 0, here + across)
        s2, s3 = s2 + v * entry(numbers, 0, here + 2 * across), s3 + v * entry(numbers, 0, here + 3 * across)
        s4, s5 = s4 + v * entry(numbers, 0, here + 4 * across), s5 + v * entry(numbers, 0, here + 5 * across)
    return s0, s1, s2, s3, s4, s5


@inline_kernel
def put_tile(matrix: Matrix, row: int, column: int, sums: Any) -> None:
    put(matrix, row, column, sums[0])
    put(matrix, row + 1, column, sums[1])
    put(matrix, row + 2, column, sums[2])
    put(matrix, row + 3, column, sums[3])
    put(matrix, row + 4, column, sums[4])
    put(matrix, row + 5, column, sums[5])


@kernel
def form_gram(columns: Matrix, gram: Matrix, order: int, reach: int) -> None:
    """The products of the columns with each other, down to `reach` rows below the diagonal at least."""
    for column in range(0, order, PIECE):
        for row in range(0, min(column + PIECE + reach, order), TILE):
            put_tile(
                gram, row, column, tile(columns, column, len(columns), columns, row, columns.shape[1], 1)
            )


@inline_kernel
def gather_panel(upper: Matrix, first: int, order: int, panel: Matrix) -> None:
    """The columns of U + U' from `first` on, side by side in memory."""
    for row in range(order):
        put(panel, row, 0, piece(upper, row, first) if row < first + PIECE else filled_piece(0))
    for row in range(first, order, _SQUARE):
        _add_transposed(upper, first, row, panel, row, 0)
        _add_transposed(upper, first + _SQUARE, row, panel, row, _SQUARE)


@intrinsic
def _add_transposed(
    typing: Any, source: Any, row: Any, column: Any, target: Any, down: Any, right: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def pointers(matrix: Any, top: Any, left: Any) -> list[Any]:
            rows = (builder.add(top, top.type(offset)) for offset in range(_SQUARE))
            starts = (address(context, builder, MATRIX, matrix, at, left) for at in rows)
            return [builder.bitcast(start, ir.VectorType(FLOAT, _SQUARE).as_pointer()) for start in starts]

        rows, mask = (
            [builder.load(at, align=4) for at in pointers(*arguments[:3])],
            ir.VectorType(INDEX, _SQUARE),
        )
        for gap, halves in _SHUFFLES.items():
            for low in (low for low in range(_SQUARE) if not low & gap):
                pair = rows[low], rows[low + gap]
                rows[low], rows[low + gap] = (builder.shuffle_vector(*pair, mask(half)) for half in halves)
        for vector, at in zip(rows, pointers(*arguments[3:]), strict=True):
            builder.store(builder.fadd(builder.load(at, align=4), vector), at, align=4)
        return context.get_dummy_value()

    return types.none(*[MATRIX, types.intp, types.intp] * 2), generate
