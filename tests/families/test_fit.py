"""Each family's estimator finds the maximum over its whole range."""

from itertools import product

import numpy as np
import pytest
import pyvinecopulib as pv
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from vinecheck.families import tawn
from vinecheck.families.normal_scores import NORMAL_SCORES
from vinecheck.families.registry import FAMILIES
from vinecheck.families.rotation import rotated
from vinecheck.strategies import pair_copulas

GAP = 2.0**-53
NAMES = [name for name, family in FAMILIES.items() if family.parameters]


def sample(family, theta, n, seed):
    w, v = np.random.default_rng(seed).random((2, n))
    return family.h_inverse(w, v, np.array(theta)).clip(GAP, 1 - GAP), v


def fitted(family, u, v):
    return family.fit(u[None], v[None])[:, 0]


def rivals(family, count):
    """Parameters all over the range, more of them near its lower end or zero."""
    rng = np.random.default_rng(0)
    lower, upper = np.array([parameter.limits for parameter in family.parameters]).T[:, :, None]
    anchor, shape = np.maximum(lower, 0), (len(lower), count)
    return anchor + (rng.uniform(lower, upper, shape) - anchor) * rng.random(shape) ** 2


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=settings.default.max_examples // 12)
@given(
    source=pair_copulas(),
    n=st.sampled_from([60, 10, 300]),
    seed=st.integers(0, 1000),
    ranks=st.booleans(),
    data=st.data(),
)
def test_no_other_parameter_is_more_likely(name, source, n, seed, ranks, data):
    degrees = data.draw(st.sampled_from(FAMILIES[name].rotations))
    family = rotated(FAMILIES[name], degrees)
    u, v = sample(rotated(source._family, source.rotation), source.parameters, n, seed)
    if ranks:
        u, v = pv.to_pseudo_obs(np.column_stack([u, v])).T
    estimate, others = fitted(family, u, v), rivals(family, 200)
    if hasattr(pv.families, name):
        theirs = pv.Bicop(family=getattr(pv.families, name), rotation=degrees)
        theirs.fit(np.column_stack([u, v]))
        limits = np.array([parameter.limits for parameter in family.parameters]).T
        others = np.column_stack([others, theirs.parameters.ravel().clip(*limits)])
    best = family.log_density(u, v, others[:, :, None]).mean(axis=1).max()
    assert family.log_density(u, v, estimate).mean() >= best - 1e-10

    scores = family.score(u, v, estimate).mean(axis=1)
    for parameter, value, score in zip(family.parameters, estimate, scores, strict=True):
        assert parameter.admits(value)
        assert value in (*parameter.limits, *parameter.kinks) or abs(score) < 1e-8


@pytest.mark.parametrize("name", NAMES)
def test_samples_are_fitted_together_as_they_are_alone(name, moderate):
    family = FAMILIES[name]
    u, v = np.stack([sample(family, moderate[name], 400, seed) for seed in range(3)], axis=1)
    u[1] = 1 - u[1]
    alone = np.column_stack([fitted(family, *pair) for pair in zip(u, v, strict=True)])
    np.testing.assert_allclose(family.fit(u, v), alone, rtol=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_degenerate_samples_get_an_estimate_in_range(name):
    family, line = FAMILIES[name], np.linspace(0.1, 0.9, 9)
    corners = np.array(list(product([GAP, 0.5, 1 - GAP], repeat=2))).T
    u = np.array([line, line, corners[0], np.full(9, 0.5), np.full(9, 1 - GAP)])
    v = np.array([line, line[::-1], corners[1], np.full(9, 0.5), np.full(9, 1 - GAP)])
    estimates = family.fit(u, v)
    for parameter, values in zip(family.parameters, estimates, strict=True):
        assert all(map(parameter.admits, values))
    ours = family.log_density(u, v, estimates[:, :, None]).mean(axis=1)
    others = family.log_density(u, v, rivals(family, 100)[:, :, None, None]).mean(axis=2)
    assert (ours >= others.max(axis=0) - 1e-10).all()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("clayton", [1e-10]),
        ("gumbel", [1]),
        ("joe", [1]),
        ("bb1", [0, 1]),
        ("bb6", [1, 1]),
        ("bb7", [1, 0.01]),
        ("bb8", [1, 1]),
    ],
)
def test_dependence_of_the_wrong_sign_ends_exactly_on_the_bounds(name, expected):
    u = np.arange(1, 200) / 200
    assert fitted(FAMILIES[name], u, 1 - u).tolist() == expected


