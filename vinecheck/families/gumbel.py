"""The Gumbel copula, exp(-(x^theta + y^theta)^(1/theta)) with x = -log u and y = -log v."""

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import ALL_ROTATIONS, Parameter
from vinecheck.families.formula import FormulaFamily, Theta
from vinecheck.families.functions import Unit, expm1, log, softplus
from vinecheck.families.jet import Jet
from vinecheck.families.search import Objective
from vinecheck.families.sums import PowerSum, log_common_factor


class Gumbel(FormulaFamily):
    """The simulation study fits and samples millions of these, so both are written by hand."""

    name = "gumbel"
    parameters = (Parameter("theta", 1.0, 50.0, closed=True, typical=(1.0, 1.1, 4.0)),)
    rotations = ALL_ROTATIONS

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        s = PowerSum(-u.log, -v.log, theta[0])
        return log_common_factor(s) + log(s.total + s.bend)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        # With r = log(s / y), -log h = y (e^r - 1) + (theta - 1) r.
        power = theta[0]
        r = softplus(power * log(u.log / v.log)) / power
        return Unit.from_log(v.log * expm1(r) + (1 - power) * r)

    def _h_inverse(self, w: Unit, v: Unit, theta: Theta) -> Unit:
        # Halley's method for r, from an upper bound. It cubes the error with each step.
        y, target, power = -v.log.value, -w.log.value, theta[0].value
        tilt = power - 1
        r = np.minimum(np.log1p(target / y), target / (y + tilt))
        while True:
            rise = y * np.expm1(r)
            excess, bend = rise + tilt * r - target, rise + y
            slope = bend + tilt
            step = excess / (slope - 0.5 * excess * bend / slope)
            r = r - step
            if not np.max(np.abs(step), initial=0) > 1e-5:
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
        sum_distance, sum_both = distance.sum(axis=1), (x + y).sum(axis=1)

        def likelihood(rows: Ints, theta: Floats) -> tuple[Floats, Floats, Floats]:
            # log c = x + y - s + (t - 1) (d - 2 g) + log(1 + (t - 1) / s)
            d, inverse = distance[rows], 1 / theta
            odds = np.exp(theta * d)
            g = np.log1p(odds) * inverse
            rest = d / (1 + odds)
            pull = odds * rest
            g1 = (pull - g) * inverse
            g2 = (pull * rest - 2 * g1) * inverse
            s = largest[rows] * np.exp(g)
            share = s / (s + (theta - 1))
            ratio, weight = share * (g1 + 1 / s), share - s
            tilt, lean = theta[:, 0] - 1, sum_distance[rows] - 2 * g.sum(axis=1)
            sum_g1, sum_g2 = g1.sum(axis=1), g2.sum(axis=1)
            value = sum_both[rows] - (np.log(share) + s).sum(axis=1) + tilt * lean
            slope = ratio.sum(axis=1) - np.vecdot(s, g1) + lean - (2 * tilt + 1) * sum_g1
            bend = np.vecdot(weight, g1 * g1 + g2) - np.vecdot(ratio, ratio)
            bend -= 4 * sum_g1 + (2 * tilt + 1) * sum_g2
            n = d.shape[1]
            return value / n, slope[:, None] / n, bend[:, None, None] / n

        return likelihood


GUMBEL = Gumbel()
