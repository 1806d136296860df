"""Margins estimated by ranks: the way to the copula scale, and what it adds to the covariance."""

import numpy as np

from vinecheck.arrays import Floats, chunks
from vinecheck.kernels.scales import to_scores
from vinecheck.model.observations import by_column

# Reordering is fast only within the cache.
GATHER_CELLS = 30_000


def pseudo_observations(table: Floats) -> Floats:
    """Each column's ranks over n + 1. Ties share their mean rank."""
    return rank_points(table, in_normal_scores=False).T


def rank_points(table: Floats, *, in_normal_scores: bool) -> Floats:
    """The pseudo-observations, or their normal scores, with a row for each column."""
    n, points = len(table), by_column(table)
    # A mean rank is one of 1, 1.5, ..., n, so each value is worked out once for all columns.
    values = np.arange(2, 2 * n + 1) / (2 * (n + 1))
    values = to_scores(values) if in_normal_scores else values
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
    order, terms = np.argsort(u), np.empty(slopes.shape)
    below, up_to = np.searchsorted(u[order], u, "left"), np.searchsorted(u[order], u, "right")
    for rows in chunks(len(slopes), GATHER_CELLS // len(u)):
        sums = np.zeros((rows.stop - rows.start, len(u) + 1))
        np.cumsum(slopes[rows].take(order, axis=1), axis=1, out=sums[:, 1:])
        middle = (sums.take(below, axis=1) + sums.take(up_to, axis=1)) / 2
        terms[rows] = (sums[:, -1:] - middle) / len(u)
    return terms
