"""One pair copula: a family, its parameter values and a rotation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, real_array
from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.families.registry import family_named
from vinecheck.families.rotation import rotated
from vinecheck.model.observations import inside_unit_interval


@dataclass(frozen=True, init=False, repr=False)
class PairCopula:
    """For example `PairCopula("gaussian", 0.5)` or `PairCopula("independence")`."""

    _family: Family
    parameters: tuple[float, ...]
    rotation: int

    def __init__(
        self, family: str | Family, parameters: ArrayLike = (), *, rotation: int = 0
    ) -> None:
        base = family_named(family)
        rotated(base, rotation)
        object.__setattr__(self, "_family", base)
        object.__setattr__(self, "parameters", checked_parameters(base, parameters))
        object.__setattr__(self, "rotation", rotation)

    @property
    def family(self) -> str:
        return self._family.name

    @property
    def tau(self) -> float:
        """Kendall's tau."""
        return float(self._kernels.kendall_tau(self._theta))

    @property
    def spearman_rho(self) -> float:
        return self._kernels.spearman_rho(self._theta)

    @property
    def tail_dependence(self) -> tuple[float, float]:
        """The lower and the upper coefficient: the limits of P(U < q | V < q), and its like."""
        lower, upper = self._kernels.corners(self._theta).diagonal().tolist()
        return lower, upper

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U <= u, V <= v). Like the other methods, it broadcasts its arguments."""
        first, second = _probabilities(u=u, v=v)
        return self._kernels.cdf(first, second, self._theta)[()]

    def pdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        first, second = map(inside_unit_interval, _probabilities(u=u, v=v))
        return np.exp(self._kernels.log_density(first, second, self._theta))[()]

    def h(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U <= u | V = v)."""
        return self._conditional(self._kernels.h, *_probabilities(u=u, v=v))

    def h_inverse(self, w: ArrayLike, v: ArrayLike) -> Floats:
        """The u for which `h(u, v)` is w: the w-quantile of U given V = v."""
        return self._conditional(self._kernels.h_inverse, *_probabilities(w=w, v=v))

    def h_reverse(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(V <= v | U = u)."""
        return self._conditional(self._kernels.transposed.h, *_probabilities(v=v, u=u))

    @property
    def _kernels(self) -> Family:
        return rotated(self._family, self.rotation)

    @property
    def _theta(self) -> Floats:
        return np.array(self.parameters)

    def _conditional(
        self, kernel: Callable[[Floats, Floats, Floats], Floats], first: Floats, given: Floats
    ) -> Floats:
        found = kernel(inside_unit_interval(first.copy()), inside_unit_interval(given), self._theta)
        return np.where((first == 0) | (first == 1), first, found)[()]

    def __repr__(self) -> str:
        parts = [repr(self.family)]
        if self.parameters:
            parts.append(repr(self.parameters[0] if len(self.parameters) == 1 else self.parameters))
        if self.rotation:
            parts.append(f"rotation={self.rotation}")
        return f"PairCopula({', '.join(parts)})"


def _probabilities(**named: ArrayLike) -> list[Floats]:
    """Copies of one shape."""
    arrays = [real_array(x, f"{name} must hold numbers in [0, 1].") for name, x in named.items()]
    for name, array in zip(named, arrays, strict=True):
        if (outside := ~((array >= 0) & (array <= 1))).any():
            raise InputError(f"{name} must hold numbers in [0, 1], but holds {array[outside][0]}.")
    try:
        return [np.array(array) for array in np.broadcast_arrays(*arrays)]
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise InputError(f"The shapes {shapes} do not match. Give arrays of one shape.") from None


def family_of(copula: PairCopula) -> Family:
    """Unrotated. `copula.family` is only its name."""
    return copula._family


def checked_parameters(family: Family, parameters: ArrayLike) -> tuple[float, ...]:
    """The values as a tuple, if there are as many as the family has and each is in range."""
    try:
        values = tuple(np.asarray(parameters, dtype=float).ravel().tolist())
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"Parameters must be numbers, not {parameters!r}.") from None
    if len(values) != len(family.parameters):
        raise InputError(
            f"The {family.name} family takes {len(family.parameters)} parameter(s), "
            f"not {len(values)}."
        )
    for parameter, value in zip(family.parameters, values, strict=True):
        if not parameter.admits(value):
            raise InputError(f"The {family.name} family needs {parameter}, not {value:g}.")
    return values
