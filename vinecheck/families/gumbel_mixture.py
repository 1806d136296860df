"""Gauss and Nagler's equal mixture of two signed Gumbel copulas."""

from dataclasses import replace

from vinecheck.arrays import Floats
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.gumbel import density_parts
from vinecheck.families.signed_gumbel import THETA, SignedGumbel
from vinecheck.kernels.functions import Unit, exp, log
from vinecheck.kernels.graph import maximum
from vinecheck.kernels.jet import Jet

SIZES = (0.02, 0.15, 0.5, 1.2, 2.5, 6.0, 15.0, 49.0)


class GumbelMixture(FormulaFamily):
    """Half a signed Gumbel with theta1, and half one with theta2 that is rotated by 180 degrees."""

    name = "gumbel-mixture"
    parameters = (replace(THETA, name="theta1"), replace(THETA, name="theta2"))
    exchangeable = False
    grid = ((*(-size for size in reversed(SIZES)), *SIZES),) * 2
    climbs = 3
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        part, complements = SignedGumbel(swapped=self.swapped), (u.complement, v.complement)
        halves = part._unsigned(u, v, theta[:1]), part._unsigned(*complements, theta[1:])
        (first, more), (second, less) = (density_parts(a, b, power) for a, b, (power,) in halves)
        shift = maximum(first.value, second.value)
        return log((exp(first - shift) * (1 + more) + exp(second - shift) * (1 + less)) / 2) + shift

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        part = SignedGumbel(swapped=self.swapped)
        first = part._h(u, v, theta[:1])
        second = part._h(u.complement, v.complement, theta[1:]).complement
        return Unit((first.p + second.p) / 2, (first.rest + second.rest) / 2)

    def cdf(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """By halves, since the integral looks for one ridge, and each half may have its own."""
        first = SignedGumbel(self.flip_u, self.flip_v, self.swapped)
        second = first.reflected(flip_u=True, flip_v=True)
        return (first.cdf(u, v, theta[:1]) + second.cdf(u, v, theta[1:])) / 2

    def _corners(self, theta: Floats) -> Floats:
        first, second = SignedGumbel()._corners(theta[:1]), SignedGumbel()._corners(theta[1:])
        return (first + second[::-1, ::-1]) / 2


GUMBEL_MIXTURE = GumbelMixture()
