import pickle
import re
from dataclasses import replace
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.special import ndtr
from sympy import exp, log, sqrt

import vinecheck as vc
from vinecheck.calculus import Phi
from vinecheck.calculus.copulas import KERNELS
from vinecheck.calculus.defining import define_family
from vinecheck.conformance import check_laws
from vinecheck.conformance.for_vinecheck import pair_adapters
from vinecheck.families.registry import FAMILIES
from vinecheck.families.rotation import rotated
from vinecheck.model.pair_copula import family_of

u, v, t, s, theta, delta = sp.symbols("u v t s theta delta")
BOTH = (1 - u) * (1 - v)
SUM = 1 + (theta - 1) * (u + v)
AMH = u * v / (1 - theta * BOTH)
PLACKETT = (SUM - sqrt(SUM**2 - 4 * theta * (theta - 1) * u * v)) / (2 * (theta - 1))
SKEW = u * v * (1 + theta * u * BOTH)
WAVE = u * v + theta * sp.sin(sp.pi * u) * sp.sin(sp.pi * v) / sp.pi**2

FORMULAS = {
    "amh": ({"generator": log((1 - theta * (1 - t)) / t)}, (-1, 1)),
    "plackett": ({"cdf": PLACKETT}, (0.001, 1000)),
    "skew": ({"cdf": SKEW}, (-1, 1)),
    "wave": ({"cdf": WAVE}, (-1, 1)),
    "clayton": ({"generator": t**-theta - 1, "inverse": (1 + s) ** (-1 / theta)}, (0, 28)),
    "frank": ({"generator": -log((exp(-theta * t) - 1) / (exp(-theta) - 1))}, (-35, 35)),
    "gumbel": ({"generator": (-log(t)) ** theta}, (1, 50)),
}
# What the manual promises of every kernel.
ACCURACY = 1e-6


@cache
def family(name):
    formula, span = FORMULAS[name]
    return define_family(f"my-{name}", parameters={theta: span}, **formula)


def test_only_a_rational_formula_is_called_proved():
    verdicts = {name: family(name).verdict for name in ("amh", "skew", "plackett", "wave")}
    assert verdicts == {"amh": "proved", "skew": "proved", "plackett": "tested", "wave": "tested"}
    assert "not a proof" in str(family("plackett"))


@pytest.mark.parametrize(
    "cdf", [u * v * (1 + theta * BOTH * (1 + 1e-12)), u * v * (1 + theta * BOTH + 1e-12)]
)
def test_a_fault_too_small_for_the_search_is_not_called_proved(cdf):
    assert define_family("near", cdf=cdf, parameters={theta: (0, 1)}).verdict == "tested"


@pytest.mark.parametrize(
    ("name", "value", "rotation"),
    [
        ("clayton", 1e-9, 0),
        ("clayton", 28, 180),
        ("frank", 0, 0),
        ("frank", 1e-4, 90),
        ("frank", -35, 0),
        ("gumbel", 1, 0),
        ("gumbel", 7, 270),
    ],
)
def test_a_textbook_generator_gives_the_built_in_kernels(name, value, rotation):
    first = np.array([0.3, 2.0**-53, 1e-9, 1 - 1e-12, 0.999, 0.6])
    second = np.array([0.8, 1e-15, 1 - 1e-9, 1 - 3e-12, 0.998, 1e-6])
    steps = np.array([np.minimum(first, 1 - first), np.minimum(second, 1 - second), np.ones(6)])
    for kernel in (*KERNELS, "h_inverse"):
        found, exact = (
            getattr(rotated(x, rotation), kernel)(first, second, np.array([float(value)]))
            for x in (family(name), FAMILIES[name])
        )
        scale = {"gradient": steps, "hessian": steps[:, None] * steps}.get(kernel.split("_")[-1], 1)
        np.testing.assert_allclose(found * scale, exact * scale, ACCURACY, ACCURACY, err_msg=kernel)


