import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from vinecheck import InputError, PairCopula, Structure, Vine, fit

VINE = Vine.homogeneous(Structure.d_vine(3), "gaussian", lambda t: 0.7 / t)
DATA = VINE.sample(300, seed=0)
NORMAL = PairCopula("gaussian", 0.0)


@pytest.fixture(scope="module")
def result():
    return fit(DATA, VINE, names=["a", "b", "c"])


def test_intervals_are_the_estimate_plus_or_minus_a_normal_quantile(result):
    expected = stats.norm.interval(0.9, result.parameters, result.standard_errors)
    assert_allclose(result.intervals(0.9), np.transpose(expected))


def test_an_interval_is_cut_at_the_end_of_the_range():
    vine = Vine.homogeneous(Structure.d_vine(2), "fgm", 0.5)
    result = fit(vine.sample(100, seed=0), vine)
    assert result.flags == (None,)
    assert result.intervals(1 - 1e-12).tolist() == [[-1, 1]]


def test_a_contrast_by_label_or_by_position(result):
    weights = np.array([1, -1, 0])
    contrast = result.contrast({"rho[a,b]": 1, "rho[b,c]": -1}, level=0.8)
    assert contrast == result.contrast(weights, level=0.8) == result.contrast([1, -1, 0], level=0.8)
    error = np.sqrt(weights @ result.covariance @ weights)
    assert contrast.standard_error == pytest.approx(error)
    ends = stats.norm.interval(0.8, weights @ result.parameters, error)
    assert (contrast.lower, contrast.upper) == pytest.approx(ends)
    assert not contrast.conditional


def test_a_wald_test_rejects_exactly_outside_the_interval(result):
    for end in result.intervals(0.95)[2]:
        assert result.wald_test({"rho[a,c;b]": 1}, end).p_value == pytest.approx(0.05)


def test_a_joint_test_is_the_quadratic_form_in_any_basis(result):
    gap = result.parameters - VINE.parameters
    statistic = gap @ np.linalg.solve(result.covariance, gap)
    mixing = np.array([[1, 2, 0], [0, 1e6, -1e6], [1, 0, 3]])
    for rows, values in [
        ([{label: 1} for label in result.labels], VINE.parameters),
        (mixing, mixing @ VINE.parameters),
    ]:
        test = result.wald_test(rows, values)
        assert (test.statistic, test.degrees_of_freedom) == (pytest.approx(statistic), 3)
        assert test.p_value == pytest.approx(stats.chi2.sf(statistic, 3))


def test_flagged_estimates_are_refused_or_marked():
    result = fit(DATA, Vine(VINE.structure, [[PairCopula("fgm", 0.0), NORMAL], [NORMAL]]))
    with pytest.raises(InputError, match=r"theta\[1,2\] is flagged 'bound'"):
        result.contrast([1, -1, 0])
    assert result.contrast([0, 1, -1]).conditional
    assert result.wald_test([0, 0, 1]).conditional
    assert not result.wald_test([0, 1, 0]).conditional


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.intervals(95), "between 0 and 1"),
        (lambda r: r.summary("95%"), "between 0 and 1"),
        (lambda r: r.contrast([1, -1]), "each of the 3 parameters"),
        (lambda r: r.contrast([]), "each of the 3 parameters"),
        (lambda r: r.contrast(np.eye(3)), "one row of weights, not 3"),
        (lambda r: r.contrast({"rho[a,c]": 1}), r"nearest is 'rho\[a,c;b\]'"),
        (lambda r: r.contrast([1, np.nan, 0]), "finite numbers"),
        (lambda r: r.wald_test([[1, 0, 0], [1, 0]]), "rectangular"),
        (lambda r: r.wald_test(np.eye(3), [0, 0]), "one for each of the 3 rows"),
        (lambda r: r.wald_test([[1, -1, 0], [0, 1, -1], [1, 0, -1]]), "has rank 2"),
        (lambda r: r.wald_test([0, 0, 0]), "has rank 0"),
        (lambda _: fit(DATA, Vine(Structure.d_vine(3, 0), [])).contrast([]), "no parameters"),
    ],
)
def test_bad_requests_are_refused(result, call, message):
    with pytest.raises(InputError, match=message):
        call(result)
