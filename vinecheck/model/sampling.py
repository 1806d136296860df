"""The inverse Rosenblatt transform: independent noise in, a sample of the vine out."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.model.layout import Layout


def inverse_rosenblatt(layout: Layout, parameters: Floats, noise: Floats) -> Floats:
    """Map independent (dim, n) points on the working scale to points of the vine."""
    plan = layout.plan
    reads = plan.reads.tolist()
    # Columns are filled from the last to the first; a slot is dropped after its last reader.
    readers = np.bincount(plan.reads[:, 1], minlength=plan.n_slots).tolist()
    points = np.empty_like(noise)
    held: dict[int, Floats] = {}
    for column, variable in reversed(list(enumerate(layout.structure._order.tolist()))):
        value = noise[variable]
        for tree in reversed(range(min(plan.n_trees, plan.dim - 1 - column))):
            edge = int(plan.tree_starts[tree]) + column
            kernels = layout.kernels[layout.codes[edge]]
            theta = parameters[layout.parameters_of(edge)]
            source, (direct, reverse) = reads[edge][1], plan.writes(edge)
            readers[source] -= 1
            given = held[source] if readers[source] else held.pop(source)
            if readers[direct]:
                held[direct] = value
            value = layout.tidy(kernels.h_inverse(value, given, theta))
            if readers[reverse]:
                held[reverse] = layout.tidy(kernels.transposed.h(given, value, theta))
        points[variable] = value
        held[variable] = points[variable]
    return points
