"""The shipped adapters. The full searches are in reports/conformance."""

import re
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pytest

from vinecheck.conformance import Status, VineAdapter, check_laws
from vinecheck.conformance.libraries import SHIPPED, library

OURS = {adapter.name: adapter for adapter in library("vinecheck").adapters}
# One family meets every law here. The full check runs the dearer ones for the others.
QUICK = ["two-increasing", "density", "inverse-h", "score", "hessian", "rotations"]
UNROTATED = [name for name in OURS if not name.endswith("0")]


@pytest.mark.parametrize("name", UNROTATED)
def test_our_own_code_obeys_the_laws(name):
    """The law of rotations carries the others over to the rotated families."""
    adapter, whole = OURS[name], name == "signed-gumbel" or "vine" in name
    if not whole:
        turned = {x: replace(y, cdf=None) for x, y in adapter.rotations.items() if x == 90}
        adapter = replace(adapter, cdf=None, definition=None, rotations=turned)
    results = check_laws(adapter, laws=None if whole else QUICK, examples=1)
    assert [str(r) for r in results if r.status not in (Status.PASSED, Status.SKIPPED)] == []
    assert sum(r.status is Status.PASSED for r in results) >= 4


@pytest.fixture(scope="module")
def theirs():
    return {adapter.name: adapter for adapter in library("pyvinecopulib").adapters}


@pytest.mark.skipif(version("pyvinecopulib") != "1.0.1", reason="the faults are those of 1.0.1")
@pytest.mark.parametrize(
    ("family", "law", "region", "quantity"),
    [
        ("bb8", "score", "upper tail", "d log_pdf / dpar1"),
        ("frank", "hessian", "parameter limit", "d2 log_pdf / dpar1 dpar1"),
    ],
)
def test_the_search_finds_the_faults_of_pyvinecopulib(
    theirs, family, law, region, quantity, run_snippet
):
    (result,) = check_laws(theirs[family], laws=[law])
    (failure,) = (failure for failure in result.failures if failure.region == region)
    assert quantity in [wrong.quantity for wrong in failure.wrong_values]
    assert failure.severity != "ordinary"
    assert "vinecheck" not in failure.snippet
    run_snippet(failure.snippet)


@pytest.mark.skipif(version("pyvinecopulib") != "1.0.1", reason="the faults are those of 1.0.1")
def test_an_estimate_of_pyvinecopulib_is_no_maximum(theirs, run_snippet):
    joe, gaussian = check_laws([theirs["joe"], theirs["gaussian"]], laws="fit", examples=20)
    assert (joe.failures[0].severity, gaussian.status) == ("ordinary", "passed")
    run_snippet(joe.failures[0].snippet)


@pytest.mark.parametrize(
    ("name", "release", "family", "law", "suspect", "slip"),
    [
        ("pycop", "0.0.13", "joe", "density", "pdf", ""),
        ("pycop", "0.0.13", "galambos", "density", "pdf", ""),
        ("pycop", "0.0.13", "bb2", "definition", "pdf", ""),
        ("pycop", "0.0.13", "bb1", "definition", "cdf", ""),
        ("copulas", "0.14.1", "gumbel", "independence-limit", "pdf", ""),
        ("copulas", "0.14.1", "clayton", "h-functions", "h1", "h1 and h2 are swapped"),
        ("copulae", "0.8.0", "frank", "uniform-margins", "cdf", ""),
        ("copulae", "0.8.0", "frank", "finite-tails", "pdf", ""),
        ("openturns", "1.28", "clayton", "two-increasing", "h1", ""),
    ],
)
def test_the_faults_of_other_libraries(name, release, family, law, suspect, slip, run_snippet):
    pytest.importorskip(name)
    if version(name) != release:
        pytest.skip(f"the faults are those of {release}")
    (adapter,) = (x for x in library(name).adapters if x.name == family)
    (result,) = check_laws(adapter, laws=law)
    failure = next(x for x in result.failures if x.suspects == (suspect,))
    assert (failure.severity, failure.slip.partition(":")[0]) == ("ordinary", slip)
    run_snippet(failure.snippet)


@pytest.mark.parametrize("name", [name for name in SHIPPED if name != "vinecheck"])
def test_the_snippets_of_the_committed_reports(name, run_snippet):
    pytest.importorskip(name)
    text = (Path(__file__).parents[2] / "reports/conformance" / name / "report.md").read_text(
        "utf-8"
    )
    if f"{name} {version(name)}\n" not in text:
        pytest.skip("the report is of another release")
    snippets = re.findall(r"^```python\n(.*?)^```", text, re.M | re.S)
    assert snippets
    for snippet in snippets:
        assert "vinecheck" not in snippet
        if raised := re.search(r"# \w+ raised (\w+)", snippet):
            with pytest.raises(Exception) as caught:  # noqa: PT011
                run_snippet(snippet)
            assert caught.typename == raised[1]
        else:
            run_snippet(snippet)


def test_pyvinecopulibs_vines_and_conventions_are_read_rightly(theirs):
    vines = [adapter for adapter in theirs.values() if isinstance(adapter, VineAdapter)]
    results = check_laws(vines, examples=2)
    results += check_laws(
        theirs["gaussian"], laws=["h-functions", "inverse-h", "score"], examples=4
    )
    assert [str(result) for result in results if result.status is not Status.PASSED] == []
