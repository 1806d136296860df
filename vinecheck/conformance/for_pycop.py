"""Adapters for pycop."""

from dataclasses import replace
from typing import Any

from vinecheck.conformance import textbook
from vinecheck.conformance.adapters import Adapter, PairAdapter
from vinecheck.conformance.source import SEED, sources
from vinecheck.families.base import Parameter

SCOPE = (
    "The families of `pycop.archimedean`, `gaussian` and `student`, with `simulation` and "
    "`estimation.fit_cmle`. Where the library sets no upper bound, the bound is ours. A family "
    "such as rjoe is checked as the rotation by 180 degrees of joe. BB1 and BB2 take "
    "(theta, delta), as their densities do. The Gaussian CDF is allowed SciPy's default error of "
    "1e-5. Mixtures and tail coefficients are not checked."
)


def adapters() -> list[Adapter]:
    def theta(lower: float, upper: float, name: str = "theta") -> Parameter:
        return Parameter(name, lower, upper, closed=True)

    def archimedean(name: str, parameters: list[Parameter], *facts: Any) -> PairAdapter:
        # Frank's sampler is for positive values only.
        sampled = name in ("clayton", "gumbel", "frank", "joe")
        sample = f"simu_archimedean({name!r}, 2, n, theta)" * sampled
        family = name.removesuffix("-negative")
        found = _pair(name.lower(), f"archimedean({family!r})", parameters, sample, *facts)
        if name not in ("clayton", "gumbel", "joe", "galambos"):
            return found
        turned = _pair(f"r{name}", f"archimedean('r{name}')", parameters, "", None, None)
        return replace(found, rotations={180: turned})

    rho, matrix = Parameter("rho", -1, 1, closed=False), "np.array([[1, rho], [rho, 1]])"
    gaussian = _pair(
        "gaussian", "gaussian()", [rho], f"simu_gaussian(2, n, {matrix})", "gaussian", [0]
    )
    sample = f"simu_tstudent(2, n, {matrix}, nu)"
    student = _pair("student", "student()", [rho, theta(2, 50, "nu")], sample, "student", None)
    return [
        replace(gaussian, accuracy={"cdf": 1e-5}),
        replace(student, cdf=None),
        archimedean("clayton", [theta(1e-6, 28)], "clayton", [0]),
        archimedean("gumbel", [theta(1, 50)], "gumbel", [1]),
        archimedean("frank", [Parameter("theta", 0, 35, closed=False)], "frank", [0]),
        archimedean("frank-negative", [Parameter("theta", -35, 0, closed=False)], "frank", [0]),
        archimedean("joe", [theta(1, 30)], "joe", [1]),
        archimedean("galambos", [theta(1e-6, 20)], textbook.galambos, None),
        archimedean("fgm", [theta(-1, 1)], textbook.fgm, [0]),
        archimedean("plackett", [theta(1e-6, 100)], textbook.plackett, [1]),
        archimedean("BB1", [theta(1e-6, 7), theta(1, 7, "delta")], "bb1", None),
        archimedean("BB2", [theta(1e-6, 3), theta(1e-6, 3, "delta")], textbook.bb2, None),
    ]


def _pair(
    name: str,
    model: str,
    parameters: list[Parameter],
    sample: str,
    definition: Any,
    independence: list[float] | None,
) -> PairAdapter:
    names = [parameter.name for parameter in parameters]
    texts = {x: f"copula.get_{x}(u, v, [{', '.join(names)}])" for x in ("cdf", "pdf")}
    texts["fit"] = (
        f"found = pycop.estimation.fit_cmle(pycop.{model}, np.array([u, v]))\n"
        f"found[0] if found else [np.nan] * {len(names)}"
    )
    if sample:
        texts["sample"] = f"np.random.seed({SEED})\nnp.transpose(pycop.simulation.{sample})"
    functions = sources("import pycop", names, f"copula = pycop.{model}", **texts)
    return PairAdapter(
        name, parameters, definition=definition, independence=independence, **functions
    )
