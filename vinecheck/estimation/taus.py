"""Kendall's tau of each edge, on which estimates of any family can be compared, with its error."""

import numpy as np
from scipy.sparse import csr_array

from vinecheck.arrays import Bools, Floats, chunks
from vinecheck.estimation.estimates import Estimates
from vinecheck.model import graph, indexing
from vinecheck.model.vine import Vine

# Some families' tau is an integral, so the step stays well above a quadrature's error.
STEP = 1e-5
CELLS = 2_000_000


def edge_taus(vine: Vine) -> Floats:
    taus = np.zeros(graph.n_edges(vine.structure))
    for group in (group for group in indexing.groups(vine) if group.parameters.size):
        taus[group.edges] = group.kernels.kendall_tau(vine.parameters[group.parameters])
    return taus


def tau_slopes(vine: Vine) -> Floats:
    """For each parameter, the derivative of its edge's tau."""
    slopes, limits = np.empty(len(vine.parameters)), indexing.limits(vine)
    for group in indexing.groups(vine):
        theta = vine.parameters[group.parameters]
        for index, places in enumerate(group.parameters):
            step = STEP * np.maximum(np.abs(theta[index]), 1)
            ends = np.array([theta, theta])
            ends[:, index] = np.clip([theta[index] - step, theta[index] + step], *limits[:, places])
            low, high = map(group.kernels.kendall_tau, ends)
            slopes[places] = (high - low) / (ends[1, index] - ends[0, index])
    return slopes


def tau_effects(fit: Estimates, most: int | None = None) -> Floats:
    """Each row's influence on the first edges' taus. An estimate on a bound or kink is fixed."""
    return np.asarray(_weights(fit.vine, tau_slopes(fit.vine))[:most] @ fit._row_influence.effects)


def tau_errors(fit: Estimates) -> Floats:
    """By the delta method. NaN where tau moves with a singular estimate, or only held ones."""
    slopes, influence = tau_slopes(fit.vine), fit._influence

    def on_edge(marked: Bools) -> Bools:
        edges = indexing.edge_of(fit.vine)[marked & (slopes != 0)]
        return np.bincount(edges, minlength=graph.n_edges(fit.vine.structure)) > 0

    is_known = on_edge(~influence.held) & ~on_edge(influence.singular)
    weights, errors = _weights(fit.vine, slopes), np.empty(len(is_known))
    for edges in chunks(len(errors), CELLS // fit.n):
        errors[edges] = np.linalg.norm(weights[edges] @ influence.effects, axis=1) / fit.n
    return np.where(is_known, errors, np.nan)


def _weights(vine: Vine, slopes: Floats) -> csr_array:
    shape = graph.n_edges(vine.structure), len(slopes)
    return csr_array((slopes, (indexing.edge_of(vine), np.arange(len(slopes)))), shape=shape)
