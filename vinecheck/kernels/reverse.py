"""Reverse sweeps over a tape of partial derivatives. Importing this module imports Numba.

A few observations at a time are one value here, since for so short a loop the tests that Numba's
own vectorising makes cost more than the work. Numba's cache watches only this file, so the
operations on such values stand in it too.
"""

# Numba has no annotations.
# mypy: allow-untyped-decorators, allow-subclassing-any

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, models, register_jitable, register_model

from vinecheck.arrays import Floats, Ints
from vinecheck.kernels.compiled import compiled

# With more, the tape of a vine with d = 200 no longer fits the cache, and takes twice as long.
WIDTH = 16
_DOUBLE = ir.DoubleType()
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class _Lanes(types.Type):
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


@compiled
def reverse(
    dim: int, reads: Ints, offsets: Ints, rows: Ints, edges: Ints, starts: Ints, variables: Ints,
    variable_starts: Ints, tape: Floats, tape_starts: Ints, weights: Floats, alpha: Floats,
    first_column: int, totals: Floats, norms: Floats, in_points: Floats,
) -> None:  # fmt: skip
    """Push each equation's derivative down its sub-vine; `adjoint[s]` is d phi_j / d slot s.

    Only `WIDTH` observations go at once, so that their part of the tape stays in the cache.
    """
    adjoint, zero = table(dim + 2 * len(reads)), spread(0.0)
    is_wide = tape.shape[1] > WIDTH
    near = table(len(tape)) if is_wide else tape
    for i in range(0, tape.shape[1], WIDTH):
        for row in range(len(tape) if is_wide else 0):
            store(near, row, 0, load(tape, row, i))
        entry, column, weight = 0, first_column + i, load(weights, 0, first_column + i)
        for index in range(len(rows)):
            row, top, norm = rows[index], edges[starts[index]], zero
            size = 2 + offsets[top + 1] - offsets[top]
            score = tape_starts[top] + (2 + row - offsets[top]) * size
            for place in range(size):
                value = fused(weight, load(near, score + place, 0), zero)
                if place < 2:
                    store(adjoint, reads[top, place], 0, value)
                else:
                    norm = fused(spread(alpha[offsets[top] + place - 2]), absolute(value), norm)
                    totals[entry] += total(value)
                    entry += 1
            for place in range(starts[index] + 1, starts[index + 1]):
                edge = edges[place]
                slot, first, count = (
                    dim + 2 * edge,
                    tape_starts[edge],
                    offsets[edge + 1] - offsets[edge],
                )
                direct, other = load(adjoint, slot, 0), load(adjoint, slot + 1, 0)
                store(adjoint, slot, 0, zero)
                store(adjoint, slot + 1, 0, zero)
                second = first + 2 + count
                for side in range(2):
                    value = load(adjoint, reads[edge, side], 0)
                    value = fused(direct, load(near, first + side, 0), value)
                    value = fused(other, load(near, second + 1 - side, 0), value)
                    store(adjoint, reads[edge, side], 0, value)
                for own in range(count):
                    value = fused(direct, load(near, first + 2 + own, 0), zero)
                    value = fused(other, load(near, second + 2 + own, 0), value)
                    norm = fused(spread(alpha[offsets[edge] + own]), absolute(value), norm)
                    totals[entry] += total(value)
                    entry += 1
            for pair in range(variable_starts[index], variable_starts[index + 1]):
                if len(in_points):
                    store(in_points, pair, column, load(adjoint, variables[pair], 0))
                store(adjoint, variables[pair], 0, zero)
            store(norms, index, column, fused(norm, spread(1 / alpha[row]), zero))


@register_jitable
def table(rows: int) -> Floats:
    """Zeros, with one value to a row. A row that straddled cache lines would be slow to read."""
    space = np.zeros((rows + 1) * WIDTH)
    skipped = -np.int64(space.ctypes.data) % 64 // 8
    return space[skipped : skipped + rows * WIDTH].reshape(rows, WIDTH)


@intrinsic
def load(_: Any, rows: Any, row: Any, column: Any) -> Any:
    """From that cell of a contiguous table on. Nothing checks the bounds."""
    return _LANES(rows, types.intp, types.intp), lambda *x: x[1].load(_cell(*x), align=8)


@intrinsic
def store(_: Any, rows: Any, row: Any, column: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[3], _cell(context, builder, signature, args), align=8)

    return types.void(rows, types.intp, types.intp, _LANES), generate


@intrinsic
def spread(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _LANES(types.float64), generate


@intrinsic
def fused(_: Any, x: Any, y: Any, z: Any) -> Any:
    """x y + z."""
    return _LANES(x, y, z), lambda _, builder, __, args: _call(builder, "fmuladd", _VECTOR, args)


@intrinsic
def absolute(_: Any, x: Any) -> Any:
    return _LANES(x), lambda _, builder, __, args: _call(builder, "fabs", _VECTOR, args)


@intrinsic
def total(_: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "vector.reduce.fadd", _DOUBLE, [_DOUBLE(-0.0), *args])

    return types.float64(x), generate


def _cell(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, args[0])
    place = builder.add(builder.mul(args[1], builder.extract_value(rows.shape, 1)), args[2])
    return builder.bitcast(builder.gep(rows.data, [place]), _VECTOR.as_pointer())


def _call(builder: Any, name: str, result: Any, args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    function = get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, args, fastmath=("reassoc",))
