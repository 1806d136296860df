"""Each function of a rotated copula, in terms of the unrotated one."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import PairAdapter, Quantity, Theta, spelled
from vinecheck.conformance.differences import exists, silent
from vinecheck.conformance.reading import Comparison, Reader, Sides


class Unrotated(NamedTuple):
    """The rotated value is `offset + sign * quantity(*point)`."""

    quantity: Quantity
    point: tuple[Any, Any]
    sign: int
    offset: Any


def unrotated(quantity: Quantity, degrees: int, u: Any, v: Any) -> Unrotated:
    """`u` and `v` are arrays or mpmath's numbers."""
    name, *path = quantity
    flipped = {"u": degrees in (90, 180), "v": degrees in (180, 270)}
    a, b = 1 - u if flipped["u"] else u, 1 - v if flipped["v"] else v
    sign, offset = 1, 0 * u
    if name == "cdf":
        sign = -1 if flipped["u"] != flipped["v"] else 1
        # The terms that the rotation adds to C are linear: a constant, and slopes in u and v.
        terms: dict[Quantity, Any] = {(): {0: offset, 90: v, 180: u + v - 1, 270: u}[degrees]}
        terms |= {("u",): offset + flipped["v"], ("v",): offset + flipped["u"]}
        offset = terms.get(tuple(path), offset)
    elif name.startswith("h") and flipped["v" if name.startswith("h1") else "u"]:
        sign, offset = -1, offset + (not path)
    sign *= (-1) ** sum(flipped.get(x, False) for x in path)
    if degrees in (90, 270):
        name = name.translate(str.maketrans("12", "21"))
        path, (a, b) = [{"u": "v", "v": "u"}.get(x, x) for x in path], (b, a)
    return Unrotated((name, *path), (a, b), sign, offset)


def rotations(adapter: PairAdapter) -> list[Comparison]:
    def sides(
        quantity: Quantity, degrees: int, read: Reader, points: Floats, theta: Theta
    ) -> Sides:
        if not exists(adapter, quantity, theta):
            return silent(points)
        actual = Reader(adapter.rotations[degrees], degrees, read.calls)(quantity, points, theta)
        source, point, sign, offset = unrotated(quantity, degrees, *points)
        base = read(adapter.ordered(source), np.array(point), theta)
        return Sides(offset + sign * base.value, actual.value, base.error + actual.error)

    return [
        Comparison(f"{spelled(quantity)} rotated by {degrees}", partial(sides, quantity, degrees))
        for degrees, turned in adapter.rotations.items()
        for quantity in turned.functions
        if adapter.ordered(unrotated(quantity, degrees, 0, 0).quantity) in adapter.functions
    ]
