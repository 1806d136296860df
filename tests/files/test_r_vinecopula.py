"""The converter against VineCopula 2.6.1, and against its conventions as distribution functions."""

import json
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from vinecheck import InputError
from vinecheck.files.models import read_model, read_noted_model
from vinecheck.files.r_vinecopula import from_vinecopula

CASES = Path(__file__).parent / "cases"


def archimedean(generator, inverse):
    return lambda u, v, a, b: inverse(generator(u, a, b) + generator(v, a, b), a, b)


def tawn(u, v, theta, psi1, psi2):
    t = mp.log(v) / mp.log(u * v)
    mixed = ((psi1 * (1 - t)) ** theta + (psi2 * t) ** theta) ** (1 / theta)
    return (u * v) ** ((1 - psi1) * (1 - t) + (1 - psi2) * t + mixed)


# Each family's distribution function in (u1, u2, par, par2), with values for par and par2.
FAMILIES = {
    0: (lambda u, v, a, b: u * v, 0, 0),
    3: (lambda u, v, a, b: (u**-a + v**-a - 1) ** (-1 / a), 1.3, 0),
    4: (lambda u, v, a, b: tawn(u, v, a, 1, 1), 1.7, 0),
    5: (
        lambda u, v, a, b: -mp.log1p(mp.expm1(-a * u) * mp.expm1(-a * v) / mp.expm1(-a)) / a,
        -3.0,
        0,
    ),
    6: (
        archimedean(
            lambda t, a, b: -mp.log(1 - (1 - t) ** a),
            lambda s, a, b: 1 - (1 - mp.exp(-s)) ** (1 / a),
        ),
        2.1,
        0,
    ),
    7: (
        archimedean(
            lambda t, a, b: (t**-a - 1) ** b, lambda s, a, b: (1 + s ** (1 / b)) ** (-1 / a)
        ),
        0.6,
        1.4,
    ),
    8: (
        archimedean(
            lambda t, a, b: (-mp.log(1 - (1 - t) ** a)) ** b,
            lambda s, a, b: 1 - (1 - mp.exp(-(s ** (1 / b)))) ** (1 / a),
        ),
        1.3,
        1.6,
    ),
    9: (
        archimedean(
            lambda t, a, b: (1 - (1 - t) ** a) ** -b - 1,
            lambda s, a, b: 1 - (1 - (1 + s) ** (-1 / b)) ** (1 / a),
        ),
        1.5,
        0.8,
    ),
    10: (
        archimedean(
            lambda t, a, b: -mp.log((1 - (1 - b * t) ** a) / (1 - (1 - b) ** a)),
            lambda s, a, b: (1 - (1 - (1 - (1 - b) ** a) * mp.exp(-s)) ** (1 / a)) / b,
        ),
        3.0,
        0.7,
    ),
    104: (lambda u, v, a, b: tawn(u, v, a, b, 1), 2.5, 0.4),
    204: (lambda u, v, a, b: tawn(u, v, a, 1, b), 2.5, 0.4),
}
CODES = {
    base + shift: (base, shift)
    for base in FAMILIES
    for shift in ([0] if base in (0, 5) else [0, 10, 20, 30])
}
MATRIX = [[5, 0, 0, 0, 0], [2, 2, 0, 0, 0], [3, 3, 3, 0, 0], [1, 4, 4, 4, 0], [4, 1, 1, 1, 1]]
MIXED = [[0] * 5, [24, 0, 0, 0, 0], [5, 37, 0, 0, 0], [134, 0, 204, 0, 0], [23, 114, 19, 30, 0]]
POINTS = [[0.2, 0.65, 0.4, 0.9, 0.3], [0.7, 0.15, 0.55, 0.35, 0.8]]


def cdf(code):
    base, shift = CODES[code]
    function, *parameters = FAMILIES[base]

    def c(u, v):
        return function(u, v, *map(mp.mpf, parameters))

    return {
        0: c,
        10: lambda u, v: u + v - 1 + c(1 - u, 1 - v),
        20: lambda u, v: v - c(v, 1 - u),
        30: lambda u, v: u - c(1 - v, u),
    }[shift]


def stored(code):
    """par and par2 as R keeps them: negated by a quarter turn, except for Tawn's weight."""
    base, shift = CODES[code]
    sign = -1 if shift >= 20 else 1
    return sign * FAMILIES[base][1], FAMILIES[base][2] * (1 if base > 100 else sign)


def document(matrix, codes):
    par, par2 = np.vectorize(stored, otypes=[float, float])(codes)
    return {"Matrix": matrix, "family": codes, "par": par.tolist(), "par2": par2.tolist()}


