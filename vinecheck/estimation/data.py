"""The data as an estimator needs them: finite numbers in named columns that vary."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, real_array
from vinecheck.errors import InputError
from vinecheck.model.observations import checked_names, observations


def named_table(
    data: ArrayLike, dim: int | None = None, names: Iterable[str] | None = None
) -> tuple[Floats, tuple[str, ...]]:
    """An (n, dim) array, and its columns' names: `names`, a data frame's own, or "1", "2", ..."""
    header = list(getattr(data, "columns", ()))
    numbers = _numbers(data, header)
    if dim is None:
        dim = numbers.shape[1] if numbers.ndim == 2 else 0
    if dim < 2:
        raise InputError(
            f"The data have shape {numbers.shape}, but a vine needs at least 2 columns "
            "and a row for each observation."
        )
    table = observations(numbers, dim)
    # A frame without a header counts its columns from 0, and a vine its variables from 1.
    if names is None and header and header != list(range(dim)):
        names = header
    labels = checked_names(range(1, dim + 1) if names is None else names, dim)
    if len(table) < 2:
        raise InputError("A fit needs at least 2 observations, but the data have 1.")
    if (table[0] == table[1]).any() and (constant := (table == table[0]).all(axis=0)).any():
        raise InputError(
            f"Column {labels[constant.argmax()]} is constant. Drop it, or check the data."
        )
    return table, labels


def are_names(labels: tuple[str, ...]) -> bool:
    """False for the numbers that `named_table` gives to columns without names."""
    return labels != tuple(str(variable + 1) for variable in range(len(labels)))


def _numbers(data: Any, header: list[object]) -> Floats:
    for name, dtype in zip(header, getattr(data, "dtypes", ()), strict=False):
        if getattr(dtype, "kind", "f") not in "biuf":
            raise InputError(
                f"Column {name} has the type {dtype}. Drop it, or convert it to real numbers."
            )
    if header and hasattr(data, "iloc"):
        data = data.to_numpy(dtype=float, na_value=np.nan)
    return real_array(data, "The data must be a rectangular array of real numbers.")
