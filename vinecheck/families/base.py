"""What every pair-copula family provides."""

import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from typing import Any, SupportsIndex

import numpy as np

from vinecheck.arrays import EDGE_GAP, Floats, Ints, chunks
from vinecheck.kernels.quadrature import FINE, over_unit_square, unit_interval

# A search cannot reach an open end of a range, so it stops this far inside.
OPEN_END_GAP = 1e-10
# The kernels are not called below this.
LEAST_ARGUMENT = 1e-30
# Of a quadrature with half the nodes. That with all of them then errs far less.
ROUGH_ERROR = 1e-9
MOST_HALVINGS = 32
ALL_ROTATIONS = (0, 90, 180, 270)

Gradients = tuple[Floats, Floats, Floats]
# The (k, m) estimates for m samples, and their mean log-likelihoods.
Fitted = tuple[Floats, Floats]


@dataclass(frozen=True)
class Parameter:
    """A parameter's name and range; `closed` says whether the ends belong to the range."""

    name: str
    lower: float
    upper: float
    closed: bool
    kinks: tuple[float, ...] = ()
    """Where the likelihood is not differentiable. The kernels take derivatives from above there."""
    typical: tuple[float, float, float] | None = None
    """The least, the plainest and the greatest value worth drawing, if not the whole range."""

    @property
    def limits(self) -> tuple[float, float]:
        """The least and greatest value that an estimate can take."""
        gap = 0.0 if self.closed else OPEN_END_GAP
        return self.lower + gap, self.upper - gap

    @property
    def smooth_pieces(self) -> list[tuple[float, float]]:
        """The closed intervals into which the kinks cut `limits`."""
        least, greatest = self.limits
        ends = [float(np.nextafter(kink, -np.inf)) for kink in self.kinks]
        return list(zip([least, *self.kinks], [*ends, greatest], strict=True))

    def admits(self, value: float) -> bool:
        if self.closed:
            return self.lower <= value <= self.upper
        return self.lower < value < self.upper

    def __str__(self) -> str:
        left, right = "[]" if self.closed else "()"
        return f"{self.name} in {left}{self.lower:g}, {self.upper:g}{right}"


