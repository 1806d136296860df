"""Bias and coverage by tree, when the fitted model is the truth and n is the user's own.

The edges of one replication err together. So every Monte Carlo error here comes from the
variation between whole replications, by the jackknife.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.assumptions.effort import Size
from vinecheck.estimation.contrasts import critical_value
from vinecheck.estimation.premises.continuous import Ties
from vinecheck.estimation.stepwise import Fit
from vinecheck.estimation.taus import edge_taus
from vinecheck.model import indexing
from vinecheck.model.vine import Vine
from vinecheck.trust.replications import Experiment, Replication, run

LEVEL = 0.95
USUAL_BUDGET = 30.0
# A large model, or a busy machine, may take longer over the few that a first verdict needs.
FIRST_REPLICATIONS = 20
LONGEST_BUDGET = 120.0
# These fix even a single interval's coverage to about one point.
ENOUGH_REPLICATIONS = 400
# With fewer, the Monte Carlo errors are themselves too uncertain to judge by.
LEAST_REPLICATIONS = 10
# Entries of J times observations. Past this, a sandwich takes about a second.
MOST_SANDWICH_WORK = 2e8


@dataclass(frozen=True)
class TreeCalibration:
    """Means over one tree. Each `_error` is a Monte Carlo standard error."""

    tree: int
    parameters: int
    coverage: float
    """Among the intervals that could be given."""
    coverage_error: float
    missing: float
    """The share of intervals that could not, failed replications included."""
    widening: float
    """The factor on the intervals' width with which they would have covered as claimed."""
    bias: float
    """In Kendall's tau, and negative toward weaker dependence."""
    bias_error: float
    spread: float
    """The standard deviation of an edge's tau, as a root mean square."""
    relative_bias: float
    """The root mean square of the edges' biases, less its Monte Carlo noise, over `spread`."""
    relative_bias_low: float
    relative_bias_high: float
    """Two Monte Carlo errors to either side, on the scale of its square."""


@dataclass(frozen=True, eq=False)
class Calibration:
    """`by_tree` is empty if fewer than `LEAST_REPLICATIONS` succeeded."""

    replications: int
    failures: dict[str, int]
    own_errors: bool
    """Whether each replication had its own sandwich, or that of the data."""
    by_tree: tuple[TreeCalibration, ...]
    given: Ints = field(repr=False)
    """For each parameter, how many replications gave an interval."""
    covered: Ints = field(repr=False)

    @property
    def failed(self) -> int:
        return sum(self.failures.values())


def calibrate(
    fit: Fit,
    *,
    seed: int = 0,
    budget: float | None = None,
    replications: int | None = None,
    workers: int = 1,
    progress: Callable[[int], None] = lambda done: None,
) -> Calibration:
    """Run for `budget` seconds; or, if `replications` is given, exactly so many."""
    own_errors = Size.of(fit.vine).entries * fit.n <= MOST_SANDWICH_WORK
    fitted = tuple(margin.distribution for margin in fit.fitted_margins.values())
    # The samples' rows are independent, whatever the data's are.
    fixed_errors = None if own_errors else fit._row_influence.standard_errors
    found = Ties.of(fit._points)
    ties = found if found.largest.any() else None
    experiment = Experiment(fit.vine, fit.n, fitted or fit.margins, seed, fixed_errors, ties)

    def seconds(index: int) -> float:
        if replications is not None:
            return math.inf
        if budget is not None:
            return budget
        return LONGEST_BUDGET if index < FIRST_REPLICATIONS else USUAL_BUDGET

    most = (replications or ENOUGH_REPLICATIONS) if len(fit.parameters) else 0
    return tally(fit.vine, run(experiment, most, seconds, workers, progress), own_errors)


def tally(truth: Vine, done: Sequence[Replication], own_errors: bool) -> Calibration:
    tree_of, true_taus = indexing.tree_of(truth), edge_taus(truth)
    z = np.abs([each.z for each in done]).reshape(len(done), len(truth.parameters))
    tau_errors = np.array([each.tau - true_taus for each in done if each.failure is None])
    by_tree = []
    for tree in np.unique(tree_of).tolist() if len(tau_errors) >= LEAST_REPLICATIONS else ():
        own = tree_of == tree
        edges = np.unique(indexing.edge_of(truth)[own])
        outward = tau_errors[:, edges] * np.where(true_taus[edges] < 0, -1, 1)
        by_tree.append(
            TreeCalibration(tree + 1, int(own.sum()), *_coverage(z[:, own]), *_bias(outward))
        )
    failures = Counter(each.failure for each in done if each.failure is not None)
    given, covered = (~np.isnan(z)).sum(axis=0), (z <= critical_value(LEVEL)).sum(axis=0)
    return Calibration(len(done), dict(failures), own_errors, tuple(by_tree), given, covered)


def _coverage(z: Floats) -> tuple[float, float, float, float]:
    critical, is_given = critical_value(LEVEL), ~np.isnan(z)
    given, covered = is_given.sum(axis=1), (z <= critical).sum(axis=1)
    missing = float(1 - is_given.mean())
    if np.count_nonzero(given) < LEAST_REPLICATIONS:
        return math.nan, math.nan, missing, math.nan
    error = _jackknife((covered.sum() - covered) / (given.sum() - given))
    # If by chance every interval covered, the jackknife would claim to have no error.
    least_error = math.sqrt(LEVEL * (1 - LEVEL) / given.sum())
    widening = float(np.quantile(z[is_given], LEVEL, method="higher")) / critical
    return float(covered.sum() / given.sum()), max(error, least_error), missing, widening


def _bias(errors: Floats) -> tuple[float, float, float, float, float, float]:
    count, sums, squares = len(errors), errors.sum(axis=0), (errors**2).sum(axis=0)
    squared = float(_squared_relative_bias(sums, squares, count))
    reach = 2 * _jackknife(_squared_relative_bias(sums - errors, squares - errors**2, count - 1))
    middle, low, high = np.sqrt(np.maximum([squared, squared - reach, squared + reach], 0))
    means, spread = errors.mean(axis=1), math.sqrt(errors.var(axis=0, ddof=1).mean())
    bias, bias_error = float(means.mean()), float(means.std(ddof=1)) / math.sqrt(count)
    return bias, bias_error, spread, float(middle), float(low), float(high)


def _squared_relative_bias(sums: Floats, squares: Floats, count: int) -> Floats:
    """A squared mean exceeds the squared bias by the mean's variance, which is taken off."""
    variance = ((squares - sums**2 / count) / (count - 1)).mean(axis=-1)
    with np.errstate(all="ignore"):
        return np.asarray(((sums / count) ** 2).mean(axis=-1) / variance - 1 / count)


def _jackknife(left_out: Floats) -> float:
    with np.errstate(invalid="ignore"):
        return float(np.sqrt((len(left_out) - 1) * left_out.var()))
