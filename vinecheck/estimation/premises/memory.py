"""How much a series remembers: tests at many lags, and what the memory costs an estimate."""

from typing import NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import chdtrc

from vinecheck.arrays import Floats, chunks
from vinecheck.estimation.long_run import FEWEST_COSINES, TRANSFORM_CELLS, slow_part

WINDOWS = np.array([1, 4, 16, 64, 256, 1024])


class Memory(NamedTuple):
    """An entry for each series. The p-value allows for all of that series' tests."""

    p_value: Floats
    inflation: Floats
    """The factor on the variance of an estimate, if every series were like this one."""
    strongest: Floats
    """The largest autocorrelation in size, with its sign."""
    lag: Floats
    slow_share: Floats
    """Of the variance, in the four slowest cosines. A random walk has most of it there."""


def memory(series: Floats) -> Memory:
    """Of centred, bounded series. Ljung-Box tests see short and seasonal memory, cosines long."""
    parts = [
        _memory(series[rows]) for rows in chunks(len(series), TRANSFORM_CELLS // len(series.T))
    ]
    return Memory(*map(np.concatenate, zip(*parts, strict=True)))


def slow_variation(series: Floats) -> tuple[Floats, Floats]:
    """Whether each centred series varies too much in its slowest cosines, and by what factor."""
    n = series.shape[1]
    counts = 2 ** np.arange(max(int(np.log2(n / 4)), 0) + 1)
    power = slow_part(series, int(counts[-1])) ** 2 * counts[-1]
    power /= np.maximum(np.vecdot(series, series), 1e-300)[:, None]
    sums = np.cumsum(power, axis=1)[:, counts - 1]
    chances = chdtrc(counts, sums)
    widest = np.maximum(chances.argmin(axis=1), min(int(np.log2(FEWEST_COSINES)), len(counts) - 1))
    return chances.min(axis=1) * len(counts), (sums / counts)[np.arange(len(series)), widest]


def _memory(series: Floats) -> Memory:
    n = series.shape[1]
    windows = WINDOWS[max(n / 4, 1) >= WINDOWS]
    lags, size = np.arange(1, windows[-1] + 1), next_fast_len(2 * n)
    total = np.maximum(np.vecdot(series, series), 1e-300)[:, None]
    correlations = irfft(np.abs(rfft(series, size)) ** 2, size)[:, lags] / total
    sums = np.cumsum(correlations**2 * (n + 2) / (n - lags), axis=1)[:, windows - 1]
    # Over a long window the statistic spreads more than its chi-squared limit.
    spread = 1 + 3 * windows / n
    short = chdtrc(windows / spread, n * sums / spread).min(axis=1) * len(windows)
    # A score is a product of two series, so its autocorrelations are about their squares.
    inflation = 1 + 2 * np.maximum(sums - windows / n, 0).max(axis=1)
    lag = np.abs(correlations).argmax(axis=1)
    count = min(4, n - 1)
    slow_share = (slow_part(series, count) ** 2 / total).sum(axis=1) * count / n
    p_value = 2 * np.minimum(short, slow_variation(series)[0])
    strongest = correlations[np.arange(len(series)), lag]
    return Memory(p_value, inflation, strongest, lag + 1.0, slow_share)
