"""Each observation's influence on the estimates, from which the sandwich follows."""

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack
from scipy.sparse.linalg import splu

from vinecheck.arrays import Bools, Floats
from vinecheck.estimation.margins import Margins
from vinecheck.model.derivatives import Derivatives, sweeps
from vinecheck.model.vine import Vine


def influence(vine: Vine, points: Floats, margins: Margins, *, fixed: Bools) -> Floats:
    """-J^-1 (phi + the rank term), shape (p, n); its covariance is the sandwich.

    The parameters marked `fixed` get NaN. So do all, if J is singular.
    """
    layout, n = vine._layout, points.shape[1]
    effects = np.full((layout.n_parameters, n), np.nan)
    free = np.flatnonzero(~fixed)
    if not len(free):
        return effects
    equations = layout.scores(points, vine.parameters)
    totals = []
    for sweep in sweeps(layout, points, vine.parameters, rows=free, in_points=margins == "ranks"):
        totals.append(sweep.total)
        if margins == "ranks":
            equations[sweep.rows] += _rank_term(sweep, points, layout.is_gaussian)
    equations = equations[free] - equations[free].mean(axis=1, keepdims=True)
    jacobian = csc_array(csr_array(vstack(totals))[:, free] / n)
    try:
        # J is block triangular already: reordering would only fill it in.
        solver = splu(jacobian, permc_spec="NATURAL", diag_pivot_thresh=0)
    except RuntimeError:
        return effects
    effects[free] = -solver.solve(equations)
    return effects


def _rank_term(sweep: Derivatives, points: Floats, in_normal_scores: bool) -> Floats:
    """Theorem 4's integral up to a constant: at i, the mean over i' of d phi / d u_l 1(u_il <= u_i'l).

    Sorting each column turns the double sum into a cumulative one.
    """
    n, lineage = points.shape[1], sweep.ancestry
    row_of = np.repeat(np.arange(len(sweep.rows)), np.diff(lineage.variable_starts))
    term = np.zeros((len(sweep.rows), n))
    for variable in np.unique(lineage.variables):
        pairs, column = np.flatnonzero(lineage.variables == variable), points[variable]
        slopes = sweep.in_points[pairs]
        if in_normal_scores:
            slopes *= np.sqrt(2 * np.pi) * np.exp(column**2 / 2)
        downward = np.argsort(-column)
        n_at_least = np.searchsorted(-column[downward], -column, side="right")
        term[row_of[pairs]] += np.cumsum(slopes[:, downward], axis=1)[:, n_at_least - 1]
    return term / n
