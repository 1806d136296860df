import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vinecheck import InputError
from vinecheck.files.expression import MOST_CHARACTERS, parse_expression, parse_expressions

PIECES = [
    *"te019+-*/^(),._['#\\\n\0² ",
    *("pi", "0.5", "1e308", "1e999", "1j", "0x1f", "**", "//", "sqrt(", "log(", "exp(", "min("),
    *("if", "else", "or", "not", "in", "for", "lambda", "await", "yield", "True", "None", "..."),
]


@pytest.mark.parametrize(
    ("text", "tree", "value"),
    [
        ("0.5^t", 3, 0.125),
        ("0.5**t", 3, 0.125),
        (" 0.5 / sqrt(t + 1)\n", 3, 0.25),
        ("1/(t+1)^2", 1, 0.25),
        ("1+2^t*3", 2, 13),
        ("-t^2", 3, -9),
        ("2^t^2", 3, 512),
        ("t^-1", 4, 0.25),
        ("(-1)^t", 3, -1),
        ("min(0.3, ln(e)/t)", 5, 0.2),
        ("1/2^t", 5000, 0),
        ("1/exp(t)", 5000, 0),
        ("-" * 199 + "t", 2, -2),
    ],
)
def test_values(text, tree, value):
    assert parse_expression(text)(tree) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9^9^9^9", "too large at t = 1"),
        ("1/(t-1)", "not defined at t = 1"),
        ("(-t)^0.5", "not defined"),
        ("min(1, 1e999-1e999)", "not defined"),
        ("", "missing"),
        ("2t", "missing"),
        ("0,5", "decimals with a point"),
        ("x+1", "'x' is not allowed"),
        ("t.real", "not allowed"),
        ("__import__('os')", "'_' is not allowed"),
        ("print(t)", "not allowed"),
        ("True", "not allowed"),
        ("1j", "not allowed"),
        ("()", "not allowed"),
        ("sqrt(1, 2)", "takes 1"),
        ("t+" * 200 + "t", "Keep it to 200"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"--theta.*{message}"):
        parse_expression(text, "--theta")(1)


def test_several_parameters():
    rho, nu = parse_expressions("max(0.5^t, 0.1), 4")
    assert (rho.text, rho(2), nu.text, nu(2)) == ("max(0.5^t, 0.1)", 0.25, "4", 4)


def test_an_expression_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(parse_expression("(0.5^t)")))(2) == 0.25


@settings(max_examples=10 * settings.default.max_examples)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.integers(1, 2000))
def test_any_text_gives_a_finite_float_or_a_refusal(text, tree):
    try:
        value = parse_expression(text)(tree)
    except InputError:
        return
    assert type(value) is float
    assert math.isfinite(value)


def _combine(parts):
    def join(sign, left, right):
        (a, x), (b, y) = left, right
        return f"({a}{sign}{b})", {"+": x + y, "-": x - y, "*": x * y}[sign]

    return st.builds(join, st.sampled_from("+-*"), parts, parts)


@given(
    st.recursive(
        st.sampled_from([("t", 3), ("2", 2), ("t^2", 9), ("-t^2", -9)]), _combine, max_leaves=12
    )
)
def test_formulas_built_with_their_values(pair):
    text, value = pair
    assert len(text) <= MOST_CHARACTERS
    assert parse_expression(text)(3) == value
