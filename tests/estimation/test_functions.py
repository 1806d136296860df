import numpy as np
import pytest
from scipy import stats

from vinecheck import InputError, PairCopula, Structure, Vine, fit

MIXED = Vine(
    Structure.d_vine(3),
    [
        [PairCopula("clayton", 2), PairCopula("student", (0.6, 4))],
        [PairCopula("gumbel", 1.3, rotation=180)],
    ],
)
NORMAL = Vine.homogeneous(Structure.random(5, seed=2), "gaussian", lambda t: 0.6 / t)


@pytest.fixture(scope="module")
def mixed():
    return fit(MIXED.sample(800, seed=1), MIXED, names=["a", "b", "c"])


@pytest.fixture(scope="module")
def normal():
    return fit(NORMAL.sample(800, seed=1), NORMAL)


def correlations(vine):
    scores = stats.norm.ppf(vine.inverse_rosenblatt(stats.norm.cdf(np.eye(vine.dim))))
    return scores.T @ scores


def test_a_linear_function_gets_the_contrasts_interval(normal):
    weights = np.zeros(10)
    weights[[0, 7]] = 1, -2
    found, expected = normal.estimate(lambda v: weights @ v.parameters), normal.contrast(weights)
    assert vars(found) == pytest.approx(vars(expected))


def test_tau_gets_the_summarys_error(mixed):
    found = mixed.estimate(lambda vine: [p.tau for tree in vine.pair_copulas for p in tree])
    errors = dict.fromkeys(row.tau_standard_error for row in mixed.summary().parameters)
    assert [each.standard_error for each in found] == pytest.approx(list(errors), rel=1e-5)


def test_the_interval_does_not_depend_on_the_scale(mixed):
    lower, upper = mixed.tail_dependence("a", 2)
    assert [lower.lower, lower.upper] == pytest.approx(2 ** (-1 / mixed.intervals()[0]))
    assert (upper.estimate, upper.standard_error, upper.lower, upper.upper) == (0, 0, 0, 0)


def test_the_interval_holds_a_turning_point(normal):
    inside = normal.parameters[0] + 0.7 * normal.standard_errors[0]
    found = normal.estimate(lambda vine: (vine.parameters[0] - inside) ** 2)
    assert found.lower == pytest.approx(0, abs=1e-15)
    assert found.upper == pytest.approx((normal.intervals()[0, 0] - inside) ** 2)


def test_simulated_measures_meet_the_closed_forms_of_a_gaussian_vine(normal):
    def rho(vine):
        return 6 / np.pi * np.arcsin(correlations(vine)[0, 4] / 2)

    def orthant(vine):
        block = correlations(vine)[np.ix_([0, 2, 3], [0, 2, 3])]
        return 1 / 8 + np.arcsin(block[np.triu_indices(3, 1)]).sum() / (4 * np.pi)

    def far_out(vine):
        return PairCopula("gaussian", correlations(vine)[1, 3]).cdf(1e-4, 1e-4)

    for found, function in [
        (normal.spearman_rho(1, 5), rho),
        (normal.joint_probability([1, 3, 4], above=0.5), orthant),
        (normal.joint_probability([2, 4], below=1e-4), far_out),
    ]:
        exact = normal.estimate(function)
        assert found.estimate == pytest.approx(exact.estimate, abs=0.1 * exact.standard_error)
        assert found.standard_error == pytest.approx(exact.standard_error, rel=0.05)


@pytest.mark.parametrize("chosen", [["a", "c"], ["b", "c"], None])
def test_a_corner_holds_its_share_of_a_sample(mixed, chosen):
    u = mixed.vine.sample(100_000, seed=0)[:, [mixed.names.index(x) for x in chosen or "abc"]]
    for side, hits in ({"below": 0.1}, u < 0.1), ({"above": 0.9}, u > 0.9):
        share = hits.all(axis=1).mean()
        found = mixed.joint_probability(chosen, **side)
        assert found.estimate == pytest.approx(share, abs=4 * np.sqrt(share / len(u)))
        assert found.lower < found.estimate < found.upper


def test_an_estimate_on_a_bound_gives_no_interval():
    vine = Vine.homogeneous(Structure.d_vine(2), "fgm", 0.5)
    result = fit(MIXED.sample(300, seed=0)[:, :2], vine)
    found = result.spearman_rho(1, 2)
    assert found.estimate == pytest.approx(1 / 3)
    assert np.isnan([found.standard_error, found.lower, found.upper]).all()


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda f: f.estimate(0.3), "needs a function"),
        (lambda f: f.estimate(lambda v: "high"), "must return"),
        (lambda f: f.estimate(lambda v: np.eye(2)), "must return"),
        (lambda f: f.estimate(lambda v: v.sample(9).mean()), "seed it"),
        (lambda f: f.estimate(lambda v: round(v.parameters[0], 2)), "not smooth"),
        (lambda f: f.estimate(lambda v: (v.sample(3000, 0) < 0.1).all(1).mean()), "not smooth"),
        (lambda f: f.tail_dependence("a", "c"), "not joined"),
        (lambda f: f.spearman_rho("a", "z"), "no variable 'z'"),
        (lambda f: f.spearman_rho("a", 1), "repeated"),
        (lambda f: f.joint_probability("ab", below=0.1), "a list"),
        (lambda f: f.joint_probability(below=5), "between"),
        (lambda f: f.joint_probability(below=0.1, above=0.9), "either"),
    ],
)
def test_bad_requests(mixed, ask, cause):
    with pytest.raises(InputError, match=cause):
        ask(mixed)
