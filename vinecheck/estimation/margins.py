"""Margins estimated by ranks: the way to the copula scale, and what it adds to the covariance."""

import numpy as np
from scipy.special import ndtri

from vinecheck.arrays import Floats
from vinecheck.model.layout import by_column


def pseudo_observations(table: Floats) -> Floats:
    """Each column's ranks over n + 1. Ties share their mean rank."""
    return rank_points(table, in_normal_scores=False).T


def rank_points(table: Floats, *, in_normal_scores: bool) -> Floats:
    """The pseudo-observations, or their normal scores, with a row for each column."""
    n, points = len(table), by_column(table)
    # A mean rank is one of 1, 1.5, ..., n, so each value is worked out once for all columns.
    values = np.arange(2, 2 * n + 1) / (2 * (n + 1))
    values = ndtri(values) if in_normal_scores else values
    for column in points:
        order = np.argsort(column)
        ordered = column[order]
        rises = ordered[1:] != ordered[:-1]
        if rises.all():
            column[order] = values[::2]
        else:
            bounds = np.flatnonzero(np.concatenate([[True], rises, [True]]))
            column[order] = np.repeat(values[bounds[:-1] + bounds[1:] - 1], np.diff(bounds))
    return points


def rank_term(u: Floats, slopes: Floats) -> Floats:
    """Theorem 4's integral up to a constant: at i, the mean over j of slopes_j 1(u_i <= u_j).

    Sorting turns the double sum into a cumulative one. A tie counts half, as it does in the
    ranks, so that reflecting a variable changes no standard error.
    """
    order = np.argsort(u)
    ordered, sums = u[order], np.zeros((len(slopes), len(u) + 1))
    np.cumsum(slopes[:, order], axis=1, out=sums[:, 1:])
    below, up_to = np.searchsorted(ordered, u, "left"), np.searchsorted(ordered, u, "right")
    return (sums[:, -1:] - (sums[:, below] + sums[:, up_to]) / 2) / len(u)
