"""Compressed files, which count at their unpacked size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from vinecheck.errors import InputError
from vinecheck.files.reading import decoding, read_bytes

# Such as an .rds, which is compressed itself, in a zip archive.
MAX_LAYERS = 2
_PIECE = 1 << 20


def read_unpacked(path: Path, limit: int, remedy: str) -> bytes:
    """A file's content, unpacked if it is gzip, bzip2, xz, Zstandard or a zip of one file."""
    content = read_bytes(path, limit, remedy)
    for _ in range(MAX_LAYERS):
        if (opener := _opener(content)) is None:
            return content
        with decoding("a compressed file"):
            # The size that a file states may be false. Counting first keeps nothing in memory.
            size = 0
            with opener(io.BytesIO(content)) as stream:
                while size <= limit and (piece := stream.read(_PIECE)):
                    size += len(piece)
            if size > limit:
                raise InputError(
                    f"Unpacked, it is larger than the limit of {limit / 1e6:,.0f} MB. {remedy}"
                )
            if not size:
                raise InputError("Unpacked, the file is empty. Save it again.")
            with opener(io.BytesIO(content)) as stream:
                content = stream.read(size)
    if _opener(content):
        raise InputError("It is compressed several times over. Unpack it.")
    return content


def _opener(content: bytes) -> Callable[[io.BytesIO], Any] | None:
    if content.startswith(b"\x1f\x8b"):
        return gzip.open
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", content):
        return bz2.open
    if content.startswith(b"\xfd7zXZ\0"):
        return lzma.open
    if content.startswith(b"\x28\xb5\x2f\xfd"):
        import pyarrow

        return lambda file: pyarrow.CompressedInputStream(file, "zstd")
    if content.startswith(b"PK\x03\x04") and (member := _only_member(content)):
        return lambda file: zipfile.ZipFile(file).open(member)
    return None


def _only_member(content: bytes) -> zipfile.ZipInfo | None:
    with (
        decoding("an xlsx workbook or a zip file"),
        zipfile.ZipFile(io.BytesIO(content)) as file,
    ):
        members = [x for x in file.infolist() if not (x.is_dir() or "__MACOSX/" in x.filename)]
    # Python unpacks a zip's other methods in pieces of unbounded size.
    is_bounded = all(x.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in members)
    if not is_bounded:
        raise InputError("It is a zip archive with an unusual compression. Unpack it.")
    return members[0] if len(members) == 1 else None
