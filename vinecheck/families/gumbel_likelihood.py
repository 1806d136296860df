"""The Gumbel log density and its two derivatives in theta, by hand, for fitting.

With x = -log u, y = -log v and d = log(min / max) <= 0, the power sum is s = max e^g, where
g = log(1 + e^(theta d)) / theta. Then

    log c = x + y - s + (theta - 1) (d - 2 g) + log(1 + (theta - 1) / s).
"""

from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Floats, Ints


class Samples(NamedTuple):
    """What the density needs of the data, whatever theta is. The last axis is the observation."""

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
