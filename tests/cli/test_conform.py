import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from vinecheck.cli import conform, main
from vinecheck.conformance import workers
from vinecheck.conformance.suite import EXAMPLES

SOURCE = """
from vinecheck.conformance import PairAdapter

def doubled(u, v):
    return 2 * u * v

GOOD = PairAdapter("good", cdf=lambda u, v: u * v)
BAD = PairAdapter("<b>$bad$", cdf=doubled, definition=lambda u, v: u * v)
UNDEFINED = PairAdapter("undefined", cdf=doubled)
ROUGH = PairAdapter("rough", cdf=lambda u, v: 1.000001 * u * v)
KNOWN = [PairAdapter("known", cdf=doubled, known_failures={"uniform-margins": "twice over"})]
"""


def run(*arguments):
    return CliRunner().invoke(main, ["conform", *arguments, "--examples", "2"])


@pytest.fixture
def in_process(monkeypatch):
    """A thread for a worker, since a process takes a second to start."""
    monkeypatch.setattr(workers, "worker_pool", lambda *_: ThreadPoolExecutor(1))
    monkeypatch.setattr("vinecheck.cores.local_cores", lambda: 1)
    yield
    workers._loaded.cache_clear()


@pytest.fixture
def own(tmp_path, monkeypatch, in_process):
    (tmp_path / "own_adapters.py").write_text(SOURCE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield tmp_path
    sys.modules.pop("own_adapters", None)


@pytest.mark.usefixtures("own")
@pytest.mark.parametrize(
    ("name", "flags", "status"),
    [
        ("GOOD", [], 0),
        ("KNOWN", [], 0),
        ("ROUGH", [], 1),
        ("ROUGH", ["--fail-on", "edge"], 0),
        ("BAD", ["--fail-on", "ordinary"], 1),
    ],
)
def test_the_exit_status(name, flags, status):
    result = run(f"own_adapters:{name}", *flags)
    assert result.exit_code == status
    assert " skipped" in result.stdout


def test_a_report_ranks_its_findings(own):
    result = run("own_adapters.py", "--json", "--out", "out", "--law", "uniform-margins")
    data = json.loads(result.stdout)
    assert data == json.loads((own / "out/report.json").read_text())
    assert data["schema"] == "vinecheck.conform/1"
    assert [r["status"] for r in data["results"]] == ["passed", *["failed"] * 3, "known"]
    assert [x["copulas"][0] for x in data["findings"]] == [
        "<b>$bad$",
        "undefined",
        "rough",
        "known",
    ]
    failure = data["results"][1]["failures"][0]
    (wrong,) = failure["wrong_values"]
    assert wrong["actual"] == pytest.approx(2 * wrong["exact"])
    assert failure["severity"] == "ordinary"
    printed = []
    exec(failure["snippet"], {"print": printed.extend})
    assert printed == [wrong["actual"]]
    confirmed, unconfirmed = (own / "out/report.md").read_text().split("### 2")
    assert failure["snippet"] in confirmed
    assert "Not confirmed" not in confirmed
    assert "Not confirmed" in unconfirmed
    assert "twice over" in unconfirmed
    page = (own / "out/report.html").read_text()
    assert "&lt;b&gt;$bad$" in page
    assert "<b>$bad" not in page


CRASHING = """
import os
from vinecheck.conformance import PairAdapter

def cdf(u, v):
    os.write(1, b"noise")
    return os._exit(1) if (u < 1e-5).any() else u * v

BOTH = [PairAdapter("crash", cdf=cdf), PairAdapter("good", cdf=lambda u, v: u * v)]
"""


def test_workers_run_lambdas_and_a_crash_is_a_finding(tmp_path):
    (path := tmp_path / "crashing.py").write_text(CRASHING)
    result = run(str(path), "--law", "finite-tails", "--workers", "1", "--json")
    crash, good = json.loads(result.stdout)["results"]
    assert (result.exit_code, good["status"]) == (1, "passed")
    (failure,) = crash["failures"]
    assert (failure["raised"], failure["severity"]) == ("cdf crashed the Python process", "edge")
    assert failure["inputs"]["u"] < 1e-5


@pytest.mark.usefixtures("own")
def test_results_do_not_depend_on_the_number_of_workers():
    one, three = (run("own_adapters.py", "--json", "--workers", x).stdout for x in "13")
    assert json.loads(one) == json.loads(three)


@pytest.mark.usefixtures("in_process")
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
