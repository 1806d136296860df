"""The stepwise maximum-likelihood estimator: each pair copula in turn, tree by tree."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats
from vinecheck.cores import using_threads
from vinecheck.errors import InputError, whole_number
from vinecheck.estimation import contrasts, functions, measures
from vinecheck.estimation.climbing import estimates_on
from vinecheck.estimation.contrasts import Contrast, Restrictions, WaldTest, Weights
from vinecheck.estimation.data import are_names, named_table
from vinecheck.estimation.distributions import Distribution, distributions
from vinecheck.estimation.estimates import ErrorKind, Estimates, MarginKind
from vinecheck.estimation.long_run import cosines_for
from vinecheck.estimation.margins import rank_points
from vinecheck.estimation.measures import Variable
from vinecheck.estimation.parametric import FittedMargin, fit_margin
from vinecheck.estimation.premises.record import Premise
from vinecheck.estimation.premises.testing import all_premises, cheap_premises
from vinecheck.estimation.records import Summary
from vinecheck.estimation.summary import summarise
from vinecheck.model import graph, sweeps
from vinecheck.model.observations import column_order
from vinecheck.model.vine import Vine

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Fit(Estimates):
    """A stepwise estimate. Its arrays are in the order of `vine.parameters`."""

    def intervals(self, level: float = 0.95) -> Floats:
        """Normal intervals, cut at the ends of each parameter's range: shape (p, 2)."""
        return contrasts.intervals(self, level)

    def contrast(self, weights: Weights, *, level: float = 0.95) -> Contrast:
        """Estimate `weights @ parameters`. The weights are an array, or a dict by label."""
        return contrasts.contrast(self, weights, level)

    def wald_test(self, weights: Restrictions, values: ArrayLike = 0.0) -> WaldTest:
        """Test `weights @ parameters == values`, for one row of weights or several."""
        return contrasts.wald_test(self, weights, values)

    @overload
    def estimate(self, function: Callable[[Vine], float], *, level: float = ...) -> Contrast: ...

    @overload
    def estimate(
        self, function: Callable[[Vine], Sequence[float] | Floats], *, level: float = ...
    ) -> tuple[Contrast, ...]: ...

    def estimate(
        self, function: functions.Function, *, level: float = 0.95
    ) -> Contrast | tuple[Contrast, ...]:
        """Any smooth function of the vine, with its interval; a tuple for several values."""
        return functions.estimate(self, function, level)

    def tail_dependence(
        self, first: Variable, second: Variable, *, level: float = 0.95
    ) -> tuple[Contrast, Contrast]:
        """The lower and the upper coefficient of two variables that the first tree joins."""
        return measures.tail_dependence(self, first, second, level)

    def spearman_rho(self, first: Variable, second: Variable, *, level: float = 0.95) -> Contrast:
        """Of any two variables, each given by its name or by its number from 1."""
        return measures.spearman_rho(self, first, second, level)

    def joint_probability(
        self,
        variables: Sequence[Variable] | None = None,
        *,
        below: float | None = None,
        above: float | None = None,
        level: float = 0.95,
    ) -> Contrast:
        """That `variables`, by default all, are all `below` or all `above` that quantile."""
        return measures.joint_probability(self, variables, below, above, level)

    def summary(self, level: float = 0.95) -> Summary:
        return summarise(self, level, self._cheap_premises)

    def to_frame(self, level: float = 0.95) -> "pd.DataFrame":
        """The summary's rows, indexed by `labels`."""
        return summarise(self, level, ())._frame(self.labels)

    @cached_property
    def premises(self) -> tuple[Premise, ...]:
        """Tests on the data of what the standard errors and the model take for granted."""
        return all_premises(self, self._cheap_premises)

    @cached_property
    def _cheap_premises(self) -> tuple[Premise, ...]:
        return cheap_premises(self)


