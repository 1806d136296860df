"""The Tawn copula, u^(1-psi1) v^(1-psi2) G(u^psi1, v^psi2), with G the Gumbel copula."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple, TypeVar

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import ALL_ROTATIONS, Fitted, Parameter, diagonal_tails
from vinecheck.families.formula import FormulaFamily, Start, Theta
from vinecheck.kernels.functions import Unit, exp, log, off_zero
from vinecheck.kernels.graph import Node, minimum, select
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.quadrature import unit_interval
from vinecheck.kernels.sums import PowerSum

Value = TypeVar("Value")

# At psi = 1 the score in psi can exceed the largest double. It is capped so that its cube fits.
GREATEST_SCORE = 1e80
PSI_GRID = (0.02, 0.08, 0.25, 0.55, 0.9)
THETA_GRID = (1.03, 1.2, 1.6, 2.5, 5.0, 15.0)
# A ridge through a few observations gains a few units of log-likelihood by chance. A broad peak
# that is higher than this is safe from them.
RIDGE_REACH = 20.0
RIDGE_THETAS = (12.0, 60.0)
RIDGE_PSIS = np.array([0.01, 0.03, 0.08, 0.2, 0.5, 0.98])
# In units of 1 / theta. Beyond it, a ridge has fallen by e^-8.
RIDGE_WIDTH = 8.0
# Neighbouring ridges share their observations and one call: so many, or more in a small sample.
RIDGE_BLOCK, BLOCK_CELLS = 4, 10_000
# A mean log-likelihood that is zero but for where the climb stopped.
INDEPENDENT = 1e-12


class _Ordered(NamedTuple):
    """A sample in the order of its leads, log(y / x)."""

    u: Floats
    v: Floats
    x: Floats
    y: Floats
    leads: Floats


class Tawn(FormulaFamily):
    name = "tawn"
    parameters: tuple[Parameter, ...] = (
        Parameter("psi1", 0.0, 1.0, closed=True, typical=(0.1, 0.5, 1.0)),
        Parameter("psi2", 0.0, 1.0, closed=True, typical=(0.1, 0.5, 1.0)),
        Parameter("theta", 1.0, 60.0, closed=True, typical=(1.0, 1.5, 4.0)),
    )
    rotations = ALL_ROTATIONS
    exchangeable = False
    grid: ClassVar[tuple[tuple[float, ...], ...]] = (PSI_GRID, PSI_GRID, THETA_GRID)
    climbs = 4
    logarithmic: ClassVar[tuple[int, ...]] = (0, 1, 2)

    def _log_density(self, u: Unit, v: Unit, theta: Theta) -> Jet:
        first, second, s = self._sum(u, v, theta)
        shift_x, slope_x, mixed_x = _scaled_slopes(first, s.log_slope_x)
        shift_y, slope_y, mixed_y = _scaled_slopes(second, s.log_slope_y)
        joint = mixed_x * mixed_y + slope_x * slope_y * s.bend / s.total
        return s.x + s.y - s.total + (shift_x + shift_y) + log(joint)

    def _h(self, u: Unit, v: Unit, theta: Theta) -> Unit:
        first, second, s = self._sum(u, v, theta)
        head = Unit.from_log((1 - first) * u.log - s.rise)
        slope = 1 - second + second * exp(s.log_slope_y)
        shortfall = -second.value * s.log_slope_y.value.apply("expm1")
        return Unit(head.p * slope, head.rest + head.p.value * shortfall)

    def _sum(self, u: Unit, v: Unit, theta: Theta) -> tuple[Jet, Jet, PowerSum]:
        """The weights of u and of v, and the power sum of the weighted logarithms."""
        first, second = map(off_zero, theta[1::-1] if self.swapped else theta[:2])
        lead = log(first / second) + log(u.log / v.log)
        return first, second, PowerSum(-first * u.log, -second * v.log, theta[2], lead)

    def _tau(self, theta: Floats) -> Floats:
        # The integral of t (1 - t) A'' / A for Pickands' function A, over (psi1 x / s)^theta.
        nodes, weights = unit_interval()
        first, second, power = (np.asarray(x, dtype=float)[..., None] for x in theta)
        both = first * second
        tail = both + (second - both) * nodes ** (1 / power)
        tail = tail + (first - both) * nodes[::-1] ** (1 / power)
        return np.asarray((1 - 1 / power) * both / np.maximum(tail, 1e-300) @ weights)

    def _corners(self, theta: Floats) -> Floats:
        larger = max(*theta[:2], 1e-300)
        return diagonal_tails(
            0, sum(theta[:2]) - larger * np.linalg.norm(theta[:2] / larger, theta[2])
        )

    def fit_samples(self, u: Floats, v: Floats, samples: Ints, *, thorough: bool = True) -> Fitted:
        estimates, heights = super().fit_samples(u, v, samples, thorough=thorough)
        # Three faces of the box are independence. Name it by a corner, where all count as fixed.
        estimates[:, heights < INDEPENDENT] = 1
        return estimates, heights

    def _second_starts(self, u: Floats, v: Floats, found: Floats, height: float) -> list[Start]:
        """At large theta the density has a ridge of width 1 / theta along psi1 x = psi2 y.

        So there the likelihood has a peak for each observation.
        """
        if len(u) * height > RIDGE_REACH:
            return []
        sample, starts = self._ordered(u, v), list[Start]()
        for power in RIDGE_THETAS:
            ratios = np.exp(np.unique(np.round(sample.leads * power)) / power)
            ridges = self._ridges(ratios, power)
            heights = self._ridge_heights(sample, ridges, power)
            starts += map(tuple, ridges[_highest_peaks(heights, self.climbs)])
        return starts

    def _ordered(self, u: Floats, v: Floats) -> _Ordered:
        x = -np.log1p(-u) if self.flip_u else -np.log(u)
        y = -np.log1p(-v) if self.flip_v else -np.log(v)
        order = np.argsort(leads := np.log(y / x))
        return _Ordered(*(z[order] for z in (u, v, x, y, leads)))

    def _ridge_heights(self, sample: _Ordered, ridges: Floats, power: float) -> Floats:
        """Away from its ridge the density is (1 - psi1) e^(psi1 x), or its like in y.

        So only the observations near a ridge need the kernel, and the rest take running sums.
        """
        blocks = 1 + min(len(ridges) // RIDGE_BLOCK, ridges.size * len(sample.x) // BLOCK_CELLS)
        points = ridges.take(np.arange(-(-len(ridges) // blocks) * blocks), axis=0, mode="clip")
        points = points.reshape(blocks, -1, points.shape[-1])
        first, second = self._weights(points)
        places, width = np.log(first / second), RIDGE_WIDTH / power
        windows = np.searchsorted(sample.leads, [places.min(1) - width, places.max(1) + width]).T
        heights = self._fitter[0].heights(sample.u, sample.v, self._flags, points, windows)
        sides = (
            (first, sample.x[::-1], len(sample.x) - windows[:, 1:]),
            (second, sample.y, windows[:, :1]),
        )
        for psi, logs, count in sides:
            floor = np.log(np.maximum(1 - psi, np.exp(-RIDGE_WIDTH)))
            heights += count * floor + psi * np.append(0, logs.cumsum())[count]
        return heights.reshape(-1, ridges.shape[1])[: len(ridges)]

    def _weights(self, points: Floats) -> tuple[Floats, Floats]:
        return points[..., 0], points[..., 1]

    def _ridges(self, ratios: Floats, power: float) -> Floats:
        """The parameters for each ratio psi1 / psi2 and each weight: shape (r, w, k)."""
        psi = (
            RIDGE_PSIS * np.minimum(ratios, 1)[:, None],
            RIDGE_PSIS / np.maximum(ratios, 1)[:, None],
        )
        return np.stack(np.broadcast_arrays(*psi, power), axis=-1)


class TwoParameterTawn(Tawn):
    """One weight is held at 1, as in R's VineCopula. The parameters are the other, and theta."""

    held: ClassVar[int]
    grid = Tawn.grid[1:]
    logarithmic = (0, 1)

    def completed(self, theta: Sequence[Value], one: Value) -> list[Value]:
        """The three parameters of the same copula in the full family."""
        return [*theta[: self.held], one, *theta[self.held :]]

    def _sum(self, u: Unit, v: Unit, theta: Theta) -> tuple[Jet, Jet, PowerSum]:
        return super()._sum(u, v, self.completed(theta, Jet(1.0)))

    def _tau(self, theta: Floats) -> Floats:
        return super()._tau(np.array(np.broadcast_arrays(*self.completed(list(theta), 1.0))))

    def _corners(self, theta: Floats) -> Floats:
        return super()._corners(np.array(self.completed(list(theta), 1.0)))

    def _weights(self, points: Floats) -> tuple[Floats, Floats]:
        first, second = self.completed([points[..., 0]], np.ones(points.shape[:-1]))
        return first, second

    def _ridges(self, ratios: Floats, power: float) -> Floats:
        """The free weight alone now sets a ridge's place."""
        psi = np.unique(np.minimum(ratios if self.held else 1 / ratios, 1))
        return np.stack(np.broadcast_arrays(psi[:, None], power), axis=-1)


