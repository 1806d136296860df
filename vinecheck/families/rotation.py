"""Rotations of any family, by reflecting its arguments."""

from dataclasses import dataclass

import numpy as np

from vinecheck.arrays import EDGE_GAP, Floats
from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.families.formula import FormulaFamily


def rotated(family: Family, degrees: int) -> Family:
    """Rotate as pyvinecopulib does: 90 is c(v, 1-u), 180 is c(1-u, 1-v), 270 is c(1-v, u)."""
    match degrees:
        case 0:
            return family
        case 90:
            return _reflected(family.transposed, flip_u=True, flip_v=False)
        case 180:
            return _reflected(family, flip_u=True, flip_v=True)
        case 270:
            return _reflected(family.transposed, flip_u=False, flip_v=True)
    raise InputError(f"A rotation must be 0, 90, 180 or 270 degrees, not {degrees!r}.")


def _reflected(family: Family, *, flip_u: bool, flip_v: bool) -> Family:
    if isinstance(family, FormulaFamily):
        return family.reflected(flip_u=flip_u, flip_v=flip_v)
    return Reflected(family, flip_u, flip_v)


@dataclass(unsafe_hash=True, repr=False)
class Reflected(Family):
    """The family of (1 - U, V), (U, 1 - V) or (1 - U, 1 - V)."""

    base: Family
    flip_u: bool
    flip_v: bool

    def __post_init__(self) -> None:
        self.name, self.parameters = self.base.name, self.base.parameters

    @property
    def transposed(self) -> Family:
        return Reflected(self.base.transposed, flip_u=self.flip_v, flip_v=self.flip_u)

    def log_density(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self.base.log_density(*self._reflect(u, v), theta)

    def h(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        h = self.base.h(*self._reflect(u, v), theta)
        return 1 - h if self.flip_u else h

    def h_inverse(self, w: Floats, v: Floats, theta: Floats) -> Floats:
        u = self.base.h_inverse(*self._reflect(w, v), theta)
        return 1 - u if self.flip_u else u

    def h_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        gradient = self._chain(self.base.h_gradient(*self._reflect(u, v), theta), 0)
        return -gradient if self.flip_u else gradient

    def h_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        hessian = self._chain(self.base.h_hessian(*self._reflect(u, v), theta), 0, 1)
        return -hessian if self.flip_u else hessian

    def score(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self.base.score(*self._reflect(u, v), theta)

    def score_gradient(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._chain(self.base.score_gradient(*self._reflect(u, v), theta), 1)

    def score_hessian(self, u: Floats, v: Floats, theta: Floats) -> Floats:
        return self._chain(self.base.score_hessian(*self._reflect(u, v), theta), 1, 2)

    def kendall_tau(self, theta: Floats) -> Floats:
        return self.base.kendall_tau(theta) * (1 if self.flip_u == self.flip_v else -1)

    def corners(self, theta: Floats) -> Floats:
        return self.base.corners(theta)[:: -1 if self.flip_u else 1, :: -1 if self.flip_v else 1]

    def fit(self, u: Floats, v: Floats) -> Floats:
        return self.base.fit(*self._reflect(u, v))

    def _reflect(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        # A complement that has rounded to 1 would have no normal score.
        first, second = (np.minimum(1 - x, 1 - EDGE_GAP) for x in (u, v))
        return first if self.flip_u else u, second if self.flip_v else v

    def _chain(self, derivatives: Floats, *axes: int) -> Floats:
        """Change the sign once for each derivative taken in a reflected argument."""
        signs = np.ones(2 + len(self.parameters))
        signs[:2] = np.where([self.flip_u, self.flip_v], -1, 1)
        for axis in axes:
            derivatives = derivatives * signs.reshape(-1, *[1] * (derivatives.ndim - axis - 1))
        return derivatives