class Family(ABC):
    """The kernels of a family with k parameters.

    Every method broadcasts `u`, `v` and each `theta[i]` against one another, so one call serves
    all the edges of a tree. Derivatives come first in the result's shape, and are taken with
    respect to (u, v, theta[0], ..., theta[k-1]), in that order.
    """

    name: str
    parameters: tuple[Parameter, ...]
    rotations: tuple[int, ...] = (0,)
    """The rotations that are in common use. Any family can take the others too."""

    @property
    def transposed(self) -> "Family":
        """The family of (V, U). A family that is not exchangeable overrides this."""
        return self

    @abstractmethod
    def log_density(self, u: Floats, v: Floats, theta: Floats) -> Floats: ...

    @abstractmethod
    def h(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """P(U <= u | V = v). The other direction is `transposed.h(v, u, theta)`."""

    def both_h(self, u: Floats, v: Floats, theta: Floats) -> tuple[Floats, Floats]:
        """P(U <= u | V = v) and P(V <= v | U = u). Override this where the two share work."""
        return self.h(u, v, theta), self.transposed.h(v, u, theta)

    @abstractmethod
    def h_inverse(self, w: Floats, v: Floats, theta: Floats) -> Floats:
        """The u for which `h(u, v, theta)` is w."""

    @abstractmethod
    def h_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """Shape (2 + k, ...)."""

    @abstractmethod
    def h_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """Shape (2 + k, 2 + k, ...)."""

    @abstractmethod
    def score(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """The derivatives of the log density in theta: shape (k, ...)."""

    @abstractmethod
    def score_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """Shape (k, 2 + k, ...)."""

    def gradients(self, u: Floats, v: Floats, theta: Floats) -> Gradients:
        """All that J needs: `h_gradient` in both directions, and `score_gradient`."""
        direct, reverse = self.h_gradient(u, v, theta), self.transposed.h_gradient(v, u, theta)
        return direct, reverse, self.score_gradient(u, v, theta)

    @abstractmethod
    def score_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """Shape (k, 2 + k, 2 + k, ...)."""

    @abstractmethod
    def fit(self, u: Floats, v: Floats) -> Floats:
        """The maximum-likelihood estimates, shape (k, m), for m samples given as (m, n) arrays."""

    def fit_with_height(self, u: Floats, v: Floats, *, thorough: bool = True) -> Fitted:
        """Unless `thorough`, it may miss a narrow peak that rests on a few observations."""
        estimates = self.fit(u, v)
        return estimates, self.log_density(u, v, estimates[..., None]).mean(axis=1)

    def machine_code(self, kernel: str) -> tuple[int, int] | None:
        """The address and flags of code that does a method's whole work, and avoids 0 and 1."""
        return None

    def kendall_tau(self, theta: Floats) -> Floats:
        """Kendall's tau, broadcast over each `theta[i]`. A closed form overrides the integral."""

        def integrand(u: Floats, v: Floats, theta: Floats) -> Floats:
            return 4 * (u * v - self.h(u, v, theta) * self.transposed.h(v, u, theta))

        return over_unit_square(integrand, theta)

    def cdf(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        """The integral of h over the smaller argument, which keeps the digits of a small value."""
        u, v, *values = np.broadcast_arrays(u, v, *theta)
        theta, result = np.reshape(values, (len(values), *u.shape)), np.empty(u.shape)
        for family, here in ((self, v <= u), (self.transposed, ~(v <= u))):
            larger, smaller = np.maximum(u, v)[here], np.minimum(u, v)[here]
            result[here] = _integral_of_h(family, larger, smaller, theta[:, here])
        return np.clip(result, np.maximum(u + v - 1, 0), np.minimum(u, v))

    def spearman_rho(self, theta: Floats) -> float:
        """12 E[UV] - 3, over V and the level of U given V, where the integrand has no ridge."""
        nodes, weights = unit_interval(FINE)
        level, v = nodes[:, None], nodes[None, :]
        excess = self.h_inverse(level, v, theta) - level
        return float(12 * weights @ (excess * (v - 0.5)) @ weights)

    def corners(self, theta: Floats) -> Floats:
        """Entry (i, j) is the coefficient of tail dependence at the corner u = i, v = j."""
        return np.zeros((2, 2))

    def __repr__(self) -> str:
        return f"<{self.name} family>"

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A built-in family is recognised by identity, so it is pickled as its module's constant.

        That constant is its name in capitals, as in `SIGNED_GUMBEL`.
        """
        home = type(self).__module__
        if home.startswith(f"{__package__}."):
            constant = self.name.upper().replace("-", "_")
            if getattr(sys.modules[home], constant, None) is self:
                return constant
        return super().__reduce_ex__(protocol)


def _integral_of_h(family: Family, u: Floats, end: Floats, theta: Floats) -> Floats:
    """Of h(u | t) over t from 0 to `end`.

    h is steepest near the median of V given U = u, so the first cut is there. A piece is halved
    for as long as every other node alone gives another result, as it does across a ridge.
    """
    nodes, weights = unit_interval()
    rough = np.where(np.arange(len(nodes)) % 2, 0, weights) / weights[::2].sum()
    u, total = u.clip(LEAST_ARGUMENT, 1 - EDGE_GAP), np.zeros(len(u))
    cut = np.minimum(family.transposed.h_inverse(np.array(0.5), u, theta), end)
    owner, low, high = np.tile(np.arange(len(u)), 2), np.r_[0 * cut, cut], np.r_[cut, end]
    for halvings in range(MOST_HALVINGS + 1):
        sums = np.empty((2, len(owner)))
        for part in chunks(len(owner), 2000):
            t = low[part, None] + (high - low)[part, None] * nodes
            t, at = t.clip(LEAST_ARGUMENT, 1 - EDGE_GAP), owner[part, None]
            sums[:, part] = [weights, rough] @ family.h(u[at], t, theta[:, at]).T
        sums *= high - low
        scale = (total + np.bincount(owner, sums[0], len(u)))[owner]
        is_open = (np.abs(sums[0] - sums[1]) > ROUGH_ERROR * scale) & (halvings < MOST_HALVINGS)
        total += np.bincount(owner[~is_open], sums[0, ~is_open], len(u))
        if not is_open.any():
            break
        low, middle, high = low[is_open], (low + high)[is_open] / 2, high[is_open]
        owner, low, high = np.tile(owner[is_open], 2), np.r_[low, middle], np.r_[middle, high]
    return total


def diagonal_tails(lower: float, upper: float) -> Floats:
    """`Family.corners` for a family with positive dependence."""
    return np.diag([lower, upper]).astype(float)


def stack(*parts: Floats | float) -> Floats:
    """Broadcast the parts and stack them along a new first axis."""
    stacked = np.empty((len(parts), *np.broadcast(*parts).shape))
    for index, part in enumerate(parts):
        stacked[index] = part
    return stacked


def symmetric(size: int, *upper: Floats | float) -> Floats:
    """The symmetric matrix whose upper triangle, row by row, is `upper`."""
    return stack(*upper)[_places_in_triangle(size)]


@cache
def _places_in_triangle(size: int) -> Ints:
    place = np.zeros((size, size), dtype=np.int64)
    place[np.triu_indices(size)] = np.arange(size * (size + 1) // 2)
    return np.maximum(place, place.T)
