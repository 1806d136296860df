"""The normal distribution function and quantile for compiled loops, from Chebyshev series."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy.special import erfcx, ndtri_exp

from vinecheck.arrays import Floats
from vinecheck.kernels.graph import Node, constant, minimum
from vinecheck.kernels.instructions import Instructions

# Where the map from [0, inf) to (-1, 1] has its middle.
MIDDLE = 4.0
# log(1 + w / 4), for w = -log(4 p (1 - p)) at a tail of about 1e-300.
DEEPEST = 5.2


def expand_ndtr(code: Instructions, z: str) -> str:
    """The tail is exp(-z^2 / 2) times a series in t = c / (c + |z|), times t."""
    middle, size = code.number(MIDDLE), code.intrinsic("fabs", z)
    t = code.exactly("div", middle, code.exactly("add", size, middle))
    twice, series = code.fused(t, code.number(4), code.number(-2)), _tail_series().tolist()
    later, total = code.number(0), code.number(series[-1])
    for index in reversed(range(len(series) - 1)):
        factor = twice if index else code.exactly("mul", twice, code.number(0.5))
        later, total = (
            total,
            code.fused(factor, total, code.exactly("sub", code.number(series[index]), later)),
        )
    bell = code.exp(code.exactly("mul", code.exactly("mul", z, z), code.number(-0.5)))
    tail = code.exactly("mul", bell, code.exactly("mul", total, t))
    return code.select(
        code.compare("ogt", z, code.number(0)), code.exactly("sub", code.number(1), tail), tail
    )


def normal_score(p: Node, rest: Node) -> Node:
    """The quantile of p, whose complement is `rest`."""
    depth = (-(4 * p * rest).apply("log") / 4).apply("log1p")
    place = minimum(depth * (2 / DEEPEST) - 1, 1)
    return (p - rest) * chebyshev(place, [constant(x) for x in _score_series().tolist()])


def chebyshev(x: Node, coefficients: list[Node]) -> Node:
    """By Clenshaw's recurrence."""
    later, total, twice = constant(0), coefficients[-1], 2 * x
    for coefficient in coefficients[-2:0:-1]:
        later, total = total, twice * total + (coefficient - later)
    return x * total + (coefficients[0] - later)


@cache
def _tail_series() -> Floats:
    def scaled(x: Floats) -> Floats:
        t = (x + 1) / 2
        return np.asarray(erfcx((MIDDLE / t - MIDDLE) / np.sqrt(2)) / (2 * t))

    return _interpolated(scaled, 24)


@cache
def _score_series() -> Floats:
    def ratio(x: Floats) -> Floats:
        w = 4 * np.expm1((x + 1) / 2 * DEEPEST)
        distance = np.sqrt(-np.expm1(-w))
        return np.asarray(-ndtri_exp(-w - np.log(2 + 2 * distance)) / distance)

    return _interpolated(ratio, 58)


def _interpolated(function: Callable[[Floats], Floats], count: int) -> Floats:
    nodes = chebpts1(count)
    return np.asarray(np.linalg.solve(chebvander(nodes, count - 1), function(nodes)), dtype=float)
