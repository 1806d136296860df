"""Checks a table of observations, and keeps values inside the unit interval."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import EDGE_GAP, Floats, chunks, real_array
from vinecheck.errors import InputError


def observations(data: ArrayLike, dim: int) -> Floats:
    """`data` as an (n, dim) array of finite numbers. A flat array is one observation."""
    table = np.atleast_2d(real_array(data, "The data must be a rectangular array of real numbers."))
    if table.ndim != 2 or table.shape[1] != dim or not len(table):
        raise InputError(
            f"The data have shape {table.shape}, but the vine needs {dim} columns "
            "and a row for each observation."
        )
    if not np.isfinite(table).all():
        row, column = np.argwhere(~np.isfinite(table))[0]
        raise InputError(
            f"Row {row + 1}, column {column + 1} holds {table[row, column]}. "
            "Drop or fill the rows with missing or infinite values."
        )
    return table


def checked_names(names: Iterable[object], dim: int) -> tuple[str, ...]:
    is_list = isinstance(names, Iterable) and not isinstance(names, str)
    labels = tuple(map(str, names)) if is_list else ()
    if len(labels) != dim:
        raise InputError(f"names must list a name for each of the {dim} columns, not {names!r}.")
    name, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} columns are named {name!r}. Give each its own name.")
    return labels


def column_order(columns: Iterable[object], variables: Sequence[str] | None) -> list[int] | None:
    """The column of each variable, if both sides have the same names in different orders."""
    labels = list(map(str, columns))
    if variables is None or labels == list(variables) or sorted(labels) != sorted(variables):
        return None
    place = {label: column for column, label in enumerate(labels)}
    return [place[name] for name in variables]


def by_column(table: Floats) -> Floats:
    """A copy with a row for each column, made in strips, since a plain one misses the cache."""
    columns = np.empty(table.T.shape)
    for part in chunks(len(table), len(table) if table.flags.f_contiguous else 256):
        columns[:, part] = table[part].T
    return columns


def inside_unit_interval(values: Floats) -> Floats:
    return values.clip(EDGE_GAP, 1 - EDGE_GAP, out=values)
