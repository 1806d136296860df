"""A vine without its parameter values: which family sits where, and the sweep up the trees."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, Ints
from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.families.gaussian import GAUSSIAN
from vinecheck.families.independence import INDEPENDENCE
from vinecheck.families.normal_scores import NORMAL_SCORES
from vinecheck.families.rotation import rotated
from vinecheck.kernels.scales import to_scores
from vinecheck.model.observations import by_column, inside_unit_interval, observations
from vinecheck.model.schedule import Batch, Group, Schedule, Step, batches
from vinecheck.model.structure import Structure

# glibc hands freed memory back to the system until it has seen one large block freed, and a sweep
# would spend a quarter of its time faulting its temporaries in again. This block is never touched.
np.empty(30_000_000, dtype=np.uint8)


class Kind(NamedTuple):
    family: Family
    rotation: int


class Layout:
    """Edge e has the kind `kinds[codes[e]]`, and the parameters from `offsets[e]` on.

    Sweeps take *points*: a (dim, n) array on the working scale, which is normal scores if all
    edges are Gaussian or independent, and the copula scale otherwise.
    """

    def __init__(self, structure: Structure, kinds: Sequence[Kind], codes: Ints) -> None:
        self.structure, self.plan = structure, structure._plan
        self.kinds, self.codes = tuple(kinds), codes
        self.is_gaussian = set(kinds) <= {Kind(GAUSSIAN, 0), Kind(INDEPENDENCE, 0)}
        self.kernels = tuple(
            NORMAL_SCORES if self.is_gaussian and kind.family is GAUSSIAN else rotated(*kind)
            for kind in kinds
        )
        sizes = np.array([len(kind.family.parameters) for kind in kinds], dtype=np.int64)[codes]
        self.offsets: Ints = np.concatenate([[0], np.cumsum(sizes)])
        self.edge_of: Ints = np.repeat(np.arange(len(codes)), sizes)
        self.tree_of: Ints = self.plan.tree_of[self.edge_of]
        self.n_parameters = len(self.edge_of)

    def __reduce__(self) -> tuple[object, ...]:
        return Layout, (self.structure, self.kinds, self.codes)

    def parameters_of(self, edge: int) -> slice:
        return slice(int(self.offsets[edge]), int(self.offsets[edge + 1]))

    @cached_property
    def trees(self) -> list[list[Group]]:
        """Their `reads` are rows of what the tree below hands on."""
        trees, edges = [], np.arange(self.plan.n_edges)
        for tree, count in enumerate([2, *self._handed_on][:-1]):
            reads = self.plan.reads_within_level(tree) * count // 2
            trees.append(self.grouped(edges[self.plan.edges_in(tree)], reads))
        return trees

    @cached_property
    def _handed_on(self) -> list[int]:
        """For each tree, how many of an edge's two outputs the next one needs.

        A C-vine reads no edge's second output, which halves the work and the memory.
        """
        above = map(self.plan.reads_within_level, range(1, self.plan.n_trees))
        return [*(2 if (reads % 2).any() else 1 for reads in above), 0][: self.plan.n_trees]

    def grouped(self, edges: Ints, reads: Ints) -> list[Group]:
        groups, codes = [], self.codes[edges]
        for code in sorted(set(codes.tolist())):
            kernels, is_alike = self.kernels[code], codes == code
            places = self.offsets[edges[is_alike]] + np.arange(len(kernels.parameters))[:, None]
            groups.append(Group(kernels, edges[is_alike], places, reads[is_alike]))
        return groups

    @cached_property
    def limits(self) -> Floats:
        """The least and the greatest estimate of each parameter: shape (2, p)."""
        limits = np.empty((2, self.n_parameters))
        for groups in self.trees:
            for group in groups:
                for places, parameter in zip(
                    group.parameters, group.kernels.parameters, strict=True
                ):
                    limits[0, places], limits[1, places] = parameter.limits
        return limits

    def points(self, u: ArrayLike) -> Floats:
        """Check an (n, dim) array on the copula scale, and carry it to the working scale."""
        table = observations(u, self.plan.dim)
        if table.min() < 0 or table.max() > 1:
            row, column = np.argwhere((table < 0) | (table > 1))[0]
            raise InputError(
                f"Row {row + 1}, column {column + 1} holds {table[row, column]}, outside [0, 1]. "
                'Transform the data to the copula scale, or fit with margins="ranks".'
            )
        return (to_scores if self.is_gaussian else inside_unit_interval)(by_column(table))

    @property
    def matrices_pay(self) -> bool:
        """Whether a (dim, dim) matrix at BLAS speed beats a pass over the few trees there are."""
        return self.is_gaussian and self.plan.dim < 100 * self.plan.n_trees

    def tidy(self, values: Floats) -> Floats:
        """Undo rounding to exactly 0 or 1, in place."""
        return values if self.is_gaussian else inside_unit_interval(values)

    def ascend(self, points: Floats, parameters: Floats) -> Iterator[tuple[Group, Floats, Floats]]:
        """Yield groups with their two (m, n) inputs."""
        for groups, level in zip(self.trees, self.levels(points, parameters), strict=True):
            for group in groups:
                yield from group.in_parts(level)

    def levels(self, points: Floats, parameters: Floats) -> Iterator[Floats]:
        """Yield the table that each tree reads, holding one tree's values at a time.

        A tree's parameters are read after its table is yielded, so an estimator can fill them in.
        """
        level = points
        for tree, count in enumerate(self._handed_on):
            yield level
            if count:
                below, level = level, np.empty((count * (self.plan.dim - 1 - tree), level.shape[1]))
                self._rises[tree].run(below, level, parameters)

    @cached_property
    def batches(self) -> list[list[Batch | Group]]:
        return [batches(groups) for groups in self.trees]

    @cached_property
    def _rises(self) -> list[Schedule]:
        """From each tree's inputs to the next one's."""

        def step(tree: int, group: Group) -> Step:
            count, rows = self._handed_on[tree], group.edges - self.plan.tree_starts[tree]
            writes = count * rows[:, None] + np.arange(count)
            return Step("both_h" if count == 2 else "h", group, writes)

        return [
            Schedule((step(tree, x) for x in groups), on_copula_scale=not self.is_gaussian)
            for tree, groups in enumerate(self.trees[:-1])
        ]

    def log_density(self, points: Floats, parameters: Floats) -> Floats:
        total = np.zeros(points.shape[1])
        for group, u, v in self.ascend(points, parameters):
            total += group.kernels.log_density(u, v, group.theta(parameters)).sum(axis=0)
        return total

    def scores(self, points: Floats, parameters: Floats) -> Floats:
        """The estimating function phi: shape (p, n)."""
        scores = np.empty((self.n_parameters, points.shape[1]))
        for group, u, v in self.ascend(points, parameters):
            scores[group.parameters] = group.kernels.score(u, v, group.theta(parameters))
        return scores
