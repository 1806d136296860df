"""Builds any R-vine from a sequence of choices, none of which can be invalid."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from vinecheck.arrays import Ints

Option = TypeVar("Option")


class Node(NamedTuple):
    """A set of variables: each way to remove one of them, with the node that is left."""

    removals: tuple[tuple[int, "Node | None"], ...]


def grow(dim: int, n_trees: int, choose: Callable[[int], int]) -> list[Ints]:
    """The rows of a matrix whose antidiagonal is 0, 1, ...; `choose(k)` picks from range(k).

    Each variable joins the vine on the later ones. Its column is a node of the highest tree,
    taken apart one variable at a time. Every untruncated vine is reached by equally many choices.
    """

    def pick(options: Sequence[Option]) -> Option:
        return options[choose(len(options)) if len(options) > 1 else 0]

    rows = [np.empty(dim - 1 - tree, dtype=np.int64) for tree in range(n_trees)]
    nodes: list[list[Node]] = [[] for _ in range(n_trees + 1)]
    for variable in reversed(range(dim)):
        height = min(n_trees, dim - 1 - variable)
        chain: list[tuple[int, Node]] = []
        node = pick(nodes[height - 1]) if height else None
        while node is not None:
            partner, rest = pick(node.removals)
            chain.append((partner, node))
            node = rest
        joined = Node(((variable, None),))
        nodes[0].append(joined)
        for tree, (partner, node) in enumerate(reversed(chain)):
            rows[tree][variable] = partner
            joined = Node(((variable, node), (partner, joined)))
            nodes[tree + 1].append(joined)
    return rows
