"""Arithmetic in the tree number t, such as `0.5^t` or `0.5/sqrt(t+1)`.

The text is parsed and never executed. All arithmetic is in floats, so no input can take long.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

from vinecheck.errors import InputError

MOST_CHARACTERS = 200

_Formula = Callable[[float], float]


def _power(base: float, exponent: float) -> float:
    """Overflow gives infinity, so that 1/2^t is 0 in a high tree."""
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 else math.inf


def _exp(x: float) -> float:
    try:
        return math.exp(x)
    except OverflowError:
        return math.inf


_CONSTANTS = {"pi": math.pi, "e": math.e}
_OPERATORS: dict[type[ast.AST], Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
# Each with its number of arguments.
_FUNCTIONS: dict[str, tuple[Callable[..., float], int]] = {
    "sqrt": (math.sqrt, 1),
    "exp": (_exp, 1),
    "log": (math.log, 1),
    "ln": (math.log, 1),
    "abs": (abs, 1),
    "sin": (math.sin, 1),
    "cos": (math.cos, 1),
    "tanh": (math.tanh, 1),
    "min": (min, 2),
    "max": (max, 2),
}
_REMEDY = (
    f"Use numbers, t, pi, e, + - * / ^, brackets and {', '.join(_FUNCTIONS)}: '0.5/sqrt(t+1)'."
)


@dataclass(frozen=True)
class Expression:
    """Call it with a tree number. `name` is how messages refer to it, such as `--theta`."""

    text: str
    name: str = field(compare=False)
    _formula: _Formula = field(compare=False, repr=False)

    def __call__(self, tree: int) -> float:
        try:
            value = self._formula(float(tree))
        except (ZeroDivisionError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            fault = "is not defined" if math.isnan(value) else "is too large"
            raise InputError(
                f"{self.name} {self.text!r} {fault} at t = {tree}. "
                "It must give a finite number in every tree."
            )
        return value

    def __reduce__(self) -> tuple[object, ...]:
        return parse_expression, (self.text, self.name)


def parse_expression(text: str, name: str = "Expression") -> Expression:
    first, *others = parse_expressions(text, name)
    if others:
        raise InputError(f"{name} {text!r} must be one expression. Write decimals with a point.")
    return first


def parse_expressions(text: str, name: str = "Expression") -> tuple[Expression, ...]:
    """One or more with commas between, as for a family with several parameters: `0.5^t, 4`."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{name} has {len(text)} characters. Keep it to {MOST_CHARACTERS}.")
    # Python's own ^ binds more weakly than +, so it cannot simply be given a new meaning.
    source = " ".join(text.split()).replace("^", "**")
    try:
        if stray := re.search(r"[^A-Za-z0-9 .,()+*/-]", source):
            raise InputError(f"{stray[0]!r} is not allowed")
        root = _syntax_tree(source)
        nodes = root.elts if isinstance(root, ast.Tuple) and root.elts else [root]
        return tuple(Expression(_text(source, node), name, _compile(node)) for node in nodes)
    except InputError as error:
        raise InputError(f"Cannot read {name} {text!r}: {error}. {_REMEDY}") from None


def _syntax_tree(source: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError("an operator, a number or a bracket is missing or misplaced") from None


def _text(source: str, node: ast.expr) -> str:
    return source[node.col_offset : node.end_col_offset].replace("**", "^")


def _compile(node: ast.expr) -> _Formula:
    match node:
        case ast.Constant(int() | float() as number) if not isinstance(number, bool):
            return lambda t: float(number)
        case ast.Name("t"):
            return lambda t: t
        case ast.Name(name) if name in _CONSTANTS:
            return lambda t: _CONSTANTS[name]
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _applied(_OPERATORS[type(sign)], [operand])
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _applied(_OPERATORS[type(sign)], [left, right])
        case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
            function, count = _FUNCTIONS[name]
            if len(arguments) != count:
                raise InputError(f"{name} takes {count} argument(s)")
            return _applied(function, arguments)
    raise InputError(f"{ast.unparse(node)!r} is not allowed")


def _applied(function: Callable[..., float], operands: list[ast.expr]) -> _Formula:
    parts = [_compile(operand) for operand in operands]

    def formula(t: float) -> float:
        values = [part(t) for part in parts]
        # min, max and a power of 1 would otherwise hide a NaN.
        return math.nan if any(map(math.isnan, values)) else function(*values)

    return formula
