"""From a fit to its summary."""

from collections.abc import Iterator, Sequence

import numpy as np

from vinecheck.estimation.contrasts import intervals
from vinecheck.estimation.estimates import Estimates
from vinecheck.estimation.labels import named_edges
from vinecheck.estimation.notes import notes
from vinecheck.estimation.premises.record import Premise
from vinecheck.estimation.records import MarginRow, ParameterRow, Summary
from vinecheck.estimation.taus import edge_taus, tau_errors
from vinecheck.model import graph


def summarise(fit: Estimates, level: float, premises: Sequence[Premise]) -> Summary:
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
        notes=tuple(notes(fit, level, premises)),
        errors=fit.errors,
    )


def _rows(fit: Estimates, level: float) -> Iterator[ParameterRow]:
    ends, taus, errors = intervals(fit, level), edge_taus(fit.vine), tau_errors(fit)
    for named in named_edges(fit.vine, fit.names):
        edge, copula = named.edge, named.copula
        tau, tau_error = float(taus[named.index]), _known(errors[named.index])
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


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
