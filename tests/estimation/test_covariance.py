"""The sandwich against naive formulas and known limits, and its answers in hard cases."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from vinecheck import PairCopula, Structure, Vine, fit
from vinecheck.estimation import covariance
from vinecheck.estimation.margins import pseudo_observations, rank_term
from vinecheck.families.base import Family, Parameter
from vinecheck.families.gaussian import GAUSSIAN
from vinecheck.model import derivatives
from vinecheck.strategies import vines

VINES = st.one_of(
    vines(max_dim=5, families=families, max_strength=0.6, truncated=True)
    for families in (["gaussian", "fgm", "independence"], ["gaussian"])
)
SEEDS = st.integers(0, 2**32 - 1)
FEWER = settings(max_examples=settings.default.max_examples // 2)


def naive_rank_term(u, slopes):
    """The O(n^2) double sum, with a tie counting half."""
    return slopes @ ((1 + np.sign(u[:, None] - u)) / 2) / len(u)


def naive_covariance(result, u):
    """Theorem 2 or 4 with dense matrices, and with differences for the derivatives in u."""
    vine, free = result.vine, ~(result.on_bound | result.on_kink)
    equations = vine.scores(u).T
    for column in range(vine.dim) if result.margins == "ranks" else ():
        step = 1e-7 * np.eye(vine.dim)[column]
        slopes = (vine.scores(u + step) - vine.scores(u - step)).T / 2e-7
        equations = equations + naive_rank_term(u[:, column], slopes)
    expected, block = np.full((len(free), len(free)), np.nan), np.ix_(free, free)
    if free.any():
        effects = np.linalg.solve(vine.jacobian(u)[block], equations[free])
        expected[block] = np.cov(effects, bias=True) / len(u)
    return expected


@given(st.lists(st.integers(0, 9), min_size=1, max_size=40), SEEDS)
def test_rank_term_equals_the_double_sum(values, seed):
    u, slopes = np.array(values) / 10, np.random.default_rng(seed).normal(size=(3, len(values)))
    assert_allclose(rank_term(u, slopes), naive_rank_term(u, slopes), atol=1e-13)


@FEWER
@given(VINES, SEEDS, st.sampled_from(["known", "ranks"]))
def test_sandwich_equals_the_naive_formula(vine, seed, margins):
    u = vine.sample(100, seed)
    result = fit(u, vine, margins)
    expected = naive_covariance(result, pseudo_observations(u) if margins == "ranks" else u)
    assert_allclose(result.covariance, expected, rtol=1e-6, atol=1e-8)
    assert_allclose(result.standard_errors**2, result.covariance.diagonal())


@pytest.mark.parametrize("margins", ["known", "ranks"])
def test_sandwich_of_rotated_families_with_several_parameters(margins):
    first = [PairCopula("student", (0.5, 4)), PairCopula("clayton", 1, rotation=90)]
    vine = Vine(Structure.d_vine(3), [first, [PairCopula("bb1", (0.5, 1.3), rotation=180)]])
    u = vine.sample(500, seed=0)
    result = fit(u, vine, margins)
    assert not any(result.flags)
    u = pseudo_observations(u) if margins == "ranks" else u
    assert_allclose(result.covariance, naive_covariance(result, u), rtol=1e-4, atol=1e-8)
    if margins == "known":
        model, u = result.vine.to_pyvinecopulib(), np.asfortranarray(u)
        inverse = np.linalg.inv(model.hessian(u).T)
        assert_allclose(result.covariance, inverse @ model.scores_cov(u) @ inverse.T / 500, 1e-5)


def test_batches_and_sparse_products_change_nothing(monkeypatch):
    vine = Vine.homogeneous(Structure.random(7, seed=1), "gaussian", 0.3)
    u = vine.sample(200, seed=1)
    whole = fit(u, vine).covariance
    monkeypatch.setattr(derivatives, "BATCH_ENTRIES", 500)
    monkeypatch.setattr(covariance, "DENSE_SHARE", 1.0)
    assert_allclose(fit(u, vine).covariance, whole, atol=1e-15)


def test_reflecting_a_variable_changes_no_standard_error():
    vine = Vine.homogeneous(Structure.c_vine(4), "gaussian", 0.5)
    x = vine.sample(100, seed=2).round(2)
    assert_allclose(fit(x * [1, -1, 1, -1], vine).standard_errors, fit(x, vine).standard_errors)


def test_gaussian_standard_errors_reach_their_known_limits():
    n, vine = 40_000, Vine.homogeneous(Structure.d_vine(4), "gaussian", lambda t: 0.7 / t)
    u, rho = vine.sample(n, seed=3), vine.parameters
    # The influence is nearly a product of two normals, with kurtosis 9, so a standard error has a
    # relative error of about sqrt(2 / n). The estimate of rho adds as much again; allow 4 of each.
    rtol = 4 * np.sqrt(4 / n)
    assert_allclose(np.sqrt(n) * fit(u, vine).standard_errors, 1 - rho**2, rtol=rtol)
    with_normal_margins = fit(stats.norm.ppf(u), vine, "norm").standard_errors
    assert_allclose(np.sqrt(n) * with_normal_margins, 1 - rho**2, rtol=rtol)
    known = np.sqrt(n) * fit(u, vine, "known").standard_errors[:3]
    assert_allclose(known, (1 - 0.7**2) / np.sqrt(1 + 0.7**2), rtol=rtol)


def d_vine_with(first, *, beside=None):
    """A Gaussian D-vine on 1-2-3-4, but for the edge 1,2, and perhaps 1,3;2."""
    normal = PairCopula("gaussian", 0.5)
    trees = [[first, normal, normal], [beside or normal, normal], [normal]]
    return Vine(Structure.d_vine(4), trees)


NORMAL = d_vine_with(PairCopula("gaussian", 0.5))
DATA = Vine.homogeneous(NORMAL.structure, "gaussian", lambda t: 0.7 / t).sample(400, seed=4)


def test_a_bound_is_inherited_by_the_edges_computed_from_it_and_no_others():
    result = fit(DATA, d_vine_with(PairCopula("fgm", 0.0)))
    assert result.flags == ("bound", None, None, "conditional", None, "conditional")
    assert_array_equal(np.isnan(result.standard_errors), result.on_bound)
    apart = [1, 2, 4]
    assert_allclose(result.standard_errors[apart], fit(DATA, NORMAL).standard_errors[apart])


def test_an_independence_copula_passes_on_only_what_its_own_argument_inherited():
    normal, fgm = PairCopula("gaussian", 0.5), PairCopula("fgm", 0.0)
    none = PairCopula("independence")
    through = Vine(NORMAL.structure, [[fgm, normal, normal], [none, none], [normal]])
    past = Vine(NORMAL.structure, [[normal, fgm, normal], [none, none], [normal]])
    assert fit(DATA, through).flags == ("bound", None, None, "conditional")
    assert fit(DATA, past).flags == (None, "bound", None, None)


def test_duplicate_columns_end_on_a_bound_and_spoil_nothing_else():
    result = fit(DATA[:, [1, 1, 2, 3]], NORMAL)
    assert result.flags[0] == "bound"
    apart = [1, 2, 4]
    assert_allclose(result.standard_errors[apart], fit(DATA, NORMAL).standard_errors[apart])


def test_a_kink_is_flagged_like_a_bound():
    vine = Vine.homogeneous(Structure.d_vine(3), "signed-gumbel", 0.0)
    results = (fit(vine.sample(60, seed), vine, "known") for seed in range(50))
    result = next(r for r in results if r.on_kink.tolist() == [True, False, False])
    assert result.parameters[0] == 0
    assert result.flags == ("kink", None, "conditional")
    assert np.isnan(result.standard_errors).tolist() == [True, False, False]


def test_a_bound_leaves_the_edges_other_parameter_its_standard_error():
    vine = Vine.homogeneous(Structure.d_vine(2), "student", (0.0, 4.0))
    light_tailed = Vine.homogeneous(vine.structure, "frank", 8.0).sample(500, seed=0)
    light_tailed = light_tailed[np.ptp(light_tailed, axis=1) < 0.25]
    result = fit(light_tailed, vine)
    expected = naive_covariance(result, pseudo_observations(light_tailed))
    assert result.flags == ("conditional", "bound")
    assert_allclose(result.covariance, expected, rtol=1e-5)


def test_the_wrong_sign_of_dependence_ends_on_a_bound_in_any_one_sided_family():
    for family, values in [("clayton", 1), ("gumbel", 2), ("bb1", (1, 2)), ("bb8", (2, 0.5))]:
        result = fit(DATA, d_vine_with(PairCopula(family, values, rotation=90)))
        own = len(result.parameters) - 5
        assert set(result.flags[:own]) <= {"bound", "singular"}
        assert np.isfinite(result.standard_errors[own:]).all()


class Redundant(Family):
    """A Gaussian copula with rho = a + weight * b, in which b cannot be told from a."""

    name = "redundant"
    parameters = (Parameter("a", -1, 1, closed=False), Parameter("b", -1, 1, closed=False))
    h_inverse = h_hessian = score_hessian = None

    def __init__(self, weight, *, slope_factor=1.0):
        self.weights, self.slope_factor = np.array([1.0, weight])[:, None, None], slope_factor

    def rho(self, theta):
        return (self.weights * theta).sum(axis=0, keepdims=True)

    def widened(self, gradient):
        return np.concatenate([gradient[:2], self.weights * gradient[2]])

    def log_density(self, u, v, theta):
        return GAUSSIAN.log_density(u, v, self.rho(theta))

    def h(self, u, v, theta):
        return GAUSSIAN.h(u, v, self.rho(theta))

    def h_gradient(self, u, v, theta):
        return self.widened(GAUSSIAN.h_gradient(u, v, self.rho(theta)))

    def score(self, u, v, theta):
        return self.weights * GAUSSIAN.score(u, v, self.rho(theta))

    def score_gradient(self, u, v, theta):
        gradient = self.widened(GAUSSIAN.score_gradient(u, v, self.rho(theta))[0])
        return self.weights[..., None] * gradient * self.slope_factor

    def fit(self, u, v):
        return np.concatenate([GAUSSIAN.fit(u, v), np.zeros((1, len(u)))])


@pytest.mark.parametrize(("weight", "first"), [(0.5, "singular"), (0.0, "conditional")])
def test_a_singular_edge_is_flagged_and_still_passes_on_its_identified_error(weight, first):
    result = fit(DATA, d_vine_with(PairCopula(Redundant(weight), (0, 0))))
    assert result.flags == (first, "singular", None, None, "conditional", None, "conditional")
    expected = np.insert(fit(DATA, NORMAL).standard_errors, 1, np.nan)
    expected[0] = np.nan if weight else expected[0]
    assert_allclose(result.standard_errors, expected, rtol=1e-9)
    assert np.isnan(result.covariance[1]).all()
    assert np.isfinite(result.covariance[2:, 2:]).all()


@pytest.mark.parametrize("margins", ["known", "ranks"])
@pytest.mark.parametrize("factor", [np.nan, np.inf, -1.0, 0.0])
def test_a_broken_block_of_the_jacobian_spoils_only_its_own_edge(factor, margins):
    family = Redundant(0.5, slope_factor=factor)
    result = fit(DATA, d_vine_with(PairCopula(family, (0, 0))), margins)
    assert result.flags == ("singular", "singular", None, None, "conditional", None, "conditional")
    assert np.isfinite(result.standard_errors[2:]).all()


@pytest.mark.parametrize("margins", ["known", "ranks", "norm"])
@pytest.mark.parametrize("trunc", [0, 3])
def test_a_model_without_parameters_has_empty_answers(trunc, margins):
    result = fit(DATA, Vine.homogeneous(Structure.d_vine(4, trunc), "independence"), margins)
    assert (result.loglik, result.flags, result.labels) == (0, (), ())
    assert (result.covariance.shape, result.intervals().shape) == ((0, 0), (0, 2))
