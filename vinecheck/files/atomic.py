"""Writes a file whole or not at all."""

import os
import secrets
from pathlib import Path

from vinecheck.errors import InputError
from vinecheck.interrupts import uninterrupted


@uninterrupted()
def write_text(path: Path, text: str) -> None:
    """Replace `path`, creating its folder. A failure leaves the old file as it was."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("x", encoding="utf-8", newline="\n") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def check_writable(folder: Path) -> None:
    """Refuse, before a long computation, a folder that could not take its results."""
    nearest = next(
        place for place in (folder, *folder.absolute().parents) if os.path.lexists(place)
    )
    if not nearest.is_dir():
        raise InputError(f"Cannot write to {folder}: {nearest} is not a folder. Choose another.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"Cannot write to {folder}: permission denied. Choose another folder.")
