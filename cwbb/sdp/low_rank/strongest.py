"""For each of a batch of searches, the column in which a sum of four rows of bytes has the most magnitude.

Finding the largest entry of one vector is a long chain of shuffles. The vectors of a batch share theirs.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from cwbb.jit import inline_kernel
from cwbb.sdp.low_rank.lanes import INDEX, address, aligned_zeros, call_llvm, intrinsic, splat

BATCH = 16
_RUN = 64  # bytes that are compared at once
_KEYS, _RUNS, _SUMS, _WINNERS = 0, BATCH, 2 * BATCH, 3 * BATCH  # the first rows of these in the scratch
_TABLE = types.int8[:, ::1]
_BYTE, _WORD = ir.IntType(8), ir.IntType(16)
_BYTES, _WORDS = ir.VectorType(_BYTE, _RUN), ir.VectorType(_WORD, _RUN // 2)

Bytes = NDArray[np.int8]


def blank_table(rows: int, columns: int) -> Bytes:
    return aligned_zeros(rows, (columns + -columns % _RUN) // 4).view(np.int8)


def blank_scratch() -> Bytes:
    return blank_table(_WINNERS + 1, _RUN)


@inline_kernel
def cancelling_term(scratch: Bytes, search: np.uint64) -> np.uint64:
    """After `compare_lanes`: twice the column, and one more if the sum is positive there."""
    lane = np.uint8(_RUN - 1 - scratch[_WINNERS, search])
    column = np.uint64(scratch[np.uint64(_RUNS) + search, lane]) * np.uint64(_RUN) + lane
    return column + column + np.uint64(scratch[np.uint64(_SUMS) + search, lane] > 0)


def _pointer(context: Any, builder: Any, table: Any, row: Any, column: Any, kind: Any) -> Any:
    return builder.bitcast(address(context, builder, _TABLE, table, row, column), kind.as_pointer())


def _shuffled(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(INDEX, len(places))(places))


def _larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_unsigned(">", first, second), first, second)


@intrinsic
def add_rows(typing: Any, scratch: Any, search: Any, table: Any, rows: Any, barred: Any) -> Any:
    """Keep the strongest sum in each lane. Any two entries must add up within a byte.

    The barred column is passed over, and so are those a multiple of 256 away.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scratch, search, table, four, barred = arguments
        rows = cgutils.unpack_tuple(builder, four)
        width = builder.extract_value(context.make_array(_TABLE)(context, builder, table).shape, 1)
        best, best_run, best_sum = (cgutils.alloca_once_value(builder, _BYTES(None)) for _ in range(3))
        with cgutils.for_range(builder, builder.udiv(width, width.type(_RUN))) as loop:
            column = builder.mul(loop.index, width.type(_RUN))
            parts = [
                builder.load(_pointer(context, builder, table, row, column, _BYTES), align=1) for row in rows
            ]
            halves = builder.add(*parts[:2]), builder.add(*parts[2:])
            summed = call_llvm(builder, f"sadd.sat.v{_RUN}i8", _BYTES, *halves)
            strength = call_llvm(builder, f"abs.v{_RUN}i8", _BYTES, summed, cgutils.false_bit)
            lane = splat(builder, builder.trunc(builder.sub(barred, column), _BYTE), _RUN)
            is_open = builder.icmp_unsigned("!=", lane, _BYTES(list(range(_RUN))))
            is_better = builder.and_(is_open, builder.icmp_unsigned(">", strength, builder.load(best)))
            run = splat(builder, builder.trunc(loop.index, _BYTE), _RUN)
            for kept, new in (best, strength), (best_run, run), (best_sum, summed):
                builder.store(builder.select(is_better, new, builder.load(kept)), kept)
        # A key has the strength in its high byte, and the lane, counted back, in its low one. So a sum of
        # zeros gives column 0, and never one of the padding.
        pairs, lanes = builder.bitcast(builder.load(best), _WORDS), range(_RUN - 1, 0, -2)
        even = builder.or_(builder.shl(pairs, _WORDS(8)), _WORDS(list(lanes)))
        odd = builder.or_(builder.and_(pairs, _WORDS(-256)), _WORDS([lane - 1 for lane in lanes]))
        results = _larger(builder, even, odd), builder.load(best_run), builder.load(best_sum)
        for first, vector in zip((_KEYS, _RUNS, _SUMS), results, strict=True):
            row = builder.add(search, search.type(first))
            builder.store(vector, _pointer(context, builder, scratch, row, row.type(0), vector.type), align=1)
        return context.get_dummy_value()

    return types.none(_TABLE, types.intp, _TABLE, types.UniTuple(types.intp, 4), types.intp), generate


@intrinsic
def compare_lanes(typing: Any, scratch: Any) -> Any:
    """After `add_rows` for the whole batch, find the strongest lane of each search."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def row(index: int, kind: Any) -> Any:
            place = context.get_constant(types.intp, index)
            return _pointer(context, builder, arguments[0], place, place.type(0), kind)

        def folded(first: Any, second: Any, block: int) -> Any:
            places = [place for place in range(_RUN) if not place & block]
            later = [place + block for place in places]
            return _larger(builder, *(_shuffled(builder, first, second, half) for half in (places, later)))

        keys = [builder.load(row(_KEYS + search, _WORDS), align=1) for search in range(BATCH)]
        while len(keys) > 1:
            keys = [folded(*pair, len(keys)) for pair in zip(keys[::2], keys[1::2], strict=True)]
        winners = builder.trunc(folded(keys[0], keys[0], 1), ir.VectorType(_BYTE, _RUN // 2))
        builder.store(winners, row(_WINNERS, winners.type), align=1)
        return context.get_dummy_value()

    return types.none(_TABLE), generate
