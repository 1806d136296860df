"""Recomputes the values behind a failure in mpmath, from the family's SymPy definition."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from vinecheck.calculus import catalogue, copulas
from vinecheck.calculus.copulas import u, v
from vinecheck.conformance.adapters import PairAdapter, Quantity, Theta
from vinecheck.conformance.reading import Call, Wrong
from vinecheck.conformance.results import WrongValue
from vinecheck.conformance.rotations import ROTATIONS, unrotated
from vinecheck.errors import InputError
from vinecheck.families.registry import FAMILIES

# Textbook formulas cancel, so the digits are raised until two evaluations agree.
DIGITS = (40, 80, 160, 320, 640)
AGREEMENT = 1e-14
NEGLIGIBLE = 1e-20
# An integral rests on thousands of values. Only so many are recomputed.
MOST_VALUES = 30
# A value that misses by this many times its allowed error ends the search for a worse one.
DECISIVE = 100
# A formula may be 0/0 where a parameter is zero, and is then defined by its limit.
NEARLY_ZERO = 1e-25

ELLIPTICAL: dict[object, Callable[[], copulas.Definition]] = {
    "gaussian": copulas.gaussian,
    "student": catalogue.student,
}


def check_definition(adapter: PairAdapter) -> None:
    """Refuse, before any search, a definition that could not confirm its failures."""
    if callable(adapter.definition):
        _own_cdf(adapter.definition, len(adapter.parameters))
    elif adapter.definition not in (names := [*map(str, ELLIPTICAL), *catalogue.CDFS]):
        raise InputError(
            f"There is no definition {adapter.definition!r}. "
            f"Give a CDF, or one of {', '.join(names)}."
        )
    elif len(needed := FAMILIES[adapter.definition].parameters) != len(adapter.parameters):
        raise InputError(
            f"The definition {adapter.definition!r} has {', '.join(p.name for p in needed)}. "
            f"Give the adapter {adapter.name!r} these parameters, in this order."
        )


def _own_cdf(definition: Callable[..., Any], count: int) -> tuple[sp.Expr, Sequence[sp.Symbol]]:
    symbols = sp.symbols(f"p:{count}", real=True)
    try:
        return sp.S.One * definition(u, v, *symbols), symbols
    except Exception as error:
        raise InputError(
            f"A definition must take SymPy symbols and return the CDF, but this raised {error!r}."
        ) from None


@cache
def _formula(definition: str | Callable[..., Any], count: int, name: str) -> Callable[..., Any]:
    """A function of (*theta, u, v), for a family with `count` parameters."""
    if definition in ELLIPTICAL:
        known = ELLIPTICAL[definition]()
        if name == "cdf":
            return partial(_integrated, _formula(definition, count, "h2"))
        parameters: Sequence[sp.Symbol] = known.parameters
        h = {"h1": known.h.xreplace({u: v, v: u}), "h2": known.h}
        formula = h.get(name, sp.exp(known.log_density))
    else:
        if callable(definition):
            formula, parameters = _own_cdf(definition, count)
        else:
            cdf, parameters = catalogue.CDFS[definition]
            formula = cdf()
            if definition == "clayton":
                # Below zero the support ends inside the square.
                inside = u ** -parameters[0] + v ** -parameters[0] > 1
                formula = sp.Piecewise((formula, inside), (0, True))
        for argument in {"cdf": (), "h1": (u,), "h2": (v,)}.get(name, (u, v)):
            formula = formula.diff(argument)
    formula = sp.log(formula) if name == "log_pdf" else formula
    function: Callable[..., Any] = sp.lambdify(
        [*parameters, u, v], formula, "mpmath", cse=True, docstring_limit=0
    )
    return function


def exact_value(
    adapter: PairAdapter,
    quantity: Quantity,
    point: Sequence[float],
    at: Theta,
    rotation: int = 0,
    *,
    careful: bool = False,
) -> float:
    """NaN if it does not settle. Two short precisions can cancel alike: `careful` skips them."""
    assert adapter.definition
    order = tuple(map(quantity[1:].count, adapter.variables))
    name = quantity[0]
    return _exact(adapter.definition, name, order, tuple(point), at, rotation, careful)


@lru_cache(maxsize=4096)
def _exact(
    definition: str | Callable[..., Any],
    function: str,
    order: tuple[int, ...],
    point: tuple[float, ...],
    at: Theta,
    rotation: int,
    careful: bool,
) -> float:
    """`order` counts the derivatives in each parameter, in u and in v."""
    variables = [*map(str, range(len(at))), "u", "v"]
    quantity = (function, *(x for x, n in zip(variables, order, strict=True) for _ in range(n)))
    previous = math.nan
    for digits in DIGITS[2 * (careful and definition not in ELLIPTICAL) :]:
        with mpmath.workdps(digits):
            (name, *path), turned, sign, offset = unrotated(
                quantity, ROTATIONS[rotation], *map(mpmath.mpf, point)
            )
            values = [*(mpmath.mpf(x or NEARLY_ZERO) for x in at), *turned]
            known = _formula(definition, len(at), name.removesuffix("_inverse"))
            try:
                if name.endswith("_inverse"):
                    found = _inverted(known, values, -1 if name == "h1_inverse" else -2)
                elif not path:
                    found = known(*values)
                elif name == "cdf" and definition in ELLIPTICAL:
                    return math.nan  # A quadrature has too few digits to be differenced.
                else:
                    found = mpmath.diff(known, values, [*map(path.count, variables)])
                value = float(offset + sign * found)
            except (ArithmeticError, NameError, TypeError, ValueError):
                value = math.nan
        if abs(value - previous) <= AGREEMENT * abs(value) + NEGLIGIBLE:
            return value if abs(value) > NEGLIGIBLE else 0.0
        previous = value
    return math.nan


def exact_beta(adapter: PairAdapter, at: Theta) -> float:
    """Blomqvist's beta."""
    if adapter.definition in ELLIPTICAL:
        return 2 / math.pi * math.asin(at[0]) if abs(at[0]) <= 1 else math.nan
    return 4 * exact_value(adapter, ("cdf",), (0.5, 0.5), at) - 1


