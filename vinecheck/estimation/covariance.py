"""Each observation's influence on the estimates, from which the sandwich follows.

To first order the estimates err by the mean influence, -J^-1 (phi + the margins' term).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.model import indexing, sweeps
from vinecheck.model.vine import Vine

# From a variable, its values u and the (m, n) derivatives of m equations in them, to what
# estimating that margin adds to those equations at each observation.
MarginTerm = Callable[[int, Floats, Floats], Floats]

# With less curvature than this, 1e10 observations would not fix a parameter's first digit.
LEAST_CURVATURE = 1e-10
# Of an edge's block of J, scaled to a unit diagonal: inverting it would lose half the digits.
LEAST_EIGENVALUE = 1e-8
# Above this share of nonzero entries, BLAS beats a sparse product.
DENSE_SHARE = 0.03


@dataclass(frozen=True, eq=False)
class Influence:
    n: int
    # (parameter, observation), or its `slow_part`; zero in the directions that are held fixed
    effects: Floats
    held: Bools  # on a bound or a kink
    singular: Bools  # in a direction along which the edge's likelihood does not curve down
    conditional: Bools  # neither, but computed from an estimate that is
    jacobian: csr_array
    inverses: list[tuple[Ints, Floats]]  # the (m, k) places of edges, and -J's inverse blocks there

    @property
    def unknown(self) -> Bools:
        """Which parameters have no standard error."""
        return self.held | self.singular

    @property
    def standard_errors(self) -> Floats:
        errors = np.sqrt(np.vecdot(self.effects, self.effects)) / self.n
        return np.where(self.unknown, np.nan, errors)

    def covariance_of(self, weights: Floats | None = None) -> Floats:
        """The covariance of `weights @ estimates`, with whatever is unknown taken as fixed."""
        effects = self.effects if weights is None else weights @ self.effects
        products: Floats = effects @ effects.T
        products /= self.n**2
        return products

    def solve(self, values: Floats) -> Floats:
        """-J^-1 values, by forward substitution, with the unknown parameters held fixed."""
        result, jacobian = np.zeros_like(values), self.jacobian.copy()
        jacobian.data[self.held[jacobian.indices] | ~np.isfinite(jacobian.data)] = 0.0
        values = np.where(self.held[:, None], 0.0, values)
        for places, inverse in self.inverses:
            below = (jacobian[places.ravel()] @ result).reshape(*places.shape, -1)
            result[places] = inverse @ (values[places] + below)
        return result


def influence(vine: Vine, points: Floats, margin_term: MarginTerm | None, held: Bools) -> Influence:
    """Solve tree by tree: J is block triangular, with a block for each edge."""
    p = len(held)
    singular, troubled = np.zeros(p, dtype=np.bool_), held.copy()
    if held.all():
        nothing = np.zeros((p, points.shape[1]))
        return Influence(points.shape[1], nothing, held, singular, ~held, csr_array((p, p)), [])
    # A derivative may overflow at a bound. What is not finite is flagged below.
    with np.errstate(all="ignore"):
        effects, jacobian = _linearised(vine, points, margin_term)
    broken: Bools = ~np.all(np.isfinite(effects), axis=1)
    effects[broken | held] = 0.0
    scale, inverses = np.maximum(np.abs(vine.parameters), 1.0), []
    for tree, rows in enumerate(indexing.by_tree(vine)):
        start, stop, groups = rows.start, rows.stop, indexing.groups(vine, tree)
        lower = jacobian[rows, :start]
        troubled[rows] |= lower.astype(np.bool_) @ troubled[:start]
        lower.data[held[lower.indices]] = 0.0
        is_dense = lower.nnz > DENSE_SHARE * start * (stop - start)
        with np.errstate(invalid="ignore"):
            effects[rows] += (lower.toarray() if is_dense else lower) @ effects[:start]
        broken[rows] |= ~np.isfinite(effects[rows]).all(axis=1)
        effects[rows][broken[rows]] = 0.0
        for places in (group.parameters.T for group in groups if group.parameters.size):
            inverse, flat = _inverse_curvature(jacobian, places, scale, held | broken)
            effects[places] = inverse @ effects[places]
            inverses.append((places, inverse))
            singular[places] = flat & ~held[places]
            troubled[places] = (troubled[places] | flat).any(axis=1, keepdims=True)
    conditional = troubled & ~held & ~singular
    return Influence(points.shape[1], effects, held, singular, conditional, jacobian, inverses)


def _linearised(
    vine: Vine, points: Floats, margin_term: MarginTerm | None
) -> tuple[Floats, csr_array]:
    """phi plus the margins' term, centred, and J."""
    equations, totals = sweeps.scores(vine, points), []
    for batch in sweeps.differentiate(vine, points, in_points=margin_term is not None):
        totals.append(batch.total)
        if margin_term is not None:
            equations[batch.rows] += _from_margins(vine, points, batch, margin_term)
    equations -= equations.mean(axis=1, keepdims=True)
    return equations, csr_array(vstack(totals)) / points.shape[1]


def _from_margins(
    vine: Vine, points: Floats, batch: sweeps.Derivatives, margin_term: MarginTerm
) -> Floats:
    total = np.zeros((len(batch.rows), points.shape[1]))
    for variable, rows, slopes in sweeps.slopes_in_data(vine, points, batch):
        column = sweeps.to_copula_scale(vine, points[variable])
        total[rows] += margin_term(variable, column, slopes)
    return total


def _inverse_curvature(
    jacobian: csr_array, places: Ints, scale: Floats, left_out: Bools
) -> tuple[Floats, Bools]:
    """Invert -J's (k, k) block for each of m edges, in the directions where it is positive.

    Also says which of the (m, k) parameters are left out or move along another direction. The
    remaining directions of such an edge still pass their error on to later trees.
    """
    rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None, :])
    blocks = -np.asarray(jacobian[rows.ravel(), columns.ravel()]).reshape(rows.shape)
    diagonal = np.diagonal(blocks, axis1=1, axis2=2)
    curved = ~left_out[places] & (diagonal * scale[places] ** 2 > LEAST_CURVATURE)
    both = curved[:, :, None] & curved[:, None, :]
    curved &= (np.isfinite(blocks) | ~both).all(axis=2)
    both = curved[:, :, None] & curved[:, None, :]
    spread = np.sqrt(np.where(curved, diagonal, 1.0))
    spreads = spread[:, :, None] * spread[:, None, :]
    values, vectors = np.linalg.eigh(np.where(both, blocks / spreads, 0.0))
    kept = (values > LEAST_EIGENVALUE)[:, None, :]
    inverse = (vectors / np.where(kept, values[:, None, :], np.inf)) @ vectors.mT
    flat = np.sum(vectors**2 * ~kept, axis=2) > LEAST_EIGENVALUE
    return np.where(both, inverse / spreads, 0.0), flat
