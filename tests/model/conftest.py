"""A second route through a vine, and families that are as awkward as the protocol allows."""

from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from vinecheck import PairCopula, Vine, strategies
from vinecheck.families.base import Family, Parameter
from vinecheck.families.normal_scores import NORMAL_SCORES
from vinecheck.families.rotation import rotated

U, V, A, B, C = sp.symbols("u v a b c")


def kernel(expressions, arguments):
    """Compile an array of expressions. The kernel broadcasts, and takes complex numbers."""
    array = np.array(expressions, dtype=object)
    function = sp.lambdify(arguments, list(array.ravel()), cse=True)

    def evaluate(u, v, theta):
        zero = 0 * (u + v + sum(theta))
        values = np.array([value + zero for value in function(u, v, *theta)])
        return values.reshape(array.shape + zero.shape)

    return evaluate


class Polynomial(Family):
    """The family with a given distribution function, whose kernels SymPy derives."""

    # Made for each instance; the vine engine never fits.
    log_density = h = h_gradient = h_hessian = score = score_gradient = score_hessian = fit = None
    transposed = None

    def __init__(self, name, cdf, symbols, transposed=None):
        self.name = name
        self.parameters = tuple(Parameter(str(x), -0.2, 0.2, closed=True) for x in symbols)
        arguments = (U, V, *symbols)

        def gradient(expressions):
            return np.stack([np.vectorize(sp.diff)(expressions, x) for x in arguments], axis=-1)

        h = sp.expand(cdf.diff(V))
        log_density = sp.log(h.diff(U))
        score = gradient(log_density)[2:]
        self.log_density = kernel(log_density, arguments)
        for prefix, value in {"h": h, "score": score}.items():
            first = gradient(value)
            setattr(self, prefix, kernel(value, arguments))
            setattr(self, f"{prefix}_gradient", kernel(first, arguments))
            setattr(self, f"{prefix}_hessian", kernel(gradient(first), arguments))
        swapped = cdf.subs({U: V, V: U}, simultaneous=True)
        self.transposed = transposed or Polynomial(name, swapped, symbols, self)

    def h_inverse(self, w, v, theta):
        u = w
        for _ in range(8):  # The density stays near 1, so Newton's method converges at once.
            u = u - (self.h(u, v, theta) - w) / np.exp(self.log_density(u, v, theta))
        return u


def complex_ndtri(u):
    x = ndtri(np.real(u))
    return x + 1j * np.imag(u) * np.sqrt(2 * np.pi) * np.exp(x * x / 2)


def complex_ndtr(x):
    return ndtr(x.real) + 1j * x.imag * np.exp(-(x.real**2) / 2) / np.sqrt(2 * np.pi)


class ComplexGaussian:
    """The Gaussian copula, correct to first order in an imaginary step."""

    name, parameters = NORMAL_SCORES.name, NORMAL_SCORES.parameters
    transposed = property(lambda self: self)

    def h(self, u, v, theta):
        return complex_ndtr(NORMAL_SCORES.h(complex_ndtri(u), complex_ndtri(v), theta))

    def log_density(self, u, v, theta):
        return NORMAL_SCORES.log_density(complex_ndtri(u), complex_ndtri(v), theta)

    def score(self, u, v, theta):
        return NORMAL_SCORES.score(complex_ndtri(u), complex_ndtri(v), theta)


def recursion(vine, points, parameters, normal_scores=False):
    """The textbook recursion over sets of variables, which knows nothing of slots or plans.

    `points` has a row for each variable. Further axes of it and of `parameters` broadcast.
    """
    zero = 0j * (points[0] + sum(parameters))
    given = {(i + 1, frozenset()): row + zero for i, row in enumerate(points)}
    gaussian = NORMAL_SCORES if normal_scores else ComplexGaussian()
    copulas = [copula for tree in vine.pair_copulas for copula in tree]
    log_density, scores = zero, []
    for edge, copula in zip(vine.structure.edges, copulas, strict=True):
        family = gaussian if copula.family == "gaussian" else copula._family
        family = rotated(family, copula.rotation)
        theta = parameters[len(scores) : len(scores) + len(copula.parameters)]
        a, b, rest = edge.first, edge.second, frozenset(edge.given)
        u, v = given[a, rest], given[b, rest]
        given[a, rest | {b}] = family.h(u, v, theta)
        given[b, rest | {a}] = family.transposed.h(v, u, theta)
        log_density = log_density + family.log_density(u, v, theta)
        scores += list(family.score(u, v, theta))
    scores = np.array(scores).reshape(len(scores), *zero.shape)
    return SimpleNamespace(given=given, log_density=log_density, scores=scores)


@pytest.fixture(scope="session")
def textbook():
    return recursion


@pytest.fixture(scope="session")
def mixed_vines():
    """A strategy: rotated edges of zero to three parameters, or a vine in normal scores."""
    bump = U * V * (1 - U) * (1 - V)
    two = Polynomial("two", U * V + bump * (A + B * U), (A, B))
    three = Polynomial("three", U * V + bump * (A * U + B * V**2 + 5 * A * C), (A, B, C))
    ranges = {two: [0.2] * 2, three: [0.2] * 3, "gaussian": [0.9], "fgm": [1], "independence": []}
    choices = list(ranges.items())

    # Edges come from a seed: drawn one by one, too many are alike or independent to show a fault.
    def mixed(structure, seed):
        rng = np.random.default_rng([seed, *structure.matrix.ravel()])

        def copula():
            family, bounds = choices[rng.integers(len(choices))]
            parameters = rng.uniform(-1, 1, len(bounds)) * bounds
            return PairCopula(family, parameters, rotation=90 * int(rng.integers(4)))

        sizes = [structure.dim - 1 - tree for tree in range(structure.trunc)]
        return Vine(structure, [[copula() for _ in range(size)] for size in sizes])

    linear = strategies.vines(2, 5, families=["gaussian", "independence"], truncated=True)
    full, truncated = strategies.structures(4, 5), strategies.structures(2, 5, truncated=True)
    return st.one_of(
        *(st.builds(mixed, x, st.integers(0, 2**16)) for x in (full, truncated)), linear
    )


@pytest.fixture(scope="session")
def assert_close():
    """Compare relative to the largest entry, since rounding in a sum scales with its terms."""

    def compare(actual, expected, tolerance=1e-9):
        assert np.shape(actual) == np.shape(expected)
        scale = max(1, np.abs(expected).max(initial=0))
        np.testing.assert_allclose(
            actual, expected, rtol=0, atol=tolerance * scale, equal_nan=False
        )

    return compare
