"""From rows of cells to numbers: which columns are variables, and which rows are complete."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from vinecheck.arrays import Bools, Floats
from vinecheck.errors import InputError
from vinecheck.files import cells
from vinecheck.files.codes import Codes
from vinecheck.files.grid import Grid, no_numbers
from vinecheck.files.header import is_r_row_names, is_row_names
from vinecheck.files.picking import picked_columns
from vinecheck.files.wording import counted, listed, named, plain, quoted
from vinecheck.files.workbooks import RECALCULATE

# What pandas and R call a column that had no name.
_UNNAMED = re.compile(r"|Unnamed: 0(\.\d)?|\.\.\.[12]|row\.?names?|__index_level_0__")
_DATE_NAME = re.compile(r"(.*[ _.])?(date|datum|datetime|timestamp|fecha)", re.IGNORECASE)
_COUNTER_NAME = re.compile(
    r"time|t|day|week|month|year|period|id|index|obs|row|no\.?|nr\.?|#", re.IGNORECASE
)
_ONE_MARK = "Save the file with one decimal mark throughout, and without thousands separators."


@dataclass(frozen=True)
class Request:
    """What the caller knows about a table. `variables` are the names in a model for it."""

    columns: Iterable[str | int] | None
    codes: Codes
    variables: tuple[str, ...] | None


@dataclass(frozen=True, eq=False)
class Columns:
    """The rows of data under a header, or under none."""

    grid: Grid
    names: list[str] | None

    def variables(self, request: Request, notes: list[str]) -> tuple[Floats, tuple[str, ...]]:
        """The complete rows of the columns that hold data, and those columns' names."""
        if not self.grid.is_number.any():
            raise no_numbers()
        order = self._order(request, notes)
        kept = np.isin(np.arange(self.grid.values.shape[1]), order)
        if (uncomputed := (self.grid.kinds == cells.FORMULA) & kept).any():
            labels = (self._label(column) for column in order if uncomputed[:, column].any())
            raise InputError(
                f"The formulas in {named('column', labels)} have no stored values. {RECALCULATE}"
            )
        if (damaged := self.grid.is_text & kept).any():
            raise InputError(
                f"{self._first(damaged)}, which is not a number. Correct it; if it marks a missing "
                "value, say so with --missing; or choose other columns with --columns."
            )
        # A code says nothing about the decimal mark, yet 9,999 is known only once that is.
        coded = request.codes.found_in(self.grid.values) & kept
        self.grid.kinds[coded] = cells.MISSING
        values = self._with_one_decimal_mark(kept, notes)
        coded |= request.codes.found_in(values) & kept
        if request.codes.numbers:
            values[coded] = np.nan
            given = " or ".join(f"{code:.10g}" for code in request.codes.numbers)
            notes.append(f"The code {given} marks {counted(coded.sum(), 'value')} as missing.")
        if (infinite := np.isinf(values) & kept).any():
            raise InputError(
                f"{self._first(infinite)}, which is not finite. Correct it, or write NA to have "
                f"the {self.grid.unit} dropped."
            )
        complete = self._complete((~self.grid.is_number & kept) | coded, notes)
        return values[np.flatnonzero(complete)[:, None], order], self._distinct_names(order, notes)

    def _label(self, column: int) -> str:
        return quoted(self.names[column]) if self.names and self.names[column] else f"{column + 1}"

    def _first(self, found: Bools) -> str:
        """Point at the first of the cells found."""
        row, column = divmod(int(found.argmax()), found.shape[1])
        place = f"{self.grid.place(row).capitalize()}, column {self._label(column)}"
        return f"{place} holds {quoted(self.grid.cells(row)[column])}"

    def _order(self, request: Request, notes: list[str]) -> list[int]:
        """The variables' columns: those asked for, or a model's, or else all that hold data."""
        names = self.names or [""] * self.grid.values.shape[1]
        if request.columns is not None:
            return self._numeric(picked_columns(request.columns, names))
        contents = [self._other_content(column) for column in range(len(names))]
        wanted, counts = list(map(plain, request.variables or ())), Counter(filter(None, names))
        if wanted and all(counts[name] == 1 for name in wanted):
            order = picked_columns(wanted, names)
            if sorted(order) != [column for column, other in enumerate(contents) if not other]:
                rest = sorted({names.index(name) for name in counts} - set(order))
                left = f", and left out {listed(map(self._label, rest))}" if rest else ""
                notes.append(f"Took the model's {len(order)} variables by their names{left}.")
                return self._numeric(order)
        return list(map(int, np.flatnonzero(self._kept(contents, notes))))

    def _numeric(self, order: list[int]) -> list[int]:
        for column in order:
            is_formulas = cells.FORMULA in self.grid.kinds[:, column]
            if not (is_formulas or self.grid.is_number[:, column].any()):
                raise InputError(
                    f"Column {self._label(column)} holds {self._other_content(column) or 'text'}, "
                    "where a variable needs numbers. Convert it, or choose another with --columns."
                )
        return order

    def _kept(self, contents: list[str | None], notes: list[str]) -> Bools:
        ignored: dict[str, list[str]] = defaultdict(list)
        kept = np.ones(self.grid.values.shape[1], dtype=np.bool_)
        for column, content in enumerate(contents):
            if content:
                kept[column] = False
                if self.grid.kinds[:, column].any() or (self.names and self.names[column]):
                    ignored[content].append(self._label(column))
        remarks = [f"Ignored {named('column', x)}, with {what}." for what, x in ignored.items()]
        if kept.sum() < 2:
            found = f"A vine needs 2 or more columns of numbers, but there are {kept.sum()}."
            remedy = "Check that each variable has a column of its own."
            raise InputError(" ".join([found.replace("are 1", "is 1"), *remarks, remedy]))
        notes += remarks
        return kept

    def _other_content(self, column: int) -> str | None:
        """What a column holds, if that is not a variable."""
        grid, name = self.grid, self.names[column] if self.names else ""
        kinds, texts = grid.kinds[:, column], grid.is_text[:, column].sum()
        numbers = grid.values[grid.is_number[:, column], column]
        if not texts and not len(numbers):
            return "no values"
        is_dates = (kinds == cells.DATE).sum() > max(texts / 2, 5 * len(numbers))
        if _DATE_NAME.fullmatch(name) or is_dates:
            return "dates"
        if self._holds_row_names(column, numbers):
            return "row names"
        if cells.FORMULA in kinds:
            return None
        if texts:
            # A column with a fair share of numbers is a damaged variable, and must not vanish.
            numeric = len(numbers) + (kinds == cells.QUANTITY).sum()
            return "text" if 5 * numeric < texts else None
        is_sorted = (numbers[1:] > numbers[:-1]).all() or (numbers[1:] < numbers[:-1]).all()
        if len(numbers) > 4 and is_sorted and _COUNTER_NAME.fullmatch(name):
            return "times or row numbers"
        counts = any(np.array_equal(numbers, np.arange(len(grid)) + start) for start in (0, 1))
        if column == 0 and len(numbers) > 4 and counts and name in ("", "X"):
            return "row names"
        return None

    def _holds_row_names(self, column: int, numbers: Floats) -> bool:
        if not self.names or column > 1 or (self.grid.kinds[:, column] < cells.PLAIN).any():
            return False
        name = self.names[column]
        if column == 1:
            # A file that was read with its row names as a column, and saved again, has two.
            is_second = bool(name) and (name == "X" or _UNNAMED.fullmatch(name) is not None)
            is_labels = is_row_names(numbers) or is_r_row_names(numbers)
            return is_second and is_labels and self._other_content(0) == "row names"
        if not _UNNAMED.fullmatch(name):
            return False
        if self.grid.quotes_labels or is_row_names(numbers) or is_r_row_names(numbers):
            return True
        # pandas repeats its labels in a resample, and a series is labelled by its times.
        is_whole = (numbers == np.floor(numbers)).all()
        is_rising = len(numbers) > 4 and (numbers[1:] > numbers[:-1]).all()
        return bool(any(self.names[1:]) and (is_whole or is_rising))

    def _with_one_decimal_mark(self, kept: Bools, notes: list[str]) -> Floats:
        """Settle what 1.234 and 1,234 mean from the numbers that leave no doubt."""
        values = self.grid.values
        point, comma, maybe_point, maybe_comma = (
            (self.grid.kinds == kind) & kept
            for kind in (
                cells.POINT,
                cells.COMMA,
                cells.POINT_OR_THOUSANDS,
                cells.COMMA_OR_THOUSANDS,
            )
        )
        if point.any() and comma.any():
            raise InputError(
                f"The decimal marks differ. {self._first(point)}. {self._first(comma)}. {_ONE_MARK}"
            )
        sure, thousands = (comma, maybe_point) if comma.any() else (point, maybe_comma)
        if not sure.any():
            # The point is the rule, unless whole numbers in the hundreds stand beside 1.234.
            hundreds = (self.grid.kinds == cells.PLAIN) & (np.abs(values) >= 100)
            doubtful = maybe_comma | (maybe_point & hundreds.any(axis=0))
            if maybe_point.any():
                notes.append("No number shows the decimal mark for sure; it was taken as a point.")
        else:
            # Among fractions that never reach 1000, a lone 1,234 is as likely a slip of the hand.
            fractions = sure & (values != np.floor(values))
            large = (sure & (np.abs(values) >= 1000)).any(axis=0)
            doubtful = thousands & fractions.any(axis=0) & ~large
        if doubtful.any():
            raise InputError(
                f"{self._first(doubtful)}, whose mark may set off decimals or thousands. "
                + _ONE_MARK
            )
        if comma.any():
            notes.append("The numbers have decimal commas.")
        if thousands.any():
            notes.append(f"{self._first(thousands)}. Its mark was taken to set off thousands.")
            values[thousands] = np.round(1000 * values[thousands])
        return values

    def _complete(self, missing: Bools, notes: list[str]) -> Bools:
        grid = self.grid
        dropped: Bools = np.any(missing, axis=1).reshape(-1)
        if dropped.any():
            counts = missing.sum(axis=0)
            worst = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
            where = listed(f"{counts[column]} in column {self._label(column)}" for column in worst)
            if dropped.all():
                raise InputError(
                    f"Every row lacks a value: {where}. Fill the gaps, or choose other columns "
                    "with --columns."
                )
            notes.append(
                f"Dropped {dropped.sum()} of {counted(len(grid), 'row')} for missing values "
                f"({where}): {named(grid.unit, grid.lines[dropped])}."
            )
        return ~dropped

    def _distinct_names(self, order: list[int], notes: list[str]) -> tuple[str, ...]:
        names: dict[str, None] = {}
        repeated = []
        for column in order:
            name = given = (self.names[column] if self.names else "") or str(column + 1)
            while name in names:
                name += f" ({column + 1})"
            if name != given:
                repeated.append(quoted(name))
            names[name] = None
        if repeated:
            notes.append(f"Repeated names got their column's number: {listed(repeated)}.")
        return tuple(names)
