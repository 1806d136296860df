"""Selection of a structure and families, tree by tree (Dissmann et al., 2013)."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, Ints
from vinecheck.cores import local_cores, using_threads
from vinecheck.errors import InputError, whole_number
from vinecheck.estimation.data import are_names, named_table
from vinecheck.estimation.margins import rank_points
from vinecheck.estimation.pairs import Candidate, best_pairs, candidates, conditionals
from vinecheck.estimation.spanning import Weights, heaviest_star, heaviest_tree, heavy_path
from vinecheck.families.base import Family
from vinecheck.families.tawn import TAWN
from vinecheck.kernels.concordance import absolute_taus
from vinecheck.model import graph
from vinecheck.model.pair_copula import PairCopula, family_of
from vinecheck.model.structure import Structure, count_trees
from vinecheck.model.vine import Vine

Pairs = list[list[PairCopula]]

LEAST_ROWS = 10
SHAPES: dict[str | None, Callable[[Weights], Ints]] = {
    None: heaviest_tree,
    "c": heaviest_star,
    "d": heavy_path,
}


class Tree(NamedTuple):
    """By edge: the two nodes that it joins, the variable that each brings, and its pair copula."""

    nodes: Ints
    variables: Ints
    pairs: list[PairCopula]


def select(
    table: ArrayLike,
    *,
    families: Sequence[str | Family] | None = None,
    trunc: int | None = None,
    structure: str | Structure | None = None,
    rotations: Sequence[int] | None = None,
    threads: int | None = None,
) -> Vine:
    """A vine for the ranks of an (n, dim) array or data frame, to pass to `fit`.

    Each tree is the maximum spanning tree in |Kendall's tau|; or, with `structure` "c" or "d", a
    star or a path; or that of a given `Structure`. Each pair copula has the best BIC among
    `families` in `rotations`. The result is the same for any number of `threads`, by default all.
    """
    is_given = isinstance(structure, Structure)
    if not is_given and not (isinstance(structure, str | None) and structure in SHAPES):
        raise InputError(f'structure must be "c", "d" or a Structure, not {structure!r}.')
    data, names = named_table(table, structure.dim if isinstance(structure, Structure) else None)
    if len(data) < LEAST_ROWS:
        raise InputError(
            f"Selection needs at least {LEAST_ROWS} observations, but the data have {len(data)}."
        )
    offered, n_trees = candidates(families, rotations), count_trees(len(names), trunc)
    ranks = rank_points(data, in_normal_scores=False)
    with using_threads(
        whole_number("threads", local_cores() if threads is None else threads, least=1)
    ):
        if isinstance(structure, Structure):
            vine = _on_structure(ranks, structure.truncate(n_trees), offered)
        else:
            found, pairs = _as_matrix(
                len(names), _trees(ranks, n_trees, SHAPES[structure], offered)
            )
            kinds = {(each.family, each.rotation) for each in offered}
            is_usable = all(
                x and (family_of(x), x.rotation) in kinds for tree in pairs for x in tree
            )
            vine = (
                Vine(found, cast("Pairs", pairs))
                if is_usable
                else _on_structure(ranks, found, offered)
            )
    is_named = are_names(names)
    return vine.with_names(names if is_named else None)


def _on_structure(level: Floats, structure: Structure, offered: list[Candidate]) -> Vine:
    pairs = []
    for tree in range(structure.trunc):
        u, v = level[graph.inputs(structure, tree).T]
        pairs.append(best_pairs(u, v, offered))
        level = conditionals(u, v, pairs[-1])
    return Vine(structure, pairs)


def _trees(
    level: Floats, n_trees: int, join: Callable[[Weights], Ints], offered: list[Candidate]
) -> list[Tree]:
    """Edges may be joined if they share a node, so each node's edges get a tree of their own."""
    trees: list[Tree] = []
    groups, variables = [np.arange(len(level))], np.arange(len(level))
    for _ in range(n_trees):
        reads = np.concatenate([group[join(absolute_taus(level[group]))] for group in groups])
        u, v = level[reads.T]
        trees.append(
            Tree(reads // 2 if trees else reads, variables[reads], best_pairs(u, v, offered))
        )
        level, variables = conditionals(u, v, trees[-1].pairs), trees[-1].variables.ravel()
        # At either of its nodes, an edge offers the other's variable given all the rest.
        at_node = defaultdict(list)
        for row, node in enumerate(trees[-1].nodes[:, ::-1].ravel().tolist()):
            at_node[node].append(row)
        groups = [np.array(rows) for rows in at_node.values() if len(rows) > 1]
    return trees


def _as_matrix(dim: int, trees: list[Tree]) -> tuple[Structure, list[list[PairCopula | None]]]:
    """Each column takes off a variable that the highest tree left has in a leaf alone.

    A pair copula is None if it would have to be transposed, and its family has no such member.
    """
    is_left = [np.ones(len(tree.pairs), dtype=bool) for tree in trees]
    order, partners = [], [np.empty(len(tree.pairs), dtype=np.int64) for tree in trees]
    pairs: list[list[PairCopula | None]] = [[] for _ in trees]
    for column in range(dim - 1 if trees else 0):
        top = min(len(trees), dim - 1 - column) - 1
        nodes = trees[top].nodes
        is_leaf = (np.bincount(nodes[is_left[top]].ravel(), minlength=dim)[nodes] == 1) & is_left[
            top
        ][:, None]
        edge, side = divmod(int(is_leaf.argmax()), 2)
        variable = trees[top].variables[edge, side]
        order.append(variable)
        for row in reversed(range(top + 1)):
            tree = trees[row]
            side = int(tree.variables[edge, 1] == variable)
            partners[row][column], is_left[row][edge] = tree.variables[edge, 1 - side], False
            pairs[row].append(_transposed(tree.pairs[edge]) if side else tree.pairs[edge])
            edge = tree.nodes[edge, side]
    order += np.setdiff1d(np.arange(dim), order).tolist()
    return Structure(np.array(order), partners), pairs


def _transposed(pair: PairCopula) -> PairCopula | None:
    family, theta, rotation = family_of(pair), pair.parameters, -pair.rotation % 360
    if family is TAWN:
        return PairCopula(family, (theta[1], theta[0], theta[2]), rotation=rotation)
    return PairCopula(family, theta, rotation=rotation) if family.transposed == family else None
