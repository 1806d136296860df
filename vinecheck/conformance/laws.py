"""The list of laws."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

from vinecheck.conformance import differences, integrals, kendall, pointwise, rosenblatt
from vinecheck.conformance.adapters import Adapter, PairAdapter, VineAdapter
from vinecheck.conformance.defined import definition
from vinecheck.conformance.fitting import fitting
from vinecheck.conformance.reading import Comparison
from vinecheck.conformance.rotations import rotations
from vinecheck.conformance.sampling import sampling


class Over(Enum):
    """What a law's search varies."""

    BOTH = auto()
    POINTS = auto()
    PARAMETERS = auto()


@dataclass(frozen=True)
class Law:
    name: str
    statement: str
    needs: str
    comparisons: Callable[[Any], list[Comparison]]
    """Those that an adapter can serve. With none, the law is skipped."""
    kind: type = PairAdapter
    """The adapters of which it speaks."""
    over: Over = Over.BOTH
    cost: int = 10
    """A law over the parameters alone tries one value for so many examples."""


def _derivatives(name: str, subject: str, needs: str) -> Law:
    statement = f"{subject} the slope of the function of the next lower order."
    return Law(name, statement, needs, partial(differences.derivatives, name))


LAWS = (
    Law(
        "uniform-margins",
        "C(u, 1) = u, C(1, v) = v, C is 0 on the other edges, and within Frechet's bounds.",
        "cdf",
        pointwise.uniform_margins,
    ),
    Law(
        "density-margins",
        "The density integrates to 1, and its margins have the uniform's mean and variance.",
        "a density",
        integrals.density_margins,
        over=Over.PARAMETERS,
    ),
    Law(
        "two-increasing",
        "No rectangle has negative probability: c >= 0, and each h rises within [0, 1].",
        "cdf, pdf, h1 or h2",
        pointwise.two_increasing,
    ),
    Law(
        "density",
        "The density is the mixed derivative of C, and the derivative of each h.",
        "a density, with cdf, h1 or h2",
        differences.density,
    ),
    Law(
        "h-functions",
        "h1 is dC/du, and h2 is dC/dv.",
        "cdf, with h1 or h2",
        differences.h_functions,
    ),
    Law(
        "inverse-h",
        "Each h undoes its inverse.",
        "an h-function with its inverse",
        pointwise.inverse_h,
    ),
    _derivatives("score", "Each score is", "a density and a score"),
    _derivatives(
        "hessian",
        "Each second derivative of log c in the parameters is",
        "a score and its derivative in a parameter",
    ),
    _derivatives(
        "density-derivatives",
        "Every other derivative of c or log c is",
        "another derivative of the density, and the order below it",
    ),
    _derivatives(
        "h-derivatives",
        "Every derivative of h1, h2 or C is",
        "a derivative of h1, h2 or cdf, and the order below it",
    ),
    Law(
        "mean-zero-score",
        "Each score has mean zero.",
        "a density and a score",
        integrals.mean_zero_score,
        over=Over.PARAMETERS,
    ),
    Law(
        "information-identity",
        "The covariance of the scores is minus the mean Hessian.",
        "a density, scores and their derivatives in the parameters",
        integrals.information_identity,
        over=Over.PARAMETERS,
    ),
    Law(
        "rotations",
        "Each function of a rotated copula is the reflection of the unrotated one.",
        "rotations",
        rotations,
    ),
    Law(
        "definition",
        "Each function is that of the family's definition.",
        "definition",
        definition,
        over=Over.PARAMETERS,
        cost=6,
    ),
    Law(
        "sample",
        "A sample follows the CDF.",
        "sample, with cdf, an h-function or a density",
        sampling,
        over=Over.PARAMETERS,
    ),
    Law(
        "fit",
        "No parameter is more likely than the estimate.",
        "fit and a density",
        fitting,
        over=Over.PARAMETERS,
        cost=4,
    ),
    Law(
        "kendall-tau",
        "Kendall's tau is 4 E[C(U, V)] - 1.",
        "tau, with cdf, an h-function or a density",
        kendall.kendall_tau,
        over=Over.PARAMETERS,
        cost=4,
    ),
    Law(
        "tau-inverse",
        "The parameter that tau_inverse returns has the given tau.",
        "tau_inverse, with tau or what it is computed from",
        kendall.tau_inverse,
        over=Over.PARAMETERS,
        cost=3,
    ),
    Law(
        "independence-limit",
        "At and toward the declared parameters, the copula is the independence copula.",
        "independence",
        pointwise.independence_limit,
        Adapter,
        Over.POINTS,
    ),
    Law(
        "finite-tails",
        "Every function is finite, in the tails and at the ends of the parameters' ranges too.",
        "a function",
        pointwise.finite_tails,
        Adapter,
    ),
    Law(
        "rosenblatt-round-trip",
        "The Rosenblatt transform undoes its inverse.",
        "rosenblatt and inverse_rosenblatt",
        rosenblatt.round_trip,
        VineAdapter,
    ),
    Law(
        "rosenblatt-density",
        "The density is the Jacobian determinant of the Rosenblatt transform.",
        "rosenblatt and a density",
        rosenblatt.jacobian,
        VineAdapter,
    ),
)
