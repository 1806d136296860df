"""The maximum of a compiled likelihood over boxes: a scan of a grid, then Newton's method.

A large sample is first scanned and climbed on an evenly spaced part of its rows. The part grows
until it shows clear dependence, and only the peaks that may yet be highest are climbed on all rows.
Importing this module imports Numba.
"""

from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, register_jitable

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.kernels.compiled import compiled

# The places in `kernels`: the number of stored columns, three addresses, the flags, an address.
COLUMNS, PREPARE, VALUE, DERIVATIVES, FLAGS, RESCUE = range(6)
ROWS_PER_PARAMETER = 128
# In log-likelihood. What trails by this much on a part of the rows leads on all of them with a
# chance of about e^-12. A peak this high on a part is the sample's own, and no accident.
DECISIVE = 12.0
MAX_STEPS = 200
# A step is the last if the slope after it is expected to be less.
LAST_SLOPE = 3e-10
LAST_GAIN = 1e-13
# On a part of the rows, whose peak is only near the whole sample's.
ROUGH_GAIN = 1e-4
# The rounding error of a mean of logarithms.
NOISE = 1e-14
# Curvature can be unbounded on a bound, where Newton's step would be too short to leave it.
LEAST_DEPARTURE = 1e-4
# Where a parameter that moves by factors stops on its way to zero.
LEAST_POSITIVE = 1e-20
# The rows of the climb's workspace. Each matrix takes k rows, from `MATRICES` on.
SLOPE, STEP, TRIAL, INWARD, SCALE, MATRICES = range(6)

Function = TypeVar("Function")


def inner(function: Function) -> Function:
    return cast("Function", register_jitable(error_model="numpy")(function))


