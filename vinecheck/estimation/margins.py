"""Margins estimated by ranks: the way to the copula scale, and what it adds to the covariance."""

import numpy as np

from vinecheck.arrays import Floats


def pseudo_observations(table: Floats) -> Floats:
    """Each column's ranks over n + 1. Ties share their mean rank."""
    n = len(table)
    ranks = np.empty(table.T.shape)
    for column, out in zip(table.T, ranks, strict=True):
        order = np.argsort(column)
        ordered = column[order]
        bounds = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
        out[order] = np.repeat((bounds[:-1] + bounds[1:] + 1) / 2, np.diff(bounds))
    return ranks.T / (n + 1)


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
