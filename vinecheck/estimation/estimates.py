"""A fit's estimates with their covariance: all that its contrasts and its summary rest on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from vinecheck.arrays import Bools, Floats, frozen
from vinecheck.estimation.covariance import Influence, MarginTerm, influence
from vinecheck.estimation.labels import parameter_labels
from vinecheck.estimation.long_run import slow_part
from vinecheck.estimation.margins import rank_term
from vinecheck.estimation.parametric import FittedMargin
from vinecheck.estimation.records import Flag
from vinecheck.model import indexing
from vinecheck.model.vine import Vine

MarginKind = Literal["ranks", "known", "parametric"]
ErrorKind = Literal["independent", "hac"]


@dataclass(frozen=True, eq=False)
class Estimates:
    """The arrays are in the order of `vine.parameters`."""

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
    degrees_of_freedom: int | None = None
    """Of the t law behind the intervals with errors="hac". Otherwise they are normal."""
    _matching: str | None = field(default=None, repr=False)

    @property
    def parameters(self) -> Floats:
        return self.vine.parameters

    @property
    def errors(self) -> ErrorKind:
        return "independent" if self.degrees_of_freedom is None else "hac"

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Such as `rho[a,c;b]`."""
        return parameter_labels(self.vine, self.names)

    @cached_property
    def on_bound(self) -> Bools:
        """Which estimates lie on a bound of their range, and so need not solve their equations."""
        return frozen(np.any(self.parameters == indexing.limits(self.vine), axis=0).reshape(-1))

    @cached_property
    def on_kink(self) -> Bools:
        """Which lie where the likelihood has a corner, and so need not solve them either."""
        found = np.zeros(len(self.parameters), dtype=np.bool_)
        for places, parameter in indexing.ranges(self.vine):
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
        return frozen(self._influence.standard_errors)

    @cached_property
    def covariance(self) -> Floats:
        """The (p, p) covariance of the estimates: the sandwich for these margins, over n."""
        covariance, unknown = self._influence.covariance_of(), self._influence.unknown
        covariance[unknown] = covariance[:, unknown] = np.nan
        return frozen(covariance)

    @cached_property
    def _influence(self) -> Influence:
        found = self._row_influence
        if self.degrees_of_freedom is None:
            return found
        return replace(found, effects=slow_part(found.effects, self.degrees_of_freedom))

    @cached_property
    def _row_influence(self) -> Influence:
        fitted = list(self.fitted_margins.values())
        terms: dict[MarginKind, MarginTerm | None] = {
            "known": None,
            "ranks": lambda _, u, slopes: rank_term(u, slopes),
            "parametric": lambda variable, _, slopes: fitted[variable]._term(slopes),
        }
        held = self.on_bound | self.on_kink
        return influence(self.vine, self._points, terms[self.margins], held)
