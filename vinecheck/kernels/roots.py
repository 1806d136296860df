"""Roots of rising functions in a bracket: for arrays, and inside a compiled loop."""

from collections.abc import Callable

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.kernels.graph import Node, iterate, maximum, minimum, select
from vinecheck.kernels.jet import Jet, truncation

# Bisection alone would pin a double down in fewer steps.
MAX_STEPS = 130
# Newton can bounce between two plateaus. After so many steps, every other one bisects.
PATIENCE = 15
TOLERANCE = 1e-14
# After a step of Halley's this short, the error is about its cube.
LAST_STEP = 1e-5


def rising_root(
    equation: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    lower: float,
    upper: float,
    tolerance: float = TOLERANCE,
) -> Floats:
    """Where each equation crosses zero upward in [lower, upper], or the end that it points to.

    `equation` returns values and slopes. Each must be negative left of its root and positive
    right of it. SciPy's array solvers cost more per call than a whole tree's fit does.
    """
    point = np.minimum(np.maximum(start, lower), upper)
    below, above = np.full_like(point, -np.inf), np.full_like(point, np.inf)
    for count in range(MAX_STEPS):
        value, slope = equation(point)
        below = np.where(value < 0, point, below)
        above = np.where(value > 0, point, above)
        # Without a positive slope, the step goes all the way to the end that the sign points to.
        with np.errstate(over="ignore"):
            step = np.minimum(np.maximum(point - value / np.maximum(slope, 1e-300), lower), upper)
        trusted = (step == point) | ((below < step) & (step < above))
        if count > PATIENCE and count % 2:
            trusted &= np.abs(step - point) <= tolerance
        if not trusted.all():
            middle = (np.maximum(below, lower) + np.minimum(above, upper)) / 2
            step = np.where(trusted, step, middle)
        if (np.abs(step - point) <= tolerance).all():
            # Beside a pole the slope is huge and a tiny step says nothing, so the value counts too.
            at_end = (step == point) & ((point == lower) | (point == upper))
            if (at_end | (np.abs(value) <= 1)).all():
                return step
        point = step
    return point


def halley_root(equation: Callable[[Jet], Jet], start: Node, lower: float, upper: float) -> Node:
    """Like `rising_root`, as part of a graph. NaN if the equation is."""

    def step(x: Node, below: Node, above: Node, allowed: Node) -> tuple[Node, Node, list[Node]]:
        value, move = _halley(equation, x)
        below, above = select(value < 0, x, below), select(value > 0, x, above)
        is_close = (abs(move) < LAST_STEP) & (abs(value) < 1e3 * LAST_STEP)
        # A step that leaves the bracket, or does not shrink in time, gives way to bisection.
        is_trusted = (x - move > below) & (x - move < above) & (abs(move) < allowed)
        following = select(is_trusted | is_close, x - move, (below + above) / 2)
        is_final = is_close | (above - below < 1e-13) | ~(abs(value) > -1)
        result = select(abs(value) > -1, following, value)
        return result, is_final, [following, below, above, allowed * 0.8]

    return iterate(step, [minimum(maximum(start, lower), upper), lower, upper, 2 * (upper - lower)])


def convex_root(equation: Callable[[Jet], Jet], bound: Node) -> Node:
    """Of a rising and convex function, from an upper bound. That needs no bracket."""

    def step(x: Node) -> tuple[Node, Node, list[Node]]:
        move = _halley(equation, x)[1]
        return x - move, ~(abs(move) > LAST_STEP), [x - move]

    return iterate(step, [bound])


def _halley(equation: Callable[[Jet], Jet], x: Node) -> tuple[Node, Node]:
    """The value, and a step that is at most twice Newton's."""
    found = equation(truncation(range(1), range(1)).variables([x])[0])
    value, slope, bend = found.value, found.derivative(0), found.derivative(0, 0)
    return value, value * slope / maximum(slope * slope - value * bend / 2, slope * slope / 2)
