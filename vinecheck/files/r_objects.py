"""The objects in R's .rds and .RData files, as inert values.

Functions, promises and environments are never looked into, and a compact sequence such as 1:1e9 is
not expanded until its size is judged.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.errors import InputError
from vinecheck.files.r_parser import check_count, parse
from vinecheck.files.reading import LEGACY_ENCODING, MAX_CELLS

_SOURCE = re.compile(rb"\s*([\w.`\"]+\s*<-\s*)?(structure|list)\((list\(|c\(|\w+ = )")
_LATIN1 = 1 << 2


def is_r_source(content: bytes) -> bool:
    """Whether it is what `dput` or `dump` writes."""
    return _SOURCE.match(content[:4096]) is not None


class RValue:
    """One object. `kind` is R's type in capitals, such as REAL, INT, STR, LGL or VEC."""

    def __init__(self, node: Any) -> None:
        self._attributes, self._compact = node.attributes, None
        # A compact or wrapped vector holds its class, its state and its attributes.
        if node.info.type.name == "ALTREP":
            self._attributes = node.value[2]
        self._is_deferred = False
        while node.info.type.name == "ALTREP":
            name, state = _text(node.value[0].value[0]), node.value[1]
            if name in ("compact_intseq", "compact_realseq"):
                self._compact = state.value
            self._is_deferred |= name == "deferred_string"
            node = state if self._compact is not None else state.value[0]
        self._node = node
        self.kind: str = "STR" if self._is_deferred else node.info.type.name

    def __len__(self) -> int:
        if self._compact is not None:
            return int(self._compact[0])
        return len(self._node.value) if self.kind in ("REAL", "INT", "LGL", "STR", "VEC") else 0

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        return dict(_pairs(self._attributes))

    @property
    def classes(self) -> list[str | None]:
        return self.attributes["class"].strings() if "class" in self.attributes else []

    @property
    def shape(self) -> tuple[int, ...]:
        if "dim" in self.attributes:
            return tuple(map(int, self.attributes["dim"].numbers()))
        return (len(self),)

    def numbers(self) -> Floats:
        """In R's order, column by column, with NaN for NA."""
        if self._compact is not None:
            if len(self) > MAX_CELLS:
                raise InputError(f"It has a vector of over {MAX_CELLS:,} values. Keep fewer.")
            _, start, step = map(float, self._compact)
            return start + step * np.arange(len(self), dtype=np.float64)
        values = self._node.value
        if "integer64" in self.classes:
            values = np.ma.masked_equal(values.view(np.int64), np.iinfo(np.int64).min)
        numbers: Floats = np.ma.filled(values.astype(np.float64, copy=False), np.nan)
        return numbers

    def strings(self) -> list[str | None]:
        """With None for NA. Nothing, unless it is a vector of strings."""
        if self._is_deferred:
            check_count(len(self))
            return [None if np.isnan(x) else f"{x:.15g}" for x in self.numbers()]
        return list(map(_text, self._node.value)) if self.kind == "STR" else []

    def items(self) -> list[tuple[str, "RValue"]]:
        """A list's elements with their names, which may be empty."""
        if self.kind != "VEC":
            return list(_pairs(self._node))
        names = self.attributes["names"].strings() if "names" in self.attributes else []
        names += [None] * (len(self) - len(names))
        return [(x or "", RValue(node)) for x, node in zip(names, self._node.value, strict=False)]


def read_objects(content: bytes) -> list[tuple[str, RValue]]:
    """A workspace's objects by name, or the one object of an .rds, which has no name."""
    return [((tag and _text(tag)) or "", RValue(node)) for tag, node in parse(content)]


def _pairs(node: Any) -> Iterator[tuple[str, RValue]]:
    while node is not None and node.info.type.name == "LIST":
        yield (node.tag and _text(node.tag)) or "", RValue(node.value[0])
        node = node.value[1]


def _text(node: Any) -> str | None:
    """Of a string or a symbol."""
    node = node.referenced_object or node
    node = node.value if node.info.type.name == "SYM" else node
    if node.value is None:
        return None
    raw: bytes = node.value
    try:
        return raw.decode(LEGACY_ENCODING if node.info.gp & _LATIN1 else "utf-8")
    except UnicodeDecodeError:
        return raw.decode(LEGACY_ENCODING, errors="replace")
