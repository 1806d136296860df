"""From a SymPy expression to a program for the numeric engine."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce

import sympy as sp

from vinecheck.kernels.program import Program, Step
from vinecheck.prover.normal import NormalCdf

# As many as a repair may use.
DIGITS = 3100
REWRITTEN: dict[object, Callable[[sp.Expr], sp.Expr]] = {
    sp.tan: lambda x: sp.sin(x) / sp.cos(x),
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.asin: lambda x: 2 * sp.atan(x / (1 + sp.sqrt((1 - x) * (1 + x)))),
    sp.acos: lambda x: 2 * sp.atan(sp.sqrt((1 - x) / (1 + x))),
    sp.acot: lambda x: sp.atan(1 / x),
    sp.asec: lambda x: sp.acos(1 / x, evaluate=False),
    sp.acsc: lambda x: sp.asin(1 / x, evaluate=False),
    sp.erf: lambda x: 2 * NormalCdf(sp.sqrt(2) * x) - 1,
    sp.erfc: lambda x: 2 * NormalCdf(-sp.sqrt(2) * x),
}


class UnknownFunctionError(Exception):
    """A program has no step for the function that this names."""


def program_of(expression: sp.Expr, variables: Sequence[sp.Symbol]) -> Program:
    """Equal parts are computed once."""
    places: dict[Step, int] = {}
    known = {variable: place for place, variable in enumerate(variables)}

    def emit(step: Step) -> int:
        return places.setdefault(step, len(variables) + len(places))

    def times(left: int, right: int) -> int:
        return emit(Step("multiply", (left, right)))

    def whole_power(base: int, exponent: int) -> int:
        """By products, which unlike a general power can be differentiated at 0."""
        if exponent == 1:
            return base
        half = whole_power(base, exponent // 2)
        return times(times(half, half), base) if exponent % 2 else times(half, half)

    def place_of(node: sp.Expr) -> int:
        if node not in known:
            known[node] = translated(node)
        return known[node]

    def translated(node: sp.Expr) -> int:
        if node.is_Rational or node.is_NumberSymbol:
            return emit(Step("number", (), _fraction(node)))
        if node.is_Add:
            constant, rest = node.as_coeff_Add()
            if constant and (exponent := _exponent(-rest / constant)) is not None:
                return times(place_of(-constant), emit(Step("expm1", (place_of(exponent),))))
            total = reduce(lambda a, b: emit(Step("add", (a, b))), map(place_of, node.args))
            if conjugate := _conjugate(node):
                product, quotient = map(place_of, conjugate)
                return emit(Step("choose", (product, total, quotient)))
            return total
        if isinstance(node, sp.UnevaluatedExpr):
            return place_of(node.args[0])
        if node.is_Mul:
            return reduce(times, map(place_of, node.args))
        if (exponent := _exponent(node)) is not None:
            return emit(Step("exp", (place_of(exponent),)))
        if node.is_Pow:
            if node.exp.is_Integer and node.exp > 0:
                return whole_power(place_of(node.base), int(node.exp))
            return emit(Step("power", (place_of(node.base),), Fraction(node.exp.p, node.exp.q)))
        if node.func in (sp.log, sp.sin, sp.cos, sp.atan):
            return emit(Step(node.func.__name__, (place_of(node.args[0]),)))
        if node.func is NormalCdf:
            return emit(Step("ndtr", (place_of(node.args[0]),), _fraction(1 / sp.sqrt(2 * sp.pi))))
        if node.func in REWRITTEN:
            return place_of(REWRITTEN[node.func](node.args[0]))
        raise UnknownFunctionError(node.func.__name__)

    # A last step of its own, because the result may be an input or an earlier step.
    result, one = place_of(expression), place_of(sp.S.One)
    return (*places, Step("multiply", (result, one)))


@cache
def _fraction(number: sp.Expr) -> Fraction:
    exact = number if number.is_Rational else sp.Rational(number.evalf(DIGITS))
    return Fraction(exact.p, exact.q)


@cache
def _conjugate(total: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """For a polynomial a plus a root r: a r, and the sum in a form that is stable if a r < 0."""
    roots = [term for term in total.args if not term.is_polynomial()]
    if total.has(sp.UnevaluatedExpr) or len(roots) != 1 or not (roots[0] ** 2).is_polynomial():
        return None
    root, rest = roots[0], total - roots[0]
    # Unevaluated, so that the difference is not mistaken for another sum to rewrite.
    return rest * root, sp.factor(rest**2 - root**2) / (rest - sp.UnevaluatedExpr(root))


def _exponent(node: sp.Expr) -> sp.Expr | None:
    """x, if the node is computed as exp(x)."""
    if node.func is sp.exp:
        return node.exp
    if node.is_Pow and not node.exp.is_Rational:
        return node.exp * sp.log(node.base, evaluate=False)
    return None
