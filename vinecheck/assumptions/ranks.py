"""The derivatives of phi in the data, on which (A7) to (A10), (A12) and (A13) rest."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from vinecheck.arrays import Floats, Ints
from vinecheck.assumptions.tails import Moment, moment
from vinecheck.estimation.covariance import slopes_by_variable
from vinecheck.estimation.margins import rank_term
from vinecheck.model.derivatives import sweeps
from vinecheck.model.vine import Vine

# Lemma 8 is false above 1/2, and at or below it a Gaussian edge makes (A9) infinite.
GAMMAS = (0.5, 0.75)
# Of forward differences, relative to u (1 - u). It is about their relative error too.
STEP = 1e-5


@dataclass(frozen=True)
class Smoothness:
    """The expectations in (A9), (A10) and (A12) at G = F, which bound them from below."""

    gamma: float
    a9: Moment
    a10: Moment
    a12: Moment


def has_gaussian_first_edge(vine: Vine) -> bool:
    """If so, (A8) is infinite, and so are (A9) and (A12) at G = F for gamma <= 1/2."""
    layout = vine._layout
    codes = layout.codes[layout.plan.tree_of == 0]
    return any(layout.kinds[code].family.name == "gaussian" for code in np.unique(codes))


def kernel_terms(vine: Vine, u: Floats) -> tuple[Floats, Floats]:
    """h_1(X_i), and h(X_i, X_i') for disjoint pairs of observations. `u` has shape (dim, n)."""
    half = u.shape[1] // 2
    u_pairs = u[:, : 2 * half]
    steps = (np.roll(u_pairs, half, axis=1) <= u_pairs) - u_pairs
    p, term = len(vine.parameters), _gaussian_term if vine._layout.is_gaussian else rank_term
    projection, one_sided = np.zeros((p, u.shape[1])), np.zeros((p, 2 * half))
    for variable, rows, slopes in _slopes(vine, u, vine.parameters):
        projection[rows] += term(u[variable], slopes)
        one_sided[rows] += slopes[:, : 2 * half] * steps[variable]
    # h^a(x, X) has mean zero, so h_1 is half of the term in Theorem 4.
    projection -= projection.mean(axis=1, keepdims=True)
    return projection / 2, (one_sided[:, :half] + one_sided[:, half:]) / 2


def smoothness(vine: Vine, u: Floats, shift: Floats) -> tuple[Smoothness, ...]:
    """`shift` is a small change of the parameters, whose effect bounds (A10)'s psi from below."""
    spread, theta = u * (1 - u), vine.parameters
    weights = np.array([spread**gamma for gamma in GAMMAS])
    base = _gradient(vine, u, theta)
    squares = np.zeros((len(GAMMAS), len(theta), u.shape[1]))
    for variable in range(vine.dim):
        moved = u.copy()
        moved[variable] += STEP * spread[variable]
        second = (_gradient(vine, moved, theta) - base) / (moved[variable] - u[variable])
        squares += np.einsum("mki,gmi->gki", second**2, (weights * weights[:, [variable]]) ** 2)
    psi = np.abs(_gradient(vine, u, theta + shift) - base).max(axis=1) / (abs(shift).max() or 1)
    found = []
    for gamma, weight, square in zip(GAMMAS, weights, squares, strict=True):
        finite = False if gamma <= 0.5 and has_gaussian_first_edge(vine) else None
        a9, a12 = (moment(np.sqrt(x), 1, finite=finite) for x in (square.max(0), square.sum(0)))
        found.append(Smoothness(gamma, a9, moment(np.linalg.norm(weight * psi, axis=0), 1), a12))
    return tuple(found)


def _gaussian_term(u: Floats, slopes: Floats) -> Floats:
    """`rank_term` without its heavy-tailed noise: given x, d phi / dx has the mean c x."""
    x = ndtri(u)
    c = slopes @ (x * np.exp(-(x**2) / 2)) / (np.sqrt(2 * np.pi) * len(x))
    return np.outer(c, (1 - x**2) / 2)


def _gradient(vine: Vine, u: Floats, theta: Floats) -> Floats:
    """Entry (m, k, i) is d phi_k / d u_m at observation i."""
    gradient = np.zeros((vine.dim, len(theta), u.shape[1]))
    for variable, rows, slopes in _slopes(vine, u, theta):
        gradient[variable, rows] = slopes
    return gradient


def _slopes(vine: Vine, u: Floats, theta: Floats) -> Iterator[tuple[int, Ints, Floats]]:
    """A variable, some equations that depend on it, and their derivatives on the copula scale."""
    layout = vine._layout
    points = layout.points(u.T)
    for sweep in sweeps(layout, points, theta, in_points=True):
        for variable, rows, slopes in slopes_by_variable(sweep, points, layout.is_gaussian):
            yield variable, sweep.rows[rows], slopes
