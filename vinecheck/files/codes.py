"""Codes for missing values, such as -999: those that the user gives, and those that look so."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isnan
from numbers import Real
from typing import Self

import numpy as np

from vinecheck.arrays import Bools, Floats
from vinecheck.errors import InputError
from vinecheck.files.cells import read_cell
from vinecheck.files.wording import counted, listed

Code = str | float

# A survey may have one for "refused", one for "not asked" and one for "does not know".
MOST_CODES = 3
# With fewer distinct values beside it, a value's distance from them means little.
LEAST_LEVELS = 5
_USUAL = re.compile(r"-9|-?(9{2,}[78]?(\.9+)?|9\.99+|8{3,}|7{3,}|3276[78]|[\d.]+e\+[23]\d+)")


@dataclass(frozen=True)
class Codes:
    """A number matches however it is written, and a word only to the letter."""

    numbers: tuple[float, ...] = ()
    words: frozenset[str] = frozenset()

    @classmethod
    def of(cls, missing: Code | Iterable[Code]) -> Self:
        is_list = isinstance(missing, Iterable) and not isinstance(missing, str | bytes)
        given = list(missing) if is_list else [missing]  # type: ignore[arg-type]
        if not all(isinstance(code, str | Real) and not isinstance(code, bool) for code in given):
            raise InputError(
                f"missing must be a number, a word or a list of them, not {missing!r}."
            )
        values = [read_cell(code)[0] for code in given]
        words = (str(code).strip() for code, x in zip(given, values, strict=True) if isnan(x))
        return cls(tuple(x for x in values if not isnan(x)), frozenset(words) - {""})

    def without_words(self, cells: Sequence[object]) -> Sequence[object]:
        if not self.words:
            return cells
        return ["NA" if isinstance(x, str) and x.strip() in self.words else x for x in cells]

    def found_in(self, values: Floats) -> Bools:
        found = np.zeros(values.shape, dtype=np.bool_)
        for code in self.numbers:
            with np.errstate(over="ignore"):  # A file may hold -99.9 in single precision.
                found |= (values == code) | (values == float(np.float32(code)))
        return found


def suspected_codes(values: Floats, labels: Sequence[str]) -> list[str]:
    """A note on the values that stand far from the rest, and repeat or are a usual code."""
    found = [
        (code, count, label)
        for label, column in zip(labels, values.T, strict=True)
        for code, count in _outlying(column)
    ]
    if not found:
        return []
    places = listed(f"{x:.10g} occurs {counted(n, 'time')} in column {at}" for x, n, at in found)
    codes = list(dict.fromkeys(code for code, _, _ in found))[:MOST_CODES]
    return [
        f"The value {places}, far from the rest, and was used as a measurement. If it is a code "
        f"for a missing value, give {' '.join(f'--missing {code:.10g}' for code in codes)}."
    ]


def _outlying(column: Floats) -> list[tuple[float, int]]:
    levels, counts = np.unique(column, return_counts=True)
    found: list[tuple[float, int]] = []
    for step in (1, -1):
        for k in range(min(MOST_CODES, len(levels) - LEAST_LEVELS), 0, -1):
            outer, repeats = levels[::step][:k].tolist(), counts[::step][:k].tolist()
            if _stand_apart(outer, repeats, levels[::step][k:]):
                found += zip(outer, repeats, strict=True)
                break
    return found


def _stand_apart(outer: list[float], repeats: list[int], rest: Floats) -> bool:
    """`outer` and then `rest` are a column's distinct values, from one end inwards."""
    is_usual = [_USUAL.fullmatch(f"{x:.7g}") is not None for x in outer]
    if not all(usual or count > 2 for usual, count in zip(is_usual, repeats, strict=True)):
        return False
    # A usual code need only be far from the middle half; any other, from nearly all.
    skipped = len(rest) // (4 if all(is_usual) else 20)
    spread = abs(float(rest[skipped]) - float(rest[-1 - skipped]))
    gap = abs(float(rest[0]) - outer[-1])
    # Among values that cannot be negative, a code is often no further away than -1.
    is_lone_negative = outer[-1] <= -1 and rest.min() >= 0 and (all(is_usual) or outer == [-1])
    return gap > (1 if all(is_usual) else 2) * spread or bool(is_lone_negative)
