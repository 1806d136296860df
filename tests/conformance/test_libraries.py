"""The shipped adapters. The full searches are in reports/conformance."""

from importlib.metadata import version

import numpy as np
import pytest

from vinecheck.conformance import Status, VineAdapter, check_laws
from vinecheck.conformance.confirmation import exact_value
from vinecheck.conformance.libraries import library

OURS = {adapter.name: adapter for adapter in library("vinecheck").adapters}
UNROTATED = [name for name in OURS if not name.endswith("0")]


@pytest.mark.parametrize("name", UNROTATED)
def test_our_own_code_obeys_the_laws(name):
    """The law of rotations carries the others over to the rotated families."""
    results = check_laws(OURS[name], examples=1)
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
        ("bb6", "hessian", "upper tail", "d2 log_pdf / dpar1 dpar1"),
        ("bb7", "finite-tails", "upper tail", "pdf"),
        ("frank", "hessian", "parameter limit", "d2 log_pdf / dpar1 dpar1"),
        ("bb1", "hessian", "parameter limit", "d2 log_pdf / dpar1 dpar1"),
    ],
)
def test_the_search_finds_the_faults_of_pyvinecopulib(theirs, family, law, region, quantity):
    (result,) = check_laws(theirs[family], laws=[law], examples=20 if law == "finite-tails" else 50)
    (failure,) = (failure for failure in result.failures if failure.region == region)
    assert quantity in [wrong.quantity for wrong in failure.wrong_values]


def test_pyvinecopulibs_vines_and_conventions_are_read_rightly(theirs):
    vines = [adapter for adapter in theirs.values() if isinstance(adapter, VineAdapter)]
    results = check_laws(vines, examples=2)
    results += check_laws(
        theirs["gaussian"], laws=["h-functions", "inverse-h", "score"], examples=4
    )
    assert [str(result) for result in results if result.status is not Status.PASSED] == []


def test_the_definitions_are_those_of_statsmodels():
    pytest.importorskip("statsmodels")
    for adapter in library("statsmodels").adapters:
        shares = zip(adapter.parameters, (0.2, 0.7, 0.4), strict=False)
        theta = tuple(p.lower + share * (p.upper - p.lower) for p, share in shares)
        name = "cdf" if callable(adapter.definition) else "pdf"
        found = adapter.functions[name,](np.array([0.3, 0.3]), np.array([0.6, 0.6]), *theta)[0]
        assert found == pytest.approx(exact_value(adapter, (name,), (0.3, 0.6), theta), rel=1e-8)
