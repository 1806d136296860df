import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from vinecheck import PairCopula, Structure, Vine, fit
from vinecheck.strategies import vines

VINE = Vine.homogeneous(Structure.d_vine(3), "gaussian", lambda t: 0.7 / t)
DATA = pd.DataFrame(VINE.sample(300, seed=0), columns=["oil", "gas", "coal"])
NORMAL = PairCopula("gaussian", 0.0)


def notes_of(result):
    return {note.topic: note.text for note in result.summary().notes}


@settings(max_examples=settings.default.max_examples // 2)
@given(
    vines(families=["gaussian", "fgm", "independence"], truncated=True),
    st.integers(2, 40),
    st.sampled_from(["known", "ranks", "norm"]),
)
def test_every_fit_has_a_summary_in_every_form(vine, n, margins):
    result = fit(vine.sample(n, seed=n), vine, margins)
    summary, frame = result.summary(0.9), result.to_frame(0.9)
    document = json.loads(json.dumps(summary.to_dict(), allow_nan=False))
    assert [row["estimate"] for row in document["parameters"]] == result.parameters.tolist()
    assert_array_equal(frame["standard_error"], result.standard_errors)
    assert_array_equal(frame[["lower", "upper"]], result.intervals(0.9))
    assert tuple(frame.index) == result.labels
    for row in summary.parameters:
        assert (row.standard_error is None) == (row.flag in ("bound", "kink", "singular"))
        assert row.edge in str(summary)
    assert set(result.flags) - {None} <= {note.topic for note in summary.notes}


def test_rows_carry_the_columns_own_names():
    summary = fit(DATA, VINE).summary()
    assert [row.edge for row in summary.parameters] == ["oil,gas", "gas,coal", "oil,coal;gas"]
    last = summary.parameters[-1]
    assert (last.tree, last.pair, last.given) == (2, ("oil", "coal"), ("gas",))
    assert summary.aic == pytest.approx(6 - 2 * summary.loglik)
    assert summary.bic == pytest.approx(3 * np.log(300) - 2 * summary.loglik)


def test_a_long_conditioning_set_is_cut_in_the_label_only():
    vine = Vine.homogeneous(Structure.d_vine(7), "gaussian", 0.1)
    row = fit(vine.sample(50, seed=0), vine, names=list("abcdefg")).summary().parameters[-1]
    assert (row.edge, row.given) == ("a,g;b,c,+3 more", tuple("bcdef"))


def test_kendalls_tau_follows_by_the_delta_method():
    frame = fit(DATA, VINE).to_frame()
    rho = frame["estimate"]
    assert_allclose(frame["tau"], 2 / np.pi * np.arcsin(rho))
    slope = 2 / np.pi / np.sqrt(1 - rho**2)
    assert_allclose(frame["tau_standard_error"], slope * frame["standard_error"], rtol=1e-8)


def test_tau_of_a_rotated_edge_and_of_one_with_two_parameters():
    first = [PairCopula("clayton", 2, rotation=90), PairCopula("bb1", (0.8, 1.5))]
    vine = Vine(Structure.d_vine(3, 1), [first])
    result = fit(vine.sample(400, seed=0), vine)
    (clayton, theta, delta), rows = result.parameters, result.summary().parameters
    assert rows[0].tau == pytest.approx(-clayton / (clayton + 2))
    assert rows[1].tau == rows[2].tau == pytest.approx(1 - 2 / (delta * (theta + 2)))
    gradients = [
        [2 / (clayton + 2) ** 2, 0, 0],
        [0, 2 / (delta * (theta + 2) ** 2), 2 / (delta**2 * (theta + 2))],
    ]
    for row, gradient in zip(rows[:2], gradients, strict=True):
        assert row.tau_standard_error == pytest.approx(result.contrast(gradient).standard_error)


def test_the_text_gives_facts_then_estimates_then_margins_then_notes():
    result = fit(stats.gamma.ppf(DATA, 3), VINE, "gamma", names=DATA.columns)
    text, (lower, upper) = str(result.summary()), result.intervals()[2]
    shape = result.fitted_margins["coal"].parameters["a"]
    parts = [f"{result.loglik:.2f}", "[0.025", "oil,coal;gas", f"{lower:.4f}", f"{upper:.4f}"]
    places = [text.index(part) for part in (*parts, "fixed", f"{shape:.6g}", "[1] Standard errors")]
    assert places == sorted(places)


def test_names_stay_text():
    summary = fit(DATA, VINE, names=["<b>&", "two\nlines", "\x1b[2J"]).summary()
    assert "&lt;b&gt;&amp;" in summary._repr_html_()
    assert "<b>" not in summary._repr_html_()
    assert r"two\nlines,\x1b[2J" in str(summary)


@pytest.mark.parametrize(
    ("margins", "source"), [("known", "Theorem 2"), ("ranks", "Theorem 4"), ("beta", "stacked")]
)
def test_a_regular_fit_has_one_note_which_names_its_method(margins, source):
    ((topic, text),) = notes_of(fit(DATA, VINE, margins)).items()
    assert topic == "method"
    assert source in text
    assert "300 / 3 = 100.0" in text


def test_notes_name_the_flagged_edges():
    result = fit(DATA, Vine(VINE.structure, [[PairCopula("fgm", 0.0), NORMAL], [NORMAL]]))
    notes, row = notes_of(result), result.summary().parameters[0]
    assert "1 of 3 estimates (theta[oil,gas])" in notes["bound"]
    assert "1 of 3 estimates (rho[oil,coal;gas])" in notes["conditional"]
    assert (row.tau, row.tau_standard_error, row.lower) == (pytest.approx(2 / 9), None, None)


def test_notes_quote_what_is_doubtful_in_the_data_or_the_model():
    tied = DATA.assign(gas=DATA["gas"].round(1))
    assert "column gas has the most, with 11 distinct" in notes_of(fit(tied, VINE))["ties"]
    assert "1 of 3 columns (gas)" in notes_of(fit(tied, VINE, "known"))["extreme"]
    assert "3 parameters and 3 observations" in notes_of(fit(DATA[:3], VINE))["few_observations"]
    assert "do not account for that" in notes_of(fit(DATA, VINE, selected=True))["selection"]
    as_known = fit(DATA.rank() / 301, VINE, "known")
    assert "within 1 / 300" in notes_of(as_known)["ranks_called_known"]
    empty = Vine.homogeneous(VINE.structure, "independence")
    assert list(notes_of(fit(DATA, empty))) == ["no_parameters"]
    fgm = Vine.homogeneous(Structure.d_vine(2), "fgm", 0.7)
    assert "(theta[1,2])" in notes_of(fit(fgm.sample(60, seed=0), fgm))["near_limit"]
