"""R's serialisation, parsed by `rdata`.

That library's public functions cannot be stopped at a limit, and fail on a whole workspace for one
object of a rare type. So its parser is extended.
"""

import re
import warnings
from importlib import import_module
from typing import Any

from vinecheck.errors import InputError

# Each string is an object, for which the parser takes about 400 bytes.
MAX_OBJECTS = 2_000_000

# A workspace's mark; the encoding; and the format's version, 2 or 3, in that encoding.
_START = re.compile(
    rb"(RD[XAB][23]\r?\n)?(?:(X)\n(?=\0\0\0[\x02\x03])|(B)\n(?=[\x02\x03]\0\0\0)"
    rb"|(A)\r?\n(?=[23]\r?\n\d{6}\r?\n))"
)
_PARSERS = {b"X": "XDR", b"B": "Binary", b"A": "ASCII"}
# R's numbers for its types, in the last byte of an object's flags.
_PAIRLIST, _RAW, _S4, _NULL = 2, 24, 25, 254
# Types that rdata lacks, as ones that are stored alike: a package, and the mark of no value.
_ALIKE = {248: 249, 252: _NULL}


def is_r_data(content: bytes) -> bool:
    return _START.match(content) is not None


def parse(content: bytes) -> list[tuple[Any, Any]]:
    """The symbol and the node of each object in a workspace. An .rds has one, with no symbol."""
    start = _START.match(content)
    assert start
    encoding = _PARSERS[start[2] or start[3] or start[4]]
    parser = _parser(encoding, memoryview(content)[start.end() :])
    parser.parse_extra_info(parser.parse_versions())
    references: list[Any] = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about parts that hold no data.
        objects = [] if start[1] else [(None, parser.parse_R_object(references))]
        # In a loop, since rdata would recurse once for each object.
        while start[1] and parser.parse_int() & 0xFF == _PAIRLIST:
            objects.append((parser.parse_R_object(references), parser.parse_R_object(references)))
    parser.check_complete()
    return objects


def check_count(count: int) -> None:
    if count > MAX_OBJECTS:
        raise InputError(
            f"It holds more than {MAX_OBJECTS:,} strings and other objects, which is the limit. "
            "In R, save only the model or the columns of numbers, without row names."
        )


def _parser(encoding: str, data: memoryview) -> Any:
    base: Any = getattr(import_module(f"rdata.parser._{encoding.lower()}"), f"Parser{encoding}")

    class Parser(base):  # type: ignore[misc]
        count = 0
        at_flags = False

        def parse_R_object(  # noqa: N802
            self, references: Any, repeats: Any = None, info_int: int | None = None
        ) -> Any:
            self.count += 1
            check_count(self.count)
            self.at_flags = info_int is None
            return super().parse_R_object(references, repeats, info_int)

        def parse_int(self) -> int:
            at_flags, self.at_flags = self.at_flags, False
            value: int = super().parse_int()
            if not at_flags:
                return value
            if value & 0xFF != _RAW:
                return _ALIKE.get(value, value)
            # Without its bytes, a raw vector is stored as an S4 object is.
            self._skip(self._bounded(super().parse_int()))
            return value - _RAW + _S4

        def _parse_array_values(self, dtype: Any, length: int) -> Any:
            return super()._parse_array_values(dtype, self._bounded(length))

        def _skip(self, length: int) -> None:
            self.file.read(3 * length if encoding == "ASCII" else length)

        def _bounded(self, length: int) -> int:
            if not 0 <= length <= size:
                raise ValueError("a vector is longer than the file")
            return length

    size = len(data)
    return Parser(data, expand_altrep=False, altrep_constructor_dict={})
