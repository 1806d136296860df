"""The choice of pair copulas by BIC, for many samples at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.errors import InputError
from vinecheck.families.base import ALL_ROTATIONS, Family
from vinecheck.families.defined import DefinedFamily
from vinecheck.families.registry import DEFINED, FAMILIES, family_named
from vinecheck.families.rotation import rotated
from vinecheck.model.conversion import SHARED_FAMILIES
from vinecheck.model.observations import inside_unit_interval
from vinecheck.model.pair_copula import PairCopula, family_of


class Candidate(NamedTuple):
    family: Family
    rotation: int
    sign: int
    """Of the dependence for which it is tried; 0 for either."""


def candidates(
    families: Sequence[str | Family] | str | Family | None = None,
    rotations: Sequence[int] | None = None,
) -> list[Candidate]:
    """By default the families that pyvinecopulib has too, in their usual rotations."""
    single = isinstance(families, str | Family)
    try:
        given = [families] if single else list(SHARED_FAMILIES if families is None else families)  # type: ignore[arg-type]
        chosen = list(dict.fromkeys(map(family_named, given)))  # type: ignore[arg-type]
    except (InputError, TypeError):
        chosen = []
    if not chosen:
        known = ", ".join([*FAMILIES, *DEFINED])
        raise InputError(f"families must be some of {known}, not {families!r}.")
    allowed = ALL_ROTATIONS if rotations is None else rotations
    if (
        not isinstance(allowed, list | tuple | set)
        or not allowed
        or any(x not in ALL_ROTATIONS for x in allowed)
    ):
        raise InputError(f"rotations must list some of 0, 90, 180 and 270, not {rotations!r}.")
    found = []
    for family in chosen:
        turns = [int(turn) for turn in ALL_ROTATIONS if turn in allowed]
        if len(family.rotations) > 1:
            # Such a family has only positive dependence, until it takes a quarter turn.
            has_both = len({turn % 180 for turn in turns}) == 2
            found += [Candidate(family, x, has_both * (-1 if x % 180 else 1)) for x in turns]
        elif isinstance(family, DefinedFamily) and rotations is not None:
            found += [Candidate(family, turn, 0) for turn in turns]
        else:
            found.append(Candidate(family, 0, 0))
    return found


def best_pairs(u: Floats, v: Floats, offered: Sequence[Candidate]) -> list[PairCopula]:
    """For m samples as (m, n) arrays. Of equal candidates the first wins."""
    (m, n), chosen = u.shape, dict[int, tuple[Candidate, Floats]]()
    least = np.full(m, np.inf)
    centred = u - u.mean(axis=1, keepdims=True), v - v.mean(axis=1, keepdims=True)
    strength = np.vecdot(*centred) * 12 / np.sqrt(n)
    for candidate in offered:
        # Where the sign of the dependence is open, tails of either sign may decide.
        rows = np.flatnonzero(candidate.sign * strength > -1)
        if len(rows):
            kernels = rotated(candidate.family, candidate.rotation)
            estimates, heights = kernels.fit_with_height(u[rows], v[rows], thorough=False)
            bic = np.nan_to_num(len(estimates) * np.log(n) - 2 * n * heights, nan=1e300)
            for place in np.flatnonzero(bic < least[rows]).tolist():
                least[rows[place]], chosen[rows[place]] = (
                    bic[place],
                    (candidate, estimates[:, place]),
                )
    return [
        PairCopula(x.family, theta, rotation=x.rotation)
        for x, theta in map(chosen.__getitem__, range(m))
    ]


def conditionals(u: Floats, v: Floats, pairs: Sequence[PairCopula]) -> Floats:
    """Rows 2i and 2i + 1 are P(U <= u | V = v) and P(V <= v | U = u) under pair i."""
    found = np.empty((len(u), 2, u.shape[1]))
    for i, pair in enumerate(pairs):
        kernels = rotated(family_of(pair), pair.rotation)
        found[i] = kernels.both_h(u[i], v[i], np.array(pair.parameters))
    return inside_unit_interval(found).reshape(-1, u.shape[1])
