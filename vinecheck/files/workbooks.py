"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from vinecheck.errors import InputError
from vinecheck.files.cells import Uncomputed
from vinecheck.files.codes import Codes
from vinecheck.files.grid import Grid, no_numbers, scan
from vinecheck.files.reading import MAX_TABLE_BYTES
from vinecheck.files.wording import listed, quoted

LAST_ROW = 2**20
# Some programs store 0 for every formula. So many zeros, and nothing else, are taken for that.
LEAST_PLACEHOLDERS = 5
RECALCULATE = (
    "The program that wrote the workbook did not compute its formulas, and vinecheck never does. "
    "Open it in Excel or LibreOffice, and save it again."
)
_FORMULA_TAG = re.compile(rb"<(\w+:)?f[ >/]")


def read_workbook(content: bytes, codes: Codes, notes: list[str]) -> Grid:
    """The one visible sheet that holds a table."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    if not any(member.filename.endswith("workbook.xml") for member in members):
        raise InputError(
            "It is an archive of several files, or a document, but not an xlsx workbook. "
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
        uncomputed = {}
        if _has_formulas(content):
            source = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            uncomputed = {x.title: source[x.title] for x in sheets if _is_uncomputed(x, source)}
        grids = {
            sheet.title: scan(partial(_rows, sheet, uncomputed.get(sheet.title)), "row", codes)
            for sheet in sheets
        }
    numeric = {name: grid for name, grid in grids.items() if grid.is_number.any()}
    tables = {
        name: grid for name, grid in numeric.items() if (grid.is_number.sum(axis=1) > 1).sum() > 1
    }
    if len(tables) > 1:
        raise InputError(
            f"The sheets {listed(map(quoted, tables))} each hold a table. "
            "Hide the others, or save the one you mean as CSV."
        )
    if uncomputed and not tables:
        raise InputError(f"Its formulas have no stored values. {RECALCULATE}")
    if not numeric:
        raise no_numbers()
    name, grid = next(iter((tables or numeric).items()))
    if len(book.worksheets) > 1:
        notes.append(f"Read the sheet {quoted(name)}, the only visible one with a table.")
    # A sheet's row has no width of its own: it ends wherever its last value is.
    return replace(grid, widths=np.full(len(grid), grid.values.shape[1]))


def _has_formulas(content: bytes) -> bool:
    """A quick look, which spares most workbooks a second reading."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            with archive.open(name) as member:
                end = b""
                while piece := member.read(1 << 20):
                    if _FORMULA_TAG.search(end + piece):
                        return True
                    end = piece[-32:]
    return False


def _is_uncomputed(sheet: Any, source: Any) -> bool:
    """Whether the sheet has formulas, and none of them has a result."""
    empty = zeros = 0
    for stored, written in zip(_cells(sheet), _cells(source[sheet.title]), strict=True):
        for cell in (x for x, formula in zip(stored, written, strict=True) if _is_formula(formula)):
            # A formula whose result is empty text has that type.
            if cell.value not in (None, 0) or cell.data_type == "str":
                return False
            empty, zeros = empty + (cell.value is None), zeros + (cell.value == 0)
    return empty > 0 or zeros >= LEAST_PLACEHOLDERS


def _is_formula(cell: Any) -> bool:
    return bool(cell.data_type == "f")


def _cells(sheet: Any) -> Iterator[Sequence[Any]]:
    # Some programs store a wrong extent, which would cut the table short.
    sheet.reset_dimensions()
    return islice(sheet.rows, LAST_ROW)


def _rows(sheet: Any, uncomputed: Any) -> Iterator[tuple[int, Sequence[object]]]:
    """`uncomputed` is the same sheet with its formulas, if they have no values."""
    for number, row in enumerate(_cells(uncomputed or sheet), start=1):
        cells = [Uncomputed() if _is_formula(cell) else cell.value for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        yield number, cells