@pytest.mark.parametrize(("name", "theta"), [("bb1", (5, 4)), ("bb7", (5, 20)), ("bb8", (7, 0.9))])
def test_observations_beyond_single_precision_do_not_stop_the_search(name, theta):
    family = FAMILIES[name]
    u, v = sample(family, theta, 3000, 0)
    u[:2] = v[:2] = GAP, 1 - GAP
    estimate = fitted(family, u, v)
    others = np.column_stack([rivals(family, 50), theta])[:, :, None]
    best = family.log_density(u, v, others).mean(axis=1).max()
    assert family.log_density(u, v, estimate).mean() >= best


def test_tawn_finds_a_ridge_through_a_few_observations():
    family = FAMILIES["tawn"]
    u, v = np.random.default_rng(0).random((2, 100))
    # A ridge through each observation in turn, at several heights.
    ratio, larger = np.log(v) / np.log(u), np.geomspace(0.01, 1, 15)[:, None]
    psi = larger * np.minimum(ratio, 1), larger / np.maximum(ratio, 1)
    ridges = np.array(np.broadcast_arrays(*psi, 60.0))[..., None]
    best = family.log_density(u, v, ridges).sum(axis=-1).max()
    assert family.log_density(u, v, fitted(family, u, v)).sum() >= best > 1


@pytest.mark.parametrize("degrees", [0, 180])
@pytest.mark.parametrize("power", tawn.RIDGE_THETAS)
def test_the_scan_of_tawns_ridges_is_near_the_likelihood_where_that_is_high(degrees, power):
    family, (u, v) = rotated(tawn.TAWN, degrees), np.random.default_rng(1).random((2, 600))
    sample = family._ordered(u, v)
    ridges = family._ridges(np.exp(np.arange(-4 * power, 4 * power) / power), power)
    exact = family.log_density(u, v, np.moveaxis(ridges, -1, 0)[..., None]).sum(axis=-1)
    shortfall = (exact - family._ridge_heights(sample, ridges, power))[exact > 0]
    # What is left out is positive, and e^-8 of a ridge, but for a point deep in the corner.
    assert shortfall.size
    assert -1e-3 < shortfall.min() <= shortfall.max() < 0.1


@pytest.mark.parametrize("n", [2, 5, 700])
def test_the_gaussian_search_finds_the_best_root_of_the_cubic(n):
    rng = np.random.default_rng(n)
    # Scores of a small spread give the likelihood two peaks.
    x, y = rng.standard_normal((2, 100, n)) * rng.uniform(0.05, 1.2, (100, 1))
    angle = rng.uniform(0, np.pi, (100, 1))
    y = np.cos(angle) * x + np.sin(angle) * y
    found = FAMILIES["gaussian"].fit(ndtr(x), ndtr(y))
    # The manual promises a mean score of about 1e-8.
    np.testing.assert_allclose(found, NORMAL_SCORES.fit(x, y), rtol=0, atol=1e-8)


def test_perfect_dependence_ends_exactly_on_the_bounds():
    u = np.linspace(0.01, 0.99, 99)
    assert fitted(FAMILIES["gumbel"], u, u).tolist() == [50]
    assert fitted(FAMILIES["signed-gumbel"], u, 1 - u).tolist() == [-49]
    assert fitted(FAMILIES["student"], u, u)[0] == FAMILIES["student"].parameters[0].limits[1]


@pytest.mark.parametrize("name", ["signed-gumbel", "gumbel-mixture"])
def test_a_maximum_on_the_kink_is_exactly_zero(name):
    # Any dependence moves mass into the corners, and this cross has none there.
    arm, middle = np.array([0.02, 0.05, 0.95, 0.98]), np.full(4, 0.5)
    estimate = fitted(FAMILIES[name], np.r_[arm, middle], np.r_[middle, arm])
    assert estimate.tolist() == [0] * len(estimate)
    assert not np.signbit(estimate).any()


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_the_signed_gumbel_takes_the_better_side(degrees):
    family = rotated(FAMILIES["signed-gumbel"], degrees)
    u, v = np.random.default_rng(1).random((2, 40, 50))
    estimates = family.fit(u, v)
    assert set(np.sign(estimates[0])) == {-1, 0, 1}
    grid = np.linspace(-0.6, 0.6, 121).reshape(1, -1, 1, 1)
    best = family.log_density(u, v, grid).mean(axis=2).max(axis=0)
    assert (family.log_density(u, v, estimates[:, :, None]).mean(axis=1) >= best - 1e-12).all()
