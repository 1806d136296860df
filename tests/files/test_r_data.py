"""Files that R itself wrote; `data/r/make.R` says how."""

import gzip
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from vinecheck import InputError, read_model, read_table
from vinecheck.files import r_parser

R, CASES = Path(__file__).parent / "data" / "r", Path(__file__).parent / "cases"
VALUES = np.sin(np.arange(1, 37)).reshape(3, 12).T


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("version-2.rds", ""),
        ("matrix.rds", ""),
        ("latin1.rds", ""),
        ("ascii.RData", "object 'df'"),
        ("workspace.RData", "object 'df'"),
        ("list.rds", "object 'x$data'"),
        ("typed.rds", "'group', 'flag' and 'parts', with text. Ignored columns 'when' and 'at'"),
    ],
)
def test_each_form_gives_the_same_table(name, note):
    table = read_table(R / name)
    np.testing.assert_allclose(table.values, VALUES, rtol=1e-14)
    assert table.columns == ("a", "Rück", "c d")
    assert note in " ".join(table.notes) if note else not table.notes


def test_an_integer_na_is_missing():
    table = read_table(R / "gaps.rds", columns=["count", "a"], missing=-999)
    assert table.values[:, 0].tolist() == [5, *range(9, 0, -1)]


@pytest.mark.parametrize("name", ["selected.rds", "selected-xz.rds", "selected.RData"])
def test_a_model_has_rs_likelihood_and_names(name):
    vine, table = read_model(CASES / name), read_table(CASES / "selected-data.rds")
    np.testing.assert_array_equal(table.values, read_table(CASES / "selected-data.csv").values)
    assert vine.loglik(table.values) == pytest.approx(141.196226, abs=1e-6)
    assert vine.names == table.columns == ("oil", "gas", "coal", "power")


@pytest.mark.parametrize(
    ("read", "path", "message"),
    [
        (read_table, R / "two.RData", r"more than one .*'df' and 'm'.*saveRDS\(df"),
        (read_table, R / "long.rds", "2,000,000,000 rows"),
        (read_table, CASES / "selected.rds", "'RVineMatrix', but no data frame.*--model"),
        (read_model, CASES / "selected-data.rds", "'data.frame', but no RVineMatrix"),
        (read_model, CASES / "selected-dput.txt", "R code, which is never run.*saveRDS"),
    ],
)
def test_a_refusal_says_what_the_file_holds(read, path, message):
    with pytest.raises(InputError, match=message):
        read(path)


def test_objects_are_counted(monkeypatch):
    monkeypatch.setattr(r_parser, "MAX_OBJECTS", 10)
    with pytest.raises(InputError, match="more than 10 strings"):
        read_table(R / "typed.rds")


@pytest.mark.parametrize(
    ("read", "source"), [(read_table, R / "typed.rds"), (read_model, CASES / "selected.rds")]
)
def test_damaged_bytes_are_read_or_refused(read, source, tmp_path):
    content, path = gzip.decompress(source.read_bytes()), tmp_path / "damaged"
    path.write_bytes(content[:-20])
    with pytest.raises(InputError, match="cannot be read as an R data file"):
        read(path)
    for place in range(3, 1500, 44):
        path.write_bytes(content[:place] + b"\x0d" + content[place + 1 :])
        with suppress(InputError):
            read(path)
