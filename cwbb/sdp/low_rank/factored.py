"""Minimise <C, X> over X = V'V with unit columns, Va = 0 and a pool of hypermetric cuts, in single precision.

Each iteration forms X, moves the multipliers by the violations, and then moves the columns of V against the
gradient of the Lagrangian, a piece of them at a time. No matrix is decomposed. Everything here is
approximate: only `safe_bound` turns the multipliers into a bound.

The factored form is that of Burer and Monteiro, Mathematical Programming 95 (2003).
"""

from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np

from cwbb.jit import inline_kernel, kernel
from cwbb.sdp.low_rank import parameters
from cwbb.sdp.low_rank.cost import Cost
from cwbb.sdp.low_rank.hypermetric import (
    Layout,
    Pool,
    apply_cuts,
    lay_out,
    measure_cuts,
    move_multipliers,
)
from cwbb.sdp.low_rank.lanes import (
    PIECE,
    Matrix,
    aligned_matrices,
    filled_piece,
    magnitude,
    piece,
    put,
    square_root,
    total,
)
from cwbb.sdp.low_rank.tiles import TILE, form_gram, gather_panel, put_tile, square_shape, stride, tile

NOISE_COLUMNS = 2048
_TINY = np.float32(1e-20)  # so that a column of zeros stays one


class Factor(NamedTuple):
    columns: Matrix  # V, with columns of zeros up to the stride
    last_move: Matrix
    pull: Matrix  # the multiplier of Va = 0
    diagonal: Matrix  # [0]: the multipliers of the unit columns, averaged over recent iterations
    calm: Matrix  # [0]: shortens the steps of the columns and of the multipliers

    @classmethod
    def blank(cls, order: int, rank: int) -> Self:
        """The rank must be a multiple of `TILE`."""
        columns, last_move, diagonal = aligned_matrices(*[(rank, stride(order))] * 2, (1, stride(order)))
        return cls(columns, last_move, np.empty(rank, np.float32), diagonal, np.empty(1, np.float32))


class Workspace(NamedTuple):
    lagrangian: Matrix  # the cost less the cuts times their multipliers, as a U
    gram: Matrix
    flat_lagrangian: Matrix  # the same memory
    flat_gram: Matrix
    panel: Matrix
    gradient: Matrix  # of one piece of columns
    imbalance: Matrix  # pieces that add up to Va

    @classmethod
    def blank(cls, order: int, rank: int) -> Self:
        shapes = *[square_shape(order)] * 2, (order + PIECE, PIECE), *[(rank, PIECE)] * 2
        lagrangian, gram, *parts = aligned_matrices(*shapes)
        return cls(lagrangian, gram, lagrangian.ravel(), gram.ravel(), *parts)


class Steps(NamedTuple):
    triangle: float
    pentagon: float
    slowing: float
    most_slowing: float
    anticipation: float
    braking: float
    least_change: np.float32
    column: float
    momentum: float
    damping: float
    damping_per_cut: float
    damping_by_neighbours: float
    pull: float
    steadiness: float
    calming: float
    most_calm: float
    memory: float
    least_weight: float
    late_memory: float

    @classmethod
    def suiting(cls, *, even: bool) -> Self:
        sizes = parameters.FACTOR_STEPS | ({} if even else parameters.UNEVEN_STEPS)
        return cls._make([np.float32(sizes[name]) for name in cls._fields])


