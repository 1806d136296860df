"""Correct code passes every law, and every law catches a fault of its own."""

import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from vinecheck.conformance import PairAdapter, Parameter, Status, check_laws
from vinecheck.conformance.kendall import kendall_tau
from vinecheck.conformance.laws import LAWS
from vinecheck.conformance.sampling import sampling
from vinecheck.conformance.snippets import Origin
from vinecheck.conformance.suite import law_checks
from vinecheck.conformance.trials import CENTRE, Grade, attempt


def scaled(adapter, name, factor):
    if isinstance(name, str):
        return replace(adapter, **{name: lambda *x: factor * getattr(adapter, name)(*x)})
    wrong = {name: lambda *x: factor * adapter.derivatives[name](*x)}
    return replace(adapter, derivatives=adapter.derivatives | wrong)


def shifted_score(a):
    score = a.derivatives["log_pdf", "theta"]
    return replace(a, derivatives={("log_pdf", "theta"): lambda *x: score(*x) + 0.01})


BROKEN = {
    "uniform-margins": lambda a, _: scaled(a, "cdf", 1 + 1e-6),
    "density-margins": lambda a, _: replace(a, pdf=lambda u, v, t: a.pdf(u, v, t) + (u - 0.5) / 50),
    "two-increasing": lambda a, _: replace(
        a,
        parameters=[Parameter("theta", -1.1, 1, closed=True)],
        cdf=a.cdf,
        pdf=None,
        h1=None,
        h2=None,
        rotations={},
    ),
    "density": lambda a, _: replace(scaled(a, "pdf", 1.01), h1=None, h2=None),
    "h-functions": lambda a, _: replace(a, h1=a.h2, h2=a.h1),
    "inverse-h": lambda a, _: scaled(a, "h2_inverse", 1 - 1e-6),
    "score": lambda a, _: scaled(a, ("log_pdf", "theta"), 1.01),
    "hessian": lambda a, _: scaled(a, ("log_pdf", "theta", "theta"), 1.01),
    "density-derivatives": lambda a, _: scaled(a, ("pdf", "u"), 1.01),
    "h-derivatives": lambda a, _: scaled(a, ("h2", "v", "theta"), 1.01),
    "mean-zero-score": lambda a, _: shifted_score(a),
    "information-identity": lambda a, _: scaled(a, ("log_pdf", "theta", "theta"), 1.01),
    "rotations": lambda a, _: replace(a, rotations={180: a.rotations[90]}),
    "definition": lambda a, _: replace(a, definition=lambda u, v, t: a.cdf(u, v, 0.999 * t)),
    "sample": lambda a, _: replace(a, sample=lambda n, rng, t: a.sample(n, rng, 0.6 * t)),
    "fit": lambda a, _: replace(a, fit=lambda u, v: 0.95 * a.fit(u, v)),
    "kendall-tau": lambda a, _: scaled(a, "tau", 1.0001),
    "tau-inverse": lambda a, _: scaled(a, "tau_inverse", 1 - 1e-6),
    "independence-limit": lambda a, _: replace(a, independence=[0.001]),
    "finite-tails": lambda a, _: replace(a, h2=lambda u, v, t: a.h2(u, v, t) * v**60 / v**60),
    "rosenblatt-round-trip": lambda _, a: replace(
        a, inverse_rosenblatt=lambda w, t: a.inverse_rosenblatt(w, 0.999 * t)
    ),
    "rosenblatt-density": lambda _, a: replace(a, pdf=lambda u, t: a.pdf(u[:, [1, 0, 2]], t)),
}


def test_correct_code_passes_every_law(fgm, chain):
    results = check_laws([fgm, chain], examples=12)
    assert [str(result) for result in results if result.status is not Status.PASSED] == []
    assert {result.law for result in results} == {law.name for law in LAWS}


@pytest.mark.parametrize("law", [law.name for law in LAWS])
def test_each_law_can_fail_and_a_snippet_shows_it(fgm, chain, law, run_snippet):
    broken = BROKEN[law](replace(fgm, definition=None), chain)
    (check,) = law_checks(broken, [law], 12 if law == "two-increasing" else 3, 0)
    sys.modules["planted"] = SimpleNamespace(adapter=broken)
    try:
        result = check.run(Origin((), ("from planted import adapter",)))
        run_snippet(result.failures[0].snippet)
    finally:
        del sys.modules["planted"]
    assert result.status is Status.FAILED
    for failure in result.failures:
        assert not failure.raised
        assert not abs(failure.actual - failure.expected) <= failure.tolerance


