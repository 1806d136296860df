"""The variance of a mean over rows that depend on their neighbours.

A series' projections on its slowest cosines are nearly independent, and each has the long-run
variance. So their mean square estimates it, with as many degrees of freedom as there are cosines.
This is the equal-weighted cosine estimator of Lazarus, Lewis, Stock and Watson (2018).
"""

from collections.abc import Iterable

import numpy as np
from scipy.fft import dct
from scipy.special import fdtri

from vinecheck.arrays import Floats, chunks

FEWEST_COSINES = 8
# The chance of taking fewer cosines than needed, which only widens an interval.
FALSE_ALARM = 0.05
TRANSFORM_CELLS = 2_000_000


def usual_cosines(n: int) -> int:
    """Their rule."""
    return min(max(round(0.4 * n ** (2 / 3)), FEWEST_COSINES), n - 1)


def slow_part(series: Floats, count: int) -> Floats:
    """(k, count) projections of k series. Their sums of squares estimate those of iid terms."""
    n, result = series.shape[1], np.empty((len(series), count))
    for rows in chunks(len(series), TRANSFORM_CELLS // n):
        result[rows] = dct(series[rows], norm="ortho")[:, 1 : count + 1]
    return np.asarray(result * np.sqrt(n / count))


def inflation(series: Floats, count: int) -> Floats:
    """Each series' long-run variance, over its variance."""
    slow = slow_part(series, count)
    return np.asarray(
        np.vecdot(slow, slow) / np.maximum(series.var(axis=1), 1e-300) / len(series.T)
    )


def cosines_for(series: Iterable[Floats]) -> int:
    """The usual number, halved for as long as the slowest quarter still varies more than the rest.

    A long memory, like that of volatility, shows only in the slowest cosines.
    """
    slow = np.array([slow_part(each[None], usual_cosines(len(each)))[0] for each in series])
    count, power = slow.shape[1], slow**2 + 1e-300
    while count >= 2 * FEWEST_COSINES:
        slowest = count // 4
        ratios = power[:, :slowest].mean(axis=1) / power[:, slowest:count].mean(axis=1)
        alone, together = fdtri(
            slowest, count - slowest, 1 - FALSE_ALARM / np.array([len(power), 1])
        )
        if ratios.max() < alone and ratios.mean() < together:
            break
        count //= 2
    return int(count)


def levels_and_sizes(u: Floats) -> tuple[Floats, Floats]:
    """Of each row of pseudo-observations, centred. Its size is its distance from the middle."""
    levels = u - u.mean(axis=1, keepdims=True)
    sizes = levels**2
    return levels, sizes - sizes.mean(axis=1, keepdims=True)
