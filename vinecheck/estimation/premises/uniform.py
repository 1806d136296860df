"""Whether given or fitted margins make the data uniform. Ranks are the control."""

import numpy as np
from scipy.special import chdtr, chdtrc, kolmogorov, ndtr

from vinecheck.arrays import Floats
from vinecheck.estimation.climbing import estimates_on
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import edge_label
from vinecheck.estimation.long_run import inflation, usual_cosines
from vinecheck.estimation.margins import rank_points
from vinecheck.estimation.premises.polynomials import polynomials
from vinecheck.estimation.premises.record import MOST_BIAS, Premise, signed, some_of, status_of
from vinecheck.estimation.taus import edge_taus, tau_effects
from vinecheck.model import graph, sweeps
from vinecheck.model.vine import Vine

FAILS_BELOW, DOUBT_BELOW = 0.003, 0.01
# Between a column's distribution function and the uniform one: plain, whatever it does to a fit.
MOST_DISTANCE = 0.05
# In standard errors: about the bias that ranks have of their own in a small sample.
RANK_BIAS = 0.25
# Standard errors that much too small cover 92 %.
MOST_UNDERSTATEMENT = 1.1


def uniform_margins(fit: Estimates, *, is_series: bool) -> Premise:
    """`is_series` says that the rows depend on each other."""
    if fit.margins == "ranks":
        text = "Ranks are uniform by construction."
        return Premise("uniform", "untested", "The margins are ranks", text)
    u = sweeps.to_copula_scale(fit.vine, fit._points)
    chances, distances, evenness = _by_column(u, is_series)
    vine = sweeps.truncated(fit.vine, 1)
    points, ranked = sweeps.to_points(vine, u.T), on_ranks(fit, vine)
    own = Estimates(vine, fit.n, fit.margins, 0.0, fit.names, False, fit.fitted_margins, points)
    taus = np.array([edge_taus(own.vine), edge_taus(ranked.vine)])
    effects = tau_effects(own), tau_effects(ranked)
    errors, rank_errors = (np.linalg.norm(x, axis=1) / fit.n for x in effects)
    errors = np.where(errors > 0, errors, 2 / 3 / np.sqrt(fit.n))
    shifts = np.abs(taus[0] - taus[1]) / errors
    noise = np.linalg.norm(effects[0] - effects[1], axis=1) / fit.n / errors
    if is_series:
        noise *= np.sqrt(np.maximum(inflation(effects[0] - effects[1], usual_cosines(fit.n)), 1))

    # Each first-tree edge is judged by its columns' tests, and by its own shift as in Hausman's.
    pairs = graph.pairs(own.vine.structure, 0) if len(shifts) else np.empty((0, 2), dtype=int)
    matters = (shifts > MOST_BIAS) | (distances[pairs].max(axis=1) > MOST_DISTANCE)
    by_shift = 2 * ndtr(-shifts / np.hypot(noise, RANK_BIAS)) * len(shifts)
    p_values = np.where(matters, 2 * np.minimum(chances[pairs].min(axis=1) * len(u), by_shift), 1)
    status = status_of(p_values.min(initial=1), FAILS_BELOW, DOUBT_BELOW)
    figure = float(shifts.max(initial=0))
    remedy = 'Use --margins ranks (in Python, margins="ranks")'
    if status != "holds":
        edges = np.flatnonzero(p_values < DOUBT_BELOW)
        edge, touched = int(edges[shifts[edges].argmax()]), np.unique(pairs[edges])
        touched = touched[np.argsort(chances[touched])]
        blamed = touched[: max(np.count_nonzero(chances[touched] * len(u) < DOUBT_BELOW), 1)]
        columns, worst = tuple(fit.names[column] for column in blamed), blamed[0]
        title = "The data are not uniform, as known margins must be"
        if fit.margins == "parametric":
            title = "The distributions chosen for the margins do not fit"
        return Premise(
            "uniform",
            status,
            title if status == "fails" else "The margins may be wrong",
            f"On the copula scale, {some_of('column', columns)} should be uniform on [0, 1]. "
            f"'{columns[0]}' runs from {u[worst].min():.2g} to {u[worst].max():.2g}, and its "
            f"distribution function is off by up to {distances[worst]:.2f}. Kendall's tau of edge "
            f"'{edge_label(fit.vine, fit.names, edge)}' is {signed(taus[0, edge])} with these "
            f"margins and {signed(taus[1, edge])} on ranks, "
            f"{shifts[edge]:.1f} standard errors apart.",
            f"{remedy}, which needs no model for the margins.",
            figure=float(shifts[edge]),
            harm=float(shifts[edge]),
            columns=columns,
            edges=tuple(edges.tolist()),
        )
    understated = np.flatnonzero(rank_errors > MOST_UNDERSTATEMENT * errors)
    if fit.margins == "known" and evenness < FAILS_BELOW and len(understated):
        ratio = float((rank_errors / errors).max())
        return Premise(
            "uniform",
            "fails",
            "The margins were estimated from these data, but are taken as known",
            "The columns are more even than uniform samples ever are, as ranks or fitted "
            f"distributions make them. Allowing for ranks makes standard errors up to {ratio:.2f} "
            "times as large.",
            f"{remedy}, or give the raw data with their distribution.",
            figure=figure,
            harm=float(np.sqrt(ratio**2 - 1)),
            edges=tuple(understated.tolist()),
        )
    text = f"Ranks in their place would move no tau in tree 1 by over {figure:.1f} standard errors."
    return Premise("uniform", status, "The margins look right", text, figure=figure)


def _by_column(u: Floats, is_series: bool) -> tuple[Floats, Floats, float]:
    """Each column's p-value and Kolmogorov distance, and the chance of columns as even as these."""
    n, chances, distances, even = u.shape[1], [], [], []
    for column in u:
        terms = polynomials(column)[0][1:]
        squares, ordered = n * terms.mean(axis=1) ** 2, np.sort(column)
        distance = np.abs(ordered - (np.arange(n) + 0.5) / n).max() + 0.5 / n
        factor = max(float(inflation(terms, usual_cosines(n)).max()), 1) if is_series else 1.0
        # Neyman's smooth tests of two orders, Kolmogorov's, and the most extreme value.
        tests = [chdtrc(k, squares[:k].sum() / factor) for k in (2, len(squares))]
        tests += [
            kolmogorov(distance * np.sqrt(n / factor)),
            2 * n * min(ordered[0], 1 - ordered[-1]),
        ]
        chances.append(4 * min(tests))
        distances.append(distance)
        even.append(chdtr(2, squares[:2].sum()))
    # Dependent columns are even together, so they count as two like the least even one.
    return np.array(chances), np.array(distances), float(np.sort(even)[-1] ** 2)


def on_ranks(fit: Estimates, vine: Vine) -> Estimates:
    """`vine`, which is the fit's or part of it, refitted to the ranks."""
    ranks = rank_points(fit._points.T, in_normal_scores=sweeps.is_gaussian(vine))
    refitted, loglik = estimates_on(vine, ranks)
    return Estimates(refitted, fit.n, "ranks", loglik, fit.names, fit.selected, {}, ranks)
