"""The Joe copula, 1 - S^(1/theta), where S = a + b - ab, a = (1-u)^theta and b = (1-v)^theta."""

from abc import abstractmethod

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta, log_common_factor
from vinecheck.kernels.functions import Unit, exp, expm1, log, log1p, log_exprel, softplus
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.sums import Sum


class Joe(FormulaFamily):
    """a, b and S can underflow, so only their logarithms are divided."""

    name = "joe"
    parameters = (Parameter("theta", 1.0, 30.0, closed=True, typical=(1.0, 1.1, 5.0)),)
    rotations = ALL_ROTATIONS
    grid = ((1.02, 1.1, 1.4, 2.0, 4.0, 10.0),)

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        power = theta[0]
        log_a, log_b = power * u.complement.log, power * v.complement.log
        log_s = log_b + _log_s_over_b(log_a, log_b)
        return (1 - 1 / power) * (log_a + log_b - log_s) + log(power - 1 + exp(log_s)) - log_s

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        power = theta[0]
        log_a, log_b = power * u.complement.log, power * v.complement.log
        log_rest = Unit.from_log(log_a).complement.log
        return Unit.from_log(log_rest - (1 - 1 / power) * _log_s_over_b(log_a, log_b))

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / theta[0]))


JOE = Joe()


def _log_s_over_b(log_a: Jet, log_b: Jet) -> Jet:
    return softplus(log_a - log_b + Unit.from_log(log_b).complement.log)


# The first parameter of the families on Joe's scale.
SCALE_THETA = Parameter("theta", 1.0, 6.0, closed=True, typical=(1.0, 1.1, 2.5))
SCALE_THETA_GRID = (1.02, 1.15, 1.5, 2.2, 4.0)


class OnJoesScale(FormulaFamily):
    """C = 1 - (1 - e^-s)^(1/theta), with s a sum of x = -log(1 - (1-u)^theta) and its like in v.

    BB6 and BB7 differ only in the sum, whose parameter is the second. Joe's is the plain x + y.
    """

    rotations = ALL_ROTATIONS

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