@intrinsic  # type: ignore[untyped-decorator]
def _run(_: Any, address: Any, arguments: Any) -> Any:
    """Call the kernel at `address` with a tuple of its nine arguments."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        word = ir.IntType(64)
        function = ir.FunctionType(ir.VoidType(), [word] * 9).as_pointer()
        parts = [builder.extract_value(values[1], place) for place in range(9)]
        builder.call(builder.inttoptr(values[0], function), parts)

    return types.void(address, arguments), generate


@compiled
def maximise(
    u: Floats, v: Floats, kernels: Ints, boxes: Floats, points: Floats, shapes: Ints,
    logarithmic: Bools, climbs: int, broad_peaks: bool, found: Floats,
) -> None:  # fmt: skip
    """Row r of `found` gets sample r's estimate, and then its mean log-likelihood."""
    n, k = u.shape[1], len(logarithmic)
    whole, part = np.empty((kernels[COLUMNS], n)), np.empty((kernels[COLUMNS], n))
    heights, work = np.empty(len(points)), np.empty((MATRICES + 2 * k, k))
    sums = np.empty((2, 1 + k + k * (k + 1) // 2))
    most = len(boxes) * climbs if climbs else len(points)
    ends, tops, homes = np.empty((most, k)), np.empty(most), np.zeros(most, np.int64)
    for row in range(len(u)):
        first = u[row].ctypes.data
        gap, out = v[row].ctypes.data - first, whole.ctypes.data
        _run(
            kernels[PREPARE], (1, n, first, gap, 0, points.ctypes.data, kernels[FLAGS], out, 8 * n)
        )
        size, count, data = n, len(points), whole
        if climbs:
            size = _scan(kernels, whole, part, points, broad_peaks, heights)
            count, data = (
                _peaks(heights, points, shapes, climbs, ends, homes),
                part if size < n else whole,
            )
        else:
            for start in range(count):
                for j in range(k):
                    ends[start, j] = points[start, j]
        best, found[row, k] = -np.inf, -np.inf
        for start in range(count if size < n else 0):
            tops[start] = _climb(
                kernels, data, size, ends[start], boxes[homes[start]], logarithmic, work, sums
            )
            best = max(best, tops[start])
        for start in range(count):
            if size < n and (
                size * (best - tops[start]) > DECISIVE
                or _is_repeat(ends, tops, homes, start, count)
            ):
                continue
            theta = found[row, :k].copy()
            for j in range(k):
                theta[j] = ends[start, j]
            height = _climb(kernels, whole, n, theta, boxes[homes[start]], logarithmic, work, sums)
            if height > found[row, k] or not found[row, k] > -np.inf:
                found[row, k] = height
                for j in range(k):
                    found[row, j] = theta[j]


@inner
def _scan(
    kernels: Ints, whole: Floats, part: Floats, points: Floats, broad_peaks: bool, heights: Floats
) -> int:
    """The grid's mean log-likelihoods, and how many rows they needed. Those are left in `part`."""
    n, enough = whole.shape[1], ROWS_PER_PARAMETER * points.shape[1]
    # A large grid is thinned on fewer rows first.
    size, least = enough // 4 if len(points) > 30 and n > enough // 2 else enough, -np.inf
    for point in range(len(points)):
        heights[point] = 0.0
    while True:
        size = size if 2 * size <= n else n
        for i in range(size if size < n else 0):
            source = i * n // size
            for j in range(len(whole)):
                part[j, i] = whole[j, source]
        data, best = (part if size < n else whole).ctypes.data, -np.inf
        for point in range(len(points)):
            if heights[point] >= least:
                theta, out = points[point].ctypes.data, heights[point:].ctypes.data
                _run(kernels[VALUE], (1, size, data, 8 * n, 0, theta, kernels[FLAGS], out, 0))
                heights[point] = heights[point] / size if np.isfinite(heights[point]) else -1e300
            best = max(best, heights[point])
        if size == n or (size >= enough and (broad_peaks or size * best > 2 * DECISIVE)):
            return int(size)
        size, least = 4 * size, best - DECISIVE / 2 / size


@inner
def _peaks(
    heights: Floats, points: Floats, shapes: Ints, climbs: int, ends: Floats, homes: Ints
) -> int:
    """The highest local maxima of each box's grid go to `ends`. Returns how many there are."""
    count = first = 0
    for box in range(len(shapes)):
        size = 1
        for length in shapes[box]:
            size *= length
        ceiling, last = np.inf, -1
        for _ in range(climbs):
            chosen = -1
            for point in range(size):
                height, stride = heights[first + point], size
                is_next = height < ceiling or (height == ceiling and point > last)
                if not is_next or (chosen >= 0 and height <= heights[first + chosen]):
                    continue
                for length in shapes[box]:
                    stride //= length
                    place = point // stride % length
                    is_next &= place == 0 or heights[first + point - stride] <= height
                    is_next &= place == length - 1 or heights[first + point + stride] <= height
                chosen = point if is_next else chosen
            if chosen < 0:
                break
            for j in range(points.shape[1]):
                ends[count, j] = points[first + chosen, j]
            ceiling, last, homes[count] = heights[first + chosen], chosen, box
            count += 1
        first += size
    return count


@inner
def _is_repeat(ends: Floats, tops: Floats, homes: Ints, start: int, count: int) -> bool:
    """Whether a higher or earlier climb has ended at about the same place."""
    for other in range(count):
        is_same = homes[other] == homes[start] and (tops[other], -other) > (tops[start], -start)
        for j in range(ends.shape[1]):
            is_same &= abs(ends[other, j] - ends[start, j]) <= 0.03 * abs(ends[start, j])
        if is_same:
            return True
    return False


@inner
def _climb(
    kernels: Ints, data: Floats, size: int, theta: Floats, box: Floats, logarithmic: Bools,
    work: Floats, sums: Floats,
) -> float:  # fmt: skip
    """Move theta to the local maximum above it, and return its height. Bounds are met exactly.

    The parameters marked `logarithmic` move by factors, which straightens curved ridges.
    """
    k, is_rough = len(theta), size < data.shape[1]
    here, there, step, trial = sums[0], sums[1], work[STEP], work[TRIAL]
    for j in range(k):
        theta[j] = min(max(theta[j], _lowest(box, logarithmic, j)), box[1, j])
    _evaluate(kernels, data, size, theta, here)
    reach, previous, moved = 1.0, 0.0, 0.0
    for _ in range(MAX_STEPS):
        _newton_step(theta, here, box, logarithmic, work)
        if k == 1 and previous and step[0] and not logarithmic[0]:
            # The last two curvatures give the third derivative, and with it Halley's step.
            step[0] /= min(max(1 + step[0] * (1 - there[2] / here[2]) / (2 * moved), 0.7), 1.4)
        gain = length = steepest = 0.0
        is_leaving = False
        for j in range(k):
            gain += step[j] * work[SLOPE, j]
            length = max(length, abs(step[j]))
            if work[SCALE, j]:
                steepest = max(steepest, abs(here[1 + j]))
            if step[j] * work[INWARD, j] > 0:
                is_leaving, step[j] = True, work[INWARD, j] * max(abs(step[j]), LEAST_DEPARTURE)
        is_whole = _advance(theta, step, reach, box, logarithmic, trial)
        # Newton's method squares the error, at the rate that the last two steps have shown.
        is_near = length < LEAST_DEPARTURE and steepest * length**2 < LAST_SLOPE * previous**2
        if not is_leaving and (
            gain < (ROUGH_GAIN if is_rough else LAST_GAIN) or (is_near and is_whole)
        ):
            if length < LEAST_DEPARTURE or (is_rough and length < 0.1):
                for j in range(k):
                    theta[j] = trial[j]
                return float(here[0] + gain / 2)
            break
        is_stuck = True
        for j in range(k):
            is_stuck &= not abs(trial[j] - theta[j]) > 0
        if is_stuck:
            break
        _evaluate(kernels, data, size, trial, there)
        if there[0] >= here[0] - NOISE * (1 + abs(here[0])):
            moved = trial[0] - theta[0]
            for j in range(k):
                theta[j] = trial[j]
            here, there = there, here
            reach, previous = min(4 * reach, 1.0), length if is_whole and not is_leaving else 0.0
        else:
            reach, previous = reach / 4, 0.0
    return float(here[0])


@inner
def _evaluate(kernels: Ints, data: Floats, size: int, theta: Floats, means: Floats) -> None:
    """The value, the gradient and the Hessian's upper triangle."""
    gap, out = 8 * data.shape[1], means.ctypes.data
    arguments = 1, size, data.ctypes.data, gap, 0, theta.ctypes.data, kernels[FLAGS], out, 0
    _run(kernels[DERIVATIVES], arguments)
    if kernels[RESCUE] and not np.isfinite(means.sum()):
        _run(kernels[RESCUE], arguments)
    for place in range(len(means)):
        means[place] /= size


@inner
def _lowest(box: Floats, logarithmic: Bools, j: int) -> float:
    return float(max(box[0, j], LEAST_POSITIVE) if logarithmic[j] else box[0, j])


@inner
def _newton_step(
    theta: Floats, means: Floats, box: Floats, logarithmic: Bools, work: Floats
) -> None:
    """An uphill step, with each parameter held that is on a bound and would cross it."""
    k, slope, step, scale = len(theta), work[SLOPE], work[STEP], work[SCALE]
    matrix, vectors, inward = work[MATRICES : MATRICES + k], work[MATRICES + k :], work[INWARD]
    for j in range(k):
        slope[j] = means[1 + j] * (theta[j] if logarithmic[j] else 1.0)
        inward[j] = int(theta[j] == _lowest(box, logarithmic, j)) - int(theta[j] == box[1, j])
        scale[j] = inward[j] == 0 or slope[j] * inward[j] > 0
    is_crossing = True
    while is_crossing:
        place = 1 + k
        for i in range(k):
            for j in range(i, k):
                units = (theta[i] if logarithmic[i] else 1.0) * (
                    theta[j] if logarithmic[j] else 1.0
                )
                matrix[i, j] = means[place] * units + (
                    slope[i] if i == j and logarithmic[i] else 0.0
                )
                place += 1
            scale[i] = 1 / np.sqrt(max(abs(matrix[i, i]), 1.0)) if scale[i] else 0.0
        for i in range(k):
            for j in range(i, k):
                both = scale[i] * scale[j]
                matrix[i, j] = matrix[j, i] = matrix[i, j] * both if both else 0.0
            step[i] = 0.0
        _diagonalise(matrix, vectors)
        # Taking each curvature by its size turns a saddle's step uphill too.
        for axis in range(k):
            along = 0.0
            for j in range(k):
                along += vectors[j, axis] * slope[j] * scale[j] if scale[j] else 0.0
            for j in range(k):
                step[j] += scale[j] * vectors[j, axis] * along / (abs(matrix[axis, axis]) + 1e-12)
        is_crossing = False
        for j in range(k):
            if step[j] * inward[j] < 0:
                is_crossing, scale[j] = True, 0.0


@inner
def _diagonalise(matrix: Floats, vectors: Floats) -> None:
    """Jacobi's rotations, in place. Six sweeps are ample for three rows."""
    k = len(matrix)
    for i in range(k):
        for j in range(k):
            vectors[i, j] = i == j
    for _ in range(6):
        for i in range(k):
            for j in range(i + 1, k):
                if abs(matrix[i, j]) > 1e-17:
                    ratio = (matrix[j, j] - matrix[i, i]) / (2 * matrix[i, j])
                    tangent = np.copysign(1.0, ratio) / (abs(ratio) + np.sqrt(1 + ratio * ratio))
                    cos = 1 / np.sqrt(1 + tangent * tangent)
                    sin = tangent * cos
                    for r in range(k):
                        x, y = matrix[r, i], matrix[r, j]
                        matrix[r, i], matrix[r, j] = cos * x - sin * y, sin * x + cos * y
                        x, y = vectors[r, i], vectors[r, j]
                        vectors[r, i], vectors[r, j] = cos * x - sin * y, sin * x + cos * y
                    for r in range(k):
                        x, y = matrix[i, r], matrix[j, r]
                        matrix[i, r], matrix[j, r] = cos * x - sin * y, sin * x + cos * y


@inner
def _advance(
    theta: Floats, step: Floats, reach: float, box: Floats, logarithmic: Bools, trial: Floats
) -> bool:
    """Go the share `reach` of the way to the step's end or first bound. True if to its end."""
    share = 1.0
    for turn in range(2):
        for j in range(len(theta)):
            end = box[1, j] if step[j] > 0 else _lowest(box, logarithmic, j)
            room = abs(np.log(end / theta[j]) if logarithmic[j] else end - theta[j])
            allowed, move = (
                min(room, 1.0 if logarithmic[j] else 1 + abs(theta[j])),
                step[j] * reach * share,
            )
            if turn == 0:
                share = min(share, allowed / abs(step[j])) if abs(step[j]) > allowed else share
            elif move and abs(move) >= room * (1 - 1e-12):
                trial[j] = end
            else:
                trial[j] = theta[j] * np.exp(move) if logarithmic[j] else theta[j] + move
    return reach * share == 1
