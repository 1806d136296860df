"""The cells of a file as two arrays, before anything is known about its header or columns."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vinecheck.arrays import Bools, Floats, Ints
from vinecheck.errors import InputError
from vinecheck.files.cells import PLAIN, TEXT, read_row
from vinecheck.files.codes import Codes
from vinecheck.files.reading import check_size

Rows = Iterable[tuple[int, Sequence[object]]]


@dataclass(frozen=True, eq=False)
class Grid:
    """Nine bytes a cell. The few cells whose text matters are fetched again from the source."""

    values: Floats
    kinds: NDArray[np.uint8]
    lines: Ints  # each row's number in the source, where empty rows count too
    widths: Ints  # how many fields each row has in the source
    unit: str  # "line" or "row"
    fetch: Callable[[int], Sequence[object]]  # the cells that have a given number in `lines`
    quotes_labels: bool = False  # only the first field is in quotation marks, as R's row names are

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice) -> "Grid":
        fields = ("values", "kinds", "lines", "widths")
        return replace(self, **{field: getattr(self, field)[rows] for field in fields})

    @cached_property
    def is_number(self) -> Bools:
        return (self.kinds >= PLAIN) & (self.kinds < TEXT)

    @cached_property
    def is_text(self) -> Bools:
        return self.kinds >= TEXT

    def cells(self, row: int) -> Sequence[object]:
        return self.fetch(int(self.lines[row]))

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"


def scan(rows: Callable[[], Rows], unit: str, codes: Codes) -> Grid:
    """Read numbered rows of cells, and leave the empty ones out. `rows` may be called again."""
    values, kinds, lines, widths = array("d"), bytearray(), array("q"), array("q")
    widest = 0
    for line, cells in rows():
        check_size(len(lines) + 1, max(widest, len(cells)))
        row_values, row_kinds = read_row(codes.without_words(cells))
        if any(row_kinds):
            values.extend(row_values)
            kinds.extend(row_kinds)
            lines.append(line)
            widths.append(len(cells))
            widest = max(widest, len(cells))
    present = np.arange(widest) < np.array(widths)[:, None]
    grid = Grid(
        np.full(present.shape, np.nan),
        np.zeros(present.shape, dtype=np.uint8),
        np.array(lines),
        np.array(widths),
        unit,
        lambda wanted: next(cells for line, cells in rows() if line == wanted),
    )
    grid.values[present], grid.kinds[present] = np.asarray(values), np.asarray(kinds)
    return grid


def no_numbers() -> InputError:
    return InputError(
        "It holds no rows of numbers. Save the data with a row for each observation and a column "
        "for each variable, as CSV or xlsx."
    )
