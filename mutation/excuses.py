"""Establishes, apart from the checker, that a mutant which survived is not wrong."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np
import sympy as sp
from scipy.special import ndtr

from mutation.climbing import SPACES, largest_violation
from mutation.numeric import bound_holds, identity_holds
from mutation.statements.judges import leaves, still_true
from vinecheck.arrays import Floats
from vinecheck.calculus import Phi
from vinecheck.claims.evidence import Check
from vinecheck.claims.exact import Bound, Identity
from vinecheck.claims.rates import Implies
from vinecheck.claims.search import Attack
from vinecheck.claims.statements import Claim
from vinecheck.families.fgm import FGM
from vinecheck.families.normal_scores import NORMAL_SCORES


class Excuse(StrEnum):
    EQUAL = "equal"
    SAME_FIT = "same fit"
    TRUE_BOUND = "true bound"
    SLACK = "slack bound"
    TRUE_RATE = "true rate"


MEANING = {
    Excuse.EQUAL: "Each side of each check equals the original at 8 random points, to 30 digits.",
    Excuse.SAME_FIT: "The estimates equal the original ones on 1200 random samples, to 1e-12. The "
    "change is in a starting point or in Newton's slope, and the root is bracketed.",
    Excuse.TRUE_BOUND: "The bound is still true: a search over 48,000 points, whose worst are "
    "evaluated at 60 digits, finds no violation. A bound with a sum or a side condition gets 150.",
    Excuse.SLACK: "The searched bound has room to spare: hill climbing over the parameters and "
    "points of C- and D-vines, in the claim's scope, finds no violation.",
    Excuse.TRUE_RATE: "The rate still follows: of 80,000 choices of sequences, some meet the "
    "hypotheses, and all of those meet the conclusions.",
}


def excuse_for_claims(before: Sequence[Claim], after: Sequence[Claim]) -> Excuse | None:
    """An identity whose sides moved together has none: it no longer tests what was printed."""
    found = []
    for name, old, new in _pairs(before, after):
        if isinstance(old, Identity | Bound) and isinstance(new, Identity | Bound):
            sides = [(old.left, new.left), (old.right, new.right)]
            if all(a == b for a, b in sides):
                continue
            if all(identity_holds(Identity(a, b, on=new.on)) for a, b in sides):
                continue
            if not (isinstance(new, Bound) and _bound_is_true(new)):
                return None
            found.append(Excuse.TRUE_BOUND)
        elif isinstance(new, Implies) and new != old:
            if not still_true(new):
                return None
            found.append(Excuse.TRUE_RATE)
        elif isinstance(new, Attack) and name in SPACES:
            if not largest_violation(new, SPACES[name])[0] <= 0:
                return None
            found.append(Excuse.SLACK)
        elif new != old:
            return None
    return found[0] if found else Excuse.EQUAL


def _bound_is_true(bound: Bound) -> bool:
    """The dense search knows no side conditions, and only functions that NumPy has."""
    plain = not (bound.given or sp.Tuple(bound.left, bound.right).has(sp.Sum, sp.Integral, Phi))
    return bound_holds(bound) if plain else bool(still_true(bound))


def fits() -> Floats:
    """Of both families, on samples of several sizes, spreads and strengths of dependence."""
    rng, found = np.random.default_rng(0), []
    for size in (2, 5, 100):
        x, y = rng.standard_normal((2, 400, size)) * rng.uniform(0.05, 1.5, (400, 1))
        angle = rng.uniform(0, np.pi, (400, 1))
        y = np.cos(angle) * x + np.sin(angle) * y
        x[:40] = 0  # a zero product, where the likelihood may have two peaks
        found += [NORMAL_SCORES.fit(x, y), FGM.fit(ndtr(x), ndtr(y))]
    return np.concatenate(found)


def _pairs(before: Sequence[Claim], after: Sequence[Claim]) -> Iterator[tuple[str, Check, Check]]:
    for old, new in zip(before, after, strict=True):
        for checks in zip(leaves(old.build()), leaves(new.build()), strict=True):
            yield old.id, *checks
