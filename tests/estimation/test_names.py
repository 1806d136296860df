import pickle

import numpy as np
import pandas as pd
import pytest

from vinecheck import InputError, PairCopula, Structure, Vine, fit

PAIRS = [[PairCopula("clayton", 2), PairCopula("gaussian", -0.4)], [PairCopula("frank", 2)]]
PLAIN = Vine(Structure.d_vine(3), PAIRS)
NAMED = PLAIN.with_names(["a", "b", "c"])
DATA = pd.DataFrame(PLAIN.sample(300, seed=0), columns=["a", "b", "c"])
MOVED = DATA[["c", "a", "b"]]


def notes(result):
    return [note.text for note in result.summary().notes if note.topic == "columns"]


def test_a_fitted_vine_keeps_the_names_of_its_columns():
    fitted = fit(DATA, PLAIN).vine
    assert fitted.names == fitted.with_parameters(PLAIN.parameters).names == ("a", "b", "c")
    assert pickle.loads(pickle.dumps(fitted)).names == ("a", "b", "c")
    assert fit(DATA.to_numpy(), PLAIN).vine.names is None
    assert NAMED == PLAIN


def test_the_same_names_in_another_order_give_the_same_fit():
    right, moved = fit(DATA, NAMED), fit(MOVED, NAMED)
    np.testing.assert_array_equal(moved.parameters, right.parameters)
    assert (moved.labels, notes(right)) == (right.labels, [])
    assert "by name" in notes(moved)[0]
    assert NAMED.loglik(MOVED) == NAMED.loglik(DATA) != PLAIN.loglik(MOVED)


def test_margins_follow_their_columns():
    found = fit(MOVED, NAMED, ["beta", "norm", "norm"]).fitted_margins
    assert [found[name].family for name in "abc"] == ["norm", "norm", "beta"]


def test_other_names_are_matched_by_position_with_a_note():
    other = fit(MOVED.rename(columns={"b": "z"}), NAMED)
    np.testing.assert_array_equal(other.parameters, fit(MOVED, PLAIN).parameters)
    assert "column 'c' as 'a'" in notes(other)[0]


def test_unnamed_columns_take_the_names_of_the_model():
    result = fit(DATA.to_numpy(), NAMED)
    assert (result.labels[0], notes(result)) == ("theta[a,b]", [])


@pytest.mark.parametrize("names", ["abc", ["a", "b"], ["a", "a", "b"]])
def test_bad_names(names):
    with pytest.raises(InputError, match="name"):
        PLAIN.with_names(names)
