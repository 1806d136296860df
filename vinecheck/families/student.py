"""The Student t copula, with correlation rho and nu degrees of freedom."""

import numpy as np
from scipy.special import stdtr

from vinecheck.arrays import Floats
from vinecheck.families.base import Parameter
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.normal_scores import CORRELATION, NORMAL_SCORES
from vinecheck.kernels.functions import Unit, log, sqrt
from vinecheck.kernels.graph import select
from vinecheck.kernels.jet import Jet, where
from vinecheck.kernels.t_distribution import distribution, log_constant, quantile


class Student(FormulaFamily):
    """x and y are the t quantiles of u and v over sqrt(nu). Given y, x is a t with nu + 1."""

    name = "student"
    parameters = (CORRELATION, Parameter("nu", 2.0, 50.0, closed=True, typical=(2.0, 8.0, 30.0)))
    grid = ((-0.98, -0.9, -0.7, -0.4, 0.0, 0.4, 0.7, 0.9, 0.98), (2.0, 4.0, 10.0, 50.0))
    climbs = 3
    broad_peaks = True
    logarithmic = (1,)

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        rho, nu = theta
        return _log_density(quantile(u.normal_score, nu), quantile(v.normal_score, nu), rho, nu)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        rho, nu = theta
        x, y = quantile(u.normal_score, nu), quantile(v.normal_score, nu)
        return _conditional(x, y, rho, nu)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        rho, nu = theta
        residual, y = quantile(w.normal_score, nu + 1), quantile(v.normal_score, nu)
        return distribution(rho * y + residual * _scale(y, rho), nu)

    def _tau(self, theta: Floats) -> Floats:
        return NORMAL_SCORES.kendall_tau(np.array(np.broadcast_arrays(*theta)))

    def _corners(self, theta: Floats) -> Floats:
        rho, nu = theta[0] * np.array([[1, -1], [-1, 1]]), theta[1]
        return np.asarray(2 * stdtr(nu + 1, -np.sqrt((nu + 1) * (1 - rho) / (1 + rho))))


STUDENT = Student()


def _conditional(x: Jet, y: Jet, rho: Jet, nu: Jet) -> Unit:
    return distribution(_residual(x, y, rho) / _scale(y, rho), nu + 1)


def _scale(y: Jet, rho: Jet) -> Jet:
    """Of x given y."""
    return sqrt(1 + y * y) * sqrt((1 - rho) * (1 + rho))


def _residual(x: Jet, y: Jet, rho: Jet) -> Jet:
    """x - rho y, without cancellation where the dependence is nearly perfect."""
    sign = select(abs(rho.value) > 0.99, select(rho.value > 0, 1, -1), 0)
    return (x - y * sign) - (rho - sign) * y


def _log_density(x: Jet, y: Jet, rho: Jet, nu: Jet) -> Jet:
    half, gap = nu / 2, (1 - rho) * (1 + rho)
    residual, spread = _residual(x, y, rho), 1 + y * y
    margins, square = (half + 0.5) * log((1 + x * x) * spread), residual * residual
    joint = (half + 0.5) * log(gap) - (half + 1) * log(gap * spread + square)
    if abs(rho.value) > 0.99:
        # Close to the diagonal, the two terms above have huge derivatives that cancel.
        close = -log(gap) / 2 - (half + 1) * log(spread + square / gap)
        joint = where(square.value < gap.value * spread.value, close, joint)
    return log_constant(nu) + margins + joint
