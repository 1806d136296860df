"""The stepwise maximum-likelihood estimator: each pair copula in turn, tree by tree."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Bools, Floats, frozen
from vinecheck.errors import InputError
from vinecheck.estimation.covariance import Influence, influence
from vinecheck.estimation.data import named_table
from vinecheck.estimation.margins import Margins, pseudo_observations, rank_term
from vinecheck.model.layout import Layout
from vinecheck.model.vine import Vine

# Forming a Gram matrix squares the condition number. Past this, the estimates would keep fewer
# than ten digits, and a QR factorisation of the data is used.
GRAM_CONDITION_LIMIT = 1e6


@dataclass(frozen=True, eq=False)
class Fit:
    """A stepwise estimate. Its arrays are in the order of `vine.parameters`."""

    vine: Vine
    n: int
    margins: Margins
    loglik: float
    on_bound: Bools
    """Which estimates lie on a bound of their range, and so need not solve their equations."""
    names: tuple[str, ...]
    _points: Floats = field(repr=False)

    @property
    def parameters(self) -> Floats:
        return self.vine.parameters

    @cached_property
    def standard_errors(self) -> Floats:
        """The root of the diagonal of `covariance`, found without forming that matrix."""
        effects = self._influence.effects
        errors = np.sqrt(np.vecdot(effects, effects)) / self.n
        return frozen(np.where(self._influence.unknown, np.nan, errors))

    @cached_property
    def covariance(self) -> Floats:
        """The (p, p) covariance of the estimates: the sandwich of Theorem 2 or 4, over n."""
        covariance, unknown = self._influence.covariance_of(), self._influence.unknown
        covariance[unknown] = covariance[:, unknown] = np.nan
        return frozen(covariance)

    @cached_property
    def _influence(self) -> Influence:
        term = (lambda _, u, slopes: rank_term(u, slopes)) if self.margins == "ranks" else None
        return influence(self.vine, self._points, term, self.on_bound)


def fit(
    u: ArrayLike, vine: Vine, margins: Margins = "ranks", *, names: Iterable[str] | None = None
) -> Fit:
    """Estimate the parameters of `vine`'s families on its structure; its values are not used.

    With `margins="ranks"` the (n, dim) data may be on any scale. With `"known"` they must be on
    the copula scale.
    """
    if margins not in get_args(Margins):
        raise InputError(f'margins must be "ranks" or "known", not {margins!r}.')
    if not isinstance(vine, Vine):
        raise InputError(
            f"fit needs a Vine, not a {type(vine).__name__}. "
            "Make one with Vine.homogeneous or Vine.from_pyvinecopulib."
        )
    layout = vine._layout
    table, names = named_table(u, vine.dim, names)
    points = layout.points(pseudo_observations(table) if margins == "ranks" else table)
    summary = _same_second_moments(points) if _gram_pays(layout, len(table)) else points

    estimates, mean_loglik = np.empty(layout.n_parameters), 0.0
    for group, first, second in layout.ascend(summary, estimates):
        estimates[group.parameters] = group.kernels.fit(first, second)
        log_density = group.kernels.log_density(first, second, group.theta(estimates))
        mean_loglik += float(log_density.sum()) / summary.shape[1]
    on_bound = frozen(np.any(estimates == layout.limits, axis=0).reshape(-1))
    return Fit(
        Vine._of(layout, estimates),
        len(table),
        margins,
        len(table) * mean_loglik,
        on_bound,
        names,
        points,
    )


def _gram_pays(layout: Layout, n: int) -> bool:
    """The Gram matrix costs dim^2 n at BLAS speed; a few trees are cheaper on the data itself."""
    dim = layout.plan.dim
    return layout.is_gaussian and dim < n and dim < 100 * layout.plan.n_trees


def _same_second_moments(points: Floats) -> Floats:
    """dim points with the data's Gram matrix, which is all that a Gaussian likelihood sees."""
    dim, n = points.shape
    gram = points @ points.T
    eigenvalues = np.linalg.eigvalsh(gram)
    if eigenvalues[0] * GRAM_CONDITION_LIMIT > eigenvalues[-1]:
        factor = np.linalg.cholesky(gram)
    else:
        factor = np.linalg.qr(points.T, mode="r").T
    return np.asarray(factor * np.sqrt(dim / n), dtype=np.float64)
