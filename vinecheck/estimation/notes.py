"""What a reader must know before trusting a fit's standard errors, each with its figure."""

from collections.abc import Iterator, Sequence

import numpy as np

from vinecheck.estimation.contrasts import critical_value
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import named_edges
from vinecheck.estimation.margins import pseudo_observations
from vinecheck.estimation.premises.record import Premise
from vinecheck.estimation.records import Note
from vinecheck.model import sweeps

MOST_LISTED = 5
# From here on, a uniform column lies within 1 / n of its ranks with a chance below 0.002.
LEAST_ROWS_TO_TELL_RANKS = 30

METHODS = {
    "known": "Theorem 2 in Gauss and Nagler. They take the margins as known, and are wrong if "
    "the data were brought to the copula scale by ranks or by fitted distributions",
    "ranks": "Theorem 4 in Gauss and Nagler, which allows for estimating the margins by ranks",
    "parametric": "the stacked equations in Gauss and Nagler, which allow for estimating the "
    "margins first, but not for the bias that a wrong family for a margin causes",
}
PREMISE_TOPICS = {"independent": "serial", "continuous": "continuous", "uniform": "uniform"}
FLAGS = {
    "bound": "On a bound of the range: {}. There the score need not vanish and the limit is not "
    "normal, so no standard error is given. A simpler family, or another rotation, may fit.",
    "kink": "On a kink of the likelihood: {}. There the score need not vanish and the limit is not "
    "normal, so no standard error is given. A simpler family may fit.",
    "singular": "Not determined by these data: {}. The edge's block of J is singular, not negative "
    "definite or not finite, so no standard error is given. Try a family with fewer parameters.",
    "conditional": "Computed from an estimate that has no standard error: {}. These standard "
    "errors take that estimate as fixed, and leave out whatever uncertainty it has.",
}


def notes(fit: Estimates, level: float, premises: Sequence[Premise]) -> Iterator[Note]:
    """A premise that fails comes first, since it outweighs all else."""
    for premise in sorted(premises, key=lambda each: -each.harm):
        if premise.status == "fails" or premise.advice:
            yield Note(PREMISE_TOPICS[premise.name], str(premise))
    yield from _method(fit)
    if fit._matching:
        yield Note("columns", fit._matching)
    if fit.selected and len(fit.parameters):
        yield Note(
            "selection",
            f"The vine was selected on these same {fit.n} observations. "
            "The standard errors do not account for that selection, and weak dependence that "
            "was selected tends to be overstated.",
        )
    for flag, text in FLAGS.items():
        labels = [label for label, own in zip(fit.labels, fit.flags, strict=True) if own == flag]
        if labels:
            yield Note(flag, text.format(_listed(labels, len(fit.labels), "estimates")))
    if labels := _near_limits(fit, level):
        yield Note(
            "near_limit",
            f"The {100 * level:g} % interval reaches a bound, where it is cut, or a kink: "
            f"{_listed(labels, len(fit.labels), 'estimates')}. "
            "The normal approximation is doubtful there.",
        )
    yield from _ranks_called_known(fit)
    yield from _data(fit)


def _method(fit: Estimates) -> Iterator[Note]:
    p = len(fit.parameters)
    if not p:
        yield Note(
            "no_parameters",
            "The copula has 0 parameters: it says that all variables are independent. "
            "Nothing in it was estimated, and that independence was not tested.",
        )
        return
    rows = "independent rows" if fit.errors == "independent" else "a stationary series"
    yield Note(
        "method",
        f"Standard errors are the sandwich of {METHODS[fit.margins]}. They are a large-sample "
        f"approximation for {rows}; here n / p = {fit.n} / {p} = {fit.n / p:.1f}.",
    )
    if fit.errors == "hac":
        yield Note(
            "hac",
            "The sandwich takes a long-run covariance, which allows for dependence between nearby "
            f"rows, and the intervals use t with {fit.degrees_of_freedom} degrees of freedom. This "
            "goes beyond Gauss and Nagler, whose theorems are for independent rows.",
        )
    if p >= fit.n:
        yield Note(
            "few_observations",
            f"With {p} parameters and {fit.n} observations the estimated covariance is singular, "
            "and the theory's large-sample conditions are far from met. Truncate the vine.",
        )


def _near_limits(fit: Estimates, level: float) -> list[str]:
    ranges = (each for edge in named_edges(fit.vine, fit.names) for each in edge.parameters)
    reaches = critical_value(level, fit.degrees_of_freedom) * fit.standard_errors
    return [
        label
        for label, each, value, reach in zip(
            fit.labels, ranges, fit.parameters, reaches, strict=True
        )
        if any(abs(value - limit) <= reach for limit in (*each.limits, *each.kinks))
    ]


def _ranks_called_known(fit: Estimates) -> Iterator[Note]:
    if fit.margins != "known" or fit.n < LEAST_ROWS_TO_TELL_RANKS:
        return
    u = sweeps.to_copula_scale(fit.vine, fit._points).T
    if np.abs(u - pseudo_observations(u)).max() < 1 / fit.n:
        yield Note(
            "ranks_called_known",
            f"Every value lies within 1 / {fit.n} of its rank over n + 1, so the margins were "
            'estimated, and these standard errors leave that out. Fit with margins="ranks".',
        )


def _data(fit: Estimates) -> Iterator[Note]:
    dim = fit.vine.dim
    ends = sweeps.to_points(fit.vine, [[0.0] * dim, [1.0] * dim])[0]
    at_ends = np.isin(fit._points, ends)
    if at_ends.any():
        names = [fit.names[column] for column in np.flatnonzero(at_ends.any(axis=1))]
        yield Note(
            "extreme",
            f"On the copula scale, {at_ends.sum()} value(s) are 0 or 1 to rounding, in "
            f"{_listed(names, dim, 'columns')}. They were moved inside by 2^-53, and can dominate "
            'the fit. The margins may have too light a tail: compare with margins="ranks".',
        )
    repeats = np.count_nonzero(np.diff(np.sort(fit._points)) == 0, axis=1)
    if repeats.any():
        worst = int(repeats.argmax())
        treatment = "Ties share their mean rank" if fit.margins == "ranks" else "They were kept"
        yield Note(
            "ties",
            f"{np.count_nonzero(repeats)} of {dim} columns have ties; column {fit.names[worst]} "
            f"has the most, with {fit.n - repeats[worst]} distinct values in {fit.n} rows. "
            f"{treatment}.",
        )


def _listed(items: Sequence[str], total: int, noun: str) -> str:
    rest = f" and {len(items) - MOST_LISTED} more" if len(items) > MOST_LISTED else ""
    return f"{len(items)} of {total} {noun} ({', '.join(items[:MOST_LISTED])}{rest})"
