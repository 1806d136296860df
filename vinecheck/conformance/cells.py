"""A pair copula's CDF on a grid, from whichever function the adapter has."""

from functools import cache

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.conformance.adapters import Adapter, Theta
from vinecheck.conformance.reading import Reader, Reading

# About so many nodes along a side: for an h-function, and for the density.
NODES = {"h1": 300, "h2": 300, "pdf": 120}


def routes(adapter: Adapter) -> list[str]:
    """The functions that give the CDF, the most direct first."""
    return [name for name in ("cdf", "h1", "h2", "pdf") if adapter.serves(name)]


def cdf_grid(read: Reader, route: str, edges: Floats, theta: Theta, nodes: int = 0) -> Reading:
    """Entry (i, j) is C(edges[i], edges[j]). The edges run from 0 to 1, where C is known."""
    value, error = np.outer(edges, edges), np.zeros((len(edges), len(edges)))
    inner = np.s_[1:-1, 1:-1]
    if route == "cdf":
        found = read("cdf", _pairs(edges[1:-1], edges[1:-1]), theta)
        value[inner], error[inner] = (x.reshape(len(edges) - 2, -1) for x in found)
        return Reading(value, error)
    order = max(1, (nodes or NODES[route]) // (len(edges) - 1))
    fine, rough = (_cells(read, route, edges, theta, k) for k in (2 * order, order))
    value[inner] = fine.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]
    # Both rules could miss a ridge or a pole alike, and then a margin shows the lost mass.
    lost = sum(np.abs(fine.sum(axis=axis) - np.diff(edges)).sum() for axis in (0, 1))
    slack = read.adapter.accuracy_of(route) + 4 * read.adapter.clip
    error[inner] = np.abs(fine - rough).cumsum(axis=0).cumsum(axis=1)[:-1, :-1] + lost + slack
    return Reading(value, error)


def _cells(read: Reader, route: str, edges: Floats, theta: Theta, order: int) -> Floats:
    """Each cell's probability, by a Gauss rule of this order across it."""
    shares, weights = _rule(order)
    widths = np.diff(edges)[:, None]
    nodes = (edges[:-1, None] + widths * shares).ravel()
    summing = np.kron(np.diag(widths[:, 0]), weights)
    if route == "pdf":
        density = read.plain("pdf", _pairs(nodes, nodes), theta).reshape(len(nodes), -1)
        return np.asarray(summing @ density @ summing.T)
    points = _pairs(nodes, edges[1:-1])
    h = read.plain(route, points if route == "h1" else points[::-1], theta).reshape(len(nodes), -1)
    cells = summing @ np.diff(h, axis=1, prepend=0, append=1)
    return np.asarray(cells if route == "h1" else cells.T)


@cache
def _rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _pairs(first: Floats, second: Floats) -> Floats:
    return np.array([np.repeat(first, len(second)), np.tile(second, len(first))])
