"""The BB8 copula, (1 - S^(1/theta)) / delta, where S = 1 - P(u) P(v) / P(1).

Here P(u) = 1 - (1 - delta u)^theta. At delta = 1 it is Joe's copula.
"""

from typing import NamedTuple

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import ALL_ROTATIONS, Fitted, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Start, Theta
from vinecheck.kernels.functions import Unit, exp, log, log1p, log_exprel, off_zero
from vinecheck.kernels.jet import Jet

# Dividing by P(1) costs a factor 1 / delta^4 in the accuracy of third derivatives.
SMALL_DELTA = 0.03


class Pieces(NamedTuple):
    log_u: Jet  # of 1 - delta u
    log_v: Jet
    log_scale: Jet  # of delta / P(1)
    log_share: Jet  # of P(u) / P(1)
    floor: Jet  # 1 - P(v), which is S at u = 1
    rise: Jet  # S - floor


class Bb8(FormulaFamily):
    name = "bb8"
    parameters = (
        Parameter("theta", 1.0, 8.0, closed=True, typical=(1.0, 1.5, 6.0)),
        Parameter("delta", 1e-4, 1.0, closed=True, typical=(0.1, 0.5, 1.0)),
    )
    rotations = ALL_ROTATIONS
    grid = (
        (1.002, 1.02, 1.07, 1.25, 1.7, 2.7, 4.5, 8.0),
        (0.01, 0.1, 0.3, 0.55, 0.75, 0.9, 0.97, 0.995, 0.9999),
    )
    climbs = 3
    logarithmic = (0, 1)

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        power, pieces = theta[0], _pieces(u, v, theta)
        log_s = log(s := pieces.floor + pieces.rise)
        tilt = (power - 1) * (pieces.log_u + pieces.log_v - log_s / power)
        return pieces.log_scale + tilt + (log(power - 1 + s) - log_s)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        weight, pieces = 1 - 1 / theta[0], _pieces(u, v, theta)
        return Unit.from_log(pieces.log_share - weight * log1p(pieces.rise / pieces.floor))

    def _second_starts(self, u: Floats, v: Floats, found: Floats, height: float) -> list[Start]:
        """The likelihood has a cusp at delta = 1, and can have peaks both on it and beside it."""
        return [(found[0], delta) for delta in (0.85, 0.98, 0.998, 1.0)] if found[1] > 0.9 else []

    def fit_samples(self, u: Floats, v: Floats, samples: Ints, *, thorough: bool = True) -> Fitted:
        # Its second starts are cheap, and the peaks that they find are not narrow.
        estimates, heights = super().fit_samples(u, v, samples, thorough=True)
        # At theta = 1 every delta is independence. Put it on a bound, where it counts as fixed.
        estimates[:, estimates[0] == 1] = 1
        return estimates, heights

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / theta[0]) if theta[1] == 1 else 0)


BB8 = Bb8()


def _pieces(u: Unit, v: Unit, theta: Theta) -> Pieces:
    power, delta = theta
    return (_for_small_delta if delta.value < SMALL_DELTA else _direct)(u, v, power, delta)


def _direct(u: Unit, v: Unit, power: Jet, delta: Jet) -> Pieces:
    def margin(p: Unit) -> tuple[Jet, Unit]:
        """log(1 - delta p) and P(p), in a form whose derivatives are exact at theta = 1."""
        product = delta * p.p
        base = Unit(off_zero(1 - delta + delta * p.complement.p), product.value)
        tilt = (power - 1) * base.log
        rest = base.p * exp(tilt)
        share = product.value - base.p.value * tilt.value.apply("expm1")
        return base.log, Unit(rest, share).complement

    (log_u, first), (log_v, second), (_, whole) = margin(u), margin(v), margin(Unit(Jet(1)))
    rise = (first.complement.p - whole.complement.p) * (second.p / whole.p)
    log_scale, log_share = log(delta) - whole.log, first.log - whole.log
    return Pieces(log_u, log_v, log_scale, log_share, second.complement.p, rise)


def _for_small_delta(u: Unit, v: Unit, power: Jet, delta: Jet) -> Pieces:
    def margin(p: Unit) -> tuple[Jet, Jet]:
        """log(1 - delta p), and log(P(p) / (theta delta p))."""
        log_base = log1p(-delta * p.p)
        return log_base, log_exprel(power * log_base) - log_exprel(log_base)

    (log_u, first), (log_v, second), (_, whole) = margin(u), margin(v), margin(Unit(Jet(1)))
    s = 1 - power * delta * u.p * v.p * exp(first + second - whole)
    floor = exp(power * log_v)
    return Pieces(log_u, log_v, -log(power) - whole, u.log + first - whole, floor, s - floor)
