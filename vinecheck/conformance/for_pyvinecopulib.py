"""Adapters for pyvinecopulib's parametric families and its vines."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pyvinecopulib as pv

from vinecheck.conformance import textbook
from vinecheck.conformance.adapters import Adapter, Function, PairAdapter, Quantity
from vinecheck.conformance.for_vinecheck import INDEPENDENCE
from vinecheck.conformance.sample_vines import sample_vines
from vinecheck.conformance.source import SEED, source, sources
from vinecheck.families.base import Parameter
from vinecheck.families.registry import FAMILIES
from vinecheck.model.conversion import SHARED_FAMILIES
from vinecheck.model.vine import Vine

SCOPE = (
    "Every parametric family of `Bicop`, over the bounds that the library itself reports "
    "(without rho = ±1), and three vines. Rotated families are compared with the unrotated ones "
    "only. The clipping to [1e-10, 1 - 1e-10] is allowed for. Here h1 and h2 are `hfunc1` and "
    "`hfunc2`, their inverses `hinv1` and `hinv2`, u and v are u1 and u2, and derivatives come "
    "from the methods that end in `_deriv` and `_deriv2`, such as `logpdf_deriv`. The fit is "
    "`Bicop.fit` with its default controls. Discrete variables and TLL are not checked."
)
IMPORT = "import pyvinecopulib as pv"
CLIP = 1e-10
METHODS = {"log_pdf": "logpdf", "pdf": "pdf", "h1": "hfunc1", "h2": "hfunc2"}


def adapters() -> list[Adapter]:
    def method(name: str) -> Function:
        return lambda model, u: getattr(model, name)(np.asfortranarray(u))

    functions = {name: method(name) for name in ("pdf", "rosenblatt", "inverse_rosenblatt")}
    vines = sample_vines(Vine.to_pyvinecopulib, functions, CLIP)
    return [*map(_with_rotations, SHARED_FAMILIES), *vines]


def _with_rotations(name: str) -> PairAdapter:
    turned = {degrees: _pair(name, degrees) for degrees in FAMILIES[name].rotations if degrees}
    return replace(_pair(name, 0), rotations=turned)


def _pair(name: str, rotation: int) -> PairAdapter:
    family = SHARED_FAMILIES[name][1]
    model = pv.Bicop(family=getattr(pv.families, family))
    lower, upper = model.parameters_lower_bounds.flat, model.parameters_upper_bounds.flat
    parameters = [
        Parameter(f"par{i + 1}", float(a), float(b), closed=(a, b) != (-1, 1), typical=ours.typical)
        for i, (a, b, ours) in enumerate(zip(lower, upper, FAMILIES[name].parameters, strict=True))
    ]
    names = [parameter.name for parameter in parameters]
    start = f"copula = pv.Bicop(family=pv.families.{family}" + f", rotation={rotation}" * bool(
        rotation
    )
    values = f", parameters=np.array([{', '.join(f'[{x}]' for x in names)}])" * bool(names)
    build, points = f"{start}{values})", "np.array([u, v]).T"

    def derivative(method: str, path: tuple[str, ...]) -> Function:
        selector = "".join({"u": "u1", "v": "u2"}.get(x, x) for x in path)
        call = f"copula.{method}_deriv{'2' * (len(path) - 1)}({points}, {selector!r})"
        return source(IMPORT, names, "pdf", f"{build}\n{call}")

    derivatives: dict[Quantity, Function] = {
        (ours, *path): derivative(theirs, path)
        for order in (1, 2)
        for ours, theirs in METHODS.items()
        for path in combinations_with_replacement([*names, "u", "v"], order)
    }
    texts = {
        "pdf": f"copula.pdf({points})",
        "cdf": f"copula.cdf({points})",
        "h1": f"copula.hfunc1({points})",
        "h2": f"copula.hfunc2({points})",
        "h1_inverse": "copula.hinv1(np.array([u, w]).T)",
        "h2_inverse": "copula.hinv2(np.array([w, v]).T)",
        "sample": f"copula.sample(n, seeds=[{SEED}])",
        "tau": "copula.tau",
    }
    if names:
        texts["fit"] = f"{start})\ncopula.fit({points})\ncopula.parameters.ravel()"
    if len(names) == 1:
        texts["tau_inverse"] = f"{start})\ncopula.tau_to_parameters(tau).ravel()"
    return PairAdapter(
        name,
        parameters,
        derivatives=derivatives,
        independence=INDEPENDENCE.get(name),
        clip=CLIP,
        definition=name if parameters else textbook.independence,
        **sources(IMPORT, names, build, **texts),
    )
