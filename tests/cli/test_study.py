import csv
import json
from importlib import import_module
from itertools import chain, repeat
from pathlib import Path

import pytest
from click.testing import CliRunner

from vinecheck.cli import main
from vinecheck.report import output
from vinecheck.study import replication, runner

MODEL = ["--structure", "d", "--family", "gumbel", "--theta", "0.5^t", "--replications", "4"]
SMALL = [*MODEL, "--dim", "3", "--n", "40"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def _undrawn(monkeypatch):
    monkeypatch.setattr(output, "svg", lambda figure: "<svg></svg>")


def run(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)], catch_exceptions=False)


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_a_study_writes_its_results_and_figures():
    grid = ["--family", "gaussian", "--structure", "d", "--theta", "0.5/sqrt(t+1)", "--dim", "4,9"]
    result = run(*grid, "--n", "30,60,regimes", "--replications", 5, "--out", "out", "--json")
    data = json.loads(result.stdout, parse_constant=pytest.fail)
    assert (result.exit_code, data["schema"], data["done"]) == (0, "vinecheck.study/1", 35)
    assert "0 of 35 replications, about" in result.stderr
    assert "stopping" not in result.stderr
    errors = [float(row["sum_error"]) for row in rows("out/results.csv")[:5]]
    assert data["cells"][0]["sum_error_mean"] == pytest.approx(sum(errors) / 5)
    figures = {path.stem for path in Path("out/figures").iterdir()}
    assert figures == {"gaussian-known-max-norm-error", "gaussian-known-sum-error", "slower-rates"}


@pytest.mark.usefixtures("_undrawn")
def test_progress_names_a_time_limit_that_comes_first(monkeypatch):
    def far_from_done(checkpoint, cells, show, **options):
        show(runner.Progress(done=1, total=4, share=0.0, seconds_left=86_400))

    monkeypatch.setattr(runner, "run", far_from_done)
    clock = chain([0], repeat(60))
    monkeypatch.setattr(import_module("vinecheck.cli.study"), "monotonic", lambda: next(clock))
    line = " 25%  1 of 4 replications, about 1 day, 0:00:00 left; stopping in 0:03:00"
    assert line in run(*SMALL, "--minutes", 4).stderr


@pytest.mark.usefixtures("_undrawn")
def test_a_cell_is_the_same_in_any_grid_and_each_grid_has_its_folder():
    run(*SMALL)
    run(*SMALL, "--dim", 2, "--margins", "known,ranks", "--replications", 5)
    small, large = sorted(map(rows, Path("studies").glob("*/results.csv")), key=len)
    assert (len(small), len(large)) == (4, 20)
    assert all(row in large for row in small)


@pytest.mark.usefixtures("_undrawn")
def test_a_study_in_stages_equals_one_in_a_go():
    both = [*SMALL, "--family", "fgm", "--out"]
    assert "2 of 2 cells are not complete" in run(*both, "staged", "--minutes", 0).stdout
    assert "1 of 2 cells are not complete" in run(*both, "staged", "--only", "gumbel").stdout
    run(*both, "whole")
    result = run(*both, "staged", "--compare", "whole/summary.csv", "--json")
    assert Path("staged/results.csv").read_bytes() == Path("whole/results.csv").read_bytes()
    assert [cell["sum_error_z"] for cell in json.loads(result.stdout)["cells"]] == [0, 0]


@pytest.mark.usefixtures("_undrawn")
def test_the_time_limit_keeps_the_cheap_cells(monkeypatch):
    monkeypatch.setattr(runner, "monotonic", iter(range(0, 9000, 40)).__next__)
    run(*MODEL, "--dim", "3,4", "--n", "900,20", "--minutes", 1, "--out", "out")
    assert {(row["dim"], row["n"]) for row in rows("out/results.csv")} == {("3", "20")}


@pytest.mark.usefixtures("_undrawn")
def test_a_failed_replication_is_recorded(monkeypatch):
    real, calls = replication.fit, iter(range(4))

    def second_fails(*arguments):
        if next(calls) == 1:
            raise ArithmeticError("no <b>root</b>")
        return real(*arguments)

    monkeypatch.setattr(replication, "fit", second_fails)
    assert "1 replication failed" in run(*SMALL, "--out", "out").stdout
    failures = [(row["failure"], bool(row["sum_error"])) for row in rows("out/results.csv")]
    assert failures[:2] == [("", True), ("ArithmeticError: no <b>root</b>", False)]
    assert [(x["replications"], x["failed"]) for x in rows("out/summary.csv")] == [("3", "1")]
    assert "no &lt;b&gt;root" in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "also needs family"),
        (["--preset", "papers"], "Unknown preset 'papers'"),
        (["absent.toml"], "Cannot use absent.toml"),
        ([*SMALL, "--dim", "ten"], "dim must be a whole number"),
        ([*SMALL, "--only", "student"], "no student cells"),
        ([*SMALL, "--minutes", "nan"], "--minutes must be"),
        ([*SMALL, "--compare", "absent.csv"], "Cannot compare with absent.csv"),
        ([*SMALL, "--workers", 2, "--scheduler", "unused"], "Drop one"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert not list(Path().iterdir())
