"""Arithmetic that records itself. Running a formula on nodes gives the graph that is compiled.

Equal parts are one node, and what no result needs is never compiled. A formula may branch with a
plain `if` on anything that is the same for all observations: each way is recorded in turn.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

# What a node depends on. The fixed flags and theta are the same for all observations of a sample.
DATA, THETA, FLAGS, STATE = 1, 2, 4, 8

Number: TypeAlias = "Node | float | Fraction"


class Node:
    """A real number or a truth value. `detail` is a constant's value, an input's place or such."""

    __slots__ = ("args", "depends", "detail", "op")
    args: tuple["Node", ...]
    depends: int
    detail: Any
    op: str

    def __add__(self, other: Number) -> "Node":
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        left, right = self, constant(other)
        if left.op == right.op == "constant":
            return constant(left.detail + right.detail)
        if left.is_(0) or right.is_(0):
            return right if left.is_(0) else left
        if left.op == "neg":
            left, right = right, left
        return left - right.args[0] if right.op == "neg" else node("add", left, right)

    def __sub__(self, other: Number) -> "Node":
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        right = constant(other)
        if right.op in ("constant", "neg") or self.is_(0):
            return self + -right
        return -(self.args[0] + right) if self.op == "neg" else node("sub", self, right)

    def __mul__(self, other: Number) -> "Node":
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        left, right = self, constant(other)
        if left.op == "neg" or right.op == "neg":
            return -(-left * right) if left.op == "neg" else -(left * -right)
        if left.varies < right.varies or left.op == "constant":
            left, right = right, left
        if right.op == "constant":
            if left.op == "constant" or right.is_(0):
                return constant(right.detail and left.detail * right.detail)
            if abs(right.detail) == 1:
                return left if right.is_(1) else -left
        return node("mul", left, right)

    def __truediv__(self, other: Number) -> "Node":
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        right = constant(other)
        if right.op == "constant" and right.detail:
            return self * constant(1 / right.detail)
        if self.op == "neg" or right.op == "neg":
            return -(-self / right) if self.op == "neg" else -(self / -right)
        return (
            self * (1 / right)
            if self.varies > right.varies and not self.is_(1)
            else node("div", self, right)
        )

    def __neg__(self) -> "Node":
        if self.op == "constant":
            return constant(-self.detail)
        return self.args[0] if self.op == "neg" else node("neg", self)

    def __rsub__(self, other: Number) -> "Node":
        return constant(other) - self

    def __rtruediv__(self, other: Number) -> "Node":
        return constant(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __abs__(self) -> "Node":
        return node("abs", self.args[0] if self.op == "neg" else self)

    def __lt__(self, other: Number) -> "Node":
        return node("less", self, constant(other))

    def __gt__(self, other: Number) -> "Node":
        return constant(other) < self

    def __and__(self, other: "Node") -> "Node":
        return node("and", self, other)

    def __or__(self, other: "Node") -> "Node":
        return node("or", self, other)

    def __invert__(self) -> "Node":
        return node("not", self)

    def __bool__(self) -> bool:
        if self.varies:
            raise TypeError("A formula cannot branch on the data. Use `select` or `where`.")
        return _recording.decide(self)

    @property
    def varies(self) -> bool:
        """Whether it differs between the observations of one sample."""
        return bool(self.depends & (DATA | STATE))

    def is_(self, value: int) -> bool:
        return self.op == "constant" and self.detail == value

    def apply(self, function: str) -> "Node":
        """exp, expm1, log, log1p, log1p_to_one, sqrt, sin, cos, atan or ndtr."""
        return node(function, self)


_NUMBERS = (Node, int, float, Fraction)


class Path(NamedTuple):
    """The results of a formula where each of `conditions` has the truth value beside it."""

    conditions: list[tuple[Node, bool]]
    results: Sequence[Node]


class _Recording(threading.local):
    def __init__(self) -> None:
        self.known: dict[tuple[object, ...], Node] = {}
        self.forced: list[bool] = []
        self.taken: dict[Node, bool] = {}

    def decide(self, condition: Node) -> bool:
        if condition not in self.taken:
            turn = len(self.taken)
            self.taken[condition] = self.forced[turn] if turn < len(self.forced) else True
        return self.taken[condition]


_recording = _Recording()


def node(op: str, *args: Node, detail: Any = None, depends: int = 0) -> Node:
    known = _recording.known
    found = known.get((op, detail, *args))
    if found is None and op in ("add", "mul", "least", "greatest"):
        found = known.get((op, detail, *args[::-1]))
    if found is None:
        found = known[op, detail, *args] = Node()
        for arg in args:
            depends |= arg.depends
        found.op, found.args, found.detail, found.depends = op, args, detail, depends
    return found


def constant(value: Number) -> Node:
    """Kept exactly, since a graph may be evaluated with many digits."""
    if isinstance(value, Node):
        return value
    known = _recording.known.get(("constant", value))
    return node("constant", detail=Fraction(value)) if known is None else known


def column(place: int) -> Node:
    return node("column", detail=place, depends=DATA)


def parameter(place: int) -> Node:
    return node("parameter", detail=place, depends=THETA)


def flag(place: int) -> Node:
    return node("flag", detail=place, depends=FLAGS)


def select(condition: Node, yes: Number, no: Number) -> Node:
    first, second = constant(yes), constant(no)
    return first if first is second else node("select", condition, first, second)


def maximum(x: Node, y: Number) -> Node:
    """NaN if x is."""
    return select(x < y, y, x)


def minimum(x: Node, y: Number) -> Node:
    return select(x > y, y, x)


def least(x: Node, y: Node) -> Node:
    """`minimum`, as one node whichever argument comes first."""
    return node("least", x, y)


def greatest(x: Node, y: Node) -> Node:
    return node("greatest", x, y)


def polynomial(x: Node, coefficients: Sequence[Number]) -> Node:
    """From the constant term upward."""
    total = constant(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def guarded(value: Node, is_trusted: Node) -> Node:
    """NaN in doubles unless it is trusted, and simply the value with many digits."""
    return node("guarded", value, is_trusted)


def iterate(
    step: Callable[..., tuple[Node, Node, Sequence[Node]]], starts: Sequence[Number]
) -> Node:
    """`step(*state)` gives a result, whether that is final, and the next state."""
    turn = len(_recording.known)
    state = tuple(node("state", detail=(turn, i), depends=STATE) for i in range(len(starts)))
    result, is_final, following = step(*state)
    loop = node("loop", result, is_final, *following, *map(constant, starts), detail=state)
    loop.depends = loop.depends & ~STATE | DATA
    return loop


def record(*formulas: Callable[[], Sequence[Node]]) -> list[list[Path]]:
    """Every way through each formula. They share their nodes."""
    _recording.known, found = {}, []
    try:
        for formula in formulas:
            paths: list[Path] = []
            pending: list[list[bool]] = [[]]
            while pending:
                _recording.forced, _recording.taken = pending.pop(), {}
                results, choices = formula(), list(_recording.taken.values())
                paths.append(Path(list(_recording.taken.items()), results))
                pending += [
                    [*choices[:i], False] for i in range(len(_recording.forced), len(choices))
                ]
            found.append(paths)
    finally:
        _recording.known = {}
    return found


def in_order(results: Iterable[Node], is_leaf: Callable[[Node], bool] | None = None) -> list[Node]:
    """All that the results need, each after its arguments. A leaf's arguments are left out."""
    done: dict[Node, None] = {}
    stack = [(result, False) for result in reversed(list(results))]
    while stack:
        current, is_ready = stack.pop()
        if current in done:
            continue
        if is_ready or (is_leaf and is_leaf(current)):
            done[current] = None
        else:
            stack.append((current, True))
            stack += [(arg, False) for arg in reversed(current.args) if arg not in done]
    return list(done)