class Tawn1(TwoParameterTawn):
    name, held = "tawn1", 0
    parameters = Tawn.parameters[1:]


class Tawn2(TwoParameterTawn):
    name, held = "tawn2", 1
    parameters = Tawn.parameters[::2]


TAWN, TAWN1, TAWN2 = Tawn(), Tawn1(), Tawn2()


def _scaled_slopes(psi: Jet, log_slope: Jet) -> tuple[Node, Jet, Jet]:
    """A constant k, psi a / e^k and (1 - psi + psi a) / e^k, for the slope a.

    k is zero unless psi = 1, where nothing else keeps the density from underflowing.
    """
    is_one = ~(psi.value < 1)
    shift = select(is_one, log_slope.value, 0)
    plain = exp(log_slope).value
    scaled, gain = select(is_one, 1, plain), select(is_one, minimum(1 / plain, GREATEST_SCORE), 1)
    slope = psi * log_slope.chain(scaled, scaled, scaled, scaled)
    return shift, slope, slope + (1 - psi) * gain


def _highest_peaks(heights: Floats, most: int) -> tuple[Ints, ...]:
    is_peak = np.ones(heights.shape, dtype=bool)
    for axis in range(heights.ndim):
        is_peak &= np.diff(heights, axis=axis, prepend=-np.inf) >= 0
        is_peak &= np.diff(heights, axis=axis, append=-np.inf) <= 0
    places = np.flatnonzero(is_peak)
    return np.unravel_index(places[np.argsort(-heights.flat[places])[:most]], heights.shape)
