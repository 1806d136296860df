"""A formula in u, v and theta as a compiled function of arrays that broadcast."""

from collections.abc import Callable, Sequence
from ctypes import addressof, c_char
from functools import cache
from typing import Any

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.cores import in_threads
from vinecheck.kernels import machine
from vinecheck.kernels.graph import Node, Path, in_order, record
from vinecheck.kernels.instructions import DOUBLE, Precision
from vinecheck.kernels.loops import calls_text, loop_text

# Vectors in flight, which hide the waits within exp and log, by the most nodes in a formula.
# A longer formula has enough other work to do, and more vectors would be slow to compile.
INTERLEAVED = {1200: 4, 2500: 2}
# Fewer observations are not worth handing to another thread.
THREAD_CELLS = 30_000
# Python sees Ctrl-C only between calls.
CALL_CELLS = 2_000_000


class Kernel:
    """The formula reads `column(0)`, `column(1)`, k parameters and any flags."""

    def __init__(
        self, formula: Callable[[], Sequence[Node]], k: int, key: str | None = None
    ) -> None:
        """A `key` must change whenever the formula or the compiler does."""

        def build() -> tuple[int, list[str]]:
            (paths,) = record(formula)
            return len(paths[0].results), [text_of(paths, k)]

        self.count, (self._code,) = machine.built(key, 1, build)
        self.address = self._code.address

    def __call__(self, u: Floats, v: Floats, theta: Floats, flags: int) -> Floats:
        """The results, along a new first axis."""
        shape, u, v, values = as_rows(u, v, theta)
        out, (rows, n) = np.empty((self.count, *shape)), u.shape
        if not out.size:
            return out

        def run(low: int, high: int) -> None:
            first, start, target = address(u), address(values), address(out)
            gap, call, step = address(v) - first, self._code.call, 8 * values.shape[1]
            skipped = 8 * n * low
            call(
                high - low, n, first + skipped, gap, 8 * n, start + step * low, flags,
                target + skipped, 8 * u.size,
            )  # fmt: skip

        in_threads(run, rows, THREAD_CELLS // n)
        return out

    def overwrite(self, values: Floats) -> None:
        """For a formula of one column and one result, on an array without gaps."""
        self._code.call(1, values.size, address(values), 0, 0, 0, 0, address(values), 0)


class Calls:
    """Kernels that run one after another on the rows of tables, with no Python in between."""

    def __init__(self, batches: Sequence[tuple[Any, Ints, Ints, Ints]]) -> None:
        """Each batch has a kernel's address and flags, and for m calls of it: the (k, m) places of
        the parameters, which are neighbours, the (m, 2) rows to read, and one or two to write."""
        self._calls = np.array([
            (*code, theta, *read, write[0], write[-1])
            for code, places, reads, writes in batches
            for theta, read, write in zip(
                *(x.tolist() for x in (places[0], reads, writes)), strict=True
            )
        ], np.int64)  # fmt: skip
        self._last = [int(max(batch[part].max() for batch in batches)) for part in (1, 2, 3)]

    def __call__(self, source: Floats, target: Floats, parameters: Floats) -> None:
        source, parameters = np.asarray(source, float, "C"), np.asarray(parameters, float, "C")
        n, count, (place, read, written) = source.shape[1], len(self._calls), self._last
        is_inside = place < len(parameters) and read < len(source) and written < len(target)
        if not is_inside or target.strides != (8 * n, 8):
            raise IndexError("The tables do not fit these calls.")

        def run(low: int, high: int) -> None:
            data, out, call = address(source) + 8 * low, address(target) + 8 * low, _caller().call
            most = CALL_CELLS // (high - low) or 1
            for first in range(0, count, most):
                table, size = address(self._calls[first]), min(most, count - first)
                call(size, high - low, data, table, 8 * n, address(parameters), 0, out, 0)

        in_threads(run, n, THREAD_CELLS // count, most=max(CALL_CELLS // count, 2048))


@cache
def _caller() -> machine.Code:
    return machine.load(calls_text())


def address(array: Floats | Ints) -> int:
    """The first way is three times as fast, but only for an array that can be written."""
    try:
        return addressof(c_char.from_buffer(array))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return array.ctypes.data


def text_of(
    paths: Sequence[Path],
    k: int,
    *,
    sums: bool = False,
    stored: Sequence[Node] = (),
    precision: Precision = DOUBLE,
) -> str:
    size = sum(each.varies for each in in_order(paths[0].results))
    # Values alone need few registers, so a longer formula can then be interleaved too.
    size //= 1 if len(paths[0].results) > 2 else 2
    width = machine.lanes() * next((x for most, x in INTERLEAVED.items() if size <= most), 1)
    width *= DOUBLE.bits // precision.bits
    return loop_text(paths, k, width, sums=sums, stored=stored, precision=precision)


def as_rows(u: Floats, v: Floats, theta: Floats) -> tuple[tuple[int, ...], Floats, Floats, Floats]:
    """The common shape, the data as (rows, n) arrays, and theta as (rows, k)."""
    if not isinstance(theta, np.ndarray):
        theta = np.array(np.broadcast_arrays(*theta))
    data, own = [np.asarray(u, float, "C"), np.asarray(v, float, "C")], theta.shape[1:]
    shape = data[0].shape
    if len(shape) == 2 and shape == data[1].shape and own == (shape[0], 1):  # As in every sweep.
        return shape, data[0], data[1], np.asarray(theta[:, :, 0].T, float, "C")
    if shape != data[1].shape or own not in ((), (*shape[:-1], 1)) or not shape:
        shape = np.broadcast_shapes(shape, data[1].shape, own)
        data = [np.broadcast_to(x, shape) for x in data]
    own = (1,) * (len(shape) - len(own)) + own
    # A row takes the last axes, as far as theta does not change along them.
    cut = max((axis + 1 for axis, size in enumerate(own) if size != 1), default=0)
    rows, n = int(np.prod(shape[:cut])) if cut > 1 else shape[0] if cut else 1, data[0].size
    values = theta.reshape(len(theta), *own[:cut])
    if own[:cut] != shape[:cut]:
        values = np.broadcast_to(values, (len(theta), *shape[:cut]))
    values = np.ascontiguousarray(values.reshape(len(theta), rows).T, dtype=float)
    first, second = (np.ascontiguousarray(x).reshape(rows, n // max(rows, 1)) for x in data)
    return shape, first, second, values
