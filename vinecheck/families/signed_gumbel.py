"""Gauss and Nagler's signed Gumbel copula, and their equal mixture of two of them."""

from dataclasses import replace

import numpy as np

from vinecheck.arrays import Bools, Floats
from vinecheck.families.base import Parameter
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.functions import Unit, exp, log
from vinecheck.families.gumbel import GUMBEL
from vinecheck.families.jet import Jet
from vinecheck.families.sums import PowerSum, log_common_factor

THETA = Parameter("theta", -49.0, 49.0, closed=True, kinks=(0.0,), typical=(-3.0, 0.0, 3.0))
SIZES = (0.02, 0.15, 0.5, 1.2, 2.5, 6.0, 15.0, 49.0)


class SignedGumbel(FormulaFamily):
    """Gumbel(1 + theta) for theta >= 0, and Gumbel(1 - theta) rotated by 90 degrees below."""

    name = "signed-gumbel"
    parameters = (THETA,)
    exchangeable = False

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        return GUMBEL._log_density(*self._unsigned(u, v, theta))

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        return GUMBEL._h(*self._unsigned(u, v, theta)).flipped(self._flips(theta)[0])

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        return GUMBEL._h_inverse(*self._unsigned(w, v, theta)).flipped(self._flips(theta)[0])

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(theta[0] / (1 + np.abs(theta[0])))

    def _fit(self, u: Unit, v: Unit) -> Floats:
        above, height_above = GUMBEL._maximise(u, v)
        below, height_below = GUMBEL._maximise(u.flipped(not self.swapped), v.flipped(self.swapped))
        return np.where((height_above >= height_below)[:, None], above - 1, 1 - below)

    def _flips(self, theta: Theta) -> tuple[Bools | bool, Bools | bool]:
        negative = np.asarray(theta[0].value < 0)
        return (False, negative) if self.swapped else (negative, False)

    def _unsigned(self, u: Unit, v: Unit, theta: Theta) -> tuple[Unit, Unit, Theta]:
        flip_u, flip_v = self._flips(theta)
        power = 1 + theta[0] * np.where(theta[0].value < 0, -1.0, 1.0)
        return u.flipped(flip_u), v.flipped(flip_v), [power]


class GumbelMixture(FormulaFamily):
    """Half a signed Gumbel with theta1, and half one with theta2 that is rotated by 180 degrees."""

    name = "gumbel-mixture"
    parameters = (replace(THETA, name="theta1"), replace(THETA, name="theta2"))
    exchangeable = False
    grid = ((*(-size for size in reversed(SIZES)), *SIZES),) * 2
    climbs = 3

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        part, complements = SignedGumbel(swapped=self.swapped), (u.complement, v.complement)
        halves = part._unsigned(u, v, theta[:1]), part._unsigned(*complements, theta[1:])
        sums = [PowerSum(-a.log, -b.log, power) for a, b, (power,) in halves]
        factors = [log_common_factor(s) for s in sums]
        shift = np.maximum(factors[0].value, factors[1].value)
        first, second = (
            exp(factor - shift) * (s.total + s.bend)
            for factor, s in zip(factors, sums, strict=True)
        )
        return log((first + second) / 2) + shift

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        part = SignedGumbel(swapped=self.swapped)
        first = part._h(u, v, theta[:1])
        second = part._h(u.complement, v.complement, theta[1:]).complement
        return Unit((first.p + second.p) / 2, (first.rest + second.rest) / 2)


SIGNED_GUMBEL, GUMBEL_MIXTURE = SignedGumbel(), GumbelMixture()
