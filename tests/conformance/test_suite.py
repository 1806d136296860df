import math
from dataclasses import replace

import numpy as np
import pytest

from vinecheck import InputError
from vinecheck.conformance import (
    PairAdapter,
    Parameter,
    Status,
    VineAdapter,
    check_laws,
    parametrize_with_laws,
)


def only(adapter, law, **options):
    (result,) = check_laws(adapter, laws=[law], **{"examples": 12} | options)
    return result


def test_a_law_that_cannot_be_served_is_skipped(fgm):
    results = check_laws(PairAdapter("bare", fgm.parameters, cdf=fgm.cdf), examples=2)
    passed = {result.law for result in results if result.status is Status.PASSED}
    assert passed == {"uniform-margins", "two-increasing", "finite-tails"}
    assert all(r.status is Status.SKIPPED and r.reason for r in results if r.law not in passed)


def test_a_failure_shrinks_and_shows_both_sides(fgm):
    wrong = replace(fgm, h2=lambda u, v, t: fgm.h2(u, v, t) + 0.3 * u * (1 - u))
    result = only(wrong, "h-functions")
    failure = result.failures[0]
    assert (failure.region, failure.inputs["u"], failure.inputs["v"]) == ("interior", 0.5, 0.5)
    assert failure.inputs["theta"] in (0.1, -0.1)
    assert (failure.expected, failure.actual) == pytest.approx((0.5, 0.575))
    assert "expected 0.5 ± " in str(result)
    assert "got 0.575" in str(result)


def test_a_fault_in_one_region_does_not_hide_another(fgm):
    def h2(u, v, t):
        faulty = (0 < abs(t) < 1e-4) | ((u > 0.999) & (v > 0.999))
        return fgm.h2(u, v, t) + np.where(faulty, 0.5, 0)

    result = only(replace(fgm, h2=h2), "two-increasing", examples=32)
    assert [failure.region for failure in result.failures] == ["parameter limit", "upper tail"]


def test_a_seed_repeats_a_search(fgm):
    wrong = replace(fgm, pdf=lambda u, v, t: fgm.pdf(u, v, t) + (u < 1e-3))
    assert only(wrong, "density", seed=4) == only(wrong, "density", seed=4)
    assert only(fgm, "density", seed=4).compared != only(fgm, "density", seed=5).compared


def test_an_exception_is_a_finding_at_the_point_that_raises(fgm):
    def pdf(u, v, t):
        if (u < 1e-3).any():
            raise OverflowError("too deep")
        return fgm.pdf(u, v, t)

    failure = only(replace(fgm, pdf=pdf), "two-increasing").failures[0]
    assert failure.raised == "pdf raised OverflowError('too deep')"
    assert 1e-4 <= failure.inputs["u"] < 1e-3
    assert math.isnan(failure.actual)


@pytest.mark.parametrize("returned", [np.ones(2), None, "one", 1j], ids=repr)
def test_a_result_that_is_no_array_of_numbers_fails(returned):
    assert only(PairAdapter("odd", pdf=lambda u, v: returned), "finite-tails", examples=1).failures


def test_code_may_write_into_its_arguments():
    def cdf(u, v):
        u *= v
        return u

    assert only(PairAdapter("in-place", cdf=cdf), "uniform-margins").status is Status.PASSED


def test_the_decorator_can_ignore_lesser_severities(fgm):
    rough = PairAdapter("rough", fgm.parameters, cdf=lambda *x: fgm.cdf(*x) * (1 + 1e-6))
    for fail_on, outcome in [("digits", AssertionError), ("ordinary", pytest.xfail.Exception)]:
        mark = parametrize_with_laws(rough, laws="uniform-margins", examples=1, fail_on=fail_on)
        with pytest.raises(outcome, match="severity digits"):
            mark.mark.args[1][0]()


def test_the_decorator_passes_skips_and_fails_as_pytest_does(fgm):
    known = {"uniform-margins": "scaled"}
    wrong = replace(fgm, cdf=lambda u, v, t: 2 * u * v, rotations={}, known_failures=known)
    mark = parametrize_with_laws(wrong, examples=2).mark
    tests = {mark.kwargs["ids"](law): law for law in mark.args[1]}
    tests["fgm-score"]()
    with pytest.raises(AssertionError, match=r"h1 is dC/du(.|\n)*expected"):
        tests["fgm-h-functions"]()
    with pytest.raises(pytest.skip.Exception, match="needs rotations"):
        tests["fgm-rotations"]()
    with pytest.raises(pytest.xfail.Exception, match="scaled"):
        tests["fgm-uniform-margins"]()


@parametrize_with_laws(
    PairAdapter("product", cdf=np.multiply), laws=["uniform-margins"], examples=1
)
def test_the_decorator_names_its_tests(law, request):
    law()
    assert request.node.name.endswith("[product-uniform-margins]")


def test_a_known_failure_that_no_longer_fails_has_passed(fgm):
    assert only(replace(fgm, known_failures={"score": "old"}), "score").status is Status.PASSED


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parameters": {"theta": (0, 1)}}, "must be a list"),
        ({"parameters": [Parameter("theta", 0, math.inf, closed=False)]}, "finite ranges"),
        ({"pdf": 1.0}, "no function"),
        ({"sample": 1.0}, "no function"),
        ({"derivatives": {("pdf", "rho"): abs}}, "some of theta, u, v"),
        ({"derivatives": {"score": abs}}, "must be a tuple"),
        ({"rotations": {45: None}}, "90, 180 or 270"),
        ({"independence": [3]}, "in its range"),
        ({"independence": [0, 0]}, "for each parameter"),
        ({"independence": 0}, "for each parameter"),
        ({"clip": 0.5}, "clip must"),
        ({"accuracy": {"density": 1e-5}}, "accuracy must"),
        ({"accuracy": math.nan}, "accuracy must"),
        ({"known_failures": {"scores": ""}}, "no law 'scores'"),
        ({"definition": "fgn"}, "no definition"),
        ({"definition": "bb1"}, "has theta, delta"),
        ({"definition": lambda u, v, t: np.exp(u)}, "SymPy symbols"),
    ],
)
def test_a_bad_adapter_is_refused(fgm, change, message):
    with pytest.raises(InputError, match=message):
        check_laws(replace(fgm, **change))


def test_bad_arguments_are_refused(fgm):
    calls = {
        "Give a PairAdapter": lambda: check_laws([]),
        "one name": lambda: check_laws([fgm, fgm]),
        "examples must": lambda: check_laws(fgm, examples=0),
        "kind of copula": lambda: check_laws(fgm, laws=["rosenblatt-density"]),
        "at least one function": lambda: PairAdapter("empty"),
        "fail_on must": lambda: parametrize_with_laws(fgm, fail_on="all"),
        "dim must": lambda: VineAdapter("point", dim=1, pdf=abs),
    }
    for message, call in calls.items():
        with pytest.raises(InputError, match=message):
            call()
