"""Samples, scores and derivatives of a vine, without the checks and copies of its public methods.

*Points* are a (dim, n) array on the vine's working scale. That is normal scores if `is_gaussian`,
and the copula scale otherwise. `at` is a flat array of parameters, by default the vine's own, and
is not checked against their ranges.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.special import ndtr

from vinecheck.arrays import Floats, Ints, chunks
from vinecheck.families.base import Family
from vinecheck.model import derivatives, sampling
from vinecheck.model.corner import Corner, normal_points
from vinecheck.model.derivatives import Derivatives as Derivatives
from vinecheck.model.gaussian_moments import GaussianMoments
from vinecheck.model.layout import Kind, Layout
from vinecheck.model.schedule import Batch, Group
from vinecheck.model.vine import Vine

# The working scale.


def is_gaussian(vine: Vine) -> bool:
    """Whether every pair is Gaussian or independent, and none is rotated."""
    return vine._layout.is_gaussian


def matrices_pay(vine: Vine) -> bool:
    """Whether the vine is Gaussian, with so many trees that a (dim, dim) matrix beats a sweep."""
    return vine._layout.matrices_pay


def to_points(vine: Vine, u: ArrayLike) -> Floats:
    """Check an (n, dim) array on the copula scale, and carry it to the working scale."""
    return vine._layout.points(u)


def to_copula_scale(vine: Vine, points: Floats) -> Floats:
    """Entry by entry, keeping the shape."""
    return ndtr(points) if is_gaussian(vine) else points


def tidy(vine: Vine, points: Floats) -> Floats:
    """Undo rounding to exactly 0 or 1, in place."""
    return vine._layout.tidy(points)


# Sampling.


def sample_points(vine: Vine, n: int, rng: np.random.Generator) -> Floats:
    """The first of them do not depend on n."""
    return vine._sample_points(n, rng)


def from_noise(vine: Vine, noise: Floats) -> Floats:
    """The inverse Rosenblatt transform, from independent points to points of the vine."""
    return sampling.inverse_rosenblatt(vine._layout, vine.parameters, noise)


def even_sample(vine: Vine, count: int, seed: int) -> Floats:
    """A quasi-random (dim, count) sample on the copula scale, smooth in the parameters."""
    noise = np.empty((vine.dim, count))
    noise[vine.structure._order[::-1]] = normal_points(vine.dim, count, seed)
    noise = noise if is_gaussian(vine) else tidy(vine, ndtr(noise))
    return to_copula_scale(vine, from_noise(vine, noise))


def corner_probability(
    vine: Vine, variables: Ints, end: float, side: int
) -> Callable[[Floats, int, int], float]:
    """That all `variables` lie on one `side` of `end`, given parameters, a count and a seed."""
    corner = Corner(vine._layout, variables, end, side)
    dim = len(corner.order)
    shifts = corner.aim(vine.parameters, normal_points(dim, 4096, 0))
    return lambda at, count, seed: float(
        corner.weights(at, normal_points(dim, count, seed), shifts).mean()
    )


# The sweep up the trees.


def ascend(
    vine: Vine, points: Floats, at: Floats | None = None
) -> Iterator[tuple[Group, Floats, Floats]]:
    """Yield groups of like edges, lower trees first, with their two (m, n) inputs."""
    return vine._layout.ascend(points, _values(vine, at))


def levels(vine: Vine, points: Floats, at: Floats) -> Iterator[tuple[list[Batch | Group], Floats]]:
    """Yield each tree's edges, as they are best fitted, with the table whose rows they read.

    Their entries of `at` are read after they are yielded, so an estimator can fill them in.
    """
    return zip(vine._layout.batches, vine._layout.levels(points, at), strict=True)


def in_parts(vine: Vine, points: Floats) -> Iterator[slice]:
    """The observations, in parts small enough that a sweep over one needs little memory."""
    return chunks(points.shape[1], derivatives.TAPE_CELLS // vine.dim)


def scores(vine: Vine, points: Floats, at: Floats | None = None) -> Floats:
    """The estimating function phi: shape (p, n)."""
    return vine._layout.scores(points, _values(vine, at))


# Derivatives of phi.


def differentiate(
    vine: Vine,
    points: Floats,
    at: Floats | None = None,
    *,
    rows: Ints | None = None,
    alpha: Floats | None = None,
    in_points: bool = False,
) -> Iterator[Derivatives]:
    """Differentiate the equations in `rows`, by default all, a batch at a time.

    `alpha` weighs the parameters in the `norms`. `in_points` keeps what `slopes_in_data` needs.
    """
    return derivatives.sweeps(
        vine._layout, points, _values(vine, at), rows=rows, alpha=alpha, in_points=in_points
    )


def slopes_in_data(
    vine: Vine, points: Floats, batch: Derivatives
) -> Iterator[tuple[int, Ints, Floats]]:
    """A variable, the places in `batch.rows` that depend on it, and their slopes in its u."""
    lineage = batch.ancestry
    row_of = np.repeat(np.arange(len(batch.rows)), np.diff(lineage.variable_starts))
    for variable in np.unique(lineage.variables).tolist():
        pairs = np.flatnonzero(lineage.variables == variable)
        slopes = batch.in_points[pairs]
        if is_gaussian(vine):
            slopes *= np.sqrt(2 * np.pi) * np.exp(points[variable] ** 2 / 2)
        yield variable, row_of[pairs], slopes


def mean_jacobian(vine: Vine, points: Floats, weights: Floats | None = None) -> csr_array:
    """J, the mean of d phi_j / d theta_k; or the weighted sum, for a quadrature rule."""
    return derivatives.mean_jacobian(vine._layout, points, vine.parameters, weights)


def exact_moments(vine: Vine) -> GaussianMoments:
    """E[phi] and its gradient at any parameter, for a Gaussian vine. Give each thread its own."""
    return vine._moments


# Vines that share this one's plan.


def with_estimates(vine: Vine, estimates: Floats) -> Vine:
    """`Vine.with_parameters` for values that are known to be in range. They are not copied."""
    return Vine._of(vine._layout, estimates, vine.names)


def truncated(vine: Vine, trunc: int) -> Vine:
    """Its first `trunc` trees, whose working scale may be another."""
    layout, structure = vine._layout, vine.structure.truncate(trunc)
    used, codes = np.unique(layout.codes[: structure._plan.n_edges], return_inverse=True)
    kept = Layout(structure, [layout.kinds[code] for code in used], codes)
    return Vine._of(kept, vine.parameters[: kept.n_parameters], vine.names)


def with_family(vine: Vine, old: Family, new: Family) -> Vine:
    """`new` in the place of `old`, whose parameters it must have."""
    layout = vine._layout
    kinds = [Kind(new, kind.rotation) if kind.family is old else kind for kind in layout.kinds]
    return Vine._of(Layout(layout.structure, kinds, layout.codes), vine.parameters, vine.names)


def _values(vine: Vine, at: Floats | None) -> Floats:
    return vine.parameters if at is None else at
