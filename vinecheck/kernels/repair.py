"""Works out again the cells that a checked formula has left as NaN.

Near a removable singularity in theta, a polynomial through its neighbours steps over it. Elsewhere
the same graph is evaluated on Arb's balls, with more and more digits.
"""

import operator
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr

from vinecheck.arrays import Floats, Ints
from vinecheck.kernels.graph import Node, in_order

BITS = (200, 1400, 10_000)
# Balls are evaluated this far inside the range, which takes a limit where one is needed.
NUDGE_BITS = 130
RADII = (0.15, 0.03)
NEIGHBOURS = np.array([-0.4, 0.4, -0.55, 0.55, -0.7, 0.7, -0.85, 0.85, -1, 1])
# For fewer cells, balls are quicker than the neighbours.
FEW_CELLS = 4
FUNCTIONS = ("exp", "expm1", "log", "log1p", "sqrt", "sin", "cos")

# From (2 + k, m) points to (results, m) values.
Evaluate = Callable[[Floats], Floats]

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv,
    "neg": operator.neg, "abs": abs, "and": operator.and_, "or": operator.or_,
}  # fmt: skip
_DOUBLES: dict[str, Callable[..., Any]] = _ARITHMETIC | {
    "constant": np.float64, "less": np.less, "not": np.logical_not, "select": np.where,
    "guarded": lambda value, is_trusted: np.where(is_trusted, value, np.nan),
    "atan": np.arctan, "ndtr": ndtr,
    **{name: getattr(np, name) for name in FUNCTIONS},
}  # fmt: skip
# Arb's precision is global.
_lock = threading.Lock()


@np.errstate(all="ignore")
def in_doubles(results: Sequence[Node], points: Floats) -> Floats:
    """Without compiling, for a graph that is evaluated only once or twice."""
    values = _interpreted(in_order(results), _DOUBLES, list(points))
    return np.array([np.broadcast_to(values[result], points.shape[1:]) for result in results])


def repaired(
    values: Floats,
    points: Floats,
    evaluate: Evaluate,
    results: Sequence[Node],
    middle: Sequence[float],
) -> Floats:
    """`values` is `evaluate(points)`, and is changed in place. `middle` is that of the ranges."""
    left = from_neighbours(values, points, evaluate)
    values[:, left] = precise(results, points[:, left], middle)
    return values


@np.errstate(all="ignore")
def from_neighbours(values: Floats, points: Floats, evaluate: Evaluate) -> Ints:
    """Repair what a polynomial in theta can, and return the places of the cells that are left."""
    left = np.flatnonzero(~np.isfinite(values).all(axis=0))
    way = np.r_[0, 0, 0.7 ** np.arange(len(points) - 2)][:, None]
    for radius in RADII:
        if len(left) < FEW_CELLS:
            break
        around = np.array([evaluate(points[:, left] + radius * x * way) for x in NEIGHBOURS])
        fine, rough = (
            np.tensordot(_weights(NEIGHBOURS[:size]), around[:size], 1) for size in (10, 8)
        )
        # Beside a pole, the two degrees disagree.
        agree = np.abs(fine - rough) <= 1e-6 * np.ptp(around, axis=0) + 1e-13 * np.abs(fine)
        values[:, left] = np.where(agree & ~np.isfinite(values[:, left]), fine, values[:, left])
        left = left[~np.isfinite(values[:, left]).all(axis=0)]
    return left


def precise(results: Sequence[Node], points: Floats, middle: Sequence[float]) -> Floats:
    """NaN where the formula has no real value, or where the most digits do not settle it."""
    values = np.full((len(results), points.shape[1]), np.nan)
    if not values.size:
        return values
    from flint import arb, ctx

    steps = _ARITHMETIC | {name: getattr(arb, name) for name in (*FUNCTIONS, "atan")}
    steps |= {
        "constant": lambda x: arb(x.numerator) / x.denominator,
        "less": lambda x, y: x.mid() < y.mid(),
        "not": operator.not_,
        "select": lambda condition, yes, no: yes if condition else no,
        "ndtr": lambda x: (-x / arb(2).sqrt()).erfc() / 2,
    }
    order = _unguarded(results)
    with _lock:
        for column, point in zip(values.T, points.T.tolist(), strict=True):
            for bits in BITS:
                with ctx.workprec(bits):
                    found = _interpreted(order, steps, _nudged(point, middle, arb))
                    balls = [found[result] for result in results]
                    if all(x.rel_accuracy_bits() > 45 or abs(x) < 1e-300 for x in balls):
                        column[:] = [float(x) for x in balls]
                        break
    return values


def _nudged(point: list[float], middle: Sequence[float], arb: Any) -> list[Any]:
    nudge, inputs = arb(2) ** -NUDGE_BITS, []
    for share, x in enumerate(point[:2], start=1):
        tail = arb(min(x, 1 - x)) * (1 + share * nudge) if 0 < x < 1 else nudge * nudge
        inputs.append((tail if x < 0.5 else 1 - tail).mid())
    for share, (x, centre) in enumerate(zip(point[2:], middle, strict=True), start=1):
        inputs.append((arb(x) + (share if x < centre else -share) * nudge).mid())
    return inputs


def _unguarded(results: Sequence[Node]) -> list[Node]:
    """In order, without what only the guards need."""
    order, needed = in_order(results), set(results)
    for each in reversed(order):
        if each in needed:
            needed.update(each.args[:1] if each.op == "guarded" else each.args)
    return [each for each in order if each in needed]


def _interpreted(
    order: Sequence[Node], steps: Mapping[str, Callable[..., Any]], inputs: Sequence[Any]
) -> dict[Node, Any]:
    values: dict[Node, Any] = {}
    for each in order:
        if each.op in ("column", "parameter"):
            values[each] = inputs[each.detail + 2 * (each.op == "parameter")]
        elif each.op == "constant":
            values[each] = steps["constant"](each.detail)
        elif each.op == "guarded" and steps is not _DOUBLES:
            values[each] = values[each.args[0]]
        else:
            values[each] = steps[each.op](*[values[arg] for arg in each.args])
    return values


def _weights(nodes: Floats) -> Floats:
    """Lagrange's, for the value at 0."""
    return np.array([np.prod(nodes[nodes != x] / (nodes[nodes != x] - x)) for x in nodes])
