"""Tables whose columns have types of their own: data frames, arrays, Parquet and .npy."""

import io
from typing import Any

import numpy as np

from vinecheck.errors import InputError
from vinecheck.files.cells import MISSING, PLAIN, read_cell
from vinecheck.files.codes import Codes
from vinecheck.files.grid import Grid, no_numbers
from vinecheck.files.reading import MAX_TABLE_BYTES, check_size
from vinecheck.files.wording import plain

Named = tuple[Grid, list[str] | None]


def read_parquet(content: bytes, codes: Codes) -> Named:
    import pyarrow
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    if sum(group.total_byte_size for group in groups) > MAX_TABLE_BYTES:
        raise InputError(
            f"Unpacked, it is larger than the limit of {MAX_TABLE_BYTES / 1e6:,.0f} MB. "
            "Keep fewer rows, or only the columns of numbers."
        )
    return read_frame(file.read(use_threads=False).to_pandas(use_threads=False), codes)


def read_npy(content: bytes, codes: Codes) -> Named:
    # Unpickling would run code from the file.
    return read_frame(np.load(io.BytesIO(content), allow_pickle=False), codes)


def read_frame(source: Any, codes: Codes) -> Named:
    """The cells, and the columns' names if they have any. A frame's index is not data."""
    frame = _as_frame(source)
    n, width = frame.shape
    if not frame.size:
        raise no_numbers()
    values, kinds = np.empty((n, width)), np.full((n, width), PLAIN, dtype=np.uint8)
    for index, (_, column) in enumerate(frame.items()):
        if column.dtype.kind in "iuf":
            values[:, index] = column.to_numpy(dtype=float, na_value=np.nan)
            absent = np.isnan(values[:, index])
        else:
            read = map(read_cell, codes.without_words(column))
            values[:, index], kinds[:, index] = zip(*read, strict=True)
            absent = column.isna().to_numpy()
        kinds[absent, index] = MISSING
    rows = np.arange(1, n + 1)
    grid = Grid(
        values, kinds, rows, np.full(n, width), "row", lambda row: list(frame.iloc[row - 1])
    )
    labels = list(frame.columns)
    if labels == list(range(width)):
        return grid, None
    return grid, [plain(" ".join(map(str, x)) if isinstance(x, tuple) else x) for x in labels]


def _as_frame(source: Any) -> Any:
    import pandas as pd

    if len(shape := getattr(source, "shape", ())) == 2:
        check_size(*shape)
    if isinstance(source, list | tuple):
        lengths = {len(row) for row in source if isinstance(row, list | tuple)}
        if len(lengths) > 1:
            raise InputError(
                f"The rows have from {min(lengths)} to {max(lengths)} values. Give each a value "
                "for every variable, and NaN where one is missing."
            )
    try:
        if isinstance(source, np.ndarray):
            source = source.astype(source.dtype.newbyteorder("="), copy=False)
        frame = source.to_pandas() if hasattr(source, "to_pandas") else pd.DataFrame(source)
    except (TypeError, ValueError, OverflowError):
        what = f"an array of shape {shape}" if shape else f"this {type(source).__name__}"
        raise InputError(
            f"A table cannot be made of {what}. Give a row for each observation and a column for "
            "each variable."
        ) from None
    check_size(*frame.shape)
    return frame
