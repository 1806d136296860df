"""The ways to get a formula wrong. Each gives the wrong form of a node, or None if it has none."""

import ast
from collections.abc import Callable
from copy import copy
from enum import StrEnum

from mutation.sources import called


class Operator(StrEnum):
    SIGN = "sign"
    FACTOR = "dropped factor"
    EXPONENT = "wrong exponent"
    SWAP = "swapped h arguments"
    BOUND = "tightened bound"
    RATE = "stronger rate"


Change = Callable[[ast.AST], ast.AST | None]

H_KERNELS = {"h", "h_inverse", "h_gradient", "h_hessian"}
# Where a pair's two arguments start. The paper's modules evaluate a formula by `at(formula, ...)`.
PAIRS = dict.fromkeys([*H_KERNELS, "h_a", "h_tilde"], 0) | {"at": 1}


def flip_sign(node: ast.AST) -> ast.AST | None:
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return operand
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right) if _is_arithmetic(node):
            return ast.BinOp(left, ast.Sub() if isinstance(op, ast.Add) else ast.Add(), right)
        case ast.AugAssign(target, ast.Add(), value):
            return ast.AugAssign(target, ast.Sub(), value)
    return None


def drop_factor(node: ast.AST) -> ast.AST | None:
    """A product loses its leading constant, or else its last factor; a quotient its divisor."""
    match node:
        case ast.BinOp(ast.Constant(), ast.Mult(), right) if _is_arithmetic(node):
            return right
        case ast.BinOp(left, ast.Mult() | ast.Div()) if _is_arithmetic(node):
            return left
    return None


def raise_exponent(node: ast.AST) -> ast.AST | None:
    """An exponent grows by 1, and a square root is left out."""
    match node:
        case ast.BinOp(base, ast.Pow(), ast.Constant(int(power))):
            return ast.BinOp(base, ast.Pow(), ast.Constant(power + 1))
        case ast.BinOp(base, ast.Pow(), power):
            return _filled("({}) ** (({}) + 1)", base, power)
        case ast.Call(_, [radicand]) if called(node) == "sqrt":
            return radicand
    return None


def swap_arguments(node: ast.AST) -> ast.AST | None:
    """In a call of an h-function, or in the signature of its kernel."""
    if isinstance(node, ast.FunctionDef) and node.name.lstrip("_") in H_KERNELS:
        function = copy(node)
        function.args = copy(node.args)
        own, first, second, *rest = node.args.args
        function.args.args = [own, second, first, *rest]
        return function
    if isinstance(node, ast.Call) and called(node) in PAIRS:
        start, given = PAIRS[called(node)], node.args
        if len(given) >= 2 * start + 2:
            pair = given[start : start + 2]
            return ast.Call(node.func, [*given[:start], *pair[::-1], *given[start + 2 :]], [])
    return None


def tighten(node: ast.AST) -> ast.AST | None:
    """A certified bound moves just past its least gap. One that is searched loses a tenth."""
    if called(node) == "Bound":
        return _filled("past_the_truth({})", node)
    match node:
        case ast.Call(ast.Name("Sides"), [_, _, right, *_]) if ast.unparse(right) not in (
            "0",
            "0.0",
        ):
            return _with_argument(node, 2, "0.9 * ({})")
    return None


def strengthen_conclusion(node: ast.AST) -> ast.AST | None:
    """By the factor n^(1/4)."""
    if called(node) == "SimulatedRate":
        return _with_argument(node, 1, "lambda n: ({})(n) / n ** 0.25")
    return _scaled(node, "*", "/")


def weaken_hypothesis(node: ast.AST) -> ast.AST | None:
    return None if called(node) == "same_order" else _scaled(node, "/", "*")


def halve_covariance(node: ast.AST) -> ast.AST | None:
    return _with_argument(node, 1, "({}) / 2") if called(node) == "NormalLimit" else None


ARITHMETIC: dict[Operator, Change] = {
    Operator.SIGN: flip_sign,
    Operator.FACTOR: drop_factor,
    Operator.EXPONENT: raise_exponent,
}


def _scaled(node: ast.AST, small: str, large: str) -> ast.AST | None:
    if called(node) in ("to_zero", "little_o", "big_o", "same_order"):
        return _with_argument(node, 0, f"({{}}) {small} n_to_a_quarter")
    if called(node) == "to_infinity":
        return _with_argument(node, 0, f"({{}}) {large} n_to_a_quarter")
    return None


def _is_arithmetic(node: ast.BinOp) -> bool:
    return not any(isinstance(x, ast.List | ast.Tuple) for x in (node.left, node.right))


def _filled(template: str, *nodes: ast.AST) -> ast.expr:
    return ast.parse(template.format(*map(ast.unparse, nodes)), mode="eval").body


def _with_argument(call: ast.AST, place: int, template: str) -> ast.Call:
    assert isinstance(call, ast.Call)
    given = [_filled(template, x) if i == place else x for i, x in enumerate(call.args)]
    return ast.Call(call.func, given, call.keywords)
