"""Student's distribution function and quantile, as functions of jets in the argument and in nu.

SciPy has no derivatives in nu, and cannot be called from a compiled loop. So the map between a t
variable and its normal score is interpolated, once, by a Chebyshev series in two variables. Here a
t variable is always divided by sqrt(nu).
"""

from collections.abc import Callable
from functools import cache
from math import factorial

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebpts1, chebvander
from scipy.special import ndtr, ndtri, poch, stdtr, stdtrit

from vinecheck.arrays import Floats
from vinecheck.kernels.functions import Unit, exp, log, log1p, log_exprel, sinh
from vinecheck.kernels.graph import Node, constant, node, polynomial, select
from vinecheck.kernels.jet import Jet, where

# Wider than [2, 51], because derivatives are least accurate at the ends.
LOG_NU_RANGE = (float(np.log(1.8)), float(np.log(56.0)))
NU_NODES = 34
# A series is summed in blocks of so many terms, which need not wait for each other.
BLOCK = 4


class _Matrix(list[list[float]]):
    """Known by its identity, so that it can be part of a node."""

    __hash__ = object.__hash__  # type: ignore[assignment]


class Table:
    """A smooth function of nu and of a square in [0, largest]."""

    def __init__(
        self, function: Callable[[Floats, Floats], Floats], largest: float, nodes: int
    ) -> None:
        self.largest, self.nodes, self._span = largest, nodes, float(np.log1p(largest / 8))
        first, second = chebpts1(nodes), chebpts1(NU_NODES)
        low, high = LOG_NU_RANGE
        squares = 8 * np.expm1((first + 1) / 2 * self._span)
        values = function(squares[:, None], np.exp(low + (second + 1) / 2 * (high - low)))
        along_first = np.linalg.solve(chebvander(first, nodes - 1), values)
        series = np.linalg.solve(chebvander(second, NU_NODES - 1), along_first.T).T
        # Entry (i, j) is the series of the j-th derivative in nu of the i-th Taylor coefficient.
        self.series = {
            (i, j): _in_blocks(chebder(chebder(series, i), j, axis=1) / factorial(i), first)
            for i, j in np.ndindex(4, 4)
        }

    def __call__(self, square: Jet, nu: Jet) -> Jet:
        """A square beyond the table counts as its last."""
        square = where(square.value > self.largest, Jet(self.largest), square)
        place, (low, high) = log1p(square / 8) * (2 / self._span) - 1, LOG_NU_RANGE
        level = (log(nu) - low) * (2 / (high - low)) - 1
        weights = [constant(1), level.value]
        while len(weights) < NU_NODES:
            weights.append(2 * level.value * weights[-1] - weights[-2])

        def derivative(matrix: _Matrix) -> Node:
            product = node("product", *weights[: len(matrix)], detail=matrix)
            entries = [node("entry", product, detail=k) for k in range(self.nodes)]
            return _sum_of_blocks(place.value, entries)

        def coefficient(i: int) -> Jet:
            """Of the i-th power of a step in `place`."""
            orders = range(level.truncation.order + 1 if level.terms else 1)
            return level.chain(*(derivative(self.series[i, j]) for j in orders))

        degree = place.truncation.order if place.terms else 0
        total = coefficient(degree)
        for i in reversed(range(degree)):
            total = total * place.at(0.0) + coefficient(i)
        return total


def _in_blocks(series: Floats, nodes: Floats) -> _Matrix:
    """Each column, a Chebyshev series, as a row: one in T_4(x) whose coefficients are cubics."""
    outer = chebvander(np.cos(BLOCK * np.arccos(nodes)), len(nodes) // BLOCK - 1)
    basis = (outer[:, :, None] * nodes[:, None, None] ** np.arange(BLOCK)).reshape(len(nodes), -1)
    return _Matrix(np.linalg.solve(basis, chebvander(nodes, len(series) - 1) @ series).T.tolist())


def _sum_of_blocks(x: Node, entries: list[Node]) -> Node:
    """By Clenshaw's recurrence."""
    first, *rest = (polynomial(x, entries[i : i + BLOCK]) for i in range(0, len(entries), BLOCK))
    second = 2 * x * x - 1
    fourth = 2 * second * second - 1
    later = total = constant(0)
    for coefficient in reversed(rest):
        later, total = total, (coefficient - later) + 2 * fourth * total
    return (first - later) + fourth * total


@cache
def _quantile_table() -> Table:
    """asinh(t) / z in the square of the normal score z, down to a tail of 1e-17."""

    def ratio(square: Floats, nu: Floats) -> Floats:
        z = -np.sqrt(square)
        t = stdtrit(nu, ndtr(z))
        # Older versions of SciPy give eight digits, so polish with a secant step.
        error, nearby = stdtr(nu, t) - ndtr(z), stdtr(nu, t * (1 + 1e-6)) - ndtr(z)
        t = t * (1 - 1e-6 * error / (nearby - error))
        return np.asarray(np.arcsinh(t / np.sqrt(nu)) / z)

    return Table(ratio, largest=8.5**2, nodes=28)


@cache
def _score_table() -> Table:
    """z / q in the square of q = sqrt(nu log(1 + t^2)), down to a tail of about 1e-197."""

    def ratio(square: Floats, nu: Floats) -> Floats:
        return np.asarray(-ndtri(stdtr(nu, -np.sqrt(nu * np.expm1(square / nu)))) / np.sqrt(square))

    return Table(ratio, largest=30.0**2, nodes=52)


def quantile(z: Jet, nu: Jet) -> Jet:
    """The t variable with the normal score z."""
    return sinh(z * _quantile_table()(z * z, nu))


def distribution(t: Jet, nu: Jet) -> Unit:
    spread = log1p(t * t)
    q = t * exp((log(nu) - log_exprel(spread)) / 2)
    # The form above is smooth through 0. The value alone needs less work.
    size = (nu * spread).value.apply("sqrt")
    q = q.at(select(t.value < 0, -size, size))
    return Unit.from_normal_score(q * _score_table()(nu * spread, nu))


@cache
def _constant_table() -> Table:
    def value(square: Floats, nu: Floats) -> Floats:
        return np.asarray(np.log(nu / 2) - 2 * np.log(poch(nu / 2, 0.5)) + 0 * square)

    return Table(value, largest=1.0, nodes=BLOCK)


def log_constant(nu: Jet) -> Jet:
    """log(nu / 2) + 2 log(Gamma(nu / 2) / Gamma((nu + 1) / 2))."""
    return _constant_table()(Jet(0.5), nu)
