"""Adapters for the bivariate copulas of the package `copulas`."""

from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.source import SEED, sources
from vinecheck.families.base import Parameter

SCOPE = (
    "Clayton, Frank and Gumbel of `copulas.bivariate`. The upper bounds are ours. As the library "
    "documents them, h1 is `partial_derivative`, F(v | u), and the inverse of h2 is "
    "`percent_point`. The inverse of tau is `compute_theta`. `fit` inverts tau and claims no "
    "maximum, so it is not checked, and neither are the vines."
)


def adapters() -> list[Adapter]:
    return [
        _pair("clayton", "Clayton", Parameter("theta", 0, 28, closed=False), 0),
        _pair("gumbel", "Gumbel", Parameter("theta", 1, 50, closed=True), 1),
        # The library refuses theta = 0.
        _pair("frank", "Frank", Parameter("theta", 0, 35, closed=False), 0),
        _pair("frank-negative", "Frank", Parameter("theta", -35, 0, closed=False), 0),
    ]


def _pair(name: str, model: str, theta: Parameter, independence: float) -> PairAdapter:
    points = "np.column_stack([u, v])"
    functions = sources(
        f"from copulas.bivariate import {model}",
        ["theta"],
        f"copula = {model}()\ncopula.theta = theta",
        cdf=f"copula.cumulative_distribution({points})",
        pdf=f"copula.probability_density({points})",
        h1=f"copula.partial_derivative({points})",
        h2_inverse="copula.percent_point(w, v)",
        # The sampler checks that tau is set, and uses theta alone.
        sample=f"copula.tau = 0\ncopula.set_random_state({SEED})\ncopula.sample(n)",
        tau_inverse=f"copula = {model}()\ncopula.tau = tau\ncopula.compute_theta()",
    )
    return PairAdapter(
        name, [theta], definition=model.lower(), independence=[independence], **functions
    )
