"""The CDF, rho and the tail coefficients against the definitions and the textbooks."""

import mpmath
import numpy as np
import pytest
from scipy import stats

from vinecheck import InputError, PairCopula, Structure, Vine
from vinecheck.calculus import copula

PAIRS = [
    ("clayton", [1.5]), ("clayton", [28]), ("gumbel", [1.8]), ("gumbel", [50]), ("frank", [-30]),
    ("joe", [6]), ("bb1", [0.5, 1.5]), ("bb6", [1.5, 1.4]), ("bb7", [1.5, 0.8]),
    ("bb8", [3, 0.7]), ("bb8", [3, 1]), ("tawn", [0.4, 0.8, 2.5]), ("tawn", [0.9, 0.3, 20]),
    ("tawn", [0.04, 0.5, 51]), ("fgm", [-0.7]),
]  # fmt: skip
POINTS = [
    (0.999966, 0.999965),
    (0.3, 0.8),
    (0.5, 0.5),
    (0.999, 0.998),
    (1e-6, 0.7),
    (0.9, 1e-9),
    (1e-5, 2e-5),
]


def exact_cdf(name, theta, rotation):
    import sympy

    formulas = copula(name)
    plain = sympy.lambdify([*formulas.arguments, *formulas.parameters], formulas.cdf, "mpmath")

    def cdf(u, v):
        u, v, *values = map(mpmath.mpf, (u, v, *theta))
        if rotation == 90:
            return v - plain(v, 1 - u, *values)
        if rotation == 180:
            return u + v - 1 + plain(1 - u, 1 - v, *values)
        return u - plain(1 - v, u, *values) if rotation else plain(u, v, *values)

    return cdf


@pytest.mark.parametrize(("name", "theta"), PAIRS)
def test_the_cdf_and_the_tails_in_every_rotation(name, theta):
    for rotation in (0, 90, 180, 270):
        pair, cdf = PairCopula(name, theta, rotation=rotation), exact_cdf(name, theta, rotation)
        with mpmath.workdps(400):
            exact, q = [float(cdf(*point)) for point in POINTS], mpmath.mpf(10) ** -60
            tails = float(cdf(q, q) / q), float((cdf(1 - q, 1 - q) - 1 + 2 * q) / q)
        np.testing.assert_allclose(pair.cdf(*np.transpose(POINTS)), exact, rtol=1e-7, atol=1e-250)
        # Gumbel's lower coefficient at 50 is still 0.15 at that q, on its way to 0.
        if (name, theta) != ("gumbel", [50]):
            assert pair.tail_dependence == pytest.approx(tails, abs=1e-8)


@pytest.mark.parametrize("theta", [(2.7, -5.0), (-20.0, 9.0), (40.0, 40.0)])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_the_cdf_of_a_mixture_whose_halves_have_ridges_apart(theta, rotation):
    points = [(0.96, 0.9999931), (0.9999931, 0.96), (0.999, 0.02)]
    cdf = exact_cdf("gumbel-mixture", theta, rotation)
    with mpmath.workdps(60):
        exact = [float(cdf(*point)) for point in points]
    pair = PairCopula("gumbel-mixture", theta, rotation=rotation)
    np.testing.assert_allclose(pair.cdf(*np.transpose(points)), exact, rtol=1e-9)


@pytest.mark.parametrize("rho", [-0.95, 0.3, 0.9999])
def test_elliptical_pairs(rho):
    normal, student = PairCopula("gaussian", rho), PairCopula("student", (rho, 4))
    quadrant = 0.25 + np.arcsin(rho) / (2 * np.pi)
    assert [normal.cdf(0.5, 0.5), student.cdf(0.5, 0.5)] == pytest.approx([quadrant] * 2, rel=1e-9)
    assert normal.spearman_rho == pytest.approx(6 / np.pi * np.arcsin(rho / 2), abs=1e-9)
    assert normal.tail_dependence == (0, 0)
    for pair in (student, PairCopula("student", (rho, 4), rotation=90)):
        # The ratio approaches its limit like the root of q.
        assert pair.tail_dependence == pytest.approx([pair.cdf(1e-12, 1e-12) * 1e12] * 2, abs=1e-4)


@pytest.mark.parametrize(
    "pair",
    [
        PairCopula("signed-gumbel", -1.5, rotation=90),
        PairCopula("gumbel-mixture", (1.0, 3.0)),
        PairCopula("gumbel-mixture", (1.0, -3.0), rotation=270),
        PairCopula("tawn", (0.3, 0.9, 4), rotation=270),
    ],
    ids=repr,
)
def test_everything_describes_the_sample(pair):
    vine = Vine(Structure.d_vine(2), [[pair]])
    u, v = vine.sample(20_000, seed=0).T
    assert pair.spearman_rho == pytest.approx(stats.spearmanr(u, v)[0], abs=0.025)
    assert pair.cdf(0.2, 0.6) == pytest.approx(np.mean((u < 0.2) & (v < 0.6)), abs=0.012)
    assert pair.tail_dependence[0] == pytest.approx(pair.cdf(1e-15, 1e-15) * 1e15, abs=2e-3)
    step = 1e-5
    slope = (pair.cdf(0.2, 0.6 + step) - pair.cdf(0.2, 0.6 - step)) / (2 * step)
    assert pair.h(0.2, 0.6) == pytest.approx(slope, abs=1e-7)
    slope = (pair.h_reverse(0.2, 0.6 + step) - pair.h_reverse(0.2, 0.6 - step)) / (2 * step)
    assert pair.pdf(0.2, 0.6) == pytest.approx(slope, abs=1e-6)
    assert pair.h(pair.h_inverse(u[:5], 0.3), 0.3) == pytest.approx(u[:5])


def test_edges_shapes_and_bad_input():
    pair = PairCopula("clayton", 2)
    assert pair.cdf([0, 1, 0.3, 0.3], [0.4, 0.4, 0, 1]) == pytest.approx([0, 0.4, 0, 0.3])
    assert pair.h([0, 1], 0.4).tolist() == [0, 1]
    assert pair.pdf([[0.2], [0.3]], [0.1, 0.2, 0.3]).shape == (2, 3)
    assert isinstance(pair.cdf(0.2, 0.3), float)
    assert PairCopula("independence").cdf(0.2, 0.3) == pytest.approx(0.06)
    assert PairCopula("gaussian", 0, rotation=180).cdf(7e-7, 0.5) == pytest.approx(3.5e-7)
    assert PairCopula("fgm", 0.6).spearman_rho == pytest.approx(0.2)
    for u, v in [(1.2, 0.3), (np.nan, 0.3), ("a", 0.3), ([0.1, 0.2], [0.1, 0.2, 0.3])]:
        with pytest.raises(InputError):
            pair.cdf(u, v)
