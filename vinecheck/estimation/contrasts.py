"""Intervals, linear contrasts and Wald tests, all from the normal limit of the estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc, ndtri, stdtrit

from vinecheck.arrays import Floats
from vinecheck.errors import InputError
from vinecheck.estimation.covariance import LEAST_EIGENVALUE
from vinecheck.estimation.estimates import Estimates
from vinecheck.model import indexing

# A weight for each parameter, or for some of them by label.
Weights = ArrayLike | Mapping[str, float]
Restrictions = Weights | Sequence[Weights]


@dataclass(frozen=True)
class Contrast:
    estimate: float
    standard_error: float
    lower: float
    upper: float
    level: float
    conditional: bool
    """Whether the standard error takes a flagged estimate as fixed."""


@dataclass(frozen=True)
class WaldTest:
    statistic: float
    degrees_of_freedom: int
    p_value: float
    conditional: bool
    """Whether the covariance takes a flagged estimate as fixed."""


def critical_value(level: float, degrees_of_freedom: int | None = None) -> float:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95, not {level!r}.")
    tail = (1 - level) / 2
    return -float(ndtri(tail) if degrees_of_freedom is None else stdtrit(degrees_of_freedom, tail))


def intervals(fit: Estimates, level: float) -> Floats:
    reach = critical_value(level, fit.degrees_of_freedom) * fit.standard_errors
    ends: Floats = np.clip(fit.parameters + np.outer([-1, 1], reach), *indexing.limits(fit.vine))
    return ends.T


def contrast(fit: Estimates, weights: Weights, level: float) -> Contrast:
    z, row = critical_value(level, fit.degrees_of_freedom), _matrix(fit, weights)
    if len(row) != 1:
        raise InputError(f"A contrast has one row of weights, not {len(row)}. Use wald_test.")
    estimate = float(row[0] @ fit.parameters)
    error = float(np.sqrt(fit._influence.covariance_of(row)[0, 0]))
    lower, upper = estimate - z * error, estimate + z * error
    return Contrast(estimate, error, lower, upper, float(level), _is_conditional(fit, row))


def wald_test(fit: Estimates, weights: Restrictions, values: ArrayLike) -> WaldTest:
    rows = _matrix(fit, weights)
    targets = _finite(values, "values")
    if targets.shape not in ((), (len(rows),)):
        raise InputError(f"values must be one number, or one for each of the {len(rows)} rows.")
    covariance = fit._influence.covariance_of(rows)
    errors = np.sqrt(covariance.diagonal())
    errors[errors == 0] = 1.0
    correlation = covariance / np.outer(errors, errors)
    rank = np.count_nonzero(np.linalg.eigvalsh(correlation) > LEAST_EIGENVALUE)
    count, cosines = len(rows), fit.degrees_of_freedom
    if rank < count:
        room = f"{fit.n} observations" if cosines is None else f"{cosines} degrees of freedom"
        raise InputError(
            f"The covariance of these {len(rows)} restrictions has rank {rank}. Drop those that "
            f"follow from the others, and keep far fewer than the {room}."
        )
    gaps = (rows @ fit.parameters - targets) / errors
    statistic = float(gaps @ np.linalg.solve(correlation, gaps))
    p_value = float(chdtrc(count, statistic))
    if cosines is not None:  # Hotelling's law.
        left = cosines - count + 1
        p_value = float(fdtrc(count, left, statistic * left / (count * cosines)))
    return WaldTest(statistic, len(rows), p_value, _is_conditional(fit, rows))


def _is_conditional(fit: Estimates, rows: Floats) -> bool:
    return bool(rows[:, fit._influence.conditional].any())


def _matrix(fit: Estimates, weights: Restrictions) -> Floats:
    """The weights as a (q, p) array, if they touch only estimates that have a standard error."""
    p = len(fit.parameters)
    if not p:
        raise InputError("The model has no parameters, so there is nothing to combine or test.")
    parts = weights if isinstance(weights, list | tuple) else [weights]
    rows = _finite([_by_position(fit, part) for part in parts], "weights")
    rows = np.atleast_2d(rows if parts is weights else rows[0])
    if rows.ndim != 2 or rows.shape[1] != p or not len(rows):
        raise InputError(
            f"The weights have shape {rows.shape}, but each row needs one for each of the "
            f"{p} parameters. Or give them by label, as in {{{fit.labels[0]!r}: 1}}."
        )
    if (unknown := rows.any(axis=0) & fit._influence.unknown).any():
        place = int(unknown.argmax())
        raise InputError(
            f"{fit.labels[place]} is flagged {fit.flags[place]!r}, so it has no normal limit. "
            "Give it the weight 0."
        )
    return rows


def _by_position(fit: Estimates, weights: object) -> object:
    if not isinstance(weights, Mapping):
        return weights
    if len(set(fit.labels)) < len(fit.labels):
        raise InputError("Commas in the columns' names make labels clash. Give weights as arrays.")
    row = dict.fromkeys(fit.labels, 0.0)
    for label in weights:
        if label not in row:
            nearest = get_close_matches(str(label), fit.labels, n=1, cutoff=0)[0]
            raise InputError(f"No parameter is labelled {label!r}. The nearest is {nearest!r}.")
    return list((row | dict(weights)).values())


def _finite(numbers: object, name: str) -> Floats:
    try:
        array = np.asarray(numbers, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.array(np.nan)
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be a rectangular array of finite numbers.")
    return array
