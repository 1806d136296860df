"""Adapters for copulae."""

from dataclasses import replace

from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.source import SEED, sources
from vinecheck.families.base import Parameter

SCOPE = (
    "The Archimedean and elliptical copulas of `copulae` in two dimensions. Where the library sets "
    "no bound, the bound is ours. Here sample is `random`, the inverse of tau is `itau`, and fit "
    "is `fit` by maximum likelihood. The Gaussian CDF is allowed SciPy's default error of 1e-5. "
    "Student's CDF, which is simulated, is not checked."
)


def adapters() -> list[Adapter]:
    def archimedean(name: str, theta: Parameter, independence: float) -> PairAdapter:
        model = f"{name.capitalize()}Copula"
        return _pair(name, model, "theta", [theta], "copula.params", [independence])

    rho = Parameter("rho", -1, 1, closed=False)
    gaussian = _pair("gaussian", "GaussianCopula", "rho", [rho], "copula.params", [0])
    parameters = [rho, Parameter("df", 2, 50, closed=True)]
    estimate = "[copula.params.rho[0], copula.params.df]"
    student = _pair("student", "StudentCopula", "[df, rho]", parameters, estimate, None)
    return [
        replace(gaussian, accuracy={"cdf": 1e-5}),
        replace(student, cdf=None),
        archimedean("clayton", Parameter("theta", -1, 28, closed=False), 0),
        archimedean("gumbel", Parameter("theta", 1, 50, closed=True), 1),
        archimedean("frank", Parameter("theta", -35, 35, closed=True), 0),
    ]


def _pair(
    name: str,
    model: str,
    values: str,
    parameters: list[Parameter],
    estimate: str,
    independence: list[float] | None,
) -> PairAdapter:
    points, new = "np.column_stack([u, v])", f"copula = {model}()"
    functions = sources(
        f"from copulae import {model}",
        [parameter.name for parameter in parameters],
        f"{new}\ncopula.params = {values}",
        cdf=f"copula.cdf({points})",
        pdf=f"copula.pdf({points})",
        log_pdf=f"copula.pdf({points}, log=True)",
        sample=f"copula.random(n, seed={SEED})",
        fit=f"{new}\ncopula.fit({points}, to_pobs=False, verbose=0)\n{estimate}",
        tau="copula.tau",
        tau_inverse=f"{new}\ncopula.itau(tau)",
    )
    return PairAdapter(name, parameters, definition=name, independence=independence, **functions)
