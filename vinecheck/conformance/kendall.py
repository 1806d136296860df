"""The laws of Kendall's tau and its inverse."""

from functools import partial

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, PairAdapter, Theta
from vinecheck.conformance.cells import cdf_grid, routes
from vinecheck.conformance.integrals import integrate, nodes_inside
from vinecheck.conformance.reading import Comparison, Reader, Recipe, Sides, single

CELLS = 96
# Beyond this, an error estimate is not to be trusted either.
RESOLVED = 0.01


def kendall_tau(adapter: PairAdapter) -> list[Comparison]:
    def sides(read: Reader, _: Floats, theta: Theta) -> Sides:
        claimed = tau_at(read, theta)
        value, error = _integrated(read, theta)
        tolerance = error + adapter.accuracy_of("tau")
        recipe = Recipe(f"tau({', '.join(adapter.identifiers)})")
        return single(value, claimed, tolerance, recipe=recipe)

    if adapter.tau is None or not routes(adapter):
        return []
    return [Comparison(f"tau against a quadrature of {_source(adapter)}", sides, pointless=True)]


def tau_inverse(adapter: PairAdapter) -> list[Comparison]:
    if adapter.tau_inverse is None or not adapter.parameters:
        return []
    if adapter.tau is not None:
        return [Comparison("tau undoes tau_inverse", partial(_undone, True), pointless=True)]
    label = f"tau_inverse against a quadrature of {_source(adapter)}" if routes(adapter) else ""
    return [Comparison(label, partial(_undone, False), pointless=True)] if label else []


def tau_at(read: Reader, theta: Theta) -> float:
    return float(read.routine("tau", *theta, sizes=(1,)).item())


def _undone(given: bool, read: Reader, _: Floats, theta: Theta) -> Sides:
    """Compares taus, since many parameters may have one tau. Those not returned are kept."""
    adapter = read.root

    def tau(at: Theta) -> tuple[float, float]:
        return (tau_at(read, at), adapter.accuracy_of("tau")) if given else _integrated(read, at)

    target, error = tau(theta)
    if not abs(target) < 1 or error == np.inf:
        return single(0, 0, np.inf)
    found = read.routine("tau_inverse", target, sizes=(1, len(theta))).ravel()
    recipe = Recipe(f"np.ravel(tau_inverse({target!r}))[0]")
    label = f"tau_inverse({target:.6g}) against the parameter that has this tau"
    if not np.isfinite(found).all():
        return single(theta[0], np.nan, 0, recipe=recipe, label=label)
    lower, upper = np.transpose([parameter.limits for parameter in adapter.parameters])
    whole = np.array([*found, *theta[len(found) :]])
    slack = adapter.accuracy_of("tau_inverse") * np.maximum(1, np.abs(whole))
    (back, more), *beside = (
        tau(tuple(np.clip(whole + side * slack, lower, upper).tolist()))
        for side in ((0, -1, 1) if given else (0,))
    )
    tolerance = error + more + sum(abs(other - back) for other, _ in beside)
    if not np.isfinite(back + tolerance):
        return single(0, 0, np.inf)
    # A value outside the range is wrong even if the nearest end has the right tau.
    outside = np.abs(whole - whole.clip(lower, upper)).max() > max(0.01, slack.max())
    if abs(back - target) <= tolerance and not outside:
        return single(target, back, tolerance)
    if len(found) > 1:
        returned = f"tau(*np.ravel(tau_inverse({target!r})))"
        return single(target, back, tolerance, recipe=Recipe(returned) if given else None)
    gap, size = abs(found[0] - theta[0]), max(abs(back - target) / max(abs(target), 0.1), outside)
    allowed = 0 if outside else gap * tolerance / abs(back - target)
    return single(theta[0], found[0], allowed, recipe=recipe, label=label, size=size)


def _source(adapter: Adapter) -> str:
    return "h1 and h2" if adapter.serves("h1", "h2") else routes(adapter)[0]


def _integrated(read: Reader, theta: Theta) -> tuple[float, float]:
    """Tau, and a bound on its error. Where the functions are not finite, other laws speak."""
    adapter = read.root
    if adapter.serves("h1", "h2"):
        points = nodes_inside(adapter)
        product = read.plain("h1", points, theta) * read.plain("h2", points, theta)
        total, error, _ = integrate(adapter, product, 0 * product)
        slack = adapter.accuracy_of("h1") + adapter.accuracy_of("h2") + 8 * adapter.clip
        value, error = 1 - 4 * total, 4 * (error + slack)
    else:
        edges = np.sin(np.linspace(0, np.pi / 2, CELLS + 1)) ** 2
        cdf, slack_of = cdf_grid(read, routes(adapter)[0], edges, theta)
        fine, middle, rough = (_checkerboard(cdf[::k, ::k]) for k in (1, 2, 4))
        # The error falls with the square of the cells' width. The last gain is kept as its bound.
        value = fine + (fine - middle) / 3
        error = abs(fine - middle) + abs(middle - rough) / 4 + 8 * float(slack_of.max())
    return (value, error) if error < RESOLVED else (0.0, np.inf)


def _checkerboard(cdf: Floats) -> float:
    """4 E[C] - 1 for the copula that is uniform within each cell."""
    mean = (cdf[1:, 1:] + cdf[1:, :-1] + cdf[:-1, 1:] + cdf[:-1, :-1]) / 4
    return float(4 * (mean * np.diff(np.diff(cdf, axis=0), axis=1)).sum() - 1)
