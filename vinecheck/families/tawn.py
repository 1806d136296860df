"""The Tawn copula, u^(1-psi1) v^(1-psi2) G(u^psi1, v^psi2), with G the Gumbel copula."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import ALL_ROTATIONS, Parameter
from vinecheck.families.formula import FormulaFamily, Start, Theta
from vinecheck.kernels.functions import Unit, exp, log, off_zero
from vinecheck.kernels.jet import Jet
from vinecheck.kernels.quadrature import unit_interval
from vinecheck.kernels.search import peaks
from vinecheck.kernels.sums import PowerSum

Value = TypeVar("Value")

# At psi = 1 the score in psi can exceed the largest double. It is capped so that its cube fits.
LOG_GREATEST_SCORE = float(np.log(1e80))
PSI_GRID = (0.02, 0.08, 0.25, 0.55, 0.9)
THETA_GRID = (1.03, 1.2, 1.6, 2.5, 5.0, 15.0)
# A ridge through a few observations gains a few units of log-likelihood by chance. A broad peak
# that is higher than this is safe from them.
RIDGE_REACH = 20.0
RIDGE_THETAS = (12.0, 60.0)
RIDGE_PSIS = np.array([0.01, 0.03, 0.08, 0.2, 0.5, 0.98])
# A mean log-likelihood that is zero but for where the climb stopped.
INDEPENDENT = 1e-12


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
        shortfall = -second.value * np.expm1(s.log_slope_y.value)
        return Unit(head.p * slope, head.rest + head.p.value * shortfall)

    def _sum(self, u: Unit, v: Unit, theta: Theta) -> tuple[Jet, Jet, PowerSum]:
        """The weights of u and of v, and the power sum of the weighted logarithms."""
        first, second = map(off_zero, theta[1::-1] if self.swapped else theta[:2])
        return first, second, PowerSum(-first * u.log, -second * v.log, theta[2])

    def _tau(self, theta: Floats) -> Floats:
        # The integral of t (1 - t) A'' / A for Pickands' function A, over (psi1 x / s)^theta.
        nodes, weights = unit_interval()
        first, second, power = (np.asarray(x, dtype=float)[..., None] for x in theta)
        both = first * second
        tail = both + (second - both) * nodes ** (1 / power)
        tail = tail + (first - both) * nodes[::-1] ** (1 / power)
        return np.asarray((1 - 1 / power) * both / np.maximum(tail, 1e-300) @ weights)

    def _fit(self, u: Unit, v: Unit) -> Floats:
        estimates, heights = self._maximise(u, v)
        # Three faces of the box are independence. Name it by a corner, where all count as fixed.
        estimates[heights < INDEPENDENT] = 1
        return estimates

    def _second_starts(self, u: Unit, v: Unit, found: Floats, height: float) -> list[Start]:
        """At large theta the density has a ridge of width 1 / theta along psi1 x = psi2 y.

        So there the likelihood has a peak for each observation.
        """
        if len(u) * height > RIDGE_REACH:
            return []
        x, y = (-p.log.value for p in ((v, u) if self.swapped else (u, v)))
        starts: list[Start] = []
        for power in RIDGE_THETAS:
            ratio = np.exp(np.unique(np.round(np.log(y / x) * power)) / power)[:, None]
            first, second = RIDGE_PSIS * np.minimum(ratio, 1), RIDGE_PSIS / np.maximum(ratio, 1)
            _, places = peaks(
                self._heights(u, v, [first, second, np.array(power)])[None], self.climbs
            )
            starts += [(*psi, power) for psi in zip(first[places], second[places], strict=True)]
        return starts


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

    def _second_starts(self, u: Unit, v: Unit, found: Floats, height: float) -> list[Start]:
        """The full family's ridges, of which the free weight alone now sets the place."""
        if len(u) * height > RIDGE_REACH:
            return []
        logs = [p.log.value for p in ((v, u) if self.swapped else (u, v))]
        ratios = np.minimum(logs[self.held] / logs[1 - self.held], 1)
        starts: list[Start] = []
        for power in RIDGE_THETAS:
            psi = np.exp(np.unique(np.round(np.log(ratios) * power)) / power)
            _, (places,) = peaks(self._heights(u, v, [psi, np.array(power)])[None], self.climbs)
            starts += [(weight, power) for weight in psi[places]]
        return starts


class Tawn1(TwoParameterTawn):
    name, held = "tawn1", 0
    parameters = Tawn.parameters[1:]


class Tawn2(TwoParameterTawn):
    name, held = "tawn2", 1
    parameters = Tawn.parameters[::2]


TAWN, TAWN1, TAWN2 = Tawn(), Tawn1(), Tawn2()


def _scaled_slopes(psi: Jet, log_slope: Jet) -> tuple[Floats, Jet, Jet]:
    """A constant k, psi a / e^k and (1 - psi + psi a) / e^k, for the slope a.

    k is zero unless psi = 1, where nothing else keeps the density from underflowing.
    """
    if not np.any(psi.value == 1):
        slope = psi * exp(log_slope)
        return np.zeros(()), slope, slope + (1 - psi)
    shift = log_slope.value * (psi.value == 1)
    slope = psi * exp(log_slope - shift)
    return shift, slope, slope + (1 - psi) * np.exp(np.minimum(-shift, LOG_GREATEST_SCORE))
