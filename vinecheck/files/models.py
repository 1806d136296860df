"""Model files: pyvinecopulib's JSON, our own, and the RVineMatrix of R's VineCopula."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.files import own_format, r_contents, r_vinecopula
from vinecheck.files.atomic import write_text
from vinecheck.files.packing import read_unpacked
from vinecheck.files.r_objects import is_r_source
from vinecheck.files.r_parser import is_r_data
from vinecheck.files.ranges import RangeGuard
from vinecheck.files.reading import MAX_MODEL_BYTES, check_dimension, encoding_of, opens_json_object
from vinecheck.files.wording import plain
from vinecheck.model import conversion
from vinecheck.model.vine import Vine

_HOW_TO_SAVE = 'Save the model with `vinecheck fit --out` or Vinecop.to_file("model.json").'
_IF_DATA = "If it holds data, use `vinecheck report --data FILE` or `vinecheck fit FILE`."


def read_model(
    path: str | os.PathLike[str], *, families: Iterable[Family] = (), clip: bool = False
) -> Vine:
    """Read a model with its variables' names. `families` are user-defined ones that it names.

    A stored value outside its family's range is refused. With `clip` it is moved to the nearest
    end instead, which does no harm to a refit.
    """
    return read_noted_model(path, families=families, clip=clip)[0]


def read_noted_model(
    path: str | os.PathLike[str], *, families: Iterable[Family] = (), clip: bool = False
) -> tuple[Vine, tuple[str, ...]]:
    """The model, and what its user should know about how it was read."""
    notes: list[str] = []
    guard = RangeGuard(clip)
    try:
        content = read_unpacked(Path(path), MAX_MODEL_BYTES, "Truncate the vine.")
        document = r_contents.model(content, notes) if is_r_data(content) else _json(content)
        if isinstance(document, dict) and document.get("kind") == "Vinedist":
            document = _copula_of(document, notes)
        vine = _vine(document, families, guard)
        if guard.moved:
            notes.append(guard.note(vine.structure))
        elif "Matrix" in document:
            r_vinecopula.compare_loglik(document, vine, notes)
        return vine.with_names(_names(document.get("names"), vine.dim, notes)), tuple(notes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write_model(vine: Vine, path: str | os.PathLike[str]) -> None:
    """Write pyvinecopulib's JSON if that has the vine's families, and our own otherwise."""
    if not isinstance(vine, Vine):
        raise InputError(
            f"write_model needs a Vine, such as fit.vine, not a {type(vine).__name__}."
        )
    file = Path(path)
    if not file.name or file.suffix == ".cbor":
        raise InputError(f"Cannot write {file}: a model is JSON. Give a name such as model.json.")
    if document := conversion.to_document(vine.structure, vine.pair_copulas):
        names = {"names": vine.names} if vine.names else {}
        text = json.dumps(names | document, separators=(",", ":"))
    else:
        text = own_format.to_json(vine)
    write_text(file, text + "\n")


def _json(content: bytes) -> Any:
    if is_r_source(content):
        raise InputError(f"It is R code, which is never run. {r_vinecopula.HOW_TO_SAVE}")
    try:
        return json.loads(content.decode(encoding_of(content), errors="replace"))
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at')} at line {error.lineno}, column {error.colno}"
    except (ValueError, RecursionError):
        cause = "a number is too long, or lists are nested too deeply"
    remedy = _HOW_TO_SAVE if opens_json_object(content) else f"{_IF_DATA} {_HOW_TO_SAVE}"
    raise InputError(f"It is not JSON ({cause}). {remedy}")


def _copula_of(distribution: dict[str, Any], notes: list[str]) -> Any:
    """pyvinecopulib's Vinedist holds the text of a Vinecop's file, beside its margins."""
    copula = distribution.get("copula")
    notes.append("The model file is a Vinedist. Its copula was read, and its margins are not used.")
    return _json(copula.encode(errors="replace")) if isinstance(copula, str) else copula


def _vine(document: Any, families: Iterable[Family], guard: RangeGuard) -> Vine:
    keys = document.keys() if isinstance(document, dict) else set()
    if "format" in keys:
        return own_format.from_document(document, families, guard)
    if "Matrix" in keys:
        return r_vinecopula.from_document(document, guard)
    if "structure" in keys or "pair copulas" in keys:
        structure = document.get("structure")
        if isinstance(structure, dict) and isinstance(structure.get("order"), list):
            check_dimension(len(structure["order"]))
        return Vine(*conversion.from_document(document, guard))
    what = "a single pair copula" if "fam" in keys else "JSON"
    if {"array", "order"} <= keys:
        what = "a structure without pair copulas"
    raise InputError(f"It holds {what}, but not a vine model. {_HOW_TO_SAVE}")


def _names(stored: Any, dim: int, notes: list[str]) -> list[str] | None:
    """Names are a convenience, so bad ones do not keep a model from being used."""
    if stored in (None, {}, []):  # jsonlite writes R's NULL as {}.
        return None
    if isinstance(stored, list) and all(isinstance(name, str | int) for name in stored):
        # A name that is safe to show is kept to the letter, so that a data frame's still matches.
        names = [x if x.isprintable() else plain(x) for x in map(str, stored)]
        if len(names) == len(set(names)) == dim:
            return names
    notes.append(f"The model's names were ignored, since they are not {dim} distinct names.")
    return None
