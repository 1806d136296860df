"""The Gumbel copula, exp(-(x^theta + y^theta)^(1/theta)) with x = -log u and y = -log v."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.kernels.functions import Unit, exp, expm1, log, log1p, softplus
from vinecheck.kernels.graph import Node, iterate, minimum
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.roots import LAST_STEP
from vinecheck.kernels.sums import PowerSum


class Gumbel(FormulaFamily):
    name = "gumbel"
    parameters = (Parameter("theta", 1.0, 50.0, closed=True, typical=(1.0, 1.1, 4.0)),)
    rotations = ALL_ROTATIONS
    grid = ((1.02, 1.15, 1.5, 2.5, 7.0),)
    single_peak = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        exponent, factor = density_parts(u, v, theta[0])
        return exponent + log1p(factor)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        """With r = log(s / y), -log h = y (e^r - 1) + (theta - 1) r."""
        r = softplus(theta[0] * log(u.log / v.log)) / theta[0]
        return Unit.from_log(v.log * expm1(r) + (1 - theta[0]) * r)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        y, target, power = -v.log.value, -w.log.value, theta[0].value
        tilt = power - 1

        def halley(r: Node) -> tuple[Node, Node, list[Node]]:
            """The equation is convex, so from an upper bound it needs no bracket."""
            rise = y * r.apply("expm1")
            excess, bend = rise + tilt * r - target, rise + y
            slope = bend + tilt
            step = excess * slope / (slope * slope - 0.5 * excess * bend)
            return r - step, ~(abs(step) > LAST_STEP), [r - step]

        r = Jet(iterate(halley, [minimum((target / y).apply("log1p"), target / (y + tilt))]))
        return Unit.from_log(v.log * exp(r + log(-expm1(-power * r)) / theta[0]))

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(1 - 1 / theta[0])

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / theta[0]))


GUMBEL = Gumbel()


def density_parts(u: Unit, v: Unit, power: Jet) -> tuple[Jet, Jet]:
    """a and b, where the density is e^a (1 + b)."""
    s = PowerSum(-u.log, -v.log, power)
    return s.x + s.y - s.total + s.log_slope_x + s.log_slope_y, s.bend / s.total
