"""Where in a sheet or a text file the data start and end, and which row names the columns."""

import re

import numpy as np

from vinecheck.arrays import Bools, Floats
from vinecheck.errors import InputError
from vinecheck.files.cells import BLANK, DATE, MISSING, PLAIN, TEXT, TOTAL
from vinecheck.files.grid import Grid, no_numbers
from vinecheck.files.wording import counted, named, plain, quoted

MAX_ROWS_AROUND = 100
_UNIT = re.compile(r"[(\[].*[)\]]")


def split_header(grid: Grid, notes: list[str]) -> tuple[Grid, list[str] | None]:
    """The rows of data, and a name for each column if there is a header."""
    grid = _without_footer(grid, notes)
    with_numbers = grid.is_number.any(axis=1)
    numeric = grid.is_number.sum(axis=0) > grid.is_text[with_numbers].sum(axis=0)
    first = _first_data_row(grid, numeric)
    _refuse_second_table(grid[first:], numeric)
    width = int(np.bincount(grid.widths[first:]).argmax())
    header = _row_of_names(grid, first, numeric, width)
    if header is None and _numbers_are_names(grid[first:]):
        header = first
        notes.append(f"The numbers in {grid.place(first)} were taken as the columns' names.")
    # Below the header, a row of text gives units; any other is data, perhaps all of it missing.
    start = first if header is None else header + 1
    while start < first and _is_caption(grid, start, numeric):
        start += 1
    if header is None:
        while start and grid.widths[start - 1] == width and _is_gappy_data(grid, start - 1):
            start -= 1
    body = grid[start:]
    _check_widths(body, width)
    if skipped := [grid.lines[row] for row in range(start) if row != header]:
        notes.append(f"Skipped {named(grid.unit, skipped)}, above the data.")
    if header is None:
        notes.append("There is no header, so the columns are numbered.")
        return body, None
    return body, _aligned_names(grid, header, body, width)


def is_row_names(values: Floats) -> bool:
    """Whether numbers could label the rows: they are whole and distinct."""
    return bool((values == np.floor(values)).all() and len(np.unique(values)) == len(values))


def is_r_row_names(values: Floats) -> bool:
    """R numbers rows from 1, and names the repeats of row 7 in a resample 7.1, 7.2 and so on."""
    if not len(values) or not (np.isfinite(values) & (values >= 1)).all():
        return False
    rows = np.floor(values)
    # As numbers, 7.1 and 7.10 are the same.
    is_distinct = len(np.unique(values)) >= 0.85 * len(values)
    return bool(is_distinct and ((values == rows).mean() > 0.3 or np.isin(rows, values).all()))


def _refuse_second_table(grid: Grid, numeric: Bools) -> None:
    """Deleting the lines between two tables would pool them, so that must not be the advice."""
    has_numbers = grid.is_number[:, numeric].any(axis=1)
    is_apart = np.diff(grid.lines, prepend=grid.lines[0]) > 1
    filled = np.count_nonzero(grid.kinds, axis=1)
    has_words = (grid.kinds == TEXT).any(axis=1) & ~has_numbers
    is_title = has_words & (filled == 1) & (is_apart | (grid.widths < grid.widths[0]))
    is_wordy = has_words & ((grid.kinds[:, numeric] == TEXT).sum(axis=1) > 1)
    # After an empty line, two rows of a new width are a table without a heading.
    is_other = is_apart & (grid.widths != np.roll(grid.widths, 1))
    is_other &= (grid.widths == np.roll(grid.widths, -1)) & (grid.widths != grid.widths[0])
    for row in np.flatnonzero(is_title | is_wordy | is_other)[:MAX_ROWS_AROUND].tolist():
        if not grid.is_number[row + 1 :].any() or not row:
            continue
        words = [word for word in map(plain, grid.cells(row)) if word]
        # "failed, failed" is a damaged row, and no header.
        if is_title[row] or is_other[row] or len(set(words)) == len(words):
            raise InputError(
                f"A second table starts in {grid.place(row)}, with {quoted(', '.join(words))}. "
                "Save each table in a file of its own. Join them only if their rows are "
                "observations of the same kind."
            )
        return


def _without_footer(grid: Grid, notes: list[str]) -> Grid:
    """Drop the remarks and totals that follow the data."""
    if not grid.is_number.any():
        raise no_numbers()
    end = len(grid)
    while len(grid) - end < MAX_ROWS_AROUND and grid.is_number[: end - 1].any():
        last = grid.kinds[end - 1]
        is_remark = (last == TEXT).any() and np.isin(last, [BLANK, TEXT]).all()
        if not (is_remark or TOTAL in last or _ends_with_sums(grid.values[:end])):
            break
        end -= 1
    if end < len(grid):
        lines = named(grid.unit, grid.lines[end:])
        notes.append(f"Skipped {lines}, with totals or remarks below the data.")
    return grid[:end]


