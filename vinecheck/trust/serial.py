"""Whether successive rows depend on each other, which no standard error here allows for."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from vinecheck.arrays import Floats
from vinecheck.estimation.margins import pseudo_observations

# For all columns together, if the rows are independent.
FALSE_ALARM = 0.01
# Less is not worth a warning. Dependence in size gets the lower limit, as it lasts for many lags.
LEAST_CORRELATIONS = np.array([[0.2], [0.1]])


@dataclass(frozen=True)
class SerialDependence:
    """The lag-1 correlation of a column's centred ranks, or of their sizes if `in_size`."""

    column: int
    correlation: float
    in_size: bool


def serial_dependence(values: Floats) -> tuple[SerialDependence, ...]:
    """The columns of an (n, d) array that show it, strongest first."""
    n, dim = values.shape
    ranks = pseudo_observations(values) - 0.5
    series = np.stack([ranks, np.abs(ranks)])
    series -= series.mean(axis=1, keepdims=True)
    # The sizes of a column with two values can be constant.
    squares = np.maximum((series**2).sum(axis=1), 1e-12)
    correlations = (series[:, 1:] * series[:, :-1]).sum(axis=1) / squares
    limits = np.maximum(-ndtri(FALSE_ALARM / (4 * dim)) / np.sqrt(n), LEAST_CORRELATIONS)
    excess = np.abs(correlations) / limits
    found = [
        SerialDependence(column, float(correlations[kind, column]), bool(kind))
        for column, kind in enumerate((excess[0] <= 1).astype(int))
        if excess[kind, column] > 1
    ]
    return tuple(sorted(found, key=lambda each: -abs(each.correlation)))
