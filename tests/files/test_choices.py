"""Which columns and rows of a table are used, and what is said about the rest."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from vinecheck import InputError, check_table, read_table

RNG = np.random.default_rng(0)
NORMAL = RNG.normal(size=200).round(4)
TEXT = "year,a,b,b,note\n2001,0.5,x,0.1,p\n2002,0.25,0.3,,q\n2003,0.75,0.4,0.9,r\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (path := tmp_path / "data").write_text(text)
        return read_table(path, **options)

    return read_text


def test_columns_that_are_not_picked_cost_no_rows_and_cannot_be_refused(read):
    table = read(TEXT, columns=["a", 1])
    assert (table.columns, table.notes) == (("a", "year"), ())
    assert table.values.tolist() == [[0.5, 2001], [0.25, 2002], [0.75, 2003]]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["a", "Year"], "no column 'Year'. Did you mean 'year'"),
        (["a", 6], "a number from 1 to 5"),
        (["a", "b"], "Columns 3 and 4 are each named 'b'"),
        (["a", "2"], "asked for twice"),
        (["a", "note"], "'note' holds text"),
        (["a", 3], "Line 2, column 'b' holds 'x'"),
        (["a"], "2 or more"),
        ("a,year", "must be a list"),
    ],
)
def test_a_bad_pick_is_refused(read, columns, message):
    with pytest.raises(InputError, match=message):
        read(TEXT, columns=columns)


@pytest.mark.parametrize(
    ("cell", "code"),
    [("-999,0", -999), ("-99,9", "-99.9"), ("9.999", "9999"), ("k.A.", "k.A."), ("inf", "inf")],
)
def test_a_code_is_missing_however_it_is_written(read, cell, code):
    table = read(f"a;b\n{cell};0,5\n1.234,5;0,25\n7,5;0,75\n", missing=[code, "other"])
    assert table.values.tolist() == [[1234.5, 0.25], [7.5, 0.75]]


def test_codes_in_a_frame():
    frame = pd.DataFrame({"a": np.float32([-99.9, 1.5, 2.5]), "b": [0.5, "gone", 0.25]})
    assert read_table(frame, missing=[-99.9, "gone"]).values.tolist() == [[2.5, 0.25]]


@pytest.mark.parametrize(
    ("column", "codes"),
    [
        (np.r_[NORMAL, 9999], [9999]),
        (np.r_[NORMAL, [-55] * 4], [-55]),
        (np.r_[NORMAL, [-999, -998, 999] * 2], [-999, -998, 999]),
        (np.r_[np.exp(10 + 2 * NORMAL), [-999] * 9], [-999]),
        (np.r_[np.exp(3 + NORMAL), [-1] * 9], [-1]),
        (np.r_[NORMAL, 40], []),
        (np.r_[np.exp(NORMAL), [0] * 50], []),
        (np.minimum(np.exp(NORMAL), 3), []),
        (np.arange(99.0, -1, -1), []),
        (RNG.standard_cauchy(200), []),
    ],
)
def test_a_likely_code_is_pointed_out(column, codes):
    table = check_table(read_table(np.c_[column, np.sin(np.arange(len(column)))]))
    advice = [note.split("give ")[1] for note in table.notes if "far from the rest" in note]
    assert advice == ([" ".join(f"--missing {code}" for code in codes) + "."] if codes else [])


@pytest.mark.parametrize(
    "labels",
    ["3 0 3 1 0", "2 2.1 1 2.2 1.1", '"7.3" "2.12" "9.1" "4.4" "7.8"', "4 4.1 4.1.1 2 2.1"],
)
def test_a_resamples_row_names_are_no_variable(read, labels):
    rows = [f"{label},{x},{x + 1}" for label, x in zip(labels.split(), NORMAL, strict=False)]
    assert read("\n".join([",a,b", *rows])).columns == ("a", "b")


def test_measurements_without_a_name_stay(read):
    assert read(",b\n" + "\n".join(f"{x + 5},{x}" for x in NORMAL)).columns == ("1", "b")


@pytest.mark.parametrize(
    ("second", "line"),
    [
        ("\nYearly\nc,d\n0.1,0.2\n0.3,0.4", 6),
        ("c,d,e\n" + "0.1,0.2,0.3\n" * 9, 5),
        ("Yearly\n0.1,0.2\n0.3,0.4", 5),
        ("\n0.1,0.2,0.3\n0.4,0.5,0.6", 6),
    ],
)
def test_a_second_table_is_not_taken_for_damage(read, second, line):
    with pytest.raises(InputError, match=f"second table starts in line {line}"):
        read(f"a,b\n0.5,0.6\n0.7,0.8\n0.9,0.1\n{second}")


def test_formulas_without_values_matter_only_in_the_columns_that_are_used(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "data.xlsx"
    for row in [("a", "b", "c"), (0.5, 0.1, 0.3), (0.2, 0.7, "=A3"), (0.4, 0.6, 0.8)]:
        book.active.append(row)
    book.save(path)
    assert read_table(path, columns=["a", "b"]).values.shape == (3, 2)
    with pytest.raises(InputError, match="formulas in column 'c' have no stored values"):
        read_table(path)


@pytest.mark.parametrize(
    ("stored", "columns"),
    [("><f>A1</f><v>0.25</v>", 3), (' t="str"><f>""</f><v></v>', 2), ("><f>A1</f><v>0</v>", 0)],
)
def test_a_formula_gives_its_stored_value_unless_all_hold_zero(tmp_path, stored, columns):
    book, draft, path = openpyxl.Workbook(), tmp_path / "draft.xlsx", tmp_path / "data.xlsx"
    for row in [("a", "b", "c"), *((x, x + 1, 77) for x in NORMAL[:6])]:
        book.active.append(row)
    book.save(draft)
    with zipfile.ZipFile(draft) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' t="n"><v>77</v>', stored.encode()))
    if columns:
        assert len(read_table(path).columns) == columns
    else:
        with pytest.raises(InputError, match="no stored values"):
            read_table(path)
