"""Correct code passes every law, and every law catches a fault of its own."""

from dataclasses import replace

import numpy as np
import pytest

from vinecheck.conformance import PairAdapter, Parameter, Status, check_laws
from vinecheck.conformance.laws import LAWS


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
    "independence-limit": lambda a, _: replace(a, independence=[0.001]),
    "finite-tails": lambda a, _: replace(a, h2=lambda u, v, t: a.h2(u, v, t) * v**60 / v**60),
    "rosenblatt-round-trip": lambda _, a: replace(
        a, inverse_rosenblatt=lambda w, t: a.inverse_rosenblatt(w, 0.999 * t)
    ),
    "rosenblatt-density": lambda _, a: replace(a, pdf=lambda u, t: a.pdf(u[:, [1, 0, 2]], t)),
}


@pytest.mark.parametrize("seed", range(3))
def test_correct_code_passes_every_law(fgm, chain, seed):
    results = check_laws([fgm, chain], examples=12, seed=seed)
    assert [str(result) for result in results if result.status is not Status.PASSED] == []
    assert {result.law for result in results} == {law.name for law in LAWS}


@pytest.mark.parametrize("law", [law.name for law in LAWS])
def test_each_law_can_fail(fgm, chain, law):
    (result,) = check_laws(BROKEN[law](fgm, chain), laws=[law], examples=12)
    assert result.status is Status.FAILED
    for failure in result.failures:
        assert not failure.raised
        assert not abs(failure.actual - failure.expected) <= failure.tolerance


def test_errors_within_the_declared_accuracy_raise_no_alarm(fgm):
    rng = np.random.default_rng(0)

    def noisy(function):
        return lambda u, v, t: function(u, v, t) + 9e-7 * rng.choice([-1, 1], len(u))

    names = ("cdf", "pdf", "h1", "h2", "h1_inverse", "h2_inverse")
    rough = replace(fgm, **{name: noisy(getattr(fgm, name)) for name in names})
    assert any(result.failures for result in check_laws(rough, laws=["density"], examples=2))
    results = check_laws(replace(rough, accuracy=1e-6), examples=12)
    assert [str(result) for result in results if result.failures] == []


def test_declared_clipping_is_no_fault(fgm):
    def clipped(function):
        return lambda u, v, t: function(u.clip(1e-4, 1 - 1e-4), v.clip(1e-4, 1 - 1e-4), t)

    names = ("cdf", "pdf", "h1", "h2", "h1_inverse", "h2_inverse")
    adapter = replace(fgm, rotations={}, **{name: clipped(getattr(fgm, name)) for name in names})
    assert check_laws(adapter, laws=["uniform-margins"], examples=2)[0].status is Status.FAILED
    results = check_laws(replace(adapter, clip=1e-4), examples=12)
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
