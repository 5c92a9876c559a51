"""Runs of single-precision numbers as one value, which the compiler keeps in vector registers.

Numba leaves loops this short unvectorised, or sends them through memory. LLVM splits the types to fit
whatever registers the machine has. A *piece* has `PIECE` numbers and a *row* has `RANK`. Each adds,
subtracts, multiplies and divides with its own kind, and with a number on its right.
"""

import ctypes
import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import NDArray

PIECE = 16  # a cache line
RANK = 48
_LINE = 4 * PIECE  # in bytes

Matrix = NDArray[np.float32]

FLOAT, INDEX = ir.FloatType(), ir.IntType(32)
_VECTOR = ir.VectorType(FLOAT, PIECE)
_CONTRACT = ("contract",)
MATRIX = types.float32[:, ::1]
intrinsic: Any = extending.intrinsic  # callers pass no typing context, which its type hints do not know


class _Lanes(types.Type):
    def __init__(self, length: int) -> None:
        self.parts = length // PIECE
        super().__init__(name=f"cwbb.Lanes{length}")


@extending.register_model(_Lanes)
class _LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, ir.ArrayType(_VECTOR, kind.parts))


_PIECE, _ROW = _Lanes(PIECE), _Lanes(RANK)


def aligned_matrices(*shapes: tuple[int, int]) -> list[Matrix]:
    """Of zeros, each with a spare piece after it. A piece that straddles cache lines is slow to load."""
    lengths = [_LINE * (1 - rows * columns // -PIECE) for rows, columns in shapes]
    memory, matrices = np.zeros(sum(lengths) + _LINE, np.uint8), []
    start = -ctypes.addressof(ctypes.c_char.from_buffer(memory)) % _LINE  # type: ignore[arg-type]
    for shape, length in zip(shapes, lengths, strict=True):
        matrices.append(np.ndarray(shape, np.float32, memory, start))
        start += length
    return matrices


def aligned_zeros(rows: int, columns: int) -> Matrix:
    return aligned_matrices((rows, columns))[0]


def zero_rows(count: int) -> Matrix:
    return aligned_zeros(count, RANK)


def address(context: Any, builder: Any, kind: Any, matrix: Any, row: Any, column: Any) -> Any:
    array = context.make_array(kind)(context, builder, matrix)
    width = builder.extract_value(array.shape, 1)
    return builder.gep(array.data, [builder.add(builder.mul(row, width), column)], inbounds=True)


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any, **flags: Any) -> Any:
    function = ir.FunctionType(result, [argument.type for argument in arguments])
    declared = cgutils.get_or_insert_function(builder.module, function, f"llvm.{name}")
    return builder.call(declared, arguments, **flags)


def splat(builder: Any, number: Any, count: int) -> Any:
    first = builder.insert_element(ir.VectorType(number.type, count)(None), number, INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INDEX, count)(None))


def _parts_at(builder: Any, start: Any, kind: _Lanes) -> list[Any]:
    first = builder.bitcast(start, _VECTOR.as_pointer())
    return [builder.gep(first, [INDEX(part)]) for part in range(kind.parts)]


def _loaded(builder: Any, start: Any, kind: _Lanes) -> Any:
    return cgutils.pack_array(builder, [builder.load(at, align=4) for at in _parts_at(builder, start, kind)])


def _stored(context: Any, builder: Any, start: Any, kind: _Lanes, value: Any) -> Any:
    for vector, at in zip(cgutils.unpack_tuple(builder, value), _parts_at(builder, start, kind), strict=True):
        builder.store(vector, at, align=4)
    return context.get_dummy_value()


def _row_start(context: Any, builder: Any, rows: Any, index: Any) -> Any:
    array = context.make_array(MATRIX)(context, builder, rows)
    return builder.gep(array.data, [builder.mul(index, index.type(RANK))])


@intrinsic
def load(typing_context: Any, rows: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _loaded(builder, _row_start(context, builder, *arguments), _ROW)

    return _ROW(MATRIX, types.intp), generate


@intrinsic
def store(typing_context: Any, rows: Any, index: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _stored(context, builder, _row_start(context, builder, *arguments[:2]), _ROW, arguments[2])

    return types.none(MATRIX, types.intp, _ROW), generate


@intrinsic
def piece(typing_context: Any, matrix: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _loaded(builder, address(context, builder, MATRIX, *arguments), _PIECE)

    return _PIECE(MATRIX, types.intp, types.intp), generate


@intrinsic
def put(typing_context: Any, matrix: Any, row: Any, column: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = address(context, builder, MATRIX, *arguments[:3])
        return _stored(context, builder, start, _PIECE, arguments[3])

    return types.none(MATRIX, types.intp, types.intp, _PIECE), generate


@intrinsic
def entry(typing_context: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Without the test for a negative index. The column may run on into the next rows."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(address(context, builder, MATRIX, *arguments))

    return types.float32(MATRIX, types.intp, types.intp), generate


def _filler(kind: _Lanes) -> Any:
    @intrinsic
    def fill(typing_context: Any, number: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return cgutils.pack_array(builder, [splat(builder, arguments[0], PIECE)] * kind.parts)

        return kind(types.float32), generate

    return fill


filled, filled_piece = _filler(_ROW), _filler(_PIECE)


@intrinsic
def total(typing_context: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = reduce(partial(builder.fadd, flags=_CONTRACT), cgutils.unpack_tuple(builder, arguments[0]))
        name = f"vector.reduce.fadd.v{PIECE}f32"
        return call_llvm(builder, name, FLOAT, FLOAT(-0.0), vector, fastmath=("reassoc",))

    return types.float32(lanes), generate


def _by_parts(builder: Any, operation: Callable[..., Any], operands: Any) -> Any:
    parts = zip(*(cgutils.unpack_tuple(builder, operand) for operand in operands), strict=True)
    return cgutils.pack_array(builder, [operation(*part) for part in parts])


def _function(name: str) -> Any:
    @intrinsic
    def apply(typing_context: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _by_parts(builder, partial(call_llvm, builder, f"{name}.v{PIECE}f32", _VECTOR), arguments)

        return lanes(lanes), generate

    return apply


def _choice(comparison: str) -> Any:
    @intrinsic
    def choose(typing_context: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _by_parts(
                builder,
                lambda *pair: builder.select(builder.fcmp_ordered(comparison, *pair), *pair),
                arguments,
            )

        return left(left, left), generate

    return choose


# These work entry by entry.
magnitude, square_root = _function("fabs"), _function("sqrt")
larger, smaller = _choice(">"), _choice("<")


def _define(operation: Any, instruction: str) -> None:
    @extending.type_callable(operation)
    def result_type(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, _Lanes) else None

    @extending.lower_builtin(operation, _Lanes, _Lanes)
    @extending.lower_builtin(operation, _Lanes, types.Number)
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (left, right), (kind, other) = arguments, signature.args
        if other != kind:
            number = context.cast(builder, right, other, types.float32)
            right = cgutils.pack_array(builder, [splat(builder, number, PIECE)] * kind.parts)
        return _by_parts(builder, partial(getattr(builder, instruction), flags=_CONTRACT), (left, right))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
