"""Margins estimated first, against closed forms and the stacked equations written out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import digamma, polygamma

from vinecheck import InputError, PairCopula, Structure, Vine, fit
from vinecheck.estimation.parametric import fit_margin

GAUSSIAN = Vine.homogeneous(Structure.d_vine(3), "gaussian", lambda t: 0.6 / t)
MIXED = Vine(
    Structure.c_vine(3),
    [[PairCopula("gaussian", 0.6), PairCopula("fgm", -0.4)], [PairCopula("gaussian", 0.3)]],
)
U = GAUSSIAN.sample(400, seed=0)


def test_a_normal_margin_has_its_closed_form():
    x = stats.gamma.ppf(U[:, 0], 3)
    margin, mean, sd = fit_margin(x, stats.norm, "x"), x.mean(), x.std()
    assert margin.parameters == pytest.approx({"loc": mean, "scale": sd}, rel=1e-7)
    errors = {"loc": sd / 20, "scale": np.std((x - mean) ** 2) / (2 * sd) / 20}
    assert margin.standard_errors == pytest.approx(errors, rel=1e-6)
    assert margin.loglik == pytest.approx(margin.distribution.logpdf(x).sum())


@pytest.mark.parametrize("shape", [3, 400, 10_000])
def test_a_gamma_margin_keeps_its_digits_as_shape_and_scale_become_collinear(shape):
    x = stats.gamma.ppf(U[:, 0], shape)
    margin = fit_margin(x, stats.gamma, "x")
    a, scale = margin.parameters["a"], margin.parameters["scale"]
    scores = [np.log(x / scale) - digamma(a), (x / scale - a) / scale]
    information = [[polygamma(1, a), 1 / scale], [1 / scale, a / scale**2]]
    expected = np.linalg.solve(information, scores).std(axis=1) / 20
    # A second difference errs by about shape * STEP^2 along the curved ridge.
    assert_allclose(list(margin.standard_errors.values()), expected, rtol=1e-5 + 2e-7 * shape)


@pytest.mark.parametrize("vine", [GAUSSIAN, MIXED])
def test_covariance_is_the_sandwich_of_the_stacked_equations(vine):
    u = vine.sample(400, seed=1)
    x = np.column_stack(
        [stats.norm.ppf(u[:, 0], 5, 2), stats.t.ppf(u[:, 1], 4), stats.expon.ppf(u[:, 2], 0, 3)]
    )
    result = fit(x, vine, ["normal", stats.t, "expon"])
    margins = result.fitted_margins.values()
    eta = [margin.parameters[name] for margin in margins for name in margin.standard_errors]

    def stacked(values):
        mean, sd, df, loc, scale, size = values[:6]
        z, t, e = (x[:, 0] - mean) / sd, (x[:, 1] - loc) / scale, x[:, 2] / size
        weight = (df + 1) / (df + t**2)
        in_df = digamma((df + 1) / 2) - digamma(df / 2) - np.log1p(t**2 / df)
        top = [z, z**2 - 1, in_df + (weight * t**2 - 1) / df, weight * t, weight * t**2 - 1, e - 1]
        uniform = np.column_stack([stats.norm.cdf(z), stats.t.cdf(t, df), stats.expon.cdf(e)])
        return np.vstack([top, vine.with_parameters(values[6:]).scores(uniform).T])

    def means(values):
        return np.apply_along_axis(lambda v: stacked(v).mean(axis=1), 0, values)

    estimate = np.array([*eta, *result.parameters])
    assert_allclose(means(estimate), 0, atol=1e-6)
    steps = 1e-5 * np.eye(len(estimate))
    slopes = (means(estimate[:, None] + steps) - means(estimate[:, None] - steps)) / 2e-5
    expected = np.cov(np.linalg.solve(slopes, stacked(estimate)), bias=True) / len(x)
    assert_allclose(result.covariance, expected[6:, 6:], rtol=1e-4, atol=1e-9)
    errors = [error for margin in margins for error in margin.standard_errors.values()]
    assert_allclose(errors, np.sqrt(expected.diagonal()[:6]), rtol=1e-4)


@pytest.mark.parametrize(("shift", "stretch"), [(1e6, 1), (0, 1e-9), (-3e12, 1e12)])
def test_units_of_measurement_change_nothing(shift, stretch):
    x = stats.t.ppf(U, 4)
    before, after = fit(x, GAUSSIAN, "t"), fit(shift + stretch * x, GAUSSIAN, "t")
    assert_allclose(after.parameters, before.parameters, atol=1e-6)
    assert_allclose(after.standard_errors, before.standard_errors, rtol=1e-4)
    old, new = before.fitted_margins["2"], after.fitted_margins["2"]
    assert new.parameters["scale"] == pytest.approx(stretch * old.parameters["scale"], rel=1e-5)
    assert_allclose(new.distribution.cdf(shift + stretch * x), old.distribution.cdf(x), atol=1e-6)


@pytest.mark.parametrize(
    ("truth", "held"),
    [
        (stats.logistic(3, 2), {}),
        (stats.gumbel_r(-1, 0.1), {}),
        (stats.skewnorm(4, 1, 2), {}),
        (stats.johnsonsu(1, 1.5), {}),
        (stats.lognorm(0.01, 0, 50), {"loc": 0}),
        (stats.gamma(0.4, 0, 7), {"loc": 0}),
        (stats.weibull_max(2, 0, 3), {"loc": 0}),
        (stats.beta(2, 0.7), {"loc": 0, "scale": 1}),
    ],
    ids=lambda value: getattr(getattr(value, "dist", None), "name", ""),
)
def test_recovers_a_distribution_and_holds_what_would_move_its_support(truth, held):
    x = truth.ppf(U[:, 0])
    margin = fit_margin(x, truth.dist, "x")
    true = dict(zip(margin.parameters, (*truth.args, 0, 1), strict=False))
    assert margin.loglik >= truth.logpdf(x).sum()
    for name, value in margin.parameters.items():
        if name in held:
            assert (value, name in margin.standard_errors) == (held[name], False)
        else:
            # 19 comparisons in all, each with a false-alarm rate of 6e-5 in the limit.
            assert abs(value - true[name]) < 4 * margin.standard_errors[name]


def test_an_outlier_beyond_the_last_double_leaves_standard_errors_finite():
    x = stats.norm.ppf(U)
    x[0, 0], x[1, 1] = 15, -15
    assert np.isfinite(fit(x, GAUSSIAN, "norm").standard_errors).all()


@pytest.mark.parametrize(
    "name", ["uniform", "pareto", "genextreme", "genpareto", "truncnorm", "pearson3", "loguniform"]
)
def test_a_support_that_depends_on_the_parameters_is_refused(name):
    with pytest.raises(InputError, match=f"support of {name} depends on its parameters"):
        fit(U, GAUSSIAN, name)


@pytest.mark.parametrize(
    ("data", "margins", "message"),
    [
        (U - 0.5, "gamma", r"Row \d+, column 1 holds -0.*values in \(0, inf\)"),
        (U, "t", "Column 1: found no smooth interior maximum of the t likelihood"),
        (stats.laplace.ppf(U), "laplace", "no smooth interior maximum"),
        (stats.laplace.ppf(U[1:]), "laplace", "no smooth interior maximum"),
        (U, ["norm", "norm"], "2 distributions for 3 columns"),
        (U, stats.norm(0, 1), "frozen"),
        (U, stats.poisson, "continuous SciPy distribution"),
        (U, "rankdata", "continuous SciPy distribution"),
    ],
)
def test_margins_that_the_theory_does_not_cover_are_refused(data, margins, message):
    with pytest.raises(InputError, match=message):
        fit(data, GAUSSIAN, margins)
