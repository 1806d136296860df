"""First derivatives of the estimating function, by one reverse sweep per equation.

Equation j depends only on the sub-vine under its edge, so a row of J costs O(t^2) per observation
in tree t, however large the vine is.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from vinecheck.arrays import Floats, Ints, chunks
from vinecheck.kernels.compiled import compiled
from vinecheck.model.ancestry import Ancestry, ancestry, subvine_sizes
from vinecheck.model.layout import Layout

# Edges times observations on one tape: about 30 MB, and enough work to hide Python's overhead.
TAPE_CELLS = 400_000
# Entries of J whose places are worked out at once. Each takes as much memory as four numbers.
BATCH_ENTRIES = 8_000_000


class Tape(NamedTuple):
    """Each edge's own partial derivatives. The last axis is the observation."""

    h_in_inputs: Floats  # (edge, output, input)
    h_in_theta: Floats  # (parameter, output)
    score_in_inputs: Floats  # (parameter, input)
    score_in_theta: Floats  # (parameter, parameter within the edge)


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
    plan, n = layout.plan, points.shape[1]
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
        totals, norms = np.zeros(len(columns)), np.empty((len(batch), n))
        kept = np.empty((len(lineage.variables) if in_points else 0, n))
        for part in chunks(n, _rows_on_tape(plan.n_edges)):
            tape = _record(layout, points[:, part], parameters, int(lineage.edges.max()))
            if weights is not None:
                tape.score_in_inputs[:] *= weights[part]
                tape.score_in_theta[:] *= weights[part]
            _reverse(
                plan.dim, plan.reads, layout.offsets, batch, lineage.edges, lineage.starts,
                lineage.variables, lineage.variable_starts, *tape, alpha, part.start,
                totals, norms, kept,
            )  # fmt: skip
        # J is copied twice as it is put together, and narrow indices save a quarter of each copy.
        places = columns.astype(np.int32), starts.astype(np.int32)
        total = csr_array((totals, *places), shape=(len(batch), layout.n_parameters))
        yield Derivatives(batch, total, norms, kept, lineage)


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


def _rows_on_tape(n_edges: int) -> int:
    """The sweeps reread the tape, so a small one is fast, as long as its rows fill vectors."""
    most = max(TAPE_CELLS // n_edges, 16)
    return min(most, max(most // 8, 128))


def _columns(layout: Layout, lineage: Ancestry) -> tuple[Ints, Ints]:
    """The parameters of each listed edge, in the order in which the sweep meets them."""
    sizes = np.diff(layout.offsets)[lineage.edges]
    before = np.concatenate([[0], np.cumsum(sizes)])
    shifts = np.repeat(layout.offsets[lineage.edges] - before[:-1], sizes)
    return shifts + np.arange(before[-1]), before[lineage.starts]


def _record(layout: Layout, points: Floats, parameters: Floats, last_edge: int) -> Tape:
    """The trees above that of `last_edge` are left out, since no sweep will read them."""
    n, p, widest = points.shape[1], layout.n_parameters, int(np.diff(layout.offsets).max())
    tape = Tape(
        np.empty((layout.plan.n_edges, 2, 2, n)),
        np.empty((p, 2, n)),
        np.zeros((p, 2, n)),
        np.zeros((p, widest, n)),
    )
    tree_of = layout.plan.tree_of
    for group, u, v in layout.ascend(points, parameters):
        if tree_of[group.edges].min() > tree_of[last_edge]:
            break
        theta, places = group.theta(parameters), group.parameters
        direct, reverse, score = group.kernels.gradients(u, v, theta)
        for side in (0, 1):
            tape.h_in_inputs[group.edges, 0, side] = direct[side]
            tape.h_in_inputs[group.edges, 1, side] = reverse[1 - side]
            tape.score_in_inputs[places, side] = score[:, side]
        tape.h_in_theta[places, 0], tape.h_in_theta[places, 1] = direct[2:], reverse[2:]
        for own in range(len(places)):
            tape.score_in_theta[places, own] = score[:, 2 + own]
    return tape


@compiled
def _reverse(
    dim: int, reads: Ints, offsets: Ints, rows: Ints, edges: Ints, starts: Ints,
    variables: Ints, variable_starts: Ints,
    h_in_inputs: Floats, h_in_theta: Floats, score_in_inputs: Floats, score_in_theta: Floats,
    alpha: Floats, first_column: int, totals: Floats, norms: Floats, in_points: Floats,
) -> None:  # fmt: skip
    """Push each equation's derivative down its sub-vine; `adjoint[s]` is d phi_j / d slot s."""
    n = h_in_inputs.shape[-1]
    adjoint, norm = np.zeros((dim + 2 * len(reads), n)), np.empty(n)
    entry = 0
    for index in range(len(rows)):
        row, top = rows[index], edges[starts[index]]
        norm[:] = 0.0
        for own in range(offsets[top + 1] - offsets[top]):
            for i in range(n):
                totals[entry] += score_in_theta[row, own, i]
                norm[i] += alpha[offsets[top] + own] * abs(score_in_theta[row, own, i])
            entry += 1
        for side in range(2):
            for i in range(n):
                adjoint[reads[top, side], i] = score_in_inputs[row, side, i]
        for place in range(starts[index] + 1, starts[index + 1]):
            edge = edges[place]
            direct, reverse = adjoint[dim + 2 * edge], adjoint[dim + 2 * edge + 1]
            for k in range(offsets[edge], offsets[edge + 1]):
                total, scale = 0.0, alpha[k]
                for i in range(n):
                    value = direct[i] * h_in_theta[k, 0, i] + reverse[i] * h_in_theta[k, 1, i]
                    total += value
                    norm[i] += scale * abs(value)
                totals[entry] += total
                entry += 1
            for side in range(2):
                below = adjoint[reads[edge, side]]
                for i in range(n):
                    below[i] += (
                        direct[i] * h_in_inputs[edge, 0, side, i]
                        + reverse[i] * h_in_inputs[edge, 1, side, i]
                    )
            for i in range(n):
                direct[i] = reverse[i] = 0.0
        for pair in range(variable_starts[index], variable_starts[index + 1]):
            for i in range(n):
                if len(in_points):
                    in_points[pair, first_column + i] = adjoint[variables[pair], i]
                adjoint[variables[pair], i] = 0.0
        for i in range(n):
            norms[index, first_column + i] = norm[i] / alpha[row]
