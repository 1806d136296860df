"""Recomputes the values behind a failure in mpmath, from the family's SymPy definition."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from vinecheck.conformance.adapters import PairAdapter, Quantity, Theta, spelled
from vinecheck.conformance.reading import Call
from vinecheck.conformance.results import WrongValue
from vinecheck.conformance.rotations import unrotated
from vinecheck.errors import InputError
from vinecheck.families.registry import FAMILIES
from vinecheck.symbolic import catalogue, copulas
from vinecheck.symbolic.copulas import theta, u, v

Formulas = dict[str, Callable[..., Any]]

# Textbook formulas cancel, so the digits are raised until two evaluations agree.
DIGITS = (40, 80, 160, 320, 640)
AGREEMENT = 1e-14
NEGLIGIBLE = 1e-20
# An integral rests on thousands of values. Only so many are recomputed.
MOST_VALUES = 40
# A formula may be 0/0 where a parameter is zero, and is then defined by its limit.
NEARLY_ZERO = 1e-25

# The catalogue keeps only the density and one h-function of each, and the rest need the CDF.
CDFS: dict[str, Callable[[], sp.Expr]] = {
    "clayton": lambda: catalogue.clayton(u, v, theta),
    "gumbel": lambda: catalogue.gumbel(u, v, theta),
    "frank": catalogue.frank,
    "joe": catalogue.joe,
    "bb1": catalogue.bb1,
    "bb6": lambda: catalogue.on_joes_scale(catalogue.gumbel),
    "bb7": lambda: catalogue.on_joes_scale(catalogue.clayton),
    "bb8": catalogue.bb8,
    "tawn": catalogue.tawn,
}
ELLIPTICAL = {"gaussian": copulas.gaussian, "student": catalogue.student}


def check_definition(adapter: PairAdapter) -> None:
    """Refuse, before any search, a definition that could not confirm its failures."""
    if callable(adapter.definition):
        _own_cdf(adapter.definition, len(adapter.parameters))
    elif adapter.definition not in (names := [*ELLIPTICAL, *CDFS]):
        raise InputError(
            f"There is no definition {adapter.definition!r}. Give a CDF, or one of {', '.join(names)}."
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
def _formulas(definition: str | Callable[..., Any], count: int) -> Formulas:
    """Functions of (*theta, u, v), for a family with `count` parameters."""
    if callable(definition):
        return _from_cdf(*_own_cdf(definition, count))
    if definition in CDFS:
        return _from_cdf(CDFS[definition](), catalogue.definition(definition).parameters)
    known = ELLIPTICAL[definition]()
    h1 = known.h.xreplace({u: v, v: u})
    parts = {"log_pdf": known.log_density, "pdf": sp.exp(known.log_density), "h2": known.h}
    return _compiled(parts | {"h1": h1}, known.parameters)


def _from_cdf(cdf: sp.Expr, parameters: Sequence[sp.Symbol]) -> Formulas:
    pdf = cdf.diff(u).diff(v)
    parts = {"cdf": cdf, "h1": cdf.diff(u), "h2": cdf.diff(v), "pdf": pdf, "log_pdf": sp.log(pdf)}
    return _compiled(parts, parameters)


def _compiled(parts: dict[str, sp.Expr], parameters: Sequence[sp.Symbol]) -> Formulas:
    return {
        name: sp.lambdify([*parameters, u, v], part, "mpmath", cse=True, docstring_limit=0)
        for name, part in parts.items()
    }


def exact_value(
    adapter: PairAdapter, quantity: Quantity, point: Sequence[float], at: Theta, rotation: int = 0
) -> float:
    """NaN if the value does not settle."""
    known = _formulas(adapter.definition, len(at))
    previous = math.nan
    for digits in DIGITS:
        with mpmath.workdps(digits):
            (name, *path), turned, sign, offset = unrotated(
                quantity, rotation, *map(mpmath.mpf, point)
            )
            values = [*(mpmath.mpf(x or NEARLY_ZERO) for x in at), *turned]
            try:
                if path:
                    found = mpmath.diff(known[name], values, [*map(path.count, adapter.variables)])
                elif name in known:
                    found = known[name](*values)
                elif name == "cdf":
                    return float(offset + sign * _integrated(known["h2"], values))
                else:
                    found = _inverted(known[name[:2]], values, -1 if name[:2] == "h1" else -2)
                value = float(offset + sign * found)
            except (ArithmeticError, TypeError, ValueError):
                value = math.nan
        if abs(value - previous) <= AGREEMENT * abs(value) + NEGLIGIBLE:
            return value if abs(value) > NEGLIGIBLE else 0.0
        previous = value
    return math.nan


def _integrated(h2: Callable[..., Any], values: list[Any]) -> Any:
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
) -> tuple[WrongValue, ...]:
    """Those at the failure's own input. If these are right, the first wrong one elsewhere."""
    found: list[WrongValue] = []
    for own, call, index in _suspects(calls, point, at):
        if found and not own:
            break
        where = call.points[:, index].tolist()
        exact = exact_value(adapter, call.quantity, where, call.theta, call.rotation)
        actual, error = (float(x[index]) for x in call.reading)
        if math.isfinite(exact) and not (math.isfinite(actual) and abs(actual - exact) <= error):
            name = spelled(call.quantity) + (f" rotated by {call.rotation}" * bool(call.rotation))
            given = dict(zip(adapter.variables, map(float, [*call.theta, *where]), strict=True))
            found.append(WrongValue(name, given, actual, exact, error))
    return tuple(found)


def _suspects(
    calls: list[Call], point: Sequence[float], at: Theta
) -> Iterator[tuple[bool, Call, int]]:
    """Values at the input itself, then those that are not finite, then the largest of the rest."""
    ranked = []
    for number, call in enumerate(calls):
        own = (call.points.T == point).all(axis=1) & (call.theta == at)
        values = call.reading.value
        for rank, index in enumerate(np.argsort(-np.nan_to_num(np.abs(values), nan=np.inf))):
            # Thinned ever more, so that the sample reaches from the largest to the smallest.
            if own[index] or rank < 9 or rank & (rank - 1) == 0:
                finite = math.isfinite(values[index])
                ranked.append((not own[index], finite, rank, number, int(index)))
    for elsewhere, _, _, number, index in sorted(ranked)[:MOST_VALUES]:
        yield not elsewhere, calls[number], index
