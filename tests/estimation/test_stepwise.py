"""The estimator's properties, on random R-vines."""

import numpy as np
import pandas as pd
import pytest
import pyvinecopulib as pv
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ndtr
from scipy.stats import rankdata

from vinecheck import InputError, Structure, Vine, fit
from vinecheck.estimation import climbing
from vinecheck.estimation.margins import pseudo_observations
from vinecheck.model import sweeps
from vinecheck.strategies import vines

MIXED = vines(families=["gaussian", "fgm", "independence"], max_strength=0.8, truncated=True)
GAUSSIAN = vines(families=["gaussian", "independence"], max_strength=0.8, truncated=True)
SEEDS = st.integers(0, 2**32 - 1)
MARGINS = st.sampled_from(["known", "ranks"])
VINE = Vine.homogeneous(Structure.d_vine(3), "gaussian", 0.5)
DATA = VINE.sample(50, seed=0)


@given(MIXED | GAUSSIAN, st.integers(30, 200), SEEDS, MARGINS)
def test_zeroes_the_score_or_stops_at_the_bound_that_it_points_past(vine, n, seed, margins):
    u = vine.sample(n, seed)
    result = fit(u, vine, margins)
    u = pseudo_observations(u) if margins == "ranks" else u
    scores, bound = result.vine.scores(u).mean(axis=0), result.on_bound
    # The root is found to 1e-14, and the Gram route keeps ten digits.
    assert_allclose(scores[~bound], 0, atol=1e-8)
    assert_allclose(np.abs(result.parameters[bound]), 1)
    assert (scores[bound] * result.parameters[bound] >= 0).all()
    assert result.loglik == pytest.approx(result.vine.loglik(u), abs=1e-8 * n)
    assert result.n == n


@given(MIXED | GAUSSIAN, SEEDS, MARGINS, st.data())
def test_relabelling_variables_and_shuffling_rows_change_nothing(vine, seed, margins, data):
    labels = data.draw(st.permutations(range(1, vine.dim + 1)))
    u = vine.sample(80, seed)
    moved = np.random.default_rng(seed).permutation(u)[:, np.argsort(labels)]
    before = fit(u, vine, margins)
    after = fit(moved, Vine(vine.structure.relabel(labels), vine.pair_copulas), margins)
    assert_allclose(after.parameters, before.parameters, atol=1e-9)
    assert_allclose(after.covariance, before.covariance, atol=1e-9)
    assert_array_equal(after.on_bound, before.on_bound)


@given(MIXED, SEEDS)
def test_ignores_the_values_in_the_vine(vine, seed):
    u = vine.sample(40, seed)
    assert fit(u, vine).vine == fit(u, vine.with_parameters(0 * vine.parameters)).vine


@given(GAUSSIAN, SEEDS, MARGINS, st.sampled_from([0, climbing.GRAM_CONDITION_LIMIT]))
def test_gram_route_equals_the_route_through_the_data(vine, seed, margins, limit):
    u, fits = vine.sample(60, seed), []
    for by_gram in (True, False):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(climbing, "GRAM_CONDITION_LIMIT", limit)
            patch.setattr(climbing, "_gram_pays", lambda *_, answer=by_gram: answer)
            fits.append(fit(u, vine, margins))
    assert_allclose(fits[0].parameters, fits[1].parameters, atol=1e-9)
    assert fits[0].loglik == pytest.approx(fits[1].loglik, abs=1e-7)


def test_gram_route_keeps_its_digits_on_nearly_collinear_data(monkeypatch):
    x = np.random.default_rng(0).standard_normal((200, 4))
    x[:, 3] = (x[:, :3].sum(axis=1) + 1e-3 * x[:, 3]) / np.sqrt(3)
    assert np.linalg.cond(x.T @ x) > climbing.GRAM_CONDITION_LIMIT
    vine = Vine.homogeneous(Structure.c_vine(4), "gaussian", 0.0)
    by_gram = fit(ndtr(x), vine, "known")
    monkeypatch.setattr(climbing, "_gram_pays", lambda *_: False)
    assert_allclose(by_gram.parameters, fit(ndtr(x), vine, "known").parameters, atol=1e-12)


def pairs_with_inputs(vine, u):
    """Each fitted pair copula that has parameters, as a vine, with the two columns that it saw."""
    copulas = [c for tree in vine.pair_copulas for c in tree]
    for group, first, second in sweeps.ascend(vine, sweeps.to_points(vine, u)):
        for edge, *columns in zip(group.edges, first, second, strict=True):
            if copulas[edge].parameters:
                inputs = np.column_stack(columns)
                pair = Vine(Structure.d_vine(2), [[copulas[edge]]])
                yield pair, sweeps.to_copula_scale(vine, inputs)


