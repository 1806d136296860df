"""The law that a sample follows the CDF."""

from functools import partial

import numpy as np
from scipy.special import rel_entr

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import PairAdapter, Theta
from vinecheck.conformance.cells import cdf_grid, routes
from vinecheck.conformance.reading import Comparison, Reader, Recipe, Seed, Sides, single

SIZE = 40_000
# The most that the chance of failing one sample of a correct sampler can be.
FALSE_ALARM = 1e-7
EDGES = np.array([0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98, 0.995, 1])


def sampling(adapter: PairAdapter) -> list[Comparison]:
    if adapter.sample is None:
        return []
    return [
        Comparison(f"sample against {route}", partial(_sides, route), pointless=True)
        for route in routes(adapter)[:1]
    ]


def drawn(read: Reader, count: int, theta: Theta) -> Floats:
    """Shape (2, count). The code may return the two columns of an array, or a pair of arrays."""
    values = read.routine("sample", count, Seed(read.seed), *theta, sizes=(2 * count,))
    return values if values.shape == (2, count) else values.reshape(count, 2).T


def _sides(route: str, read: Reader, _: Floats, theta: Theta) -> Sides:
    """Counts the points in every rectangle of a grid, and returns the least likely count.

    A count is binomial, so Chernoff's bound holds for each tail, and Bonferroni's for them all.
    """
    x = drawn(read, SIZE, theta)
    arguments = [str(SIZE), f"np.random.default_rng({read.seed})", *read.root.identifiers]
    steps = f"x = np.asarray(sample({', '.join(arguments)}))", "u, v = x if len(x) == 2 else x.T"
    if not (inside := ((x >= 0) & (x <= 1)).all(axis=0)).all():
        label = f"the number of points outside the unit square, in a sample of {SIZE:,}"
        recipe = Recipe("np.sum(~((0 <= u) & (u <= 1) & (0 <= v) & (v <= 1)))", "", steps)
        outside = float((~inside).sum())
        return single(0, outside, 0, recipe=recipe, label=label, size=max(outside / SIZE, 0.002))

    low, high = np.triu_indices(len(EDGES), 1)
    signs = np.eye(len(EDGES))[high] - np.eye(len(EDGES))[low]
    counts = np.pad(np.histogram2d(x[0], x[1], [EDGES, EDGES])[0], (1, 0))
    share = signs @ counts.cumsum(axis=0).cumsum(axis=1) @ signs.T / SIZE
    cdf, error = cdf_grid(read, route, EDGES, theta)
    if not np.isfinite(cdf + error).all():
        return single(0, 0, np.inf)  # The other laws speak of that function.
    mass, slack = signs @ cdf @ signs.T, np.abs(signs) @ error @ np.abs(signs).T + 1e-12
    # The probability nearest to the share that the CDF's error allows.
    nearest = np.clip(np.clip(share, mass - slack, mass + slack), 1e-12, 1 - 1e-12)
    limit = np.log(2 * share.size / FALSE_ALARM) / SIZE
    surprise = _divergence(share, nearest)
    i, j = worst = np.unravel_index(np.argmax(surprise), share.shape)
    reach = _reach(nearest[worst], float(share[worst] > nearest[worst]), limit)
    tolerance = abs(reach - mass[worst]) if surprise[worst] else reach + slack[worst]
    a, b, c, d = EDGES[[low[i], high[i], low[j], high[j]]]
    label = f"the share of {SIZE:,} sampled points in [{a:g}, {b:g}] x [{c:g}, {d:g}]"
    counted = f"np.mean(({a:g} <= u) & (u <= {b:g}) & ({c:g} <= v) & (v <= {d:g}))"
    return single(
        mass[worst],
        share[worst],
        tolerance if slack.max() < 0.05 or surprise[worst] > limit else np.inf,
        recipe=Recipe(counted, "", steps),
        label=f"{label}, against its probability by {route}",
        size=float(np.abs(share - mass).max()) * 4,
    )


def _divergence(share: Floats, p: Floats) -> Floats:
    return np.asarray(rel_entr(share, p) + rel_entr(1 - share, 1 - p))


def _reach(p: Floats, end: float, limit: float) -> float:
    """The share farthest from p, toward this end, that is still likely enough."""
    near, far = p, np.asarray(end)
    for _ in range(50):
        middle = (near + far) / 2
        near, far = (middle, far) if _divergence(middle, p) <= limit else (near, middle)
    return float(far)
