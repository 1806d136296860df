"""Draws inputs, names the region in which they lie, and proposes simpler ones.

The steering is the same for every copula: toward the tails, and toward each parameter's marks.
"""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.conformance.adapters import Adapter, Theta
from vinecheck.families.base import Parameter

REGIONS = ("interior", "parameter limit", "lower tail", "upper tail", "opposite tails")
# Points come this near to an edge, and parameters to a mark, in powers of ten.
DEPTH = 8
TAIL = 0.05
BESIDE = 1e-3


def marks(parameter: Parameter) -> list[float]:
    """Where formulas tend to break down: the ends, the kinks and zero."""
    zero = [0.0] if parameter.lower < 0 < parameter.upper else []
    return sorted(map(float, {parameter.lower, parameter.upper, *parameter.kinks, *zero}))


def _span(parameter: Parameter) -> float:
    return min(1.0, parameter.upper - parameter.lower)


def _gap(parameter: Parameter, value: float) -> float:
    return min(abs(value - mark) for mark in marks(parameter)) / _span(parameter)


def _plus(mark: float, offset: float, digits: int = 2) -> float:
    """The sum in decimal, with the offset cut short, so that it prints as briefly as it can."""
    return float(Decimal(repr(mark)) + Decimal(f"{offset:.{digits}g}"))


def draw_theta(adapter: Adapter, rng: np.random.Generator, *, plain: bool) -> Theta:
    """Each value is spread over its range, or unless `plain` it may be on or beside a mark."""

    def draw(parameter: Parameter) -> float:
        width = parameter.upper - parameter.lower
        while True:
            mark, sign = float(rng.choice(marks(parameter))), rng.choice([-1, 1])
            offsets = [
                width * rng.random(),
                width * 10 ** rng.uniform(-2, 0),
                _span(parameter) * 10 ** rng.uniform(-DEPTH, -2),
                0.0,
            ]
            value = _plus(mark, sign * offsets[rng.integers(2 if plain else 4)])
            if parameter.admits(value) and not (plain and _gap(parameter, value) < 10 * BESIDE):
                return value

    return tuple(map(draw, adapter.parameters))


def weakened(adapter: Adapter, theta: Theta) -> Theta:
    """Most of the way to independence, where that is declared and leaves the values plain."""
    pairs = zip(adapter.independence or theta, theta, strict=True)
    weak = tuple(_plus(float(start), (x - start) / 10) for start, x in pairs)
    return weak if adapter.admits(weak) and is_plain(adapter, weak) else theta


def draw_points(adapter: Adapter, rng: np.random.Generator, count: int) -> Floats:
    """A third in the middle, a third along the diagonals into the corners, a third anywhere."""
    shape = len(adapter.arguments), count
    middle = rng.uniform(TAIL, 0.5, shape)
    diagonal = 10 ** (rng.uniform(-DEPTH + 0.5, -1, count) + rng.uniform(-0.5, 0.5, shape))
    anywhere = np.where(rng.random(shape) < 0.3, middle, 10 ** rng.uniform(-DEPTH, -1, shape))
    depths = np.choose(np.arange(count) % 3, [middle, diagonal, anywhere])
    # Twice the clipping leaves room for a difference's step.
    depths = np.maximum(depths, 2 * adapter.clip)
    # Two digits of the depth, as a quotient of whole numbers, so that the point prints briefly.
    scale = np.round(10 ** (1 - np.floor(np.log10(depths))))
    digits = np.round(depths * scale)
    return np.asarray(np.where(rng.random(shape) < 0.5, digits, scale - digits) / scale)


def in_tail(points: Floats) -> Bools:
    return np.asarray(((points < TAIL) | (points > 1 - TAIL)).any(axis=0))


def regions(adapter: Adapter, points: Floats, theta: Theta) -> Ints:
    """Each point's place in `REGIONS`."""
    low, high = (points < TAIL).any(axis=0), (points > 1 - TAIL).any(axis=0)
    gaps = [_gap(*pair) for pair in zip(adapter.parameters, theta, strict=True)]
    beside = any(0 < gap < BESIDE for gap in gaps)
    cases = [np.full_like(low, beside), low & high, high, low]
    return np.select(cases, [1, 4, 3, 2], default=int(0 in gaps))


def _decimals(value: float) -> int:
    return max(0, -int(Decimal(repr(float(value))).normalize().as_tuple().exponent))


def point_size(point: Floats) -> tuple[int, float]:
    """What shrinking lowers: the decimals, and then the distance from the centre."""
    return sum(map(_decimals, point)), round(float(np.abs(point - 0.5).sum()), 12)


def theta_size(theta: Theta) -> tuple[int, float]:
    return sum(map(_decimals, theta)), sum(map(abs, theta))


def simpler_points(point: Floats) -> Floats:
    """Simplest first, and the point itself last. They move one coordinate, or all alike."""

    def options(x: float) -> list[float]:
        edge = float(round(x))
        scaled = [_plus(edge, (x - edge) * factor, 1) for factor in (1, 2, 5, 10, 100)]
        plain = [_plus(edge, np.copysign(depth, 0.5 - edge)) for depth in (0.5, 0.4, 0.3, 0.2, 0.1)]
        return [y if abs(y - edge) <= 0.5 else x for y in (*scaled, *plain)]

    choices = [options(x) for x in point]
    found = {*zip(*choices, strict=True)}
    found |= {(*point[:i], y, *point[i + 1 :]) for i, row in enumerate(choices) for y in row}
    sized = sorted((point_size(np.array(other)), other) for other in found)
    return np.array([*(other for size, other in sized if size < point_size(point)), point]).T


def simpler_thetas(adapter: Adapter, theta: Theta) -> Iterator[Theta]:
    """Simplest first. They move one parameter."""
    found = set()
    for index, (parameter, x) in enumerate(zip(adapter.parameters, theta, strict=True)):
        mark = min(marks(parameter), key=lambda mark: abs(x - mark))
        values = [_plus(mark, (x - mark) * factor, 1) for factor in (0, 1, 10, 100)]
        values += [0.5, 1.0, 2.0, 3.0, 5.0, 10.0, round(x / 2), round(x), round(x, 1), -x]
        found |= {(*theta[:index], float(y) + 0.0, *theta[index + 1 :]) for y in values}
    for other in sorted(found, key=lambda other: (theta_size(other), other)):
        if adapter.admits(other) and theta_size(other) < theta_size(theta):
            yield other


def is_plain(adapter: Adapter, theta: Theta) -> bool:
    return all(_gap(*pair) >= 10 * BESIDE for pair in zip(adapter.parameters, theta, strict=True))
