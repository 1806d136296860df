"""A check's ranges and conditions: as they come in, and as they are shown."""

import inspect
import linecache
import re
import traceback
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from vinecheck.claims.arguments import as_list, brief
from vinecheck.errors import InputError
from vinecheck.prover.core.formulas import has_excluded_zero
from vinecheck.prover.core.reading import is_discrete, name_of_symbol
from vinecheck.prover.core.vocabulary import ForAll
from vinecheck.prover.phrases import formula, joined, phrase, text_of
from vinecheck.prover.phrases import latex as latex

Ranges = Mapping[Any, sp.Set]
_JUMPS = re.compile(r"\b(Piecewise|sign|Heaviside|DiracDelta|KroneckerDelta)\(")


def as_expression(name: str, value: object) -> Any:
    try:
        expression = sp.sympify(value, strict=True)
    except (sp.SympifyError, TypeError):
        expression = None
    if not isinstance(expression, sp.Basic):
        raise InputError(f"{name} must be a SymPy expression or an integer, not {brief(value)}.")
    return expression


def is_double(number: sp.Float) -> bool:
    """Whether it has at most a double's precision, which only `srepr` tells in public."""
    return int(re.findall(r"precision=(\d+)", sp.srepr(number))[0]) <= 53


def with_decimals(expression: Any, *, most_digits: int | None = None) -> Any:
    """Each float as the decimal that it prints as. A long one may be a rounding error."""
    exact = {}
    for number in expression.atoms(sp.Float):
        text = repr(float(number)) if is_double(number) else str(number)
        digits = text.partition("e")[0].replace(".", "").strip("-0")
        if most_digits is not None and len(digits) > most_digits:
            raise InputError(
                f"The float {text} in {expression} may come from rounding. An exact check needs "
                "exact values: write Rational(3, 10) for 0.3."
            )
        exact[number] = sp.Rational(*Fraction(text).as_integer_ratio())
    return expression.xreplace(exact) if exact else expression


def as_ranges(on: Any, *, of_relation: bool = False) -> dict[Any, sp.Set]:
    try:
        pairs = dict(on)
    except (TypeError, ValueError):
        raise InputError(
            f"`on` must be a dict, such as {{u: Interval(0, 1)}}, not {brief(on)}."
        ) from None
    for key, span in pairs.items():
        if not isinstance(key, sp.Symbol | UndefinedFunction | sp.IndexedBase):
            raise InputError(
                f"A key of `on` must be a symbol or an undefined function, not {brief(key)}. "
                "Put a condition on an expression in `given`."
            )
        if not isinstance(span, sp.Set):
            raise InputError(
                f"The range of {key} must be a set, such as Interval(0, 1), not {brief(span)}."
            )
    if len({(str(k), getattr(k, "dummy_index", 0)) for k in pairs}) < len(pairs):
        raise InputError("Two keys of `on` have the same name. Give each variable one range.")
    ranges = {key: with_decimals(span) for key, span in pairs.items()}
    for key, span in ranges.items():
        if has_excluded_zero(key, span) and (
            jump := "a relation" if of_relation else _jump_in_callers_file()
        ):
            raise InputError(
                f"The range of {key} includes 0, which its declared sign excludes. SymPy goes by "
                f"the sign, and may have dropped the case {key} = 0 from {jump} before the claim "
                f"got here. Leave 0 out of the range, or declare {key} with real=True alone."
            )
    return ranges


def _jump_in_callers_file() -> str:
    """For a positive p, sign(p) arrives as 1. Only the source can show that it was there."""
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        module = str(frame.f_globals.get("__name__"))
        if not module.startswith(("vinecheck.claims", "dataclasses")):
            text = "".join(linecache.getlines(frame.f_code.co_filename))
            found = _JUMPS.search(text + "(".join((*frame.f_code.co_names, "")))
            return found[0].rstrip("(") if found else ""
    return ""


def as_condition(name: str, value: object) -> Any:
    if isinstance(value, bool):
        raise InputError(
            f"{name} is Python's {value}, and no formula. Write Eq(a, b) for a == b, and Ne(a, b) "
            "for a != b."
        )
    return with_decimals(as_expression(name, value), most_digits=9)


def as_conditions(given: Any) -> list[Any]:
    values = (
        [given] if isinstance(given, bool | sp.logic.boolalg.Boolean) else as_list("`given`", given)
    )
    return [as_condition(f"Entry {i} of `given`", value) for i, value in enumerate(values, 1)]