def test_errors_within_the_declared_accuracy_raise_no_alarm(fgm):
    rng = np.random.default_rng(0)

    def noisy(function):
        return lambda u, v, t: function(u, v, t) + 9e-7 * rng.choice([-1, 1], len(u))

    names = ("cdf", "pdf", "h1", "h2", "h1_inverse", "h2_inverse")
    rough = replace(
        fgm, definition=None, fit=None, **{name: noisy(getattr(fgm, name)) for name in names}
    )
    assert any(result.failures for result in check_laws(rough, laws=["density"], examples=2))
    results = check_laws(replace(rough, accuracy=1e-6), examples=6)
    assert [str(result) for result in results if result.failures] == []


def test_declared_clipping_is_no_fault(fgm):
    def clipped(function):
        return lambda u, v, t: function(u.clip(1e-4, 1 - 1e-4), v.clip(1e-4, 1 - 1e-4), t)

    names = ("cdf", "pdf", "h1", "h2", "h1_inverse", "h2_inverse")
    adapter = replace(fgm, rotations={}, **{name: clipped(getattr(fgm, name)) for name in names})
    assert check_laws(adapter, laws=["uniform-margins"], examples=2)[0].status is Status.FAILED
    results = check_laws(replace(adapter, clip=1e-4), examples=6)
    assert [str(result) for result in results if result.failures] == []


def test_a_limit_outside_the_range_is_approached(fgm):
    positive = replace(fgm, parameters=[Parameter("theta", 0, 1, closed=False)], rotations={})
    jumps = replace(positive, pdf=lambda u, v, t: fgm.pdf(u, v, t + 0.001))
    statuses = [
        check_laws(a, laws="independence-limit", examples=2)[0].status for a in (positive, jumps)
    ]
    assert statuses == [Status.PASSED, Status.FAILED]


def test_an_integral_that_is_not_resolved_is_undecided():
    stripes = PairAdapter("stripes", pdf=lambda u, v: 1 + np.cos(2000 * np.pi * (u + v)))
    assert check_laws(stripes, laws="density-margins")[0].status is Status.UNDECIDED


@pytest.mark.parametrize("route", ["cdf", "h1", "pdf"])
def test_samples_and_tau_are_checked_against_any_function(fgm, route):
    given = {route: getattr(fgm, route), "sample": fgm.sample, "tau": fgm.tau}
    right = PairAdapter("right", fgm.parameters, **given)
    wrong = replace(
        scaled(right, "tau", 1.1), name="wrong", sample=lambda n, r, t: r.random((n, 2))
    )
    for adapter, grade in [(right, Grade.HOLDS), (wrong, Grade.GROSS)]:
        for (comparison,) in (sampling(adapter), kendall_tau(adapter)):
            assert attempt(adapter, comparison, CENTRE, (0.8,)).grades == [grade]


def test_a_sample_fails_no_more_often_than_stated(fgm, monkeypatch):
    """At a level that 40 samples can test. The bound is the same formula at every level."""
    monkeypatch.setattr("vinecheck.conformance.sampling.SIZE", 2000)
    monkeypatch.setattr("vinecheck.conformance.sampling.FALSE_ALARM", 0.05)
    plain = PairAdapter("plain", fgm.parameters, cdf=fgm.cdf, sample=fgm.sample)
    results = [check_laws(plain, laws="sample", examples=1, seed=seed)[0] for seed in range(40)]
    assert sum(result.status is Status.PASSED for result in results) >= 38


def test_a_support_that_ends_inside_the_square_raises_no_alarm():
    def base(u, v):
        return np.maximum(u**0.8 + v**0.8 - 1, 0)

    clayton = PairAdapter(
        "clayton(-0.8)",
        cdf=lambda u, v: base(u, v) ** 1.25,
        h2=lambda u, v: base(u, v) ** 0.25 / v**0.2,
        pdf=lambda u, v: np.where(base(u, v) > 0, 0.2 / (u * v) ** 0.2 / base(u, v) ** 0.75, 0),
    )
    assert [str(result) for result in check_laws(clayton, examples=12) if result.failures] == []
