"""The compiled elementary functions, and their derivatives through jets, against mpmath."""

import mpmath
import numpy as np
import pytest
from scipy.special import ndtr, ndtri, stdtr

from vinecheck.arrays import EDGE_GAP
from vinecheck.kernels import functions, machine, scales, t_distribution
from vinecheck.kernels.graph import column, parameter, record
from vinecheck.kernels.instructions import SINGLE
from vinecheck.kernels.jet import Jet, truncation
from vinecheck.kernels.kernel import Kernel, text_of
from vinecheck.kernels.normal import normal_score

NOTHING = np.empty(0)
SIZES = np.r_[np.geomspace(1e-300, 700, 200), np.random.default_rng(0).uniform(0, 3, 200)]
EXACT = {
    "exp": mpmath.exp,
    "expm1": mpmath.expm1,
    "log": mpmath.log,
    "log1p": mpmath.log1p,
    "sqrt": mpmath.sqrt,
    "sinh": mpmath.sinh,
    "softplus": lambda x: mpmath.log1p(mpmath.exp(x)),
    "log_exprel": lambda x: mpmath.log(mpmath.expm1(x) / x),
}


def compiled(formula, x):
    return Kernel(lambda: formula(column(0)), 0)(x, x, NOTHING, 0)


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("exp", np.r_[SIZES, -SIZES]),
        ("expm1", np.r_[SIZES, -SIZES]),
        ("log", np.r_[SIZES, 1 / SIZES, 1 + SIZES]),
        ("log1p", np.r_[SIZES, 1 / SIZES, -SIZES[SIZES < 1]]),
        ("log1p_to_one", np.r_[SIZES[SIZES < 1], 1]),
    ],
)
def test_exp_and_log_are_right_to_a_few_bits(name, points):
    with mpmath.workdps(30):
        exact = [float(EXACT[name.removesuffix("_to_one")](x)) for x in points]
    np.testing.assert_allclose(compiled(lambda x: [x.apply(name)], points)[0], exact, rtol=1e-15)


def in_singles(name, points):
    """Only sums have such kernels, so each point is a sample of its own."""
    (paths,) = record(lambda: [column(0).apply(name)])
    code, out = machine.load(text_of(paths, 0, sums=True, precision=SINGLE)), np.empty(len(points))
    code.call(len(points), 1, points.ctypes.data, 0, 8, 0, 0, out.ctypes.data, 0)
    return out


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p"])
def test_in_single_precision_they_are_right_to_about_six_digits(name):
    sizes = np.geomspace(1e-25, 80, 400)
    others = {"log": np.r_[1 / sizes, 1 + sizes], "log1p": -sizes[sizes < 1]}.get(name, -sizes)
    points = np.r_[sizes, others].astype(np.float32).astype(float)
    # The first term left out of exp, 0.35^6 / 720 / 8, is 1e-6 of expm1 at its worst.
    np.testing.assert_allclose(in_singles(name, points), getattr(np, name)(points), rtol=2e-6)


def test_a_single_that_has_left_its_range_has_no_logarithm():
    assert np.isnan(in_singles("log", np.array([0, 1e-40, 1e-200, -1, 1e40, np.nan]))).all()


def test_overflow_underflow_and_nan():
    points = np.array([-np.inf, -800, 800, np.inf, np.nan])
    found = compiled(lambda x: [x.apply("exp"), x.apply("log")], points)
    np.testing.assert_array_equal(found[0], [0, 0, np.inf, np.inf, np.nan])
    assert np.isnan(found[1, -1])


@pytest.mark.parametrize("name", EXACT)
def test_a_function_of_a_jet_has_the_derivatives_that_mpmath_finds(name):
    # The root of a square has no curvature to compare.
    offset = int(name == "sqrt")

    def formula(x):
        (variable,) = truncation(*[range(1)] * 3).variables([x])
        jet = getattr(functions, name)(variable * variable + offset)
        return [jet.derivative(*[0] * order) for order in range(4)]

    points = np.array([0.01, 0.7, 5.0])
    with mpmath.workdps(40):
        exact = [[*mpmath.diffs(lambda t: EXACT[name](t * t + offset), x, 3)] for x in points]
    np.testing.assert_allclose(compiled(formula, points).T, np.array(exact, float), rtol=1e-8)


def test_the_normal_law_in_both_tails():
    z, p = (
        np.linspace(-37, 8, 451),
        np.r_[np.geomspace(1e-290, 0.5, 300), np.linspace(0.01, 0.99, 99)],
    )
    # Rounding z^2 / 2 alone costs 700 ulps in the far tail.
    np.testing.assert_allclose(compiled(lambda x: [x.apply("ndtr")], z)[0], ndtr(z), rtol=5e-13)
    scores = compiled(lambda x: [normal_score(x, 1 - x)], p)[0]
    np.testing.assert_allclose(scores, ndtri(p), rtol=4e-15)


def test_tables_change_scale_and_keep_off_the_edges():
    u = np.array([[0, 1e-9, 0.3], [0.5, 0.999, 1]])
    inside, z = u.clip(EDGE_GAP, 1 - EDGE_GAP), scales.to_scores(u.copy())
    np.testing.assert_allclose(z, ndtri(inside), rtol=4e-15)
    np.testing.assert_allclose(scales.from_scores(z.T).T, inside, rtol=5e-14)
    assert scales.from_scores(np.array([-50.0, 50.0])).tolist() == [EDGE_GAP, 1 - EDGE_GAP]


def test_students_tables_agree_with_scipy_into_the_tail():
    def formula():
        t = t_distribution.quantile(Jet(column(0)), Jet(parameter(0)))
        return [t.value, t_distribution.distribution(t, Jet(parameter(0))).p.value]

    z, nu = np.linspace(-8, 2, 21), np.array([[2.0], [7.5], [51.0]])
    t, p = Kernel(formula, 1)(z, z, nu[None], 0)
    np.testing.assert_allclose(
        [stdtr(nu, t * np.sqrt(nu)), p], ndtr(z) + 0 * np.array([p, p]), rtol=1e-8
    )
