"""Gauss and Nagler's signed Gumbel copula."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import Parameter
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.gumbel import GUMBEL
from vinecheck.kernels.functions import Unit
from vinecheck.kernels.jet import Jet

THETA = Parameter("theta", -49.0, 49.0, closed=True, kinks=(0.0,), typical=(-3.0, 0.0, 3.0))


class SignedGumbel(FormulaFamily):
    """Gumbel(1 + theta) for theta >= 0, and Gumbel(1 - theta) rotated by 90 degrees below."""

    name = "signed-gumbel"
    parameters = (THETA,)
    exchangeable = False
    grid = ((-6.0, -1.5, -0.4, -0.05, 0.05, 0.4, 1.5, 6.0),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        return GUMBEL._log_density(*self._unsigned(u, v, theta))

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        return GUMBEL._h(*self._unsigned(u, v, theta)).flipped(self._flips(theta)[0])

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        return GUMBEL._h_inverse(*self._unsigned(w, v, theta)).flipped(self._flips(theta)[0])

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(theta[0] / (1 + np.abs(theta[0])))

    def _flips(self, theta: Theta) -> tuple[bool, bool]:
        negative = bool(theta[0].value < 0)
        return (False, negative) if self.swapped else (negative, False)

    def _unsigned(self, u: Unit, v: Unit, theta: Theta) -> tuple[Unit, Unit, Theta]:
        flip_u, flip_v = self._flips(theta)
        power = 1 - theta[0] if flip_u or flip_v else 1 + theta[0]
        return u.flipped(flip_u), v.flipped(flip_v), [power]

    def _corners(self, theta: Floats) -> Floats:
        found = GUMBEL._corners(1 + np.abs(theta))
        return found[::-1] if theta[0] < 0 else found


SIGNED_GUMBEL = SignedGumbel()
