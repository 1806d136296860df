"""What every reader shares: the limits on size, opening a file, and decoding its text."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vinecheck.arrays import chunks
from vinecheck.errors import InputError
from vinecheck.files.wording import plain

# The largest table of Gauss and Nagler has 5000 rows and 2000 columns: 10 million cells.
MAX_CELLS = 50_000_000
MAX_VARIABLES = 10_000
MAX_TABLE_BYTES = 1_200_000_000
MAX_MODEL_BYTES = 200_000_000
LEGACY_ENCODING = "cp1252"

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_bytes(path: Path, limit: int, remedy: str) -> bytes:
    """The content of a file or a pipe, unless it is empty or longer than `limit`."""
    try:
        size = path.stat().st_size  # A pipe shows none.
        with path.open("rb") as file:
            content = b"" if size > limit else file.read(size or limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"It cannot be read: {cause}. Check the path.") from None
    if max(size, len(content)) > limit:
        raise InputError(f"It is larger than the limit of {limit / 1e6:,.0f} MB. {remedy}")
    if not content:
        raise InputError("The file is empty. Save it again.")
    return content


@contextmanager
def decoding(what: str, remedy: str = "Save it again.") -> Iterator[None]:
    """A library that meets a damaged file may raise anything."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = plain(error)[:120] or "it is damaged"
        raise InputError(f"It cannot be read as {what} ({cause}). {remedy}") from error


def check_size(rows: int, columns: int) -> None:
    if columns > MAX_VARIABLES:
        raise InputError(
            f"The table has {columns:,} columns, and the limit is {MAX_VARIABLES:,}. "
            "If its observations are in columns, transpose it; otherwise keep fewer variables."
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table has about {rows:,} rows of {columns:,} columns, or "
            f"{8 * rows * columns / 1e9:.1f} GB for each copy that a fit makes. The limit is "
            f"{MAX_CELLS:,} cells. Keep fewer rows or columns."
        )


def check_dimension(dim: int) -> None:
    if dim > MAX_VARIABLES:
        raise InputError(
            f"The model has {dim:,} variables, and the limit is {MAX_VARIABLES:,}. Keep fewer."
        )


def opens_json_object(content: bytes) -> bool:
    """Whether the text begins as every model file does, and as no table does."""
    start = content[:4096]
    text = start.decode(encoding_of(start), errors="replace")
    return re.match(r'\s*\{\s*"[^"]*"\s*:', text) is not None


def encoding_of(content: bytes) -> str:
    """The encoding that the text declares or shows; failing that, Western Windows'."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    even, odd = content[0:4096:2], content[1:4096:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in low and 2 * high.count(0) > len(high):
            return encoding
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for part in chunks(len(content), 1 << 20):
            decoder.decode(content[part], final=part.stop == len(content))
    except UnicodeDecodeError:
        return LEGACY_ENCODING
    return "utf-8"
