"""The Frank copula. theta = 0 is independence, and the formulas are smooth through it."""

from vinecheck.arrays import Floats
from vinecheck.families.base import Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.kernels.functions import Unit, exp, expm1, log, log_exprel
from vinecheck.kernels.jet import Jet, where
from vinecheck.kernels.sums import expm1_over, log1p_over

# Beyond this, the density's denominator loses no digit as a difference, which saves an exp.
CLEAR_RATE = 0.5


class Frank(FormulaFamily):
    name = "frank"
    parameters = (Parameter("theta", -35.0, 35.0, closed=True, typical=(-12.0, 0.0, 12.0)),)
    grid = ((-20.0, -8.0, -3.0, -1.0, 0.3, 1.0, 3.0, 8.0, 20.0),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        rate = theta[0]
        if abs(rate.value) > CLEAR_RATE:
            first, second = exp(-rate * u.p), exp(-rate * v.p)
            total = (second * -expm1(-rate * u.p) + (first - exp(-rate))) / rate
        else:
            total = sum(_odds(u, v, rate), Jet(0))
        return log_exprel(-rate) - rate * u.p - rate * v.p - 2 * log(total)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        return Unit.from_odds(*_odds(u, v, theta[0]))

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        def quantile(w: Unit, v: Unit) -> Jet:
            # exp(-rate u) = 1 + share (exp(-rate) - 1)
            share = Unit.from_odds(w.p, w.complement.p * exp(-rate * v.p))
            growth = share.p * expm1_over(-rate, Jet(1))
            if rate.value > 1:
                far = log(share.complement.p + share.p * exp(-rate)) / -rate
                return where(share.rest < 0.5, far, log1p_over(-rate, growth))
            return log1p_over(-rate, growth)

        rate = theta[0]
        # The copula is radially symmetric, which gives the upper tail its own digits.
        return Unit.from_odds(quantile(w, v), quantile(w.complement, v.complement))

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 0)


FRANK = Frank()


def _odds(u: Unit, v: Unit, rate: Jet) -> tuple[Jet, Jet]:
    """Two positive terms in the ratio of h to 1 - h. Their sum is the density's denominator."""
    below = expm1_over(-rate, u.p) * exp(-rate * v.p)
    return below, expm1_over(-rate, u.complement.p) * exp(-rate * u.p)