@given(MIXED | GAUSSIAN, st.integers(20, 200), SEEDS)
def test_likelihood_is_never_below_that_of_a_rival_estimate(vine, n, seed):
    """The rival is pyvinecopulib's estimate; for FGM, which it lacks, a grid."""
    u = vine.sample(n, seed)
    for pair, inputs in pairs_with_inputs(fit(u, vine, "known").vine, u):
        rivals = np.linspace(-1, 1, 9)
        if pair.pair_copulas[0][0].family == "gaussian":
            theirs = pv.Bicop(family=pv.families.gaussian)
            theirs.fit(np.asfortranarray(inputs))
            rivals = theirs.parameters.ravel()
        best = max(pair.with_parameters([rival]).loglik(inputs) for rival in rivals)
        assert pair.loglik(inputs) >= best - 1e-10 * n


@given(st.lists(st.tuples(st.integers(-3, 3), st.floats(-1e300, 1e300)), min_size=1, max_size=30))
def test_pseudo_observations_are_mean_ranks_over_n_plus_one(rows):
    table = np.array(rows, dtype=float)
    assert_array_equal(pseudo_observations(table), rankdata(table, axis=0) / (len(rows) + 1))


@given(MIXED, SEEDS, st.sampled_from([1, 15]))
def test_a_fit_to_ranks_sees_only_the_order_of_each_column(vine, seed, digits):
    u = vine.sample(60, seed).round(digits)
    result = fit(np.exp(5 * u) - 40, vine)
    assert result.vine == fit(u, vine).vine
    assert result.vine == fit(rankdata(u, axis=0) / 61, vine, "known").vine


def test_exact_zero_and_one_give_finite_answers():
    u = DATA.copy()
    u[0, 0], u[1, 2] = 0, 1
    result = fit(u, VINE, "known")
    assert np.isfinite([result.loglik, *result.parameters, *result.standard_errors]).all()


def test_leaves_the_data_alone_and_keeps_no_view_of_them():
    u = DATA.copy(order="F")
    result = fit(u, VINE, "known")
    assert_array_equal(u, DATA)
    u[:] = 0.5
    assert_allclose(result.covariance, fit(DATA, VINE, "known").covariance)


def test_names_come_from_the_argument_then_the_frame_then_the_position():
    frame = pd.DataFrame(DATA, columns=["a", "b", "c"]).astype({"b": "Float64"})
    assert fit(frame, VINE).vine == fit(DATA, VINE).vine
    assert fit(frame, VINE).names == ("a", "b", "c")
    assert fit(frame, VINE, names=["x", "y", "z"]).names == ("x", "y", "z")
    assert fit(pd.DataFrame(DATA), VINE).names == fit(DATA, VINE).names == ("1", "2", "3")


def spoiled(place, value):
    u = DATA.copy()
    u[place] = value
    return u


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"u": DATA[:, :2]}, "needs 3 columns"),
        ({"u": DATA[:0]}, "a row for each observation"),
        ({"u": DATA[:1]}, "at least 2 observations"),
        ({"u": [[1, 2, 3], [1, 2]]}, "rectangular"),
        ({"u": "returns.csv"}, "real numbers"),
        ({"u": DATA + 1j}, "real numbers"),
        ({"u": spoiled((4, 1), np.nan)}, "Row 5, column 2 holds nan"),
        ({"u": spoiled((4, 1), np.inf)}, "Row 5, column 2 holds inf"),
        ({"u": np.ma.masked_equal(spoiled((4, 1), -99), -99)}, "Row 5, column 2 holds nan"),
        ({"u": pd.DataFrame(spoiled((4, 1), np.nan), dtype="Float64")}, "Row 5, column 2"),
        ({"u": spoiled((4, 1), 1.5), "margins": "known"}, r"outside \[0, 1\]"),
        ({"u": spoiled(np.s_[:, 2], 0.3), "names": ["a", "b", "c"]}, "Column c is constant"),
        ({"u": pd.DataFrame(DATA[:, :2]).assign(day=pd.Timestamp(0))}, "Column day has the type"),
        ({"u": pd.DataFrame(DATA, columns=["a", "b", "a"])}, "2 columns are named 'a'"),
        ({"names": ["a", "b"]}, "each of the 3 columns"),
        ({"names": "abc"}, "each of the 3 columns"),
        ({"margins": "rank"}, '"ranks"'),
        ({"margins": None}, '"ranks"'),
        ({"vine": VINE.structure}, "needs a Vine, not a Structure"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        fit(**{"u": DATA, "vine": VINE, **arguments})
