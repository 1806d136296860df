"""The BB1 copula, with generator (u^-theta - 1)^delta. At theta = 0 it is Gumbel's."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.kernels.functions import Unit, exp, log
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.sums import PowerSum, expm1_over, log1p_over


class Bb1(FormulaFamily):
    """C = (1 + theta s)^(-1/theta), with s the power sum of (u^-theta - 1) / theta."""

    name = "bb1"
    parameters = (
        Parameter("theta", 0.0, 7.0, closed=True, typical=(0.0, 0.1, 2.0)),
        Parameter("delta", 1.0, 7.0, closed=True, typical=(1.0, 1.1, 2.5)),
    )
    rotations = ALL_ROTATIONS
    grid = ((0.03, 0.2, 0.6, 1.5, 4.0), (1.02, 1.15, 1.5, 2.2, 4.0))
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        rate, power = theta
        s = _sum(u, v, theta)
        outer = -(1 + 2 * rate) * log1p_over(rate, s.total) - (1 + rate) * (u.log + v.log)
        slopes = s.log_slope_x + s.log_slope_y - log(s.total)
        return outer + slopes + log((1 + rate * power) * s.total + s.bend)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        rate, s = theta[0], _sum(u, v, theta)
        fall = log1p_over(rate, s.rise * exp(rate * v.log))
        return Unit.from_log(s.log_slope_y - (1 + rate) * fall)

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(1 - 2 / (theta[1] * (theta[0] + 2)))

    def _corners(self, theta: Floats) -> Floats:
        lower = 0.5 ** (1 / max(theta[0] * theta[1], 1e-300))
        return diagonal_tails(lower, 2 - 2 ** (1 / theta[1]))


BB1 = Bb1()


def _sum(u: Unit, v: Unit, theta: Theta) -> PowerSum:
    return PowerSum(expm1_over(theta[0], -u.log), expm1_over(theta[0], -v.log), theta[1])
