"""Text files: which separator they use, and their rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from math import isnan
from statistics import median_high

from vinecheck.errors import InputError
from vinecheck.files.cells import DATE, read_cell
from vinecheck.files.codes import Codes
from vinecheck.files.grid import Grid, scan
from vinecheck.files.reading import LEGACY_ENCODING, check_size, encoding_of

# In order of preference. Unlike the last two, the first three never occur inside a number.
SEPARATORS = "\t;|, "
SAMPLE_LINES, SAMPLE_CHARACTERS = 120, 2000
# Split into fields, a line takes up to twenty times its size.
MAX_LINE = 5_000_000

# A code fence, a rule under a header, or Excel's hint at the separator.
_DECORATION = re.compile(r"```.*|[|: +]*[-=]{3}[-=|: +]*|sep=.", re.DOTALL)
_LABEL = re.compile(r'"[\d.]+".')
_TWO_FRACTIONS = re.compile(r"-?\d+[.,]\d+ +-?\d+[.,]\d")


def read_delimited(content: bytes, codes: Codes, notes: list[str]) -> Grid:
    encoding = encoding_of(content)

    def lines() -> Iterator[str]:
        text = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")
        while line := text.readline(MAX_LINE):
            if len(line) == MAX_LINE and "\0" not in line:
                raise InputError(
                    f"A line has {MAX_LINE:,} characters or more. Give each observation a line of "
                    "its own; if the observations are in columns, transpose the table."
                )
            yield "\n" if _DECORATION.fullmatch(line.strip()) else line

    sample = list(islice(filter(str.strip, lines()), SAMPLE_LINES))
    if any("\0" in line for line in sample):
        raise InputError(
            "It is not text, xlsx, Parquet, .npy or R data. Save it in one of those formats; "
            "if it is an archive, unpack it."
        )
    if encoding == LEGACY_ENCODING:
        notes.append(
            "The file is not UTF-8, so it was read as Windows-1252. "
            "If a name looks wrong, save it as UTF-8."
        )
    separator = max(SEPARATORS, key=lambda candidate: _merit(sample, candidate))
    if sample:
        width = median_high(len(_fields(line, separator)) for line in sample[-9:])
        check_size(max(content.count(b"\n"), content.count(b"\r")) - SAMPLE_LINES, width)
    grid = scan(lambda: _rows(lines(), separator), "line", codes)
    return replace(grid, quotes_labels=bool(sample) and all(map(_quotes_label, sample[-3:])))


def _quotes_label(line: str) -> bool:
    quoted = line.split('"')[1::2]
    is_number = [not isnan(read_cell(field)[0]) for field in quoted[1:]]
    return _LABEL.match(line) is not None and not any(is_number)


def _merit(sample: list[str], separator: str) -> tuple[bool, bool, int]:
    """The right separator splits the lines, and leaves the most digits in numbers and dates."""
    widths, numbers, digits, unsplit = [], [], 0, False
    for line in sample[len(sample) // 2 :] or [""]:
        fields = _fields(line[:SAMPLE_CHARACTERS], separator)
        cells = [(field, *read_cell(field)) for field in fields]
        understood = [field for field, value, kind in cells if kind == DATE or not isnan(value)]
        widths.append(len(fields))
        numbers.append(sum(not isnan(value) for _, value, _ in cells))
        digits += sum(map(str.isdigit, "".join(understood)))
        unsplit |= any(_TWO_FRACTIONS.match(field) for field in fields)
    is_unmistakable = separator in "\t;|" and median_high(numbers) > 1 and not unsplit
    return is_unmistakable, median_high(widths) > 1, digits


def _fields(line: str, separator: str) -> list[str]:
    try:
        return next(_rows([line.rstrip("\n")], separator))[1]
    except InputError:
        return []


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n.*\d\"? *{re.escape(separator)} *\"?[-+]?\d")
    line = 1
    try:
        for fields in reader:
            if reader.line_num > line and any(map(swallowed_row.search, fields)):
                raise csv.Error
            yield line, fields
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"A field that starts in line {line} does not end. "
            "Close or delete its quotation mark, or save the file again as CSV."
        ) from None