def _ends_with_sums(values: Floats) -> bool:
    last = values[-1]
    shown = np.isfinite(last) & (last != 0)
    if len(values) < 8 or shown.sum() < 2:
        return False
    with np.errstate(all="ignore"):
        sums = np.sum(values[:-1], axis=0, where=~np.isnan(values[:-1]))
        return np.allclose(sums[shown], last[shown], rtol=1e-5, atol=0)


def _first_data_row(grid: Grid, numeric: Bools) -> int:
    top = grid[:MAX_ROWS_AROUND]
    numbers, texts = top.is_number[:, numeric].sum(axis=1), top.is_text[:, numeric].sum(axis=1)
    values = top.values[:, numeric]
    # A row that is full and holds a fraction is damaged data rather than a header.
    is_full = (top.kinds[:, numeric] != BLANK).all(axis=1)
    is_data = (numbers > np.maximum(texts, 1)) | (is_full & (values > np.floor(values)).any(axis=1))
    return int(np.argmax(is_data if is_data.any() else grid.is_number.any(axis=1)))


def _row_of_names(grid: Grid, first: int, numeric: Bools, width: int) -> int | None:
    """Of the rows above the data, the lowest that fits them and has the most distinct names."""
    merits = []
    for row in range(min(first, MAX_ROWS_AROUND)):
        stands_apart = grid.lines[row + 1] > grid.lines[row] + 1
        is_title = np.count_nonzero(grid.kinds[row]) == 1 and (width > 2 or stands_apart)
        shifted = grid.widths[row] == width - 1
        if not is_title and (shifted or grid.is_text[row, numeric].any()):
            names = _names(grid, row)
            distinct = {name for name in names if name and not _UNIT.fullmatch(name)}
            merits.append((len(names) in (width - 1, width), len(distinct), row))
    return max(merits)[-1] if merits else None


def _numbers_are_names(grid: Grid) -> bool:
    """Whether the first row is a header, though it holds numbers: years, tickers or 0, 1, 2."""
    if len(grid) < 3:
        return False
    top, below = grid.kinds[0], grid.kinds[1:]
    if (np.isin(top, [BLANK, TEXT]) & (below == DATE).all(axis=0))[0]:
        return True
    labels, data = grid.values[0, grid.is_number[0]], grid.values[1:, grid.is_number[0]]
    if len(labels) < 2 or (top[grid.is_number[0]] != PLAIN).any() or not is_row_names(labels):
        return False
    whole = (data == np.floor(data)).mean()
    if whole < 0.5 and labels[0] in (0, 1) and (labels == labels[0] + np.arange(len(labels))).all():
        return True
    if whole == 0:
        raise InputError(
            f"Only {grid.place(0)} holds whole numbers, so it may be a header or data. If it is a "
            "header, start each name with a letter; if not, add a row of names above it."
        )
    return False


def _is_caption(grid: Grid, row: int, numeric: Bools) -> bool:
    return bool(grid.is_text[row, numeric].any() and not grid.is_number[row].any())


def _is_gappy_data(grid: Grid, row: int) -> bool:
    kinds = grid.kinds[row]
    return bool(TEXT not in kinds or MISSING in kinds or grid.is_number[row].any())


def _names(grid: Grid, row: int) -> list[str]:
    names = [plain(cell) for cell in grid.cells(row)]
    names += [""] * (int(grid.widths[row]) - len(names))
    # NumPy writes its header as a comment.
    if names[0] == "#" and len(names) > grid.widths[-1]:
        return names[1:]
    return [names[0].removeprefix("# "), *names[1:]]


def _aligned_names(grid: Grid, header: int, body: Grid, width: int) -> list[str]:
    names = _names(grid, header)
    used = 1 + int(np.flatnonzero(body.kinds.any(axis=0)).max(initial=0))
    labels = body.values[body.is_number[:, 0], 0]
    is_labelled = body.quotes_labels or is_row_names(labels) or is_r_row_names(labels)
    if len(names) == used - 1 and is_labelled and (body.kinds[:, 0] >= PLAIN).all():
        names = ["", *names]  # R's write.table gives its row names no heading.
    if len(names) < used or any(names[width:]):
        raise InputError(
            f"The header in {grid.place(header)} has {counted(len(names), 'field')}, but the data "
            f"have {width}. Give each column one name. If the numbers have decimal commas, save "
            "the file with semicolons between the fields."
        )
    total = body.values.shape[1]
    return (names + [""] * total)[:total]


def _check_widths(body: Grid, width: int) -> None:
    """A row with a field too few or too many has its values under the wrong names."""
    used = 1 + np.flatnonzero(body.kinds[:, :width].any(axis=0)).max(initial=0)
    ragged = (body.widths < used) | body.kinds[:, width:].any(axis=1)
    if ragged.any():
        row = int(ragged.argmax())
        raise InputError(
            f"{body.place(row).capitalize()} has {counted(int(body.widths[row]), 'field')}, but "
            f"most have {width}. Mend or delete it; write NA for a missing value."
        )
