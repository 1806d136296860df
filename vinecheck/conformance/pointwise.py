"""Laws that compare a few values: margins, monotonicity, inverses, limits and finiteness."""

from functools import partial

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, PairAdapter, Quantity, Theta, spelled
from vinecheck.conformance.differences import exists, rectangle, silent, written_rectangle
from vinecheck.conformance.kendall import tau_at
from vinecheck.conformance.reading import Comparison, Reader, Recipe, Sides, between, moved, single

# Each h-function, with the row of the argument of which it is a distribution function.
H_FUNCTIONS = (("h1", 1), ("h2", 0))
# The edges themselves are left alone: a formula need not be defined there.
EDGE = 1e-10


def uniform_margins(adapter: PairAdapter) -> list[Comparison]:
    def sides(row: int, side: int, read: Reader, points: Floats, theta: Theta) -> Sides:
        gap = max(EDGE, adapter.clip)
        value, error = read("cdf", moved(points, row, abs(side - gap)), theta)
        arguments = [repr(abs(side - gap)) + " + 0 * u" if i == row else "uv"[i] for i in (0, 1)]
        recipe = Recipe(read.written("cdf", *arguments))
        return Sides(side * points[1 - row], value, error + gap, recipe)

    def bounds(read: Reader, points: Floats, theta: Theta) -> Sides:
        value, error = read("cdf", points, theta)
        nearest = np.clip(value, np.maximum(points.sum(axis=0) - 1, 0), points.min(axis=0))
        return Sides(nearest, value, error, Recipe(read.written("cdf")))

    edges = {
        "C(u, 1) = u": (1, 1),
        "C(1, v) = v": (0, 1),
        "C(u, 0) = 0": (1, 0),
        "C(0, v) = 0": (0, 0),
    }
    comparisons = [Comparison(x, partial(sides, *at), at_edge=True) for x, at in edges.items()]
    comparisons.append(Comparison("max(u + v - 1, 0) <= cdf <= min(u, v)", bounds))
    return comparisons if adapter.cdf else []


def two_increasing(adapter: PairAdapter) -> list[Comparison]:
    def reach(points: Floats) -> Floats:
        return points + np.minimum(points, 1 - points) / 4

    steps = ("du, dv = np.minimum(u, 1 - u) / 4, np.minimum(v, 1 - v) / 4",)

    def mass(read: Reader, points: Floats, theta: Theta) -> Sides:
        lines = written_rectangle(read, ("u", "v"), ("u + du", "v + dv"))
        found = rectangle(read, points, reach(points), theta)
        return between(0, np.inf, *found, Recipe("mass", "", (*steps, *lines)))

    def bounded(name: str, upper: float, read: Reader, points: Floats, theta: Theta) -> Sides:
        return between(0, upper, *read(name, points, theta), Recipe(read.written(name)))

    def rise(name: str, row: int, read: Reader, points: Floats, theta: Theta) -> Sides:
        low = read(name, points, theta)
        high = read(name, moved(points, row, reach(points[row])), theta)
        later = read.written(name, *(("u", "v + dv") if row else ("u + du", "v")))
        recipe = Recipe(f"{later} - {read.written(name)}", "", steps)
        return between(0, np.inf, high.value - low.value, high.error + low.error, recipe)

    comparisons = [Comparison("a rectangle's probability >= 0", mass)] if adapter.cdf else []
    if adapter.pdf:
        comparisons.append(Comparison("pdf >= 0", partial(bounded, "pdf", np.inf)))
    for name, row in H_FUNCTIONS:
        if adapter.serves(name):
            comparisons.append(Comparison(f"0 <= {name} <= 1", partial(bounded, name, 1)))
            comparisons.append(Comparison(f"the rise of {name} >= 0", partial(rise, name, row)))
    return comparisons


def inverse_h(adapter: PairAdapter) -> list[Comparison]:
    def sides(name: str, row: int, read: Reader, points: Floats, theta: Theta) -> Sides:
        root, slack = read(f"{name}_inverse", points, theta)
        valid = np.abs(root - 0.5) <= 0.5 + slack
        gap = max(adapter.clip, 1e-15)
        trials = np.where(valid, [root - slack, root, root + slack], 0.5)
        low, at, high = (
            read(name, moved(points, row, x.clip(gap, 1 - gap)), theta) for x in trials
        )
        # h is 0 and 1 at the ends, however much of its rise lies beyond the last point tried.
        least = np.where(trials[0] <= gap, 0, low.value - low.error)
        greatest = np.where(trials[2] >= 1 - gap, 1, high.value + high.error)
        tolerance = np.where(points[row] < at.value, at.value - least, greatest - at.value)
        actual = np.where(valid, at.value, np.nan)
        steps = (f"x = {read.written(f'{name}_inverse')}",)
        recipe = Recipe(read.written(name, *(("u", "x") if row else ("x", "v"))), "", steps)
        return Sides(points[row], actual, np.fmax(tolerance, at.error), recipe)

    return [
        Comparison(f"{name} undoes {name}_inverse", partial(sides, name, row))
        for name, row in H_FUNCTIONS
        if adapter.serves(name, f"{name}_inverse")
    ]


def independence_limit(adapter: Adapter) -> list[Comparison]:
    def independent(name: str, points: Floats) -> Floats:
        values = {"pdf": np.ones(points.shape[1]), "cdf": points.prod(axis=0)}
        return np.asarray((values | {h: points[row] for h, row in H_FUNCTIONS})[name])

    def at(name: str, read: Reader, points: Floats, theta: Theta) -> Sides:
        recipe = Recipe(read.written(name))
        return Sides(independent(name, points), *read(name, points, theta), recipe)

    def toward(name: str, read: Reader, points: Floats, theta: Theta) -> Sides:
        """What is left of the distance to the limit is less than what the last steps gained."""
        near, *farther = (read(name, points, adapter.toward(steps)) for steps in (1, 2, 4))
        gained = sum(np.abs(other.value - near.value) + other.error for other in farther)
        recipe, at = Recipe(read.written(name)), adapter.toward(1)
        tolerance = 2 * gained + near.error
        return Sides(independent(name, points), near.value, tolerance, recipe, theta=at)

    if adapter.independence is None:
        return []
    ways = {"at": at} if adapter.admits(adapter.independence) else {}
    if adapter.parameters:
        ways["toward"] = toward
    return [
        Comparison(f"{name} {word} independence", partial(way, name))
        for word, way in ways.items()
        for name in ("pdf", "cdf", "h1", "h2")
        if adapter.serves(name)
    ]


def finite_tails(adapter: Adapter) -> list[Comparison]:
    def sides(quantity: Quantity, read: Reader, points: Floats, theta: Theta) -> Sides:
        if not exists(adapter, quantity, theta):
            return silent(points)
        value = read(quantity, points, theta).value.reshape(-1, points.shape[1]).sum(axis=0)
        return Sides(value, value, np.zeros_like(value), Recipe(read.written(quantity)))

    def tau(read: Reader, _: Floats, theta: Theta) -> Sides:
        value, recipe = tau_at(read, theta), Recipe(f"tau({', '.join(adapter.identifiers)})")
        return single(np.clip(value, -1, 1), value, adapter.accuracy_of("tau"), recipe=recipe)

    found = [Comparison(f"{spelled(q)} is finite", partial(sides, q)) for q in adapter.functions]
    if isinstance(adapter, PairAdapter) and adapter.tau is not None:
        found.append(Comparison("tau against the nearest value in [-1, 1]", tau, pointless=True))
    return found
