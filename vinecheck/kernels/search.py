"""The maximum of a compiled likelihood over boxes: a scan of a grid, then Newton's method.

A large sample is first scanned and climbed on an evenly spaced part of its rows. The part grows
until it shows clear dependence, and only the peaks that may yet be highest are climbed on all rows.
Those stages take the rough kernels, mostly in single precision, unless they give no finite result.
Importing this module imports Numba.
"""

from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, register_jitable

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.kernels.compiled import compiled

# The places in `kernels`: the number of stored columns, five addresses, and a sample's flags.
COLUMNS, PREPARE, VALUE, ROUGH, EXACT, RESCUE, FLAGS = range(7)
# The stages of the climbs: roughly on a part of the rows, roughly on all, and exactly.
PART, WHOLE, LAST = range(3)
ROWS_PER_PARAMETER = 128
# In log-likelihood. What trails by this much on a part of the rows leads on all of them with a
# chance of about e^-12. A peak this high on a part is the sample's own, and no accident.
DECISIVE = 12.0
MAX_STEPS = 200
# By stage. A step is the last if it gains less, or if the slope after it is expected to be less.
LAST_GAIN = (1e-3, 1e-7, 1e-13)
LAST_SLOPE = (0.0, 3e-5, 1e-10)
LAST_LENGTH = (0.1, 0.1, 1e-4)
# The rounding error of a mean of logarithms.
NOISE = (1e-6, 1e-6, 1e-14)
# After each rough stage: climbs that end within this share of each other have found one peak.
SAME_PEAK = (0.03, 0.002)
# Curvature can be unbounded on a bound, where Newton's step would be too short to leave it.
LEAST_DEPARTURE = 1e-4
# Where a parameter that moves by factors stops on its way to zero.
LEAST_POSITIVE = 1e-20
# The rows of the climb's workspace. Each matrix takes k rows, from `MATRICES` on.
SLOPE, STEP, TRIAL, INWARD, SCALE, MATRICES = range(6)
# What a climb leaves for its next stage: its height, the length of its last whole step, and for one
# parameter, the third derivative over twice the second.
HEIGHT, LENGTH, SKEW = range(3)

Kernels = tuple[int, ...]
Function = TypeVar("Function")


