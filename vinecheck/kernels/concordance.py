"""Kendall's tau in O(n log n), by counting in a binary indexed tree."""

import numpy as np
from numpy.typing import NDArray

from vinecheck.arrays import Floats, Ints
from vinecheck.cores import in_threads
from vinecheck.kernels.compiled import compiled

# Python sees Ctrl-C only between calls.
CALL_CELLS = 4_000_000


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


def absolute_taus(columns: Floats) -> NDArray[np.float32]:
    """|tau-b| between all rows of an (m, n) array, with 0 on the diagonal."""
    orders = np.argsort(columns, axis=1)
    ordered = np.take_along_axis(columns, orders, axis=1)
    levels, found = np.zeros(columns.shape, np.int64), np.zeros((len(columns),) * 2, np.float32)
    np.put_along_axis(levels, orders[:, 1:], np.cumsum(np.diff(ordered) > 0, axis=1), axis=1)
    rows = max(CALL_CELLS // columns.size, 1)
    in_threads(
        lambda low, high: _taus(orders, levels, low, high, found), len(columns), rows // 8, rows
    )
    return found


@compiled
def _taus(orders: Ints, levels: Ints, low: int, high: int, found: NDArray[np.float32]) -> None:
    """Each row from `low` to `high` with those before it. Equal values share their level."""
    n = levels.shape[1]
    tree, counts = np.empty(n + 1, np.int32), np.empty(n, np.int32)
    for row in range(low, high):
        order, own = orders[row], levels[row]
        for other in range(row):
            tree[:] = 0
            counts[:] = 0
            balance = untied = other_ties = entered = 0
            for turn in range(n + 1):
                # Observations enter the tree only once all that tie with them have been counted.
                while entered < turn and (turn == n or own[order[entered]] < own[order[turn]]):
                    place = levels[other, order[entered]]
                    other_ties += counts[place]
                    counts[place] += 1
                    entered, place = entered + 1, place + 1
                    while place <= n:
                        tree[place] += 1
                        place += place & -place
                if turn < n:
                    place = levels[other, order[turn]]
                    balance += counts[place] - entered
                    untied += entered
                    while place > 0:
                        balance += 2 * tree[place]
                        place &= place - 1
            pairs = float(untied) * (n * (n - 1) // 2 - other_ties)
            found[row, other] = found[other, row] = abs(balance) / np.sqrt(max(pairs, 1.0))
