"""Functions of a uniform variable that are orthonormal, bounded, and attentive to the tails."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import ndtri

from vinecheck.arrays import Floats

DEGREE = 4
# They are polynomials in a normal score that stops at this tail. Further out, single rows would
# decide a test, and its statistic would be far from its limit.
TAIL = 0.02


def polynomials(u: Floats) -> tuple[Floats, Floats]:
    """Those of degree 0 to `DEGREE` along a new first axis, and their slopes in u."""
    z = _score(u)
    powers = np.vander(z, DEGREE + 1, increasing=True).T
    slopes = (_coefficients()[:, 1:] * np.arange(1, DEGREE + 1)) @ powers[:-1]
    return _coefficients() @ powers, slopes * (
        (1 - 2 * TAIL) * np.sqrt(2 * np.pi) * np.exp(z * z / 2)
    )


def _score(u: Floats) -> Floats:
    return np.asarray(ndtri(TAIL + (1 - 2 * TAIL) * u))


@cache
def _coefficients() -> Floats:
    nodes, weights = leggauss(40)
    z = nodes * _score(np.array(1.0))
    weights = weights * np.exp(-z * z / 2)
    powers = np.vander(z, DEGREE + 1, increasing=True).T
    return np.asarray(
        np.linalg.inv(np.linalg.cholesky(powers * weights / weights.sum() @ powers.T))
    )
