"""Stored parameter values that lie outside our families' ranges, which other programs' may."""

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.errors import InputError
from vinecheck.families.base import Family, Parameter
from vinecheck.families.registry import family_named
from vinecheck.files.wording import listed
from vinecheck.model.pair_copula import PairCopula
from vinecheck.model.structure import Structure

_REMEDY = (
    "Correct it, or give data: a refit does not use the stored values. In Python, read the model "
    "for a refit with read_model(path, clip=True)."
)


class RangeGuard:
    """Makes a file's pair copulas, edge by edge. With `clip` it moves a value into its range."""

    def __init__(self, clip: bool) -> None:
        self.clip = clip
        self.edges = 0
        self.moved: list[tuple[int, str]] = []

    def __call__(self, family: str | Family, parameters: ArrayLike, *, rotation: int) -> PairCopula:
        self.edges += 1
        try:
            return PairCopula(family, parameters, rotation=rotation)
        except InputError as error:
            base = family_named(family)
            values = _finite(parameters, len(base.parameters))
            if not values or all(map(Parameter.admits, base.parameters, values)):
                raise
            if not self.clip:
                raise InputError(f"{error} {_REMEDY}") from None
        return PairCopula(base, list(map(self._inside, base.parameters, values)), rotation=rotation)

    def note(self, structure: Structure) -> str:
        moves = listed(f"{text} on edge {structure.edge(edge)}" for edge, text in self.moved)
        return (
            f"The model stores values outside vinecheck's ranges, so it was read with {moves}. "
            "The refit does not use stored values, and stays within those ranges."
        )

    def _inside(self, parameter: Parameter, value: float) -> float:
        if parameter.admits(value):
            return value
        end = float(np.clip(value, *parameter.limits))
        self.moved.append((self.edges - 1, f"{parameter.name} = {end:g} for {value:g}"))
        return end


def _finite(parameters: ArrayLike, count: int) -> list[float]:
    """The values, if they are so many finite numbers."""
    try:
        values = np.asarray(parameters, dtype=float).ravel()
    except (TypeError, ValueError, OverflowError):
        return []
    return list(map(float, values)) if len(values) == count and np.isfinite(values).all() else []
