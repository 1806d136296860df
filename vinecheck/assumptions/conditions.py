"""The figures behind (A1), (A2), (A5) to (A13) and Propositions 1 and 2, at one model."""

from dataclasses import dataclass, replace
from math import log, sqrt

import numpy as np

from vinecheck.arrays import Bools, Floats, generator
from vinecheck.assumptions.box import Alpha, weights_by_parameter
from vinecheck.assumptions.c_vine import CVine, c_vine
from vinecheck.assumptions.effort import Size
from vinecheck.assumptions.estimates import Estimate, Quantile, quantile, standard_error
from vinecheck.assumptions.ranks import (
    Smoothness,
    has_gaussian_first_edge,
    kernel_terms,
    smoothness,
)
from vinecheck.assumptions.tails import Exceedance, Moment, exceedance, moment, tail_shapes
from vinecheck.errors import InputError, whole_number
from vinecheck.estimation.covariance import Influence, influence
from vinecheck.model.vine import Vine

MARGINS = ("ranks", "known", "parametric")
# In the units of `Size.work`, times observations.
SWEEP_WORK = 4e8
SECOND_ORDER_WORK = 1.2e9
MOST_CELLS = 1e7
LEAST_SAMPLES = 200
MOST_SECOND_ORDER_SAMPLES = 2000
STEP = 1e-4


@dataclass(frozen=True)
class Scores:
    """(A1) and (A2). `heavy` lists the rows whose variance may be infinite, the worst first."""

    variance: Moment
    fourth: Moment
    least_variance: Estimate
    heavy: tuple[int, ...]
    tail: Exceedance | None


@dataclass(frozen=True)
class Fourth:
    """E (A_n V)^4 for the normalised sum, and for the worst single parameter.

    Each A_n is scaled so that A_n phi has variance 1.
    """

    total: Moment
    single: Moment


@dataclass(frozen=True)
class Normality:
    """(A5) at theta* along (1, ..., 1), with A_n for the normalised sum; and (A6)."""

    mean_square: Moment
    slope: Quantile
    drift: Estimate | None
    a6: Fourth


@dataclass(frozen=True)
class Ranks:
    """(A7) to (A10), (A12) and (A13). `smoothness` is empty if the vine is too large for it."""

    variance: Moment
    tail: Exceedance | None
    kernel: Moment
    smoothness: tuple[Smoothness, ...]
    smoothness_samples: int
    a13: Fourth | None


@dataclass(frozen=True)
class Conditions:
    """`excess` says why nothing was sampled. `fixed` counts the parameters left out of A_n."""

    n: int | None
    margins: str
    dim: int
    parameters: int
    last_tree: int
    gaussian_first_edge: bool
    rates: dict[str, float]
    c_vine: CVine | None
    excess: str | None
    samples: int = 0
    fixed: int = 0
    alpha_ratio: float | None = None
    most_dependents: int | None = None
    scores: Scores | None = None
    normality: Normality | None = None
    ranks: Ranks | None = None


def conditions(
    vine: Vine,
    *,
    n: int | None = None,
    margins: str = "ranks",
    seed: int = 0,
    samples: int | None = None,
    alpha: Alpha = None,
) -> Conditions | None:
    """Take `vine` as the truth. None if it has no parameters."""
    if margins not in MARGINS:
        raise InputError(f"margins must be one of {', '.join(MARGINS)}, not {margins!r}.")
    n = None if n is None else whole_number("n", n, least=1)
    size, layout, p = Size.of(vine), vine._layout, len(vine.parameters)
    if not p:
        return None
    weights = weights_by_parameter(vine, alpha)
    count = int(min(SWEEP_WORK / size.work, MOST_CELLS / max(p, size.edges)))
    excess = size.excess
    if not excess and samples is None and count < LEAST_SAMPLES:
        excess = f"the usual effort buys {count} observations, and {LEAST_SAMPLES} are needed"
    found = Conditions(
        n, margins, vine.dim, p, int(layout.tree_of[-1]) + 1, has_gaussian_first_edge(vine),
        rates(vine.dim, p, n, float(weights.max())) if n else {}, c_vine(vine), excess,
    )  # fmt: skip
    if excess:
        return found
    count = min(count, size.samples(None)) if samples is None else size.samples(samples)
    # Derivatives may overflow near a bound. A figure that is not finite is withheld.
    with np.errstate(all="ignore"):
        return _sampled(found, vine, vine.sample(count, generator(seed)).T, weights)


def rates(d: int, p: int, n: int, alpha: float) -> dict[str, float]:
    """What the theorems need to be small, and the scales that (A5) must stay far below."""
    found = {"proposition_1": p * log(p) ** 2 / n, "proposition_1_normal": (p * log(p)) ** 2 / n}
    for name, b in (("b0", 0.0), ("b_half", 0.5)):
        found[f"theorem_3_{name}"] = d ** (3 + 4 * b) * log(d) ** 2 / n
        found[f"theorem_4_{name}"] = max(
            alpha * alpha * p * d ** (2 + 2 * b) * log(p) * log(d) / n,
            d ** (2 + 4 * b) * p * log(d) ** 2 / n,
        )
    if p > 1:
        radius = alpha * sqrt(p * log(p) / n)
        found["a5_mean_square"] = 1 / (radius * radius * p)
        found["a5_slope"] = sqrt(n) / (radius * p)
        # A step of r_n in every parameter has the length r_n sqrt(p).
        found["a5_drift"] = 1 / (sqrt(n) * radius * sqrt(p * log(d) / n))
    return found


