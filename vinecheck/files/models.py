"""Model files: pyvinecopulib's JSON, our own, and the matrices of R's VineCopula."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.files import own_format, r_vinecopula
from vinecheck.files.atomic import write_text
from vinecheck.files.reading import (
    MAX_MODEL_BYTES,
    check_dimension,
    encoding_of,
    opens_json_object,
    read_bytes,
)
from vinecheck.model import conversion
from vinecheck.model.vine import Vine

_HOW_TO_SAVE = 'Save the model with `vinecheck fit --out` or Vinecop.to_file("model.json").'
_IF_DATA = "If it holds data, use `vinecheck report --data FILE` or `vinecheck fit FILE`."


def read_model(path: str | os.PathLike[str], *, families: Iterable[Family] = ()) -> Vine:
    """Read a model in any of the three formats. `families` are user-defined ones that it names."""
    try:
        content = read_bytes(Path(path), MAX_MODEL_BYTES, "Truncate the vine.")
        return _vine(_document(content), families)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write_model(vine: Vine, path: str | os.PathLike[str]) -> None:
    """Write pyvinecopulib's JSON if that holds the vine exactly, and our own otherwise."""
    if not isinstance(vine, Vine):
        raise InputError(
            f"write_model needs a Vine, such as fit.vine, not a {type(vine).__name__}."
        )
    file = Path(path)
    if not file.name or file.suffix == ".cbor":
        raise InputError(f"Cannot write {file}: a model is JSON. Give a name such as model.json.")
    write_text(file, (_pyvinecopulib_json(vine) or own_format.to_json(vine)) + "\n")


def _pyvinecopulib_json(vine: Vine) -> str | None:
    try:
        text: str = vine.to_pyvinecopulib().to_json()
    except (InputError, RuntimeError):  # The second is its way to refuse a parameter.
        return None
    return text if Vine(*conversion.from_document(json.loads(text))) == vine else None


def _document(content: bytes) -> Any:
    if content.startswith((b"\x1f\x8b", b"RDX", b"X\n\0")):
        raise InputError(
            "It is compressed, or an R data file. Unpack it, or export the RVineMatrix RVM from R "
            f"with: {r_vinecopula.EXPORT}"
        )
    try:
        return json.loads(content.decode(encoding_of(content), errors="replace"))
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at')} at line {error.lineno}, column {error.colno}"
    except (ValueError, RecursionError):
        cause = "a number is too long, or lists are nested too deeply"
    remedy = _HOW_TO_SAVE if opens_json_object(content) else f"{_IF_DATA} {_HOW_TO_SAVE}"
    raise InputError(f"It is not JSON ({cause}). {remedy}")


def _vine(document: Any, families: Iterable[Family]) -> Vine:
    keys = document.keys() if isinstance(document, dict) else set()
    if "format" in keys:
        return own_format.from_document(document, families)
    if "Matrix" in keys:
        return r_vinecopula.from_document(document)
    if "structure" in keys or "pair copulas" in keys:
        structure = document.get("structure")
        if isinstance(structure, dict) and isinstance(structure.get("order"), list):
            check_dimension(len(structure["order"]))
        return Vine(*conversion.from_document(document))
    what = "a single pair copula" if "fam" in keys else "JSON"
    raise InputError(f"It holds {what}, but not a vine model. {_HOW_TO_SAVE}")
