import math

import numpy as np
import pytest
from scipy import stats

from vinecheck import Fit, PairCopula, Structure, Vine, fit
from vinecheck.estimation.taus import edge_taus
from vinecheck.trust import calibration, replications
from vinecheck.trust.advice import advise
from vinecheck.trust.calibration import calibrate, tally
from vinecheck.trust.replications import Experiment, Replication, run

STAR = Vine.homogeneous(Structure.c_vine(21, trunc=1), "gaussian", -0.5)
MIXED = Vine(
    Structure.c_vine(3),
    [
        [PairCopula("clayton", 2, rotation=90), PairCopula("gaussian", 0.6)],
        [PairCopula("frank", 3)],
    ],
)


def fitted(dim, n, theta, margins="ranks"):
    vine = Vine.homogeneous(Structure.d_vine(dim), "gaussian", theta)
    return fit(vine.sample(n, seed=1), vine, margins)


def tallied(errors):
    done = [Replication(row, edge_taus(STAR) + 0.01 * row) for row in errors]
    return tally(STAR, done, True).by_tree[0]


def test_calm_on_a_well_behaved_model():
    result = fitted(5, 1000, lambda t: 0.5**t)
    advice = advise(result, calibrate(result, replications=200))
    assert (advice.verdict, advice.reliable_up_to, advice.weak) == ("reliable", 4, {})
    assert advice.first_biased is advice.n_needed is None


def test_warns_where_dependence_decays_slowly(monkeypatch):
    monkeypatch.setattr(calibration, "MOST_SANDWICH_WORK", 0)
    monkeypatch.setattr(Fit, "premises", ())
    result = fitted(60, 200, lambda t: 0.5 / math.sqrt(t + 1), "known")
    found = calibrate(result, replications=150)
    advice = advise(result, found)
    assert (advice.verdict, found.own_errors) == ("in part", False)
    assert 10 < advice.reliable_up_to < advice.first_biased < 50
    assert advice.standings[59] == "built on bias"
    assert advice.n_needed > 200


def test_edges_that_err_together_count_once():
    noise = np.random.default_rng(0).standard_normal((2000, 20))
    apart, together = tallied(noise), tallied(np.tile(noise[:, :1], 20))
    binomial = math.sqrt(0.95 * 0.05 / 2000)
    assert together.coverage_error == pytest.approx(binomial, rel=0.15)
    assert apart.coverage_error == pytest.approx(binomial / math.sqrt(20), rel=0.15)
    assert together.bias_error / apart.bias_error == pytest.approx(math.sqrt(20), rel=0.1)


def test_a_planted_bias_and_a_planted_spread_are_recovered():
    noise = np.random.default_rng(1).standard_normal((500, 20))
    shifted, opposed = tallied(noise + 0.7), tallied(noise + np.resize([0.7, -0.7], 20))
    # The true tau is negative, so a positive error is toward weaker dependence.
    assert shifted.bias == pytest.approx(-0.007, abs=3 * shifted.bias_error)
    assert opposed.bias == pytest.approx(0, abs=3 * opposed.bias_error)
    assert opposed.relative_bias_low < 0.7 < opposed.relative_bias_high < 0.75
    assert tallied(2 * noise).widening == pytest.approx(2, rel=0.04)
    assert tallied(noise[:12]).relative_bias_low == 0


def test_a_failed_replication_is_counted():
    # A Student margin is often refused on data that are so nearly normal.
    vine, margins = Vine.homogeneous(Structure.d_vine(2), "gaussian", 0.5), (stats.t(8),) * 2
    done = run(Experiment(vine, 150, margins, seed=0), 24, lambda _: math.inf)
    found = tally(vine, done, True)
    assert 0 < found.failed < found.replications == 24
    assert found.by_tree[0].missing == pytest.approx(found.failed / 24)
    assert advise(fitted(2, 150, 0.5), found).verdict == "unreliable"


def test_a_budget_gives_the_first_replications_whatever_the_workers(monkeypatch):
    experiment = Experiment(MIXED, 100, "ranks", seed=3)
    alone = run(experiment, 100, lambda index: math.inf if index < 7 else 0)
    here, replicate = [], replications.replicate
    monkeypatch.setattr(replications, "SECONDS_WORTH_A_POOL", 0)
    monkeypatch.setattr(replications, "replicate", lambda *a: here.append(a) or replicate(*a))
    pooled = run(experiment, 7, lambda _: math.inf, workers=2)
    assert len(here) == 2
    np.testing.assert_array_equal([each.z for each in pooled], [each.z for each in alone])
    assert len({each.z[0] for each in alone}) == 7


def test_no_time_means_no_verdict():
    result = fitted(3, 100, 0.3)
    advice = advise(result, calibrate(result, budget=0))
    assert (advice.verdict, advice.reliable_up_to) == ("not measured", None)


def test_standard_errors_that_are_too_small_are_caught():
    result = fitted(3, 300, 0.4)
    experiment = Experiment(result.vine, 300, "ranks", 0, result.standard_errors * [1, 1, 0.4])
    found = tally(result.vine, run(experiment, 150, lambda _: math.inf), False)
    advice = advise(result, found)
    assert advice.standings == {1: "reliable", 2: "intervals fail"}
    assert list(advice.weak) == [2]


def test_taus_of_rotated_edges():
    expected = [copula.tau for tree in MIXED.pair_copulas for copula in tree]
    assert edge_taus(MIXED) == pytest.approx(expected)
