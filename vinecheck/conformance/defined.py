"""The law that the code is the family that it claims to be."""

import math
from functools import partial

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import PAIR_FUNCTIONS, PairAdapter, Theta
from vinecheck.conformance.ordinary import PROBES
from vinecheck.conformance.reading import Comparison, Reader, Recipe, Sides, single

POINTS = 3


def definition(adapter: PairAdapter) -> list[Comparison]:
    """Functions that all share a slip agree with each other, and only this law can tell."""
    names = [name for name in PAIR_FUNCTIONS if (name,) in adapter.functions]
    # These are slow in mpmath, and the other laws tie them to a function that is compared.
    slow = {f"{h}_inverse" for h in ("h1", "h2") if h in names}
    if adapter.definition in ("gaussian", "student") and {"pdf", "log_pdf"} & {*names}:
        slow.add("cdf")
    return [
        Comparison(f"{name} against the definition", partial(_sides, name), pointless=True)
        for name in names
        if adapter.definition and name not in slow
    ]


def _sides(name: str, read: Reader, _: Floats, theta: Theta) -> Sides:
    from vinecheck.conformance.confirmation import exact_value

    adapter, start = read.root, read.seed % 2 * POINTS
    assert isinstance(adapter, PairAdapter)
    points = PROBES[:, start : start + POINTS]
    actual, error = read(name, points, theta)
    found = [(-1.0, single(0, 0, np.inf))]
    for point, value, allowed in zip(map(tuple, points.T.tolist()), actual, error, strict=True):
        exact = exact_value(adapter, (name,), point, theta)
        if abs(value - exact) > allowed:
            exact = exact_value(adapter, (name,), point, theta, careful=True)
        if math.isfinite(exact):
            miss = abs(value - exact) / allowed if math.isfinite(value) else math.inf
            recipe = Recipe(read.written(name))
            found.append((miss, single(exact, value, allowed, recipe=recipe, point=point)))
    return max(found, key=lambda item: item[0])[1]
