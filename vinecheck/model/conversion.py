"""Conversion from and to pyvinecopulib, through the JSON document that its models write."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from vinecheck.errors import InputError
from vinecheck.families.registry import FAMILIES
from vinecheck.families.signed_gumbel import SIGNED_GUMBEL
from vinecheck.families.tawn import TAWN, TwoParameterTawn
from vinecheck.model import graph
from vinecheck.model.pair_copula import PairCopula
from vinecheck.model.structure import Structure

if TYPE_CHECKING:
    import pyvinecopulib

Parts = tuple[Structure, list[list[PairCopula]]]
# `PairCopula`, or something that takes its arguments and is more lenient.
Maker = Callable[..., PairCopula]

# Our name, with pyvinecopulib's name in files and its name in Python.
SHARED_FAMILIES = {
    "independence": ("Independence", "indep"),
    **{
        name.lower(): (name, name.lower())
        for name in ("Gaussian", "Student", "Clayton", "Gumbel", "Frank", "Joe", "Tawn")
    },
    **{name: (name.upper(), name) for name in ("bb1", "bb6", "bb7", "bb8")},
}
# This near to a limit, pyvinecopulib's rounding error is about the distance from it, or worse.
NEAR_LIMIT = 1e-7
# In an edge that stands in for another, the key of that other. pyvinecopulib ignores it.
ORIGINAL = "vinecheck"
REFIT = (
    "Refit in pyvinecopulib with Vinecop.from_data(u, "
    "controls=FitControlsVinecop(family_set=families.parametric))"
)


def from_pyvinecopulib(model: "pyvinecopulib.Vinecop") -> Parts:
    if not hasattr(model, "to_json"):
        raise InputError(f"Expected a pyvinecopulib.Vinecop, not a {type(model).__name__}.")
    return from_document(json.loads(model.to_json()))


def from_document(document: Any, make: Maker = PairCopula) -> Parts:
    """Read the layout that pyvinecopulib has written since version 0.6.1."""
    try:
        structure = _structure(document["structure"])
        trees = document["pair copulas"] or {}
        structure = structure.truncate(len(trees))
        plan = structure._plan
        copulas = []
        for index, tree in enumerate(plan.tree_of.tolist()):
            entry = trees[f"tree{tree}"][f"pc{index - plan.tree_starts[tree]}"]
            try:
                copulas.append(_pair_copula(entry, make))
            except InputError as error:
                raise InputError(f"Edge {structure.edge(index)}: {error}") from None
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"it lacks the key {error}" if isinstance(error, KeyError) else "it is malformed"
        raise InputError(
            f"This is not a pyvinecopulib vine model: {cause}. "
            "Save the model with Vinecop.to_file, in version 0.6.1 or later."
        ) from None
    return structure, [copulas[plan.edges_in(tree)] for tree in range(plan.n_trees)]


def to_document(
    structure: Structure, pair_copulas: Sequence[Sequence[PairCopula]]
) -> dict[str, Any] | None:
    """What `Vinecop.to_file` writes, unless pyvinecopulib lacks a family or a rotation.

    It is not made by that library, whose memory would grow with dim^2 however few the trees.
    """
    if not all(_is_storable(copula) for tree in pair_copulas for copula in tree):
        return None
    order, dim = structure._order, structure.dim
    place = np.argsort(order) + 1
    rows = [place[graph.pairs(structure, t)[:, 1]].tolist() for t in range(structure.trunc)]
    trees = {
        f"tree{t}": {f"pc{e}": _entry(copula) for e, copula in enumerate(tree)}
        for t, tree in enumerate(pair_copulas)
    }
    return {
        "loglik": None,
        "nobs_": 0,
        "pair copulas": trees or None,
        "structure": {
            "array": {"d": dim, "data": rows, "t": len(rows)},
            "order": (order + 1).tolist(),
        },
        "threshold": 0.0,
        "var_types": ["c"] * dim,
    }


def to_pyvinecopulib(
    structure: Structure, pair_copulas: Sequence[Sequence[PairCopula]]
) -> "pyvinecopulib.Vinecop":
    import pyvinecopulib as pv

    if not structure.trunc:
        # A matrix with no trees crashes pyvinecopulib 1.0.1, and the interpreter with it.
        order = (structure._order + 1).tolist()
        return pv.Vinecop.from_structure(pv.RVineStructure.from_order(order, trunc_lvl=0))

    def convert(index: int, copula: PairCopula) -> pv.Bicop:
        try:
            shared = _in_shared_terms(copula)
        except InputError as error:
            raise InputError(f"Edge {structure.edge(index)}: {error}") from None
        family = getattr(pv.families, SHARED_FAMILIES[shared.family][1])
        if not shared.parameters:
            return pv.Bicop(family=family)
        parameters = np.array(shared.parameters)[:, None]
        return pv.Bicop(family=family, rotation=shared.rotation, parameters=parameters)

    edges = count()
    return pv.Vinecop.from_structure(
        matrix=np.asfortranarray(structure.matrix, dtype=np.uint64),
        pair_copulas=[[convert(next(edges), copula) for copula in tree] for tree in pair_copulas],
    )


def _in_shared_terms(copula: PairCopula) -> PairCopula:
    """The same distribution, as a family and a rotation that pyvinecopulib has."""
    family = copula._family
    if family == SIGNED_GUMBEL:
        (theta,) = copula.parameters
        rotation = (copula.rotation + (90 if theta < 0 else 0)) % 360
        return PairCopula("gumbel", 1 + abs(theta), rotation=rotation)
    if isinstance(family, TwoParameterTawn):
        return PairCopula(TAWN, family.completed(copula.parameters, 1.0), rotation=copula.rotation)
    if copula.family not in SHARED_FAMILIES:
        raise InputError(
            f"pyvinecopulib has no {copula.family} family, so this vine cannot be converted. "
            f"It has {', '.join(SHARED_FAMILIES)}, and takes a signed-gumbel as a rotated gumbel."
        )
    # pyvinecopulib accepts these two limits, but evaluates them to NaN, and what is near to noise.
    if copula.family == "frank" and abs(copula.parameters[0]) < NEAR_LIMIT:
        return PairCopula("independence")
    if copula.family == "bb1" and copula.parameters[0] < NEAR_LIMIT:
        return PairCopula("gumbel", copula.parameters[1], rotation=copula.rotation)
    if copula.rotation in family.rotations:
        return copula
    # The rest are radially symmetric, and a quarter turn negates their first parameter.
    sign = 1 if copula.rotation == 180 else -1
    return PairCopula(family, [*(sign * x for x in copula.parameters[:1]), *copula.parameters[1:]])


def _is_storable(copula: PairCopula) -> bool:
    family = copula._family
    is_shared = copula.family in SHARED_FAMILIES and family == FAMILIES[copula.family]
    return (is_shared or isinstance(family, TwoParameterTawn)) and (
        copula.rotation in family.rotations
    )


def _stand_in(copula: PairCopula) -> PairCopula:
    """The same distribution, in the family in which pyvinecopulib evaluates it best."""
    shared = _in_shared_terms(copula)
    match shared.family, shared.parameters:
        case "clayton", (theta,) if theta < NEAR_LIMIT:
            return PairCopula("independence")
        case "tawn", (psi1, psi2, _) if min(psi1, psi2) < NEAR_LIMIT:
            return PairCopula("independence")
        case "bb8", (theta, _) if theta - 1 < NEAR_LIMIT:
            return PairCopula("independence")
        case "bb6" | "bb8", (theta, 1.0):
            return PairCopula("joe", theta, rotation=shared.rotation)
    return shared


def _entry(copula: PairCopula) -> dict[str, Any]:
    stored = _stand_in(copula)
    k = len(stored.parameters)
    entry: dict[str, Any] = {
        "fam": SHARED_FAMILIES[stored.family][0],
        "ll": None if k else 0.0,
        "nobs": 0,
        "npars": float(k),
        "par": {"data": list(stored.parameters) or None, "shape": [k, min(k, 1)]},
        "rot": int(stored.rotation),
        "vt": ["c", "c"],
    }
    if stored != copula:
        entry[ORIGINAL] = {
            "family": copula.family,
            "rotation": int(copula.rotation),
            "parameters": copula.parameters,
        }
    return entry


def _structure(entry: Any) -> Structure:
    order, rows = entry["order"], entry["array"]["data"] or []
    dim = len(order)
    if dim < 2 or len(rows) >= dim or any(len(r) != dim - 1 - t for t, r in enumerate(rows)):
        raise ValueError
    if not all(type(x) is int and 1 <= x <= dim for labels in (order, *rows) for x in labels):
        raise InputError(f"The structure must hold whole numbers from 1 to {dim}.")
    # The rows name each variable by its place in the order.
    variables = np.array(order, dtype=np.int64) - 1
    return Structure(variables, [variables[np.array(row) - 1] for row in rows])


def _pair_copula(entry: Any, make: Maker) -> PairCopula:
    if "d" in entry.get("vt", ()):
        raise InputError(
            "It has a discrete variable, and the theory covers continuous ones only. Drop that "
            f"variable, or break its ties at random so that it is continuous. {REFIT}."
        )
    if entry["fam"] == "TLL":
        raise InputError(f"The family 'TLL' is nonparametric, so it has no score. {REFIT}.")
    names = {theirs: ours for ours, (theirs, _) in SHARED_FAMILIES.items()}
    if entry["fam"] not in names:
        close = get_close_matches(entry["fam"].lower(), SHARED_FAMILIES, n=1)
        guess = f" Did you mean {SHARED_FAMILIES[close[0]][0]!r}?" if close else ""
        raise InputError(
            f"The family {entry['fam']!r} is not supported.{guess} "
            f"Correct it to one of {', '.join(names)}."
        )
    stored = make(names[entry["fam"]], entry["par"]["data"] or (), rotation=entry["rot"])
    if ORIGINAL in entry:
        # An edge that was edited since it was saved means what pyvinecopulib reads.
        with suppress(InputError, TypeError):
            if _stand_in(original := PairCopula(**entry[ORIGINAL])) == stored:
                return original
    return stored
