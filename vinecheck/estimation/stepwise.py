"""The stepwise maximum-likelihood estimator: each pair copula in turn, tree by tree."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Bools, Floats, frozen
from vinecheck.errors import InputError
from vinecheck.estimation import contrasts
from vinecheck.estimation.contrasts import Contrast, Restrictions, WaldTest, Weights
from vinecheck.estimation.covariance import Influence, MarginTerm, influence
from vinecheck.estimation.data import named_table
from vinecheck.estimation.distributions import Distribution, distributions
from vinecheck.estimation.labels import parameter_labels
from vinecheck.estimation.margins import rank_points, rank_term
from vinecheck.estimation.parametric import FittedMargin, fit_margin
from vinecheck.estimation.records import Flag, Summary
from vinecheck.estimation.summary import summarise
from vinecheck.model.layout import Layout
from vinecheck.model.vine import Vine

if TYPE_CHECKING:
    import pandas as pd

# Forming a Gram matrix squares the condition number. Past this, the estimates would keep fewer
# than ten digits, and a QR factorisation of the data is used.
GRAM_CONDITION_LIMIT = 1e6

MarginKind = Literal["ranks", "known", "parametric"]


@dataclass(frozen=True, eq=False)
class Fit:
    """A stepwise estimate. Its arrays are in the order of `vine.parameters`."""

    vine: Vine
    n: int
    margins: MarginKind
    loglik: float
    """Of the copula alone."""
    names: tuple[str, ...]
    selected: bool
    fitted_margins: Mapping[str, FittedMargin] = field(repr=False)
    """By column name. Empty unless the margins are parametric."""
    _points: Floats = field(repr=False)

    @property
    def parameters(self) -> Floats:
        return self.vine.parameters

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Such as `rho[a,c;b]`."""
        return parameter_labels(self.vine, self.names)

    @cached_property
    def on_bound(self) -> Bools:
        """Which estimates lie on a bound of their range, and so need not solve their equations."""
        return frozen(np.any(self.parameters == self.vine._layout.limits, axis=0).reshape(-1))

    @cached_property
    def on_kink(self) -> Bools:
        """Which lie where the likelihood has a corner, and so need not solve them either."""
        found = np.zeros(len(self.parameters), dtype=np.bool_)
        for group in (group for tree in self.vine._layout.trees for group in tree):
            for places, parameter in zip(group.parameters, group.kernels.parameters, strict=True):
                found[places] = np.isin(self.parameters[places], parameter.kinks)
        return frozen(found)

    @cached_property
    def flags(self) -> tuple[Flag | None, ...]:
        """Why a standard error is NaN; or "conditional", if it takes such an estimate as fixed."""
        cases: dict[Flag, Bools] = {
            "bound": self.on_bound,
            "kink": self.on_kink,
            "singular": self._influence.singular,
            "conditional": self._influence.conditional,
        }
        places = range(len(self.parameters))
        return tuple(next((flag for flag in cases if cases[flag][j]), None) for j in places)

    @cached_property
    def standard_errors(self) -> Floats:
        """The root of the diagonal of `covariance`, found without forming that matrix."""
        effects = self._influence.effects
        errors = np.sqrt(np.vecdot(effects, effects)) / self.n
        return frozen(np.where(self._influence.unknown, np.nan, errors))

    @cached_property
    def covariance(self) -> Floats:
        """The (p, p) covariance of the estimates: the sandwich for these margins, over n."""
        covariance, unknown = self._influence.covariance_of(), self._influence.unknown
        covariance[unknown] = covariance[:, unknown] = np.nan
        return frozen(covariance)

    def intervals(self, level: float = 0.95) -> Floats:
        """Normal intervals, cut at the ends of each parameter's range: shape (p, 2)."""
        return contrasts.intervals(self, level)

    def contrast(self, weights: Weights, *, level: float = 0.95) -> Contrast:
        """Estimate `weights @ parameters`. The weights are an array, or a dict by label."""
        return contrasts.contrast(self, weights, level)

    def wald_test(self, weights: Restrictions, values: ArrayLike = 0.0) -> WaldTest:
        """Test `weights @ parameters == values`, for one row of weights or several."""
        return contrasts.wald_test(self, weights, values)

    def summary(self, level: float = 0.95) -> Summary:
        return summarise(self, level)

    def to_frame(self, level: float = 0.95) -> "pd.DataFrame":
        """The summary's rows, indexed by `labels`."""
        return self.summary(level)._frame(self.labels)

    @cached_property
    def _influence(self) -> Influence:
        fitted = list(self.fitted_margins.values())
        terms: dict[MarginKind, MarginTerm | None] = {
            "known": None,
            "ranks": lambda _, u, slopes: rank_term(u, slopes),
            "parametric": lambda variable, _, slopes: fitted[variable]._term(slopes),
        }
        return influence(self.vine, self._points, terms[self.margins], self.on_bound | self.on_kink)


