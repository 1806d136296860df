"""Draws inputs, names the region in which they lie, and proposes simpler ones.

The steering is the same for every copula: toward the tails, and toward each parameter's marks.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import cycle, product

import numpy as np

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.conformance.adapters import Adapter, Theta
from vinecheck.families.base import Parameter

REGIONS = ("interior", "parameter limit", "lower tail", "upper tail", "opposite tails")
INTERIOR, AT_LIMIT, LOWER, UPPER, OPPOSITE = range(len(REGIONS))
# Points come this near to an edge, and parameters to a mark, in powers of ten.
DEPTH = 8
TAIL = 0.05
# Distances from a mark, as shares of the range or of 1, whichever is less.
BESIDE = 1e-3
PLAIN = 1e-2


def marks(parameter: Parameter) -> list[float]:
    """Where formulas tend to break down: the ends, the kinks and zero."""
    zero = [0.0] if parameter.lower < 0 < parameter.upper else []
    return sorted(map(float, {parameter.lower, parameter.upper, *parameter.kinks, *zero}))


def _span(parameter: Parameter) -> float:
    return min(1.0, parameter.upper - parameter.lower)


def gap(parameter: Parameter, value: float) -> float:
    return min(abs(value - mark) for mark in marks(parameter)) / _span(parameter)


def plus(mark: float, offset: float, digits: int = 2) -> float:
    """The sum in decimal, with the offset cut short, so that it prints as briefly as it can."""
    return float(Decimal(repr(mark)) + Decimal(f"{offset:.{digits}g}"))


def plain_theta(adapter: Adapter, rng: np.random.Generator) -> Theta:
    """Away from the marks: spread evenly over the range, or evenly in the logarithm from a mark."""

    def draw(parameter: Parameter) -> float:
        while True:
            share = rng.random() if rng.random() < 0.5 else 10 ** rng.uniform(-2, 0)
            offset = rng.choice([-1, 1]) * share * (parameter.upper - parameter.lower)
            value = plus(float(rng.choice(marks(parameter))), offset)
            if parameter.admits(value) and gap(parameter, value) >= PLAIN:
                return value

    return tuple(map(draw, adapter.parameters))


def _extremes(parameter: Parameter, rng: np.random.Generator) -> list[float]:
    """Each mark twice, and on each side of it one value that is near and one that is very near."""
    values = []
    for mark in marks(parameter):
        values += [mark, mark]
        for sign, digits in product((-1, 1), (rng.uniform(2, 5), rng.uniform(5, DEPTH))):
            values.append(plus(mark, sign * _span(parameter) * 10**-digits))
    return [value for value in values if parameter.admits(value)]


def draw_thetas(adapter: Adapter, rng: np.random.Generator) -> Iterator[Theta]:
    """In each round of four, no value is extreme, then one, then another, then any number.

    The single extremes are dealt from a shuffled deck, so that a short search meets them all.
    """
    deck: list[tuple[int, float]] = []
    for turn in cycle(range(4)):
        theta = list(plain_theta(adapter, rng))
        options = [_extremes(parameter, rng) for parameter in adapter.parameters]
        if turn == 3:
            pairs = zip(theta, options, strict=True)
            theta = [float(rng.choice(row)) if rng.random() < 0.75 else x for x, row in pairs]
        elif turn and theta:
            deck = deck or [(index, x) for index, row in enumerate(options) for x in row]
            index, value = deck.pop(rng.integers(len(deck)))
            theta[index] = value
        yield tuple(theta)


def weakened(adapter: Adapter, theta: Theta) -> Theta:
    """Most of the way to independence, where that is declared and leaves the values plain."""
    pairs = zip(adapter.independence or theta, theta, strict=True)
    weak = tuple(plus(float(start), (x - start) / 10) for start, x in pairs)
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
    gaps = [gap(*pair) for pair in zip(adapter.parameters, theta, strict=True)]
    beside = any(0 < x < BESIDE for x in gaps)
    cases = [np.full_like(low, beside), low & high, high, low]
    return np.select(cases, [AT_LIMIT, OPPOSITE, UPPER, LOWER], AT_LIMIT if 0 in gaps else INTERIOR)


@lru_cache(maxsize=4096)
def _decimals(value: float) -> int:
    return max(0, -int(Decimal(repr(float(value))).normalize().as_tuple().exponent))


def point_size(point: Floats) -> tuple[int, float]:
    """What shrinking lowers: the decimals, and then the distance from the centre."""
    return sum(map(_decimals, point)), round(float(np.abs(point - 0.5).sum()), 12)


def theta_size(theta: Theta) -> tuple[int, float]:
    return sum(map(_decimals, theta)), sum(map(abs, theta))


def simpler_points(point: Floats) -> Floats:
    """The point, and others with few digits and no nearer to an edge. One or all values move."""

    def options(x: float) -> list[float]:
        edge = float(round(x))
        scaled = [plus(edge, (x - edge) * factor, 1) for factor in (1, 2, 5, 10, 100)]
        plain = [plus(edge, np.copysign(depth, 0.5 - edge)) for depth in (0.5, 0.4, 0.3, 0.2, 0.1)]
        return [y if abs(y - edge) <= 0.5 else x for y in (*scaled, *plain)]

    choices = [options(x) for x in point]
    found = {*zip(*choices, strict=True)}
    found |= {(*point[:i], y, *point[i + 1 :]) for i, row in enumerate(choices) for y in row}
    return np.array(sorted({*found, tuple(point)})).T


def nearby_thetas(adapter: Adapter, theta: Theta) -> list[Theta]:
    """With few digits. One parameter moves."""
    found = set()
    for index, (parameter, x) in enumerate(zip(adapter.parameters, theta, strict=True)):
        mark = min(marks(parameter), key=lambda mark: abs(x - mark))
        values = [plus(mark, (x - mark) * factor, 1) for factor in (0, 1, 3, 10, 100)]
        values += [0.1, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, round(x, 1), -x]
        values += [round(x * share) for share in (0.5, 0.8, 1)]
        found |= {(*theta[:index], float(y) + 0.0, *theta[index + 1 :]) for y in values}
    return sorted(filter(adapter.admits, found))


def is_plain(adapter: Adapter, theta: Theta) -> bool:
    return all(gap(*pair) >= PLAIN for pair in zip(adapter.parameters, theta, strict=True))
