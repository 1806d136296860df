"""A structure compiled to flat integer arrays: the one plan that every sweep walks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vinecheck.arrays import Ints, frozen


class ProximityError(Exception):
    """The edge at (tree, column) of a matrix, from 0, joins no two edges of the tree below."""

    def __init__(self, tree: int, column: int) -> None:
        self.tree, self.column = tree, column


@dataclass(frozen=True, eq=False)
class Plan:
    """Which slots each edge reads. Edges are numbered tree by tree, and everything from 0.

    Slot i < dim holds variable i. The edge e = (a, b; D) reads `reads[e]`, the slots of a | D and
    b | D. It writes a | b, D to slot dim + 2e, and b | a, D to the next.
    """

    dim: int
    reads: Ints
    conditioned: Ints
    tree_starts: Ints

    @property
    def n_trees(self) -> int:
        return len(self.tree_starts) - 1

    @property
    def n_edges(self) -> int:
        return len(self.reads)

    @property
    def n_slots(self) -> int:
        return self.dim + 2 * self.n_edges

    @cached_property
    def tree_of(self) -> Ints:
        return np.repeat(np.arange(self.n_trees), np.diff(self.tree_starts))

    @cached_property
    def smallest_subvine(self) -> Ints:
        """For each edge, the least k such that the matrix's last k columns hold it.

        Those columns form a vine of their own, so one model holds a chain of smaller ones.
        """
        column: Ints = np.arange(self.n_edges) - self.tree_starts[self.tree_of]
        return self.dim - column

    def wave_of(self) -> Ints:
        """For each edge, the earliest step at which sampling can invert it.

        It waits for the edge above it in its column, and for the edge that gives its second input.
        """
        starts, sources = self.tree_starts.tolist(), self.reads[:, 1].tolist()
        waves, known_after = [0] * self.n_edges, [0] * self.n_slots
        for column in reversed(range(self.dim - 1 if self.n_trees else 0)):
            wave = 0
            for tree in reversed(range(min(self.n_trees, self.dim - 1 - column))):
                edge = starts[tree] + column
                waves[edge] = wave = 1 + max(wave, known_after[sources[edge]])
                direct, reverse = self.writes(edge)
                known_after[direct] = known_after[reverse] = wave
            known_after[self.conditioned[column, 0]] = wave
        return np.array(waves, dtype=np.int64)

    def edges_in(self, tree: int) -> slice:
        return slice(int(self.tree_starts[tree]), int(self.tree_starts[tree + 1]))

    def writes(self, edge: int) -> tuple[int, int]:
        return self.dim + 2 * edge, self.dim + 2 * edge + 1

    def reads_within_level(self, tree: int) -> Ints:
        """A tree's reads, counted from the first slot that the tree below it writes."""
        first = self.writes(int(self.tree_starts[tree - 1]))[0] if tree else 0
        return self.reads[self.edges_in(tree)] - first


def compile_plan(order: Ints, partners: list[Ints]) -> Plan:
    """Compile a matrix given by its antidiagonal and its rows, with variables from 0.

    The entries of each column must be distinct, and come later in `order` than its own variable.
    """
    dim = len(order)
    position = np.argsort(order)
    starts = np.cumsum([0, *map(len, partners)])
    reads = np.empty((starts[-1], 2), dtype=np.int64)
    conditioned = np.empty_like(reads)
    earliest = np.full(dim, dim)
    for tree, row in enumerate(partners):
        edges = slice(starts[tree], starts[tree + 1])
        conditioned[edges] = np.column_stack([order[: len(row)], row])
        earliest = np.minimum(earliest[: len(row)], position[row])
        if tree == 0:
            reads[edges] = conditioned[edges]
            continue
        # An edge joins the one below it in its column with the one in its earliest variable's.
        own, other = starts[tree - 1] + np.arange(len(row)), starts[tree - 1] + earliest
        side = (conditioned[other, 1] == row).astype(np.int64)
        shared, offered = reads[own, 1], reads[other, 1 - side]
        if tree > 1:
            shared, offered = (shared - dim) // 2, (offered - dim) // 2
        broken = (conditioned[other, side] != row) | (shared != offered)
        if broken.any():
            raise ProximityError(tree, int(broken.argmax()))
        reads[edges] = np.column_stack([dim + 2 * own, dim + 2 * other + side])
    return Plan(dim, frozen(reads), frozen(conditioned), frozen(starts))
