"""Adapters for the bivariate copulas of statsmodels."""

from dataclasses import replace
from typing import Any

import sympy as sp

from vinecheck.conformance import textbook
from vinecheck.conformance.adapters import Adapter, Function, PairAdapter
from vinecheck.conformance.source import sources
from vinecheck.families.base import Parameter
from vinecheck.prover.normal import NormalCdf

SCOPE = (
    "The copulas of `statsmodels.distributions.copula` in two dimensions. The library sets few "
    "bounds, so the ranges are ours. Here log_pdf is `logpdf`, sample is `rvs`, "
    "and Frank's h1 and its inverse are `cdfcond_2g1` and `ppfcond_2g1`. The Gaussian CDF is "
    "allowed SciPy's default error of 1e-5. The library has no scores, rotations, vines or "
    "likelihood fits. Clayton with theta < 0, and the bilogistic and t extreme-value models, are "
    "not checked."
)
IMPORT = "from statsmodels.distributions.copula import api, depfunc_ev"
POINTS = "np.column_stack([u, v])"
# The generator's keyword changed its name, and kept its place.
SAMPLE = "copula.rvs(n, (), rng)"


def adapters() -> list[Adapter]:
    def inside(name: str, lower: float, upper: float) -> Parameter:
        return Parameter(name, lower, upper, closed=False)

    def usual(
        name: str, model: str, parameters: list[Parameter], limit: list[float] | None, **more: str
    ) -> PairAdapter:
        names = [parameter.name for parameter in parameters]
        inverse = f"copula = api.{model}()\ncopula.{names[0]}_from_tau(tau)"
        texts = {"sample": SAMPLE, "tau": "copula.tau()", "tau_inverse": inverse} | more
        build = f"{model}({', '.join(names)})"
        return _pair(name, build, parameters, name.removesuffix("-negative"), limit, **texts)

    def frank(name: str, lower: float, upper: float) -> PairAdapter:
        h1, inverse = f"copula.cdfcond_2g1({POINTS})", "copula.ppfcond_2g1(w[:, None], u[:, None])"
        theta = inside("theta", lower, upper)
        return usual(name, "FrankCopula", [theta], [0], h1=h1, h1_inverse=f"{inverse}[:, 0]")

    def extreme(
        name: str,
        model: str,
        parameters: list[Parameter],
        pickands: Function,
        independence: list[float] | None = None,
    ) -> PairAdapter:
        def cdf(u: sp.Expr, v: sp.Expr, *theta: sp.Expr) -> sp.Expr:
            total = sp.log(u) + sp.log(v)
            return sp.exp(total * pickands(sp.log(u) / total, *theta))

        values = "".join(f"{parameter.name}, " for parameter in parameters).rstrip()
        build = f"ExtremeValueCopula(depfunc_ev.{model}(), args=({values}))"
        return _pair(name, build, parameters, cdf, independence)

    rho, weights = inside("corr", -1, 1), [inside("a1", 0, 1), inside("a2", 0, 1)]
    student = usual("student", "StudentTCopula", [rho, inside("df", 2, 50)], None)
    return [
        _pair("independence", "IndependenceCopula()", [], textbook.independence, [], sample=SAMPLE),
        replace(usual("gaussian", "GaussianCopula", [rho], [0]), accuracy={"cdf": 1e-5}),
        replace(student, cdf=None, tau_inverse=None),
        usual("clayton", "ClaytonCopula", [inside("theta", 0, 28)], [0]),
        usual("gumbel", "GumbelCopula", [inside("theta", 1, 50)], [1]),
        # The library refuses theta = 0.
        frank("frank", 0, 35),
        frank("frank-negative", -35, 0),
        extreme(
            "asym-logistic",
            "AsymLogistic",
            [*weights, Parameter("theta", 0.05, 1, closed=True)],
            _logistic,
            [0.4, 0.9, 1],
        ),
        extreme(
            "asym-neg-logistic",
            "AsymNegLogistic",
            [*weights, inside("theta", 0.05, 10)],
            _negative_logistic,
        ),
        extreme(
            "asym-mixed",
            "AsymMixed",
            [inside("theta", 0, 0.5), inside("k", 0, 0.25)],
            _mixed,
            [0, 0],
        ),
        extreme("husler-reiss", "HR", [inside("lamda", 0.05, 10)], _husler_reiss),
    ]


def _pair(
    name: str,
    build: str,
    parameters: list[Parameter],
    definition: Any,
    independence: list[float] | None,
    **texts: str,
) -> PairAdapter:
    texts |= {x: f"copula.{x.replace('_', '')}({POINTS})" for x in ("pdf", "log_pdf", "cdf")}
    names = [parameter.name for parameter in parameters]
    functions = sources(IMPORT, names, f"copula = api.{build}", **texts)
    return PairAdapter(
        name, parameters, definition=definition, independence=independence, **functions
    )


# Pickands' dependence functions, in the library's parameters.


def _logistic(t: sp.Expr, a1: sp.Expr, a2: sp.Expr, theta: sp.Expr) -> sp.Expr:
    x, y = a1 * t, a2 * (1 - t)
    return 1 - x - y + (x ** (1 / theta) + y ** (1 / theta)) ** theta


def _negative_logistic(t: sp.Expr, a1: sp.Expr, a2: sp.Expr, theta: sp.Expr) -> sp.Expr:
    x, y = a1 * t, a2 * (1 - t)
    return 1 - (x ** (-1 / theta) + y ** (-1 / theta)) ** -theta


def _mixed(t: sp.Expr, theta: sp.Expr, k: sp.Expr) -> sp.Expr:
    return 1 - t * (1 - t) * (theta + k * (1 + t))


def _husler_reiss(t: sp.Expr, lamda: sp.Expr) -> sp.Expr:
    return sum(x * NormalCdf(lamda + sp.log(x / (1 - x)) / (2 * lamda)) for x in (t, 1 - t))
