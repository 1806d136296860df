"""Standard output and error that take any text, and whose loss stops no work."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from typing import Any

SPELLINGS = {
    "−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=",
    "±": "+-", "→": "->", "∞": "inf", "√": "sqrt", "∑": "sum", "∂": "d", "²": "^2", "³": "^3",
    "‖": "||", "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...",
}  # fmt: skip
# Windows reports a closed pipe as the second.
READER_GONE = (errno.EPIPE, errno.EINVAL, errno.ECONNRESET)

failures: dict[int, OSError] = {}
"""By file descriptor, the error since which all output has been dropped."""


class _Outlet(io.FileIO):
    def write(self, data: Any, /) -> int:
        if self.fileno() not in failures:
            try:
                return super().write(data)
            except OSError as error:
                failures[self.fileno()] = error
        return len(data)


def make_forgiving() -> None:
    """For the rest of this process."""
    codecs.register_error("vinecheck.spell", _spell)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            stream = io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "replace")
        elif stream is not getattr(sys, f"__{name}__"):
            continue
        elif stream.isatty():
            stream.reconfigure(encoding=_as_meant(stream.encoding), errors="vinecheck.spell")
        else:
            stream.flush()
            outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
            encoding = _as_meant(stream.encoding)
            stream = io.TextIOWrapper(outlet, encoding, "vinecheck.spell", line_buffering=True)
        setattr(sys, name, stream)


def _as_meant(encoding: str) -> str:
    """Click takes ASCII for a mistake and writes UTF-8, unless it goes by another name."""
    if (codec := codecs.lookup(encoding)).name != "ascii":
        return encoding
    alias = codecs.CodecInfo(
        codec.encode, codec.decode, incrementalencoder=codec.incrementalencoder, name="seven_bit"
    )
    codecs.register({alias.name: alias}.get)
    return alias.name


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


def _spelling(character: str) -> str:
    match unicodedata.name(character, "").split():
        case ["GREEK", "SMALL" | "CAPITAL" as size, "LETTER", letter]:
            return letter.lower() if size == "SMALL" else letter.title()
    return SPELLINGS.get(character) or character.encode("ascii", "backslashreplace").decode()
