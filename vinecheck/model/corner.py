"""The probability of a corner by quasi-Monte Carlo, as a smooth function of the parameters."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from vinecheck.arrays import Floats, Ints
from vinecheck.model.layout import Layout
from vinecheck.model.observations import inside_unit_interval

# Rounds in which the draws are moved toward the corner.
AIMS = 3


@lru_cache(maxsize=2)
def normal_points(dim: int, count: int, seed: int) -> Floats:
    """Scrambled Sobol points as normal scores: shape (dim, count)."""
    from scipy.stats import qmc

    return ndtri(inside_unit_interval(qmc.Sobol(dim, seed=seed).random(count).T.copy()))


@dataclass(frozen=True, eq=False)
class Corner:
    """The event that each of `variables` is at most `end` if `side` is -1, and above it if 1.

    The variables are drawn one after another. A chosen one is drawn within its part of the event,
    and the draw is weighted by that part's conditional probability.
    """

    layout: Layout
    variables: Ints
    end: float
    side: int

    @property
    def order(self) -> Ints:
        """The variables that must be drawn, in turn."""
        order = self.layout.structure._order[::-1]
        return order[: np.flatnonzero(np.isin(order, self.variables))[-1] + 1]

    def aim(self, parameters: Floats, points: Floats) -> Floats:
        """Shifts of the normal scores after which the draws have nearly equal weights."""
        shifts = np.zeros(len(points))
        for _ in range(AIMS):
            weights = self.weights(parameters, points, shifts)
            if not weights.sum() > 0:
                break
            weights = weights / weights.sum()
            means = points @ weights + shifts
            # A shift within its own noise would only add to the weights' spread.
            shifts = np.where(np.abs(means) > 2 * np.linalg.norm(weights), means, 0.0)
        return shifts

    def weights(self, parameters: Floats, points: Floats, shifts: Floats) -> Floats:
        """Their mean is the event's probability. `points` has a row for each of `order`."""
        layout, plan, n = self.layout, self.layout.plan, points.shape[1]
        weights = np.exp(-shifts @ points - shifts @ shifts / 2)
        to_scale = ndtri if layout.is_gaussian else np.asarray
        kinds = [layout.kernels[code] for code in layout.codes]
        slots: dict[int, Floats] = {}
        for turn, variable in enumerate(self.order.tolist()):
            edges = (plan.tree_starts[: min(turn, plan.n_trees)] + plan.dim - 1 - turn).tolist()
            steps = [
                (kinds[e], slots[plan.reads[e, 1]], parameters[layout.parameters_of(e)])
                for e in edges
            ]
            level = ndtr(points[turn] + shifts[turn])
            if variable in self.variables:
                value = to_scale(np.full(n, self.end))
                for kernels, given, theta in steps:
                    value = layout.tidy(kernels.h(value, given, theta))
                below = ndtr(value) if layout.is_gaussian else value
                share = below if self.side < 0 else 1 - below
                weights *= share
                level = level * share if self.side < 0 else 1 - level * share
            value = to_scale(inside_unit_interval(level))
            for edge, (kernels, given, theta) in reversed(list(zip(edges, steps, strict=True))):
                direct, reverse = plan.writes(edge)
                slots[direct], value = value, layout.tidy(kernels.h_inverse(value, given, theta))
                slots[reverse] = layout.tidy(kernels.transposed.h(given, value, theta))
            slots[variable] = value
        return np.asarray(weights)
