"""Whole tables between the copula scale and normal scores, faster than by SciPy."""

from collections.abc import Callable
from functools import cache

import numpy as np

from vinecheck.arrays import EDGE_GAP, Floats
from vinecheck.kernels.graph import Node, column, maximum, minimum
from vinecheck.kernels.kernel import Kernel
from vinecheck.kernels.normal import normal_score


def to_scores(table: Floats) -> Floats:
    """The table is overwritten if its rows are packed. 0 and 1 count as just inside."""
    return _in_place(_score, table)


def from_scores(table: Floats) -> Floats:
    """Likewise. No result is exactly 0 or 1."""
    return _in_place(_probability, table)


def _score(p: Node) -> Node:
    return normal_score(_inside(p), 1 - _inside(p))


def _probability(z: Node) -> Node:
    return _inside(z.apply("ndtr"))


def _inside(p: Node) -> Node:
    return minimum(maximum(p, EDGE_GAP), 1 - EDGE_GAP)


def _in_place(formula: Callable[[Node], Node], table: Floats) -> Floats:
    table = np.require(table, float, ["C", "W"])
    _kernel(formula).overwrite(table)
    return table


@cache
def _kernel(formula: Callable[[Node], Node]) -> Kernel:
    return Kernel(lambda: [formula(column(0))], 0)
