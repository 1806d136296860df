"""Adapters for vinecheck's own families and vines."""

from dataclasses import replace
from functools import lru_cache, partial
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.calculus import catalogue
from vinecheck.conformance import textbook
from vinecheck.conformance.adapters import Adapter, Function, PairAdapter, Quantity, Theta
from vinecheck.conformance.sample_vines import sample_vines
from vinecheck.families.base import ALL_ROTATIONS, Family
from vinecheck.families.registry import FAMILIES
from vinecheck.families.rotation import rotated
from vinecheck.model import sweeps
from vinecheck.model.vine import Vine

SCOPE = (
    "Every family in all four rotations, over its whole range, and three vines. The law of "
    "rotations ties each rotated function to the unrotated one, so the other laws try a fifth as "
    "many parameter values on a rotated family. There is no inverse of tau to check."
)
# Student's copula is never independent, and BB7 only outside its range.
INDEPENDENCE: dict[str, Theta] = {
    **dict.fromkeys(("gaussian", "fgm", "clayton", "frank", "signed-gumbel"), (0,)),
    **dict.fromkeys(("gumbel", "joe"), (1,)),
    "independence": (),
    "bb1": (0, 1),
    "bb6": (1, 1),
    "bb8": (1, 0.5),
    "tawn": (0.4, 0.9, 1),
    "gumbel-mixture": (0, 0),
}
# The others are known by name.
DEFINITIONS: dict[str, Function] = {
    "independence": textbook.independence,
    "fgm": textbook.fgm,
    "signed-gumbel": catalogue.signed_gumbel,
    "gumbel-mixture": textbook.gumbel_mixture,
}


def adapters() -> list[Adapter]:
    pairs = []
    for name, family in FAMILIES.items():
        plain, *turned = pair_adapters(family)
        pairs += [replace(plain, definition=DEFINITIONS.get(name, name)), *turned]
    functions: dict[str, Function] = {
        "log_pdf": Vine.log_density,
        "rosenblatt": _rosenblatt,
        "inverse_rosenblatt": lambda vine, w: sweeps.from_noise(vine, w.T).T,
    }
    return [*pairs, *sample_vines(lambda vine: vine, functions)]


def pair_adapters(family: Family) -> list[PairAdapter]:
    """The family, and then its three rotations."""
    turned = {degrees: _pair(family, degrees, {}) for degrees in ALL_ROTATIONS[1:]}
    return [_pair(family, 0, turned), *turned.values()]


def _pair(family: Family, degrees: int, rotations: dict[int, PairAdapter]) -> PairAdapter:
    kernels = rotated(family, degrees)
    own = [parameter.name for parameter in family.parameters]

    def entry(kernel: str, index: tuple[int, ...] = (), *, swap: bool = False) -> Function:
        return partial(_entry, kernels.transposed if swap else kernels, kernel, index, swap)

    derivatives: dict[Quantity, Function] = {}
    for order, suffix in enumerate(("", "_gradient", "_hessian")):
        for index in combinations_with_replacement(range(2 + len(own)), order):
            path, swapped = ([[*first, *own][i] for i in index] for first in ("uv", "vu"))
            for j, name in enumerate(own):
                derivatives["log_pdf", name, *path] = entry(f"score{suffix}", (j, *index))
            if order:
                derivatives["h2", *path] = entry(f"h{suffix}", index)
                derivatives["h1", *swapped] = entry(f"h{suffix}", index, swap=True)
    return PairAdapter(
        f"{family.name}-{degrees}" if degrees else family.name,
        family.parameters,
        cdf=entry("cdf"),
        log_pdf=entry("log_density"),
        h1=entry("h", swap=True),
        h2=entry("h"),
        h1_inverse=entry("h_inverse", swap=True),
        h2_inverse=entry("h_inverse"),
        derivatives=derivatives,
        rotations=rotations,
        independence=INDEPENDENCE.get(family.name),
        sample=partial(_sample, kernels),
        fit=lambda u, v: kernels.fit(u[None], v[None]).ravel(),
        tau=lambda *theta: kernels.kendall_tau(np.array(theta, dtype=float)),
    )


def _sample(family: Family, n: int, rng: np.random.Generator, *theta: float) -> Floats:
    w, v = rng.random((2, n))
    return np.column_stack([family.h_inverse(w, v, np.array(theta, dtype=float)), v])


def _entry(
    family: Family,
    kernel: str,
    index: tuple[int, ...],
    swap: bool,
    u: Floats,
    v: Floats,
    *theta: float,
) -> Any:
    first, second = (v, u) if swap else (u, v)
    return _whole(family, kernel, first.tobytes(), second.tobytes(), theta)[index]


@lru_cache(maxsize=32)
def _whole(family: Family, kernel: str, u: bytes, v: bytes, theta: Theta) -> Any:
    """A kernel gives all its entries at once, and the laws ask for them one by one."""
    arguments = (np.frombuffer(x).copy() for x in (u, v))
    return getattr(family, kernel)(*arguments, np.array(theta, dtype=float))


def _rosenblatt(vine: Vine, u: Floats) -> Floats:
    """Each column's variable, given all those of its last edge."""
    result = u.T.copy()
    variables = np.array([edge.first - 1 for edge in vine.structure.edges])
    for group, first, second in sweeps.ascend(vine, sweeps.to_points(vine, u)):
        theta = group.theta(vine.parameters)
        result[variables[group.edges]] = group.kernels.h(first, second, theta)
    return result.T
