"""The law that no parameter is more likely than the estimate."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance import inputs
from vinecheck.conformance.adapters import Adapter, PairAdapter, Theta
from vinecheck.conformance.ordinary import dependence, ordinary_thetas
from vinecheck.conformance.reading import Comparison, LibraryError, Reader, Recipe, Sides, single
from vinecheck.conformance.results import spelled_inputs
from vinecheck.conformance.sampling import drawn

# Ranks, so that a fit which takes ranks itself sees the same data. All of them are ordinary.
SIZE = 199
# An optimiser may stop this far below the maximum, and this share of max(1, |theta|) from it.
SHORTFALL = 1e-3
STOP = 1e-3
# An estimate that is this much less likely is about one standard error from the maximum.
ONE_ERROR = 0.5
STARTS = 24

Data = tuple[Floats, str, tuple[str, ...]]
"""Points, where they come from, and Python that makes them."""


def fitting(adapter: PairAdapter) -> list[Comparison]:
    if adapter.fit is None or not adapter.serves("pdf") or not adapter.parameters:
        return []
    sources = {"its own sample": _own} if adapter.sample else {}
    return [
        Comparison(f"fit to {name}", partial(_sides, source), pointless=True)
        for name, source in (sources | {"Gaussian data": _gaussian}).items()
    ]


def _own(read: Reader, theta: Theta) -> Data:
    where = f"the family at {_spelled(read.root, theta)}"
    arguments = ", ".join(map(repr, theta))
    line = f"x = np.asarray(sample({SIZE}, np.random.default_rng({read.seed}), {arguments}))"
    x = drawn(read, SIZE, theta)
    return x, where, (line, "x = x if len(x) == 2 else x.T")


def _gaussian(read: Reader, theta: Theta) -> Data:
    """As dependent as the family is at theta. Real data never come from the family itself."""
    rho = min(0.98, max(-0.98, round(math.sin(math.pi / 2 * dependence(read.root, theta)), 2)))
    x = np.random.default_rng(read.seed).normal(size=(2, SIZE))
    x[1] = rho * x[0] + np.sqrt(1 - rho**2) * x[1]
    steps = (
        f"rho_of_data, x = {rho}, np.random.default_rng({read.seed}).normal(size=(2, {SIZE}))",
        "x[1] = rho_of_data * x[0] + np.sqrt(1 - rho_of_data**2) * x[1]",
    )
    return x, f"a Gaussian copula with correlation {rho}", steps


def _sides(source: Callable[[Reader, Theta], Data], read: Reader, _: Floats, at: Theta) -> Sides:
    """A more likely parameter, by the code's own density, is proof: no chance is involved."""
    adapter = read.root
    try:
        x, where, steps = source(read, at)
    except LibraryError:
        return single(0, 0, np.inf)  # The law of sampling speaks of that.
    data = (x.argsort(axis=1, kind="stable").argsort(axis=1) + 1) / (SIZE + 1)
    steps += (f'u, v = (x.argsort(kind="stable").argsort() + 1) / {SIZE + 1}',)
    # A fit may refuse data whose dependence has the wrong sign for the family.
    if not np.isfinite(x).all() or abs(12 * np.mean((data - 0.5).prod(axis=0))) < 0.15:
        return single(0, 0, np.inf)
    try:
        estimate = tuple(read.routine("fit", *data, sizes=(len(at),)).ravel().tolist())
    except LibraryError as error:
        error.recipe = Recipe("fit(u, v)", "", steps)
        raise
    where = f"the ranks of {SIZE} points from {where}"
    if not np.isfinite(estimate).all():
        recipe = Recipe("np.sum(fit(u, v))", "", steps)
        return single(0, np.nan, 0, recipe=recipe, label=f"the estimate for {where}")

    def height(theta: Theta) -> float:
        try:
            total = float(read.plain("log_pdf", data, theta).sum())
        except LibraryError:
            return -math.inf
        return total if math.isfinite(total) else -math.inf

    best, reached = _maximise(adapter, height, [estimate, at], read.seed), height(estimate)
    if height(best) == -math.inf or (reached == -math.inf and not adapter.admits(estimate)):
        return single(0, 0, np.inf)
    reach = STOP * np.maximum(1, np.abs(estimate))
    nearer = tuple(np.add(estimate, np.clip(np.subtract(best, estimate), -reach, reach)).tolist())
    tolerance = SHORTFALL + max(0, height(nearer) - reached) if reached > -math.inf else SHORTFALL
    if height(best) - reached > tolerance:
        # Where a value has no error bound, the density is nearly 0, and the estimate no better.
        errors = [read("log_pdf", data, theta).error for theta in (estimate, best)]
        tolerance += float(errors[1].sum() + errors[0][np.isfinite(errors[0])].sum())
    actual, expected = (
        read.written("log_pdf", "u", "v", *x) + ".sum()" for x in (["*estimate"], [])
    )
    return single(
        max(height(best), reached),
        reached,
        tolerance,
        recipe=Recipe(actual, expected, (*steps, "estimate = np.ravel(fit(u, v)).tolist()")),
        label=f"the log-likelihood of the estimate {_spelled(adapter, estimate)} (for {where}) "
        f"against that of {_spelled(adapter, best)}",
        theta=best,
        size=min(1, 0.05 * (height(best) - reached) / ONE_ERROR),
    )


def _spelled(adapter: Adapter, theta: Theta) -> str:
    short = (float(f"{x:.5g}") for x in theta)
    return spelled_inputs(dict(zip(adapter.variables, short, strict=False)))


def _maximise(
    adapter: Adapter, height: Callable[[Theta], float], given: list[Theta], seed: int
) -> Theta:
    """The best of many starts is climbed, and so is the estimate. The result has few digits."""
    from scipy.optimize import minimize

    bounds = [parameter.limits for parameter in adapter.parameters]
    rng = np.random.default_rng(seed)
    starts = [tuple(np.clip(theta, *np.transpose(bounds)).tolist()) for theta in given]
    starts += [
        *ordinary_thetas(adapter),
        *(inputs.plain_theta(adapter, rng) for _ in range(STARTS)),
    ]
    peaks = []
    for start in dict.fromkeys([max(starts, key=height), starts[0]]):
        if height(start) > -math.inf:
            options = {"xatol": 1e-3, "fatol": SHORTFALL / 10, "maxfev": 80 * len(bounds)}
            found = minimize(
                lambda x: -height(tuple(x)),
                start,
                method="Nelder-Mead",
                bounds=bounds,
                options=options,  # type: ignore[call-overload]
            )
            peaks.append(tuple(found.x.tolist()))
    best = max(peaks or starts, key=height)
    for digits in (3, 4, 6):
        short = tuple(float(f"{x:.{digits}g}") for x in best)
        if adapter.admits(short) and height(short) > height(best) - SHORTFALL / 2:
            return short
    return best
