"""Decides whether a failure that a search met in floating point is a counterexample."""

import decimal
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple
from unittest.mock import patch

import mpmath
import numpy as np
import sympy as sp

from vinecheck.claims.domains import is_double
from vinecheck.claims.evidence import DIGITS, Counterexample
from vinecheck.claims.sides import Sides, sides_from

Confirm = Callable[[Any], Iterable[Sides]]

# Two precisions must agree on the size of a failure to so many digits.
AGREEMENT = 10
# Enough to tell 1 + x from 1 for the ninth power of any float.
MOST_DIGITS = 3000
REMEDY = (
    "Compute `confirm` in mpmath or in fractions from its first step, as in t = mpmath.mpf(t), "
    "without float(), math or NumPy, and write constants as 0 or mpmath.mpf('0.1')"
)


class UnconfirmedError(Exception):
    """Says why a failure is no counterexample."""


class _Failure(NamedTuple):
    sides: Sides
    gap: Any
    """Left minus right: a Fraction if both are exact, and else an mpf."""


def confirmed(confirm: Confirm, case: Any, tolerance: float) -> Counterexample:
    """The counterexample at `case`, or else UnconfirmedError."""
    floats: list[float] = []
    rebuilt(case, floats.append)
    if not all(map(math.isfinite, floats)):
        raise UnconfirmedError(
            "The case is not finite. Draw it with allow_nan=False and allow_infinity=False."
        )
    # Adding 1 to the square of a huge or tiny input must not round either away.
    digits = DIGITS + 20 * max((abs(math.frexp(x)[1]) // 33 for x in floats), default=0)
    failures = _failures(confirm, rebuilt(case), tolerance, digits)
    finer = _failures(confirm, rebuilt(case), tolerance, 2 * digits)
    stable, most = _agreeing(failures, finer), 2 * digits
    if any(_may_be_absorbed(failures[key], finer[key]) for key in stable):
        most = max(most, MOST_DIGITS)
        stable = _agreeing(stable, _failures(confirm, rebuilt(case), tolerance, most))
    if floats:
        precise = _without_floats(confirm, case, tolerance, 2 * digits)
        stable = {key: failure for key, failure in stable.items() if key in precise}
        if not stable:
            raise UnconfirmedError(f"`confirm` passes through floats on its way. {REMEDY}.")
    sides, gap = next(iter(stable.values()))
    how = "exactly" if isinstance(gap, Fraction) else f"at {digits} digits, and again at {most}"
    return Counterexample({"case": repr(case)}, sides.remark or _describe(sides, gap), how)


def rebuilt(case: Any, change: Callable[[float], Any] | None = None) -> Any:
    """A copy of the case's tuples, lists, dicts and arrays, with `change` applied to each float."""
    if type(case) in (tuple, list):
        return type(case)(rebuilt(item, change) for item in case)
    if type(case) is dict:
        return {key: rebuilt(item, change) for key, item in case.items()}
    if type(case) is np.ndarray:
        if change and case.dtype.kind == "f":
            return np.array(rebuilt(case.tolist(), change), dtype=object)
        return case.copy(order="K")
    return change(float(case)) if change and isinstance(case, float | np.floating) else case


Failures = dict[tuple[int, str], _Failure]


def _failures(confirm: Confirm, case: Any, tolerance: float, digits: int) -> Failures:
    """The inequalities that fail at this precision. There is at least one."""
    failures, doubts = {}, []
    with mpmath.workdps(digits), decimal.localcontext(prec=digits):
        try:
            found = sides_from("confirm", confirm(case))
        except ArithmeticError as error:
            raise UnconfirmedError(
                f"`confirm` is not defined there ({type(error).__name__}). Leave such cases out."
            ) from None
        for place, sides in enumerate(found):
            try:
                if (gap := _gap(sides, tolerance)) is not None:
                    failures[place, sides.label] = _Failure(sides, gap)
            except UnconfirmedError as doubt:
                doubts.append(doubt)
    if failures:
        return failures
    if doubts:
        raise doubts[0]
    raise UnconfirmedError(
        f"At {digits} digits `confirm` finds no failure there, so it may be due to rounding. "
        "Raise `tolerance`, narrow the cases, or compute `sides` more stably."
    )


def _gap(sides: Sides, tolerance: float) -> Any:
    """None unless left exceeds right by more than the tolerance."""
    left, right = _precise(sides.left), _precise(sides.right)
    if isinstance(left, Fraction) and isinstance(right, Fraction):
        allowed = Fraction(tolerance) * max(abs(right), Fraction(1))
        return left - right if left - right > allowed else None
    # A value with few bits may have been rounded to them, whatever the precision is now.
    noise = sum(
        mpmath.ldexp(abs(x), 8 - max(x.bc, 53)) for x in (left, right) if isinstance(x, mpmath.mpf)
    )
    left, right = _mpf(left), _mpf(right)
    return left - right if left - right > noise + tolerance * max(abs(right), 1) else None


def _precise(side: Any) -> Any:
    """A side as a Fraction or as a finite mpf."""
    if isinstance(side, Rational):
        return Fraction(int(side.numerator), int(side.denominator))
    if isinstance(side, float | np.floating) or (
        isinstance(side, sp.Expr) and any(map(is_double, side.atoms(sp.Float)))
    ):
        raise UnconfirmedError(
            f"`confirm` gave the float {side}, which may have been rounded. {REMEDY}."
        )
    value = side
    if isinstance(side, sp.Expr):
        try:
            value = side.evalf(mpmath.mp.dps, strict=True)
        except sp.PrecisionExhausted:
            raise UnconfirmedError(f"{side} cannot be told from 0. Simplify it.") from None
    if isinstance(value, sp.Float | mpmath.mp.constant):
        value = mpmath.mpf(value)
    elif isinstance(value, decimal.Decimal) and value.is_finite():
        value = mpmath.mpf(str(value))
    if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return value
    raise UnconfirmedError(
        f"`confirm` gave {side}, which is no finite real number in mpmath or in fractions. "
        "Leave out the cases in which a side is not defined."
    )


def _mpf(x: Any) -> Any:
    return mpmath.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


def _agreeing(coarse: Failures, fine: Failures) -> Failures:
    agreeing = {
        key: fine[key]
        for key in coarse
        if key in fine and abs(_mpf(coarse[key].gap) / _mpf(fine[key].gap) - 1) < 10.0**-AGREEMENT
    }
    if not agreeing:
        raise UnconfirmedError(
            "The result of `confirm` changes when the precision is raised. Rewrite it so that "
            "fewer digits cancel, and so that it draws nothing at random."
        )
    return agreeing


def _may_be_absorbed(coarse: _Failure, fine: _Failure) -> bool:
    """As in (1 + exp(-1000)) - 1, which is 0 at both precisions."""
    return not isinstance(fine.gap, Fraction) and (
        coarse.gap == fine.gap
        or any(x == 0 and not isinstance(x, Rational) for x in (fine.sides.left, fine.sides.right))
    )


def _without_floats(confirm: Confirm, case: Any, tolerance: float, digits: int) -> Failures:
    """The failures that remain if the case's floats come as precise numbers, and must stay so.

    `mpf(t + 1 - t)` and `mpf(math.exp(t))` look precise, and are the same at every precision.
    """
    for kind in (mpmath.mpf, Fraction, decimal.Decimal):
        with _floats_spoiled() as conversions:
            try:
                with mpmath.workdps(digits):
                    return _failures(confirm, rebuilt(case, kind), tolerance, digits)
            except UnconfirmedError:
                break
            except Exception:  # It ran on floats, so it only does not take this kind of number.
                if conversions:
                    break
    return {}


@contextmanager
def _floats_spoiled() -> Iterator[list[object]]:
    """Outside the libraries, a precise number turns into NaN if it is made a float."""
    conversions: list[object] = []

    def spoiled(convert: Callable[[Any], float]) -> Callable[[Any], float]:
        def to_float(number: Any) -> float:
            caller = sys._getframe(1).f_globals.get("__name__", "")
            if caller.partition(".")[0] in ("mpmath", "sympy") or caller == Sides.__module__:
                return convert(number)
            conversions.append(number)
            return math.nan

        return to_float

    with (
        patch.object(mpmath.mpf, "__float__", spoiled(mpmath.mpf.__float__)),
        patch.object(Fraction, "__float__", spoiled(Fraction.__float__)),
    ):
        yield conversions


def _describe(sides: Sides, gap: Any) -> str:
    with mpmath.workdps(DIGITS):
        left, right = (
            mpmath.nstr(_mpf(_precise(x)), 10).removesuffix(".0") for x in (sides.left, sides.right)
        )
        narrowly = f", by {mpmath.nstr(_mpf(gap), 3)}" if left == right else ""
    return f"{sides.label}: {left} > {right}{narrowly}"