def for_all(on: Ranges | sp.Symbol | Iterable[sp.Symbol], condition: Any) -> Any:
    """A hypothesis that holds for all values of some symbols, such as a recurrence.

    `on` gives their ranges, or just lists them.
    """
    if not isinstance(on, Mapping):
        on = dict.fromkeys([on] if isinstance(on, sp.Symbol) else as_list("`on`", on), sp.S.Reals)
    body, ranges = as_condition("The condition of for_all", condition), as_ranges(on)
    if not all(isinstance(key, sp.Symbol) for key in ranges):
        raise InputError("for_all runs over symbols. Give a function's range in the check's `on`.")
    while ranges:
        # The innermost is one on which no other range depends.
        used = {str(x) for span in ranges.values() for x in span.free_symbols}
        if (symbol := next((x for x in reversed(ranges) if str(x) not in used), None)) is None:
            raise InputError("These ranges of for_all depend on one another. Use Implies instead.")
        name = name_of_symbol(symbol)
        namesakes = {x: symbol for x in body.free_symbols if name_of_symbol(x) == name}
        body = ForAll(symbol, ranges.pop(symbol), body.xreplace(namesakes))
    return body


def bearing_on(on: Ranges, expressions: Iterable[Any]) -> dict[Any, sp.Set]:
    """The ranges that can matter: a fixed interval of an absent symbol does not."""
    parts = [*expressions, *on.values()]
    names = {str(x) for part in parts for x in part.free_symbols}
    return {
        key: span
        for key, span in on.items()
        if str(key) in names
        or not isinstance(key, sp.Symbol)
        or not (
            isinstance(span, sp.Interval) and span.start.is_comparable and span.end.is_comparable
        )
        or key.is_integer
    }


def domain_of(symbol: Any, on: Ranges) -> tuple[bool, sp.Set]:
    """Whether it is an integer, and its range with the sign that it was declared with."""
    span = next((span for key, span in on.items() if str(key) == str(symbol)), sp.S.Reals)
    if not isinstance(symbol, sp.Symbol):
        return False, span
    integer = bool(symbol.is_integer) and not is_discrete(span)
    if isinstance(span, sp.Interval) and not has_excluded_zero(symbol, span):
        lo, hi, left_open, right_open = span.start, span.end, span.left_open, span.right_open
        if symbol.is_nonnegative and lo in (0, -sp.oo):
            lo, left_open = 0, symbol.is_positive or (left_open and lo == 0)
        if symbol.is_nonpositive and hi in (0, sp.oo):
            hi, right_open = 0, symbol.is_negative or (right_open and hi == 0)
        span = sp.Interval(lo, hi, bool(left_open), bool(right_open))
    return integer, span


def describe(domains: Mapping[Any, tuple[bool, sp.Set]], given: Iterable[Any] = ()) -> str:
    """As in `u, v in [0, 1], integer k in [1, inf), where u <= v`."""
    groups: dict[tuple[bool, sp.Set], list[Any]] = {}
    for symbol, domain in domains.items():
        groups.setdefault(domain, []).append(symbol)
    parts = []
    for (integer, span), symbols in groups.items():
        text = f"{', '.join(map(str, symbols))} in {_plain(span)}"
        source = rf"{', '.join(map(_name, symbols))} \in {latex(span)}"
        parts.append(joined(" ", ["integer" * integer, formula(text, source)]))
    conditions = joined(" and ", (formula(text_of(x).replace("**", "^"), latex(x)) for x in given))
    return joined(", ", [*parts, conditions and phrase("where {}", conditions)])


def _name(symbol: Any) -> str:
    if isinstance(symbol, sp.Symbol):
        return latex(symbol)
    return rf"{latex(sp.Symbol(str(symbol)))}(\cdot)"


def _plain(span: sp.Set) -> str:
    if not isinstance(span, sp.Interval):
        return str(span)
    ends = "(" if span.left_open else "[", ")" if span.right_open else "]"
    start, end = ({sp.oo: "inf", -sp.oo: "-inf"}.get(x, x) for x in (span.start, span.end))
    return f"{ends[0]}{start}, {end}{ends[1]}"


def typeset(
    domains: Mapping[Any, tuple[bool, sp.Set]], given: Iterable[Any], conclusion: str
) -> str:
    groups: dict[str, list[str]] = {}
    for symbol, (integer, span) in domains.items():
        text = r"\mathbb{R}" if span == sp.S.Reals else latex(span)
        if integer:
            text = r"\mathbb{Z}" + ("" if span == sp.S.Reals else rf" \cap {text}")
        groups.setdefault(text, []).append(_name(symbol))
    ranges = r",\ ".join(rf"{', '.join(names)} \in {text}" for text, names in groups.items())
    conditions = r" \wedge ".join(
        rf"\left({latex(h)}\right)" if isinstance(h, ForAll | sp.Or) else latex(h) for h in given
    )
    head = rf"\forall\, {ranges}:\quad " if ranges else ""
    return head + (rf"{conditions} \;\Rightarrow\; " if conditions else "") + conclusion
