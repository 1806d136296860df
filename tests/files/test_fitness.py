import numpy as np
import pytest
from scipy import stats

from vinecheck import InputError
from vinecheck.files.fitness import check_table
from vinecheck.files.tables import Table

U = np.random.default_rng(1).random((20, 3))


def table(third=U[:, 2], rows=20):
    return Table(np.column_stack([U[:, :2], third])[:rows], ("a", "b", "c"), ("Read well.",))


@pytest.mark.parametrize("margins", ["ranks", "known", "parametric", [stats.norm] * 3])
def test_sound_data_get_no_further_note(margins):
    checked = check_table(table(), margins, dim=3)
    np.testing.assert_array_equal(checked.values, U)
    assert checked.notes == ("Read well.",)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (table(np.full(20, 7.0)), {}, "Column 'c' is constant at 7"),
        (table(U[:, 0]), {}, "Columns 'a' and 'c' have the same ranks"),
        (table(np.exp(U[:, 1])), {}, "Columns 'b' and 'c' have the same ranks"),
        (table(1 - U[:, 0]), {"margins": "known"}, "Columns 'a' and 'c' have opposite ranks"),
        (table(rows=9), {}, "at least 10 complete rows, but the data have 9. Read well."),
        (table(), {"dim": 4}, "model has 4 variables, but the data have 3: 'a', 'b' and 'c'"),
        (table(), {"dim": 20}, "transpose"),
        (table(U[:, 2] - 0.5), {"margins": "known"}, r"'c' runs from -0.35.*\[0, 1\].*ranks"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_the_remedy(data, options, message):
    with pytest.raises(InputError, match=message):
        check_table(data, **options)


def test_columns_that_differ_in_one_pair_of_ranks_are_accepted():
    third, (low, high) = U[:, 0].copy(), np.argsort(U[:, 0])[:2]
    third[[low, high]] = third[[high, low]]
    assert check_table(table(third)).notes == ("Read well.",)


def test_ties_are_noted_with_their_treatment():
    few = table(np.append(U[1:, 2], U[1, 2]))
    assert (
        check_table(few)
        .notes[1]
        .endswith("'c' has 19 distinct values in 20 rows. Tied values get their average rank.")
    )
    assert check_table(few, "known").notes[1].endswith("are used as they are.")
    assert "theory is for continuous" in check_table(table(U[:, 2].round())).notes[1]


def test_exact_zeros_and_ones_matter_only_with_known_margins():
    data = table(np.append(U[2:, 2], [0, 1]))
    assert "Exactly 0 or 1 occurs 2 times, in column 'c'" in check_table(data, "known").notes[1]
    assert check_table(data, "ranks").notes == ("Read well.",)


def test_a_sorted_column_and_a_wide_table_are_noted_once():
    checked = check_table(check_table(table(np.arange(45300.0, 45320))))
    assert len(checked.notes) == 2
    assert "sorted by column 'c'" in checked.notes[1]
    wide = Table(np.random.default_rng(1).random((12, 15)), tuple("abcdefghijklmno"), ())
    assert "only 12 rows for 15 variables" in check_table(wide).notes[0]