def _sampled(found: Conditions, vine: Vine, u: Floats, alpha: Floats) -> Conditions:
    layout, theta = vine._layout, vine.parameters
    points, known = layout.points(u.T), True if layout.is_gaussian else None
    phi = layout.scores(points, theta)
    solved = influence(vine, points, None, _near_a_limit(vine))
    free = ~solved.unknown
    shift, normality, ranks = STEP * free, None, None
    if free.any():
        up, down = (layout.scores(points, theta + sign * shift) for sign in (1, -1))
        length = float(np.linalg.norm(shift))
        slope = _total(_solve(solved, (up - down) / (2 * length)), free)
        bend = _total(_solve(solved, (up - 2 * phi + down) / length**2), free)
        settled = moment(bend, 1, finite=known).mean
        normality = Normality(
            moment(slope, 2, finite=known),
            quantile(np.abs(slope), 0.99),
            Estimate.at(abs(bend.mean()), standard_error(bend)) if settled else None,
            _fourth(solved.effects, solved, known),
        )
    if found.margins == "ranks":
        ranks = _ranks(vine, u, found.n, solved, known)
    jacobian = solved.jacobian
    rows = np.repeat(np.arange(len(theta)), np.diff(jacobian.indptr))
    return replace(
        found,
        samples=u.shape[1],
        fixed=int((~free).sum()),
        alpha_ratio=float((alpha[jacobian.indices] / alpha[rows]).max(initial=1)),
        most_dependents=int(np.bincount(jacobian.indices).max()) if jacobian.nnz else None,
        scores=_scores(vine, phi, found.n),
        normality=normality,
        ranks=ranks,
    )


def _scores(vine: Vine, phi: Floats, n: int | None) -> Scores:
    is_gaussian = vine._layout.is_gaussian
    variance, fourth = (moment(phi, power, finite=is_gaussian or None) for power in (2, 4))
    if is_gaussian:
        # The score is (rho + XY) / (1 - rho^2), for standard normals with correlation -rho.
        square = vine.parameters**2
        second = (1 + square) / (1 - square) ** 2
        fourths = (9 + 42 * square + 9 * square**2) / (1 - square) ** 4
        row = int(square.argmax())
        variance, fourth = (
            replace(moment(phi[row], power), mean=Estimate.at(exact[row]), row=row)
            for power, exact in ((2, second), (4, fourths))
        )
        return Scores(variance, fourth, Estimate.at(second.min()), (), exceedance(phi, n))
    shapes, errors = tail_shapes(phi)
    heavy = tuple(int(j) for j in np.argsort(-shapes) if shapes[j] + 2 * errors[j] >= 0.5)
    least = phi[(phi**2).mean(axis=1).argmin()] ** 2
    smallest = Estimate.at(least.mean(), standard_error(least))
    return Scores(variance, fourth, smallest, heavy, exceedance(phi, n))


def _ranks(vine: Vine, u: Floats, n: int | None, solved: Influence, known: bool | None) -> Ranks:
    projection, kernel = kernel_terms(vine, u)
    count = min(
        u.shape[1],
        MOST_SECOND_ORDER_SAMPLES,
        int(SECOND_ORDER_WORK / (Size.of(vine).work * (vine.dim + 2))),
        int(MOST_CELLS / (vine.dim * len(projection))),
    )
    count *= count >= min(LEAST_SAMPLES, u.shape[1])
    return Ranks(
        moment(projection, 2, finite=known),
        exceedance(projection, n),
        moment(kernel, 2, finite=False if has_gaussian_first_edge(vine) else None),
        smoothness(vine, u[:, :count], np.where(solved.unknown, 0.0, STEP)) if count else (),
        count,
        None if solved.unknown.all() else _fourth(_solve(solved, projection), solved, known),
    )


def _near_a_limit(vine: Vine) -> Bools:
    """Where a central difference would cross a bound or a kink."""
    near = np.zeros(len(vine.parameters), dtype=np.bool_)
    for group in (group for groups in vine._layout.trees for group in groups):
        for places, parameter in zip(group.parameters, group.kernels.parameters, strict=True):
            gaps = vine.parameters[places, None] - np.array([*parameter.limits, *parameter.kinks])
            near[places] = (np.abs(gaps) <= 2 * STEP).any(axis=1)
    return near


def _solve(solved: Influence, values: Floats) -> Floats:
    """-J^-1 values, by forward substitution, with the unknown parameters held fixed."""
    result, jacobian = np.zeros_like(values), solved.jacobian.copy()
    jacobian.data[solved.held[jacobian.indices] | ~np.isfinite(jacobian.data)] = 0.0
    values = np.where(solved.held[:, None], 0.0, values)
    for places, inverse in solved.inverses:
        below = (jacobian[places.ravel()] @ result).reshape(*places.shape, -1)
        result[places] = inverse @ (values[places] + below)
    return result


def _total(effects: Floats, free: Bools) -> Floats:
    total: Floats = effects[free].sum(axis=0) / np.sqrt(free.sum())
    return total


def _fourth(effects: Floats, solved: Influence, finite: bool | None) -> Fourth:
    free = ~solved.unknown
    total = _total(effects, free) / _total(solved.effects, free).std()
    each = effects[free] / solved.effects[free].std(axis=1, keepdims=True)
    single = moment(each, 4, finite=finite)
    row = int(np.flatnonzero(free)[single.row])
    return Fourth(moment(total, 4, finite=finite), replace(single, row=row))
