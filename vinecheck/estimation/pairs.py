"""The choice of one pair copula."""

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.families.registry import family_named
from vinecheck.families.rotation import rotated
from vinecheck.model.pair_copula import PairCopula

USUAL = ("gaussian", "student", "clayton", "gumbel", "frank", "joe", "bb1", "bb7", "bb8", "tawn")


def best_pair(u: Floats, v: Floats) -> PairCopula:
    """By BIC."""
    best, least = PairCopula("independence"), 0.0
    is_negative = np.corrcoef(u, v)[0, 1] < 0
    for family in map(family_named, USUAL):
        for rotation in family.rotations:
            if len(family.rotations) == 1 or (rotation in (90, 270)) == is_negative:
                kernels = rotated(family, rotation)
                theta = kernels.fit(u[None], v[None])[:, 0]
                bic = len(theta) * np.log(len(u)) - 2 * kernels.log_density(u, v, theta).sum()
                if bic < least:
                    best, least = PairCopula(family, theta, rotation=rotation), bic
    return best
