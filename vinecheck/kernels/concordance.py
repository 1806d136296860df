"""Kendall's tau in O(n log n), by counting in a binary indexed tree."""

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.kernels.compiled import compiled


@compiled
def concordance(first: Ints, second: Ints) -> Floats:
    """Each row's mean sign with the others, given two permutations of 0, ..., n - 1."""
    n = len(first)
    rows, tree, result = np.empty(n, np.int64), np.zeros(n + 1, np.int32), np.empty(n)
    for row in range(n):
        rows[first[row]] = row
    for rank in range(n):
        row, below = rows[rank], 0
        place = second[row]
        while place > 0:
            below += tree[place]
            place &= place - 1
        result[row] = 1 - 2 * (rank + second[row] - 2 * below) / (n - 1)
        place = second[row] + 1
        while place <= n:
            tree[place] += 1
            place += place & -place
    return result