def fit(
    u: ArrayLike,
    vine: Vine,
    margins: "Distribution | Sequence[Distribution]" = "ranks",
    *,
    names: Iterable[str] | None = None,
    selected: bool = False,
    errors: ErrorKind = "independent",
    threads: int = 1,
) -> Fit:
    """Estimate the parameters of `vine`'s families on its structure; its values are not used.

    `u` is an (n, dim) array or data frame. Its columns are matched to the vine's variables by name
    where both have the same names, and otherwise by position. `margins` is "ranks"; "known", for
    data on the copula scale; or a continuous SciPy distribution to fit first, or its name, or a
    list with one for each column. With `selected`, the summary says that `vine` was chosen on
    these data. `errors` is "independent", or "hac" for rows that depend on their neighbours.
    More `threads` give the same result sooner.
    """
    if not isinstance(vine, Vine):
        raise InputError(
            f"fit needs a Vine, not a {type(vine).__name__}. "
            "Make one with Vine.homogeneous, Vine.from_pyvinecopulib or select."
        )
    if not isinstance(errors, str) or errors not in get_args(ErrorKind):
        raise InputError(f'errors must be "independent" or "hac", not {errors!r}.')
    table, names = named_table(u, vine.dim, names)
    is_named = are_names(names)
    order = column_order(names, vine.names) if is_named else None
    matching = _matching(names, vine.names, order) if is_named else None
    if order is not None:
        table, names = table[:, order], tuple(names[column] for column in order)
        if isinstance(margins, list | tuple) and len(margins) == vine.dim:
            margins = [margins[column] for column in order]
    if is_named:
        vine = vine.with_names(names)
    names = vine.names or names
    cosines = _cosines(vine, table) if errors == "hac" else None
    kind, points, fitted = _on_working_scale(vine, table, margins, names, cosines)
    with using_threads(whole_number("threads", threads, least=1)):
        estimate, loglik = estimates_on(vine, points)
    return Fit(
        estimate, len(table), kind, loglik, names, bool(selected), fitted, points, cosines, matching
    )


def _matching(
    columns: tuple[str, ...], variables: tuple[str, ...] | None, order: list[int] | None
) -> str | None:
    """What the user should know about how named columns met a vine's variables."""
    if variables is None or columns == variables:
        return None
    if order is not None:
        return (
            "The columns are in another order than the model's variables, and were matched to "
            "them by name."
        )
    pairs = [(a, b) for a, b in zip(columns, variables, strict=True) if a != b]
    # A name that both sides have, in different places, is the likeliest sign of a mistake.
    pairs.sort(key=lambda pair: pair[0] not in variables)
    shown = ", ".join(f"column {a!r} as {b!r}" for a, b in pairs[:3])
    rest = f", and {len(pairs) - 3} more" if len(pairs) > 3 else ""
    return (
        "The columns' names differ from the model's, so they were matched by position: "
        f"{shown}{rest}. If that is wrong, rename or reorder the columns."
    )


def _cosines(vine: Vine, table: Floats) -> int:
    """Scores remember what the columns' sizes and the products of neighbours do."""
    ranks = rank_points(table, in_normal_scores=False) - 0.5
    pairs = graph.pairs(vine.structure, 0).tolist() if vine.structure.trunc else []
    return cosines_for(ranks[a] * ranks[b] for a, b in [*pairs, *enumerate(range(vine.dim))])


def _on_working_scale(
    vine: Vine, table: Floats, margins: object, names: tuple[str, ...], cosines: int | None
) -> tuple[MarginKind, Floats, dict[str, FittedMargin]]:
    match margins if isinstance(margins, str) else None:
        case "ranks":
            return "ranks", rank_points(table, in_normal_scores=sweeps.is_gaussian(vine)), {}
        case "known":
            return "known", sweeps.to_points(vine, table), {}
    columns = zip(table.T, distributions(margins, len(names)), names, strict=True)
    fitted = {name: fit_margin(column, family, name, cosines) for column, family, name in columns}
    uniform = np.column_stack([margin._u for margin in fitted.values()])
    return "parametric", sweeps.to_points(vine, uniform), fitted
