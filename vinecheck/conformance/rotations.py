"""Each function of a rotated copula, in terms of the unrotated one."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import PairAdapter, Quantity, Theta, spelled
from vinecheck.conformance.differences import exists, silent
from vinecheck.conformance.reading import Comparison, Reader, Recipe, Sides


class Unrotated(NamedTuple):
    """The rotated value is `offset + sign * quantity(*point)`."""

    quantity: Quantity
    point: tuple[Any, Any]
    sign: int
    offset: Any


class Symmetry(NamedTuple):
    """Which arguments of the density are reflected, and whether they are then exchanged."""

    flip_u: bool = False
    flip_v: bool = False
    exchange: bool = False

    def __call__(self, u: Any, v: Any) -> tuple[Any, Any]:
        a, b = 1 - u if self.flip_u else u, 1 - v if self.flip_v else v
        return (b, a) if self.exchange else (a, b)


ROTATIONS = {
    0: Symmetry(),
    90: Symmetry(flip_u=True, exchange=True),
    180: Symmetry(flip_u=True, flip_v=True),
    270: Symmetry(flip_v=True, exchange=True),
}


def unrotated(quantity: Quantity, turn: Symmetry, u: Any, v: Any) -> Unrotated:
    """`u` and `v` are arrays or mpmath's numbers."""
    name, *path = quantity
    flipped = {"u": turn.flip_u, "v": turn.flip_v}
    sign, offset = 1, 0 * u
    if name == "cdf":
        sign = -1 if flipped["u"] != flipped["v"] else 1
        # The terms that the rotation adds to C are linear: a constant, and slopes in u and v.
        added = turn.flip_u * v + turn.flip_v * u - (turn.flip_u and turn.flip_v)
        terms: dict[Quantity, Any] = {(): added}
        terms |= {("u",): offset + flipped["v"], ("v",): offset + flipped["u"]}
        offset = terms.get(tuple(path), offset)
    elif name.startswith("h") and flipped["v" if name.startswith("h1") else "u"]:
        sign, offset = -1, offset + (not path)
    sign *= (-1) ** sum(flipped.get(x, False) for x in path)
    if turn.exchange:
        name = name.translate(str.maketrans("12", "21"))
        path = [{"u": "v", "v": "u"}.get(x, x) for x in path]
    return Unrotated((name, *path), turn(u, v), sign, offset)


def written_arguments(turn: Symmetry) -> tuple[str, str]:
    a, b = "1 - " * turn.flip_u + "u", "1 - " * turn.flip_v + "v"
    return (b, a) if turn.exchange else (a, b)


def _recipe(read: Reader, quantity: Quantity, degrees: int) -> Recipe:
    assert isinstance(read.root, PairAdapter)
    source, _, sign, offset = unrotated(quantity, ROTATIONS[degrees], 0, 0)
    base = read.written(read.root.ordered(source), *written_arguments(ROTATIONS[degrees]))
    if quantity == ("cdf",):
        offset = {90: "v", 180: "u + v - 1", 270: "u"}[degrees]
    front = f"{offset} {'+' if sign > 0 else '-'} " if offset else "-" * (sign < 0)
    return Recipe(read.turned(degrees).written(quantity), front + base)


def rotations(adapter: PairAdapter) -> list[Comparison]:
    def sides(
        quantity: Quantity, degrees: int, read: Reader, points: Floats, theta: Theta
    ) -> Sides:
        if not exists(adapter, quantity, theta):
            return silent(points)
        actual = read.turned(degrees)(quantity, points, theta)
        source, point, sign, offset = unrotated(quantity, ROTATIONS[degrees], *points)
        base = read(adapter.ordered(source), np.array(point), theta)
        recipe = _recipe(read, quantity, degrees)
        return Sides(offset + sign * base.value, actual.value, base.error + actual.error, recipe)

    return [
        Comparison(f"{spelled(quantity)} rotated by {degrees}", partial(sides, quantity, degrees))
        for degrees, turned in adapter.rotations.items()
        for quantity in turned.functions
        if adapter.ordered(unrotated(quantity, ROTATIONS[degrees], 0, 0).quantity)
        in adapter.functions
    ]