def fit(
    u: ArrayLike,
    vine: Vine,
    margins: "Distribution | Sequence[Distribution]" = "ranks",
    *,
    names: Iterable[str] | None = None,
    selected: bool = False,
) -> Fit:
    """Estimate the parameters of `vine`'s families on its structure; its values are not used.

    `u` is an (n, dim) array or data frame, whose i-th column is variable i. `margins` is "ranks";
    "known", for data on the copula scale; or a continuous SciPy distribution to fit first, or its
    name, or a list with one for each column. With `selected`, the summary says that `vine` was
    chosen on these data.
    """
    if not isinstance(vine, Vine):
        raise InputError(
            f"fit needs a Vine, not a {type(vine).__name__}. "
            "Make one with Vine.homogeneous, Vine.from_pyvinecopulib or select."
        )
    layout = vine._layout
    table, names = named_table(u, vine.dim, names)
    kind, points, fitted = _on_working_scale(layout, table, margins, names)
    reduced = _same_second_moments(points) if _gram_pays(layout, len(table)) else points

    estimates, mean_loglik = np.empty(layout.n_parameters), 0.0
    for group, first, second in layout.ascend(reduced, estimates):
        estimates[group.parameters] = group.kernels.fit(first, second)
        log_density = group.kernels.log_density(first, second, group.theta(estimates))
        mean_loglik += float(log_density.sum()) / reduced.shape[1]
    n, estimate = len(table), Vine._of(layout, estimates)
    return Fit(estimate, n, kind, n * mean_loglik, names, bool(selected), fitted, points)


def _on_working_scale(
    layout: Layout, table: Floats, margins: object, names: tuple[str, ...]
) -> tuple[MarginKind, Floats, dict[str, FittedMargin]]:
    match margins if isinstance(margins, str) else None:
        case "ranks":
            return "ranks", rank_points(table, in_normal_scores=layout.is_gaussian), {}
        case "known":
            return "known", layout.points(table), {}
    columns = zip(table.T, distributions(margins, len(names)), names, strict=True)
    fitted = {name: fit_margin(column, family, name) for column, family, name in columns}
    uniform = np.column_stack([margin._u for margin in fitted.values()])
    return "parametric", layout.points(uniform), fitted


def _gram_pays(layout: Layout, n: int) -> bool:
    return layout.matrices_pay and layout.plan.dim < n


def _same_second_moments(points: Floats) -> Floats:
    """dim points with the data's Gram matrix, which is all that a Gaussian likelihood sees."""
    dim, n = points.shape
    gram = points @ points.T
    eigenvalues = np.linalg.eigvalsh(gram)
    if eigenvalues[0] * GRAM_CONDITION_LIMIT > eigenvalues[-1]:
        factor = np.linalg.cholesky(gram)
    else:
        factor = np.transpose(np.linalg.qr(points.T, mode="r"))
    return np.asarray(factor * np.sqrt(dim / n), dtype=np.float64)
