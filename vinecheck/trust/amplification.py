"""How the errors of lower trees reach an estimate, to first order and on the user's own data.

An error e in the lower trees' estimates moves those of an edge by -J_own^-1 J_lower e. With e
distributed as the sandwich says, that is the edge's inherited error. It can exceed the whole
standard error, because it may partly cancel against the edge's own.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from vinecheck.arrays import Floats
from vinecheck.estimation.stepwise import Fit
from vinecheck.model import indexing


@dataclass(frozen=True, eq=False)
class Amplification:
    """Standard deviations in units of the receiving estimate's standard error; NaN without one."""

    inherited: Floats
    """For each parameter, from all lower trees together."""
    by_tree: dict[int, float]
    """The root mean square of that in each tree that has a standard error."""
    between_trees: Floats
    """Entry (t, s): likewise for tree t + 1, from tree s + 1 alone."""


def amplification(fit: Fit) -> Amplification:
    trees, influence, errors = indexing.by_tree(fit.vine), fit._influence, fit.standard_errors
    n_trees, effects = len(trees), influence.effects
    inherited, between = np.full(len(errors), np.nan), np.full((n_trees, n_trees), np.nan)
    by_tree, inverse = {}, _inverse_blocks(fit)
    for tree, own in enumerate(trees):
        rows = own.start + np.flatnonzero(errors[own] > 0)
        if not len(rows):
            continue
        transfer = (inverse[rows] @ influence.jacobian).tocsc()
        # What is not finite belongs to estimates that are held fixed, and passes nothing on.
        transfer.data[~np.isfinite(transfer.data)] = 0.0
        total, units = np.zeros((len(rows), effects.shape[1])), fit.n * errors[rows]
        for source, columns in enumerate(trees[:tree]):
            passed = transfer[:, columns] @ effects[columns]
            between[tree, source] = _typical(np.linalg.norm(passed, axis=1) / units)
            total += passed
        inherited[rows] = np.linalg.norm(total, axis=1) / units
        by_tree[tree + 1] = _typical(inherited[rows])
    return Amplification(inherited, by_tree, between)


def _inverse_blocks(fit: Fit) -> csr_array:
    """The inverse of -J's block diagonal, as the sandwich took it."""
    shape = fit._influence.jacobian.shape
    total = csr_array(shape)
    for places, inverse in fit._influence.inverses:
        rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None, :])
        total = total + csr_array((inverse.ravel(), (rows.ravel(), columns.ravel())), shape=shape)
    return total


def _typical(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
