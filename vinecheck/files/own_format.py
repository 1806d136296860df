"""Our own model format, which holds any vine. Its size grows with the edges, not with dim^2."""

import json
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import count
from typing import Any

import numpy as np

from vinecheck.errors import InputError, whole_number
from vinecheck.families.base import Family
from vinecheck.families.registry import DEFINED, FAMILIES, VARIANTS
from vinecheck.files.reading import check_dimension
from vinecheck.files.wording import quoted
from vinecheck.model import graph
from vinecheck.model.conversion import Maker
from vinecheck.model.pair_copula import PairCopula, family_of
from vinecheck.model.structure import Structure
from vinecheck.model.vine import Vine

FORMAT, VERSION = "vinecheck-model", 1
_REMEDY = "Correct the file, or save the model again."


def to_json(vine: Vine) -> str:
    """One edge to a line, so that the file can be read, edited and compared."""
    structure = vine.structure
    trees = [
        ",\n".join(
            f"      {json.dumps(_entry(pair, copula))}"
            for pair, copula in zip(
                (graph.pairs(structure, tree) + 1).tolist(), copulas, strict=True
            )
        )
        for tree, copulas in enumerate(vine.pair_copulas)
    ]
    head = {"format": FORMAT, "version": VERSION, "order": (graph.order(structure) + 1).tolist()}
    if vine.names:
        head["names"] = vine.names
    lines = [f'  "{key}": {json.dumps(value)},' for key, value in head.items()]
    body = ",\n".join(f"    [\n{tree}\n    ]" for tree in trees)
    return "\n".join(["{", *lines, '  "trees": [', body, "  ]", "}"])


def from_document(document: dict[str, Any], families: Iterable[Family], make: Maker) -> Vine:
    if document["format"] != FORMAT:
        raise InputError(
            f"Its format is {quoted(document['format'])}, not {FORMAT!r}. Give a model file."
        )
    version = whole_number("The format's version", document.get("version"), least=1)
    if version > VERSION:
        raise InputError(
            f"It has version {version} of the model format, and this vinecheck reads up to "
            f"version {VERSION}. Upgrade vinecheck."
        )
    structure = _structure(document.get("order"), document.get("trees"))
    known = {**FAMILIES, **VARIANTS, **DEFINED, **{family.name: family for family in families}}
    edges = count()

    def pair_copula(entry: dict[str, Any]) -> PairCopula:
        index = next(edges)
        try:
            return _pair_copula(entry, known, make)
        except InputError as error:
            raise InputError(f"Edge {structure.edge(index)}: {error}") from None

    return Vine(structure, [[pair_copula(entry) for entry in tree] for tree in document["trees"]])


def _entry(pair: list[int], copula: PairCopula) -> dict[str, object]:
    if FAMILIES.get(copula.family, family_of(copula)) != family_of(copula):
        raise InputError(
            f"Your family is named {copula.family!r}, and would be read back as the built-in one. "
            "Give it a name of its own."
        )
    return {
        "pair": pair,
        "family": copula.family,
        "rotation": int(copula.rotation),
        "parameters": copula.parameters,
    }


def _structure(order: Any, trees: Any) -> Structure:
    if not _is_list_of(order, int) or len(order) < 2:
        raise InputError(f'"order" must list 2 or more variables by their numbers. {_REMEDY}')
    dim = len(order)
    check_dimension(dim)
    if sorted(order) != list(range(1, dim + 1)):
        raise InputError(f'"order" must hold each of 1 to {dim} once. {_REMEDY}')
    if not _is_list_of(trees, list) or len(trees) >= dim:
        raise InputError(f'"trees" must be a list of at most {dim - 1} lists of edges. {_REMEDY}')
    for number, tree in enumerate(trees, start=1):
        if not _is_list_of(tree, dict) or len(tree) != dim - number:
            raise InputError(f"Tree {number} must list {dim - number} edges. {_REMEDY}")
        for place, (first, entry) in enumerate(zip(order, tree, strict=False), start=1):
            pair = entry.get("pair")
            if not _is_list_of(pair, int) or pair[:-1] != [first] or not 1 <= pair[1] <= dim:
                raise InputError(
                    f'Edge {place} of tree {number} needs a "pair" of {first} and another '
                    f"variable from 1 to {dim}. {_REMEDY}"
                )
    partners = [np.array([entry["pair"][1] for entry in tree]) - 1 for tree in trees]
    return Structure(np.array(order) - 1, partners)


def _pair_copula(entry: dict[str, Any], known: dict[str, Family], make: Maker) -> PairCopula:
    name, rotation, parameters = (entry.get(key) for key in ("family", "rotation", "parameters"))
    if (
        type(name) is not str
        or type(rotation) is not int
        or not _is_list_of(parameters, int, float)
    ):
        raise InputError(
            f'It needs a "family", a "rotation" in degrees and a list of "parameters". {_REMEDY}'
        )
    if name not in known:
        close = get_close_matches(name.lower(), known, n=1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        raise InputError(
            f"The family {quoted(name)} is not built in.{guess} If it is your own, begin the "
            "command with `vinecheck --define FILE.py`, or call read_model(path, "
            "families=[family]); otherwise correct it, or upgrade vinecheck."
        )
    return make(known[name], entry["parameters"], rotation=rotation)


def _is_list_of(items: Any, *types: type) -> bool:
    return isinstance(items, list) and all(type(item) in types for item in items)
