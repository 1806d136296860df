"""From a fit to its summary."""

from collections.abc import Iterator

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.estimation.contrasts import intervals
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import NamedEdge, named_edges
from vinecheck.estimation.notes import notes
from vinecheck.estimation.records import MarginRow, ParameterRow, Summary
from vinecheck.model import graph
from vinecheck.model.pair_copula import PairCopula, family_of

# Some families' tau is an integral, so the step stays well above a quadrature's error.
TAU_STEP = 1e-5


def summarise(fit: Estimates, level: float) -> Summary:
    rows, p = tuple(_rows(fit, level)), len(fit.parameters)
    n_edges = graph.n_edges(fit.vine.structure)
    return Summary(
        n=fit.n,
        names=fit.names,
        n_trees=fit.vine.structure.trunc,
        n_edges=n_edges,
        n_independent=n_edges - len({row.pair for row in rows}),
        margins=fit.margins,
        selected=fit.selected,
        loglik=fit.loglik,
        aic=2 * p - 2 * fit.loglik,
        bic=p * float(np.log(fit.n)) - 2 * fit.loglik,
        level=float(level),
        parameters=rows,
        margin_parameters=tuple(
            MarginRow(variable, margin.family, name, value, margin.standard_errors.get(name))
            for variable, margin in fit.fitted_margins.items()
            for name, value in margin.parameters.items()
        ),
        notes=tuple(notes(fit, level)),
        errors=fit.errors,
    )


def _rows(fit: Estimates, level: float) -> Iterator[ParameterRow]:
    ends = intervals(fit, level)
    for named in named_edges(fit.vine, fit.names):
        edge, copula = named.edge, named.copula
        tau, tau_error = copula.tau, _tau_standard_error(fit, named)
        for place, parameter in enumerate(named.parameters, named.places.start):
            yield ParameterRow(
                tree=edge.tree,
                edge=named.label,
                pair=(fit.names[edge.first - 1], fit.names[edge.second - 1]),
                given=tuple(fit.names[variable - 1] for variable in edge.given),
                family=copula.family,
                rotation=copula.rotation,
                parameter=parameter.name,
                estimate=float(fit.parameters[place]),
                standard_error=_known(fit.standard_errors[place]),
                lower=_known(ends[place, 0]),
                upper=_known(ends[place, 1]),
                tau=tau,
                tau_standard_error=tau_error,
                flag=fit.flags[place],
            )


def _tau_standard_error(fit: Estimates, edge: NamedEdge) -> float | None:
    """The delta method, with an estimate on a bound or a kink taken as fixed."""
    influence, gradient = fit._influence, _tau_gradient(edge.copula)
    matters = gradient != 0
    if influence.singular[edge.places][matters].any() or influence.held[edge.places][matters].all():
        return None
    return float(np.linalg.norm(gradient @ influence.effects[edge.places]) / fit.n)


def _tau_gradient(copula: PairCopula) -> Floats:
    theta, family = np.array(copula.parameters), family_of(copula)
    limits = np.transpose([parameter.limits for parameter in family.parameters])
    gradient = np.empty(len(theta))
    for index, step in enumerate(np.diag(TAU_STEP * np.maximum(np.abs(theta), 1))):
        ends = np.clip([theta - step, theta + step], *limits)
        low, high = (PairCopula(family, end, rotation=copula.rotation).tau for end in ends)
        gradient[index] = (high - low) / (ends[1, index] - ends[0, index])
    return gradient


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
