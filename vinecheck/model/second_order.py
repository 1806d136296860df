"""First and second derivatives in all parameters at one point, carried forward through the vine.

The cost is O(p^3), which suits the small vines on which bounds are attacked.
"""

from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.model.layout import Layout


class Jets(NamedTuple):
    """Gradients, shape (m, p), and Hessians, shape (m, p, p), of m functions of the parameters."""

    gradients: Floats
    hessians: Floats


def jets(layout: Layout, point: Floats, parameters: Floats) -> tuple[Jets, Jets]:
    """The derivatives of every slot, and of every estimating equation, at a (dim, 1) point."""
    plan, p = layout.plan, layout.n_parameters
    slots = Jets(np.zeros((plan.n_slots, p)), np.zeros((plan.n_slots, p, p)))
    scores = Jets(np.zeros((p, p)), np.zeros((p, p, p)))
    for group, first, second in layout.ascend(point, parameters):
        kernels, theta = group.kernels, parameters[group.parameters]
        u, v = first[:, 0], second[:, 0]
        reads, own = plan.reads[group.edges].T, np.eye(p)[group.parameters]
        inputs = Jets(np.concatenate([slots.gradients[reads], own]), slots.hessians[reads])
        swapped = Jets(inputs.gradients[[1, 0, *range(2, 2 + len(own))]], inputs.hessians[::-1])
        direct = plan.dim + 2 * group.edges
        slots.gradients[direct], slots.hessians[direct] = _chain(
            kernels.h_gradient(u, v, theta), kernels.h_hessian(u, v, theta), inputs
        )
        slots.gradients[direct + 1], slots.hessians[direct + 1] = _chain(
            kernels.transposed.h_gradient(v, u, theta),
            kernels.transposed.h_hessian(v, u, theta),
            swapped,
        )
        for places, gradient, hessian in zip(
            group.parameters,
            kernels.score_gradient(u, v, theta),
            kernels.score_hessian(u, v, theta),
            strict=True,
        ):
            scores.gradients[places], scores.hessians[places] = _chain(gradient, hessian, inputs)
    return slots, scores


def _chain(gradient: Floats, hessian: Floats, inputs: Jets) -> Jets:
    """The chain rule for m functions of (u, v, theta); only u and v have Hessians."""
    return Jets(
        np.einsum("am,amk->mk", gradient, inputs.gradients),
        np.einsum("abm,amk,bml->mkl", hessian, inputs.gradients, inputs.gradients)
        + np.einsum("am,amkl->mkl", gradient[:2], inputs.hessians),
    )
