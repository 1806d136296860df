"""Parametric margins, estimated first: the top block of the paper's stacked equations.

SciPy has no derivatives in the parameters, so these are central differences.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from vinecheck.arrays import EDGE_GAP, Floats, frozen
from vinecheck.errors import InputError
from vinecheck.estimation.distributions import shape_names, support_and_held
from vinecheck.estimation.long_run import slow_part

if TYPE_CHECKING:
    from scipy.stats import rv_continuous

# In units of one observation's information. A second difference errs by STEP^2 + eps / STEP^2.
STEP = 1e-4
# The squared distance to the root in those units; the sampling error is 1 / n.
CONVERGED = 1e-14
MAX_NEWTON_STEPS = 25
# How far the curvature may change with a tenfold step. A smooth likelihood gives about 1e-6.
ROUGHNESS_LIMIT = 0.05

OfParameters = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class FittedMargin:
    """One column's maximum-likelihood fit, with SciPy's names for the parameters."""

    family: str
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float]
    """For those that were estimated. The others were held fixed, because they move the support."""
    loglik: float
    distribution: Any = field(repr=False)
    """The frozen SciPy distribution, with `cdf`, `ppf` and the rest."""
    _u: Floats = field(repr=False)
    _cdf_slopes: Floats = field(repr=False)  # (direction in the parameters, observation)
    _effects: Floats = field(repr=False)  # likewise

    def _term(self, slopes: Floats) -> Floats:
        """What this fit adds to equations that have these derivatives in its u."""
        return (slopes @ self._cdf_slopes.T / len(self._u)) @ self._effects


def fit_margin(
    x: Floats, distribution: "rv_continuous", name: str, cosines: int | None = None
) -> FittedMargin:
    """Fit `distribution` to the column `x`, or refuse where the theory does not apply.

    With `cosines`, the standard errors come from a long-run variance.
    """
    (lower, upper), held = support_and_held(distribution)
    if (outside := (x <= lower) | (x >= upper)).any():
        raise InputError(
            f"Row {outside.argmax() + 1}, column {name} holds {x[outside][0]:g}, but a "
            f"{distribution.name} margin needs values in ({lower:g}, {upper:g}). "
            'Shift or rescale the column, choose another distribution, or use margins="ranks".'
        )
    # A search tries values at which SciPy warns; its result is checked instead.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        try:
            return _fitted(x, distribution, held, cosines)
        except (ArithmeticError, RuntimeError, ValueError) as error:
            raise InputError(
                f"Column {name}: found no smooth interior maximum of the {distribution.name} "
                "likelihood, which the theory needs. A shape may run to its limit (t on "
                "light-tailed data), or the density may have a corner (laplace). "
                'Choose another distribution, or use margins="ranks".'
            ) from error


def _fitted(
    x: Floats, family: "rv_continuous", held: dict[str, float], cosines: int | None
) -> FittedMargin:
    # SciPy's search has absolute tolerances, so it gets data of unit size.
    centre = 0.0 if "loc" in held else float(np.median(x))
    spread = 1.0 if "scale" in held else float(np.mean(np.abs(x - centre)))
    z, shapes = (x - centre) / spread, shape_names(family)
    free = [*shapes, *(name for name in ("loc", "scale") if name not in held)]
    is_shape, n = np.arange(len(free)) < len(shapes), len(x)

    def on_data(method: Callable[..., Any]) -> OfParameters:
        return lambda eta: np.asarray(method(z, **dict(zip(free, eta, strict=True)), **held))

    search: Callable[..., tuple[float, ...]] = family.fit
    found = search(z, **{f"f{name}": value for name, value in held.items()})
    start = dict(zip([*shapes, "loc", "scale"], found, strict=True))
    eta = np.array([start[name] for name in free], dtype=float)
    sizes = np.where(is_shape, np.maximum(np.abs(eta), 1), start["scale"])
    eta, steps, effects = _polished(on_data(family.logpdf), eta, sizes)

    cdf = on_data(family.cdf)
    u = cdf(eta)
    if not ((u >= 0) & (u <= 1)).all():
        raise ArithmeticError("The distribution function leaves [0, 1].")
    # Near 1, a difference of the cdf has no digits left. Where u is clipped, it does not move.
    slopes = _differences(cdf, eta, steps)
    if (is_high := u > 1 - 1e-5).any():
        slopes[:, is_high] = -_differences(on_data(family.sf), eta, steps)[:, is_high]
    slopes[:, (u < EDGE_GAP) | (u > 1 - EDGE_GAP)] = 0.0

    stretch = np.where(is_shape, 1.0, spread)
    values = dict(zip(free, (eta * stretch).tolist(), strict=True)) | held
    values["loc"] += centre
    terms = effects if cosines is None else slow_part(effects, cosines)
    errors = stretch * np.linalg.norm(steps.T @ terms, axis=1) / n
    return FittedMargin(
        family=family.name,
        parameters={name: values[name] for name in start},
        standard_errors=dict(zip(free, errors.tolist(), strict=True)),
        loglik=float(on_data(family.logpdf)(eta).sum() - n * np.log(spread)),
        distribution=family(**values),
        _u=frozen(u),
        _cdf_slopes=slopes,
        _effects=effects,
    )


def _polished(
    log_density: OfParameters, eta: Floats, sizes: Floats
) -> tuple[Floats, Floats, Floats]:
    """Newton's method: the root of the score, the steps used, and the influence counted in them."""
    # Steps along the information's own axes lose no digits when parameters are nearly collinear.
    # Where the likelihood is almost flat, the floor keeps a step small beside the value itself.
    rough_scores = 1e6 * _differences(log_density, eta, 1e-6 * np.diag(sizes))
    information, axes = np.linalg.eigh(np.atleast_2d(np.cov(rough_scores)))
    steps = STEP * (axes / np.sqrt(np.maximum(information, 1e-3))).T * sizes
    for _ in range(MAX_NEWTON_STEPS):
        scores = _differences(log_density, eta, steps)
        curvature, gradient = _curvature(log_density, eta, steps), scores.mean(axis=1)
        np.linalg.cholesky(curvature)  # raises unless it is positive definite
        move = np.linalg.solve(curvature, gradient)
        if gradient @ move < CONVERGED:
            break
        eta = eta + move @ steps
    else:
        raise ArithmeticError("Newton's method did not converge.")
    ratios = np.linalg.solve(100 * curvature, _curvature(log_density, eta, 10 * steps))
    if not np.abs(np.linalg.eigvals(ratios) - 1).max() < ROUGHNESS_LIMIT:
        raise ArithmeticError("The curvature depends on the step.")
    return eta, steps, np.linalg.solve(curvature, scores - gradient[:, None])


def _differences(function: OfParameters, eta: Floats, steps: Floats) -> Floats:
    """The change for each row of `steps`, to first order."""
    return np.array([(function(eta + step) - function(eta - step)) / 2 for step in steps])


def _curvature(log_density: OfParameters, eta: Floats, steps: Floats) -> Floats:
    """Minus the Hessian of the mean log density, with the rows of `steps` as the basis."""
    peak = log_density(eta)

    def drop(step: Floats) -> float:
        return float(np.mean(2 * peak - log_density(eta + step) - log_density(eta - step)))

    drops = np.diag([drop(step) for step in steps])
    for i, j in combinations(range(len(eta)), 2):
        drops[i, j] = drops[j, i] = (drop(steps[i] + steps[j]) - drops[i, i] - drops[j, j]) / 2
    return drops
