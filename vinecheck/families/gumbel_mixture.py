"""Gauss and Nagler's equal mixture of two signed Gumbel copulas."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import symmetric
from vinecheck.families.formula import FormulaFamily, Theta, log_common_factor
from vinecheck.families.gumbel import Samples
from vinecheck.families.signed_gumbel import THETA, SignedGumbel
from vinecheck.kernels.functions import Unit, exp, log
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.search import Objective
from vinecheck.kernels.sums import PowerSum

SIZES = (0.02, 0.15, 0.5, 1.2, 2.5, 6.0, 15.0, 49.0)


class GumbelMixture(FormulaFamily):
    """Half a signed Gumbel with theta1, and half one with theta2 that is rotated by 180 degrees."""

    name = "gumbel-mixture"
    parameters = (replace(THETA, name="theta1"), replace(THETA, name="theta2"))
    exchangeable = False
    grid = ((*(-size for size in reversed(SIZES)), *SIZES),) * 2
    climbs = 3

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        part, complements = SignedGumbel(swapped=self.swapped), (u.complement, v.complement)
        halves = part._unsigned(u, v, theta[:1]), part._unsigned(*complements, theta[1:])
        sums = [PowerSum(-a.log, -b.log, power) for a, b, (power,) in halves]
        factors = [log_common_factor(s) for s in sums]
        shift = np.maximum(factors[0].value, factors[1].value)
        first, second = (
            exp(factor - shift) * (s.total + s.bend)
            for factor, s in zip(factors, sums, strict=True)
        )
        return log((first + second) / 2) + shift

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        part = SignedGumbel(swapped=self.swapped)
        first = part._h(u, v, theta[:1])
        return _mixed(first, part._h(u.complement, v.complement, theta[1:]))

    def _both_h(self, u: Unit, v: Unit, theta: Theta) -> tuple[Unit, Unit]:
        part = SignedGumbel(swapped=self.swapped)
        first = part._both_h(u, v, theta[:1])
        second = part._both_h(u.complement, v.complement, theta[1:])
        return _mixed(first[0], second[0]), _mixed(first[1], second[1])

    def _heights(self, u: Unit, v: Unit, grid: Sequence[Floats]) -> Floats:
        # A grid lies in one box, where each half keeps its rotation.
        halves = self._halves(u, v, [bool(axis.min() < 0) for axis in grid])
        first, second = (
            # The floor matters only far below any peak.
            np.exp(half.log_density(1 + np.abs(axis[..., None]))) + 1e-300
            for half, axis in zip(halves, grid, strict=True)
        )
        sums = np.array([np.log(row + second[0]).sum(axis=1) for row in first])
        return np.asarray(sums - len(u) * np.log(2))

    def _likelihood(self, u: Unit, v: Unit) -> Objective:
        # Row i of a half is sample i for a positive parameter, and row m + i for a negative one.
        by_sign = self._halves(u, v, [False, False]), self._halves(u, v, [True, True])
        halves = [
            Samples(*map(np.concatenate, zip(*signs, strict=True)))
            for signs in zip(*by_sign, strict=True)
        ]

        def likelihood(rows: Ints, theta: Floats) -> tuple[Floats, Floats, Floats]:
            first, second = (
                half.take(rows + len(u) * (own < 0)).derivatives(1 + np.abs(own[:, None]))
                for half, own in zip(halves, theta.T, strict=True)
            )
            value, gradient, hessian = _mean_of_mixture(first, second)
            signs = np.where(theta < 0, -1.0, 1.0)
            return value, gradient * signs, hessian * signs[:, None] * signs[:, :, None]

        return likelihood

    def _halves(self, u: Unit, v: Unit, negative: Sequence[bool]) -> list[Samples]:
        """The data as each half's Gumbel copula sees them, given its parameter's sign."""
        if self.swapped:
            u, v = v, u
        return [
            Samples.of(-u.flipped(turned != sign).log.value, -v.flipped(turned).log.value)
            for turned, sign in zip((False, True), negative, strict=True)
        ]

    def _corners(self, theta: Floats) -> Floats:
        first, second = SignedGumbel()._corners(theta[:1]), SignedGumbel()._corners(theta[1:])
        return (first + second[::-1, ::-1]) / 2


GUMBEL_MIXTURE = GumbelMixture()


def _mixed(first: Unit, second: Unit) -> Unit:
    """The mean of the first probability and the complement of the second."""
    second = second.complement
    return Unit((first.p + second.p) / 2, (first.rest + second.rest) / 2)


def _mean_of_mixture(
    first: Sequence[Floats], second: Sequence[Floats]
) -> tuple[Floats, Floats, Floats]:
    """The mean log-likelihood with its derivatives, from those of each half's log density."""
    shift, n = np.maximum(first[0], second[0]), first[0].shape[1]
    densities = np.exp(first[0] - shift), np.exp(second[0] - shift)
    total = densities[0] + densities[1]
    weights = densities[0] / total, densities[1] / total
    scores = weights[0] * first[1], weights[1] * second[1]
    upper = (
        np.vecdot(weights[0], first[2]) + np.vecdot(scores[0], weights[1] * first[1]),
        -np.vecdot(*scores),
        np.vecdot(weights[1], second[2]) + np.vecdot(scores[1], weights[0] * second[1]),
    )
    gradient = np.column_stack([score.sum(axis=1) for score in scores])
    return (np.log(total / 2) + shift).sum(axis=1) / n, gradient / n, symmetric(2, *upper).T / n
