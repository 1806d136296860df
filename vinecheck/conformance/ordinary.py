"""Says which inputs are ordinary, and how far from ordinary the others are."""

import math
from contextlib import suppress
from functools import lru_cache
from itertools import product

import numpy as np
from scipy.special import ndtr

from vinecheck.arrays import Floats
from vinecheck.conformance import inputs
from vinecheck.conformance.adapters import Adapter, PairAdapter, Theta
from vinecheck.conformance.cells import cdf_grid, routes
from vinecheck.conformance.reading import LibraryError, Reader
from vinecheck.families.base import Parameter

# The ranks of a sample of 199 come this near to an edge.
MARGIN = 0.005
# In Blomqvist's beta, which is close to Kendall's tau.
STRONG = 0.8
LEVELS = (0.5, 0.3, 0.7, 0.1, 0.9, 0.01, 0.99, MARGIN, 1 - MARGIN)
# No symmetry of the square maps one of these to another, so no slip hides behind one.
PROBES = np.array([[0.3, 0.6], [0.8, 0.1], [0.15, 0.25], [0.6, 0.95], [0.5, 0.35], [0.7, 0.75]]).T
# Steps from the value at which a range naturally starts, in the order in which they are tried.
OFFSETS = (1, -1, 0.5, -0.5, 2, -2, 4, -4, 0.8, -0.8, 0.2, -0.2, 8, -8, 0.1, -0.1)


def point_excess(points: Floats) -> Floats:
    """The powers of ten by which each point is nearer to an edge than an ordinary one."""
    depth = np.minimum(points, 1 - points)
    return np.asarray(np.log10(np.maximum(1, MARGIN / depth)).sum(axis=0).round(2))


@lru_cache(maxsize=4096)
def theta_excess(adapter: Adapter, theta: Theta) -> float:
    """Likewise for parameters: beside a special value, or at very strong dependence."""
    excess = 0.0
    limits = adapter.independence or [math.nan] * len(theta)
    for parameter, x, limit in zip(adapter.parameters, theta, limits, strict=True):
        # Fits do return a range's end at independence, such as Gumbel's 1. At 0 or inside the
        # range, most families are defined only by a limit.
        if x == limit != 0 and x in (parameter.lower, parameter.upper):
            continue
        gap = min(inputs.gap(parameter, x), abs(x - limit) if len(theta) == 1 else 1)
        excess += math.log10(max(1, inputs.PLAIN / gap)) if gap else 1
        if parameter.typical and x > parameter.typical[2] > 0:
            excess += math.log10(x / parameter.typical[2])
    weak = 1 - min(abs(dependence(adapter, theta)), 0.9999)
    return math.ceil(100 * (excess + math.log10(max(1, (1 - STRONG) / weak))) - 1e-6) / 100


@lru_cache(maxsize=4096)
def dependence(adapter: Adapter, theta: Theta) -> float:
    """Blomqvist's beta. Where the code cannot tell, it is that of weaker parameters."""
    starts = list(map(_start, adapter.parameters))
    for share in (1, 0.5, 0.1):
        at = tuple(a + share * (x - a) for a, x in zip(starts, theta, strict=True))
        if betas := [x for x in _betas(adapter, at) if abs(x) <= 1]:
            # One wrong function must not make its own fault look rare.
            return min(betas, key=abs)
    return 0.0


def _betas(adapter: Adapter, theta: Theta) -> list[float]:
    read, found = Reader(adapter), []
    if not isinstance(adapter, PairAdapter):
        if adapter.serves("inverse_rosenblatt"):
            noise = ndtr(np.random.default_rng(0).normal(size=(len(adapter.arguments), 500)))
            with suppress(LibraryError):
                signs = np.sign(read.plain("inverse_rosenblatt", noise, theta) - 0.5)
                found.append(float(np.abs(np.triu(signs @ signs.T, 1)).max() / 500))
        return found
    if adapter.definition:
        from vinecheck.conformance.confirmation import exact_beta

        if math.isfinite(beta := exact_beta(adapter, theta)):
            return [beta]
    for route in routes(adapter):
        with suppress(LibraryError), np.errstate(all="ignore"):
            value, error = cdf_grid(read, route, np.array([0, 0.5, 1]), theta, nodes=40)
            # A density too steep to integrate is that of very strong dependence.
            steep = route == "pdf" and error[1, 1] > 0.02 and not found
            found.append(1.0 if steep else float(4 * value[1, 1] - 1))
            if abs(found[-1]) <= STRONG:
                break
    return found


def _start(parameter: Parameter) -> float:
    return min(inputs.marks(parameter), key=abs)


@lru_cache(maxsize=64)
def ordinary_thetas(adapter: Adapter) -> tuple[Theta, ...]:
    """Round values of moderate dependence, such as a user tries first."""

    def values(parameter: Parameter) -> list[float]:
        width = parameter.upper - parameter.lower
        found = [inputs.plus(float(round(_start(parameter))), x) for x in OFFSETS]
        found += [inputs.plus(parameter.lower, x * width) for x in (0.5, 0.2, 0.8)]
        plain = (
            x for x in found if parameter.admits(x) and inputs.gap(parameter, x) > inputs.PLAIN
        )
        return list(dict.fromkeys(plain)) or [(parameter.lower + parameter.upper) / 2]

    rows = list(map(values, adapter.parameters))
    # Each parameter is a step ahead of the last, since equal values hide an exchange of two.
    thetas = dict.fromkeys(
        tuple(row[(turn + i) % len(row)] for i, row in enumerate(rows)) for turn in range(12)
    )
    return tuple(theta for theta in thetas if not theta_excess(adapter, theta))


def ordinary_points(adapter: Adapter) -> Floats:
    if (dim := len(adapter.arguments)) == 2:
        return np.array([*product(LEVELS, LEVELS)]).T
    return np.random.default_rng(0).choice(LEVELS[:5], (dim, 60))
