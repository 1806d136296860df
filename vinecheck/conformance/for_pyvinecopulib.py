"""Adapters for pyvinecopulib's parametric families and its vines."""

from dataclasses import replace
from functools import lru_cache, partial
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import pyvinecopulib as pv

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, Function, PairAdapter, Quantity, Theta
from vinecheck.conformance.for_vinecheck import INDEPENDENCE
from vinecheck.conformance.sample_vines import sample_vines
from vinecheck.families.base import Parameter
from vinecheck.families.registry import FAMILIES
from vinecheck.model.conversion import SHARED_FAMILIES
from vinecheck.model.vine import Vine

SCOPE = (
    "Every parametric family of `Bicop`, over the bounds that the library itself reports "
    "(without rho = ±1), and three vines. Rotated families are compared with the unrotated ones "
    "only. The clipping to [1e-10, 1 - 1e-10] is allowed for. Here h1 and h2 are `hfunc1` and "
    "`hfunc2`, their inverses `hinv1` and `hinv2`, u and v are u1 and u2, and derivatives come "
    "from the methods that end in `_deriv` and `_deriv2`, such as `logpdf_deriv`. Fitting, "
    "sampling, discrete variables and TLL are not checked."
)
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
    family = getattr(pv.families, SHARED_FAMILIES[name][1])
    model = pv.Bicop(family=family)
    bounds = zip(
        model.parameters_lower_bounds.flat, model.parameters_upper_bounds.flat, strict=True
    )
    parameters = [
        Parameter(f"par{number}", float(lower), float(upper), closed=(lower, upper) != (-1, 1))
        for number, (lower, upper) in enumerate(bounds, 1)
    ]

    def method(name: str, *selector: str) -> Function:
        return partial(_call, family, rotation, name, selector)

    selectors = {p.name: p.name for p in parameters} | {"u": "u1", "v": "u2"}
    derivatives: dict[Quantity, Function] = {
        (ours, *path): method(theirs + suffix, "".join(selectors[x] for x in path))
        for order, suffix in ((1, "_deriv"), (2, "_deriv2"))
        for ours, theirs in METHODS.items()
        for path in combinations_with_replacement(selectors, order)
    }
    return PairAdapter(
        name,
        parameters,
        pdf=method("pdf"),
        cdf=method("cdf"),
        h1=method("hfunc1"),
        h2=method("hfunc2"),
        h1_inverse=method("hinv1"),
        h2_inverse=method("hinv2"),
        derivatives=derivatives,
        independence=INDEPENDENCE.get(name),
        clip=CLIP,
        definition=name if parameters else lambda u, v: u * v,
    )


def _call(
    family: Any,
    rotation: int,
    method: str,
    selector: tuple[str, ...],
    u: Floats,
    v: Floats,
    *theta: float,
) -> Any:
    return getattr(_model(family, rotation, theta), method)(np.array([u, v]).T, *selector)


@lru_cache(maxsize=32)
def _model(family: Any, rotation: int, theta: Theta) -> pv.Bicop:
    if not theta:
        return pv.Bicop(family=family)
    return pv.Bicop(family=family, rotation=rotation, parameters=np.array(theta)[:, None])
