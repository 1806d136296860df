"""Users' files, from the command line."""

import gzip
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import pyvinecopulib as pv
from click.testing import CliRunner

from vinecheck import read_model
from vinecheck.cli import main

CASES = Path(__file__).parents[1] / "files" / "cases"
NAMES = ["oil", "gas", "coal", "power"]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    words = [str(CASES / x) if (CASES / x).is_file() else x for x in shlex.split(line)]
    return CliRunner().invoke(main, words, catch_exceptions=False)


def fitted(line):
    result = run(f"fit {line} --json")
    assert result.exit_code == 0, result.stderr
    found = json.loads(result.stdout)
    found["estimates"] = [row["estimate"] for row in found["parameters"]]
    return found | {"notes": " ".join(note["text"] for note in found["notes"])}


@pytest.mark.parametrize(
    ("line", "estimates", "note"),
    [
        ("strong.csv --family frank", [6.091125], ""),
        ("resampled.csv --family gaussian", [0.750601], "row names"),
        ("resampled.txt --family gaussian", [0.750601], "row names"),
        ("missing-code.csv --family gaussian", [0.478263], "-999 occurs 33 times"),
        ("missing-code.csv --family gaussian --missing -999", [0.648477], "Dropped 33"),
        ("tawn-data.csv --model tawn-from-r.json --margins known", [0.132242, 2.447679], ""),
        ("bb7-data.csv --model bb7-from-r.json --margins known", [1.844671, 0.01], "for 0.001"),
    ],
)
def test_estimates(line, estimates, note):
    found = fitted(line)
    assert found["estimates"] == pytest.approx(estimates, abs=2e-6)
    assert note in found["notes"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit two-tables.csv", "A second table starts in line 65"),
        ("fit quotes.csv", "--columns"),
        ("fit formulas-unsaved.xlsx", "formulas in column 'c' have no stored values"),
        ("fit missing-code.csv --margins known", "--missing -999"),
        ("fit bb7-data.csv --model selected.rds", "lack the model's 'oil'"),
        ("report student-df100.json", "a refit does not use the stored values"),
        ("report selected.rds --columns a,b", "Give --data"),
    ],
)
def test_refusals(line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_saved_model_finds_its_columns_in_any_table():
    first = fitted("columns-right.csv --family gaussian --trunc 1 --out m.json")
    assert read_model("m.json").names == tuple(NAMES)
    assert pv.Vinecop.from_file("m.json").dim == 4
    moved = pd.read_csv(CASES / "columns-moved.csv")
    wider = moved.assign(spare=np.r_[np.nan, np.arange(149) % 7]).to_csv()
    Path("wider.csv.gz").write_bytes(gzip.compress(wider.encode()))
    moved[NAMES].to_csv("bare.csv", header=False)
    for table, note in [
        ("columns-moved.csv", "by name"),
        ("wider.csv.gz", "left out 'spare'"),
        ("bare.csv", "in their order, as 'oil'"),
    ]:
        found = fitted(f"{table} --model m.json")
        assert (found["names"], found["n"]) == (NAMES, 150)
        assert found["estimates"] == pytest.approx(first["estimates"])
        assert note in found["notes"]


def test_an_r_models_names_are_used():
    found = fitted("columns-moved.csv --model named-model.json --margins known")
    assert found["loglik"] == pytest.approx(141.1962, abs=1e-3)


def test_columns_without_a_header_keep_the_files_numbers_and_save_no_names():
    assert fitted("no-header.csv --family gaussian --out m.json")["names"] == ["2", "3"]
    assert read_model("m.json").names is None


def test_the_report_picks_columns_and_refits_a_model_that_is_out_of_range():
    result = run(
        "report student-df100.json --data quotes.csv --columns 'Adj Close, 2' --missing 99.74 "
        "--replications 2 --samples 100 --json"
    )
    found = json.loads(result.stdout)["fit"]
    assert (found["names"], found["n"]) == (["Adj Close", "Open"], 69)
    assert "nu = 50 for 100" in str(found["notes"])


def test_frank_at_zero_is_saved_as_density_1():
    fitted("frank-zero.csv --model frank-model.json --out m.json")
    assert pv.Vinecop.from_file("m.json").pdf(np.array([[0.3, 0.8], [0.5, 0.5]])).tolist() == [1, 1]


@pytest.mark.parametrize("command", main.commands)
def test_running_out_of_memory_is_one_line(command, monkeypatch):
    monkeypatch.setattr(main.commands[command], "parse_args", lambda *_: np.empty(2**55))
    result = run(command)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert "out of memory" in result.stderr
