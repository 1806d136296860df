"""Planted faults get the right severity and the right slip, and one finding for each cause."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from vinecheck.conformance import PairAdapter, Parameter, check_laws
from vinecheck.conformance.findings import findings

THETA = [Parameter("theta", 0.1, 20, closed=True)]


def cdf(u, v, t):
    return (u**-t + v**-t - 1) ** (-1 / t)


def pdf(u, v, t):
    return (1 + t) * np.exp((1 + 2 * t) * np.log(cdf(u, v, t)) - (1 + t) * np.log(u * v))


def h2(u, v, t):
    return (cdf(u, v, t) / v) ** (1 + t)


def h1(u, v, t):
    return h2(v, u, t)


def survival_sample(n, rng, t):
    return 1 - (1 + rng.exponential(size=(n, 2)) / rng.gamma(1 / t, size=(n, 1))) ** (-1 / t)


CLAYTON = PairAdapter("clayton", THETA, cdf=cdf, pdf=pdf, h1=h1, h2=h2)
POINTWISE = ["uniform-margins", "two-increasing", "density", "h-functions", "finite-tails"]


def found(laws=POINTWISE, examples=6, **changes):
    adapter = replace(CLAYTON, **changes)
    return findings([adapter], check_laws(adapter, laws=laws, examples=examples))


@pytest.mark.parametrize(
    ("changes", "severity"),
    [
        ({"pdf": lambda u, v, t: 1.01 * pdf(u, v, t)}, "ordinary"),
        ({"cdf": lambda u, v, t: cdf(u, v, t) * np.where(u <= 0.01, 2, 1)}, "ordinary"),
        ({"cdf": lambda u, v, t: cdf(u, v, t) * np.where(u < 1e-4, 0.5, 1)}, "edge"),
        ({"pdf": lambda u, v, t: np.where(u > 1 - 1e-5, np.nan, pdf(u, v, t))}, "edge"),
        ({"pdf": lambda u, v, t: pdf(u, v, t) * (1 + (t > 12))}, "edge"),
        ({"cdf": lambda u, v, t: cdf(u, v, t).astype("float32")}, "digits"),
    ],
)
def test_one_fault_is_one_finding_of_its_severity(changes, severity):
    (finding,) = found(**changes)
    assert finding.lead.failure.severity == severity
    assert finding.lead.failure.suspects == tuple(changes)
    assert not finding.lead.failure.slip


def test_a_failure_is_pushed_as_far_toward_the_middle_as_it_goes():
    (finding,) = found(["finite-tails"], pdf=lambda u, v, t: np.where(u < 2e-4, np.nan, 1))
    inputs = finding.lead.failure.inputs
    assert (inputs["u"] >= 1e-4, inputs["v"], inputs["theta"]) == (True, 0.5, 1)


def test_a_fault_in_a_tail_is_not_blamed_on_the_tau_that_it_disturbs():
    def spoilt(u, v, t):
        return h1(u, v, t) * np.where(u > 0.997, 0.5, 1)

    (finding,) = found(["kendall-tau"], 1, h1=spoilt, tau=lambda t: t / (t + 2))
    assert finding.lead.failure.severity != "ordinary"
    assert "tau" not in finding.lead.failure.suspects


def turned(density):
    return PairAdapter("turned", THETA, pdf=density)


@pytest.mark.parametrize(
    ("law", "changes", "slip"),
    [
        ("h-functions", {"h1": h2, "h2": h1}, "h1 and h2 are swapped."),
        ("h-functions", {"h1": h2, "h2": None}, "h1 conditions on the other argument"),
        ("density", {"h2": lambda u, v, t: h2(u, 1 - v, t)}, "what is now h2(u, 1 - v)"),
        ("sample", {"sample": survival_sample}, "it should return (1 - u, 1 - v)"),
        ("density", {"pdf": lambda u, v, t: pdf(u, v, t + 1)}, "pdf uses theta + 1"),
        ("density", {"pdf": lambda u, v, t: pdf(u, v, 1.7 * t)}, "right for theta = 1.7"),
        (
            "definition",
            {"definition": lambda u, v, t: cdf(u, v, 2 * t)},
            "the code uses theta / 2",
        ),
        (
            "rotations",
            {"rotations": {90: turned(lambda u, v, t: pdf(1 - v, u, t))}},
            "convention: the rotation by 90 has the density c(1 - v, u)",
        ),
    ],
)
def test_a_usual_slip_is_named(law, changes, slip):
    (finding,) = found([law], examples=1 if law in ("sample", "definition") else 6, **changes)
    assert slip in finding.lead.failure.slip


def test_separate_faults_stay_apart_and_the_worst_is_first():
    ranked = found(h1=h2, h2=h1, pdf=lambda u, v, t: np.where(u < 1e-6, np.nan, pdf(u, v, t)))
    leads = [(x.lead.failure.severity, x.lead.failure.suspects) for x in ranked]
    assert leads == [("ordinary", ("h1", "h2")), ("edge", ("pdf",))]


def test_the_missing_reflection_of_the_papers_gumbel_study():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/missing_reflection.py"))
    slipped, h = example["SIGNED_GUMBEL"], example["h2"]
    (finding,) = findings([slipped], check_laws(slipped, laws=POINTWISE, examples=12))
    assert finding.lead.failure.slip == "A missing reflection: h2 returns 1 minus the right value."
    assert finding.lead.failure.inputs["theta"] < 0
    mended = replace(slipped, h2=lambda u, v, t: h(u, v, t) if t >= 0 else 1 - h(u, v, t))
    assert not findings([mended], check_laws(mended, laws=POINTWISE, examples=12))