def iteration_work(order: int, rank: int, cuts: int) -> int:
    return (order + 8) * (20 + order * (rank + 12) // 27) + 8 * cuts


@kernel
def iterate(
    cost: Cost,
    factor: Factor,
    pool: Pool,
    layout: Layout,
    space: Workspace,
    steps: Steps,
    order: int,
    done: int,
    count: int,
) -> tuple[float, float]:
    """`done` iterations have gone into the averages so far.

    Returns what the cuts add to the dual's value, and what the diagonal does.
    """
    lay_out(pool, layout)
    _copy(cost.upper, space.lagrangian)
    triangles, diagonal = layout.counts[0], 0.0
    for iteration in range(done, done + count):
        weight = _averaging_weight(steps, iteration)
        slowed = np.float32(factor.calm[0] * (1 + min(steps.slowing * iteration, steps.most_slowing)))
        shared = steps.anticipation, steps.braking * np.float32(iteration > done), weight
        form_gram(factor.columns, space.gram, order, np.int64(0))  # type: ignore[arg-type]
        measure_cuts(space.flat_gram, layout)
        for first, end, step in (
            (np.int64(0), triangles, steps.triangle),
            (triangles, len(pool.size), steps.pentagon),
        ):
            move_multipliers(pool, layout, first, end, (step / slowed, *shared))  # type: ignore[arg-type]
        apply_cuts(space.flat_lagrangian, layout, layout.change, steps.least_change)
        diagonal = move_columns(cost, factor, layout.crowd, space, steps, order, weight, np.int64(1))  # type: ignore[arg-type]
    value = 0.0
    for cut in range(len(pool.size)):
        value += pool.average[cut] * (1.0 - pool.size[cut])
    return value, diagonal


@inline_kernel
def _copy(source: Matrix, target: Matrix) -> None:
    for row in range(len(source)):
        for first in range(0, source.shape[1], PIECE):
            put(target, row, first, piece(source, row, first))


@kernel
def start_settling(factor: Factor, copy: Factor, average: Matrix, layout: Layout, lagrangian: Matrix) -> None:
    """Copy the factor without its motion, and hold the cuts at their average multipliers."""
    _copy(factor.columns, copy.columns)
    for first in range(0, factor.columns.shape[1], PIECE):
        put(layout.crowd, 0, first, filled_piece(0))
        put(copy.diagonal, 0, first, filled_piece(0))
        for k in range(len(factor.pull)):
            put(copy.last_move, k, first, filled_piece(0))
            copy.pull[k] = factor.pull[k]
    copy.calm[0] = 1
    apply_cuts(lagrangian, layout, average, np.float32(0))


@inline_kernel
def _averaging_weight(steps: Steps, iteration: int) -> np.float32:
    """The floor sinks in a long run: on a sparse graph only a long average of the multipliers certifies."""
    floor = min(steps.least_weight, steps.late_memory / (iteration + steps.late_memory))
    return np.float32(max(steps.memory / (iteration + steps.memory), floor))


@kernel
def move_columns(
    cost: Cost,
    factor: Factor,
    crowd: Matrix,
    space: Workspace,
    steps: Steps,
    order: int,
    weight: np.float32,
    sweeps: int,
) -> float:
    """Returns the sum of the diagonal's multipliers."""
    V, gradient, panel, zero = factor.columns, space.gradient, space.panel, filled_piece(0)
    for _ in range(sweeps):
        onward, speed = zero, zero
        for k in range(len(V)):
            put(space.imbalance, k, 0, zero)
        for first in range(0, order, PIECE):
            gather_panel(space.lagrangian, first, order, panel)
            own, neighbours = _take_diagonal(panel, first, order, gradient)
            for k in range(0, len(V), TILE):
                put_tile(gradient, k, 0, tile(panel, 0, order, V, k * V.shape[1], 1, V.shape[1]))
            a, along = piece(cost.balance, 0, first), zero
            for k in range(len(V)):
                slope = piece(gradient, k, 0) + a * factor.pull[k]
                put(gradient, k, 0, slope)
                along = along + slope * piece(V, k, first)
            before = piece(factor.diagonal, 0, first)
            put(factor.diagonal, 0, first, before + (along + own - before) * weight)
            curvature = (
                magnitude(along + a * a * cost.penalty) + piece(cost.stiffness, 0, first) + steps.damping
            )
            curvature = curvature + piece(crowd, 0, first) * (steps.damping_per_cut * factor.calm[0])
            curvature = curvature + square_root(neighbours) * steps.damping_by_neighbours
            step, length = filled_piece(steps.column) / curvature, zero
            for k in range(len(V)):
                v = piece(V, k, first)
                moved = v - (piece(gradient, k, 0) - v * along) * step
                moved = moved + piece(factor.last_move, k, first) * steps.momentum
                put(gradient, k, 0, moved)
                length = length + moved * moved
            shrink = filled_piece(1) / square_root(length + _TINY)
            for k in range(len(V)):
                moved = piece(gradient, k, 0) * shrink
                move = moved - piece(V, k, first)
                onward, speed = onward + move * piece(factor.last_move, k, first), speed + move * move
                put(V, k, first, moved)
                put(factor.last_move, k, first, move)
                put(space.imbalance, k, 0, piece(space.imbalance, k, 0) + moved * a)
        for k in range(len(V)):
            factor.pull[k] += steps.pull * cost.penalty * total(piece(space.imbalance, k, 0))
        if total(onward) != 0:
            # Columns that keep turning are oscillating with the cuts, and need shorter steps.
            unsteadiness = min(max(steps.steadiness - total(onward) / total(speed), -0.5), 1)
            factor.calm[0] = min(max(factor.calm[0] * (1 + steps.calming * unsteadiness), 1), steps.most_calm)
    multipliers = zero
    for first in range(0, order, PIECE):
        multipliers = multipliers + piece(factor.diagonal, 0, first)
    return float(total(multipliers))


@inline_kernel
def _take_diagonal(panel: Matrix, first: int, order: int, scratch: Matrix) -> tuple[Any, Any]:
    """Returns it, and the sum of the squares that tie each column to the others that move with it."""
    squares = filled_piece(0)
    put(scratch, 0, 0, squares)
    for lane in range(min(PIECE, order - first)):
        scratch[0, lane], panel[first + lane, lane] = panel[first + lane, lane], 0
        squares = squares + piece(panel, first + lane, 0) * piece(panel, first + lane, 0)
    return piece(scratch, 0, 0), squares


@cache
def noise() -> Matrix:
    return np.random.default_rng(0).standard_normal((parameters.MOST_RANK, NOISE_COLUMNS), np.float32)


@kernel
def shake(columns: Matrix, noise: Matrix, start: int, size: float, order: int, gram: Matrix) -> None:
    """And form all of X. V cannot leave the span of its rows, so without noise its rank could never grow."""
    for first in range(0, order, PIECE):
        length = filled_piece(0)
        for k in range(len(columns)):
            moved = piece(columns, k, first) + piece(noise, k, start + first) * size
            put(columns, k, first, moved)
            length = length + moved * moved
        shrink = filled_piece(1) / square_root(length + _TINY)
        for k in range(len(columns)):
            put(columns, k, first, piece(columns, k, first) * shrink)
    for k in range(len(columns)):
        for spare in range(order, columns.shape[1]):
            columns[k, spare] = 0
    form_gram(columns, gram, order, order)
