"""Laws about expectations, by quadrature over the unit square."""

from collections.abc import Callable
from functools import partial
from itertools import combinations_with_replacement

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, PairAdapter, Theta
from vinecheck.conformance.reading import Comparison, Reader, Reading, Recipe, Sides, single
from vinecheck.kernels.quadrature import unit_interval, unit_square

Term = tuple[Reading, str]
"""What is averaged, and the same as Python."""
Integrand = Callable[[Reader, Floats, Theta], Term]

# Nodes nearer than this to an edge are left out, and the strip inside them bounds what is lost.
EDGE = 1e-9
STRIP = 20
# Beyond this share of the integrand's size, an error estimate is not to be trusted either.
RESOLVED = 0.05
# The size that stands in for that of an integrand which vanishes, as some do identically.
SMALL = 1e-3


def _depths(adapter: Adapter) -> Floats:
    """Each node's distance from the edges, in units of the least that is kept."""
    u, v, _ = unit_square()
    return np.asarray(np.min([u, v, 1 - u, 1 - v], axis=0) / max(EDGE, adapter.clip))


def nodes_inside(adapter: Adapter) -> Floats:
    return np.array(unit_square()[:2])[:, _depths(adapter) >= 1]


def integrate(adapter: Adapter, values: Floats, slack: Floats) -> tuple[float, float, float]:
    """From the values at `nodes_inside`: the integral, its error, and the integral of |values|."""
    weights, depth = unit_square()[2], _depths(adapter)
    terms = np.zeros_like(weights)
    terms[depth >= 1] = weights[depth >= 1] * values
    error = weights[depth >= 1] @ slack + np.abs(terms[depth < STRIP]).sum()
    # Each line of nodes against the rule with every other node. Added up without their signs,
    # these differences cannot cancel by luck.
    count = len(unit_interval()[0])
    grid, signs = terms.reshape(-1, count, count), (-1.0) ** np.arange(count)
    error += np.abs(grid @ signs).sum() + np.abs(signs @ grid).sum()
    return float(terms.sum()), float(error), float(np.abs(terms).sum())


def _expectation(
    integrand: Integrand, expected: float, read: Reader, _: Floats, theta: Theta
) -> Sides:
    points = nodes_inside(read.adapter)
    density, (value, text) = read("pdf", points, theta), integrand(read, points, theta)
    # Where the density vanishes, a score need not be defined.
    alive = density.value != 0
    slack = density.error * np.abs(value.value) + np.abs(density.value) * value.error
    terms, slack = np.where(alive, density.value * value.value, 0), np.where(alive, slack, 0)
    total, error, size = integrate(read.adapter, terms, slack)
    resolved = error < RESOLVED * max(size, SMALL)
    steps = (
        "x = (np.arange(300) + 0.5) * np.pi / 600  # a midpoint rule, crowded toward the edges",
        "u, v = np.repeat(np.sin(x) ** 2, 300), np.tile(np.sin(x) ** 2, 300)",
        "w = np.outer(np.sin(2 * x), np.sin(2 * x)).ravel() * (np.pi / 600) ** 2",
    )
    recipe = Recipe(f"np.sum(w * {read.written('pdf')}{text and ' * '}{text})", "", steps)
    return single(expected, total, error if resolved else np.inf, recipe=recipe)


def _mean(label: str, integrand: Integrand, expected: float = 0.0) -> Comparison:
    return Comparison(label, partial(_expectation, integrand, expected), pointless=True)


def density_margins(adapter: PairAdapter) -> list[Comparison]:
    def moment(row: int, power: int, _: Reader, points: Floats, theta: Theta) -> Term:
        text = f"{'uv'[row]} ** {power}" if power else ""
        return Reading(points[row] ** power, np.zeros(points.shape[1])), text

    if not adapter.serves("pdf"):
        return []
    return [_mean("pdf integrates to 1", partial(moment, 0, 0), 1)] + [
        _mean(f"E[{name}^{power}] = 1/{power + 1}", partial(moment, row, power), 1 / (power + 1))
        for power in (1, 2)
        for row, name in enumerate("UV")
    ]


def _scored(adapter: PairAdapter) -> list[str]:
    names = [p.name for p in adapter.parameters if ("log_pdf", p.name) in adapter.functions]
    return names if adapter.serves("pdf") else []


def mean_zero_score(adapter: PairAdapter) -> list[Comparison]:
    def score(name: str, read: Reader, points: Floats, theta: Theta) -> Term:
        return read(("log_pdf", name), points, theta), read.written(("log_pdf", name))

    return [_mean(f"E[score in {name}] = 0", partial(score, name)) for name in _scored(adapter)]


def information_identity(adapter: PairAdapter) -> list[Comparison]:
    def excess(a: str, b: str, read: Reader, points: Floats, theta: Theta) -> Term:
        first, second, both = (read(("log_pdf", *x), points, theta) for x in ([a], [b], [a, b]))
        error = both.error + first.error * np.abs(second.value) + second.error * np.abs(first.value)
        text = "({} * {} + {})".format(*(read.written(("log_pdf", *x)) for x in ([a], [b], [a, b])))
        return Reading(first.value * second.value + both.value, error), text

    return [
        _mean(f"E[score in {a} * score in {b} + their Hessian entry] = 0", partial(excess, a, b))
        for a, b in combinations_with_replacement(_scored(adapter), 2)
        if ("log_pdf", a, b) in adapter.functions
    ]
