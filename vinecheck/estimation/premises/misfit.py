"""Three tests of one pair copula: of its shape, of its tau, and against rival families.

The shape test is a smooth test. Under the model h(u | v) is uniform and independent of v, so
products of polynomials in the two have mean 0. Each product is first freed of its regression on the
score, which allows for the estimate, and its variance includes the rank term of Theorem 4.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtr

from vinecheck.arrays import Bools, Floats
from vinecheck.estimation.long_run import inflation
from vinecheck.estimation.margins import rank_term
from vinecheck.estimation.premises.edges import EdgeSample
from vinecheck.estimation.premises.polynomials import polynomials
from vinecheck.families.base import Family
from vinecheck.families.registry import family_named
from vinecheck.families.rotation import rotated
from vinecheck.model.observations import inside_unit_interval

# Degrees in h and in v. Wrong families mostly show in the first `FEW`, so those are tested apart.
DEGREES = np.array([(1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3), (3, 2), (2, 3), (3, 3)]).T
FEW = 4
# Ranks shift the products' means by O(1/n). This over n is added to their variances.
RIDGE = 5.0
# A Fibonacci lattice, which stands in for the model's own samples.
LATTICE = (np.outer([610, 1], np.arange(987)) % 987 + 0.5) / 987
# In standard errors: about the bias that a right model's tau has on ranks in a small sample.
RANK_BIAS = 0.15
RIVALS = [("gaussian", 0), ("frank", 0), *product(("clayton", "gumbel", "joe"), (0, 180))]


@dataclass(frozen=True)
class Misfit:
    shape_p: float
    loss: float
    """The log-likelihood per row that the products would add: a lower bound of the divergence."""
    sample_tau: float
    gap_z: float
    """By how many of its own standard errors the sample's tau exceeds the model's."""
    sample_error: float
    """The standard error of `sample_tau`."""
    loglik: float
    """At the family's best parameters for these ranks."""


def misfit(
    sample: EdgeSample,
    family: Family,
    theta: Floats,
    free: Bools,
    tau: tuple[float, Floats],
    under_model: Floats,
    cosines: int | None,
) -> Misfit:
    """`free` marks the parameters off their bounds, and `tau` is the model's with its gradient."""
    n, count = sample.points.shape[1], 2 * DEGREES.shape[1]
    seen = _terms(family, theta, free, *sample.points)
    # The sample's covariance is too small where it lacks a corner's few rows, and the model's where
    # it has too many. Their mean keeps the test's level.
    plain, covariance = (seen.covariances + under_model) / 2

    # What moving the estimate to the root of these scores would add to each product.
    scales = np.outer(*[np.sqrt(plain.diagonal()[count:]) + 1e-150] * 2)
    inverse = np.linalg.pinv(plain[count:, count:] / scales, 1e-6, hermitian=True) / scales
    freed = np.hstack([np.eye(count), -plain[:count, count:] @ inverse])
    means, half = seen.values.mean(axis=1), count // 2
    factor = _inflation(freed @ seen.effects, cosines)
    p_values, losses = [], []
    for rows in (freed[start : start + size] for start in (0, half) for size in (FEW, half)):
        spread = rows @ covariance @ rows.T + RIDGE / n * np.eye(len(rows))
        statistic = n * (rows @ means) @ np.linalg.solve(spread, rows @ means)
        p_values.append(chdtrc(len(rows), statistic / factor))
        losses.append((statistic - len(rows) * factor) / (2 * n))

    sample_tau = float(sample.concordance.mean())
    own, pull = 2 * (sample.concordance - sample_tau), tau[1][free] @ inverse
    gap, terms = sample_tau - tau[0] - pull @ means[count:], own - pull @ seen.effects[count:]
    variance = (terms.var() + RANK_BIAS**2 * own.var()) * _inflation(terms[None], cosines)
    return Misfit(
        # The four tests overlap so much that they count as three.
        shape_p=min(3 * float(min(p_values)), 1.0),
        loss=max(float(max(losses)), 0.0),
        sample_tau=sample_tau,
        gap_z=float(gap * np.sqrt(n / max(variance, 1e-300))),
        sample_error=float(own.std() / np.sqrt(n)),
        loglik=float(
            family.log_density(sample.points[0], sample.points[1], theta).sum()
            + n / 2 * means[count:] @ inverse @ means[count:]
        ),
    )


def rival_logliks(sample: EdgeSample) -> Floats:
    """Of each of `RIVALS`, turned to the sign of the sample's dependence."""
    u, v = sample.points
    u = 1 - u if sample.concordance.mean() < 0 else u
    rivals = (rotated(family_named(name), rotation) for name, rotation in RIVALS)
    return np.array([x.log_density(u, v, x.fit(u[None], v[None])[:, 0]).sum() for x in rivals])


def rival_p(gain: Floats) -> Floats:
    """The chance that some rival gains so much on the true family.

    A gain is about normal, with a mean of minus half its variance. The chance is then largest
    when that variance is twice the gain. Few rivals are that near at once.
    """
    return np.asarray(np.minimum(3 * ndtr(-np.sqrt(2 * np.maximum(gain, 0))), 1))


class Terms(NamedTuple):
    """The products in both directions and then the scores, at each row."""

    values: Floats
    effects: Floats
    """With their rank terms."""

    @property
    def covariances(self) -> Floats:
        centred = (x - x.mean(axis=1, keepdims=True) for x in self)
        return np.array([x @ x.T / x.shape[1] for x in centred])


def model_covariances(family: Family, theta: Floats, free: Bools) -> Floats:
    levels, v = LATTICE
    return _terms(family, theta, free, family.h_inverse(levels, v, theta), v).covariances


@np.errstate(all="ignore")
def _terms(family: Family, theta: Floats, free: Bools, u: Floats, v: Floats) -> Terms:
    u = inside_unit_interval(u.copy())
    direct, reverse, in_score = family.gradients(u, v, theta)
    forward, backward = family.both_h(u, v, theta)
    scores = np.array([family.score(u, v, theta), in_score[:, 0], in_score[:, 1]])[:, free]
    products = _products(forward, direct, v), _products(backward, reverse, u)[[0, 2, 1]]
    values, in_u, in_v = np.nan_to_num(np.hstack([*products, scores]), posinf=0, neginf=0)
    return Terms(values, values + rank_term(u, in_u) + rank_term(v, in_v))


def _products(h: Floats, gradient: Floats, given: Floats) -> Floats:
    """With their slopes in h's first argument and in `given`."""
    (of_h, in_h), (of_given, in_given) = (
        (values[degrees], slopes[degrees])
        for (values, slopes), degrees in zip(map(polynomials, (h, given)), DEGREES, strict=True)
    )
    through_h = in_h * of_given
    return np.array(
        [of_h * of_given, through_h * gradient[0], through_h * gradient[1] + of_h * in_given]
    )


def _inflation(effects: Floats, cosines: int | None) -> float:
    return 1.0 if cosines is None else max(float(inflation(effects, cosines).mean()), 1.0)
