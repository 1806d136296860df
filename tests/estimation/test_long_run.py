import numpy as np
import pytest
from scipy import signal, stats

from vinecheck import InputError, Structure, Vine, fit
from vinecheck.estimation.long_run import cosines_for, usual_cosines

VINE = Vine.homogeneous(Structure.d_vine(3), "gaussian", 0.5)


def series(weight, n, seed):
    noise = np.random.default_rng(seed).standard_normal((n + 200, 3)) * np.sqrt(1 - weight**2)
    return VINE.inverse_rosenblatt(
        stats.norm.cdf(signal.lfilter([1], [1, -weight], noise, 0)[200:])
    )


def test_the_variance_meets_bartletts_formula():
    fits = [fit(series(0.6, 4000, seed), VINE, errors="hac") for seed in range(20)]
    variance = np.mean([each.standard_errors**2 for each in fits]) * 4000
    # Each of the 60 variances has about 100 degrees of freedom, so their mean errs by 2 %.
    assert variance == pytest.approx(0.75**2 * (1 + 0.36) / (1 - 0.36), rel=0.08)


def test_everything_uses_the_same_long_run_covariance():
    data = stats.norm.ppf(series(0.7, 1500, 0))
    result, plain = fit(data, VINE, "norm", errors="hac"), fit(data, VINE, "norm")
    np.testing.assert_array_equal(result.parameters, plain.parameters)
    np.testing.assert_allclose(result.covariance.diagonal(), result.standard_errors**2)
    first = result.contrast([1, 0, 0])
    assert [first.lower, first.upper] == pytest.approx(result.intervals()[0])
    assert result.wald_test([1, 0, 0], first.upper).p_value == pytest.approx(0.05)
    assert result.estimate(lambda vine: vine.parameters[0]).upper == pytest.approx(first.upper)
    means = [each.fitted_margins["1"].standard_errors["loc"] for each in (result, plain)]
    assert means[0] / means[1] == pytest.approx(np.sqrt(1.7 / 0.3), rel=0.3)
    summary = result.summary().to_dict()
    assert summary["errors"] == "hac"
    assert any("beyond Gauss and Nagler" in note["text"] for note in summary["notes"])


def test_a_long_memory_gets_fewer_cosines():
    noise = np.random.default_rng(0).standard_normal((3, 2000))
    assert cosines_for(noise) == usual_cosines(2000) == 63
    assert cosines_for(signal.lfilter([1], [1, -0.99], noise)) < 20


def test_an_unknown_kind():
    with pytest.raises(InputError, match="hac"):
        fit(VINE.sample(20), VINE, errors="robust")
