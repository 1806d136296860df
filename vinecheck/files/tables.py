"""Data tables, from files as people save them or from memory."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from vinecheck.arrays import Floats, frozen
from vinecheck.errors import InputError
from vinecheck.files import r_contents
from vinecheck.files.codes import Code, Codes
from vinecheck.files.columns import Columns, Request
from vinecheck.files.delimited import read_delimited
from vinecheck.files.frames import Named, read_frame, read_npy, read_parquet
from vinecheck.files.header import split_header
from vinecheck.files.packing import read_unpacked
from vinecheck.files.r_objects import is_r_source
from vinecheck.files.r_parser import is_r_data
from vinecheck.files.reading import MAX_TABLE_BYTES, decoding, opens_json_object
from vinecheck.files.workbooks import read_workbook

# Formats that are not read, by their first bytes.
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as xlsx or CSV",
    b"%PDF": "a PDF. Save the table as CSV",
}


@dataclass(frozen=True, eq=False)
class Table:
    """Finite numbers of shape (n, d), their columns' names, and what was done to get them."""

    values: Floats = field(repr=False)
    columns: tuple[str, ...]
    notes: tuple[str, ...]
    has_header: bool = True
    """If not, `columns` are the columns' numbers in the source."""
    may_hold_codes: bool = False
    """Whether `check_table` found values that look like codes for missing ones."""


def read_table(
    source: object,
    *,
    columns: Iterable[str | int] | None = None,
    missing: Code | Iterable[Code] = (),
) -> Table:
    """Read a path (delimited text, xlsx, Parquet, .npy or R data), a data frame or an array.

    `columns` picks the variables, in that order, by name or by number from 1. Otherwise columns of
    dates, row names or text are ignored. Rows with a missing value are dropped; `missing` gives
    further codes for one, such as -999. The notes say what was done. What cannot be read for sure
    raises `InputError`.
    """
    return read_requested(source, Request(columns, Codes.of(missing), None))


def read_requested(source: object, request: Request) -> Table:
    notes: list[str] = []
    if not isinstance(source, str | os.PathLike):
        return _table(read_frame(source, request.codes), request, notes)
    try:
        return _table(_read_file(Path(source), request.codes, notes), request, notes)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _table(cells: Named, request: Request, notes: list[str]) -> Table:
    values, columns = Columns(*cells).variables(request, notes)
    return Table(frozen(values), columns, tuple(notes), has_header=cells[1] is not None)


def _read_file(path: Path, codes: Codes, notes: list[str]) -> Named:
    """The format is told by the content, since extensions are often wrong."""
    content = read_unpacked(path, MAX_TABLE_BYTES, "Keep fewer rows, or save as Parquet.")
    for start, what in _FOREIGN.items():
        if content.startswith(start):
            raise InputError(f"It is {what}.")
    if opens_json_object(content):
        raise InputError(
            "It is JSON, not a table. Save data as CSV. A model goes beside the table, as in "
            "`vinecheck fit data.csv --model model.json`."
        )
    if is_r_source(content):
        raise InputError('It is R code, which is never run. In R, use saveRDS(data, "data.rds").')
    if is_r_data(content):
        return read_frame(r_contents.table(content, notes), codes)
    if content.startswith(b"PAR1") and b"\0" in content:
        with decoding("a Parquet file"):
            return read_parquet(content, codes)
    if content.startswith(b"\x93NUMPY"):
        with decoding("a .npy array of numbers"):
            return read_npy(content, codes)
    if content.startswith(b"PK\x03\x04"):
        with decoding("an xlsx workbook"):
            grid = read_workbook(content, codes, notes)
    else:
        grid = read_delimited(content, codes, notes)
    return split_header(grid, notes)
