"""Moments and tail probabilities of quantities whose expectation may be infinite."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from vinecheck.arrays import Floats
from vinecheck.assumptions.estimates import Estimate, Quantile, quantile, standard_error

# The share of a sample from which its tail's shape is estimated.
TAIL_SHARE = 0.05


@dataclass(frozen=True)
class Moment:
    """The largest E|V_j|^q over the rows j of a sample, attained in `row`.

    It is finite if the tail's `shape` is below 1/q. Where the sample leaves that open, `mean` is
    None. `upper` is the 90 % quantile of |V_row|^q, which exists in any case.
    """

    mean: Estimate | None
    row: int
    shape: Estimate
    upper: Quantile


@dataclass(frozen=True)
class Exceedance:
    """P(V > threshold), with Clopper and Pearson's 95 % interval."""

    threshold: float
    probability: float
    low: float
    high: float


def tail_shapes(values: Floats) -> tuple[Floats, Floats]:
    """Each row's extreme value index, by Dekkers, Einmahl and de Haan, and its standard error.

    The index is 0 for an exponential tail and 1/a for a tail like t^-a. The error is the
    asymptotic one for an index of 0 or more.
    """
    k = max(int(TAIL_SHARE * values.shape[1]), 10)
    top = np.partition(np.abs(values), -k - 1, axis=1)[:, -k - 1 :]
    with np.errstate(all="ignore"):
        logs = np.log(top[:, 1:] / top[:, :1])
        first, second = logs.mean(axis=1), (logs**2).mean(axis=1)
        shapes = first + 1 - 0.5 / (1 - first**2 / second)
    shapes[np.ptp(top, axis=1) == 0] = -1.0
    shapes[~np.isfinite(values).all(axis=1) | np.isnan(shapes)] = np.inf
    return shapes, np.sqrt((1 + np.maximum(shapes, 0) ** 2) / k)


def moment(values: Floats, power: int, *, finite: bool | None = None) -> Moment:
    """`finite` says what is known of the expectation. If nothing is, the tails decide."""
    values = np.atleast_2d(values)
    powers = np.nan_to_num(np.abs(values) ** power, nan=np.inf, posinf=np.inf)
    shapes, errors = tail_shapes(values)
    row = int(powers.mean(axis=1).argmax())
    if finite is None:
        if power * shapes.max() >= 1:
            row = int(shapes.argmax())
        finite = bool(power * (shapes[row] + 2 * errors[row]) < 1)
    mean = None
    if finite and np.isfinite(powers[row]).all():
        # The row that is largest in one half of the sample errs downward in the other.
        first, second = np.array_split(powers, 2, axis=1)
        held_out = np.concatenate(
            [first[second.mean(axis=1).argmax()], second[first.mean(axis=1).argmax()]]
        )
        error = max(standard_error(powers[row]), standard_error(held_out))
        mean = Estimate(float(held_out.mean()), float(powers[row].mean()), error)
    return Moment(mean, row, Estimate.at(shapes[row], errors[row]), quantile(powers[row], 0.9))


def exceedance(values: Floats, n: int | None) -> Exceedance | None:
    """The event of (A2) and (A7), for (p, observation) values. With p = 1 it is empty."""
    p, size = values.shape
    if n is None or p == 1 or not np.isfinite(values).all():
        return None
    threshold = float(np.sqrt((values**2).mean(axis=1).max() * n / (4 * np.log(p))))
    count = int((np.abs(values).max(axis=0) > threshold).sum())
    low = float(betaincinv(count, size - count + 1, 0.025)) if count else 0.0
    high = float(betaincinv(count + 1, size - count, 0.975)) if count < size else 1.0
    return Exceedance(threshold, count / size, low, high)
