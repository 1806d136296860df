"""Kinds of data, each with the model that a user would fit to it and the true taus."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal, stats
from scipy.special import ndtr, ndtri, stdtrit

from vinecheck import PairCopula, Structure, Vine, fit
from vinecheck.arrays import Floats
from vinecheck.estimation.estimates import ErrorKind
from vinecheck.estimation.taus import edge_taus

Random = np.random.Generator
Draw = Callable[[int, Random], Floats]


def path(family: str, *by_tree: ArrayLike) -> Vine:
    return Vine.homogeneous(Structure.d_vine(len(by_tree) + 1), family, lambda t: by_tree[t - 1])


NORMAL, CLAYTON, GUMBEL = (
    path("gaussian", 0.6, 0.3),
    path("clayton", 2, 0.6),
    path("gumbel", 2, 1.3),
)
MIXED = Vine(
    Structure.random(4, seed=1),
    [
        [
            PairCopula("student", (0.6, 4)),
            PairCopula("clayton", 1.5, rotation=90),
            PairCopula("frank", 5),
        ],
        [PairCopula("gumbel", 1.4, rotation=180), PairCopula("joe", 1.5)],
        [PairCopula("gaussian", 0.2)],
    ],
)


@dataclass(frozen=True)
class Kind:
    name: str
    draw: Draw
    model: Vine = NORMAL
    truth: Vine | None = NORMAL
    """None where the true taus are those that the fit approaches in a long sample."""
    fails: str | None = None
    """The premise that does not hold."""
    n: int = 1000
    margins: str = "ranks"
    errors: ErrorKind = "independent"

    def true_taus(self) -> Floats:
        if self.truth is not None:
            return edge_taus(self.truth)
        return edge_taus(fit(self.draw(400_000, np.random.default_rng(0)), self.model).vine)


def own(name: str, vine: Vine, n: int = 1000, margins: str = "ranks") -> Kind:
    return Kind(name, vine.sample, vine, vine, n=n, margins=margins)


def wrong(name: str, truth: Vine, model: Vine, n: int = 1000) -> Kind:
    return Kind(name, truth.sample, model, truth, "families", n)


def changed(change: Callable[[Floats], Floats], vine: Vine = NORMAL) -> Draw:
    return lambda n, rng: change(vine.sample(n, rng))


def autoregressive(weight: float, lag: int = 1, vine: Vine = NORMAL) -> Draw:
    """Each row has the vine as its copula."""

    def draw(n: int, rng: Random) -> Floats:
        noise = rng.standard_normal((n + 300, vine.dim)) * np.sqrt(1 - weight**2)
        series = signal.lfilter([1], [1, *[0] * (lag - 1), -weight], noise, axis=0)
        return vine.inverse_rosenblatt(ndtr(series[300:]))

    return draw


def garch(n: int, rng: Random, tail: float | None = None) -> Floats:
    """GARCH(0.08, 0.90) in each column, on shocks with the Gaussian vine as their copula.

    The shocks are normal, or Student with `tail` degrees of freedom.
    """
    u = NORMAL.sample(n + 500, rng)
    shocks = ndtri(u) if tail is None else stdtrit(tail, u) * np.sqrt(1 - 2 / tail)
    growth, variance = 0.08 * shocks**2 + 0.9, np.ones(shocks.shape)
    for row in range(1, len(shocks)):
        variance[row] = 0.02 + growth[row - 1] * variance[row - 1]
    return np.asarray((shocks * np.sqrt(variance))[500:])


def regimes(n: int, rng: Random) -> Floats:
    """The margins never change, but the first correlation switches every 100 rows or so."""
    is_high = np.cumsum(rng.random(n) < 0.01) % 2 == rng.integers(2)
    low, high = (path("gaussian", rho, 0.3).sample(n, rng) for rho in (0.35, 0.8))
    return np.where(is_high[:, None], high, low)


def varying(correlation: Callable[[Floats], Floats]) -> Draw:
    """The second tree's correlation is a function of the middle variable's normal score."""

    def draw(n: int, rng: Random) -> Floats:
        middle, first, noise = rng.standard_normal((3, n))
        rho = correlation(middle)
        last = rho * first + np.sqrt(1 - rho**2) * noise
        return np.column_stack([0.6 * middle + 0.8 * first, middle, 0.6 * middle + 0.8 * last])

    return draw


def outliers(n: int, rng: Random) -> Floats:
    return np.where(
        rng.random((n, 1)) < 0.03, 3 * rng.standard_normal((n, 3)), ndtri(NORMAL.sample(n, rng))
    )


def twice(n: int, rng: Random) -> Floats:
    return rng.permutation(np.repeat(NORMAL.sample(n // 2, rng), 2, axis=0))


def ranked(u: Floats) -> Floats:
    return np.asarray(stats.rankdata(u, axis=0) / (len(u) + 1))


KINDS = [
    own("Gaussian", NORMAL),
    own("Gaussian, known margins", NORMAL, margins="known"),
    own(
        "Gaussian, d = 10",
        Vine.homogeneous(Structure.random(10, seed=0), "gaussian", lambda t: 0.6 / t),
    ),
    own("Clayton", CLAYTON),
    own("Gumbel, n = 500", GUMBEL, 500),
    own("six families, d = 4", MIXED),
    Kind("sorted by a column", changed(lambda u: u[np.argsort(u[:, 1])])),
    Kind("100 levels", changed(lambda u: np.floor(100 * u))),
    Kind(
        "Student(30) as Gaussian, n = 20,000",
        path("student", (0.6, 30), (0.3, 31)).sample,
        n=20_000,
    ),
    own("Gaussian 0.4 in all 19 trees, n = 300", path("gaussian", *[0.4] * 19), 300),
    Kind("random walks", changed(lambda u: ndtri(u).cumsum(axis=0)), fails="independent"),
    Kind("AR(1) with 0.5", autoregressive(0.5), fails="independent"),
    Kind(
        "AR(1) with 0.9, Clayton", autoregressive(0.9, 1, CLAYTON), CLAYTON, CLAYTON, "independent"
    ),
    Kind("season of 12 with 0.6", autoregressive(0.6, 12), fails="independent"),
    Kind("GARCH", garch, truth=None, fails="independent"),
    Kind("switching correlation", regimes, truth=None, fails="independent"),
    Kind("every row twice", twice, fails="independent"),
    Kind("AR(1) with 0.5, hac, n = 2000", autoregressive(0.5), n=2000, errors="hac"),
    Kind("GARCH, hac, n = 2000", garch, truth=None, n=2000, errors="hac"),
    Kind("AR(1) with 0.92, hac", autoregressive(0.92), fails="independent", errors="hac"),
    Kind("40 % zeros", changed(lambda u: np.maximum(u - 0.4, 0)), fails="continuous"),
    Kind("5 levels", changed(lambda u: np.floor(5 * u)), fails="continuous"),
    Kind(
        "Gumbel, top 15 % censored",
        changed(lambda u: np.minimum(u, 0.85), GUMBEL),
        GUMBEL,
        GUMBEL,
        "continuous",
    ),
    Kind(
        "known margins 15 % too wide",
        changed(lambda u: ndtr(ndtri(u) / 1.15)),
        fails="uniform",
        margins="known",
    ),
    Kind(
        "ranks as known margins, Clayton",
        changed(ranked, CLAYTON),
        CLAYTON,
        CLAYTON,
        "uniform",
        margins="known",
    ),
    Kind(
        "normal margins for gamma(2)", changed(stats.gamma(2).ppf), fails="uniform", margins="norm"
    ),
    wrong("Clayton as Gumbel", CLAYTON, GUMBEL),
    wrong("Student(4) as Gaussian", path("student", (0.6, 4), (0.3, 5)), NORMAL),
    wrong("Frank as Gaussian", path("frank", 5, 2), NORMAL),
    wrong("Gumbel as Joe, n = 300", GUMBEL, path("joe", 2, 2), 300),
    wrong("weak Gaussian as Clayton, n = 500", path("gaussian", 0.3, 0.2), CLAYTON, 500),
    Kind("3 % outliers", outliers, fails="families"),
    Kind(
        "correlation ±0.43 by the middle's sign",
        varying(lambda x: 0.43 * np.sign(x)),
        truth=None,
        fails="simplified",
    ),
    Kind(
        "correlation rising with its size",
        varying(lambda x: np.tanh(0.6 * np.abs(x) - 0.2)),
        truth=None,
        fails="simplified",
    ),
]