@pytest.mark.parametrize(
    ("name", "cdf", "point"),
    [
        ("amh", AMH, (1e-12, 3e-12, 1)),
        ("amh", AMH, (0.3, 0.8, 0)),
        ("amh", AMH, (1 - 1e-12, 1 - 1e-11, -1)),
        ("plackett", PLACKETT, (0.3, 0.8, 1)),
        ("plackett", PLACKETT, (1e-14, 0.9, 1000)),
        ("skew", SKEW, (0.3, 0.8, 0.7)),
        ("wave", WAVE, (0.3, 0.9, -0.7)),
    ],
)
def test_singularities_and_tails_meet_the_formula_in_high_precision(name, cdf, point):
    own, (a, b, *values) = family(name), np.array(point, dtype=float)
    density = cdf.diff(u, v)
    exact = sp.lambdify((u, v, theta), [cdf.diff(v), cdf.diff(u), density], "mpmath")
    with mpmath.workdps(250):
        x, y, at = mpmath.mpf(a), mpmath.mpf(b), mpmath.mpf(point[2]) - mpmath.mpf("1e-50")
        expected = [*exact(x, y, at), mpmath.diff(lambda z: mpmath.log(exact(x, y, z)[2]), at)]
    found = [own.h(a, b, values), own.transposed.h(b, a, values)]
    found += [np.exp(own.log_density(a, b, values)), own.score(a, b, values)[0]]
    np.testing.assert_allclose(found, np.array(expected, dtype=float), ACCURACY)


@pytest.mark.parametrize(("name", "value"), [("clayton", 3), ("frank", 0), ("gumbel", 1)])
def test_the_fit_is_that_of_the_built_in_family(name, value):
    vine = vc.Vine.homogeneous(vc.Structure.d_vine(3), family(name), value)
    data = vine.sample(200, seed=0)
    ours, theirs = (
        vc.fit(data, vine),
        vc.fit(data, vc.Vine.homogeneous(vine.structure, name, value)),
    )
    np.testing.assert_allclose(ours.parameters, theirs.parameters, atol=ACCURACY)
    np.testing.assert_allclose(ours.standard_errors, theirs.standard_errors, rtol=1e-5)


def test_two_parameters_and_the_warning_of_a_slow_end():
    with pytest.warns(UserWarning, match="Near theta = 0, my-bb1 needs high precision"):
        bb1 = define_family(
            "my-bb1", generator=(t**-theta - 1) ** delta, parameters={theta: (0, 7), delta: (1, 7)}
        )
    a, b = vc.Vine.homogeneous(vc.Structure.d_vine(2), bb1, (1, 2)).sample(200, seed=0).T[:, None]
    np.testing.assert_allclose(bb1.fit(a, b), FAMILIES["bb1"].fit(a, b), rtol=ACCURACY)


def test_kendalls_tau_meets_its_closed_form():
    exact = 1 - 2 * (0.5 + 0.25 * np.log(0.5)) / 0.75
    assert vc.PairCopula(family("amh"), 0.5, rotation=90).tau == pytest.approx(-exact, abs=1e-8)
    assert vc.PairCopula(family("skew"), 0.9).tau == pytest.approx(0.1, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "independence", "laws"),
    [
        ("amh", 0, None),
        # The other laws ask for thousands of values in which Plackett's h cancels, and are slow.
        ("plackett", 1, ["density-margins", "density", "score", "hessian", "independence-limit"]),
    ],
)
def test_the_laws_of_copulas_hold(name, independence, laws):
    adapter = replace(pair_adapters(family(name))[0], independence=(independence,))
    statuses = [result.status for result in check_laws(adapter, laws=laws, examples=1)]
    assert set(statuses) <= {"passed", "skipped"}
    assert statuses.count("passed") >= (len(laws) if laws else 13)


def test_a_vine_of_own_families_pickles_to_an_equal_one():
    pairs = [vc.PairCopula(family("skew"), 0.5, rotation=90), vc.PairCopula(family("amh"), 0.5)]
    vine = vc.Vine(vc.Structure.d_vine(3, 1), [pairs])
    back = pickle.loads(pickle.dumps(vine))
    assert (back, hash(back)) == (vine, hash(vine))
    np.testing.assert_array_equal(back.sample(5, seed=0), vine.sample(5, seed=0))
    assert family("amh").transposed == family("amh") != replace(family("skew"), name="my-amh")
    assert family("skew").transposed != family("skew")


@pytest.mark.parametrize(
    ("cdf", "span"),
    [
        (u * v * (1 + theta * BOTH), (0, 1.001)),
        (AMH, (-1.1, 0)),
        (u * v * (1 + theta * (1 - u)), (0, 0.01)),
        (u * v * exp(-theta * log(u) * log(v)), (0, 1.05)),
    ],
)
def test_a_refusal_names_a_point_where_the_formula_does_fail(cdf, span):
    with pytest.raises(vc.InputError, match="no copula") as refusal:
        define_family("wrong", cdf=cdf, parameters={theta: span})
    numbers = re.search(r"u = (\S+), v = (\S+), theta = (\S+),", str(refusal.value)).groups()
    a, b, _ = point = [sp.Rational(x) for x in numbers]
    value, density = (x.subs(zip((u, v, theta), point, strict=True)) for x in (cdf, cdf.diff(u, v)))
    assert density < 0 or not max(a + b - 1, 0) <= value <= min(a, b)


