"""The Gumbel copula, exp(-(x^theta + y^theta)^(1/theta)) with x = -log u and y = -log v."""

from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import ALL_ROTATIONS, Gradients, Parameter, diagonal_tails, stack
from vinecheck.families.formula import FormulaFamily, Theta, log_common_factor
from vinecheck.kernels.functions import Unit, expm1, log, softplus, softplus_both_ways
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.search import Objective
from vinecheck.kernels.sums import PowerSum


class Gumbel(FormulaFamily):
    """The simulation study fits and samples millions of these, so much is written by hand."""

    name = "gumbel"
    parameters = (Parameter("theta", 1.0, 50.0, closed=True, typical=(1.0, 1.1, 4.0)),)
    rotations = ALL_ROTATIONS
    blocks_per_fit = 7

    def gradients(self, u: Floats, v: Floats, theta: Floats) -> Gradients:
        signs = 1 - 2 * self.flip_u, 1 - 2 * self.flip_v
        return _gradients(*self._units(Jet(u), Jet(v)), theta[0], *signs)

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        x, y, power = -u.log, -v.log, theta[0]
        if not (x.terms or y.terms or power.terms):
            return Jet(Samples.of(x.value, y.value).log_density(power.value))
        s = PowerSum(x, y, power)
        return log_common_factor(s) + log(s.total + s.bend)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        return _given(v, softplus(theta[0] * log(u.log / v.log)), theta[0])

    def _both_h(self, u: Unit, v: Unit, theta: Theta) -> tuple[Unit, Unit]:
        over_y, over_x = softplus_both_ways(theta[0] * log(u.log / v.log))
        return _given(v, over_y, theta[0]), _given(u, over_x, theta[0])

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
        samples = Samples.of(-u.log.value, -v.log.value)

        def likelihood(rows: Ints, theta: Floats) -> tuple[Floats, Floats, Floats]:
            value, slope, bend = samples.take(rows).mean_derivatives(theta)
            return value, slope[:, None], bend[:, None, None]

        return likelihood

    def _corners(self, theta: Floats) -> Floats:
        return diagonal_tails(0, 2 - 2 ** (1 / theta[0]))


GUMBEL = Gumbel()


def _given(v: Unit, growth: Jet, power: Jet) -> Unit:
    """With r = log(s / y) = growth / theta, -log h = y (e^r - 1) + (theta - 1) r."""
    r = growth / power
    return Unit.from_log(v.log * expm1(r) + (1 - power) * r)


def _gradients(u: Unit, v: Unit, theta: Floats, sign_u: float, sign_v: float) -> Gradients:
    """The kernels that J needs, differentiated by hand, since they share nearly all their work.

    With s the power sum, let r_x = log(s / x) and r_y = log(s / y). Then log s has the slope
    p = (x / s)^theta in log x, q = (y / s)^theta in log y, and g1 in theta.

    A sign is -1 if that argument is the complement of the one to differentiate in.
    """
    x, y, tilt = -u.log.value, -v.log.value, theta - 1
    z = np.log(x / y)
    r_y, r_x = (growth.value / theta for growth in softplus_both_ways(Jet(theta * z)))
    p, q, rise = np.exp(-theta * r_x), np.exp(-theta * r_y), y * np.expm1(r_y)
    s, g1 = y + rise, (p * r_x + q * r_y) / -theta
    whole = s + tilt
    # The slopes of log x and log y in the arguments.
    per_u, per_v = -sign_u / (x * u.p.value), -sign_v / (y * v.p.value)

    # log h = y - s - tilt r_y, and the other h-function has x and y exchanged.
    h = sign_u * np.exp(-tilt * r_y - rise)
    in_log_y = tilt * p - y * np.expm1(-tilt * r_y)
    direct = stack(-whole * p * per_u, in_log_y * per_v, -whole * g1 - r_y)
    direct *= h
    h = sign_v * np.exp(-tilt * r_x - x * np.expm1(r_x))
    in_log_x = tilt * q - x * np.expm1(-tilt * r_x)
    reverse = stack(-whole * q * per_v, in_log_x * per_u, -whole * g1 - r_x)
    reverse *= h

    # The score is 1 / whole - r_x - r_y - g1 drag, and pull is minus its slope in s.
    over, p1 = 1 / whole, p * q * z
    drag, pull = whole + tilt * (1 + over), g1 + (1 - tilt * g1) * over * over
    g2, lean = (p1 * z - 2 * g1) / theta, q - p - p1 * drag
    in_theta = -(3 + over) * g1 - g2 * drag - (s * g1 + 1) * pull
    score = stack((lean - s * p * pull) * per_u, -(lean + s * q * pull) * per_v, in_theta)
    return direct, reverse, score[None]


class Samples(NamedTuple):
    """What the density needs of the data, whatever theta is. The last axis is the observation.

    With d = log(min(x, y) / max(x, y)) <= 0, the power sum is s = max(x, y) e^g, where
    g = log(1 + e^(theta d)) / theta. Then

        log c = x + y - s + (theta - 1) (d - 2 g) + log(1 + (theta - 1) / s).
    """

    both: Floats  # x + y
    largest: Floats
    distance: Floats

    @classmethod
    def of(cls, x: Floats, y: Floats) -> "Samples":
        largest = np.maximum(x, y)
        return cls(x + y, largest, np.log(np.minimum(x, y) / largest))

    def take(self, rows: Ints | int) -> "Samples":
        return Samples(*(values[rows] for values in self))

    def log_density(self, theta: Floats) -> Floats:
        g = np.log1p(np.exp(theta * self.distance)) / theta
        s, tilt = self.largest * np.exp(g), theta - 1
        return self.both - s + tilt * (self.distance - 2 * g) + np.log1p(tilt / s)

    def derivatives(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        """The log density at each observation, and its two derivatives."""
        g, g1, g2, s, share, ratio = self._pieces(theta)
        tilt, lean = theta - 1, self.distance - 2 * g
        drag = s + (2 * tilt + 1)
        value = self.both - s + tilt * lean - np.log(share)
        bend = ((share - s) * g1 - 4) * g1 + (share - drag) * g2 - ratio * ratio
        return value, ratio + lean - drag * g1, bend

    def mean_derivatives(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        """The means of `derivatives`, at two thirds of the cost, since BLAS takes the sums."""
        g, g1, g2, s, share, ratio = self._pieces(theta)
        mean = np.full(g.shape[1], 1 / g.shape[1])
        tilt, lean, weight = theta[:, 0] - 1, self.distance @ mean - 2 * (g @ mean), share - s
        mean_g1, mean_g2 = g1 @ mean, g2 @ mean
        value = (self.both - s - np.log(share)) @ mean + tilt * lean
        slope = ratio @ mean - np.vecdot(s, g1) * mean[0] + lean - (2 * tilt + 1) * mean_g1
        bend = (np.vecdot(weight, g1 * g1 + g2) - np.vecdot(ratio, ratio)) * mean[0]
        return value, slope, bend - 4 * mean_g1 - (2 * tilt + 1) * mean_g2

    def _pieces(self, theta: Floats) -> tuple[Floats, ...]:
        """g with its two derivatives, s, and s and 1 + ds/dtheta over s + theta - 1."""
        inverse, odds = 1 / theta, np.exp(theta * self.distance)
        g = np.log1p(odds) * inverse
        rest = self.distance / (1 + odds)
        pull = odds * rest
        g1 = (pull - g) * inverse
        g2 = (pull * rest - 2 * g1) * inverse
        s = self.largest * np.exp(g)
        over = 1 / (s + (theta - 1))
        share = s * over
        return g, g1, g2, s, share, share * g1 + over