@mp.workdps(30)
def log_density(matrix, codes, point):
    """Entry (k, i) couples M[k, i], first, with M[i, i], given the entries below it."""
    given = {(i + 1, frozenset()): mp.mpf(x) for i, x in enumerate(point)}
    total = 0
    for k in reversed(range(1, len(matrix))):
        for i in range(k):
            a, b, rest = matrix[k][i], matrix[i][i], frozenset(row[i] for row in matrix[k + 1 :])
            c, at = cdf(codes[k][i]), (given[a, rest], given[b, rest])
            total += mp.log(mp.diff(c, at, (1, 1)))
            given[a, rest | {b}] = mp.diff(c, at, (0, 1))
            given[b, rest | {a}] = mp.diff(c, at, (1, 0))
    return float(total)


@pytest.mark.parametrize("code", CODES)
def test_each_family_code_gives_its_density(code):
    matrix, codes = [[1, 0], [2, 2]], [[0, 0], [code, 0]]
    vine = from_vinecopula(*document(matrix, codes).values())
    for point in ([0.2, 0.65], [0.9, 0.7]):
        assert vine.loglik(point) == pytest.approx(log_density(matrix, codes, point), abs=1e-10)


@pytest.mark.parametrize(("code", "nu"), [(1, np.inf), (2, 4.5)])
def test_the_elliptical_codes_give_their_densities(code, nu):
    lower = np.tri(2, k=-1)
    vine = from_vinecopula([[1, 0], [2, 2]], code * lower, -0.4 * lower, 4.5 * lower)
    x = stats.t.ppf([0.2, 0.65], nu)
    joint = stats.multivariate_t(shape=[[1, -0.4], [-0.4, 1]], df=nu).logpdf(x)
    assert vine.loglik([0.2, 0.65]) == pytest.approx(joint - stats.t.logpdf(x, nu).sum(), abs=1e-10)


def test_a_mixed_vine_is_read_from_a_file_and_confirmed_by_its_likelihood(tmp_path):
    path, loglik = tmp_path / "model.json", sum(log_density(MATRIX, MIXED, x) for x in POINTS)

    def read(**check):
        path.write_text(json.dumps(document(MATRIX, MIXED) | check))
        return read_model(path)

    assert read(u=POINTS, loglik=[loglik]).loglik(POINTS) == pytest.approx(loglik, abs=1e-9)
    other_tawn_type = np.where(np.array(MIXED) == 134, 234, MIXED).tolist()
    wrong = sum(log_density(MATRIX, other_tawn_type, x) for x in POINTS)
    with pytest.raises(InputError, match="not the same model"):
        read(u=POINTS, loglik=[wrong])
    assert read() == read(u=POINTS, loglik=["NA"]) == read(u=POINTS, loglik=[loglik])


def test_the_log_densities_are_vinecopulas():
    models = json.loads((CASES / "log-densities.json").read_text())
    assert len({code for model in models for row in model["family"] for code in row}) == 40
    for model in models:
        vine = from_vinecopula(*(model[key] for key in ("Matrix", "family", "par", "par2")))
        found = vine.log_density(model["u"])
        np.testing.assert_allclose(found, model["log_density"], atol=1e-9, err_msg=model["name"])


def test_rs_rounding_under_strong_dependence_is_only_noted():
    vine, notes = read_noted_model(CASES / "bb6-export.json")
    assert vine.parameters.tolist() == [6, 2]
    assert "41.391, but the converted model gives 41.3334" in notes[0]


def test_independent_trees_at_the_top_are_left_out():
    codes = [[0] * 5] * 3 + MIXED[3:]
    vine = from_vinecopula(*document(MATRIX, codes).values())
    assert vine.structure.trunc == 2
    assert vine.loglik(POINTS[0]) == pytest.approx(log_density(MATRIX, codes, POINTS[0]), abs=1e-9)


@pytest.mark.parametrize(
    ("key", "change", "message"),
    [
        ("Matrix", np.transpose, "Matrix must be lower triangular"),
        ("Matrix", lambda m: np.where(m == 5, 6, m), "In Matrix, turned upside down"),
        ("family", np.transpose, "family must be lower triangular"),
        ("family", lambda m: np.where(m == 24, 41, m), r"\(row 2, column 1\).*family 41"),
        ("par", np.abs, r"Edge 5,4 \(row 5, column 1\): Family 23 has par = 1.3.*negated"),
        ("par", np.ravel, "par must be a square matrix.*5 rows"),
        ("par2", lambda m: None, "Family 114|Family 19"),
    ],
)
def test_bad_matrices_are_refused_with_the_place(key, change, message):
    matrices = document(MATRIX, MIXED)
    matrices[key] = change(np.array(matrices[key]))
    with pytest.raises(InputError, match=message):
        from_vinecopula(*matrices.values())
