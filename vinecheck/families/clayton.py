"""The Clayton copula, (u^-theta + v^-theta - 1)^(-1/theta)."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.kernels.functions import Unit, exp, log, log1p, softplus
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.sums import SMALL_RATE, ExponentialSum, expm1_over, log1p_over


class Clayton(FormulaFamily):
    name = "clayton"
    parameters = (Parameter("theta", 1e-10, 28.0, closed=True, typical=(0.0, 0.1, 4.0)),)
    rotations = ALL_ROTATIONS
    grid = ((0.02, 0.15, 0.5, 1.2, 3.0, 10.0),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        rate, s = theta[0], ExponentialSum(-u.log, -v.log, theta[0])
        return log1p(rate) + (1 + rate) * s.x - rate * s.y - (1 + 2 * rate) * s.rise

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        return Unit.from_log(-(1 + theta[0]) * ExponentialSum(-u.log, -v.log, theta[0]).rise)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        rate, y = theta[0], -v.log
        growth = expm1_over(rate, -w.log / (1 + rate))
        if rate.value > SMALL_RATE:
            return Unit.from_log(-softplus(log(rate * growth) + rate * y) / rate)
        return Unit.from_log(-log1p_over(rate, growth * exp(rate * y)))

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(theta[0] / (theta[0] + 2))

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(2 ** (-1 / theta[0]), 0)


CLAYTON = Clayton()