@lru_cache(maxsize=8)
def _integrated(h2: Callable[..., Any], *values: Any) -> Any:
    """At one precision, so the quadrature's own error estimate decides whether it has settled."""
    *at, a, b = values
    with mpmath.workdps(18):
        breaks = sorted({0, b, *(x for x in (a, 1 - a) if x < b)})
        value, error = mpmath.quad(lambda t: h2(*at, a, t), breaks, error=True, maxdegree=4)
    return value if error < 1e-12 else math.nan


def _inverted(h: Callable[..., Any], values: list[Any], place: int) -> Any:
    trial, low, high = list(values), mpmath.mpf(0), mpmath.mpf(1)
    for _ in range(64):
        trial[place] = (low + high) / 2
        low, high = (trial[place], high) if h(*trial) < values[place] else (low, trial[place])
    return trial[place]


def wrong_values(
    adapter: PairAdapter, calls: list[Call], point: Sequence[float], at: Theta
) -> list[Wrong]:
    """Those at the failure's own input, and the worst elsewhere if it is worse than they are."""
    found: list[tuple[float, bool, Wrong]] = []
    for own, call, index in _suspects(calls, point, at):
        if not own and any(miss > DECISIVE for miss, _, _ in found):
            break
        where = call.points[:, index].tolist()
        target = call.request.target
        exact = exact_value(adapter, target.quantity, where, call.theta, target.rotation)
        actual, error = (float(x[index]) for x in call.reading)
        miss = abs(actual - exact) / error if math.isfinite(actual) else math.inf
        if math.isfinite(exact) and miss > 1:
            given = dict(zip(adapter.variables, map(float, [*call.theta, *where]), strict=True))
            value = WrongValue(str(target), given, actual, exact, error)
            found.append((miss, own, Wrong(value, call, index)))
    worst = max(found, key=lambda item: item[0], default=None)
    return [item[2] for item in found if item[1] or item is worst]


def _suspects(
    calls: list[Call], point: Sequence[float], at: Theta
) -> Iterator[tuple[bool, Call, int]]:
    """Values at the input itself, then those that are not finite, then the largest of the rest."""
    ranked = []
    for number, call in enumerate(calls):
        own = np.asarray(np.equal(call.points.T, point).all(axis=1)) & (call.theta == at)
        values = call.reading.value
        for rank, index in enumerate(np.argsort(-np.nan_to_num(np.abs(values), nan=np.inf))):
            # Thinned ever more, so that the sample reaches from the largest to the smallest.
            if own[index] or rank < 9 or rank & (rank - 1) == 0:
                finite = math.isfinite(values[index])
                ranked.append((not own[index], finite, rank, number, int(index)))
    for elsewhere, _, _, number, index in sorted(ranked)[:MOST_VALUES]:
        yield not elsewhere, calls[number], index
