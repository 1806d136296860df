"""Whether a table can be fitted, and what its user should know first."""

from dataclasses import replace
from hashlib import blake2b

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.errors import InputError
from vinecheck.files.codes import suspected_codes
from vinecheck.files.tables import Table
from vinecheck.files.wording import counted, listed, named, quoted

MIN_ROWS = 10


def check_table(table: Table, margins: object = "ranks", dim: int | None = None) -> Table:
    """Refuse a table that cannot be fitted, or return it with further notes.

    `margins` is "ranks", "known", or anything else for parametric margins. `dim` is the model's.
    """
    n, d = table.values.shape
    labels = [quoted(name) for name in table.columns]
    kind = margins if isinstance(margins, str) else "parametric"
    if dim is not None and dim != d:
        remedy = "Keep exactly the model's variables, in its order; --columns picks them."
        if n in (dim - 1, dim):
            remedy = "If the observations are in columns, transpose the table."
        cause = f"The model has {dim} variables, but the data have {d}: {listed(labels)}."
        raise InputError(" ".join([cause, *table.notes, remedy]))
    if n < MIN_ROWS:
        cause = f"A fit needs at least {MIN_ROWS} complete rows, but the data have {n}."
        raise InputError(" ".join([cause, *table.notes, "Give a row for each observation."]))
    distinct = _distinct_values(table.values, labels)
    notes = suspected_codes(table.values, labels)
    table = replace(table, may_hold_codes=bool(notes))
    if kind == "known":
        notes += _boundary_notes(table.values, labels, notes)
    notes += _tie_notes(n, distinct, labels, kind)
    notes += _trend_notes(table.values, labels)
    if n <= d:
        notes.append(
            f"There are only {n} rows for {d} variables. "
            "If the observations are in columns, transpose the table."
        )
    return replace(table, notes=tuple(dict.fromkeys([*table.notes, *notes])))


def _distinct_values(values: Floats, labels: list[str]) -> list[int]:
    """How many each column has. Refuses one that is constant, or ordered just as another is."""
    counts = []
    seen: dict[bytes, tuple[str, str]] = {}
    for label, column in zip(labels, values.T, strict=True):
        levels, ranks = np.unique(column, return_inverse=True)
        if len(levels) == 1:
            raise InputError(
                f"Column {label} is constant at {levels[0]:g}, so it has no copula. Delete it, "
                "or choose the others with --columns."
            )
        rising, falling = (blake2b(x.tobytes()).digest() for x in (ranks, ranks.max() - ranks))
        if rising in seen:
            other, direction = seen[rising]
            raise InputError(
                f"Columns {other} and {label} have {direction} ranks: one is a copy or a monotone "
                "function of the other, so their copula has no density. Delete one of them, "
                "or choose the columns with --columns."
            )
        seen[rising], seen[falling] = (label, "the same"), (label, "opposite")
        counts.append(len(levels))
    return counts


def _boundary_notes(values: Floats, labels: list[str], codes: list[str]) -> list[str]:
    least, greatest = values.min(axis=0), values.max(axis=0)
    if (outside := (least < 0) | (greatest > 1)).any():
        column = outside.argmax()
        cause = (
            f"Column {labels[column]} runs from {least[column]} to {greatest[column]}, but known "
            "margins need values in [0, 1]. Transform the data, or use ranks as the margins."
        )
        raise InputError(" ".join([cause, *codes]))
    counts = ((values == 0) | (values == 1)).sum(axis=0)
    if not counts.any():
        return []
    where = named("column", (labels[column] for column in np.flatnonzero(counts)))
    return [
        f"Exactly 0 or 1 occurs {counted(counts.sum(), 'time')}, in {where}. Such a value is moved "
        "1e-16 inside, where it can dominate the fit. Ranks as the margins avoid that."
    ]


def _tie_notes(n: int, distinct: list[int], labels: list[str], margins: str) -> list[str]:
    tied = sorted((count, column) for column, count in enumerate(distinct) if count < n)
    if not tied:
        return []
    fewest, column = tied[0]
    treatment = "get their average rank" if margins == "ranks" else "are used as they are"
    note = (
        f"There are ties in {named('column', (labels[column] for _, column in tied))}; "
        f"{labels[column]} has {fewest} distinct values in {n} rows. Tied values {treatment}."
    )
    if 2 * fewest <= n:
        note += " The theory is for continuous variables, and may not hold with so many ties."
    return [note]


def _trend_notes(values: Floats, labels: list[str]) -> list[str]:
    is_sorted = (values[1:] > values[:-1]).all(axis=0) | (values[1:] < values[:-1]).all(axis=0)
    return [
        f"The rows are sorted by column {labels[column]}. If it is a date or a counter, delete it."
        for column in np.flatnonzero(is_sorted)
    ]
