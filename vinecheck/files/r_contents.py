"""The one table, or the one model, among the objects of an R data file."""

from collections.abc import Callable, Iterator
from math import prod
from typing import Any

import numpy as np

from vinecheck.errors import InputError
from vinecheck.files import r_vinecopula
from vinecheck.files.grid import no_numbers
from vinecheck.files.r_objects import RValue, read_objects
from vinecheck.files.reading import check_dimension, check_size, decoding
from vinecheck.files.wording import listed, plain, quoted

# How far lists within lists are searched.
MAX_DEPTH = 3
_FORMAT = "an R data file", 'In R, save the one object alone: saveRDS(object, "file.rds").'
_SECONDS = {"Date": 86_400, "POSIXct": 1}

Objects = list[tuple[str, RValue]]


def model(content: bytes, notes: list[str]) -> dict[str, Any]:
    """The entries of the RVineMatrix."""
    with decoding(*_FORMAT):
        found = _the_one(content, _is_model, "RVineMatrix of the package VineCopula", notes)
        entries = {key: value for key, value in found.items() if key in r_vinecopula.KEYS}
        names = entries.pop("names").strings() if "names" in entries else None
        for value in entries.values():
            check_dimension(max(value.shape))
        matrices = {
            key: value.numbers().reshape(value.shape, order="F") for key, value in entries.items()
        }
    return {**matrices, "names": names}


def table(content: bytes, notes: list[str]) -> Any:
    """The data frame, the matrix or the list of columns, as a pandas frame."""
    import pandas as pd

    with decoding(*_FORMAT):
        found = _the_one(content, _is_table, "data frame or matrix of numbers", notes)
        parts = found.items() if found.kind == "VEC" else [("", found)]
        rows = next(value.shape[0] for _, value in parts if value.kind != "VEC")
        if not rows:
            raise no_numbers()
        check_size(rows, sum(prod(value.shape[1:]) for _, value in parts))
        named = [column for name, value in parts for column in _columns(name, value, rows)]
        frame = pd.DataFrame(dict(enumerate(cells for _, cells in named)), copy=False)
    names = [name for name, _ in named]
    return frame.set_axis(names, axis=1) if any(names) else frame


def _the_one(
    content: bytes, is_wanted: Callable[[RValue], bool], what: str, notes: list[str]
) -> RValue:
    objects = read_objects(content)
    found = list(_search(objects, is_wanted))
    if not found:
        held = listed(_described(*each) for each in objects) if objects else "nothing"
        remedy = 'In R, save one with saveRDS(object, "file.rds").'
        if any(_search(objects, _is_model)) or any(_search(objects, _is_table)):
            remedy += " The data and the model go as in `vinecheck fit DATA --model MODEL`."
        raise InputError(f"It holds {held}, but no {what}. {remedy}")
    name, value = found[0]
    if len(found) > 1:
        raise InputError(
            f"It holds more than one {what}: {listed(quoted(name) for name, _ in found)}. "
            f'In R, save the one you mean, as in saveRDS({plain(name)[:60]}, "file.rds").'
        )
    if name:
        notes.append(f"Read the R object {quoted(name)}, the file's only {what}.")
    return value


def _search(objects: Objects, is_wanted: Callable[[RValue], bool]) -> Iterator[tuple[str, RValue]]:
    """Those nearest the top, with the R expressions that name them."""
    for _ in range(MAX_DEPTH):
        if found := [(name, value) for name, value in objects if is_wanted(value)]:
            yield from found
            return
        objects = [inner for name, value in objects for inner in _inside(name or "x", value)]


def _inside(name: str, value: RValue) -> Objects:
    if value.kind == "S4":
        return [(f"{name}@{slot}", inner) for slot, inner in value.attributes.items()]
    # A model's matrices are no tables, nor are the parts of any other classed object.
    if value.kind != "VEC" or value.classes or _is_model(value):
        return []
    return [
        (f"{name}${key}" if key else f"{name}[[{place}]]", inner)
        for place, (key, inner) in enumerate(value.items(), start=1)
    ]


def _described(name: str, value: RValue) -> str:
    kinds = {"VEC": "list", "CLO": "function", "LANG": "call", "NILVALUE": "NULL"}
    other = {1: "vector", 2: "matrix"}.get(len(value.shape), "array")
    kind = quoted(next(iter(value.classes), kinds.get(value.kind, other)))
    return f"{quoted(name)} of class {kind}" if name else f"an object of class {kind}"


def _is_model(value: RValue) -> bool:
    return value.kind == "VEC" and {"Matrix", "family"} <= dict(value.items()).keys()


def _is_table(value: RValue) -> bool:
    if value.kind != "VEC":
        is_matrix = len(value.shape) == 2 and min(value.shape) > 1
        return is_matrix and value.kind in ("REAL", "INT", "STR")
    columns = [column for _, column in value.items()]
    vectors = [x for x in columns if x.kind in ("REAL", "INT", "STR", "LGL")]
    if "data.frame" in value.classes:
        return bool(vectors)
    shapes = {x.shape for x in vectors}
    is_regular = len(vectors) == len(columns) > 1 and shapes == {(len(columns[0]),)}
    return is_regular and len(columns[0]) > 1


def _columns(name: str, value: RValue, rows: int) -> list[tuple[str, Any]]:
    """A vector is one column. A matrix is several, even within a data frame."""
    if value.kind == "VEC" and "data.frame" in value.classes:
        inner = [(f"{name}.{key}", column) for key, column in value.items()]
        check_size(rows, len(inner))
        return [column for each in inner for column in _columns(*each, rows)]
    if value.kind not in ("REAL", "INT", "STR", "LGL") or len(value.shape) > 2:
        return [(name, np.full(rows, object()))]
    cells = _cells(value).reshape((rows, -1), order="F")
    if cells.shape[1] == 1:
        return [(name, cells[:, 0])]
    dimnames = value.attributes.get("dimnames")
    labels = dimnames.items()[1][1].strings() if dimnames else []
    labels = labels or [str(j + 1) if name else "" for j in range(cells.shape[1])]
    names = [".".join(filter(None, [name, label])) for label in labels]
    return list(zip(names, cells.T, strict=True))


def _cells(value: RValue) -> Any:
    """Factors and dates are stored as numbers, which must not be taken for measurements."""
    if value.kind == "STR":
        return np.array(value.strings(), dtype=object)
    numbers = value.numbers()
    if value.kind == "LGL" or "factor" in value.classes:
        return np.where(np.isnan(numbers), np.array(None), np.array(object()))
    for name, seconds in _SECONDS.items():
        if name in value.classes:
            # Only that they are dates matters, so the range is cut to what pandas holds.
            with np.errstate(all="ignore"):
                return np.clip(numbers * seconds, -9e9, 9e9).astype("M8[s]")
    return numbers
