"""From data to the copula scale."""

from typing import Literal

import numpy as np

from vinecheck.arrays import Floats

Margins = Literal["ranks", "known"]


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
