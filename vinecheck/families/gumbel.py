"""The Gumbel copula, exp(-(x^theta + y^theta)^(1/theta)) with x = -log u and y = -log v."""

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import ALL_ROTATIONS, Parameter
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.functions import Unit
from vinecheck.families.jet import Jet
from vinecheck.families.search import Objective
from vinecheck.families.sums import PowerSum, log_density_of


class Gumbel(FormulaFamily):
    """The simulation study fits and samples millions of these, so both are written by hand."""

    name = "gumbel"
    parameters = (Parameter("theta", 1.0, 50.0, closed=True, typical=(1.0, 1.1, 4.0)),)
    rotations = ALL_ROTATIONS

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        return log_density_of(PowerSum(-u.log, -v.log, theta[0]))

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        s = PowerSum(-u.log, -v.log, theta[0])
        return Unit.from_log(s.log_slope_y - s.rise)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        # With r = log(s / y), the equation is y (e^r - 1) + (theta - 1) r = -log w. It is convex,
        # so Newton's method falls monotonically from an upper bound.
        y, target, power = -v.log.value, -w.log.value, theta[0].value
        tilt = power - 1
        r = np.minimum(np.log1p(target / y), target / (y + tilt))
        linear_slope = y + tilt
        while True:
            rise = y * np.expm1(r)
            step = (rise + tilt * r - target) / (rise + linear_slope)
            r = r - step
            if not (step > 1e-8 * r).any():
                return Unit.from_log(Jet(-y * np.exp(r + np.log(-np.expm1(-power * r)) / power)))

    def _tau(self, theta: Floats) -> Floats:
        return np.asarray(1 - 1 / theta[0])

    def _starts(self, u: Unit, v: Unit, lower: Floats, upper: Floats) -> tuple[Ints, Floats]:
        # min(x, y) is exponential with rate 2^(1/theta), where x and y have rate 1.
        x, y = -u.log.value, -v.log.value
        rate = 2 * np.maximum(x, y).sum(axis=1) / (x + y).sum(axis=1)
        start = np.log(2) / -np.log(np.clip(2 - rate, 0.502, 0.99))
        return np.arange(len(x)), start[:, None]

    def _likelihood(self, u: Unit, v: Unit) -> Objective:
        x, y = -u.log.value, -v.log.value
        largest = np.maximum(x, y)
        # With d = log(min / max) <= 0, the sum is s = max e^g, where g = log(1 + e^(t d)) / t.
        distance = np.log(np.minimum(x, y) / largest)
        mean_distance, mean_sum = distance.mean(axis=1), (x + y).mean(axis=1)

        def likelihood(rows: Ints, theta: Floats) -> tuple[Floats, Floats, Floats]:
            d, t, tilt = distance[rows], theta, theta - 1
            odds = np.exp(t * d)
            g = np.log1p(odds) / t
            rest = d / (1 + odds)
            pull = odds * rest
            g1 = (pull - g) / t
            g2 = (pull * rest - 2 * g1) / t
            s = largest[rows] * np.exp(g)
            shifted = s + tilt
            s1 = s * g1
            s2 = s1 * g1 + s * g2
            ratio = (s1 + 1) / shifted
            # log c = x + y - s + (t - 1) (d - 2 g) + log(1 + (t - 1) / s)
            n, tilt, mean_d = d.shape[1], tilt[:, 0], mean_distance[rows]
            g_0, g_1, g_2 = g.sum(axis=1) / n, g1.sum(axis=1) / n, g2.sum(axis=1) / n
            value = (np.log(shifted / s) - s).sum(axis=1) / n + tilt * (mean_d - 2 * g_0)
            slope = (ratio - s1).sum(axis=1) / n + mean_d - 2 * g_0 - (2 * tilt + 1) * g_1
            bend = (s2 / shifted - s2 - ratio * ratio).sum(axis=1) / n
            bend -= 4 * g_1 + (2 * tilt + 1) * g_2
            return value + mean_sum[rows], slope[:, None], bend[:, None, None]

        return likelihood


GUMBEL = Gumbel()
