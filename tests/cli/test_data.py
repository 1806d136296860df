import json
import runpy
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from vinecheck import Structure, Vine, fit
from vinecheck.cli import main
from vinecheck.files.models import read_model, write_model

EXAMPLES = Path(__file__).parents[2] / "examples"
VINE = Vine.homogeneous(Structure.c_vine(3), "gaussian", 0.5)
NAMES = ["$\\oops$", "<b>`x`", "株価"]
QUICK = ["--replications", 12, "--samples", 100]


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame(VINE.sample(200, seed=1), columns=NAMES)
    frame.to_csv("data.csv", index=False)
    write_model(VINE, "model.json")
    return frame


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def as_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


@pytest.mark.parametrize("margins", ["ranks", "known", "norm"])
def test_fit_gives_the_librarys_result(table, margins):
    data = as_json("fit", "data.csv", "--model", "model.json", "--margins", margins, "--out", "a/b")
    expected = fit(table, VINE, margins)
    assert (data["schema"], data["n"], data["selected"]) == ("vinecheck.fit/1", 200, False)
    assert data["loglik"] == pytest.approx(expected.loglik)
    errors = [row["standard_error"] for row in data["parameters"]]
    assert errors == pytest.approx(expected.standard_errors)
    assert read_model("a/b").parameters == pytest.approx(expected.parameters)


@pytest.mark.parametrize("command", [["fit"], ["report", *QUICK, "--data"]])
def test_both_commands_say_what_was_done(table, command):
    table.iloc[0, 0], table.iloc[1:3, 1], table.iloc[3, 2] = np.nan, 0.5, 1.0
    table.assign(remark="fine").to_csv("data.csv", index=False)
    result = run(*command, "data.csv", "--margins", "known", "--family", "gaussian", "--trunc", 1)
    text = " ".join(result.stdout.split())
    for phrase in ("199", "missing", "are ties", "Exactly 0 or 1", "'remark'", "do not account"):
        assert phrase in text


def test_the_report_keeps_names_as_text_and_says_which_values_it_is_about():
    data = as_json("report", "model.json", "--data", "data.csv", *QUICK)
    assert data["stored"]["refitted_loglik"] == data["fit"]["loglik"] > data["stored"]["loglik"]
    assert (data["calibration"]["replications"], data["input"]["n"]) == (12, 200)
    refitted = VINE.with_parameters([row["estimate"] for row in data["fit"]["parameters"]])
    jacobian = refitted.expected_jacobian()
    first_order = (np.abs(jacobian).sum(axis=1) + 2 * np.diag(jacobian)).max()
    assert data["a3"]["first_order"] == pytest.approx(first_order)
    page = Path("reports/model/report.html").read_text(encoding="utf-8")
    assert "about the refitted values" in page
    assert "<b>" not in page
    drawn = unquote(page)
    assert all(f">{name}</text>" in drawn for name in ("$\\oops$", "&lt;b&gt;`x`", "株価"))


def test_a_model_without_parameters(table):
    write_model(Vine.homogeneous(Structure.c_vine(3), "independence"), "model.json")
    data = as_json("report", "model.json", "--data", "data.csv")
    assert data["findings"][0]["label"] == data["advice"]["verdict"] == "unreliable"
    shuffled = np.random.default_rng(0).permuted(table.to_numpy(), axis=0)
    pd.DataFrame(shuffled).to_csv("data.csv", index=False, header=NAMES)
    data = as_json("report", "model.json", "--data", "data.csv")
    assert data["findings"][0]["label"] == "nothing to do"


def test_a_described_model_with_an_estimate_on_a_bound():
    described = ["--structure", "c", "--family", "fgm", "--dim", 3, "--theta", 0.5, "--trunc", 1]
    data = as_json("report", *described, "--data", "data.csv", *QUICK)
    assert data["advice"]["verdict"] == "unreliable"
    on_bound = [row["flag"] == "bound" for row in data["fit"]["parameters"]]
    assert [each["reason"] == "on a bound" for each in data["advice"]["weak"]] == on_bound
    assert any(on_bound)


def test_the_example_files_are_the_scripts():
    returns = runpy.run_path(EXAMPLES / "make_returns.py")["returns"]
    saved = pd.read_csv(EXAMPLES / "returns.csv", index_col=0)
    np.testing.assert_allclose(saved, returns, atol=2e-6)
    stored = read_model(EXAMPLES / "model.json")
    assert fit(saved, stored).parameters == pytest.approx(stored.parameters, rel=1e-5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit absent.csv", "absent.csv"),
        ("fit data.csv --out ./data.csv", "would replace data.csv"),
        ("fit data.csv --model model.json --out model.json", "would replace model.json"),
        ("fit data.csv --out .", "a file name"),
        ("fit data.csv --out data.csv/model.json", "not a folder"),
        ("fit data.csv --margins rank", "--margins must be"),
        ("fit data.csv --margins uniform", "support"),
        ("fit data.csv --margins t", "no smooth interior maximum"),
        ("fit data.csv --family tll", "families must be"),
        ("fit data.csv --model model.json --trunc 1", "Drop one"),
        ("fit data.csv --model data.csv", "not JSON"),
        ("report data.csv", "report --data FILE"),
        ("fit model.json", "JSON, not a table"),
        ("report --data model.json", "JSON, not a table"),
        ("report --data report.md --out .", "would replace report.md"),
        ("report --data data.csv --n 5", "Drop --n"),
        ("report --data data.csv --budget 1 --replications 1", "Drop one"),
        ("report --data data.csv --budget nan", "not a finite number"),
        ("report --data data.csv --structure d --family fgm --theta 0 --dim 4", "4 variables"),
        ("report --data data.csv --structure d --family fgm --theta 0 --dim 9000", "GB"),
        ("report model.json --budget 1", "Give --data"),
        ("report --margins known", "needs a model"),
    ],
)
def test_bad_input(line, message, tmp_path):
    Path("report.md").write_bytes(Path("data.csv").read_bytes())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(*line.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
