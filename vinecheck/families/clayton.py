"""The Clayton copula, (u^-theta + v^-theta - 1)^(-1/theta)."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.kernels.functions import Unit, expm1, log1p
from vinecheck.kernels.graph import maximum, minimum
from vinecheck.kernels.jet import Jet, ordered
from vinecheck.kernels.sums import VAST, ExponentialSum


class Clayton(FormulaFamily):
    name = "clayton"
    parameters = (Parameter("theta", 1e-10, 28.0, closed=True, typical=(0.0, 0.1, 4.0)),)
    rotations = ALL_ROTATIONS
    grid = ((0.02, 0.15, 0.5, 1.2, 3.0, 10.0),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        rate, (lesser, greater) = theta[0], ordered(-u.log, -v.log)
        surplus = ExponentialSum(-u.log, -v.log, rate).surplus
        return log1p(rate) + lesser - rate * (greater - lesser) - (1 + 2 * rate) * surplus

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        return Unit.from_log(-(1 + theta[0]) * ExponentialSum(-u.log, -v.log, theta[0]).rise)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        rate, exponent = theta[0], -(theta[0] * v.log).value
        growth = expm1(-w.log * (rate / (1 + rate))) * minimum(exponent, VAST).apply("exp")
        return Unit.from_log(-(log1p(growth) + maximum(exponent - VAST, 0)) / rate)

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(theta[0] / (theta[0] + 2))

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(2 ** (-1 / theta[0]), 0)


CLAYTON = Clayton()
