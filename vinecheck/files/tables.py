"""Data tables, from files as people save them or from memory."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from vinecheck.arrays import Floats, frozen
from vinecheck.errors import InputError
from vinecheck.files.columns import Columns
from vinecheck.files.delimited import read_delimited
from vinecheck.files.frames import Named, read_frame, read_npy, read_parquet
from vinecheck.files.header import split_header
from vinecheck.files.reading import MAX_TABLE_BYTES, opens_json_object, read_bytes
from vinecheck.files.wording import plain
from vinecheck.files.workbooks import read_workbook

# Formats that are not read, by their first bytes.
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed, or an R data file. Unpack it, or export it with R's write.csv",
    b"%PDF": "a PDF. Save the table as CSV",
}


@dataclass(frozen=True, eq=False)
class Table:
    """Finite numbers of shape (n, d), their columns' names, and what was done to get them."""

    values: Floats = field(repr=False)
    columns: tuple[str, ...]
    notes: tuple[str, ...]


def read_table(source: object) -> Table:
    """Read a path (delimited text, xlsx, Parquet or .npy), a data frame or an array.

    Rows with a missing value are dropped, and columns of dates, row names or text are ignored.
    The notes say so. What cannot be read for sure raises `InputError`.
    """
    notes: list[str] = []
    if not isinstance(source, str | os.PathLike):
        return _table(read_frame(source), notes)
    try:
        content = read_bytes(Path(source), MAX_TABLE_BYTES, "Keep fewer rows, or save as Parquet.")
        return _table(_read_content(content, notes), notes)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _table(cells: Named, notes: list[str]) -> Table:
    values, columns = Columns(*cells).variables(notes)
    return Table(frozen(values), columns, tuple(notes))


def _read_content(content: bytes, notes: list[str]) -> Named:
    """The format is told by the content, since extensions are often wrong."""
    for start, what in _FOREIGN.items():
        if content.startswith(start):
            raise InputError(f"It is {what}.")
    if opens_json_object(content):
        raise InputError(
            "It is JSON, not a table. Save data as CSV. A model goes beside the table, as in "
            "`vinecheck fit data.csv --model model.json`."
        )
    if content.startswith(b"PAR1") and b"\0" in content:
        with _decoding("a Parquet file"):
            return read_parquet(content)
    if content.startswith(b"\x93NUMPY"):
        with _decoding("a .npy array of numbers"):
            return read_npy(content)
    if content.startswith(b"PK\x03\x04"):
        with _decoding("an xlsx workbook"):
            grid = read_workbook(content, notes)
    else:
        grid = read_delimited(content, notes)
    return split_header(grid, notes)


@contextmanager
def _decoding(what: str) -> Iterator[None]:
    """A library that meets a damaged file may raise anything."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"It cannot be read as {what} ({plain(error)[:120]}). Save it again."
        ) from error
