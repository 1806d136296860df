"""First derivatives of the estimating function, by one reverse sweep per equation.

Equation j depends only on the sub-vine under its edge, so a row of J costs O(t^2) per observation
in tree t, however large the vine is.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from vinecheck.arrays import Floats, Ints, chunks
from vinecheck.model.ancestry import Ancestry, ancestry, subvine_sizes
from vinecheck.model.layout import Layout

# Edges times observations on one tape: it hides Python's overhead, in 30 MB for one parameter.
TAPE_CELLS = 400_000
# Entries of J whose places are worked out at once. Each takes as much memory as four numbers.
BATCH_ENTRIES = 8_000_000


@dataclass(frozen=True, eq=False)
class Derivatives:
    """What a sweep learns about the equations in `rows`."""

    rows: Ints
    total: csr_array  # (row, k): the sum over observations of d phi_j / d theta_k
    norms: Floats  # (row, observation): the sum over k of alpha_k / alpha_j |d phi_j / d theta_k|
    in_points: Floats  # (pair, observation): d phi_j / d point, for the pairs in `ancestry`
    ancestry: Ancestry


def sweeps(
    layout: Layout,
    points: Floats,
    parameters: Floats,
    *,
    rows: Ints | None = None,
    alpha: Floats | None = None,
    weights: Floats | None = None,
    in_points: bool = False,
) -> Iterator[Derivatives]:
    """Differentiate the equations in `rows`, a batch at a time to bound the memory.

    `weights` multiply each observation's derivatives. `in_points` keeps those in the data too.
    """
    from vinecheck.kernels.reverse import WIDTH, reverse

    plan, n = layout.plan, points.shape[1]
    # The last observation fills up the last vector, with no weight.
    padded = n + -n % WIDTH
    factors = np.zeros((1, padded))
    factors[0, :n] = 1.0 if weights is None else weights
    on_tape = WIDTH * max(TAPE_CELLS // max(plan.n_edges, 1) // WIDTH, 1)
    rows = np.arange(layout.n_parameters) if rows is None else rows
    alpha = np.ones(layout.n_parameters) if alpha is None else alpha
    targets = layout.edge_of[rows]
    # For each observation a row has its norm; with slopes, also the two copies that sum them.
    cost = subvine_sizes(plan, targets) + n * (plan.tree_of[targets] + 5 if in_points else 1) // 4
    # Each batch records the tape anew, so their number must not grow with n. A large one takes
    # as much memory as the scores do, which trust/limits.py counts on.
    batch_of = np.cumsum(cost) // max(BATCH_ENTRIES, n * layout.n_parameters // 4)
    for batch in np.split(rows, np.flatnonzero(np.diff(batch_of)) + 1) if len(rows) else ():
        lineage = ancestry(plan, layout.edge_of[batch])
        columns, starts = _columns(layout, lineage)
        totals, norms = np.zeros(len(columns)), np.empty((len(batch), padded))
        kept = np.empty((len(lineage.variables) if in_points else 0, padded))
        for part in chunks(padded, on_tape):
            some = np.pad(points[:, part], ((0, 0), (0, max(part.stop - n, 0))), "edge")
            reverse(
                plan.dim, plan.reads, layout.offsets, batch, lineage.edges, lineage.starts,
                lineage.variables, lineage.variable_starts,
                *_record(layout, some, parameters, int(lineage.edges.max())),
                factors, alpha, part.start, totals, norms, kept,
            )  # fmt: skip
        # J is copied twice as it is put together, and narrow indices save a quarter of each copy.
        places = columns.astype(np.int32), starts.astype(np.int32)
        total = csr_array((totals, *places), shape=(len(batch), layout.n_parameters))
        yield Derivatives(batch, total, norms[:, :n], kept[:, :n], lineage)


def mean_jacobian(
    layout: Layout, points: Floats, parameters: Floats, weights: Floats | None = None
) -> csr_array:
    """J, the mean of d phi_j / d theta_k; or the weighted sum, for a quadrature rule."""
    from scipy.sparse import vstack

    parts = [sweep.total for sweep in sweeps(layout, points, parameters, weights=weights)]
    total = csr_array(vstack(parts)) if parts else csr_array((0, 0))
    return total / points.shape[1] if weights is None else total


def row_norms(
    layout: Layout, points: Floats, parameters: Floats, rows: Ints, alpha: Floats
) -> Floats:
    """`Derivatives.norms` for all of `rows`."""
    parts = [sweep.norms for sweep in sweeps(layout, points, parameters, rows=rows, alpha=alpha)]
    return np.concatenate([np.empty((0, points.shape[1])), *parts])


def _columns(layout: Layout, lineage: Ancestry) -> tuple[Ints, Ints]:
    """The parameters of each listed edge, in the order in which the sweep meets them."""
    sizes = np.diff(layout.offsets)[lineage.edges]
    before = np.concatenate([[0], np.cumsum(sizes)])
    shifts = np.repeat(layout.offsets[lineage.edges] - before[:-1], sizes)
    return shifts + np.arange(before[-1]), before[lineage.starts]


def _record(
    layout: Layout, points: Floats, parameters: Floats, last_edge: int
) -> tuple[Floats, Ints]:
    """The tape, and the first of each edge's rows, which hold what `Family.gradients` gives.

    The trees above that of `last_edge` are left out, since no sweep will read them.
    """
    starts = np.r_[0, np.cumsum((2 + np.diff(layout.offsets)) ** 2)]
    tape, tree_of = np.empty((starts[-1], points.shape[1])), layout.plan.tree_of
    for group, u, v in layout.ascend(points, parameters):
        if tree_of[group.edges[0]] > tree_of[last_edge]:
            break
        direct, reverse, scores = group.kernels.gradients(u, v, group.theta(parameters))
        rows = starts[group.edges] + np.arange(len(direct))[:, None]
        for place, gradient in enumerate((direct, reverse, *scores)):
            tape[rows + place * len(direct)] = gradient
    return tape, starts
