"""Trees that join a few nodes so as to hold much weight. Each is an (m - 1, 2) array of links."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vinecheck.arrays import Ints

Weights = NDArray[np.floating[Any]]


def heaviest_tree(weights: Weights) -> Ints:
    """By Prim's algorithm."""
    best, source = weights[0].astype(float), np.zeros(len(weights), dtype=np.int64)
    is_out, links = np.arange(len(weights)) > 0, np.empty((len(weights) - 1, 2), dtype=np.int64)
    for link in links:
        node = int(np.where(is_out, best, -1).argmax())
        link[:], is_out[node] = (source[node], node), False
        is_nearer = weights[node] > best
        best[is_nearer], source[is_nearer] = weights[node, is_nearer], node
    return links


def heaviest_star(weights: Weights) -> Ints:
    root = int(weights.sum(axis=1, dtype=float).argmax())
    leaves = np.delete(np.arange(len(weights)), root)
    return np.column_stack([leaves, np.full_like(leaves, root)])


def heavy_path(weights: Weights) -> Ints:
    """The heaviest is a travelling salesman's problem. This grows one greedily, and improves it."""
    m = len(weights)
    path = [
        int(x) for x in np.unravel_index((weights - np.eye(m, dtype=np.float32)).argmax(), (m, m))
    ]
    is_out = ~np.isin(range(m), path)
    while len(path) < m:
        end, node = divmod(int(np.where(is_out, weights[[path[0], path[-1]]], -1).argmax()), m)
        path.insert(len(path) * end, node)
        is_out[node] = False
    # A further node of no weight closes the path to a tour, whose stretches can then be reversed.
    padded, tour, is_improved = np.pad(weights, (0, 1)), np.array([m, *path, m]), True
    while is_improved:
        is_improved = False
        for i in range(1, m):
            before, first, lasts, afters = tour[i - 1], tour[i], tour[i:-1], tour[i + 1 :]
            gains = (
                padded[before, lasts]
                + padded[first, afters]
                - padded[before, first]
                - padded[lasts, afters]
            )
            if gains.max() > 1e-6:
                stop = i + int(gains.argmax()) + 1
                tour[i:stop], is_improved = tour[i:stop][::-1].copy(), True
    return np.column_stack([tour[1:-2], tour[2:-1]])
