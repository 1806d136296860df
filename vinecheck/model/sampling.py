"""The Rosenblatt transform, and its inverse: independent noise in, a sample of the vine out."""

from dataclasses import replace
from functools import lru_cache
from itertools import count

import numpy as np

from vinecheck.arrays import Floats, Ints, chunks
from vinecheck.model.layout import Layout
from vinecheck.model.schedule import Group, Schedule, Step

# Observations in one matrix product.
PRODUCT_ROWS = 128


def rosenblatt(layout: Layout, parameters: Floats, points: Floats) -> Floats:
    """Map (dim, n) points of the vine to independent ones, both on the working scale."""
    noise = points.copy()
    # Each tree conditions a column's variable on one more, so the last value written stands.
    for group, u, v in layout.ascend(points, parameters):
        direct, _ = group.kernels.both_h(u, v, group.theta(parameters))
        noise[layout.plan.conditioned[group.edges, 0]] = direct
    return noise


def inverse_rosenblatt(layout: Layout, parameters: Floats, noise: Floats) -> Floats:
    """Map independent (dim, n) points on the working scale to points of the vine."""
    schedule, size, results = _inversion(layout)
    values = np.empty((size, noise.shape[1]))
    values[: len(noise)] = noise
    schedule.run(values, values, parameters)
    return values[results]


@lru_cache(maxsize=8)
def _inversion(layout: Layout) -> tuple[Schedule, int, Ints]:
    """A schedule on a table that starts with the noise; its size; and the variables' last rows.

    A slot takes a row from when it is known until its last reader has come.
    """
    plan, steps = layout.plan, _steps_on_slots(layout)
    wanted = np.concatenate([np.arange(plan.dim), *(step.group.reads.ravel() for step in steps)])
    readers, free, unused = np.bincount(wanted).tolist(), list[int](), count(plan.dim)
    # A slot that no step writes holds a variable's noise.
    row_of = np.r_[: plan.dim, plan.conditioned[:, 0].repeat(2)].tolist()
    for step in steps:
        for slots, (written,) in zip(step.group.reads.tolist(), step.writes.tolist(), strict=True):
            for slot in slots:
                readers[slot] -= 1
                if not readers[slot]:
                    free.append(row_of[slot])
            row_of[written] = free.pop() if free else next(unused)
    rows = np.array(row_of)
    on_rows = (Step(name, replace(x, reads=rows[x.reads]), rows[out]) for name, x, out in steps)
    return Schedule(on_rows, on_copula_scale=not layout.is_gaussian), next(unused), rows[: plan.dim]


def _steps_on_slots(layout: Layout) -> list[Step]:
    """Each variable sheds its conditioning variables, from the last tree to the first."""
    plan, steps = layout.plan, []
    wave_of, is_given = plan.wave_of(), np.isin(np.arange(plan.n_slots), plan.reads[:, 1])
    order = np.argsort(wave_of, kind="stable")
    for wave in np.split(order, np.flatnonzero(np.diff(wave_of[order])) + 1):
        for group in layout.grouped(wave, plan.reads[wave]):
            direct, (first, given) = plan.dim + 2 * group.edges, group.reads.T
            inverted = replace(group, reads=np.column_stack([direct, given]))
            steps.append(Step("h_inverse", inverted, first[:, None]))
            if (kept := is_given[direct + 1]).any():
                places, swapped = group.parameters[:, kept], group.reads[kept, ::-1]
                reverse = Group(group.kernels.transposed, group.edges[kept], places, swapped)
                steps.append(Step("h", reverse, direct[kept, None] + 1))
    return steps


def gaussian_points(factor: Floats, n: int, rng: np.random.Generator) -> Floats:
    """`factor` times n standard normal vectors.

    Every product has the same shape, so that BLAS rounds a point alike whatever n is.
    """
    points, noise = np.empty((len(factor), n)), np.zeros((PRODUCT_ROWS, len(factor)))
    for part in chunks(n, PRODUCT_ROWS):
        size = part.stop - part.start
        rng.standard_normal(out=noise[:size])
        points[:, part] = (factor @ noise.T)[:, :size]
    return points
