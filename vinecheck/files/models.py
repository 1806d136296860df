"""Model files."""

import json
from pathlib import Path

from vinecheck.errors import InputError
from vinecheck.model.conversion import from_document
from vinecheck.model.vine import Vine


def read_model(path: Path) -> Vine:
    """Read a model that pyvinecopulib saved as JSON."""
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}). Save the model again.") from None
    try:
        return Vine(*from_document(document))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
