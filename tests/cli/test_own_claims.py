import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from vinecheck.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "my_claims.py"
START = """from sympy import Symbol
from vinecheck.claims import *
x = Symbol("x", real=True)
A = Statement("<b>First</b>")
"""


def verify(*arguments):
    return CliRunner().invoke(main, ["verify", *map(str, arguments)])


@pytest.fixture
def claims(tmp_path):
    def write(source):
        path = tmp_path / "my claims.py"
        path.write_text(START + source)
        return path

    return write


def test_the_example_is_verified_and_audited(tmp_path):
    assert verify(EXAMPLE, "--examples", 10, "--out", tmp_path).exit_code == 0
    audit = json.loads((tmp_path / "report.json").read_text())
    assert [s["verdict"] for s in audit["statements"]] == ["proved", "tested"]
    assert (tmp_path / "figures" / "dependencies.svg").exists()
    assert "Nagler" not in (tmp_path / "report.html").read_text("utf-8")


def test_a_false_claim_is_refuted_replayed_and_shown_as_text(claims, tmp_path):
    path = claims('print("noise")\nA.claim("square", r"$\\frac{$ <i>")(lambda: Bound(x, x**2))')
    result = verify(path, "--json", "--out", tmp_path / "audit")
    (claim,) = json.loads(result.stdout)["claims"]
    assert (result.exit_code, claim["verdict"]) == (1, "refuted")
    replay = shlex.split(claim["counterexample"]["replay"])
    assert json.loads(verify(*replay[2:], "--json").stdout)["claims"] == [claim]
    page = (tmp_path / "audit" / "report.html").read_text("utf-8")
    assert "&lt;b&gt;First" in page
    assert "<i>" not in page


def test_a_claim_that_returns_no_check_is_an_error(claims):
    result = verify(claims('A.claim("flag", "True")(lambda: True)'))
    assert result.exit_code == 1
    assert "must return a check" in result.stdout


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("", "has no claims"),
        ("1 / 0", "line 5: ZeroDivisionError"),
        ("def (", "SyntaxError"),
        ('A.claim("two words", "")', "letters, digits and hyphens"),
        ('for _ in "12": A.claim("same", "")(None)', "occurs twice"),
        ('B = Statement("B", rests_on=("C",))', "No statement is named 'C'"),
        ('B = Statement("B", rests_on=("B",))', "rest on one another"),
    ],
)
def test_a_broken_file_gets_one_message(claims, source, message):
    result = verify(claims(source))
    assert result.exit_code == 2
    assert message in result.stderr
