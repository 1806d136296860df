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
SIDES = np.transpose(np.triu_indices(len(EDGES), 1))
# The cells within so many steps of a diagonal. They show best how strong the dependence is.
BANDS = [(across, k) for across in (False, True) for k in range(6)]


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
    """Counts the points in every rectangle and band of a grid, and returns the least likely count.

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

    counts = np.histogram2d(x[0], x[1], [EDGES, EDGES])[0]
    cdf, error = cdf_grid(read, route, EDGES, theta)
    if not np.isfinite(cdf + error).all():
        return single(0, 0, np.inf)  # The other laws speak of that function.
    share = _measures(np.pad(counts, (1, 0)).cumsum(axis=0).cumsum(axis=1)) / SIZE
    mass, slack = _measures(cdf), _measures(error, bound=True) + 1e-12
    # The probability nearest to the share that the CDF's error allows.
    nearest = np.clip(np.clip(share, mass - slack, mass + slack), 1e-12, 1 - 1e-12)
    # Half of the chance is for the rectangles, half for the few bands, and half of each for a tail.
    counted = np.repeat([len(SIDES) ** 2, len(BANDS)], [len(SIDES) ** 2, len(BANDS)])
    limit = np.log(4 * counted / FALSE_ALARM) / SIZE
    surprise = _divergence(share, nearest) / limit
    worst = int(np.argmax(surprise))
    reach = _reach(nearest[worst], float(share[worst] > nearest[worst]), limit[worst])
    tolerance = max(abs(reach - mass[worst]), slack[worst]) + 1e-12
    where, lines, test = _described(worst)
    return single(
        mass[worst],
        share[worst],
        tolerance if error.max() < 0.01 or surprise[worst] > 1 else np.inf,
        recipe=Recipe(f"np.mean({test})", "", (*steps, *lines)),
        label=f"the share of {SIZE:,} sampled points {where} against its probability by {route}",
        size=max(0.002, float(np.max(np.abs(share - mass) - slack)) * 4),
    )


def _measures(cdf: Floats, *, bound: bool = False) -> Floats:
    """Of each rectangle and band, from a CDF on the grid; or bounds, from those of its errors."""
    signs = np.eye(len(EDGES))[SIDES[:, 1]] + np.eye(len(EDGES))[SIDES[:, 0]] * (1 if bound else -1)
    steps = signs[SIDES[:, 1] - SIDES[:, 0] == 1]
    cells, (i, j) = steps @ cdf @ steps.T, np.indices((len(steps), len(steps)))
    bands = [cells[np.abs(i - (j[:, ::-1] if across else j)) <= k].sum() for across, k in BANDS]
    return np.concatenate([(signs @ cdf @ signs.T).ravel(), bands])


def _described(index: int) -> tuple[str, tuple[str, ...], str]:
    """The set in words, and Python that tells whether a point is in it."""
    if index < len(SIDES) ** 2:
        a, b, c, d = (f"{x:g}" for x in EDGES[SIDES[[*divmod(index, len(SIDES))]]].ravel())
        test = f"({a} <= u) & (u <= {b}) & ({c} <= v) & (v <= {d})"
        return f"in [{a}, {b}] x [{c}, {d}]", (), test
    across, k = BANDS[index - len(SIDES) ** 2]
    line = f"i, j = np.digitize([u, {'1 - ' * across}v], {EDGES[1:-1].tolist()})"
    return f"in a band along u = {'1 - ' * across}v", (line,), f"abs(i - j) <= {k}"


def _divergence(share: Floats, p: Floats) -> Floats:
    return np.asarray(rel_entr(share, p) + rel_entr(1 - share, 1 - p))


def _reach(p: Floats, end: float, limit: float) -> float:
    """The share farthest from p, toward this end, that is still likely enough."""
    near, far = p, np.asarray(end)
    for _ in range(50):
        middle = (near + far) / 2
        near, far = (middle, far) if _divergence(middle, p) <= limit else (near, middle)
    return float(far)
