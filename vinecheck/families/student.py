"""The Student t copula, with correlation rho and nu degrees of freedom."""

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import Parameter
from vinecheck.families.formula import FormulaFamily, Theta, mean_likelihood
from vinecheck.families.functions import Unit, exp, log, log1p, log_gamma
from vinecheck.families.gaussian import CORRELATION, GAUSSIAN, NORMAL_SCORES
from vinecheck.families.jet import Jet, where
from vinecheck.families.search import Objective
from vinecheck.families.student_table import distribution, quantile, quantiles_of_samples

# In a smaller sample the likelihood can have several peaks, so the whole grid is searched too.
SINGLE_PEAK_SIZE = 300


class Student(FormulaFamily):
    """x and y are the t quantiles of u and v over sqrt(nu). Given y, x is a t with nu + 1."""

    name = "student"
    parameters = (CORRELATION, Parameter("nu", 2.0, 50.0, closed=True, typical=(2.0, 8.0, 30.0)))
    grid = ((-0.98, -0.9, -0.7, -0.4, 0.0, 0.4, 0.7, 0.9, 0.98), (2.0, 4.0, 10.0, 50.0))
    climbs = 3
    logarithmic = (1,)

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        rho, nu = theta
        return _log_density(quantile(u.normal_score, nu), quantile(v.normal_score, nu), rho, nu)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        rho, nu = theta
        x, y = quantile(u.normal_score, nu), quantile(v.normal_score, nu)
        return distribution(_residual(x, y, rho) * exp(-_log_scale(y, rho)), nu + 1)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        rho, nu = theta
        residual, y = quantile(w.normal_score, nu + 1), quantile(v.normal_score, nu)
        return distribution(rho * y + residual * exp(_log_scale(y, rho)), nu)

    def _tau(self, theta: Floats) -> Floats:
        return GAUSSIAN.kendall_tau(np.array(np.broadcast_arrays(*theta)))

    def _starts(self, u: Unit, v: Unit, lower: Floats, upper: Floats) -> tuple[Ints, Floats]:
        rho = NORMAL_SCORES.fit(u.normal_score.value, v.normal_score.value)[0]
        samples, starts = np.arange(len(rho)), np.column_stack([rho, np.full_like(rho, 6.0)])
        if u.rest.shape[1] >= SINGLE_PEAK_SIZE:
            return samples, starts
        others, more = super()._starts(u, v, lower, upper)
        return np.concatenate([samples, others]), np.concatenate([starts, more])

    def _likelihood(self, u: Unit, v: Unit) -> Objective:
        x, y = (quantiles_of_samples(p.normal_score.value) for p in (u, v))
        return mean_likelihood(
            lambda rows, theta: _log_density(x(rows, theta[1]), y(rows, theta[1]), *theta)
        )


STUDENT = Student()


def _log_scale(y: Jet, rho: Jet) -> Jet:
    """The logarithm of the scale of x given y."""
    return (log1p(y * y) + log((1 - rho) * (1 + rho))) / 2


def _residual(x: Jet, y: Jet, rho: Jet) -> Jet:
    """x - rho y, without cancellation where the dependence is nearly perfect."""
    if not _nearly_perfect(rho):
        return x - rho * y
    sign = np.sign(rho.value)
    return (x - y * sign) - (rho - sign) * y


def _nearly_perfect(rho: Jet) -> bool:
    return bool(np.any(np.abs(rho.value) > 0.99))


def _log_density(x: Jet, y: Jet, rho: Jet, nu: Jet) -> Jet:
    half, gap = nu / 2, (1 - rho) * (1 + rho)
    constant = 2 * (log_gamma(half) - log_gamma(half + 0.5)) + log(half)
    residual, spread = _residual(x, y, rho), 1 + y * y
    margins, square = (half + 0.5) * log((1 + x * x) * spread), residual * residual
    joint = (half + 0.5) * log(gap) - (half + 1) * log(gap * spread + square)
    if _nearly_perfect(rho):
        # Close to the diagonal, the two terms above have huge derivatives that cancel.
        close = -log(gap) / 2 - (half + 1) * log(spread + square / gap)
        joint = where(square.value < gap.value * spread.value, close, joint)
    return constant + margins + joint
