"""Rules on the unit interval and square. Their nodes are fixed, so a result is smooth in theta."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import expit

from vinecheck.arrays import Floats, chunks

# Nodes for an integrand that may turn sharply anywhere.
FINE = 163


@cache
def unit_interval(count: int = 55) -> tuple[Floats, Floats]:
    """Nodes and weights of the tanh-sinh rule, which crowds toward both ends. It is symmetric."""
    steps = np.linspace(-2.7, 2.7, count)
    nodes = expit(np.pi * np.sinh(steps))
    weights = np.cosh(steps) * nodes * nodes[::-1]
    return nodes, weights / weights.sum()


@cache
def unit_square() -> tuple[Floats, Floats, Floats]:
    """A product rule on each triangle between the diagonals, along which an integrand may peak."""
    nodes, weights = unit_interval()
    depth = np.repeat(nodes / 2, len(nodes))
    across = depth + (1 - 2 * depth) * np.tile(nodes, len(nodes))
    area = np.outer(weights, weights).ravel() * (1 - 2 * depth) / 2
    u = np.concatenate([depth, 1 - depth, across, across])
    v = np.concatenate([across, across, depth, 1 - depth])
    return u, v, np.tile(area, 4)


def over_unit_square(
    integrand: Callable[[Floats, Floats, Floats], Floats], theta: Floats
) -> Floats:
    """The integral of `integrand(u, v, theta)`, broadcast over each `theta[i]`."""
    u, v, weights = unit_square()
    values = np.array(np.broadcast_arrays(*theta), dtype=float)
    flat = values.reshape(len(values), -1, 1)
    integrals = np.empty(flat.shape[1])
    for part in chunks(len(integrals), 16):
        integrals[part] = integrand(u, v, flat[:, part]) @ weights
    return integrals.reshape(values.shape[1:])
