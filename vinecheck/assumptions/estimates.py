"""Figures with their error, and the estimators behind them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import bdtr

from vinecheck.arrays import Floats

# A sample is cut into this many batches, whose spread gives the standard error.
BATCHES = 10
# Student's t with 9 degrees of freedom passes 3 with probability 0.7 %.
ERRORS_FOR_A_SIGN = 3


@dataclass(frozen=True)
class Estimate:
    """A figure whose bias is bracketed: `low` errs downward on average and `high` upward.

    `error` is a standard error or, where nothing was sampled, the size of the rounding error.
    """

    low: float
    high: float
    error: float

    @classmethod
    def at(cls, value: float, error: float = 0.0) -> Self:
        return cls(float(value), float(value), float(error))

    @property
    def value(self) -> float:
        return self.low / 2 + self.high / 2

    @property
    def sign(self) -> int:
        """-1 or 1, and 0 where the bracket and the error leave the sign open."""
        reach = ERRORS_FOR_A_SIGN * self.error
        return int(self.low - reach > 0) - int(self.high + reach < 0)


@dataclass(frozen=True)
class Quantile:
    """A sample quantile with a 95 % interval. An end that the sample cannot give is None."""

    level: float
    value: float
    low: float | None
    high: float | None


def standard_error(values: Floats) -> float:
    """Of the mean of independent values."""
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def largest_mean(whole: Floats, by_first: Floats, by_second: Floats) -> tuple[int, Estimate]:
    """The column with the largest mean, and a bracket of that mean. Each row is a batch.

    The largest of many noisy means is too high. A column that is chosen on one half of the batches
    and measured on the other is too low. If the entries rest on further choices, such as signs,
    the three arrays hold them as chosen on the whole sample, its first half and its second half.
    """
    half = len(whole) // 2
    best = int(whole.mean(axis=0).argmax())
    held_out = np.concatenate(
        [
            by_second[:half, by_second[half:].mean(axis=0).argmax()],
            by_first[half:, by_first[:half].mean(axis=0).argmax()],
        ]
    )
    error = max(standard_error(whole[:, best]), standard_error(held_out))
    return best, Estimate(float(held_out.mean()), float(whole[:, best].mean()), error)


def quantile(values: Floats, level: float) -> Quantile:
    """The interval lies between two order statistics, so it assumes nothing about the tail."""
    ordered, n = np.sort(values), len(values)
    # The chance that ordered[i] is above the quantile: that at most i values are below it.
    above = bdtr(np.arange(n), n, level)
    low, high = ordered[above <= 0.025], ordered[above >= 0.975]
    return Quantile(
        level,
        float(np.quantile(ordered, level)),
        float(low[-1]) if len(low) else None,
        float(high[0]) if len(high) else None,
    )


def power_law(x: Floats, y: Floats) -> float | None:
    """The slope of ln y on ln x over the last two thirds of x's range, given three points there."""
    kept = (x >= x.max(initial=0) / 3) & (x > 0)
    if len(np.unique(x[kept])) < 3 or not (np.isfinite(y[kept]) & (y[kept] > 0)).all():
        return None
    return float(np.polyfit(np.log(x[kept]), np.log(y[kept]), 1)[0])