HIDDEN_KINK = (u + v - sqrt(u * u - 2 * u * v + v * v)) / 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "gaussian"}, "built-in"),
        ({"name": "t"}, "built-in"),
        ({"name": "<b>"}, "cannot name"),
        ({"cdf": "u * v"}, "SymPy expression"),
        ({"cdf": None}, "Give either"),
        ({"cdf": AMH * delta}, "holds delta, u, v"),
        ({"cdf": u * v}, "does not depend on theta"),
        ({"cdf": sp.Min(u, v) * theta + u * v * (1 - theta)}, "uses Min"),
        ({"cdf": HIDDEN_KINK * theta + u * v * (1 - theta)}, "jumps near u = 0.[34]"),
        ({"parameters": {theta: (0, sp.oo)}}, "two finite numbers"),
        ({"parameters": {"theta": (0, 1)}}, "SymPy symbols"),
        ({"cdf": None, "generator": (1 - t) ** (1 + theta)}, "finite at 0"),
        ({"cdf": None, "generator": (1 - t**theta) / theta}, "finite at 0"),
        ({"cdf": u * v * sqrt(1 + theta * (u - 2 * v))}, "no real value|no copula"),
        ({"cdf": PLACKETT, "parameters": {theta: (0, 50)}}, "At theta = 0 the copula is singular"),
        ({"cdf": None, "generator": theta * (1 - t) - log(t)}, "No elementary inverse"),
        ({"cdf": None, "generator": t**-theta - 1, "inverse": exp(-s)}, "does not undo"),
    ],
)
def test_bad_definitions_are_refused(change, message):
    with pytest.raises(vc.InputError, match=message):
        define_family(**{"name": "mine", "cdf": AMH, "parameters": {theta: (0, 1)}, **change})


@pytest.mark.parametrize(
    ("generator", "span"),
    [
        ((t**-theta - 1) / theta, (-0.5, 5)),
        ((1 - t) ** theta, (1, 5)),
        (-log(theta * t + 1 - theta), (0.1, 1)),
        ((1 - t) / (1 + (theta - 1) * t), (1, 5)),
        (log(2 - t**theta), (0.01, 0.5)),
        ((1 - t ** (1 / theta)) ** theta, (1, 5)),
        (exp(theta / (t - 1)), (2, 6)),
        (1 - (1 - (1 - t) ** theta) ** (1 / theta), (1, 5)),
    ],
    ids=["nelsen-" + number for number in ("1", "2", "7", "8", "11", "15", "18", "21")],
)
def test_a_generator_that_is_finite_at_0_is_refused_for_that_reason(generator, span):
    with pytest.raises(vc.InputError, match="finite at 0") as refusal:
        define_family("mine", generator=generator, parameters={theta: span})
    assert "no copula" not in str(refusal.value)


def husler_reiss():
    x, y = -log(u), -log(v)
    return exp(
        -x * Phi(1 / theta + theta * log(x / y) / 2) - y * Phi(1 / theta + theta * log(y / x) / 2)
    )


def cotangent():
    return (
        2
        / sp.pi
        * sp.acot((sp.cot(sp.pi * u / 2) ** theta + sp.cot(sp.pi * v / 2) ** theta) ** (1 / theta))
    )


@pytest.mark.parametrize(
    ("formula", "span", "tail"),
    [(husler_reiss, (0.3, 8), 2 * (1 - ndtr(1 / 2))), (cotangent, (1, 8), 2 - 2**0.5)],
)
def test_the_normal_cdf_and_inverse_trigonometric_functions(formula, span, tail):
    pair = vc.PairCopula(define_family("mine", cdf=formula(), parameters={theta: span}), 2)
    for point in ((0.3, 0.8), (0.999, 0.02)):
        at = dict(zip((u, v, theta), (*map(sp.Rational, point), 2), strict=True))
        assert pair.pdf(*point) == pytest.approx(
            float(formula().diff(u, v).subs(at).evalf(30)), rel=ACCURACY
        )
    assert pair.tail_dependence[1] == pytest.approx(tail, rel=ACCURACY)
    vine = vc.Vine(vc.Structure.d_vine(2), [[pair]])
    data = vine.sample(500, seed=0)
    chosen = vc.select(data, families=["clayton", "frank", family_of(pair)])
    assert chosen.pair_copulas[0][0].family == "mine"
    assert chosen.parameters == pytest.approx([2], abs=0.3)
