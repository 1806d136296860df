"""Which SciPy distributions can serve as margins, and which of their parameters are estimated."""

import warnings
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from vinecheck.errors import InputError

if TYPE_CHECKING:
    from scipy.stats import rv_continuous

Distribution: TypeAlias = "str | rv_continuous"

# SciPy gives these the whole line, though for some shapes the density is zero on a half of it.
MOVING_SUPPORT = {"pearson3", "levy_stable"}
# Shapes at which to compare supports: either sign, and either side of 1.
PROBES = (-0.5, 0.25, 0.75, 1.0, 2.0, 3.0)


def distributions(margins: object, dim: int) -> list["rv_continuous"]:
    """One distribution for each column, from one for all or a list."""
    if isinstance(margins, str) or not isinstance(margins, Sequence):
        return [_distribution(margins)] * dim
    if len(margins) != dim:
        raise InputError(
            f"margins lists {len(margins)} distributions for {dim} columns. "
            "Give one for each column, or one for all."
        )
    return [_distribution(margin) for margin in margins]


def shape_names(distribution: "rv_continuous") -> list[str]:
    return (distribution.shapes or "").replace(",", " ").split()


def support_and_held(distribution: "rv_continuous") -> tuple[tuple[float, float], dict[str, float]]:
    """The support, and the values at which `loc` and `scale` must be held so as not to move it."""
    shapes = np.array(list(product(PROBES, repeat=len(shape_names(distribution))))).T
    with warnings.catch_warnings(action="ignore"):
        ends = np.column_stack(np.broadcast_arrays(*distribution.support(*shapes)))
    supports = np.unique(ends[~np.isnan(ends).any(axis=1)], axis=0)
    if len(supports) == 1 and distribution.name not in MOVING_SUPPORT:
        lower, upper = supports[0].tolist()
        if (lower, upper) == (-np.inf, np.inf):
            return (lower, upper), {}
        if (lower, upper) in ((0, np.inf), (-np.inf, 0)):
            return (lower, upper), {"loc": 0.0}
        if np.isfinite([lower, upper]).all() and len(shapes):
            return (lower, upper), {"loc": 0.0, "scale": 1.0}
    raise InputError(
        f"The support of {distribution.name} depends on its parameters, so its estimates need not "
        "solve the score equations, and the theory gives no standard errors. "
        'Choose another distribution, or use margins="ranks".'
    )


def _distribution(margin: object) -> "rv_continuous":
    from scipy import stats

    found = margin
    if isinstance(margin, str):
        found = getattr(stats, {"normal": "norm", "student": "t"}.get(margin, margin), None)
    if isinstance(found, stats.rv_continuous):
        return found
    if isinstance(getattr(margin, "dist", None), stats.rv_continuous):
        raise InputError(
            "A frozen distribution has nothing left to estimate. Pass its family, such as "
            'scipy.stats.norm; or apply its cdf to the data, and use margins="known".'
        )
    raise InputError(
        'margins must be "ranks", "known", a continuous SciPy distribution such as scipy.stats.t '
        f"or its name, or a list with a distribution for each column; not {margin!r}."
    )
