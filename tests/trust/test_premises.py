"""Each premise fails on data that break it, for the right reason, and holds on data that do not."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vinecheck import PairCopula, Structure, Vine, fit, read_model
from vinecheck.estimation.premises.continuous import Ties
from vinecheck.trust.advice import advise
from vinecheck.trust.calibration import calibrate

CASES = Path(__file__).with_name("cases")
kinds = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "data_kinds.py")
# At smaller n a single sample may pass, and the benchmark measures how often.
KINDS = {x.name: x for x in kinds["KINDS"] if 1000 <= x.n <= 2000 and x.model.dim <= 4}
NORMAL, path = kinds["NORMAL"], kinds["path"]


def fitted(name):
    kind = KINDS[name]
    data = kind.draw(kind.n, np.random.default_rng(0))
    return fit(data, kind.model, kind.margins, errors=kind.errors)


def premise(result, name):
    return next(each for each in result.premises if each.name == name)


@pytest.mark.parametrize("name", KINDS)
def test_the_premise_that_fails_is_the_one_blamed(name):
    premises = fitted(name).premises
    assert [each.name for each in premises] == [
        "independent", "continuous", "uniform", "families", "simplified",
    ]  # fmt: skip
    blamed = [each.name for each in premises if each.spoils or each.status == "in doubt"]
    assert KINDS[name].fails in blamed if KINDS[name].fails else not blamed


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("random walks", "Take returns"),
        ("AR(1) with 0.5", "autocorrelated"),
        ("season of 12 with 0.6", "at lag 12"),
        ("GARCH", "Volatility clusters"),
        ("switching correlation", "changes along the rows"),
        ("every row twice", "1.4 times too small"),
        ("sorted by a column", "sorted by column '2'"),
        ("AR(1) with 0.5, hac, n = 2000", "the standard errors allow for that"),
        ("AR(1) with 0.92, hac", "too few for long-run"),
    ],
)
def test_the_summary_tells_the_kinds_of_dependence_apart(name, words):
    first = fitted(name).summary().notes[0]
    assert first.topic == "serial"
    assert words in first.text


@pytest.mark.parametrize(
    ("file", "model", "margins", "name", "words"),
    [
        ("zeros", "gaussian", "ranks", "continuous", "standard errors"),
        ("five-levels", "gaussian", "ranks", "continuous", "5 distinct values"),
        ("not-uniform", "gaussian", "known", "uniform", "--margins ranks"),
        ("clayton", "gumbel", "ranks", "families", "a clayton pair gains"),
        ("not-simplified", "gaussian", "ranks", "simplified", "'x2' is below its median"),
    ],
)
def test_no_simulation_makes_these_reliable(file, model, margins, name, words):
    data = pd.read_csv(CASES / f"{file}.csv")
    vine = Vine.homogeneous(Structure.d_vine(data.shape[1]), "gaussian", 0.5)
    result = fit(
        data, read_model(CASES / "gumbel-model.json") if model == "gumbel" else vine, margins
    )
    assert premise(result, name).holds is False
    assert words in str(premise(result, name))
    advice = advise(result, calibrate(result, replications=12))
    assert advice.verdict in ("in part", "unreliable")
    assert "premise fails" in advice.standings.values()


def test_a_fault_spoils_only_what_is_computed_from_it():
    pairs = [PairCopula("gaussian", 0.5), PairCopula("gaussian", 0.5), PairCopula("clayton", 3)]
    truth = Vine(Structure.d_vine(4, 2), [pairs, pairs[:2]])
    result = fit(truth.sample(1000, 0), Vine.homogeneous(truth.structure, "gaussian", 0.5))
    advice = advise(result, calibrate(result, replications=60))
    assert premise(result, "families").edges == (2,)
    assert (advice.verdict, advice.spoilt.tolist()) == ("in part", [0, 0, 1, 0, 1])


def test_a_slight_misfit_is_detected_but_does_not_count():
    result = fit(path("student", (0.6, 25)).sample(40_000, 1), path("gaussian", 0.5))
    assert premise(result, "families").holds
    assert "slight" in premise(result, "families").text


def test_few_rows_leave_the_families_open():
    for n in (12, 150):
        result = fit(NORMAL.sample(n, 0), NORMAL)
        assert premise(result, "families").holds is None
        assert advise(result, calibrate(result, replications=40)).verdict != "reliable"


def test_ties_between_independent_columns_do_no_harm():
    data = np.random.default_rng(0).integers(4, size=(1000, 3))
    assert not [each for each in fit(data, NORMAL).premises if each.spoils]


def test_a_misfit_that_coarse_ties_may_have_caused_is_only_in_doubt():
    data = path("clayton", 2, 1).sample(1000, 0)
    exact, coarse = (premise(fit(x, NORMAL), "families") for x in (data, np.ceil(14 * data)))
    assert (exact.status, coarse.status) == ("fails", "in doubt")
    assert "does not fit" in exact.title
    assert "may not fit" in coarse.title
    assert "Ties were broken at random" in coarse.text


def test_simulated_samples_get_the_ties():
    data = np.maximum(NORMAL.sample(1000, 0), [0.4, 0, 0])
    tied = Ties.of(data.T).imposed(NORMAL.sample(5000, 1))
    assert np.mean(tied[:, 0] == tied[:, 0].min()) == pytest.approx(
        np.mean(data == 0.4) * 3, abs=0.025
    )
    assert len(np.unique(tied[:, 1])) == 5000
    result = fit(np.maximum(NORMAL.sample(1000, 0), 0.6), NORMAL)
    assert calibrate(result, replications=40).by_tree[0].coverage < 0.7


def test_truncation_is_advised_only_where_bias_outweighs_dependence():
    for rho, expected in ((0.6, None), (0.0, 2)):
        result = fit(path("gaussian", 0.6, rho).sample(1000, 3), NORMAL)
        found = calibrate(result, replications=30)
        biased = replace(found.by_tree[1], relative_bias=2.5, relative_bias_low=2.0)
        advice = advise(result, replace(found, by_tree=(found.by_tree[0], biased)))
        assert (advice.first_biased, advice.truncate_before) == (2, expected)


def test_a_counter_column_does_not_hide_dependence_in_time():
    returns = kinds["garch"](1500, np.random.default_rng(0))
    result = fit(np.column_stack([np.arange(1500), returns]), path("gaussian", 0.5, 0.5, 0.5))
    found = premise(result, "independent")
    assert (found.holds, found.title) == (False, "Volatility clusters in time")
    assert "1" not in found.columns