def inner(function: Function) -> Function:
    """It allocates nothing, and so is spared Numba's counting of references."""
    return cast("Function", register_jitable(error_model="numpy", _nrt=False)(function))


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
    low: int, high: int, samples: Ints, tables: tuple[int, ...], code: Kernels, boxes: Floats,
    points: Floats, shapes: Ints, logarithmic: Bools, climbs: int, broad_peaks: bool, found: Floats,
) -> None:  # fmt: skip
    """Row r of `found` gets sample r's estimate, and then its mean log-likelihood.

    `tables` holds n, and for u and for v an address and the bytes from one row to the next.
    """
    n, k = tables[0], len(logarithmic)
    whole, part = np.empty((code[COLUMNS], n)), np.empty((code[COLUMNS], n))
    heights, work = np.empty(len(points)), np.empty((MATRICES + 2 * k, k))
    sums = np.empty((2, 1 + k + k * (k + 1) // 2))
    most = len(boxes) * climbs if climbs else len(points)
    ends, tops, homes = np.empty((most, k)), np.empty((most, 3)), np.zeros(most, np.int64)
    for row in range(low, high):
        u, v = tables[1] + samples[row, 0] * tables[2], tables[3] + samples[row, 1] * tables[4]
        kernels = (*code, samples[row, 2])
        theta, out = points.ctypes.data, whole.ctypes.data
        _run(kernels[PREPARE], (1, n, u, v - u, 0, theta, kernels[FLAGS], out, 8 * n))
        size, count = n, len(points)
        if climbs:
            size = _scan(kernels, whole, part, points, broad_peaks, heights, sums[0])
            count = _peaks(heights, points, shapes, climbs, ends, homes)
        for start in range(0 if climbs else count):
            for j in range(k):
                ends[start, j] = points[start, j]
        tops[:] = 0.0
        for stage in range(PART if size < n else WHOLE, LAST + 1):
            data, rows, best = part if stage == PART else whole, size if stage == PART else n, 0
            for start in range(count):
                end, top, box = ends[start], tops[start], boxes[homes[start]]
                _climb(kernels, stage, data, rows, end, top, box, logarithmic, work, sums)
                best = start if tops[start, HEIGHT] > tops[best, HEIGHT] else best
            if stage == LAST:
                found[row, k] = tops[best, HEIGHT]
                for j in range(k):
                    found[row, j] = ends[best, j]
            else:
                floor = tops[best, HEIGHT] - DECISIVE / rows
                count = _keep_rivals(ends, tops, homes, count, floor, SAME_PEAK[stage])


@inner
def _scan(
    kernels: Kernels, whole: Floats, part: Floats, points: Floats, broad_peaks: bool,
    heights: Floats, sums: Floats,
) -> int:  # fmt: skip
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
                theta, out = points.ctypes.data + 8 * points.shape[1] * point, sums.ctypes.data
                arguments = 1, size, data, 8 * n, 0, theta, kernels[FLAGS], out, 0
                _run(kernels[VALUE], arguments)
                if not np.isfinite(sums[0]):
                    _run(kernels[EXACT], arguments)
                heights[point] = sums[0] / size if np.isfinite(sums[0]) else -1e300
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
def _keep_rivals(
    ends: Floats, tops: Floats, homes: Ints, count: int, floor: float, share: float
) -> int:
    """Drop each climb below `floor` or beside a higher one. Returns how many are left."""
    kept = 0
    for start in range(count):
        is_dropped = tops[start, HEIGHT] < floor
        for other in range(count):
            is_same = (other < kept or other > start) and homes[other] == homes[start]
            is_same &= (tops[other, HEIGHT], -other) > (tops[start, HEIGHT], -start)
            for j in range(ends.shape[1]):
                is_same &= abs(ends[other, j] - ends[start, j]) <= share * abs(ends[start, j])
            is_dropped |= is_same
        if not is_dropped:
            homes[kept] = homes[start]
            for j in range(tops.shape[1]):
                tops[kept, j] = tops[start, j]
            for j in range(ends.shape[1]):
                ends[kept, j] = ends[start, j]
            kept += 1
    return kept


@inner
def _climb(
    kernels: Kernels, stage: int, data: Floats, size: int, theta: Floats, top: Floats,
    box: Floats, logarithmic: Bools, work: Floats, sums: Floats,
) -> None:  # fmt: skip
    """Move theta to the local maximum above it. Bounds are met exactly.

    The parameters marked `logarithmic` move by factors, which straightens curved ridges.
    """
    k = len(theta)
    here, there, step, trial = sums[0], sums[1], work[STEP], work[TRIAL]
    for j in range(k):
        theta[j] = min(max(theta[j], _lowest(box, logarithmic, j)), box[1, j])
    _evaluate(kernels, stage, data, size, theta, here)
    reach, previous = 1.0, top[LENGTH] if stage == LAST else 0.0
    for _ in range(MAX_STEPS):
        _newton_step(theta, here, box, logarithmic, work)
        step[0] /= min(max(1 + step[0] * top[SKEW], 0.7), 1.4)  # Halley's step.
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
        is_short = length < LAST_LENGTH[stage]
        is_near = is_short and is_whole and steepest * length**2 < LAST_SLOPE[stage] * previous**2
        if not is_leaving and (gain < LAST_GAIN[stage] or is_near):
            if is_short:
                for j in range(k):
                    theta[j] = trial[j]
                top[HEIGHT], top[LENGTH] = here[0] + gain / 2, length if is_whole else 0.0
                return
            break
        is_stuck = True
        for j in range(k):
            is_stuck &= not abs(trial[j] - theta[j]) > 0
        if is_stuck:
            break
        _evaluate(kernels, stage, data, size, trial, there)
        if there[0] >= here[0] - NOISE[stage] * (1 + abs(here[0])):
            previous, top[SKEW] = length if is_whole and not is_leaving else 0.0, 0.0
            if k == 1 and previous and not logarithmic[0] and there[2] * here[2] > 0:
                top[SKEW] = (1 - here[2] / there[2]) / (2 * (trial[0] - theta[0]))
            for j in range(k):
                theta[j] = trial[j]
            here, there, reach = there, here, min(4 * reach, 1.0)
        else:
            reach, previous, top[SKEW] = reach / 4, 0.0, 0.0
    top[HEIGHT], top[LENGTH] = here[0] if here[0] > -np.inf else -np.inf, 0.0


@inner
def _evaluate(
    kernels: Kernels, stage: int, data: Floats, size: int, theta: Floats, means: Floats
) -> None:
    """The value, the gradient and the Hessian's upper triangle, by the first kernel that can."""
    gap, out = 8 * data.shape[1], means.ctypes.data
    arguments = 1, size, data.ctypes.data, gap, 0, theta.ctypes.data, kernels[FLAGS], out, 0
    is_rough = stage < LAST and kernels[ROUGH] != kernels[EXACT]
    for address in (kernels[ROUGH] if is_rough else 0, kernels[EXACT], kernels[RESCUE]):
        if address:
            _run(address, arguments)
            if np.isfinite(means.sum()):
                break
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
