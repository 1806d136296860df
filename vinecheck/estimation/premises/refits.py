"""Fits that stand in for the user's own: on ranks, without ties, or on fewer rows."""

from dataclasses import replace

import numpy as np

from vinecheck.estimation.climbing import estimates_on
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.margins import rank_points
from vinecheck.model import sweeps
from vinecheck.model.vine import Vine

# The tests hold many arrays of each kind, and must stay within the memory of the fit itself.
MOST_ROWS, MOST_CELLS = 100_000, 4_000_000
LEAST_ROWS = 2000


def on_ranks(fit: Estimates, vine: Vine) -> Estimates:
    """`vine`, which is the fit's or part of it, refitted to the ranks."""
    ranks = rank_points(fit._points.T, in_normal_scores=sweeps.is_gaussian(vine))
    refitted, loglik = estimates_on(vine, ranks)
    return Estimates(refitted, fit.n, "ranks", loglik, fit.names, fit.selected, {}, ranks)


def untied(fit: Estimates) -> Estimates:
    """For `on_ranks` alone: its points are ranks with the ties broken at random."""
    noise = np.random.default_rng(0).random(fit._points.shape)
    return replace(fit, _points=np.lexsort((noise, fit._points)).argsort().astype(float))


def thinned(fit: Estimates) -> Estimates:
    """The fit itself; or that to evenly spaced rows of a huge table, with the margins as given."""
    rows = min(MOST_ROWS, max(MOST_CELLS // fit.vine.dim, LEAST_ROWS))
    if fit.n <= rows:
        return fit
    points = fit._points[:, np.arange(rows) * fit.n // rows]
    vine, loglik = estimates_on(fit.vine, points)
    return Estimates(vine, rows, "known", loglik, fit.names, fit.selected, {}, points)
