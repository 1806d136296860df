"""What one cell of a table holds, judged without its neighbours."""

import re
from collections.abc import Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from math import inf, isnan, nan
from numbers import Real
from typing import Any

# The kinds of cell. They are plain integers because a table holds millions of them.
BLANK, MISSING = 0, 1
PLAIN = 2  # a number that shows no decimal mark: 12, or one that was not stored as text
POINT, COMMA = 3, 4  # a number that shows its decimal mark: 0.5 and 1,234.5; 0,5 and 1.234,5
POINT_OR_THOUSANDS, COMMA_OR_THOUSANDS = 5, 6  # 1.234 and 1,234, each with the value 1.234
TEXT, DATE = 7, 8
QUANTITY = 9  # a number with something attached: 12 kg, $5, <0.01
TOTAL = 10  # the label of a summary row
FORMULA = 11  # a workbook's formula that has no stored value


class Uncomputed:
    """Stands for a cell of the kind FORMULA."""

    def __str__(self) -> str:
        return ""


_MISSING = re.compile(
    r"n[./]?a\.?|<na>|n\.?d\.?|[+-]?nan|nat|null|none|missing|\\n|[.?–—-]|\.\.|--"
    r"|#(n/a.*|nv|[a-z/0]+[!?])",
    re.IGNORECASE,
)
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(\d{1,4}([-/.])\d\d?\2\d{1,4}\.?|\d{4}[-/]\d\d?|\d\d?/\d{4}|\d{4}[ -]?[qmw]\d\d?"
    rf"|\d\d?:\d\d[\d:.]*|(\d\d?[ .-]*)?{_MONTH}[ -]*(\d\d?,? )?\d{{2,4}})([ t_].*)?",
    re.IGNORECASE,
)
_QUANTITY = re.compile(
    r"[-+(]?([<>~≤≥$€£¥₹]|[A-Z]{3} )? ?[-+]?[.,]?\d[\d.,]*( \d[\d.,]*)* ?([^\d.,]{1,8}[23]?)?"
)
_TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_THREE_DECIMALS = re.compile(r"\.(?<![ -]0\.)\d{3}(?!\d)")
_SIGNS = str.maketrans("−–－．\u00a0\u202f\u2009’", "---.   '", "\u200b\u200e\u200f\ufeff")


def _written_with(mark: str, separators: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?P<group>[{separators}])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}]\d+)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_STYLES = ((POINT, _written_with(".", ", '"), ","), (COMMA, _written_with(",", ". '"), "."))


def read_row(cells: Sequence[Any]) -> tuple[Sequence[float], Sequence[int]]:
    """What `read_cell` gives for each cell, but faster on a label followed by plain fractions."""
    if not cells:
        return (), ()
    rest = cells[1:]
    try:
        text = " " + " ".join(rest)
        if text.count(".") == len(rest) and "_" not in text and not _THREE_DECIMALS.search(text):
            value, kind = read_cell(cells[0])
            return [value, *map(float, rest)], [kind] + [POINT] * len(rest)
    except (TypeError, ValueError):
        pass
    values, kinds = zip(*map(read_cell, cells), strict=True)
    return values, kinds


def read_cell(cell: object) -> tuple[float, int]:
    """The cell's value, which is NaN unless it is a number, and its kind."""
    if not isinstance(cell, str):
        return _read_object(cell)
    try:
        value = float(cell)
    except ValueError:
        return _read_text(cell.translate(_SIGNS).strip())
    if "_" in cell:  # Python reads 2024_01 as a number.
        return nan, TEXT
    if "." not in cell:
        return value, MISSING if isnan(value) else PLAIN
    return value, POINT_OR_THOUSANDS if _EITHER.fullmatch(cell.strip()) else POINT


def _read_object(cell: object) -> tuple[float, int]:
    if cell is None:
        return nan, BLANK
    if isinstance(cell, Uncomputed):
        return nan, FORMULA
    if isinstance(cell, date | time | timedelta):
        return nan, DATE
    if isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
        return nan, TEXT
    try:
        value = float(cell)
    except OverflowError:
        value = inf
    return value, MISSING if isnan(value) else PLAIN


def _read_text(text: str) -> tuple[float, int]:
    if not text:
        return nan, BLANK
    if len(text) > 80:
        return nan, TEXT
    if number := _read_number(text):
        return number
    patterns = ((_MISSING, MISSING), (_DATE, DATE), (_QUANTITY, QUANTITY), (_TOTAL, TOTAL))
    return nan, next((kind for pattern, kind in patterns if pattern.fullmatch(text)), TEXT)


def _read_number(text: str) -> tuple[float, int] | None:
    """A number as another language, an accountant or a spreadsheet writes it."""
    if text[0] == "(" and text[-1] == ")":
        text = "-" + text[1:-1]
    elif text[-1] == "-":
        text = "-" + text[:-1]
    divisor = 100 if text[-1] == "%" else 1
    text = text.removesuffix("%").rstrip()
    if _EITHER.fullmatch(text):
        # A percentage in the thousands is not a reading worth doubting.
        unsure, sure = (COMMA_OR_THOUSANDS, COMMA) if "," in text else (POINT_OR_THOUSANDS, POINT)
        return float(text.replace(",", ".")) / divisor, unsure if divisor == 1 else sure
    for kind, pattern, separator in _STYLES:
        if pattern.fullmatch(text):
            digits = text.replace(separator, "").replace(" ", "").replace("'", "")
            shows_mark = "." in text or "," in text
            return float(digits.replace(",", ".")) / divisor, kind if shows_mark else PLAIN
    return None
