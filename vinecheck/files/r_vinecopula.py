"""Models from the R package VineCopula, given by the four matrices of an RVineMatrix."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vinecheck.arrays import Floats, real_array
from vinecheck.errors import InputError
from vinecheck.families.registry import FAMILIES, VARIANTS
from vinecheck.files.reading import check_dimension
from vinecheck.model import graph
from vinecheck.model.conversion import Maker
from vinecheck.model.pair_copula import PairCopula
from vinecheck.model.structure import Structure
from vinecheck.model.vine import Vine

HOW_TO_SAVE = 'In R, save the RVineMatrix RVM with saveRDS(RVM, "model.rds").'
KEYS = ("Matrix", "family", "par", "par2", "names")
# R keeps 15 digits and clips h-functions; another model changes the first digit or two.
LOGLIK_TOLERANCE = 1e-4
# R's formulas cancel in the tails, which an edge with this |tau| reaches in a few points.
STRONG_TAU = 0.5

_SYMMETRIC = {0: "independence", 1: "gaussian", 2: "student", 5: "frank"}
_ROTATABLE = {3: "clayton", 4: "gumbel", 6: "joe", 7: "bb1", 8: "bb6", 9: "bb7", 10: "bb8"}
_ROTATABLE |= {104: "tawn1", 204: "tawn2"}
_ROTATIONS = {0: 0, 10: 180, 20: 90, 30: 270}
# Each code, with the code of its unrotated family and the rotation.
_CODES = {code: (code, 0) for code in _SYMMETRIC} | {
    code + shift: (code, degrees) for code in _ROTATABLE for shift, degrees in _ROTATIONS.items()
}


def from_vinecopula(
    matrix: ArrayLike, family: ArrayLike, par: ArrayLike, par2: ArrayLike | None = None
) -> Vine:
    """Convert an RVineMatrix's `Matrix`, `family`, `par` and `par2`, laid out as R prints them.

    Trees at the top in which every pair is independent are left out.
    """
    return _converted(matrix, family, par, par2, PairCopula)


def _converted(
    matrix: ArrayLike, family: ArrayLike, par: ArrayLike, par2: ArrayLike | None, make: Maker
) -> Vine:
    labels = _square("Matrix", matrix)
    check_dimension(len(labels))
    given = {"family": family, "par": par, "par2": np.zeros_like(labels) if par2 is None else par2}
    entries = np.stack(
        [_square(name, value, len(labels)) for name, value in given.items()], axis=-1
    )
    if np.triu(labels, 1).any():
        raise InputError(
            "Matrix must be lower triangular, as RVineMatrix returns it. "
            "Take the four matrices from that object, row by row."
        )
    if np.triu(entries[..., 0]).any() and not np.array_equal(entries[..., 0], entries[..., 0].T):
        raise InputError("family must be lower triangular, as Matrix is. Transpose it.")
    try:
        structure = Structure.from_matrix(labels[::-1])
    except InputError as error:
        raise InputError(f"In Matrix, turned upside down: {error}") from None
    dim = structure.dim
    if structure.trunc < dim - 1:
        raise InputError(
            "Matrix has zeros below its diagonal. Give it whole, as RVineMatrix has it."
        )
    trees = [entries[dim - 1 - tree, : dim - 1 - tree] for tree in range(dim - 1)]
    while trees and not trees[-1][:, 0].any():
        trees.pop()

    def pair_copula(tree: int, column: int) -> PairCopula:
        try:
            return _pair_copula(make, *trees[tree][column].tolist())
        except InputError as error:
            place = f"row {dim - tree}, column {column + 1}"
            edge = structure.edge(graph.edges_in(structure, tree)[column])
            raise InputError(f"Edge {edge} ({place}): {error}") from None

    copulas = [[pair_copula(t, e) for e in range(len(tree))] for t, tree in enumerate(trees)]
    return Vine(structure.truncate(len(trees)), copulas)


def from_document(document: dict[str, Any], make: Maker) -> Vine:
    """An RVineMatrix's entries, as R saves them or as jsonlite writes them."""
    if missing := [key for key in ("family", "par") if key not in document]:
        raise InputError(f'It has "Matrix" but lacks "{missing[0]}". {HOW_TO_SAVE}')
    matrix, family, par = document["Matrix"], document["family"], document["par"]
    return _converted(matrix, family, par, document.get("par2"), make)


def compare_loglik(document: dict[str, Any], vine: Vine, notes: list[str]) -> None:
    """Where points come with R's log-likelihood, ours must match it if R's can be trusted."""
    # jsonlite writes what is not finite as text.
    if "u" not in document or document.get("loglik") in (None, ["NA"], ["NaN"], ["-Inf"], ["Inf"]):
        return
    theirs = real_array(document["loglik"], '"loglik" must be a number.').sum()
    try:
        ours = vine.loglik(document["u"])
    except InputError as error:
        raise InputError(f'In "u": {error}') from None
    if abs(ours - theirs) <= LOGLIK_TOLERANCE * max(1, abs(ours)):
        return
    finding = (
        f'R gave the model file\'s points "u" the log-likelihood {theirs:.6g}, but the converted '
        f"model gives {ours:.6g}"
    )
    if all(abs(copula.tau) < STRONG_TAU for tree in vine.pair_copulas for copula in tree):
        raise InputError(f"{finding}, so it is not the same model. {HOW_TO_SAVE}")
    notes.append(f"{finding}. R loses digits in the tails of dependence as strong as this model's.")


def _square(name: str, matrix: ArrayLike, dim: int | None = None) -> Floats:
    refusal = f"{name} must be a square matrix of numbers, given row by row"
    refusal += f", with {dim} rows like Matrix." if dim else "."
    values = real_array(matrix, refusal)
    if values.ndim != 2 or values.shape != (dim or len(values),) * 2:
        raise InputError(refusal)
    return values


def _pair_copula(make: Maker, code: float, par: float, par2: float) -> PairCopula:
    """R's copula with its arguments exchanged: R puts the diagonal's variable second, we first."""
    if code not in _CODES:
        raise InputError(f"VineCopula's family {code:g} is not supported. Refit without it.")
    base, degrees = _CODES[int(code)]
    name = (_SYMMETRIC | _ROTATABLE)[base]
    sign = -1 if degrees in (90, 270) else 1
    if base > 100:
        # par2 weighs R's first argument in type 1, its second in type 2, and is never negated.
        family, parameters = VARIANTS[name], [par2, sign * par]
    else:
        family = FAMILIES[name]
        parameters = [sign * par, sign * par2][: len(family.parameters)]
    try:
        return make(family, parameters, rotation=-degrees % 360)
    except InputError as error:
        hint = " R stores a quarter turn's parameters negated." if sign < 0 < par else ""
        raise InputError(
            f"Family {code:g} has par = {par:g} and par2 = {par2:g}.{hint} {error}"
        ) from None
