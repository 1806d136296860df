"""Adapters for the parametric copulas of OpenTURNS."""

from typing import Any

from vinecheck.conformance import textbook
from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.source import SEED, sources
from vinecheck.families.base import Parameter

SCOPE = (
    "Eight one-parameter copulas of OpenTURNS, each called with many points at once. Where the "
    "library sets no bound, the bound is ours. Here h1 is `computeConditionalCDF`, and its inverse "
    "`computeConditionalQuantile`. The factories invert tau and claim no maximum, so they are not "
    "checked, and neither are Student's copula and Joe's extreme-value copula."
)


def adapters() -> list[Adapter]:
    def pair(name: str, model: str, ends: tuple[float, float], *facts: Any) -> PairAdapter:
        closed = name in ("gumbel", "frank", "fgm")
        return _pair(name, f"ot.{model}", Parameter("theta", *ends, closed=closed), *facts)

    normal = "NormalCopula(ot.CorrelationMatrix(2, [1, theta, theta, 1]))"
    return [
        pair("gaussian", normal, (-1, 1), "gaussian", [0]),
        pair("clayton", "ClaytonCopula(theta)", (-1, 28), "clayton", [0]),
        pair("gumbel", "GumbelCopula(theta)", (1, 50), "gumbel", [1]),
        pair("frank", "FrankCopula(theta)", (-35, 35), "frank", [0]),
        pair("fgm", "FarlieGumbelMorgensternCopula(theta)", (-1, 1), textbook.fgm, [0]),
        pair("amh", "AliMikhailHaqCopula(theta)", (-1, 1), textbook.ali_mikhail_haq, [0]),
        pair("plackett", "PlackettCopula(theta)", (0, 100), textbook.plackett, [1]),
        pair("galambos", "GalambosCopula(theta)", (0, 20), textbook.galambos, None),
    ]


def _pair(
    name: str, model: str, theta: Parameter, definition: Any, independence: list[float] | None
) -> PairAdapter:
    points, given = "np.column_stack([u, v])", "ot.Sample(u[:, None])"
    functions = sources(
        "import openturns as ot",
        ["theta"],
        f"copula = {model}",
        cdf=f"np.ravel(copula.computeCDF({points}))",
        pdf=f"np.ravel(copula.computePDF({points}))",
        log_pdf=f"np.ravel(copula.computeLogPDF({points}))",
        h1=f"np.ravel(copula.computeConditionalCDF(ot.Point(v), {given}))",
        h1_inverse=f"np.ravel(copula.computeConditionalQuantile(ot.Point(w), {given}))",
        sample=f"ot.RandomGenerator.SetSeed({SEED})\nnp.array(copula.getSample(n))",
        tau="copula.getKendallTau()[0, 1]",
    )
    return PairAdapter(name, [theta], definition=definition, independence=independence, **functions)
