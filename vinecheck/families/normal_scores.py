"""The Gaussian copula in normal scores x = Phi^-1(u), as the paper's claims have it."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.base import Family, Parameter, stack, symmetric
from vinecheck.kernels.roots import rising_root

CORRELATION = Parameter("rho", -1.0, 1.0, closed=False)


class NormalScores(Family):
    """The Gaussian kernels with arguments and h in normal scores, where h is linear.

    A vine with no other family runs on these throughout, and so loses nothing in the tails.
    """

    name = "gaussian"
    parameters = (CORRELATION,)

    def log_density(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        return -np.log(gap) / 2 - rho * (rho * (u * u + v * v) - 2 * u * v) / (2 * gap)

    def h(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        return (u - rho * v) / np.sqrt(gap)

    def h_inverse(self, w: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        return w * np.sqrt(gap) + rho * v

    def h_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        scale = 1 / np.sqrt(gap)
        return stack(scale, -rho * scale, (rho * u - v) * scale**3)

    def h_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        scale = 1 / np.sqrt(gap)
        in_rho = ((1 + 2 * rho**2) * u - 3 * rho * v) * scale**5
        return symmetric(3, 0.0, 0.0, rho * scale**3, 0.0, -(scale**3), in_rho)

    def score(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        return (rho / gap + (u - rho * v) * (v - rho * u) / gap**2)[None]

    def score_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        cross, own = (1 + rho**2) / gap**2, 2 * rho / gap**2
        quadratic = 2 * rho * (3 + rho**2) * u * v - (1 + 3 * rho**2) * (u * u + v * v)
        return stack(cross * v - own * u, cross * u - own * v, cross + quadratic / gap**3)[None]

    def score_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        rho, gap = _rho_and_gap(theta)
        cross, own = (1 + rho**2) / gap**2, 2 * rho / gap**2
        cross_slope, own_slope = 2 * rho * (3 + rho**2) / gap**3, 2 * (1 + 3 * rho**2) / gap**3
        quadratic = (1 + 6 * rho**2 + rho**4) * u * v - 2 * rho * (1 + rho**2) * (u * u + v * v)
        in_u, in_v = cross_slope * v - own_slope * u, cross_slope * u - own_slope * v
        return symmetric(3, -own, cross, in_u, -own, in_v, cross_slope + 6 * quadratic / gap**4)[
            None
        ]

    def kendall_tau(self, theta: Floats) -> Floats:
        return np.asarray(2 / np.pi * np.arcsin(theta[0]))

    def fit(self, u: Floats, v: Floats) -> Floats:
        n = u.shape[1]
        product = np.vecdot(u, v) / n
        squares = (np.vecdot(u, u) + np.vecdot(v, v)) / n
        # The best rho has the sign of the mean product, and on that side the score has one root.
        size, excess = np.abs(product), squares - 1

        def cubic(rho: Floats) -> tuple[Floats, Floats]:
            return ((rho - size) * rho + excess) * rho - size, (3 * rho - 2 * size) * rho + excess

        # With a zero product and a small spread, rho = 0 is a root but a minimum: start beyond it.
        start = np.maximum(size, np.sqrt(np.maximum(-excess, 0)))
        root = rising_root(cubic, start, 0.0, CORRELATION.limits[1])
        return np.expand_dims(np.copysign(root, product), 0)


NORMAL_SCORES = NormalScores()


def _rho_and_gap(theta: Floats) -> tuple[Floats, Floats]:
    """rho, and 1 - rho^2 without cancellation."""
    return theta[0], (1 - theta[0]) * (1 + theta[0])
