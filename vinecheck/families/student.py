"""The Student t copula, with correlation rho and nu degrees of freedom."""

import numpy as np
from scipy.special import stdtr

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import Parameter
from vinecheck.families.formula import FormulaFamily, Theta, mean_likelihood
from vinecheck.families.gaussian import CORRELATION, GAUSSIAN, NORMAL_SCORES
from vinecheck.kernels.functions import Unit, exp, log, log1p, log_gamma, sinh
from vinecheck.kernels.jet import Jet, Terms, where
from vinecheck.kernels.search import Objective
from vinecheck.kernels.t_distribution import angles_of_samples, distribution, quantile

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
        return _conditional(x, y, rho, nu)

    def _both_h(self, u: Unit, v: Unit, theta: Theta) -> tuple[Unit, Unit]:
        rho, nu = theta
        x, y = quantile(u.normal_score, nu), quantile(v.normal_score, nu)
        return _conditional(x, y, rho, nu), _conditional(y, x, rho, nu)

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
        samples = [angles_of_samples(p.normal_score.value) for p in (u, v)]

        def log_density(rows: Ints, theta: Theta) -> Jet:
            rho, nu = theta
            a, b = (angles(rows, nu.value[:, 0]) for angles in samples)
            if not _nearly_perfect(rho):
                return _mean_log_density(a, b, rho, nu)
            x, y = (sinh(nu.chain(angle[0], iter(angle[1:]))) for angle in (a, b))
            return _log_density(x, y, rho, nu)

        return mean_likelihood(log_density)

    def _corners(self, theta: Floats) -> Floats:
        rho, nu = theta[0] * np.array([[1, -1], [-1, 1]]), theta[1]
        return np.asarray(2 * stdtr(nu + 1, -np.sqrt((nu + 1) * (1 - rho) / (1 + rho))))


STUDENT = Student()


def _conditional(x: Jet, y: Jet, rho: Jet, nu: Jet) -> Unit:
    return distribution(_residual(x, y, rho) * exp(-_log_scale(y, rho)), nu + 1)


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
    residual, spread = _residual(x, y, rho), 1 + y * y
    margins, square = (half + 0.5) * log((1 + x * x) * spread), residual * residual
    joint = (half + 0.5) * log(gap) - (half + 1) * log(gap * spread + square)
    if _nearly_perfect(rho):
        # Close to the diagonal, the two terms above have huge derivatives that cancel.
        close = -log(gap) / 2 - (half + 1) * log(spread + square / gap)
        joint = where(square.value < gap.value * spread.value, close, joint)
    return _log_constant(half) + margins + joint


def _log_constant(half: Jet) -> Jet:
    return 2 * (log_gamma(half) - log_gamma(half + 0.5)) + log(half)


def _mean_log_density(a: Floats, b: Floats, rho: Jet, nu: Jet) -> Jet:
    """The mean of `_log_density` at x = sinh a and y = sinh b, differentiated by hand for the fit.

    Only two means involve the data: of log(cosh a cosh b), and of log G, where
    G = 1 - rho^2 + x^2 + y^2 - 2 rho x y. A digit in a name counts derivatives in nu.
    """

    def mean(left: Floats, right: Floats) -> Floats:
        return np.asarray(np.vecdot(left, right)[:, None] / left.shape[1])

    def margin(angle: Floats) -> tuple[Floats, Floats, Floats, Jet]:
        t, cosh, speed = np.sinh(angle[0]), np.cosh(angle[0]), angle[1]
        tanh, slowed = t / cosh, speed / cosh
        derivatives = mean(tanh, speed), mean(slowed, slowed) + mean(tanh, angle[2])
        log_cosh = nu.chain(mean(np.log(cosh), ones), iter(derivatives))
        return t, cosh * speed, t * speed * speed + cosh * angle[2], log_cosh

    r, gap, ones = rho.value, (1 - rho) * (1 + rho), np.ones(a.shape[2])
    (x, x1, x2, of_x), (y, y1, y2, of_y) = margin(a), margin(b)
    off_x, off_y = x - r * y, y - r * x
    whole = gap.value * (1 + y * y) + off_x * off_x
    over = 2 / whole
    in_rho, in_nu = (-r - x * y) * over, (off_x * x1 + off_y * y1) * over
    bend = x1 * (x1 - 2 * r * y1) + y1 * y1 + off_x * x2 + off_y * y2
    terms: Terms = {
        (0,): mean(in_rho, ones),
        (1,): mean(in_nu, ones),
        (0, 0): -(mean(over, ones) + mean(in_rho, in_rho)) / 2,
        (0, 1): -mean(over, x1 * y + x * y1) - mean(in_rho, in_nu),
        (1, 1): (mean(over, bend) - mean(in_nu, in_nu)) / 2,
    }
    joint, half = Jet(mean(np.log(whole), ones), terms, nu.truncation), nu / 2
    return _log_constant(half) + (nu + 1) * (of_x + of_y + log(gap) / 2) - (half + 1) * joint
