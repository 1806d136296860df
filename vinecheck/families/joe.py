"""The Joe copula, 1 - S^(1/theta), where S = a + b - ab, a = (1-u)^theta and b = (1-v)^theta."""

import math
from abc import abstractmethod

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta, log_common_factor
from vinecheck.kernels.functions import Unit, exp, expm1, log, log1p, log1p_to_one, log_exprel
from vinecheck.kernels.graph import maximum, minimum
from vinecheck.kernels.jet import Jet, ordered, where
from vinecheck.kernels.roots import convex_root
from vinecheck.kernels.sums import VAST, Sum


class Joe(FormulaFamily):
    """a, b and S can underflow, so only their logarithms are divided."""

    name = "joe"
    parameters = (Parameter("theta", 1.0, 30.0, closed=True, typical=(1.0, 1.1, 5.0)),)
    rotations = ALL_ROTATIONS
    grid = ((1.02, 1.1, 1.4, 2.0, 4.0, 10.0),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        power, (lesser, greater) = theta[0], ordered(u.complement.log, v.complement.log)
        excess = _excess(lesser, greater, power)
        log_larger, surplus = power * greater, log1p_to_one(excess)
        log_s, s = log_larger + surplus, exp(log_larger).value * (1 + excess.value)
        tilted = log(power - 1 + log_s.chain(s, s, s, s)) - log_s
        return (1 - 1 / power) * (power * lesser - surplus) + tilted

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        """h = (1 - a) (S / b)^(1/theta - 1)."""
        power, (lesser, greater) = theta[0], ordered(u.complement.log, v.complement.log)
        a_leads = u.complement.log.value > v.complement.log.value
        lead = where(a_leads, power * (greater - lesser), Jet(0))
        rise = lead + log1p_to_one(_excess(lesser, greater, power))
        first = Unit.from_log(power * u.complement.log).complement
        return first.times(Unit.from_log((1 / power - 1) * rise))

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        """With a / (1 - a) = b (e^r - 1), -theta log h = (theta - 1) r + log(1 + b (e^r - 1))."""
        power, log_b = theta[0].value, theta[0] * v.complement.log
        target, b, tilt = -power * w.log.value, log_b.value.apply("exp"), power - 1

        def equation(r: Jet) -> Jet:
            return r * tilt + log1p(expm1(r) * b) - target

        # Either term alone gives an upper bound. Where the second overflows, the first is less.
        bound = minimum(target.apply("expm1") / b, 1e300).apply("log1p")
        r = Jet(convex_root(equation, minimum(target / tilt, bound)))
        odds = 1 / (expm1(r) * maximum(b, math.exp(-VAST)))
        return Unit.from_log(-(log1p(odds) + maximum(-log_b.value - VAST, 0)) / theta[0]).complement

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / theta[0]))


JOE = Joe()


def _excess(lesser: Jet, greater: Jet, power: Jet) -> Jet:
    """S / max(a, b) - 1, from log(1 - u) and log(1 - v) in order."""
    return -expm1(power * greater) * exp(-(power * (greater - lesser)))


# The first parameter of the families on Joe's scale.
SCALE_THETA = Parameter("theta", 1.0, 6.0, closed=True, typical=(1.0, 1.1, 2.5))
SCALE_THETA_GRID = (1.02, 1.15, 1.5, 2.2, 4.0)


class OnJoesScale(FormulaFamily):
    """C = 1 - (1 - e^-s)^(1/theta), with s a sum of x = -log(1 - (1-u)^theta) and its like in v.

    BB6 and BB7 differ only in the sum, whose parameter is the second. Joe's is the plain x + y.
    """

    rotations = ALL_ROTATIONS
    broad_peaks = True

    @abstractmethod
    def _add(self, x: Jet, y: Jet, delta: Jet) -> Sum: ...

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        power, s = theta[0], self._sum(u, v, theta)
        weight = 1 - 1 / power
        margins = log(power) + (power - 1) * (u.complement.log + v.complement.log)
        outer = weight * Unit.from_log(-s.total).complement.log
        bend = s.bend + weight * exp(-log_exprel(s.total))
        return margins - outer + log_common_factor(s) + log(s.total + bend)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        s = self._sum(u, v, theta)
        outer = (1 - 1 / theta[0]) * log1p(-expm1(-s.rise) / expm1(s.y))
        return Unit.from_log(s.log_slope_y - s.rise - outer)

    def _sum(self, u: Unit, v: Unit, theta: Theta) -> Sum:
        x, y = (-Unit.from_log(theta[0] * p.complement.log).complement.log for p in (u, v))
        return self._add(x, y, theta[1])
