"""The Gumbel copula, exp(-(x^theta + y^theta)^(1/theta)) with x = -log u and y = -log v."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.kernels.functions import Unit, exp, expm1, log, softplus
from vinecheck.kernels.graph import minimum
from vinecheck.kernels.jet import Jet, ordered, where
from vinecheck.kernels.roots import convex_root


class Gumbel(FormulaFamily):
    name = "gumbel"
    parameters = (Parameter("theta", 1.0, 50.0, closed=True, typical=(1.0, 1.1, 4.0)),)
    rotations = ALL_ROTATIONS
    grid = ((1.02, 1.15, 1.5, 2.5, 7.0),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        """As in `density_parts`, but differentiated without a quotient of jets."""
        x, y, tilt = -u.log, -v.log, theta[0] - 1
        larger, distance, growth, s = _power_sum(u, v, theta[0])
        factor = (log(s + tilt) - log(larger) - growth).at(log(1 + tilt / s).value)
        return x + y - s + tilt * distance - (2 * tilt) * growth + factor

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        """With r = log(s / y), -log h = y (e^r - 1) + (theta - 1) r."""
        is_ahead, distance = -u.log.value > -v.log.value, _distance(u, v)
        r = _growth(distance, theta[0]) - where(is_ahead, distance, Jet(0))
        return Unit.from_log(v.log * expm1(r) + (1 - theta[0]) * r)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        y, target, power = -v.log.value, -w.log.value, theta[0].value
        tilt = power - 1
        bound = minimum((target / y).apply("log1p"), target / (y + tilt))
        r = Jet(convex_root(lambda r: expm1(r) * y + r * tilt - target, bound))
        return Unit.from_log(v.log * exp(r + log(-expm1(-power * r)) / theta[0]))

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(1 - 1 / theta[0])

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / theta[0]))


GUMBEL = Gumbel()


def density_parts(u: Unit, v: Unit, power: Jet) -> tuple[Jet, Jet]:
    """a and b, where the density is e^a (1 + b)."""
    x, y, tilt = -u.log, -v.log, power - 1
    _, distance, growth, s = _power_sum(u, v, power)
    return x + y - s + tilt * (distance - 2 * growth), tilt / s


def _power_sum(u: Unit, v: Unit, power: Jet) -> tuple[Jet, Jet, Jet, Jet]:
    """max(x, y), the distance, the growth, and s itself."""
    larger, distance = ordered(-u.log, -v.log)[1], _distance(u, v)
    growth = _growth(distance, power)
    return larger, distance, growth, larger * exp(growth)


def _growth(distance: Jet, power: Jet) -> Jet:
    """log(s / max(x, y))."""
    return softplus(power * distance, is_negative=True) / power


def _distance(u: Unit, v: Unit) -> Jet:
    """log(min(x, y) / max(x, y)). Both h-functions share it, and what is computed from it."""
    lesser, greater = ordered(-u.log, -v.log)
    return log(lesser / greater)
