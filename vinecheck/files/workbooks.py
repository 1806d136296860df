"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from vinecheck.errors import InputError
from vinecheck.files.grid import Grid, no_numbers, scan
from vinecheck.files.reading import MAX_TABLE_BYTES
from vinecheck.files.wording import listed, quoted

LAST_ROW = 2**20


def read_workbook(content: bytes, notes: list[str]) -> Grid:
    """The one visible sheet that holds a table."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    if not any(member.filename.endswith("workbook.xml") for member in members):
        raise InputError(
            "It is an archive or a document, but not an xlsx workbook. "
            "Unpack it, or save the table as xlsx or CSV."
        )
    if sum(member.file_size for member in members) > MAX_TABLE_BYTES:
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {MAX_TABLE_BYTES / 1e6:,.0f} MB. "
            "Save the sheet as CSV."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about styles and extensions, not values.
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        grids = {sheet.title: scan(partial(_rows, sheet), "row") for sheet in sheets}
    numeric = {name: grid for name, grid in grids.items() if grid.is_number.any()}
    tables = {
        name: grid for name, grid in numeric.items() if (grid.is_number.sum(axis=1) > 1).sum() > 1
    }
    if len(tables) > 1:
        raise InputError(
            f"The sheets {listed(map(quoted, tables))} each hold a table. "
            "Hide the others, or save the one you mean as CSV."
        )
    if not numeric:
        raise no_numbers()
    name, grid = next(iter((tables or numeric).items()))
    if len(book.worksheets) > 1:
        notes.append(f"Read the sheet {quoted(name)}, the only visible one with a table.")
    # A sheet's row has no width of its own: it ends wherever its last value is.
    return replace(grid, widths=np.full(len(grid), grid.values.shape[1]))


def _rows(sheet: Any) -> Iterator[tuple[int, Sequence[object]]]:
    # Some programs store a wrong extent, which would cut the table short.
    sheet.reset_dimensions()
    for number, row in zip(range(1, LAST_ROW + 1), sheet.values, strict=False):
        cells = list(row)
        while cells and cells[-1] is None:
            cells.pop()
        yield number, cells
