import json
import sys

import pytest
from click.testing import CliRunner

from vinecheck.cli import conform, main
from vinecheck.conformance.suite import EXAMPLES

SOURCE = """
from vinecheck.conformance import PairAdapter

def doubled(u, v):
    print("noise")
    return 2 * u * v

GOOD = PairAdapter("good", cdf=lambda u, v: u * v)
BAD = PairAdapter("<b>$bad$", cdf=doubled, definition=lambda u, v: u * v)
UNDEFINED = PairAdapter("undefined", cdf=doubled)
KNOWN = [PairAdapter("known", cdf=doubled, known_failures={"uniform-margins": "twice over"})]
"""


def run(*arguments):
    return CliRunner().invoke(main, ["conform", *arguments, "--examples", "2"])


@pytest.fixture
def own(tmp_path, monkeypatch):
    (tmp_path / "own_adapters.py").write_text(SOURCE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield tmp_path
    sys.modules.pop("own_adapters", None)


@pytest.mark.usefixtures("own")
@pytest.mark.parametrize(("name", "status"), [("GOOD", 0), ("KNOWN", 0), ("BAD", 1)])
def test_the_exit_status(name, status):
    result = run(f"own_adapters:{name}")
    assert result.exit_code == status
    assert "12 skipped" in result.stdout


def test_a_report_keeps_unconfirmed_failures_apart(own):
    result = run("own_adapters.py", "--json", "--out", "out", "--law", "uniform-margins")
    data = json.loads(result.stdout)
    assert data == json.loads((own / "out/report.json").read_text())
    assert data["schema"] == "vinecheck.conform/1"
    assert [r["status"] for r in data["results"]] == ["passed", "failed", "failed", "known"]
    (wrong,) = data["results"][1]["failures"][0]["wrong_values"]
    assert wrong["actual"] == pytest.approx(2 * wrong["exact"])
    confirmed, unconfirmed = (own / "out/report.md").read_text().split("## undefined")
    assert "| far off |" in confirmed
    assert "Not confirmed:" not in confirmed
    assert "Not confirmed:" in unconfirmed
    assert "twice over" in unconfirmed
    assert "&lt;b&gt;$bad$" in (own / "out/report.html").read_text()


def test_a_shipped_library_gives_its_version_and_a_command_that_repeats_the_run():
    first = run("pyvinecopulib", "--copula", "frank", "--law", "score", "--seed", "3", "--json")
    data = json.loads(first.stdout)
    assert "pyvinecopulib" in data["versions"]
    assert CliRunner().invoke(main, [*data["replay"].split()[1:], "--json"]).stdout == first.stdout


@pytest.mark.usefixtures("own")
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["scipy"], "no library 'scipy'"),
        (["statsmodels"], "pip install statsmodels"),
        (["absent.py"], "no file absent.py"),
        (["own_adapters:ABSENT"], "Cannot load"),
        (["own_adapters:doubled"], "holds no PairAdapter"),
        (["own_adapters.py", "--copula", "joe"], "no copula 'joe'"),
        (["own_adapters.py", "--law", "margins"], "no law 'margins'"),
        (["own_adapters.py", "--out", "own_adapters.py"], "not a folder"),
    ],
)
def test_bad_input(arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels", None)
    result = run(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_command_searches_as_long_as_the_function():
    assert next(p.default for p in conform.params if p.name == "examples") == EXAMPLES
