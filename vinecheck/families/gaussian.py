"""The Gaussian copula on the copula scale, for vines that hold other families too."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.normal_scores import CORRELATION, NORMAL_SCORES
from vinecheck.kernels.functions import Unit, log1p, sqrt
from vinecheck.kernels.jet import Jet


class Gaussian(FormulaFamily):
    name = "gaussian"
    parameters = (CORRELATION,)
    # The likelihood has at most one peak of each sign.
    grid = ((-0.97, -0.8, -0.5, -0.15, 0.15, 0.5, 0.8, 0.97),)
    broad_peaks = True

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        """Along and across the diagonal, so that nothing cancels as rho nears 1 or -1."""
        rho, x, y = theta[0], u.normal_score, v.normal_score
        along, across = (x + y) * (x + y), (x - y) * (x - y)
        quadratic = along * (rho / (1 + rho) / 4) - across * (rho / (1 - rho) / 4)
        return quadratic - (log1p(rho) + log1p(-rho)) / 2

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        rho = theta[0]
        return Unit.from_normal_score((u.normal_score - rho * v.normal_score) / _spread(rho))

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        rho = theta[0]
        return Unit.from_normal_score(w.normal_score * _spread(rho) + rho * v.normal_score)

    def _tau(self, theta: Floats) -> Floats:
        return NORMAL_SCORES.kendall_tau(theta)

    def _corners(self, theta: Floats) -> Floats:
        return np.zeros((2, 2))


GAUSSIAN = Gaussian()


def _spread(rho: Jet) -> Jet:
    return sqrt((1 - rho) * (1 + rho))
