"""A user's formula as a list of steps: plain data that pickles, and runs on jets.

Nobody has made such a formula stable. So it runs a second time with every result shaken, and
whatever that moves too far becomes NaN, for `repair` to work out again.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from vinecheck.kernels.functions import Unit, expm1
from vinecheck.kernels.graph import Node, constant, guarded, maximum, minimum
from vinecheck.kernels.jet import Jet, Monomial, where

# A few hundred times the rounding error, and the most that it may move a result.
SHAKE = 2.0**-44
TOLERANCE = 1e-7
# A probability near 1 cannot be held to a share of its distance from 1.
LEAST_SHAKE = 3e-11
# A smaller power may have underflowed, and a later factor may be large enough for that to matter.
LEAST_POWER = 1e-290


class Step(NamedTuple):
    """`operands` are places in the list of the inputs and the earlier steps' results.

    "choose" gives the second operand where the first is positive, and the third elsewhere.
    "ndtr" is the normal distribution function, whose number is its density at 0.
    """

    operation: Literal[
        "number", "add", "multiply", "choose", "power", "exp", "expm1", "log", "sin", "cos",
        "atan", "ndtr",
    ]  # fmt: skip
    operands: tuple[int, ...]
    number: Fraction = Fraction(0)


# The inputs are u, v and the parameters, and the last step is the result.
Program = tuple[Step, ...]


def run(program: Program, inputs: Sequence[Jet], *, shaken: bool = False) -> Jet:
    """With `shaken`, u, v and each result move a little."""
    results = list(inputs)
    shakes = (
        1 + SHAKE * np.random.default_rng(0).uniform(-1.5, 1.5, len(inputs) + len(program))
    ).tolist()
    if shaken:
        results[:2] = (x.at(x.value * shake) for x, shake in zip(inputs[:2], shakes, strict=False))
    for step in program:
        result = _step(step, [results[place] for place in step.operands])
        if shaken and step.operands:
            result = result.at(result.value * shakes[len(results)])
        results.append(result)
    return results[-1]


def checked(
    program: Program, u: Unit, v: Unit, theta: Sequence[Jet], *, is_probability: bool = False
) -> Jet:
    """A derivative in u is measured per step of min(u, 1 - u), and likewise in v."""
    jet, moved = (run(program, [u.p, v.p, *theta], shaken=x) for x in (False, True))
    size = abs(jet.value)
    floor, allowed = constant(1), TOLERANCE * maximum(size, 1)
    if is_probability:
        floor, allowed = size, TOLERANCE * minimum(size, abs(1 - size)) + LEAST_SHAKE * size

    def kept(key: Monomial, term: Node) -> Node:
        least = floor
        for unit in (u, v):
            for variable in key:
                if (variable,) in unit.p.terms:
                    least = least * abs(unit.p.terms[variable,]) / minimum(unit.p.value, unit.rest)
        shift = abs(moved.terms[key] - term)
        return guarded(term, shift < TOLERANCE * maximum(abs(term), least))

    terms = {key: kept(key, term) for key, term in jet.terms.items()}
    return Jet(guarded(jet.value, abs(moved.value - jet.value) < allowed), terms, jet.truncation)


def _step(step: Step, operands: list[Jet]) -> Jet:
    if step.operation == "number":
        return Jet(step.number)
    x, a = operands[0], step.number
    match step.operation:
        case "add":
            return x + operands[1]
        case "multiply":
            return x * operands[1]
        case "choose":
            return where(x.value > 0, operands[1], operands[2])
        case "log":
            return x.chain(_log(x.value), 1, -1, 2, scale=x.value)
        case "expm1":
            return expm1(x)
        case "exp":
            value = _unless_underflow(x.value.apply("exp"))
            return x.chain(value, value, value, value)
        case "power":
            value = _unless_underflow(_power(x.value, a))
            factors = a, a * (a - 1), a * (a - 1) * (a - 2)
            return x.chain(value, *(value * factor for factor in factors), scale=x.value)
        case "sin" | "cos":
            sine, cosine = x.value.apply("sin"), x.value.apply("cos")
            value, slope = (sine, cosine) if step.operation == "sin" else (cosine, -sine)
            return x.chain(value, slope, -value, -slope)
        case "atan":
            z, slope = x.value, 1 / (1 + x.value * x.value)
            bends = -2 * z * slope * slope, (6 * z * z - 2) * slope * slope * slope
            return x.chain(z.apply("atan"), slope, *bends)
        case "ndtr":
            z, slope = x.value, a * (x.value * x.value / -2).apply("exp")
            return x.chain(
                _unless_underflow(z.apply("ndtr")), slope, -z * slope, (z * z - 1) * slope
            )


def _power(x: Node, exponent: Fraction) -> Node:
    if exponent.denominator > 2 or abs(exponent) > 16:
        return (_log(x) * exponent).apply("exp")
    result = x.apply("sqrt") if exponent.denominator == 2 else constant(1)
    for _ in range(int(abs(exponent))):
        result = result * x
    return 1 / result if exponent < 0 else result


def _log(x: Node) -> Node:
    return guarded(x.apply("log"), x > LEAST_POWER)


def _unless_underflow(value: Node) -> Node:
    return guarded(value, abs(value) > LEAST_POWER)
