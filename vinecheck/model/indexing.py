"""What each entry of `Vine.parameters` is. Equation j of phi belongs to parameter j.

Parameters run by tree, then by edge. Trees and edges count from 0, as in `graph`.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vinecheck.arrays import Floats, Ints
from vinecheck.families.base import Family, Parameter
from vinecheck.families.rotation import rotated
from vinecheck.model.pair_copula import PairCopula
from vinecheck.model.schedule import Group
from vinecheck.model.vine import Vine


def edge_of(vine: Vine) -> Ints:
    """The edge of each parameter."""
    return vine._layout.edge_of


def tree_of(vine: Vine) -> Ints:
    """The tree of each parameter."""
    return vine._layout.tree_of


def of_edge(vine: Vine, edge: int) -> slice:
    """An edge's parameters."""
    return vine._layout.parameters_of(edge)


def by_tree(vine: Vine) -> list[slice]:
    """Each tree's parameters. A tree may have none."""
    starts = np.searchsorted(tree_of(vine), np.arange(vine.structure.trunc + 1))
    return [slice(*ends) for ends in pairwise(starts.tolist())]


def values_by_edge(vine: Vine, missing: float) -> list[Floats]:
    """For each tree, its edges' values, in a vine with at most one parameter on an edge."""
    plan = vine._layout.plan
    values = np.full(plan.n_edges, missing)
    values[edge_of(vine)] = vine.parameters
    return [values[plan.edges_in(tree)] for tree in range(plan.n_trees)]


def describe(vine: Vine, index: int) -> tuple[Family, Parameter]:
    """A parameter's family, and its name and range there."""
    layout = vine._layout
    edge = layout.edge_of[index]
    family = layout.kinds[layout.codes[edge]].family
    return family, family.parameters[index - layout.offsets[edge]]


def pair_at(vine: Vine, edge: int) -> PairCopula:
    return vine._pair_copula(edge, vine.parameters)


def family_at(vine: Vine, edge: int) -> Family:
    """An edge's kernels on the copula scale, rotated."""
    return rotated(*vine._layout.kinds[vine._layout.codes[edge]])


def limits(vine: Vine) -> Floats:
    """The least and the greatest estimate of each parameter: shape (2, p)."""
    return vine._layout.limits


def ranges(vine: Vine) -> Iterator[tuple[Ints, Parameter]]:
    """Every parameter once, in sets that share a name, a range and its kinks."""
    for group in groups(vine):
        yield from zip(group.parameters, group.kernels.parameters, strict=True)


def groups(vine: Vine, tree: int | None = None) -> list[Group]:
    """The edges of one tree, or of each in turn, in sets that share a family and a rotation."""
    trees = vine._layout.trees
    return [group for each in trees for group in each] if tree is None else trees[tree]


def family_names(vine: Vine, tree: int | None = None) -> frozenset[str]:
    """Those in the vine, or in one of its trees."""
    layout = vine._layout
    if tree is None:
        return frozenset(kind.family.name for kind in layout.kinds)
    codes = np.unique(layout.codes[layout.plan.tree_of == tree])
    return frozenset(layout.kinds[code].family.name for code in codes)
