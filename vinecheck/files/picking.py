"""The columns that a user asks for, by name or by number."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from numbers import Integral

from vinecheck.errors import InputError
from vinecheck.files.wording import listed, plain, quoted


def picked_columns(wanted: Iterable[str | int], names: Sequence[str]) -> list[int]:
    """Their places from 0, in the order asked. `names` has "" for a column without one."""
    is_list = isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes)
    if not is_list:
        raise InputError(f'columns must be a list, such as ["a", "b"] or [2, 3], not {wanted!r}.')
    by_name: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        by_name.setdefault(name, []).append(place)
    by_name.pop("", None)
    places: dict[int, None] = {}
    for column in wanted:
        place = _place(column, by_name, len(names))
        if place in places:
            raise InputError(f"Column {quoted(column)} is asked for twice. Give each once.")
        places[place] = None
    if len(places) < 2:
        raise InputError("A vine needs 2 or more columns. Name more, with commas between them.")
    return list(places)


def _place(column: str | int, by_name: dict[str, list[int]], width: int) -> int:
    text = plain(column)
    if not isinstance(column, Integral) and (found := by_name.get(text)):
        if len(found) > 1:
            raise InputError(
                f"Columns {listed(place + 1 for place in found)} are each named {quoted(text)}. "
                "Give the number of the one you mean."
            )
        return found[0]
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= width:
        return int(text) - 1
    numbers = f"a number from 1 to {width}"
    if not by_name:
        raise InputError(f"There is no column {quoted(text)}, and no header. Give {numbers}.")
    lower = {name.lower(): name for name in by_name}
    close = get_close_matches(text.lower(), lower, n=1)
    guess = f" Did you mean {quoted(lower[close[0]])}?" if close else ""
    raise InputError(
        f"There is no column {quoted(text)}.{guess} The names are {listed(map(quoted, by_name))}. "
        f"Give one of them, or {numbers}."
    )
